"""A work schedule's people: hiring, absence, training and idle weights."""

from collections import Counter
from statistics import fmean

from planner.schedule.model.problem import Problem, Technician
from planner.schedule.replanning.events import sick_leave
from planner.whatif.levers.days import FROM, period
from planner.whatif.levers.editing import edited, new_names, number_text, time_text, without
from planner.whatif.levers.lever import ALL, Lever, Picker, Target, all_or, is_meant, steps
from planner.workbook.names import name_key
from planner.workbook.skills import AUTONOMOUS, TRAINEE
from planner.workbook.table import Workbook

NO_SHIFT = "(no shift)"
MOST_SKILLS = 6  # in a tornado chart


def _names(problem: Problem) -> list[str]:
    return [person.name for person in problem.technicians]


def _shift_name(person: Technician) -> str:
    return person.shift_name or NO_SHIFT


def _shifts(problem: Problem) -> list[str]:
    return list(dict.fromkeys(map(_shift_name, problem.technicians))) or [NO_SHIFT]


def _asked(problem: Problem) -> dict[int, list[float]]:
    """The levels that work asks for in each skill, beginning with the skill that has most hours per holder."""
    minutes: Counter[tuple[int, float]] = Counter()
    for job in problem.jobs:
        for need in job.crew:
            minutes.update(dict.fromkeys(need.skills, job.modes[0].duration))

    def load(skill: int, level: float) -> float:
        return minutes[skill, level] / (sum(one.levels[skill] >= level for one in problem.technicians) or 1e-6)

    levels: dict[int, list[float]] = {}
    for skill, level in sorted(minutes, key=lambda pair: -load(*pair)):
        levels.setdefault(skill, []).append(level)
    return levels


def _column(workbook: Workbook, skill: str) -> str:
    return next(column for column in workbook.table("skills").columns if name_key(column) == name_key(skill))


def _dispensable(problem: Problem, target: Target) -> list[str]:
    """The skill's holders on the shift whom no job or pin names, the least versatile first."""
    skill, named = problem.skills.index(target[0]), set[int | None]()
    for job in problem.jobs:
        named.update(*(need.named for need in job.crew), (mode.technician for mode in job.modes))
        named.update(job.pin.technicians if job.pin and not job.pin.frozen else ())
    people = (one for number, one in enumerate(problem.technicians) if number not in named)
    holders = (one for one in people if one.levels[skill] >= AUTONOMOUS and _shift_name(one) == target[1])
    return [one.name for one in sorted(holders, key=lambda one: sum(one.levels))]


def _hire(workbook: Workbook, problem: Problem, target: Target, amount: float) -> Workbook:
    if amount < 0:
        leaving = _dispensable(problem, target)[: -int(amount)]
        return without(workbook, ("technicians", "skills", "absences", "training", "capacity"), "technician", leaving)
    skill, shift = problem.skills.index(target[0]), "" if target[1] == NO_SHIFT else target[1]
    peers = [one for one in problem.technicians if one.levels[skill] >= AUTONOMOUS] or problem.technicians
    rate = number_text(round(fmean([one.hourly_rate for one in peers] or [0]), 2))
    level = number_text(max([AUTONOMOUS, *_asked(problem).get(skill, ())]))
    names, column = new_names(target[0], int(amount), _names(problem)), _column(workbook, target[0])
    workbook = workbook.with_added(
        "technicians", ({"technician": n, "shift": shift, "hourly_rate": rate} for n in names)
    )
    return workbook.with_added("skills", ({"technician": name, column: level} for name in names))


def _usual_shifts(problem: Problem) -> list[Target]:
    def usual(skill: int) -> str:
        held = Counter(_shift_name(one) for one in problem.technicians if one.levels[skill] >= AUTONOMOUS)
        return max(_shifts(problem), key=held.__getitem__)

    return [(problem.skills[skill], usual(skill)) for skill in list(_asked(problem))[:MOST_SKILLS]]


