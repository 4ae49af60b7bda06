"""Small studies that count their evaluations, so that they come out the same on any machine."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

from planner import questions
from planner.pareto.goals import Request
from planner.whatif.basis import basis_of
from planner.whatif.scenario import Change, Scenario
from planner.whatif.weighing import Method, weigh
from tests.schedule.cases import workbook

REQUEST = Request(engine="nsga2", evaluations=300, workers=1)


def scenario(lever, amount, *target):
    return Scenario(f"{lever} {amount}", (Change(lever, target, amount),))


def basis(book, *objectives, question="schedule"):
    asked = questions.question(question)
    problem = asked.read(book)
    front = asked.solve(problem, Request(objectives=objectives, engine="nsga2", evaluations=300, workers=1))
    return basis_of(question, book, front, front.balanced(), partial(asked.plan_table, problem))


def study(start, scenarios, **how):
    with ThreadPoolExecutor(1) as executor:
        return list(weigh(start, scenarios, Method(REQUEST, **how), executor))[-1]


def four_jobs():
    """One fitter and four jobs of 3 h: they finish after 12 h, or 6 h with two fitters, or 3 h with four."""
    return workbook(
        technicians="technician; Ana",
        skills="technician, Fitting; Ana, 2",
        tasks="order, task, duration, crew; " + "; ".join(f"{order}, 1, 3, Fitting" for order in "ABCD"),
    )
