from dataclasses import replace

import pytest

from planner.production import charts
from planner.production.check import replay
from tests.production.cases import plan, problem

ROWS = "1,1,Press,run,Flange,3,Ana; 2,1,Press,pm,,,; 2,2,Press,run,Flange,2,Ana"


def test_charts_show_the_figures_of_a_plan_worked_by_hand():
    case = problem()
    ledger = replay(case, plan(case, ROWS))
    assert {bars.name: bars.base for bars in charts.gantt(case, ledger).data} == {"Flange": (0.5, 2.0), "PM": (1.5,)}
    assert charts.failure_rates(case, ledger).data[0].y == pytest.approx((0.37, 0.285))
    assert [trace.y for trace in charts.stock(case, ledger, 0).data] == [(2, 3), (3, 2), (1, 0)]
    assert [bars.x for bars in charts.operator_load(case, ledger).data] == [(12,), (20,)]
    assert sum(charts.cost_split(ledger).data[0].x) == 305


def test_names_stay_text():
    case = problem()
    case = replace(case, parts=(replace(case.parts[0], name="<b>"),))
    bars = charts.gantt(case, replay(case, plan(case, ROWS.replace("Flange", "<b>")))).data[0]
    assert bars.name == "&lt;b&gt;"
    assert "<b>" not in "".join(bars.hovertext)
