"""Try a change: sliders on the left, before and after on the right."""

from functools import partial

import streamlit as st

from planner import questions
from planner.pareto.goals import Goal
from planner.presentation.charts import front_chart, fronts_chart
from planner.presentation.theme import GREY, md
from planner.runs import record_run
from planner.ui.charts import show_chart
from planner.ui.choices import choose
from planner.ui.downloads import csv_button
from planner.ui.faults import counted
from planner.ui.schedule.fields import show_rows
from planner.ui.session import notify, plain_errors
from planner.ui.whatif.bench import Bench, followed
from planner.ui.whatif.kept import keep_form
from planner.ui.whatif.levers import sliders, try_changes
from planner.whatif.scenario import Scenario, applied, described
from planner.whatif.study import LEFT_OUT, Outcome, Study, Verdict
from planner.whatif.tasks import Answer, replan
from planner.whatif.wording import alternative, conclusion, rate, signed
from planner.workbook.files import workbook_xlsx
from planner.workbook.table import Table

_BADGES = {Verdict.BETTER: "blue", Verdict.WORSE: "orange", Verdict.NO_PLAN: "red"}
_NOUNS = {"schedule": "job", "production": "machine shift", "service": "visit"}


def try_tab(bench: Bench) -> None:
    left, right = st.columns([1, 2.1], gap="medium")
    with left:
        changes = sliders(bench)
    with right:
        if not changes:
            bench.drop("try")
            _today(bench)
            return
        scenario = Scenario(described(bench.question, *changes), changes)
        task = bench.latest("try", scenario, lambda: partial(replan, bench.basis, scenario))
        is_final = not task.status.active
        if (answer := followed(task, "Planning…")).study:
            _result(bench, answer, is_final)


def _today(bench: Bench) -> None:
    choice = bench.choice
    st.info("Move a slider to see what it would do to your plan.", icon=":material/tune:")
    with st.container(horizontal=True, key="whatif-figures"):
        left_out = [
            goal for goal in LEFT_OUT if choice.report.left_out.get(goal.name) and goal not in choice.front.goals
        ]
        for goal in {goal.name: goal for goal in (*left_out, *choice.front.goals)}.values():
            value = {**choice.report.figures, **choice.report.left_out}[goal.name]
            st.metric(goal.measure, goal.text(value), help=goal.help, border=True)
    st.caption("Your chosen plan." + " It was made before the data was last edited." * choice.stale)
    if len(choice.front.points) > 1:
        show_chart(front_chart(choice.front, choice.position, 300), "Today's plans")


def _metric(study: Study, after: Outcome, goal: Goal) -> None:
    change, is_noise = study.change(after, goal), study.verdict(after) is Verdict.NOISE
    st.metric(
        goal.measure,
        goal.text(study.value(after, goal)),
        signed(goal, change) if change else "no change",
        delta_color="off" if is_noise or not change else "blue" if goal.sign * change < 0 else "orange",
        delta_arrow="auto" if change else "off",
        delta_description=f"today {goal.text(study.value(study.today, goal))}",
        help=goal.help,
        border=True,
    )


def _result(bench: Bench, answer: Answer, is_final: bool) -> None:
    assert answer.study
    study, after = answer.study, answer.study.outcomes[0]
    bench.learn(study)
    if after.front is None or study.today.front is None:
        st.warning(md(after.error), title="There is no plan with these changes" if is_final else "No plan so far")
        return
    verdict = study.verdict(after)
    badge = f":{_BADGES.get(verdict, 'gray')}-badge[{verdict.value.capitalize()}]"
    st.markdown(f"{badge} {md(' '.join([conclusion(study, after), *after.notes]))}")
    with st.container(horizontal=True, key="whatif-figures"):
        for goal in (*study.left_out(), *study.goals):
            _metric(study, after, goal)
    if len(study.goals) > 1:
        figure = fronts_chart({"Today": study.today.front, "With the changes": after.front}, 250)
        xs, ys = ([study.value(one, goal) for one in (study.today, after)] for goal in study.goals[:2])
        ring = {"size": 22, "symbol": "square-open", "color": GREY, "line": {"width": 2}}
        figure.add_scatter(x=xs, y=ys, mode="markers", marker=ring, name="The two compared", hoverinfo="skip")
        figure.update_traces(selector=0, marker_size=13, marker_symbol="circle-open", marker_line_width=2)
        show_chart(figure, "Today's plans, and those with the changes", key="whatif-fronts")
    _actions(bench, after, is_final)
    fairness = "Today's data is searched again for just as long, so its figures may beat your plan's."
    st.caption(md(" ".join(filter(None, [alternative(study, after), fairness, rate(study)]))))
    if answer.moved:
        st.markdown(f"**{counted(len(answer.moved), _NOUNS[bench.question])} changed**")
    show_rows(answer.moved, "What moved", "Nothing moved.")


def _actions(bench: Bench, after: Outcome, is_final: bool) -> None:
    question, scenario, workbook = questions.question(bench.question), after.scenario, bench.session.workbook

    def plan() -> Table:
        return question.plan_table(applied(bench.question, workbook, scenario.changes)[1], after.point.plan)

    with st.container(horizontal=True):
        with st.popover("Keep", icon=":material/bookmark:"):
            keep_form(bench, scenario)
        with st.popover("Download", icon=":material/download:", disabled=not is_final):  # a redraw would cancel it
            csv_button("The plan as CSV", "what-if-plan", plan, question.plan_spec)
            st.download_button(
                "The changed workbook",
                lambda: workbook_xlsx(applied(bench.question, workbook, scenario.changes)[0]),
                "what-if.xlsx",
                on_click="ignore",
                icon=":material/download:",
            )
        about = "Writes the changes into your data, and makes this your plan. Undo takes the changes back."
        st.button("Adopt", type="primary", icon=":material/check:", help=about, on_click=_adopt, args=(bench, after))


@plain_errors()
def _adopt(bench: Bench, after: Outcome) -> None:
    assert after.front
    session, scenario, seen = bench.session, after.scenario, bench.session.revision
    workbook = applied(bench.question, seen.workbook, scenario.changes)[0]
    session.store.revisions.save(session.workspace, workbook, based_on=seen.id, label=f"Adopt {scenario.name}"[:120])
    try_changes(bench, ())
    run = record_run(session.store, session.workspace, bench.question, workbook, after.front, scenario.name)
    stored = session.store.fronts.get(run.id)
    choose(session, bench.question, run.id, stored.points[after.position].plan.digest if stored else None)
    notify(f"Adopted {md(scenario.name)}")
