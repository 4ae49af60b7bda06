"""A work schedule's PMs: how long they take, and how wide their windows are."""

from functools import partial

from planner.schedule.model.problem import Order, Problem
from planner.schedule.model.spans import Span, first_overlap
from planner.schedule.reading import read_problem
from planner.whatif.levers.editing import edited, minutes_text, time_text
from planner.whatif.levers.lever import Lever, Target, all_or, is_meant, steps
from planner.workbook.rows import Row
from planner.workbook.table import Workbook


def _occurrences(problem: Problem) -> dict[str, dict[str, Order]]:
    """By PM, its occurrences by name."""
    found: dict[str, dict[str, Order]] = {}
    for order in problem.orders:
        if order.is_pm:
            found.setdefault(order.pm, {})[order.name] = order
    return found


def _window(order: Order) -> Span:
    """An occurrence's own window, whatever a pin has made of it."""
    return order.window or (order.release, order.deadline or order.release)


def _are_the_same(old: dict[str, Order], new: dict[str, Order]) -> bool:
    """Whether the same occurrences are planned. Their closing dates move with the window, so the windows must meet."""
    if old.keys() != new.keys():
        return False
    pairs = ((order, new[name]) for name, order in old.items())
    return all(was.occurrence == now.occurrence or first_overlap([_window(was)], *_window(now)) for was, now in pairs)


def _lengthen(workbook: Workbook, problem: Problem, target: Target, amount: float) -> Workbook:
    def edit(row: Row) -> dict[str, str]:
        is_picked = is_meant(target[0], row.text("pm"))
        return {"duration": minutes_text(row["duration"] * (1 + amount / 100))} if is_picked else {}

    return edited(workbook, "pm_windows", edit)


def _widen(workbook: Workbook, problem: Problem, target: Target, amount: float) -> Workbook:
    """The same PMs must fall due, or pushing one out of the plan would pass for a gain."""
    due = _occurrences(problem)

    def edit(sides: dict[str, tuple[int, int]], row: Row) -> dict[str, str]:
        if (name := row.text("pm")) not in sides:
            return {}
        opens, closes = row["earliest_start"], row["latest_end"]
        minutes = max(round(60 * amount), -(max(0, closes - opens - row["duration"]) // 2))
        earlier, later = (minutes * side for side in sides[name])
        if row.text("every") and row["repeat_from"] == "completion" and row.text("last_done"):
            later = 0  # it closes one interval after it was last done
        elif problem.end is not None:  # with room after the plan's end, this would no longer be its last chance
            later = min(later, max(0, problem.end - max(_window(order)[1] for order in due[name].values())))
        moved = {"earliest_start": opens - earlier, "latest_end": closes + later}
        return {column: time_text(problem.clock, at) for column, at in moved.items() if at != row[column]}

    sides = {name: (1, 1) for name in due if is_meant(target[0], name)}
    for fallback in ((1, 0), (0, 1), (0, 0)):
        changed = edited(workbook, "pm_windows", partial(edit, sides), problem.clock)
        now = _occurrences(read_problem(changed))
        if not (upset := [name for name in sides if not _are_the_same(due[name], now.get(name, {}))]):
            return changed
        sides |= dict.fromkeys(upset, fallback)
    return edited(workbook, "pm_windows", partial(edit, sides), problem.clock)


def _tightest(problem: Problem) -> list[tuple[Target, float]]:
    windows = [
        (
            (order.deadline - max(order.release, problem.now)) / (problem.jobs[order.jobs[0]].modes[0].duration or 1),
            order.pm,
        )
        for order in problem.orders
        if order.is_pm and order.deadline is not None
    ]
    return [((name,), 24) for name in dict.fromkeys(name for _, name in sorted(windows))]


_PM = all_or("PM", lambda problem: list(_occurrences(problem)))

PM_DURATION = Lever(
    name="pm-duration",
    label="PM duration",
    help="How long PMs take.",
    stops=steps(-50, 100, 5),
    step=10,
    unit="{:+g}%",
    loosens=-1,
    apply=_lengthen,
    pickers=(_PM,),
)
PM_WINDOW = Lever(
    name="pm-window",
    label="PM window",
    help="Hours added at each end, as far as the same PMs still fall due. A window never gets shorter than its PM.",
    stops=(-24, -16, -12, -8, -4, -2, 0, 2, 4, 8, 12, 16, 24, 48, 72, 168),
    step=8,
    unit="{:+g} h each end",
    loosens=1,
    apply=_widen,
    pickers=(_PM,),
    remedies=_tightest,
)
