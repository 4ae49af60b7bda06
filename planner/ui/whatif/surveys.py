"""The tabs that plan many scenarios: What would help most?, Sweep and All levers."""

import streamlit as st

from planner.pareto.goals import Goal
from planner.presentation.theme import md
from planner.ui.charts import show_chart
from planner.ui.schedule.fields import show_rows
from planner.ui.whatif.bench import Bench
from planner.ui.whatif.levers import pick_target, try_changes
from planner.ui.whatif.studies import current_study, footer, start_controls, study_rows
from planner.whatif import charts, surveys
from planner.whatif.levers import LEVERS
from planner.whatif.scenario import Scenario
from planner.whatif.study import Study, Verdict
from planner.whatif.wording import conclusion

_REMEDIES = {
    "schedule": "one hire, one training, one wider PM window or one more machine",
    "production": "one more operator or one more machine",
    "service": "one more team, or one more period of leeway for a service",
}


def open_on_sliders(bench: Bench, scenario: Scenario) -> None:
    try_changes(bench, scenario.changes)
    st.query_params["tab"] = "Try a change"


def helps_tab(bench: Bench) -> None:
    scenarios, possible = surveys.remedies(bench.question, bench.problem)
    some = f" Of {possible} that are possible, the likeliest to help are tried." * (possible > len(scenarios))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        start_controls(bench, "helps", "Find out", scenarios)
    if not (study := current_study(bench, "helps")):
        st.info(f"Plans again with {_REMEDIES[bench.question]} at a time, and ranks them by what they gain.{some}")
        return
    ranked = study.ranked()
    helpful = [one for one in ranked if study.verdict(one) is Verdict.BETTER]
    if helpful:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(
                f"**{md(helpful[0].scenario.name)}** helps most. {md(conclusion(study, helpful[0]))}", width="stretch"
            )
            st.button("Try it", icon=":material/tune:", on_click=open_on_sliders, args=(bench, helpful[0].scenario))
    else:
        st.info("None of these measurably helps on its own. Try several together in **Try a change**.")
    show_rows(study_rows(study, ranked), "Remedies, the best first")
    footer(study, "what-would-help-most", ranked=True)
    st.caption(f"What it costs to hire, train or buy is not counted.{some}")


def _measure(study: Study, key: str) -> Goal:
    measures = {goal.measure: goal for goal in charts.measures(study)}
    if len(measures) == 1:
        return next(iter(measures.values()))
    first, key = next(iter(measures)), f"{key}:{list(measures)}"
    name = st.segmented_control("Show", measures, default=first, required=True, key=key, label_visibility="collapsed")
    return measures[name]


def sweep_tab(bench: Bench) -> None:
    question, problem, key = bench.question, bench.problem, f"{bench.key}:sweep"
    levers = {one.name: one for one in surveys.levers_for(question, problem)}
    usual = next((at for at, one in enumerate(levers) if one in ("technicians", "demand", "teams")), 0)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        name = st.selectbox(
            "Lever", levers, usual, lambda one: levers[one].label, key, width=220, persist_state="session"
        )
        lever = levers[name]
        target = pick_target(
            lever, problem, lever.targets(problem)[0], f"{key}:{name}", width=180, persist_state="session"
        )
        amounts, today = lever.amounts(problem, target), lever.today(problem, target)
        if len(amounts) > 1:
            ends = amounts[0], amounts[-1]
            low, high = st.select_slider("Range", amounts, ends, lever.text, f"{key}:{name}:{amounts}", lever.help)
            amounts = [amount for amount in amounts if low <= amount <= high]
    scenarios = surveys.sweep(question, problem, name, target, surveys.spaced(amounts, today))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        start_controls(bench, "sweep", "Sweep", scenarios, chain=True)
    if not (study := current_study(bench, "sweep")):
        st.info("Plans again at several positions of one lever, to show where more of it stops paying.")
        return
    swept = study.outcomes[0].scenario.changes[0]
    is_known = (swept.lever, swept.target) == (name, target)
    figure = charts.sweep_chart(question, study, _measure(study, key), today if is_known else float("nan"))
    show_chart(figure, f"The effect of {LEVERS[question][swept.lever].label}")
    show_rows(study_rows(study, study.outcomes), "The sweep")
    footer(study, "sweep")


def tornado_tab(bench: Bench) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        scenarios = surveys.tornado(bench.question, bench.problem, bench.basis.objectives)
        start_controls(bench, "tornado", "Move every lever", scenarios)
    if not (study := current_study(bench, "tornado")):
        st.info("Moves every lever one step each way, to show what your plan depends on most.")
        return
    figure = charts.tornado_chart(bench.question, study, _measure(study, f"{bench.key}:tornado"))
    show_chart(figure, "The effect of each lever")
    show_rows(study_rows(study, study.ranked()), "Every lever, one step each way")
    footer(study, "all-levers", ranked=True)
