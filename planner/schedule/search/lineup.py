"""Sets up the quick walk over sequences."""

from typing import Any

import numpy as np

from planner.bundle import Bundle
from planner.compiled import Array
from planner.schedule.search.kernels import layout
from planner.schedule.search.kernels.layout import Site
from planner.schedule.search.kernels.lineup_timing import STAY, STEP, Lineup

MOST_JOBS = 200  # each step times every job again
MOST_GRAINS = 30_000


def _grain(site: Site) -> int:
    return int(np.gcd.reduce([*site.ways["duration"], *site.jobs["release"]])) or 1


def _longest(site: Site) -> int:
    """In grains: all jobs one after another."""
    longest = (
        site.ways["duration"][first:stop].max(initial=0) for first, stop in site.jobs[["ways0", "ways1"]].tolist()
    )
    return int(sum(longest) + site.jobs["release"].max()) // _grain(site)


def suits_lineup(site: Site) -> bool:
    """No calendars, nothing that can be left out, and nothing but tasks."""
    jobs = site.jobs
    is_timeless = not (site.ways["calendar"].any() or site.resources["calendar"].any() or len(site.away))
    is_free = not (
        site.facts[0]["has_unsure"] or jobs["pinned"].any() or (jobs["published"] != layout.UNPUBLISHED).any()
    )
    is_small = len(jobs) <= MOST_JOBS and _longest(site) <= MOST_GRAINS
    return is_timeless and is_free and is_small and (jobs["kind"] == layout.TASK).all()


def lineup_of(site: Site, genes: Array, rank: Array) -> Any:
    """`rank` orders jobs that start at the same minute."""
    at, grain, longest = site.jobs["at"], _grain(site), _longest(site)
    ways, starts = site.ways[genes[at + layout.WAY]], genes[at + layout.START]
    steps = np.zeros(len(at), STEP)
    steps["duration"], steps["held1"] = ways["duration"] // grain, ways["slots"].cumsum()
    steps["release"] = site.jobs["release"] // grain
    steps["held0"] = steps["held1"] - ways["slots"]
    owner = np.repeat(np.arange(len(at)), ways["slots"])
    held = site.options["resource"][genes[at[owner] + layout.HELD + np.arange(len(owner)) - steps["held0"][owner]]]
    stays = np.zeros(len(site.resources), STAY)
    stays["worked"] = np.bincount(held, steps["duration"][owner], len(stays))
    arrivals = np.where(stays["worked"] > 0, layout.NEVER, 0)
    np.minimum.at(arrivals, held, starts[owner])
    arrivals[site.facts[0]["people"] :] = 0
    sequence, arrivals = (
        np.tile(row, (3, 1)) for row in (np.lexsort((rank, starts)), np.minimum(arrivals // grain, longest))
    )
    busy = np.zeros((len(stays), 2 * longest // 64 + 4), np.uint64)
    return Bundle(Lineup(sequence, arrivals, steps, held, stays, busy, np.array([grain, longest])))
