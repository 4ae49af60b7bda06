"""How much work may still be done: by the clock, or by a count of evaluations, which makes a search repeatable."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from planner.pareto import clock


@dataclass(frozen=True)
class BatchParams:
    """How work is cut into batches. Compiled code can report and be stopped only between two of them."""

    seconds: float = 0.02  # that a timed batch should take
    fewest: int = 20  # batches in an allowance, so that a short annealing run still cools down
    growth: int = 2  # a timed batch is at most this many times the last, whatever the clock says
    most_timed: int = 50_000  # evaluations in a timed batch
    most_counted: int = 2_000  # evaluations in a counted batch


class Budget:
    """An amount of work for one thread: seconds or, if it is `counted`, evaluations. So is every allowance."""

    params = BatchParams()

    def __init__(self, amount: float, counted: bool = False, should_stop: Callable[[], bool] = lambda: False) -> None:
        self.counted = counted
        self.spent = 0  # evaluations, in all
        self._should_stop = should_stop
        self._last_batch: dict[str, tuple[int, float]] = {}  # by kind of work: its steps and seconds
        self.renew(amount)

    def renew(self, amount: float) -> None:
        """From now on, this much is left."""
        self._end = self._reading() + amount

    def spend(self, evaluations: int) -> None:
        """Count work that was not done through `batches`."""
        self.spent += evaluations

    def left(self) -> float:
        """What may still be spent: nothing, once the work has been stopped."""
        if self._should_stop():
            return 0.0
        return max(0.0, self._end - self._reading())

    def batches(
        self, kind: str, allowance: float, step_cost: float = 1.0, most_steps: float = math.inf
    ) -> Iterator[tuple[int, float]]:
        """Cut an allowance into batches. Yields the steps to take next, and the progress so far, from 0 to 1.

        Steps of one `kind` take about equally long, and each counts as `step_cost` evaluations.
        The work ends early after `most_steps`, and its progress then follows the steps.
        """
        allowance = min(allowance, self.left())
        began, steps_done = self._reading(), 0
        while allowance > 0 and not self._should_stop():
            progress = max((self._reading() - began) / allowance, steps_done / most_steps)
            if progress >= 1:
                return
            wanted = min(self._batch_size(kind, allowance, step_cost), most_steps / self.params.fewest)
            steps = max(1, int(wanted))
            # Counted first, since the caller may leave the loop after this batch.
            self.spend(max(1, round(steps * step_cost)))
            batch_began = clock.now()
            yield steps, progress
            self._last_batch[kind] = steps, clock.now() - batch_began
            steps_done += steps

    def _reading(self) -> float:
        return self.spent if self.counted else clock.now()

    def _batch_size(self, kind: str, allowance: float, step_cost: float) -> float:
        params = self.params
        if self.counted:
            return min(allowance / params.fewest, params.most_counted) / step_cost
        steps, seconds = self._last_batch.get(kind, (0, 0.0))
        largest = min(params.growth * steps, params.most_timed / step_cost)
        if seconds <= 0:  # too quick for the clock to see, which says nothing about how quick
            return largest
        return min(largest, steps / seconds * min(params.seconds, allowance / params.fewest))
