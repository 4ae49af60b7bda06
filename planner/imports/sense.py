"""Checks the result of an import for sense. What looks wrong is a question, since only the user can tell."""

from collections import Counter
from collections.abc import Sequence

from planner.imports.account import Account, hours
from planner.imports.contents import Content
from planner.imports.intervals import days_in
from planner.imports.reading import Incoming, Reading
from planner.workbook.faults import quoted, refusal, some

GO_ON, STOP = "go on", "stop"
ENDED = "has ended"
MOST_LOST = 0.05  # of the rows that are neither finished nor waiting


def check(reading: Reading, key: str, label: str, why: str, ways: Sequence[str] = (GO_ON,)) -> str:
    """Ask which of the `ways` to go; the first is proposed. Raises InputError if the user stops instead."""
    chosen = reading.choices.choose("checks", key, label, ways[0], (*ways, STOP), why, asks=True, before=ways[0])
    if chosen == STOP:
        raise refusal(f"{label}. {why}".rstrip("."), "mend the file or the mapping, or choose to go on", reading.name)
    return chosen


def check_result(reading: Reading, incoming: Incoming, account: Account) -> None:
    """The checks that hold for whole lists."""
    _check_losses(reading)
    if abs(account.unexplained_minutes) > len(reading.taken):  # each row may round by a minute
        why = f"The imported rows differ from the file's by {hours(abs(account.unexplained_minutes))}."
        check(reading, "hours", "The hours do not add up", why)
    orders = [] if incoming.only_adds else incoming.tables.get("orders", [])
    if orders and not any(order["release"] or order["due"] for order in orders):
        why = "So none can be late. If the file has due dates, choose that column."
        check(reading, "no_dates", "No order has a date", why)
    pms = incoming.tables.get("pm_windows", [])
    if endless := [pm for pm in pms if pm["every"][:1].isdigit() and float(pm["duration"]) > 24 * days_in(pm["every"])]:
        why = f"Such as {quoted(endless[0]['pm'])}: {endless[0]['duration']} hours every {endless[0]['every']}."
        check(reading, "too_long", "A PM takes longer than its interval", f"{why} Check the units.")
    work = [*pms, *incoming.tables.get("tasks", ())]
    worded = [one for one in reading.left_out if not reading.sheet.contents(one) - {Content.CODES, Content.PHRASES}]
    if work and worded and not any(row["machine"] for row in work):
        why = f"So no job waits for another on its machine. If one of {some(worded)} names them, choose that column."
        check(reading, "no_machines", "No work has a machine", why)
    if (ended := sum(row.reason == ENDED for row in reading.skipped)) > len(pms):
        why = f"{ended:,} have a past date under {quoted(reading.headings['last_date'])}, and are skipped."
        check(reading, "most_ended", "Most PMs have ended", why)
    once = [pm["pm"] for pm in pms if not pm["every"]]
    if once and ("every" not in reading.headings or len(once) == len(pms) > 1):
        why = f"{some(once)}. If the file has their intervals, choose that column."
        check(reading, "no_intervals", f"{len(once):,} PM(s) would be done only once", why)


def _check_losses(reading: Reading) -> None:
    """An earlier answer holds only while no more rows are lost than were then."""
    lost = [row for row in reading.skipped if row.is_lost]
    wanted = len(lost) + len(reading.taken)
    if len(lost) <= MOST_LOST * wanted:
        return
    accepted = reading.choices.answer("file", "lost_rows") or ""
    if not accepted.isdecimal() or len(lost) > int(accepted[:9]):
        reading.choices.forget("checks", "lost_rows")
    reading.choices.settle("file", "lost_rows", str(len(lost)))
    reasons = ", ".join(f"{reason}: {count:,}" for reason, count in Counter(row.reason for row in lost).most_common())
    label = f"{len(lost):,} of {wanted:,} {reading.sheet.line_word}s would be lost"
    check(reading, "lost_rows", label, f"{reasons.capitalize()}.")
