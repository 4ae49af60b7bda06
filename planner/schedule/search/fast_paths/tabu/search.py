"""Between the genes of a plan and the tabu search's graph."""

import math
from dataclasses import dataclass
from itertools import chain, combinations, product
from typing import Any

import numpy as np

from planner.bundle import Bundle
from planner.compiled import Array, random_state
from planner.schedule.search.fast_paths.tabu import graph as rows
from planner.schedule.search.fast_paths.tabu.graph import Graph
from planner.schedule.search.fast_paths.tabu.moves import search
from planner.schedule.search.kernels import layout
from planner.schedule.search.kernels.layout import ProblemData

MOST_SLOTS = 8
MOST_CREWS_OF_A_MODE = 60
MOST_CREWS = 150_000
# Steps that a move is banned for, at least and at most besides; steps that a job keeps a new crew; the weight of a
# shorter duration; and the shares of steps that may take a crew that gains nothing, or try jobs off the longest path.
DIALS = ("tenure", "jitter", "stay", "thrift", "openness", "tidiness")
USUAL_DIALS = (4, 12, 14, 0.25, 0.12, 0.18)
RANGES = (3, 3, 4, 10, 8, 3)  # times the usual value, at most
PATIENCE = 20_000  # steps


@dataclass(frozen=True)
class Crews:
    """Every way to staff each job, spelt out as (mode, options)."""

    of_job: list[list[tuple[int, tuple[int, ...]]]]


def list_crews(data: ProblemData) -> Crews | None:
    """None if there are too many."""
    jobs = data.jobs
    modes, needs = data.modes[["needs_from", "needs_to", "places", "trainees"]].tolist(), data.needs.tolist()
    resources = data.options["resource"].tolist()
    of_mode: list[list[tuple[int, tuple[int, ...]]]] = []
    for mode, (first, stop, slots, trainees) in enumerate(modes):
        own = needs[first:stop]
        if slots > MOST_SLOTS or math.prod(math.comb(b - a, count) for count, a, b, _ in own) > MOST_CREWS_OF_A_MODE:
            return None
        crews = (
            tuple(chain(*parts)) for parts in product(*(combinations(range(a, b), count) for count, a, b, _ in own))
        )
        of_mode.append(
            [(mode, crew) for crew in crews if not trainees and len({resources[at] for at in crew}) == slots]
        )
    of_job = [list(chain(*of_mode[first:stop])) for first, stop in jobs[["modes_from", "modes_to"]].tolist()]
    return Crews(of_job) if sum(map(len, of_job)) <= MOST_CREWS else None


