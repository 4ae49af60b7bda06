import math
import random
from itertools import product

import numpy as np
import pulp
import pytest

from planner.pareto.context import EngineError, SolveContext
from planner.pareto.evolve import Breeding, Scored, evolve
from planner.pareto.exact import Outcome, Status, solve_exactly
from planner.pareto.front import non_dominated
from planner.pareto.goals import Breach, Goal, Report, Request
from planner.pareto.linear import LinearModel, model_file


class Choosing:
    """Choose exactly half of the items; each goal sums one row of costs."""

    def __init__(self, goals, items, seed):
        dice = random.Random(seed)
        self.costs = np.array([[dice.randint(0, 20) for _ in range(items)] for _ in range(goals)])
        self.goals = [Goal(f"g{number}", "", "", "", "") for number in range(goals)]
        self.items = items
        self.problem = pulp.LpProblem("choosing")
        self.taken = [self.problem.add_variable(f"x{item}", cat="Binary") for item in range(items)]
        self.problem += pulp.lpSum(self.taken) == items // 2

    def check(self, plan):
        breaches = () if sum(plan) == self.items // 2 else (Breach("half", "not half"),)
        return Report(breaches, {f"g{number}": float(value) for number, value in enumerate(self.costs @ plan)})

    def context(self, **options):
        return SolveContext(Request(time_limit=60, **options), self.goals, self.check)

    def model(self):
        return LinearModel(
            self.problem,
            [pulp.lpDot(row.tolist(), self.taken) for row in self.costs],
            [1] * len(self.goals),
            lambda value: tuple(round(value(x)) for x in self.taken),
            lambda plan: dict(zip(self.taken, plan, strict=True)),
        )

    def enumerated(self):
        plans = (plan for plan in product((0, 1), repeat=self.items) if sum(plan) == self.items // 2)
        vectors = [tuple(self.costs @ plan) for plan in plans]
        return [vectors[position] for position in non_dominated(vectors)]


@pytest.mark.parametrize(("goals", "seed"), [(1, 0), (2, 1), (2, 2), (3, 3)])
def test_the_exact_front_is_the_enumerated_one(goals, seed):
    case = Choosing(goals, 8, seed)
    context = case.context()
    assert solve_exactly(case.model(), context) is Status.PROVED
    assert context.front().vectors() == case.enumerated()
    assert all(point.proven for point in context.front().points)


def test_weighted_sums_find_true_points_but_claim_no_whole_front():
    case = Choosing(2, 10, 1)
    context = case.context(front_method="weighted")
    assert solve_exactly(case.model(), context) is Status.FOUND
    assert len(context.entries) > 2
    assert set(context.front().vectors()) <= set(case.enumerated())


def test_a_model_without_a_plan_is_called_infeasible():
    case = Choosing(2, 6, 0)
    case.problem += pulp.lpSum(case.taken) >= 5
    assert solve_exactly(case.model(), case.context()) is Status.INFEASIBLE


def test_a_run_cut_short_is_not_proved():
    """Market split: a plan is easy to find, and the proof takes hours."""
    dice = random.Random(0)
    problem = pulp.LpProblem("split")
    taken = [problem.add_variable(f"x{item}", cat="Binary") for item in range(50)]
    misses = [problem.add_variable(f"miss{row}", 0) for row in range(12)]
    for row in range(6):
        sizes = [dice.randint(0, 99) for _ in taken]
        problem += pulp.lpDot(sizes, taken) + misses[2 * row] - misses[2 * row + 1] == sum(sizes) // 2
    model = LinearModel(problem, [pulp.lpSum(misses)], [1], lambda value: "plan", lambda plan: dict.fromkeys(taken, 0))
    assert model.minimise((1.0,), (math.inf,), 1.0, "plan").status is Status.FOUND


def test_points_found_without_a_proof_are_not_marked():
    case = Choosing(2, 8, 1)
    exact = case.model()

    class Hurried:
        steps = exact.steps

        def minimise(self, *arguments):
            plan = exact.minimise(*arguments).plan
            return Outcome(Status.FOUND if plan else Status.UNKNOWN, plan)

    context = case.context()
    assert solve_exactly(Hurried(), context) is Status.FOUND
    assert len(context.entries) > 2
    assert not any(point.proven for point in context.front().points)


def test_a_plan_that_breaks_a_rule_never_reaches_the_front():
    context = Choosing(2, 4, 0).context()
    with pytest.raises(EngineError, match="half"):
        context.offer((1, 1, 1, 1))
    assert not context.entries


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_the_model_can_be_written_out(form):
    case = Choosing(1, 4, 0)
    assert b"x3" in model_file(case.problem, pulp.lpSum(case.taken), form)


@pytest.mark.parametrize("goals", [1, 2])
def test_evolution_reaches_the_enumerated_front_and_repeats_itself(goals):
    case = Choosing(goals, 8, 4)

    class Flipping:
        def __init__(self):
            self.seen = []

        def cross(self, mother, father, random):
            return np.where(random.random(8) < 0.5, mother, father)

        def mutate(self, genome, random):
            return genome ^ (random.random(8) < 0.2)

        def develop(self, genomes):
            scored = [Scored(genome, tuple(case.costs @ genome), (abs(genome.sum() - 4),)) for genome in genomes]
            self.seen += scored
            return scored

    def run():
        breeder = Flipping()
        seeds = breeder.develop([np.zeros(8, int), np.ones(8, int)])
        evolve(breeder, seeds, Breeding(12, 12, 0.9, 0.9), 7, lambda: len(breeder.seen) > 1200)
        return [one.vector for one in breeder.seen if one.rank == (0,)]

    found = run()
    assert [found[position] for position in non_dominated(found)] == case.enumerated()
    assert run() == found
