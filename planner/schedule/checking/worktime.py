"""Arithmetic on lists of half-open spans that are in order and do not overlap."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence

from planner.schedule.model.shifts import Span


def total(spans: Iterable[Span]) -> int:
    return sum(end - start for start, end in spans)


def within(spans: Sequence[Span], start: int, end: int) -> list[Span]:
    found = []
    for at in range(max(0, bisect_right(spans, (start, start)) - 1), len(spans)):
        if spans[at][0] >= end:
            break
        if max(spans[at][0], start) < min(spans[at][1], end):
            found.append((max(spans[at][0], start), min(spans[at][1], end)))
    return found


def common(some: Sequence[Span], others: Sequence[Span]) -> list[Span]:
    return [piece for start, end in some for piece in within(others, start, end)]


def without(spans: Sequence[Span], cuts: Sequence[Span]) -> list[Span]:
    kept = []
    for start, end in spans:
        for cut_start, cut_end in [*within(cuts, start, end), (end, end)]:
            if start < cut_start:
                kept.append((start, cut_start))
            start = cut_end
    return kept
