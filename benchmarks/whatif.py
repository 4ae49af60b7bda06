"""Measures whether What if can be believed, and prints Markdown tables.

python -m benchmarks.whatif [WORKBOOK ...] [--parts today answers speed] [--seeds 5]

Without a workbook it takes the default example. Each seed begins with a plan of its own, as a user would.

today    Today's first goal, once it has settled, varies over the seeds by under 5%, or by at most 2 h.
answers  One more technician is asked on the slider, then in a sweep, then in a ranking. Each shows the same number for
         it; every verdict is the same for all seeds; the sweep is monotone. It also says how far the slider's settled
         number moved when the other two searched on, and today's spread after all three.
speed    A slider's first answer comes within 1 s, through a warm worker that has to stop the previous slider's search.

Only `speed` depends on the clock or on what else the computer is doing.
"""

import argparse
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from statistics import median

from planner.examples import FIRST, example
from planner.pareto.goals import Request
from planner.runs import Pool
from planner.schedule.question import QUESTION
from planner.whatif import surveys
from planner.whatif.basis import basis_of
from planner.whatif.levers.people import HIRE
from planner.whatif.prices import PriceList
from planner.whatif.results import Results
from planner.whatif.scenario import Scenario
from planner.whatif.study import Outcome, Study, Verdict
from planner.whatif.tasks import settle, usual_method
from planner.workbook.files import read_workbook
from planner.workbook.table import Workbook

PARTS = ("today", "answers", "speed")
MOST_SHARE, MOST_HOURS, MOST_SECONDS = 0.05, 2.0, 1.0
PLAN_EVALUATIONS = 10_000  # for the plan that the page is opened with
SLIDERS = 8  # that are timed
Row = tuple[str, str, bool | None]  # what, the figure, and whether its target is met


class Visit:
    """One user's visit to the page, with today settled."""

    def __init__(self, workbook: Workbook, seed: int) -> None:
        self.problem, self._seed = QUESTION.read(workbook), seed
        request = Request(engine="nsga2", evaluations=PLAN_EVALUATIONS, seed=seed)
        front = QUESTION.solve(self.problem, request)
        plans = [QUESTION.plan_table(self.problem, front.points[at].plan) for at in (front.balanced(), 0)]
        self.results = Results(basis_of("schedule", workbook, self.problem, request, plans))
        began = time.monotonic()
        self.ask([])
        self.seconds = time.monotonic() - began
        self.first_today = self.results.today

    def study(self, scenarios: Sequence[Scenario]) -> Study:
        """What a tab shows, without more search."""
        return Study(self.results, list(map(PriceList("schedule", self.problem).priced, scenarios)))

    def ask(self, scenarios: Sequence[Scenario]) -> Study:
        """What a tab shows once it has searched."""
        keys = [scenario.key for scenario in self.study(scenarios).scenarios]
        method = usual_method(self.results.basis, self._seed)
        self.results = settle(self.results, keys, method, lambda results: None, lambda: False)
        return self.study(scenarios)


@dataclass(frozen=True)
class Answers:
    """One visit's outcomes. `same` has the slider's change as each of the three tabs shows it in the end."""

    first: Outcome
    same: list[Outcome]
    sweep: list[Outcome]
    by_name: dict[str, Outcome]


def answers_of(visit: Visit, swept: Sequence[float], ranked: int) -> Answers:
    """The ranking is cut to the slider's hire and the first remedy of a few other levers."""
    target = HIRE.targets(visit.problem)[0]
    slider = surveys.sweep("schedule", visit.problem, HIRE.name, target, [1])
    sweep = surveys.sweep("schedule", visit.problem, HIRE.name, target, [0, 1, *swept])
    remedies = surveys.remedies("schedule", visit.problem, most=1)[0]
    hires = [remedy for remedy in remedies if remedy.changes[0].lever == HIRE.name]
    ranking = hires + [remedy for remedy in remedies if remedy not in hires][:ranked]
    first = visit.ask(slider).outcomes[0]
    for scenarios in (sweep, ranking, sweep):  # a tab that is opened again catches up with today
        visit.ask(scenarios)
    tabs = [visit.study(scenarios).outcomes for scenarios in (slider, sweep, ranking)]
    same = [outcome for tab in tabs for outcome in tab if outcome.scenario.name == slider[0].name]
    return Answers(
        first, same, tabs[1], {outcome.scenario.name: outcome for tab in tabs for outcome in tab if outcome.key}
    )


def spread_row(what: str, values: Sequence[float], has_target: bool = True) -> Row:
    """The values of all seeds, and how far apart they are."""
    spread = max(values) - min(values)
    is_met = spread <= MOST_HOURS or spread < MOST_SHARE * min(values)
    share = f" ({spread / min(values):.1%})" if min(values) else ""
    return (
        what,
        f"{', '.join(f'{value:g}' for value in values)}: spread {spread:g}{share}",
        is_met if has_target else None,
    )


