"""How skill levels rise with work and fall without it."""

from collections.abc import Sequence

from planner.schedule.checking.worktime import Span
from planner.schedule.model.problem import Technician
from planner.workbook.skills import EXPERT, TRAINEE

ROUNDING = 1e-9  # 1.9 and 50 hours at 0.002 make 2


class Practice:
    """One person's level in one skill. Tell it of their work in the order of time."""

    def __init__(self, person: Technician, skill: int) -> None:
        self.person = person
        self.curve: list[tuple[float, float]] = [(0, person.levels[skill])]  # (minute, level), straight in between

    def level_at(self, minute: float) -> float:
        """At or after the last work so far."""
        since, level = self.curve[-1]
        if level < TRAINEE:
            return level
        return max(TRAINEE, level - self.person.forgetting_rate * max(0, minute - since) / 60)

    def work(self, segments: Sequence[Span]) -> None:
        """They work in the skill in these spans."""
        for start, end in segments:
            self.rest_until(start)
            level = self.curve[-1][1]
            if level >= TRAINEE:
                self._move(end, level + self.person.learning_rate * (end - start) / 60)

    def rest_until(self, minute: int) -> None:
        """They do not work in the skill until then."""
        since, level = self.curve[-1]
        if minute > since:
            self._move(minute, level - (level >= TRAINEE) * self.person.forgetting_rate * (minute - since) / 60)

    def _move(self, minute: int, unlimited: float) -> None:
        since, level = self.curve[-1]
        reached = min(EXPERT, max(TRAINEE, unlimited)) if level >= TRAINEE else level
        if reached not in (unlimited, level):
            self.curve.append((since + (minute - since) * (reached - level) / (unlimited - level), reached))
        self.curve.append((minute, reached))
