"""What differs between two plans, in words."""

from collections.abc import Callable
from typing import Any

from planner.production import problem as production
from planner.schedule.model import problem as schedule
from planner.schedule.model.naming import machines_text, people_text
from planner.service import problem as service

Places = dict[str, tuple[str, ...]]  # by job, the things that can differ


def _schedule(problem: schedule.Problem, plan: schedule.Plan) -> Places:
    return {
        problem.label(job): (
            problem.clock.label(one.start),
            people_text(problem, tuple(sorted(one.technicians))),
            machines_text(problem, tuple(sorted(one.machines))),
        )
        if one
        else ("left out",)
        for job, one in enumerate(plan.jobs)
    }


def _production(problem: production.Problem, plan: production.Plan) -> Places:
    return {
        f"{one.machine}, period {one.period + 1}, shift {one.shift + 1}": (
            ("PM",) if one.is_pm else (f"{one.quantity:,.0f} x {one.part}", one.operator)
        )
        for one in plan
    }


def _service(problem: service.Problem, plan: service.Plan) -> Places:
    return {f"{one.service} at {one.site}, due in {one.due}": (f"period {one.period}", one.team) for one in plan.calls}


_PLACES: dict[str, Callable[[Any, Any], Places]] = {
    "schedule": _schedule,
    "production": _production,
    "service": _service,
}
_WORDS = {"schedule": ("Job", "not in the plan"), "production": ("Shift", "idle"), "service": ("Visit", "")}


def moves(question: str, before: tuple[Any, Any], after: tuple[Any, Any]) -> list[dict[str, str]]:
    """A row per job that differs, with only what differs. Each side is a problem and its plan."""
    (heading, missing), old, new = _WORDS[question], _PLACES[question](*before), _PLACES[question](*after)
    rows = []
    for name in {**old, **new}:
        was, now = old.get(name, (missing,)), new.get(name, (missing,))
        if was != now:
            cells = (
                ", ".join(filter(None, (x for x in one if x not in other))) for one, other in ((was, now), (now, was))
            )
            rows.append((len(was) == len(now), dict(zip((heading, "Before", "After"), (name, *cells), strict=True))))
    return [row for _, row in sorted(rows, key=lambda pair: pair[0])]
