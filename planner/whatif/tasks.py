"""The dashboard's work for a warm worker. The searches release the GIL, so it runs them in threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from planner import questions
from planner.pareto.goals import Request, default_workers
from planner.whatif.basis import Basis
from planner.whatif.executors import dask_cluster
from planner.whatif.moves import moves
from planner.whatif.scenario import Scenario, applied
from planner.whatif.study import Study, Verdict
from planner.whatif.weighing import Method, weigh

DASK_ADDRESS = "PLANNER_DASK_ADDRESS"
SLIDER_ROUNDS = (0.03, 0.2, 0.25, 0.17, 0.35)
EXTRA_ROUNDS = (0.1, 0.4) * 3  # while the effect cannot be told from noise
SLIDER_SECONDS, ROWS_IN_THAT_TIME, LONGEST = 8.0, 500, 120.0


@dataclass(frozen=True)
class Answer:
    """`about` is the caller's own note of what was asked. There is no `study` until the first round ends."""

    about: object = None
    share: float = 0.0  # of the work that is done
    rounds: int = 0
    study: Study | None = None
    moved: Sequence[dict[str, str]] = ()


def replan(
    basis: Basis, scenario: Scenario, on_progress: Callable[[Answer], None], should_stop: Callable[[], bool]
) -> Answer:
    """Today and one scenario, side by side: a first answer in a moment, and then better ones."""
    rows = len(basis.plans[0].rows) if basis.plans else 0
    seconds = min(LONGEST, SLIDER_SECONDS * max(1, rows / ROWS_IN_THAT_TIME))
    request = Request(engine="nsga2", time_limit=seconds, workers=max(1, default_workers() // 2))
    today = questions.question(basis.question).read(basis.workbook)
    answer, changed = Answer(), None
    with ThreadPoolExecutor(2) as threads:
        studies = weigh(
            basis,
            [scenario],
            Method(request, SLIDER_ROUNDS + EXTRA_ROUNDS, fronts=True),
            threads,
            should_stop=should_stop,
        )
        for number, study in enumerate(studies, 1):
            answer = Answer(None, sum(SLIDER_ROUNDS[:number]), number, study)
            if not (after := study.outcomes[0]).error:
                changed = changed or applied(basis.question, basis.workbook, scenario.changes, today)[1]
                moved = moves(basis.question, (today, study.today.point.plan), (changed, after.point.plan))
                answer = replace(answer, moved=moved)
            if number >= len(SLIDER_ROUNDS) and number % 2 and study.verdict(after) is not Verdict.NOISE:
                break
            on_progress(answer)
    return answer


def survey(
    basis: Basis,
    scenarios: Sequence[Scenario],
    method: Method,
    about: object,
    on_progress: Callable[[Answer], None],
    should_stop: Callable[[], bool],
) -> Answer:
    answer, address = Answer(about), os.environ.get(DASK_ADDRESS)

    def report(share: float) -> None:
        on_progress(replace(answer, share=share))

    report(0)
    with dask_cluster(address) if address else ThreadPoolExecutor(default_workers()) as executor:
        for number, study in enumerate(weigh(basis, scenarios, method, executor, report, should_stop), 1):
            answer = Answer(about, sum(method.rounds[:number]), number, study)
            on_progress(answer)
    return answer
