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


def shortest_interval(problem: Problem) -> int:
    """The fewest periods between fixed PMs that keep every machine's least gap."""
    gap = max((machine.wear.pm_gap for machine in problem.machines if machine.wear), default=0)
    return min(problem.periods, gap // problem.shifts + 1)


def like_interval(problem: Problem, plan: Plan) -> int:
    """The interval that gives about as many PMs as a plan has."""
    count = sum(activity.is_pm for activity in plan)
    intervals = range(shortest_interval(problem), problem.periods + 1)
    return min(intervals, key=lambda every: abs(len(fixed_pms(problem, every)) - count))


def fixed_interval_plan(problem: Problem, every: int, start: Plan = (), moves: int = MOVES) -> Point[Plan] | None:
    """None if no way was found to meet the demand around those PMs. The runs of `start` give the search a lead."""
    from planner.production.search.annealing import COLD, HOT, Genome, Scalarisation, SimulatedAnnealing
    from planner.production.search.state import Unavoidable, genes_of, idle_state, plan_of

    genes = genes_of(problem, (*(activity for activity in start if not activity.is_pm), *fixed_pms(problem, every)))
    genome = Genome(genes, Scalarisation(1.0, 0.0))
    annealing = SimulatedAnnealing(idle_state(problem), Unavoidable.of(problem), genome, 0, pm_fixed=True)
    annealing.run(moves, HOT / 2, COLD)
    if (best := annealing.best()).short:
        return None
    plan = plan_of(problem, best.genes)
    report = check(problem, plan)
    if not report.valid:
        raise EngineError(f"the fixed-interval plan breaks a rule: {report.breaches[0]}")
    return Point(plan, report.figures)
