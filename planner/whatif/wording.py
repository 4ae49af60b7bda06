"""A study in a manager's words."""

import math

from planner.pareto.goals import Goal
from planner.whatif.study import OVERALL, Outcome, Study, Verdict


def signed(goal: Goal, change: float) -> str:
    return f"{'+' if change > 0 else '-'}{goal.text(abs(change))}"


def effect(study: Study, outcome: Outcome) -> str:
    """In a few words: what is left out if that differs, or else the goals together."""
    verdict, goal = study.verdict(outcome), study.deciding(outcome)
    if goal is None or verdict in (Verdict.NO_PLAN, Verdict.NOISE):
        return verdict.value.capitalize()
    change = study.change(outcome, goal)
    if goal.name == OVERALL:
        return f"{verdict.value.capitalize()}, {'worth' if len(study.goals) > 1 else 'by'} {goal.text(abs(change))}"
    return f"{goal.measure} {signed(goal, change)}"


def conclusion(study: Study, outcome: Outcome) -> str:
    verdict, goal = study.verdict(outcome), study.deciding(outcome)
    if verdict is Verdict.NO_PLAN:
        return outcome.error
    if goal is None:
        return "No better or worse plan was found near the one that you chose."
    size = goal.text(abs(change := study.change(outcome, goal)))
    if verdict is Verdict.NOISE and abs(change) > study.margin(outcome, goal):
        kind, found = ("loosen", "gain") if outcome.direction > 0 else ("tighten", "loss")
        return f"These changes only {kind} the rules, but the search has not found the {found} from them."
    if verdict is Verdict.NOISE:
        noise = goal.text(study.margin(outcome, goal))
        return f"The difference of {size} is no more than a longer search alone just gained ({noise})."
    if goal.name != OVERALL:
        return f"{goal.measure}: {size} {'more' if change > 0 else 'less'} than today. That counts before any goal."
    amount = _amount(study.lead, abs(change))
    if len(study.goals) == 1:
        return f"The {'gain' if change < 0 else 'loss'} is {amount}."
    return f"With all goals counted, the {'gain' if change < 0 else 'loss'} is worth {amount}."


def alternative(study: Study, outcome: Outcome) -> str:
    """The plan shown gives up nothing. This is the one that would gain more by giving something up, if there is one."""
    assert outcome.front
    scores = [sum(w * v for w, v in zip(study.weights, vector, strict=True)) for vector in outcome.front.vectors()]
    if (best := scores.index(min(scores))) == outcome.position:
        return ""
    changes = (
        (goal, outcome.front.points[best].figures[goal.name] - study.value(study.today, goal)) for goal in study.goals
    )
    listed = ", ".join(f"{goal.measure.lower()} {signed(goal, change)}" for goal, change in changes if change)
    return f"The plan shown is worse in no goal. The best trade is {listed}."


def rate(study: Study) -> str:
    """How the goals are added up."""
    (lead, unit), *others = [pair for pair in zip(study.goals, study.weights, strict=True) if pair[1]]

    def equal(goal: Goal, worth: float) -> str:
        amount = 10 ** math.ceil(math.log10((1 if lead.unit else 100) / worth))
        return f"{_amount(goal, amount)} counts as {_amount(lead, amount * worth)}"

    equals = ", and ".join(equal(goal, weight / unit) for goal, weight in others)
    return f"Goals are added up at your chosen plan's rate: {equals}." if others else ""


def _amount(goal: Goal, value: float) -> str:
    return f"{goal.text(value)} {'of' if goal.unit else 'in'} {goal.measure.lower()}"
