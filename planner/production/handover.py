"""Sends a production plan to the work schedule: its PMs as `pm_windows`, its shifts as `machine_windows`."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby

from planner.production.problem import Plan, Problem
from planner.production.timetable import Timetable, fewest_days
from planner.workbook.cells import hours_text
from planner.workbook.faults import CellError, refusal
from planner.workbook.names import name_key
from planner.workbook.rows import Reader
from planner.workbook.table import Workbook
from planner.workbook.times import Moment, parse_moment

MARK_COLUMN, MARK = "sent_from", "production"  # by which sent rows are known again
Record = dict[str, str]

# What can become of a row, and how that is told.
_OUTCOMES = {
    "added": "added",
    "updated": "given the new crew or hours",
    "unchanged": "already there",
    "edited": "left with the crew or hours that you typed",
    "fixed": "left as pinned or done",
    "removed": "taken back",
    "other dates": "from an earlier sending left on other dates",
}


@dataclass(frozen=True)
class PmWork:
    """Who does each PM, and for how long. No `hours` means that a PM fills its shift."""

    crew: str = ""
    hours: float | None = None

    def cells(self, problem: Problem) -> Record:
        """The cells of `pm_windows` that say so."""
        return {"crew": self.crew.strip(), "duration": hours_text(60 * (self.hours or problem.shift_hours))}


@dataclass(frozen=True)
class Handover:
    """What to send. `earlier` is the work that was sent last time: a cell that differs from it was typed by hand."""

    timetable: Timetable
    work: PmWork = PmWork()
    earlier: PmWork | None = None
    with_machine_windows: bool = True


@dataclass(frozen=True)
class Sent:
    """The workbook afterwards, and sentences that say what has changed in it."""

    workbook: Workbook
    summary: str


def send(workbook: Workbook, problem: Problem, plan: Plan, handover: Handover) -> Sent:
    """The user's own rows stay, and so do rows sent for other dates. Raises InputError."""
    _check(workbook, problem, handover)
    pm_rows, outcomes = _pm_rows(workbook, problem, plan, handover)
    changed = _with_rows(workbook, "pm_windows", pm_rows)
    told = [f"{outcomes[outcome]} {text}" for outcome, text in _OUTCOMES.items() if outcomes[outcome]]
    sentences = [f"PMs: {', '.join(told) or 'none'}."]
    if handover.with_machine_windows:
        windows = list(_machine_windows(problem, plan, handover.timetable))
        before = changed
        changed = _with_rows(changed, "machine_windows", [*_other_windows(workbook, problem, handover), *windows])
        kinds = Counter(window["kind"] for window in windows)
        state = "already there" if changed is before else "sent"
        sentences.append(f"Machine windows {state}: {kinds['running']} running, {kinds['stopped']} stopped.")
    if changed is not workbook and not workbook.setting("start"):
        changed = changed.with_setting("start", _text(handover.timetable.first_shift))
    return Sent(changed, " ".join(sentences))


def with_timetable(workbook: Workbook, timetable: Timetable) -> Workbook:
    """The workbook with the settings that give production these dates."""
    workbook = workbook.with_setting("production_start", _text(timetable.first_shift))
    workbook = workbook.with_setting("production_period_days", timetable.period_days)
    return workbook.with_setting("production_weekends", "no" if timetable.skip_weekends else "yes")


def schedule_start(workbook: Workbook) -> datetime | None:
    """When the work schedule starts, if it has dates."""
    start: Moment | None = Reader(workbook).settings["start"]
    return start.wall if start else None


def _pm_rows(workbook: Workbook, problem: Problem, plan: Plan, handover: Handover) -> tuple[list[Record], Counter[str]]:
    """All rows of `pm_windows` afterwards, and how many met each outcome."""
    wanted = {name_key(row["pm"]): row for row in _planned_pms(problem, plan, handover)}
    pinned = set(map(name_key, workbook.table("pins").column("order")))
    begins, ends = _horizon(problem, handover.timetable)
    rows, outcomes = [], Counter[str]()
    for row in workbook.table("pm_windows").records():
        key, opens = name_key(row.get("pm", "")), _moment(row.get("earliest_start", ""))
        planned = wanted.pop(key, None)
        was_sent = row.get(MARK_COLUMN) == MARK
        if was_sent and opens and not planned:  # a row that was renamed is still known by its machine and shift
            planned = wanted.pop(name_key(_pm_name(row.get("machine", "").strip(), opens)), None)
        if not (was_sent or planned):
            rows.append(row)
            continue
        if not (planned or (opens and begins <= opens < ends)):
            outcome = "other dates"
        elif key in pinned or row.get("last_done", "").strip():
            outcome = "fixed"
        elif planned:
            row, outcome = _resent(row, problem, handover)
        else:
            outcome = "removed"
        outcomes[outcome] += 1
        if outcome != "removed":
            rows.append(row)
    outcomes["added"] = len(wanted)
    return [*rows, *wanted.values()], outcomes


