import pytest

from planner.pareto.desirability import Desire, most_desirable, overall, prefilled
from planner.pareto.front import Front, Point
from planner.pareto.goals import Goal
from planner.presentation import charts, theme, wording

COST = Goal("cost", "Lowest cost", "Cost", "", "")
TRAINING = Goal("training", "More training", "Training", "h", "", maximise=True)
CHANGES = Goal("changes", "Fewer changes", "Changed jobs", "", "")


def front(goals, *rows, **more):
    names = [goal.name for goal in goals]
    return Front(goals, tuple(Point(None, dict(zip(names, row, strict=True))) for row in rows), **more)


TWO = front((COST, TRAINING), (100, 0), (120, 8), (200, 10), bounds={"cost": 99})


def test_desirability_runs_from_the_limit_to_the_target_in_either_sense():
    assert [Desire(10, 20, shape=2).of(y) for y in (5, 10, 15, 20, 25)] == [1, 1, 0.25, 0, 0]
    assert [Desire(20, 10, maximise=True).of(y) for y in (5, 12, 25)] == [0, 0.2, 1]
    assert [Desire(10, 10).of(y) for y in (10, 11)] == [1, 0]


def test_overall_desirability_is_a_weighted_geometric_mean():
    desires = {"a": Desire(0, 8, weight=1), "b": Desire(0, 8, weight=2), "c": Desire(0, 1, weight=0)}
    assert overall(desires, {"a": 7, "b": 0, "c": 5}) == pytest.approx(0.5)


def test_weights_and_limits_move_the_choice():
    usual = prefilled(TWO)
    assert all(overall(usual, point.figures) > 0 for point in TWO.points)
    assert most_desirable(TWO, usual) == 1
    assert most_desirable(TWO, usual | {"cost": Desire(100, 110)}) == 0
    assert most_desirable(TWO, usual | {"cost": Desire(100, 110, weight=0)}) == 2
    assert most_desirable(TWO, usual | {"cost": Desire(50, 90)}) is None


def test_a_bound_judges_the_end_of_the_front_and_not_the_balanced_plan():
    assert wording.quality(TWO, 1) == "Plan 1 is within 1% of the best possible in cost."
    assert wording.quality(TWO, 0).startswith("This plan is within 1%")
    assert wording.quality(front((COST,), (300,), bounds={"cost": 299}), 0) == "Within 0.4% of the best possible."
    assert wording.quality(front((COST,), (300,)), 0) == ""


def test_a_weak_bound_is_not_mentioned():
    assert wording.quality(front((COST,), (300,), bounds={"cost": 200}), 0) == ""
    assert wording.quality(front((COST, CHANGES), (300, 3), (400, 0), bounds={"cost": 200}), 0) == ""


def test_the_trade_is_said_against_the_balanced_plan():
    assert wording.trade(TWO, 2) == "Against plan 2 (Balanced): 2 h more training for 80 more in cost."
    assert "3 fewer changed jobs for" in wording.trade(front((COST, CHANGES), (1, 3), (2, 0)), 1)


def test_a_front_of_three_goals_labels_every_end_and_colours_the_third():
    three = front((COST, TRAINING, CHANGES), (100, 0, 0), (120, 8, 2), (200, 10, 9))
    figure = charts.front_chart(three, 1)
    labels = {note.text for note in figure.layout.annotations}
    assert labels == {"Lowest cost, Fewer changes", "Balanced", "More training"}
    assert (figure.data[0].marker.color, figure.data[1].x) == ((0, 2, 9), (120,))


def test_names_stay_text():
    assert theme.plain("<b>%{x}</b>") == "&lt;b&gt;%&#123;x}&lt;/b&gt;"
    assert theme.md("[a](b) *c*") == r"\[a\]\(b\) \*c\*"
    assert theme.md("06:00") == r"06\:00"
