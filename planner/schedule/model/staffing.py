"""Who and what a job can get at all, before time is thought of."""

from collections.abc import Collection, Sequence

from planner.schedule.model.problem import Job, Mode, Need


def matching(options: Sequence[Collection[int]]) -> dict[int, int]:
    """The most places that can be filled, each by a different one of its options, as {option: place}.

    It is a maximum bipartite matching, by augmenting paths (Kuhn's algorithm).
    """
    taken: dict[int, int] = {}

    def fill(place: int, seen: set[int]) -> bool:
        free = next((option for option in options[place] if option not in taken), None)
        if free is not None:
            taken[free] = place
            return True
        for option in options[place]:
            if option not in seen:
                seen.add(option)
                if fill(taken[option], seen):
                    taken[option] = place
                    return True
        return False

    for place in range(len(options)):
        fill(place, set())
    return taken


def places(needs: Sequence[Need], added: int | None) -> list[tuple[int, ...]]:
    """The options of each place, with the one that a mode adds."""
    return [need.options for need in needs] + ([] if added is None else [(added,)])


def can_fill(options: Sequence[Collection[int]], pinned: Sequence[int] = ()) -> bool:
    """Whether all places can be filled, with a place for each of the pinned.

    If each can hold by itself, then both can at once (the Mendelsohn-Dulmage theorem).
    """
    if len(matching(options)) < len(options) or len(set(pinned)) < len(pinned):
        return False
    return not pinned or len(matching([set(pinned).intersection(place) for place in options])) == len(pinned)


def usable_modes(job: Job) -> list[Mode]:
    """The modes in which every place can be filled, keeping to the job's pin."""
    people, machines = (job.pin.technicians, job.pin.machines) if job.pin else ((), ())
    if not (job.crew or job.machines or people or machines):
        return list(job.modes)

    def is_usable(mode: Mode) -> bool:
        has_crew = can_fill(places(job.crew, mode.technician), people)
        return has_crew and can_fill(places(job.machines, mode.machine), machines)

    return [mode for mode in job.modes if not mode.duration or is_usable(mode)]


def certain(job: Job, modes: Sequence[Mode]) -> tuple[list[int], list[int]]:
    """The people and the machines that a job holds whichever of these modes it gets."""

    def surely_held(needs: Sequence[Need], added: set[int | None], pinned: Sequence[int]) -> list[int]:
        only_options = [need.options[0] for need in needs if len(need.options) == 1]
        in_every_mode = [resource for resource in added if resource is not None and len(added) == 1]
        return list(dict.fromkeys([*pinned, *only_options, *in_every_mode]))

    people, machines = (job.pin.technicians, job.pin.machines) if job.pin else ((), ())
    return (
        surely_held(job.crew, {mode.technician for mode in modes}, people),
        surely_held(job.machines, {mode.machine for mode in modes}, machines),
    )