def _resent(row: Record, problem: Problem, handover: Handover) -> tuple[Record, str]:
    """A cell takes the value now sent, unless that is the same as last time and the cell was edited since."""
    cells = handover.work.cells(problem)
    earlier = handover.earlier.cells(problem) if handover.earlier else {}
    differing = {column: text for column, text in cells.items() if row.get(column, "") != text}
    corrected = {column: text for column, text in differing.items() if earlier.get(column) != text}
    if corrected:
        return row | corrected, "updated"
    return row, "edited" if differing else "unchanged"


def _planned_pms(problem: Problem, plan: Plan, handover: Handover) -> Iterator[Record]:
    """A PM's window is its shift."""
    starts = handover.timetable.period_starts(problem.periods)
    for pm in sorted(activity for activity in plan if activity.is_pm):
        opens, closes = handover.timetable.shift_span(starts[pm.period], pm.shift)
        yield {
            "pm": _pm_name(pm.machine, opens),
            "description": f"Production stop in period {pm.period + 1}, shift {pm.shift + 1}",
            "machine": pm.machine,
            "earliest_start": _text(opens),
            "latest_end": _text(closes),
            **handover.work.cells(problem),
            MARK_COLUMN: MARK,
        }


def _machine_windows(problem: Problem, plan: Plan, timetable: Timetable) -> Iterator[Record]:
    """A machine is running in every shift with a run. It is stopped in the others, and between periods."""
    runs = {(activity.machine, activity.period, activity.shift) for activity in plan if not activity.is_pm}
    starts = timetable.period_starts(problem.periods)
    for machine in problem.machines:
        pieces: list[tuple[str, datetime, datetime]] = []
        for period, period_start in enumerate(starts):
            if pieces and pieces[-1][2] < period_start:
                pieces.append(("stopped", pieces[-1][2], period_start))
            for shift in range(problem.shifts):
                kind = "running" if (machine.name, period, shift) in runs else "stopped"
                pieces.append((kind, *timetable.shift_span(period_start, shift)))
        for kind, group in groupby(pieces, key=lambda piece: piece[0]):
            joined = list(group)
            start, end = _text(joined[0][1]), _text(joined[-1][2])
            if start != end:
                name = "Production" if kind == "running" else "No production"
                yield {
                    "machine": machine.name,
                    "start": start,
                    "end": end,
                    "kind": kind,
                    "name": name,
                    MARK_COLUMN: MARK,
                }


def _other_windows(workbook: Workbook, problem: Problem, handover: Handover) -> Iterator[Record]:
    """The user's own windows, and the parts of those sent before that lie outside this plan's dates."""
    begins, ends = _horizon(problem, handover.timetable)
    for row in workbook.table("machine_windows").records():
        start, end = _moment(row.get("start", "")), _moment(row.get("end", ""))
        if row.get(MARK_COLUMN) != MARK or not (start and end) or end <= begins or ends <= start:
            yield row
            continue
        if start < begins:
            yield row | {"end": _text(begins)}
        if ends < end:
            yield row | {"start": _text(ends)}


def _with_rows(workbook: Workbook, table: str, rows: list[Record]) -> Workbook:
    """The same workbook if the table has these rows already, in any order."""

    def filled(records: list[Record]) -> Counter[frozenset[tuple[str, str]]]:
        return Counter(frozenset(cell for cell in record.items() if cell[1]) for record in records)

    is_same = filled(rows) == filled(workbook.table(table).records())
    return workbook if is_same else workbook.with_records(table, rows)


def _horizon(problem: Problem, timetable: Timetable) -> tuple[datetime, datetime]:
    starts = timetable.period_starts(problem.periods)
    return starts[0], timetable.shift_span(starts[-1], problem.shifts - 1)[1].replace(second=0, microsecond=0)


def _pm_name(machine: str, opens: datetime) -> str:
    return f"PM {machine} {_text(opens)}"


def _text(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M}"


def _moment(text: str) -> datetime | None:
    try:
        return parse_moment(text).wall
    except CellError:
        return None


def _check(workbook: Workbook, problem: Problem, handover: Handover) -> None:
    timetable, hours = handover.timetable, handover.work.hours
    if timetable.period_days < fewest_days(problem.shifts, problem.shift_hours):
        whole = problem.shifts * problem.shift_hours
        raise refusal(
            f"a period's {whole:g} shift hours do not fit in {timetable.period_days} day(s)", "give more days"
        )
    if hours is not None and not 0 < hours <= problem.shift_hours:
        raise refusal("a PM must fit in its shift", f"give it more than 0 and at most {problem.shift_hours:g} hours")
    start = schedule_start(workbook)
    if start and timetable.first_shift < start:
        raise refusal("the first shift is before the work schedule starts", f"pick {_text(start)} or later")
    windows = workbook.table("machine_windows")
    if handover.with_machine_windows and windows.rows and not {"machine", "start", "end", "kind"} <= {*windows.columns}:
        remedy = "rename that table, or send the PMs alone"
        raise refusal("the workbook has a table of your own called machine_windows", remedy)
