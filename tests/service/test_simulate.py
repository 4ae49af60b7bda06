import numpy as np
import pytest
from scipy.stats import trapezoid

from planner.cli import main
from planner.examples import example
from planner.pareto.goals import Request
from planner.service.problem import Ability
from planner.service.question import QUESTION
from planner.service.simulate import compare, simulate, work_hours
from planner.workbook.files import write_workbook
from tests.service.cases import COLUMNS, plan, problem, workbook

EVEN = "team,service,cost,hours_min,hours,hours_high,hours_max; Red,Pump,100,4,4,8,8; Red,Tank,50,,3,,"
ROWS = "A,Pump,2,2,Red,8,14; A,Tank,2,2,Red,16,19; B,Pump,2,3,Red,2,8"


@pytest.mark.parametrize("corners", [(2, 4, 7, 12), (2, 2, 2, 12), (2, 5, 5, 5), (2, 2, 7, 7)])
def test_work_times_follow_the_trapezoid(corners):
    luck, (low, *middle, high) = np.linspace(0, 0.999, 50), corners
    expected = trapezoid.ppf(luck, *((corner - low) / (high - low) for corner in middle), low, high - low)
    np.testing.assert_allclose(work_hours(Ability(0, *corners), luck), expected)


def test_a_delay_carries_on_to_the_next_visit():
    """Pump takes 4 to 8 h evenly, and is planned with 6. Above 7, a quarter of the time, Tank ends after hour 20."""
    case = problem(team_services=EVEN)
    result = simulate(case, plan(case, ROWS), runs=20_000)
    assert result.overruns == pytest.approx({("Red", 2): 0.25, ("Red", 3): 0}, abs=0.01)
    assert (result.overrun_share, result.overtime) == pytest.approx((0.125, 0.125), abs=0.01)
    assert (result.deviation, result.drift) == pytest.approx((0.6, 2 * 0.75 / 20), abs=0.003)
    assert result == simulate(case, plan(case, ROWS), runs=20_000) != simulate(case, plan(case, ROWS), 20_000, seed=1)


def test_robust_plans_overrun_less_often_than_nominal_ones():
    request = Request(evaluations=60_000, time_limit=600)
    shares = {name: one.overrun_share for name, one in compare(QUESTION.read(example("cng-stations")), request).items()}
    assert shares["nominal"] > 0.1 and max(shares["robust"], shares["fixed"]) < shares["nominal"] / 2


def test_the_command_replays_only_a_valid_plan(tmp_path, capsys):
    write_workbook(workbook(team_services=EVEN), tmp_path / "book")
    for rows, status in ((ROWS.replace("16,19", "14,17"), 1), (ROWS, 0)):
        (tmp_path / "plan.csv").write_text("\n".join([COLUMNS, *rows.split("; ")]))
        assert main(["service-risk", str(tmp_path / "book"), str(tmp_path / "plan.csv")]) == status
    assert capsys.readouterr().out.splitlines()[1].startswith("nominal,,330,0.6,")


def test_a_stopped_comparison_plans_no_further_approach():
    told = []
    problem, request = QUESTION.read(example("service-small")), Request(engine="nsga2", evaluations=200, workers=1)
    compare(problem, request, on_progress=told.append, should_stop=lambda: bool(told))
    assert told == ["Approach 1 of 3: nominal"]