def today_rows(visits: Sequence[Visit]) -> list[Row]:
    """The target is about the first goal."""
    todays = [visit.first_today for visit in visits if visit.first_today]
    rows = [
        spread_row(f"today's {goal.name}", [today.figures[goal.name] for today in todays], at == 0)
        for at, goal in enumerate(visits[0].results.basis.goals)
    ]
    return [*rows, ("seconds until today has settled", f"median {median(visit.seconds for visit in visits):.0f}", None)]


def standing(outcome: Outcome) -> tuple[float, ...]:
    """The work left out, and then the first goal."""
    return outcome.best.standing if outcome.best else (float("inf"),)


def gains_text(outcome: Outcome) -> str:
    """Its best plan's gain in each goal."""
    return "/".join(f"{outcome.gain(goal, outcome.best):+.0f}" for goal in outcome.basis.goals)


def answer_rows(visits: Sequence[Visit], swept: Sequence[float], ranked: int) -> list[Row]:
    """Asks each visit the three questions."""
    seeds, lead = [answers_of(visit, swept, ranked) for visit in visits], visits[0].results.basis.lead
    agreeing = sum(
        len(own.same) == 3 and all(outcome.best and outcome.best == own.same[0].best for outcome in own.same)
        for own in seeds
    )
    moved = [standing(own.first)[-1] - standing(own.same[0])[-1] for own in seeds]
    monotone = sum(all(standing(a) >= standing(b) for a, b in pairwise(own.sweep)) for own in seeds)
    rows: list[Row] = [
        ("slider, sweep and ranking agree", f"{agreeing} of {len(seeds)} seeds", agreeing == len(seeds)),
        (f"the slider's {lead.name} later improved by", ", ".join(f"{value:g}" for value in moved), None),
        ("the sweep is monotone", f"{monotone} of {len(seeds)} seeds", monotone == len(seeds)),
    ]
    for name in seeds[0].by_name:
        outcomes = [own.by_name[name] for own in seeds]
        verdicts = {outcome.verdict for outcome in outcomes}
        said = ", ".join(f"{outcome.verdict} ({gains_text(outcome)})" for outcome in outcomes)
        rows.append((name, said, len(verdicts) == 1 and Verdict.WORKING not in verdicts))
    finals = [standing(visit.study([]).today)[-1] for visit in visits]
    return [*rows, spread_row(f"today's {lead.name} after all three", finals, has_target=False)]


def first_answer(pool: Pool, visit: Visit, scenario: Scenario) -> float:
    """Seconds until the scenario has figures. Its task is left running, so the next one has to stop it."""
    (priced,) = visit.study([scenario]).scenarios
    began = time.monotonic()
    work = partial(settle, visit.results, [priced.key], usual_method(visit.results.basis))
    task = pool.submit(work, key="slider", client="benchmark", question="schedule")
    while not (task.progress and Outcome(task.progress, priced).best) and not task.wait(0.01):
        pass
    if not (task.progress or task.result):
        raise SystemExit(f"{scenario.name}: {task.message}")
    return time.monotonic() - began


def speed_rows(visit: Visit) -> list[Row]:
    """For changes that have not been asked before."""
    steps = surveys.tornado("schedule", visit.problem, ())
    per_lever = {step.changes[0].lever: step for step in steps if not visit.study([step]).outcomes[0].result.rounds}
    warming, *timed = list(per_lever.values())[-SLIDERS - 1 :]
    pool = Pool()
    try:
        first_answer(pool, visit, warming)  # the page warms a worker as it opens
        times = [first_answer(pool, visit, scenario) for scenario in timed]
    finally:
        pool.close()
    figure = f"median {median(times):.2f} s, slowest {max(times):.2f} s, of {len(times)} levers"
    return [("a slider's first answer", figure, max(times) <= MOST_SECONDS)]


def main() -> int:
    """The exit status is 1 if a target is missed."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workbooks", nargs="*", metavar="WORKBOOK")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--swept", type=float, nargs="*", default=[2], help="technicians added, beside 0 and 1")
    parser.add_argument("--ranked", type=int, default=1, help="remedies in the ranking, beside the hire")
    options, is_missed = parser.parse_args(), False
    for path in options.workbooks or [None]:
        workbook = read_workbook(path) if path else example(FIRST)
        visits = [Visit(workbook, seed) for seed in range(1 if options.parts == ["speed"] else options.seeds)]
        measures = {
            "today": partial(today_rows, visits),
            "answers": partial(answer_rows, visits, options.swept, options.ranked),
            "speed": partial(speed_rows, visits[0]),
        }
        print(f"\n| {path or FIRST} | measured | met |\n| --- | --- | --- |")
        for part in options.parts:
            for what, figure, is_met in measures[part]():
                print(f"| {what} | {figure} | {'' if is_met is None else 'yes' if is_met else 'NO'} |", flush=True)
                is_missed |= is_met is False
    return int(is_missed)


if __name__ == "__main__":
    raise SystemExit(main())
