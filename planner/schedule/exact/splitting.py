"""Whether a job may pause overnight. With a blank `split` that depends on who is on it."""

from collections import defaultdict
from collections.abc import Sequence

from planner.schedule.bounds.crew_calendars import ALWAYS_THERE, Mix
from planner.schedule.exact.choices import Choices
from planner.schedule.exact.expressions import ALWAYS, NEVER, LinearExpr
from planner.schedule.exact.time_grid import TimeGrid


class Splitting:
    """Finds the smallest mixes of kinds whose working day is too short for a job. More kinds only shorten the day."""

    MOST_TRIED = 2_000  # mixes per search

    def __init__(self, grid: TimeGrid) -> None:
        self._crews = grid.extended_crews
        self._found: dict[tuple[tuple[int, ...], int, int], tuple[list[Mix], bool]] = {}
        self.cut_short = False  # whether some crew that may split a job is not allowed to in the model

    def is_possible(self, choices: Choices) -> bool:
        """Whether any crew might split the job."""
        if choices.job.split is not None:
            return choices.job.split
        mixes, is_complete = self._short_days(choices, choices.durations[-1])
        return bool(mixes) or not is_complete

    def literal(self, choices: Choices) -> LinearExpr:
        """Holds only if the job may split with the mode and the resources that it has."""
        if choices.job.split is not None:
            return ALWAYS if choices.job.split else NEVER
        program = choices.program
        held = {kind: program.any_of(flags, "has_kind") for kind, flags in self._kinds(choices).items()}
        ways = []
        for duration in filter(None, choices.durations):
            mixes, is_complete = self._short_days(choices, duration)
            self.cut_short |= not is_complete
            lasts = choices.in_mode([mode for mode in choices.modes if mode.duration == duration])
            ways += [program.all_of([lasts, *(held[kind] for kind in sorted(mix))], "short_day") for mix in mixes]
        return program.any_of(ways, f"may_split_{choices.index}")

    def _kinds(self, choices: Choices) -> dict[int, list[LinearExpr]]:
        """Per kind with shifts, whether each of its resources is on the job."""
        kinds = defaultdict(list)
        for (is_person, number), use in choices.uses.items():
            kind = (self._crews.kind_of_person if is_person else self._crews.kind_of_machine)[number]
            if kind != ALWAYS_THERE:
                kinds[kind].append(use.taken)
        return kinds

    def _short_days(self, choices: Choices, duration: int) -> tuple[list[Mix], bool]:
        key = tuple(sorted(self._kinds(choices))), choices.most_held, duration
        if key not in self._found:
            self._found[key] = self._search(*key)
        return self._found[key]

    def _search(self, kinds: Sequence[int], most_kinds: int, duration: int) -> tuple[list[Mix], bool]:
        """Level by level, as in the Apriori algorithm. Also says whether the list is complete."""
        found: list[Mix] = []
        level: list[Mix] = [frozenset()]
        tried = 0
        for _ in range(most_kinds):
            larger = [mix | {kind} for mix in level for kind in kinds if kind > max(mix, default=ALWAYS_THERE)]
            level = []
            for mix in larger:
                if any(smaller <= mix for smaller in found):
                    continue
                tried += 1
                if tried > self.MOST_TRIED:
                    return found, False
                calendar = self._crews.calendar(mix)
                if calendar.spans:
                    (found if calendar.may_split(duration, None) else level).append(mix)
        return found, True
