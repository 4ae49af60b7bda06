"""Rules 8 to 10: training, learning and time off."""

import pytest

from planner.workbook.faults import InputError
from tests.schedule import cases
from tests.schedule.cases import broken, report

TEAM = {
    "technicians": "technician; Ana; Bo; Cy; Di; Ed",
    "skills": "technician,Mech,Elec; Ana,3,3; Bo,2,; Cy,1,1; Di,1.9,; Ed,0.9,",
}
ABSENCES = "technician,earliest_start,latest_end,kind,duration,name,rank; "


@pytest.mark.parametrize(
    ("crew", "people", "rules"),
    [
        ("Mech", "Ana,Cy (Mech)", set()),
        ("Mech", "Bo,Cy (Mech)", {"trainer"}),
        ("Mech", "Ana,Cy (Mech) + Di (Mech)", {"trainer"}),
        ("2 x Mech", "Ana + Bo,Cy (Mech) + Di (Mech)", {"trainer"}),
        ("Mech", "Ana,Cy (Elec)", {"trainer"}),
        ("Ana", "Ana,Cy (Mech)", {"trainer"}),
        ("Mech", "Ana,Bo (Mech)", {"trainee"}),
        ("Mech", "Ana,Ed (Mech)", {"trainee"}),
        ("Mech + Cy", "Ana + Cy,Cy (Mech)", {"technician_clash"}),
    ],
)
def test_a_trainee_needs_a_trainer_of_their_own_in_that_skill(crew, people, rules):
    problem = cases.problem(**TEAM, tasks=f"order,task,duration,crew; A,1,2,{crew}")
    assert broken(problem, f"A,1,0,2,,{people}") == rules


def test_a_trainee_is_held_and_keeps_to_the_training_table():
    tasks = "order,task,duration,crew; A,1,2,Mech; B,1,1,Cy"
    problem = cases.problem(**TEAM, tasks=tasks, training="technician,skill; Cy")
    assert broken(problem, "A,1,0,2,,Ana,Cy (Mech); B,1,1,2,,Cy") == {"technician_clash"}
    assert broken(problem, "A,1,0,2,,Ana,Di (Mech); B,1,1,2,,Cy") == {"trainee"}


def test_the_order_of_the_names_says_who_is_the_crew_and_so_who_trains():
    durations = "order,task,duration,technician; A,1,2,Ana; A,1,2,Bo"
    problem = cases.problem(**TEAM, tasks="order,task,crew; A,1,Mech", durations=durations)
    assert not broken(problem, "A,1,0,2,,Ana + Bo,Cy (Mech)")
    assert broken(problem, "A,1,0,2,,Bo + Ana,Cy (Mech)") == {"trainer"}


def learners(rate):
    return cases.problem(
        technicians=f"technician,learning_rate; Ana; Cy,{rate}",
        skills="technician,Mech; Ana,3; Cy,1.5",
        tasks="order,task,duration,crew; A,1,5,Mech; B,1,5,Mech; C,1,5,Mech",
    )


def test_learning_gives_a_plan_shorter_than_the_15_hours_that_ana_needs_alone():
    rows = "A,1,0,5,,Ana,Cy (Mech); B,1,5,10,,Ana; C,1,5,10,,Cy"
    result = report(learners(0.1), rows)
    assert result.valid
    assert result.figures["makespan"] == 10
    assert broken(learners(0.099), rows) == broken(learners(0), rows) == {"crew"}
    assert broken(learners(0.1), rows.replace(",Cy (Mech)", "")) == {"crew"}


def test_who_has_become_autonomous_is_no_trainee():
    assert broken(learners(0.1), "A,1,0,5,,Ana,Cy (Mech); B,1,5,10,,Ana,Cy (Mech); C,1,10,15,,Ana") == {"trainee"}


def test_forgetting_takes_a_qualification_away_but_not_in_the_hours_worked():
    problem = cases.problem(
        technicians="technician,forgetting_rate; Ana,0.1",
        skills="technician,Mech; Ana,2.5",
        tasks="order,task,duration,crew; A,1,4,Mech; B,1,1,Mech",
    )
    assert not broken(problem, "A,1,5,9,,Ana; B,1,9,10,,Ana")
    assert broken(problem, "A,1,5:01,9:01,,Ana; B,1") == {"crew"}
    assert broken(problem, "A,1,0,4,,Ana; B,1,10,11,,Ana") == {"crew"}


@pytest.mark.parametrize(
    ("start", "level", "rules"), [(20, 3, set()), (21, 3, {"crew"}), (200, 1, set()), (200, 1.01, {"crew"})]
)
def test_levels_stay_between_1_and_4(start, level, rules):
    problem = cases.problem(
        technicians="technician,learning_rate,forgetting_rate; Ana,1,0.1",
        skills="technician,Mech; Ana,2",
        tasks=f"order,task,duration,crew; A,1,10,Mech; B,1,1,Mech>={level}",
    )
    assert broken(problem, f"A,1,0,10,,Ana; B,1,{start},{start + 1},,Ana") == rules


@pytest.mark.parametrize(
    ("off", "rules"),
    [
        ("; Course,,14,34,,Ana,,absence", set()),  # two hours on Monday and two on Tuesday
        ("; Course,,14,18,,Ana,,absence", {"floating"}),
        ("; Course,,56,60,,Ana,,absence", {"floating"}),
        ("; Course,,9,13,,Ana,,absence", {"absence"}),
        ("", {"floating"}),
    ],
)
def test_a_floating_absence_gets_its_working_hours_in_one_piece(off, rules):
    problem = cases.problem(
        {"start": "2027-03-01 00:00"},
        shifts="shift,days,start,end; Day,Mon-Fri,08:00,16:00",
        technicians="technician,shift; Ana,Day",
        tasks="order,task,duration,crew; A,1,2,Ana",
        absences=ABSENCES + "Ana,0,48,floating,4,Course",
    )
    assert broken(problem, "A,1,8,10,,Ana" + off) == rules


def test_a_floating_absence_that_cannot_fit_is_a_fault():
    with pytest.raises(InputError, match="no 4 working hours"):
        cases.problem(**TEAM, absences=ABSENCES + "Ana,0,3,floating,4")


@pytest.mark.parametrize(
    ("spans", "rules", "score"),
    [
        ([], set(), 0),
        (["4,6"], set(), 100),
        (["1,3"], {"absence"}, 50),
        (["4,5"], {"wish"}, 100),
        (["4,6", "8,9"], {"wish"}, None),
    ],
)
def test_at_most_one_alternative_of_a_wish_is_granted_whole_and_free_of_work(spans, rules, score):
    absences = ABSENCES + "Ana,4,6,wish,,Trip,1; Ana,1,3,wish,,Trip,2; Ana,8,9,wish,,Trip,3"
    problem = cases.problem(**TEAM, tasks="order,task,duration,crew; A,1,2,Ana", absences=absences)
    rows = "A,1,0,2,,Ana" + "".join(f"; Trip,,{span},,Ana,,absence" for span in spans)
    assert broken(problem, rows) == rules
    assert score in (None, report(problem, rows).figures["wishes"])
