"""How much a search may still do: by the clock, or by a count of evaluations, which makes it repeatable."""

import math
from collections.abc import Iterator
from typing import Any

from planner.pareto.context import SolveContext


class Budget:
    def __init__(self, context: SolveContext[Any], seconds: float | None = None) -> None:
        self.context = context
        self.evaluations = context.request.evaluations
        self.spent = 0
        self._began = context.elapsed()
        self.seconds = context.remaining() if seconds is None else min(seconds, context.remaining())

    def spend(self, evaluations: int) -> None:
        self.spent += evaluations

    def elapsed(self) -> float:
        return self.context.elapsed() - self._began

    def progress(self) -> float:
        """From 0 to 1."""
        if self.evaluations is not None:
            return min(1.0, self.spent / self.evaluations)
        return min(1.0, self.elapsed() / self.seconds) if self.seconds > 0 else 1.0

    def over(self) -> bool:
        return self.progress() >= 1 or self.context.stopped()

    def strides(self, walks: int, longest: int, most: float, until: float) -> Iterator[tuple[int, float]]:
        """Paces annealing walks that go side by side, until each has made `most` moves or progress is `until`.

        Yields the moves for each to make next, which it spends, and how far they have cooled, from 0 to 1.
        """
        began, done = self.progress(), 0
        stride = int(min(longest, 1 + most / 20, 1 + (self.evaluations or math.inf) / 400))
        while not self.over() and self.progress() < until and done < most:
            yield stride, max(done / most, (self.progress() - began) / (until - began))
            self.spend(stride * walks)
            done += stride