def _away(workbook: Workbook, problem: Problem, target: Target, amount: float) -> Workbook:
    start, end = (time_text(problem.clock, minute) for minute in period(problem, target[1], int(amount)))
    workbook = sick_leave(workbook, target[0], start, end)[0]
    *others, added = workbook.table("absences").records()
    return workbook.with_records("absences", [*others, added | {"name": "Away"}])


def _level(problem: Problem, target: Target) -> float:
    return problem.technicians[_names(problem).index(target[0])].levels[problem.skills.index(target[1])]


def _train(workbook: Workbook, problem: Problem, target: Target, amount: float) -> Workbook:
    if not any(is_meant(target[0], name) for name in workbook.table("skills").column("technician")):
        workbook = workbook.with_added("skills", [{"technician": target[0]}])
    cells = {_column(workbook, target[1]): number_text(amount)}
    return edited(workbook, "skills", lambda row: cells if is_meant(target[0], row.text("technician")) else {})


def _trainings(problem: Problem) -> list[tuple[Target, float]]:
    """To the next level that work asks for. Those who have begun a skill come first, and then scarce skills."""
    found = []
    for skill, levels in _asked(problem).items():
        for person in sorted(problem.technicians, key=lambda one: -one.levels[skill]):
            if higher := [level for level in levels if level > person.levels[skill]]:
                found.append((person.levels[skill] < TRAINEE, (person.name, problem.skills[skill]), min(higher)))
    return [(target, level) for _, target, level in sorted(found, key=lambda one: one[0])]


def _weigh_idle(workbook: Workbook, problem: Problem, target: Target, amount: float) -> Workbook:
    return edited(
        workbook,
        "technicians",
        lambda row: (
            {"idle_weight": number_text(row["idle_weight"] * amount)}
            if is_meant(target[0], row.text("technician"))
            else {}
        ),
    )


_PERSON, _SKILL = Picker("Person", _names), Picker("Skill", lambda problem: problem.skills)

HIRE = Lever(
    name="technicians",
    label="Technicians",
    help="A new person has this one skill, at the highest level that work asks for, and its holders' average rate. "
    "Of fewer, the least versatile leave first.",
    stops=steps(-5, 5, 1),
    step=1,
    unit="{:+g}",
    whole=True,
    loosens=1,
    apply=_hire,
    pickers=(_SKILL, Picker("Shift", _shifts)),
    least=lambda problem, target: -len(_dispensable(problem, target)),
    telling=_usual_shifts,
    remedies=lambda problem: [((problem.skills[s], shift), 1) for s in _asked(problem) for shift in _shifts(problem)],
)
AWAY = Lever(
    name="away",
    label="Someone away",
    help="For whole calendar days. Pins that need the person then are let go.",
    stops=(*steps(0, 7, 1), 14, 21, 28),
    step=1,
    unit="{:g} d",
    whole=True,
    loosens=-1,
    apply=_away,
    pickers=(_PERSON, FROM),
    telling=lambda problem: [
        (max(problem.technicians, key=lambda one: sum(one.levels)).name, FROM.options(problem)[0])
    ],
)
TRAIN = Lever(
    name="training",
    label="Someone trained up",
    help="The level that they have from the start: 2 works alone, 3 trains others, 4 is an expert.",
    stops=steps(0, 4, 1),
    step=1,
    unit="level {:g}",
    zero="level 0",
    loosens=1,
    apply=_train,
    pickers=(_PERSON, _SKILL),
    today=_level,
    least=_level,
    telling=lambda problem: [target for target, _ in _trainings(problem)[:1]],
    remedies=_trainings,
)
IDLE_WEIGHT = Lever(
    name="idle-weight",
    label="Idle weight",
    help="Multiplies how much an hour of waiting counts. It matters only to the goal Less waiting.",
    stops=(0, 0.5, 1, 1.5, 2, 3, 5, 10),
    step=0.5,
    unit="× {:g}",
    zero="× 0",
    apply=_weigh_idle,
    pickers=(all_or("Person", _names),),
    today=lambda problem, target: 1.0,
    telling=lambda problem: [(ALL,)],
)