class TabuSearch:
    def __init__(self, data: ProblemData, crews: Crews, rank: Array) -> None:
        """`rank` orders jobs that start at the same minute."""
        self.data, self._rank = data, rank
        self._crews = list(chain(*crews.of_job))
        count, resources = len(data.jobs), data.options["resource"]
        table = np.zeros(len(self._crews), rows.CREW)
        table["duration"], table["slots"] = (
            data.modes[name][[mode for mode, _ in self._crews]] for name in ("duration", "places")
        )
        table["first"] = table["slots"].cumsum() - table["slots"]
        members = resources[np.array([at for _, crew in self._crews for at in crew], np.int64)]
        jobs, width = np.zeros(count, rows.JOB), max(1, int(table["slots"].max()))
        jobs["crews1"] = np.cumsum(list(map(len, crews.of_job)))
        jobs["crews0"], jobs["release"] = [0, *jobs["crews1"][:-1]], data.jobs["release"]
        nodes = np.zeros(count * width, rows.NODE)
        nodes["job"] = np.arange(len(nodes)) // width
        link_ends = np.array([[*data.jobs[f"{name}_from"], data.jobs[f"{name}_to"][-1]] for name in ("preds", "succs")])
        self.graph = Graph(
            jobs,
            table,
            members,
            nodes,
            np.zeros((2, len(nodes)), np.int64),
            np.zeros(len(data.resources), np.int64),
            link_ends,
            data.links,
            **{name: np.zeros((2, count), np.int64) for name in ("reach", "link_reach", "order", "path")},
            cursors=np.zeros((4, width), np.int64),
            bans=np.zeros(1 << min(17, (8 * count * count).bit_length()), np.int64),
            state=np.zeros(1, rows.STATE),
            random=random_state(0),
        )
        self.state = self.graph.state[0]
        self.state["width"] = width
        self._bundle: Any = Bundle(self.graph)
        self._keys = [(mode, frozenset(resources[list(crew)].tolist())) for mode, crew in self._crews]

    def begin(self, genes: Array, random: np.random.Generator) -> None:
        self._random, self._shown, self._stretches = random, layout.NEVER, 0
        self.graph.random[:] = random_state(int(random.integers(1 << 62)))
        self._dials = self._best_dials = np.array(USUAL_DIALS)
        self._load(genes[self.data.jobs["block"] + layout.START], self._crews_in(genes))
        self._best, self._finish, self._stalled = self._leg_best(), int(self.state["best"]), 0

    def _load(self, starts: Array, crews: Array) -> None:
        self.graph.order[0] = np.lexsort((self._rank, starts))
        self.graph.jobs["crew"] = crews
        self.state["best"] = layout.NEVER
        self.state["clock"] += 1000  # past every ban
        for name, value in zip(DIALS, self._dials, strict=True):
            self.state[name] = value
        search(self._bundle, 0, True)

    def _crews_in(self, genes: Array) -> Array:
        """Trainees are sent away."""
        data, crews = self.data, []
        values, resources, slots = genes.tolist(), data.options["resource"].tolist(), data.modes["places"].tolist()
        for at, (first, stop) in zip(
            data.jobs["block"].tolist(), self.graph.jobs[["crews0", "crews1"]].tolist(), strict=True
        ):
            mode = values[at + layout.MODE]
            held = frozenset(resources[option] for option in values[at + layout.HELD : at + layout.HELD + slots[mode]])
            own = self._keys[first:stop]
            fitting = (place for place, (_, members) in enumerate(own) if members <= held)
            crews.append(first + (own.index((mode, held)) if (mode, held) in own else next(fitting)))
        return np.array(crews)

    def _leg_best(self) -> tuple[Array, Array]:
        return self.graph.jobs["best_start"].copy(), self.graph.jobs["best_crew"].copy()

    def run(self, steps: int) -> None:
        """A leg that has stalled gives mode to a new one from the best plan, with the dials turned a little."""
        before = int(self.state["best"])
        search(self._bundle, steps, False)
        self._stretches += 1
        self._stalled = self._stalled + steps if self.state["best"] == before else 0
        if self.state["best"] < self._finish:
            self._best_dials = self._dials
        if self.state["best"] <= self._finish:
            self._best, self._finish = self._leg_best(), int(self.state["best"])
        if self._stalled > PATIENCE:
            turned = self._best_dials * np.exp(0.6 * self._random.normal(size=len(DIALS)))
            self._dials, self._stalled = turned.clip(np.divide(USUAL_DIALS, 4), np.multiply(USUAL_DIALS, RANGES)), 0
            self._load(*self._best)
            search(self._bundle, 30, False)
            if self.state["best"] == self._finish:
                self.state["best"] += 1  # so that the walk moves on to any other plan as good

    def is_worth_showing(self) -> bool:
        if self._finish >= self._shown or self._stretches < 10:
            return False
        self._shown, self._stretches = self._finish, 0
        return True

    def genes(self, length: int) -> Array:
        """Of the best plan."""
        genes, (starts, crews) = [0] * length, self._best
        ends = starts + self.graph.crews["duration"][crews]
        for at, start, end, crew in zip(
            self.data.jobs["block"].tolist(), starts.tolist(), ends.tolist(), crews.tolist(), strict=True
        ):
            mode, options = self._crews[crew]
            genes[at : at + layout.HELD + len(options)] = start, end, mode, 0, end - start, 0, *options
        return np.array(genes, np.int64)
