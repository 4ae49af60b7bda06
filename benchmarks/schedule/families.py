"""Measures families of instances against their records, and against a peer in the same run."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import mean

from benchmarks.markdown import number, percent, print_heading, print_row
from benchmarks.schedule import pyjobshop_peer
from benchmarks.schedule.records import Record
from benchmarks.schedule.scores import SAME, Score
from benchmarks.schedule.trials import CPSAT, OURS, PYJOBSHOP, Effort, Outcome, run_here, run_trial
from planner.schedule.question import QUESTION
from planner.workbook.files import read_workbook

SECONDS = {"makespan": 10.0, "working_hours": 10.0, "tardiness": 5.0}


@dataclass(frozen=True)
class Standing:
    """One measure on one instance. `peer` is None if none was run."""

    ours: Score
    best: float | None
    peer: Score | None = None

    @property
    def is_behind(self) -> bool:
        """Whether the peer found a better plan."""
        return self.peer is not None and self.ours.value > self.peer.value + SAME


def score(measure: str, outcomes: Sequence[Outcome]) -> Score:
    """Each run's least value. A plan that leaves work out is no plan."""
    whole = ([plan[measure] for plan in outcome.plans if not plan["left_out"]] for outcome in outcomes)
    return Score(measure.replace("_", " "), tuple(min(values, default=math.inf) for values in whole))


def _peer_of(record: Record) -> str:
    is_possible = pyjobshop_peer.is_installed() and pyjobshop_peer.can_express(
        QUESTION.read(read_workbook(record.path))
    )
    return PYJOBSHOP if is_possible else CPSAT


def _measure(record: Record, effort: Effort) -> tuple[list[Standing], list[Outcome]]:
    """Prints its rows. The peer spends all its time on the first goal."""
    requests = effort.requests(record.goals, SECONDS[record.measure])
    ours = [run_here(OURS, record.path, request) for request in requests]
    peer = _peer_of(record) if effort.with_peer and ours[0].plans else ""
    peers = [run_trial(peer, record.path, replace(requests[0], objectives=record.goals[:1]))] if peer else []
    standings = [Standing(score(record.measure, ours), record.best, score(record.measure, peers) if peer else None)]
    if record.best_cost is not None:
        standings.append(Standing(score("cost", ours), record.best_cost))
    troubles = [f"{name}: {run.trouble}" for name, runs in ((OURS, ours), (peer, peers)) for run in runs if run.trouble]
    for standing in standings:
        own, rival, best = standing.ours, standing.peer, standing.best
        print_row(
            *(record.name, f"{requests[0].time_limit:g}", own.measure, number(best), number(own.value)),
            percent(own.gap_to(best)),
            *((peer, number(rival.value), percent(rival.gap_to(best))) if rival else ("", "", "")),
            *("; ".join(map(number, own.values)), "; ".join(dict.fromkeys(troubles))),
        )
    return standings, ours


def summary(standings: Sequence[Standing]) -> list[object]:
    """The cells of a family's row. The peer's mean is over the instances on which it found a plan."""
    gaps = [gap for standing in standings if (gap := standing.ours.gap_to(standing.best)) is not None]
    cells: list[object] = [len(gaps), *((percent(mean(gaps)), percent(max(gaps))) if gaps else ("", ""))]
    peers = [(standing.peer, standing.best) for standing in standings if standing.peer]
    if not peers:
        return [*cells, "", "", ""]
    found = [(peer, best) for peer, best in peers if math.isfinite(peer.value)]
    peer_gaps = [gap for peer, best in found if (gap := peer.gap_to(best)) is not None]
    behind = sum(standing.is_behind for standing in standings)
    return [*cells, percent(mean(peer_gaps)) if peer_gaps else "", len(peers) - len(found), behind]


def measure_families(records: Sequence[Record], effort: Effort) -> list[Outcome]:
    """Print a row per instance, and then one per family. Returns our own runs."""
    if not records:
        return []
    print_heading(
        *("workbook", "seconds", "measure", "best known", "found", "gap"),
        *("peer", "peer found", "peer's gap", "each seed", "notes"),
    )
    families, outcomes = defaultdict[tuple[str, str], list[Standing]](list), []
    for record in records:
        standings, ours = _measure(record, effort)
        outcomes += ours
        for standing in standings:
            families[record.family, standing.ours.measure].append(standing)
    print_heading(
        *("family", "measure", "records", "mean gap", "worst gap"),
        *("peer's mean gap", "peer found no plan", "behind the peer"),
    )
    for (family, measure), standings in families.items():
        print_row(family, measure, *summary(standings))
    return outcomes
