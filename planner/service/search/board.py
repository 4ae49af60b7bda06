"""A plan under way, as the arrays that compiled code works on."""

from typing import NamedTuple

import numpy as np

from planner.compiled import Array
from planner.service.options import Options, fields

NONE = -1  # in place of an option or a visit
LONGEST_CHAIN = 12  # visits that one move can take out
MOST_FINDS = 24

GENE = fields("option place")
_STATE = fields(
    "site_limit missing logged waiting best_missing found",
    "period_hours confidence price cost deviation best_cost best_deviation cost_penalty deviation_penalty",
)
_SLOT = fields("first size count", "load room deviation")
_STOP = fields("first size count")
_STEP = fields("option place added", "deviation")


class Board(NamedTuple):
    state: Array  # one record: limits, running totals and the aim
    options: Array
    first: Array  # by visit: its first option
    worth: Array  # by option: the least it can add to cost + price x deviation
    cheapest: Array  # by visit: the least worth of its options
    ranked: Array  # each visit's options, the most promising first
    genes: Array  # by visit: its option, and its place in the round
    slots: Array  # `first` and `size` point into `lines`
    lines: Array  # each slot's options, in order
    stops: Array  # `first` and `size` point into `berths`
    berths: Array  # the visit in each
    urgency: Array  # by visit: what leaving it out costs, which grows while it is left out
    log: Array  # what the move under way has done
    waiting: Array  # the visits it has taken out


class Harvest(NamedTuple):
    """What a walk brings back: its best genes, and any it passed that nothing in `known` or `figures` covers."""

    best: Array
    known: Array  # cost and deviation of the front so far, cheapest first; empty if no finds are wanted
    finds: Array
    figures: Array


def new_board(options: Options) -> Board:
    """With no visit placed, and no aim."""
    problem, table = options.problem, options.table
    visits = len(problem.visits)
    state = np.zeros(1, _STATE)
    state["site_limit"], state["period_hours"] = min(problem.max_visits_per_site, visits), problem.period_hours
    state["missing"], state["best_missing"] = visits, visits + 1
    slots = np.zeros(options.slots, _SLOT)
    slots["size"] = np.bincount(table["slot"], minlength=len(slots)).clip(max=min(problem.max_visits_per_team, visits))
    slots["first"], slots["room"] = np.cumsum(slots["size"]) - slots["size"], options.slot_hours()
    stops = np.zeros(len(options.sites) * problem.periods, _STOP)
    stops["size"] = np.tile(np.unique_counts([site for site, _ in options.pairs]).counts, problem.periods)
    stops["first"] = np.cumsum(stops["size"]) - stops["size"]
    genes = np.zeros(visits, GENE)
    genes["option"] = NONE
    return Board(
        state,
        table,
        options.first,
        np.zeros(0),
        np.zeros(0),
        np.zeros(0, "i4"),
        genes,
        slots,
        np.zeros(slots["size"].sum(), "i4"),
        stops,
        np.full(stops["size"].sum(), NONE, "i4"),
        np.zeros(visits),
        np.zeros(2 * LONGEST_CHAIN + 2, _STEP),
        np.zeros(LONGEST_CHAIN + 1, "i4"),
    )
