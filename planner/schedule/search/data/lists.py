"""The two arrays in which the other tables keep their lists."""

from collections.abc import Iterable

from planner.schedule.model.spans import Span


class SharedLists:
    """Collects `links` (plain numbers) and `ranges` (intervals). Adding a list gives its `from` and `to`."""

    def __init__(self) -> None:
        self.links: list[int] = []
        self.ranges: list[Span] = []

    def add_links(self, numbers: Iterable[int]) -> tuple[int, int]:
        """Append a list of jobs, people or other rows."""
        first = len(self.links)
        self.links.extend(numbers)
        return first, len(self.links)

    def add_ranges(self, spans: Iterable[Span]) -> tuple[int, int]:
        """Append intervals, whose starts and ends must both rise."""
        first = len(self.ranges)
        self.ranges.extend(spans)
        return first, len(self.ranges)
