"""Estimates the travel table from the coordinates in places."""

import math
from dataclasses import dataclass

from planner.service.due_grid import centre_names, site_names
from planner.service.read import read_places
from planner.workbook.names import name_key
from planner.workbook.rows import Reader
from planner.workbook.table import Workbook

EARTH_RADIUS = 6371.0  # km


@dataclass(frozen=True)
class Roads:
    """How a straight distance becomes a trip's time and cost."""

    speed: float = 60.0  # km/h
    detour: float = 1.3  # road distance over straight distance
    cost_per_km: float = 0.5
    longest_hours: float = math.inf  # one way; sites beyond it get no row


@dataclass(frozen=True)
class Estimate:
    """What came of estimating travel from coordinates."""

    workbook: Workbook
    trips: int  # rows added or changed
    too_far: int
    unplaced: tuple[str, ...]  # sites and centres with no coordinates


def kilometres(origin: tuple[float, float], destination: tuple[float, float]) -> float:
    """Along the great circle, between two points of latitude and longitude."""
    north, east, other_north, other_east = map(math.radians, (*origin, *destination))
    across = math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
    return 2 * EARTH_RADIUS * math.asin(min(1.0, math.sqrt(math.sin((other_north - north) / 2) ** 2 + across)))


def estimate_travel(workbook: Workbook, roads: Roads, overwrite: bool = False) -> Estimate:
    """Adds the missing trips, and never deletes one. Raises InputError if places is faulty."""
    reader = Reader(workbook)
    places, points = read_places(reader)
    reader.finish()
    where = {name_key(places[number]): point for number, point in points.items()}
    centres, sites = centre_names(workbook), site_names(workbook)
    rows = workbook.table("travel").records()
    known = {(name_key(row.get("centre", "")), name_key(row.get("site", ""))): row for row in rows}
    trips = too_far = 0
    for centre, site in ((centre, site) for centre in centres for site in sites):
        key = name_key(centre), name_key(site)
        if key[0] not in where or key[1] not in where or (key in known and not overwrite):
            continue
        distance = roads.detour * kilometres(where[key[0]], where[key[1]])
        if distance / roads.speed > roads.longest_hours and key not in known:
            too_far += 1
            continue
        if key not in known:
            rows.append(known.setdefault(key, {"centre": centre, "site": site}))
        known[key].update(hours=f"{distance / roads.speed:.2f}", cost=f"{2 * distance * roads.cost_per_km:.0f}")
        trips += 1
    unplaced = tuple(name for name in dict.fromkeys([*centres, *sites]) if name_key(name) not in where)
    return Estimate(workbook.with_records("travel", rows) if trips else workbook, trips, too_far, unplaced)
