"""The yardstick: a PM at fixed intervals, with production planned around it as cheaply as the search can."""

from planner.pareto.context import EngineError
from planner.pareto.front import Point
from planner.production.check import check
from planner.production.problem import Activity, Plan, Problem

MOVES = 200_000


def fixed_pms(problem: Problem, every: int) -> Plan:
    """A PM in the first shift of every so many periods. Machines take turns, so that they do not all stop at once."""
    wearing = [machine.name for machine in problem.machines if machine.wear]
    return tuple(
        Activity(period, 0, name)
        for turn, name in enumerate(wearing)
        for period in range(turn % every, problem.periods, every)
    )


def like_interval(problem: Problem, plan: Plan) -> int:
    """The interval that gives about as many PMs as a plan has."""
    count = sum(one.is_pm for one in plan)
    return min(range(1, problem.periods + 1), key=lambda every: abs(len(fixed_pms(problem, every)) - count))


def fixed_interval_plan(problem: Problem, every: int, start: Plan = (), moves: int = MOVES) -> Point[Plan] | None:
    """None if no way was found to meet the demand around those PMs. The runs of `start` give the search a lead."""
    from planner.production.search.shop import floors, genes_of, new_shop, plan_of
    from planner.production.search.walk import COLD, HOT, Aim, Genome, Walk

    genes = genes_of(problem, (*(one for one in start if not one.is_pm), *fixed_pms(problem, every)))
    walk = Walk(new_shop(problem), floors(problem), Genome(genes, Aim(1.0, 0.0)), 0, pm_fixed=True)
    walk.cool(moves, HOT / 2, COLD)
    if (best := walk.best()).short:
        return None
    plan = plan_of(problem, best.genes)
    report = check(problem, plan)
    if not report.valid:
        raise EngineError(f"the fixed-interval plan breaks a rule: {report.breaches[0]}")
    return Point(plan, report.figures)
