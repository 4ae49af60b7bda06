"""Sends a plan's PM shifts to the work schedule, as rows of `pm_windows`."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from planner.production.problem import Plan, Problem
from planner.workbook.cells import hours_text
from planner.workbook.faults import CellError, refusal
from planner.workbook.names import name_key
from planner.workbook.rows import Reader
from planner.workbook.table import Workbook
from planner.workbook.times import Moment, parse_moment

MARK = "sent_from", "production"  # the column and value by which sent rows are known again
_SATURDAY = 5


@dataclass(frozen=True)
class Handover:
    """Shifts follow one another from each period's start. No `pm_hours` means that a PM fills its shift."""

    first_shift: datetime
    period_days: int = 1
    skip_weekends: bool = False
    crew: str = ""
    pm_hours: float | None = None

    def period_starts(self, count: int) -> list[datetime]:
        starts, start = [], self.first_shift
        for _ in range(count):
            while self.skip_weekends and start.weekday() >= _SATURDAY:
                start += timedelta(days=1)
            starts.append(start)
            start += timedelta(days=self.period_days)
        return starts


def with_pm_windows(workbook: Workbook, problem: Problem, plan: Plan, handover: Handover) -> Workbook:
    """A window is its PM's shift. Rows sent before keep their edits; those that this plan drops are taken back.

    Rows for other dates, pinned or done PMs, and the user's own rows stay. Raises InputError.
    """
    _check(workbook, problem, handover)
    starts, shift = handover.period_starts(problem.periods), timedelta(hours=problem.shift_hours)
    wanted = {}
    for one in sorted(one for one in plan if one.is_pm):
        opens = starts[one.period] + one.shift * shift
        name = f"PM {one.machine} {opens:%Y-%m-%d %H:%M}"
        wanted[name_key(name)] = {
            "pm": name,
            "description": f"Production stop in period {one.period + 1}, shift {one.shift + 1}",
            "machine": one.machine,
            "earliest_start": f"{opens:%Y-%m-%d %H:%M}",
            "latest_end": f"{opens + shift:%Y-%m-%d %H:%M}",
            "duration": hours_text(60 * (handover.pm_hours or problem.shift_hours)),
            "crew": handover.crew.strip(),
            MARK[0]: MARK[1],
        }
    pinned = set(map(name_key, workbook.table("pins").column("order")))
    end, rows = starts[-1] + problem.shifts * shift, []
    for row in workbook.table("pm_windows").records():
        key, opens_at = name_key(row.get("pm", "")), _date(row.get("earliest_start", ""))
        sent = row.get(MARK[0]) == MARK[1]
        # A row that was renamed since is still known by its machine and shift.
        same = name_key(f"PM {row.get('machine', '').strip()} {opens_at:%Y-%m-%d %H:%M}") if sent and opens_at else key
        is_wanted = wanted.pop(key, None) or wanted.pop(same, None)
        is_ours = sent and opens_at is not None and starts[0] <= opens_at < end
        if is_wanted or not is_ours or key in pinned or row.get("last_done", "").strip():
            rows.append(row)
    if wanted and not workbook.setting("start"):
        workbook = workbook.with_setting("start", f"{handover.first_shift:%Y-%m-%d %H:%M}")
    if not wanted and len(rows) == len(workbook.table("pm_windows").rows):
        return workbook
    return workbook.with_records("pm_windows", [*rows, *wanted.values()])


def _date(text: str) -> datetime | None:
    try:
        return parse_moment(text).wall
    except CellError:
        return None


def schedule_start(workbook: Workbook) -> datetime | None:
    start: Moment | None = Reader(workbook).settings["start"]
    return start.wall if start else None


def _check(workbook: Workbook, problem: Problem, handover: Handover) -> None:
    hours = problem.shifts * problem.shift_hours
    if hours > 24 * handover.period_days:
        raise refusal(f"a period's {hours:g} shift hours do not fit in {handover.period_days} day(s)", "give more days")
    if handover.pm_hours is not None and not 0 < handover.pm_hours <= problem.shift_hours:
        raise refusal("a PM must fit in its shift", f"give it more than 0 and at most {problem.shift_hours:g} hours")
    start = schedule_start(workbook)
    if start and handover.first_shift < start:
        raise refusal("the first shift is before the work schedule starts", f"pick {start:%Y-%m-%d %H:%M} or later")
