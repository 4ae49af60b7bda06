"""What waits for what."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

_MOST_TO_REDUCE = 20_000


def cycles(after: Mapping[int, Sequence[int]], most: int = 20) -> list[list[int]]:
    """Rings in which each waits for the next. No two share a member."""
    graph = {one: others for one, others in after.items() if others}
    if all(max(others) < one for one, others in graph.items()):
        return []
    found: list[list[int]] = []
    while len(found) < most:
        try:
            TopologicalSorter(graph).prepare()
            break
        except CycleError as error:
            found.append(error.args[1][::-1])
            for member in found[-1]:
                graph.pop(member, None)
    return found


def in_sequence(after: Mapping[int, Sequence[int]]) -> list[int]:
    """Each after all that it waits for, and otherwise as given."""
    if all(not others or max(others) < one for one, others in after.items()):
        return sorted(after)
    listed: dict[int, None] = {}
    for root in after:
        stack = [(root, iter(after[root]))]
        while stack:
            one, others = stack[-1]
            other = next((other for other in others if other not in listed), None)
            if other is None:
                listed[one] = None
                stack.pop()
            else:
                stack.append((other, iter(after[other])))
    return list(listed)


def reduced(after: Mapping[int, Sequence[int]]) -> dict[int, tuple[int, ...]]:
    """Without the links that others imply. Exports often list every ancestor, which would slow each engine."""
    if len(after) > _MOST_TO_REDUCE or all(len(others) < 2 for others in after.values()):
        return {one: tuple(others) for one, others in after.items()}
    sequence = in_sequence(after)
    place = {one: position for position, one in enumerate(sequence)}
    ancestors: dict[int, int] = {}
    direct = {}
    for one in sequence:
        bits, kept = 0, []
        for other in sorted(after[one], key=place.__getitem__, reverse=True):
            if not bits >> place[other] & 1:
                kept.append(other)
                bits |= ancestors[other] | 1 << place[other]
        ancestors[one], direct[one] = bits, tuple(sorted(kept))
    return direct
