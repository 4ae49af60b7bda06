"""A model in whole numbers, in the few terms that both solvers can be given."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from planner.schedule.model.shifts import Span


class LinearExpr:
    """A linear expression, by the variables' numbers. A *literal* is a LinearExpr of 0, 1, a flag, or 1 minus a flag."""

    __slots__ = ("constant", "terms")

    def __init__(self, constant: int = 0, terms: dict[int, int] | None = None) -> None:
        self.constant, self.terms = constant, terms or {}

    def __add__(self, other: "LinearExpr | int") -> "LinearExpr":
        return total((self, other)) if isinstance(other, LinearExpr) else LinearExpr(self.constant + other, self.terms)

    def __mul__(self, factor: int) -> "LinearExpr":
        return LinearExpr(self.constant * factor, {one: own * factor for one, own in self.terms.items() if factor})

    def __sub__(self, other: "LinearExpr | int") -> "LinearExpr":
        return self + other * -1

    def __invert__(self) -> "LinearExpr":
        return self * -1 + 1

    def is_always(self, value: int) -> bool:
        return not self.terms and self.constant == value

    def value(self, values: Callable[[int], int]) -> int:
        return self.constant + sum(factor * values(one) for one, factor in self.terms.items())


NEVER, ALWAYS = LinearExpr(0), LinearExpr(1)


def total(parts: Iterable[LinearExpr]) -> LinearExpr:
    constant, terms = 0, dict[int, int]()
    for part in parts:
        constant += part.constant
        for one, factor in part.terms.items():
            terms[one] = terms.get(one, 0) + factor
    return LinearExpr(constant, {one: factor for one, factor in terms.items() if factor})


@dataclass(frozen=True)
class Measure:
    """A goal: `steps` times `step`. It is not `exact` if its factors had to be rounded."""

    steps: LinearExpr
    step: float
    exact: bool


def measure(parts: Iterable[tuple[float, LinearExpr]], scale: float = 1.0) -> Measure:
    """The sum of factor x part, times `scale`, in whole steps."""
    kept = [(factor, part) for factor, part in parts if factor and not part.is_always(0)]
    ratios = {factor: Fraction(factor).limit_denominator(10**6) for factor in {factor for factor, _ in kept}}
    denominator, largest = math.lcm(*(one.denominator for one in ratios.values())), max(map(abs, ratios), default=1)
    exact = denominator <= 1e9 / largest and all(abs(own - one) <= 1e-12 * abs(one) for one, own in ratios.items())
    fine = denominator if exact else 1e6 / largest
    common = math.gcd(*(round(factor * fine) for factor in ratios)) or 1
    steps = total(part * (round(factor * fine) // common) for factor, part in kept)
    return Measure(steps, scale * common / fine, exact)


@dataclass(frozen=True, eq=False)
class Interval:
    """A stretch of time that is taken if `taken`. `owner` is a job's number; below 0 it is an absence."""

    owner: int
    start: LinearExpr
    size: LinearExpr
    end: LinearExpr
    taken: LinearExpr


class TooLargeError(Exception):
    """The model was given up while it was being built."""


class Program:
    """`watch(size)` is called now and then, and may raise TooLargeError."""

    def __init__(self, watch: Callable[[int], None] = lambda _: None) -> None:
        self.watch = watch
        self.ranges: list[Span] = []  # both ends included, here and below
        self.names: list[str] = []
        self.derived: set[int] = set()  # variables that the others make whole anyway
        self.rules: list[
            tuple[LinearExpr, float, float, tuple[LinearExpr, ...]]
        ] = []  # low <= sum <= high, if all the literals
        self.choices: list[
            tuple[LinearExpr, Sequence[Span], LinearExpr]
        ] = []  # the sum lies in one of the ranges, if the literal
        self.no_overlap: list[list[Interval]] = []  # no two of a list overlap
        self.capacities: list[tuple[list[Interval], list[int], int]] = []  # implied by the rest; only a help

    def number(self, low: int, high: int, name: str, derived: bool = False) -> LinearExpr:
        if low == high:
            return LinearExpr(low)
        if len(self.ranges) % 256 == 0:
            self.watch(len(self.ranges))
        self.derived.update([len(self.ranges)] if derived else [])
        self.ranges.append((low, high))
        self.names.append(name)
        return LinearExpr(0, {len(self.ranges) - 1: 1})

    def flag(self, name: str) -> LinearExpr:
        return self.number(0, 1, name)

    def some_of(self, options: int, count: int, when: LinearExpr, name: str) -> list[LinearExpr]:
        """Literals of which `count` hold if `when` does, and otherwise none."""
        if options == count or when.is_always(0):
            return [when] * options
        flags = [self.flag(name) for _ in range(options)]
        self.equal(total(flags), when * count)
        return flags

    def literal(self, parts: Sequence[LinearExpr], name: str) -> LinearExpr:
        """Whether one of some literals holds. No two of them may."""
        if len(parts) < 2:
            return parts[0] if parts else NEVER
        flag = self.flag(name)
        self.equal(flag, total(parts))
        return flag

    def range(self, expression: LinearExpr) -> Span:
        low = high = expression.constant
        for one, factor in expression.terms.items():
            least, most = self.ranges[one]
            low, high = low + factor * (least if factor > 0 else most), high + factor * (most if factor > 0 else least)
        return low, high

    def at_most(self, small: LinearExpr, large: LinearExpr, *when: LinearExpr) -> None:
        self._rule(small - large, -math.inf, when)

    def equal(self, one: LinearExpr, other: LinearExpr, *when: LinearExpr) -> None:
        self._rule(one - other, 0, when)

    def _rule(self, difference: LinearExpr, low: float, when: Sequence[LinearExpr]) -> None:
        least, most = self.range(difference)
        if (least < low or most > 0) and not any(literal.is_always(0) for literal in when):
            self.rules.append((difference, low, 0, tuple(literal for literal in when if literal.terms)))

    def among(self, expression: LinearExpr, ranges: Sequence[Span], when: LinearExpr) -> None:
        if len(ranges) == 1:
            self.at_most(LinearExpr(ranges[0][0]), expression, when)
            self.at_most(expression, LinearExpr(ranges[0][1]), when)
        elif not when.is_always(0):
            self.choices.append((expression, ranges, when))

    def product(self, literal: LinearExpr, amount: LinearExpr, least: int, most: int, name: str) -> LinearExpr:
        """`amount` if the literal holds, which then lies from `least` to `most`; otherwise 0."""
        if least == most or not literal.terms:
            return literal * least if least == most else amount * literal.constant
        result = self.number(0, most, name, derived=True)
        self.equal(result, amount, literal)
        self.at_most(literal * least, result)
        self.at_most(result, literal * most)
        return result

    def peak(self, parts: Sequence[tuple[LinearExpr, LinearExpr]], least: int, name: str) -> LinearExpr:
        """At least `least`, and each (part, literal) whose literal holds. A goal presses it down onto them."""
        if len(parts) == 1 and parts[0][1].is_always(1) and self.range(parts[0][0])[0] >= least:
            return parts[0][0]
        top = self.number(least, max([least, *(self.range(part)[1] for part, _ in parts)]), name)
        for part, when in parts:
            self.at_most(part, top, when)
        return top
