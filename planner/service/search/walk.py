"""One annealing walk from a genome towards an aim: the lowest cost + price x deviation."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from planner.compiled import Array, random_state
from planner.service.options import Options
from planner.service.search import kernels
from planner.service.search.board import MOST_FINDS, NONE, Board, Harvest, new_board
from planner.service.search.tolls import tolled
from planner.service.timing import Round, deviation, highest_confidence, rows_of

_NO_FRONT = np.empty((0, 2))
RUNG = 2.5  # prices within this factor share their tolls


@dataclass(frozen=True)
class Genome:
    """`missing` counts the visits left out. The figures include a robust plan's penalties."""

    genes: Array
    confidence: float
    price: float
    missing: float = math.inf
    cost: float = 0.0
    deviation: float = 0.0

    def worth(self, price: float) -> tuple[float, float]:
        """Lower is better."""
        return self.missing, self.cost + price * self.deviation


class Terrain:
    """What all walks over one problem share."""

    def __init__(self, options: Options) -> None:
        self.options, self.empty = options, new_board(options)
        self.costs = np.ascontiguousarray(options.table["cost"])
        self._deviations = [options.least_deviations(level) for level in (0.0, 1.0)]
        self._rankings: dict[int, Array] = {}
        # What a typical choice is worth, so that heats and prices suit any currency.
        self.cost_unit, self.deviation_unit = self._spread(self.costs), self._spread(self._deviations[0])
        self.usual_price = self.cost_unit / self.deviation_unit

    def _spread(self, values: Array) -> float:
        above = values - np.minimum.reduceat(values, self.options.first[:-1])[self.options.table["visit"]]
        return float(np.median(above[above > 1e-9])) if (above > 1e-9).any() else 1.0

    def worth(self, price: float, confidence: float) -> Array:
        low, high = self._deviations
        return self.costs + price * (low + confidence * (high - low) if confidence else low)

    def ranked(self, price: float) -> Array:
        """Each visit's options, the most promising first."""
        rung = max(-5, min(5, round(math.log(price / self.usual_price, RUNG))))
        if rung not in self._rankings:
            level = self.options.least_confidence
            guide, _ = tolled(self.options, self.worth(self.usual_price * RUNG**rung, level), level)
            self._rankings[rung] = np.lexsort((guide, self.options.table["visit"])).astype("i4")
        return self._rankings[rung]

    def genome(self, rounds: Iterable[Round], confidence: float | None, price: float) -> Genome:
        genes, visits = self.empty.genes.copy(), self.options.table["visit"]
        for numbers in rounds:
            for place, number in enumerate(numbers):
                genes[visits[number]] = number, place
        level = min(1.0, max(0.5, confidence or 0.5)) if self.options.problem.is_robust else 0.0
        return Genome(genes, level, price)

    def rounds(self, genome: Genome) -> list[Round]:
        placed = genome.genes[genome.genes["option"] != NONE]
        slots = self.options.table["slot"][placed["option"]]
        order = np.lexsort((placed["place"], slots))
        return [part.tolist() for part in np.split(placed["option"][order], np.flatnonzero(np.diff(slots[order])) + 1)]

    def surest(self, genome: Genome) -> Genome:
        """The same rounds, at the highest confidence at which they fit."""
        options, length = self.options, self.options.problem.period_hours
        lines = [rows_of(options, numbers) for numbers in self.rounds(genome)]
        level = max(genome.confidence, highest_confidence(lines, length))
        on_cost, on_deviation = options.penalties(level)
        cost = on_cost + float(self.costs[genome.genes["option"]].sum())
        total = on_deviation + sum(deviation(line, length, level) for line in lines)
        return replace(genome, confidence=level, cost=cost, deviation=total)


class Walk:
    """It owns its arrays and random numbers, so walks can run side by side and still repeat exactly."""

    def __init__(self, terrain: Terrain, start: Genome, seed: int, known: Array = _NO_FRONT) -> None:
        self._start, self._random = start, random_state(seed)
        self._penalties = terrain.options.penalties(start.confidence)
        self.unit = terrain.cost_unit + start.price * terrain.deviation_unit
        empty, firsts = terrain.empty, terrain.options.first[:-1]
        worth, ranked = terrain.worth(start.price, start.confidence), terrain.ranked(start.price)
        own = {name: getattr(empty, name).copy() for name in Board._fields[Board._fields.index("genes") :]}
        own["urgency"] = np.maximum.reduceat(worth, firsts) + 3 * self.unit
        cheapest = np.minimum.reduceat(worth, firsts) - 1e-9
        self._board = Board(empty.state.copy(), empty.options, empty.first, worth, cheapest, ranked, **own)
        state = self._board.state
        state["confidence"], state["price"] = start.confidence, start.price
        state["cost_penalty"], state["deviation_penalty"] = self._penalties
        finds = np.zeros((MOST_FINDS if len(known) else 0, len(firsts)), empty.genes.dtype)
        self._harvest = Harvest(start.genes.copy(), known, finds, np.zeros((len(finds), 2)))
        placed = start.genes[start.genes["option"] != NONE]
        wanted = placed["option"][np.argsort(placed["place"], kind="stable")] if len(placed) else ranked[firsts]
        kernels.decode(self._board, self._harvest, wanted, np.random.default_rng(seed).permutation(len(firsts)))

    def cool(self, moves: int, hot: float, cold: float) -> None:
        """Heats are shares of `unit`."""
        kernels.anneal(
            self._board, self._harvest, self._random, moves, hot * self.unit, cold * self.unit, self.unit / 2
        )

    def best(self) -> Genome:
        state = self._board.state[0]
        cost, deviation = np.add(self._penalties, (state["best_cost"], state["best_deviation"])).tolist()
        genes, missing = self._harvest.best.copy(), int(state["best_missing"])
        return replace(self._start, genes=genes, missing=missing, cost=cost, deviation=deviation)

    def finds(self) -> list[Genome]:
        count = self._board.state[0]["found"]
        pairs = zip(self._harvest.finds[:count], self._harvest.figures[:count].tolist(), strict=True)
        return [replace(self._start, genes=g.copy(), missing=0, cost=c, deviation=d) for g, (c, d) in pairs]
