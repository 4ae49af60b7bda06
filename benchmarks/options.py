"""Types for the benchmarks' options."""

from collections.abc import Callable


def positive(kind: type) -> Callable[[str], float]:
    def above_zero(text: str) -> float:
        if not 0 < (value := kind(text)) < float("inf"):
            raise ValueError(text)
        return value

    return above_zero
