"""A seeded generator of field service workbooks, in the sizes of Jafar-Zanjani et al.'s Tables 5 and 6."""

import math
from typing import NamedTuple

import numpy as np

from planner.workbook.table import Table, Workbook

Record = dict[str, object]


class Size(NamedTuple):
    periods: int
    services: int
    sites: int
    teams: int
    centres: int


SMALL = (
    *(Size(4, 2, 5, 2, 2), Size(4, 2, 6, 2, 2), Size(4, 2, 7, 3, 3), Size(4, 3, 8, 4, 3), Size(6, 3, 10, 5, 3)),
    *(Size(6, 4, 10, 5, 4), Size(6, 4, 12, 5, 4), Size(6, 5, 14, 6, 4), Size(6, 5, 15, 7, 5), Size(6, 6, 20, 7, 5)),
)
LARGE = (
    *(Size(6, 5, 30, 10, 10), Size(6, 6, 30, 12, 10), Size(6, 7, 30, 12, 15), Size(12, 8, 30, 12, 15)),
    *(Size(12, 9, 35, 13, 20), Size(12, 10, 40, 14, 20), Size(12, 10, 45, 15, 20), Size(12, 10, 50, 16, 20)),
    *(Size(12, 11, 60, 20, 20), Size(12, 12, 70, 22, 20)),
)


def generate(size: Size, seed: int, load: float = 0.7, hours_load: float = 0.85, peaks: float = 0.5) -> Workbook:
    """The paper gives sizes but no data, so all else is drawn.

    A small size keeps the paper's two visits per team and period, and has enough visits to fill the share `load` of
    them. In a large one every site needs every service once to three times, and the limits are raised to the same
    load. A team at its limit of average visits fills about `hours_load` of a period. The share `peaks` of the sites
    follow a service's common calendar, as most of the paper's stations do; the others have their own.
    """
    random = np.random.default_rng(seed)

    def draw(low: int, high: int) -> int:
        return int(random.integers(low, high + 1))

    def calendar() -> range:
        step = max(2, size.periods // draw(1, 3))
        return range(draw(1, step), size.periods + 1, step)

    common, visits = [calendar() for _ in range(size.services)], list[Record]()
    for site, service in np.ndindex(size.sites, size.services):
        for period in common[service] if random.random() < peaks else calendar():
            release = draw(1, 8) if random.random() < 0.3 else None
            visits.append(
                {"site": f"Site {site + 1}", "service": f"Service {service + 1}", "period": period, "release": release}
            )
    slots = size.teams * size.periods
    if size.sites <= SMALL[-1].sites:
        visits = [visits[n] for n in sorted(random.permutation(len(visits))[: int(2 * load * slots)])]
    per_team = max(2, math.ceil(len(visits) / slots / load))
    per_site = max(3, math.ceil(len(visits) / size.sites / size.periods / load) + 1)
    services: list[Record] = [
        {"service": f"Service {n + 1}", "weight": draw(1, 5), "max_shift": draw(1, 2), "move_cost": 5 * draw(1, 6)}
        for n in range(size.services)
    ]
    rates, abilities = random.uniform(12, 30, size.teams), list[Record]()
    for service in range(size.services):
        usual = draw(4, 12)
        for team in sorted(random.permutation(size.teams)[: max(2, round(0.65 * size.teams))]):
            hours = max(2, usual + draw(-2, 2))
            high = hours + draw(0, 2)
            times = {"hours_min": hours - 1, "hours": hours, "hours_high": high, "hours_max": high + draw(1, 6)}
            cost = round(usual * rates[team] * random.uniform(0.85, 1.15))
            abilities.append({"team": f"Team {team + 1}", "service": f"Service {service + 1}", "cost": cost, **times})
    sites, centres = random.uniform(0, 5, (size.sites, 2)), random.uniform(0, 5, (size.centres, 2))
    travel: list[Record] = []
    for centre, site in np.ndindex(size.centres, size.sites):
        far = math.dist(centres[centre], sites[site])
        trip = {"hours": round(2 * far + 1) / 2, "cost": round(20 + 25 * far)}
        travel.append({"centre": f"Centre {centre + 1}", "site": f"Site {site + 1}", **trip})
    settings = {
        "service_periods": size.periods,
        "period_hours": round(15 * per_team / hours_load),
        "lateness_weight": 0.7,
        "max_visits_per_site": per_site,
        "max_visits_per_team": per_team,
    }
    tables: dict[str, list[Record]] = {
        "settings": [{"setting": name, "value": value} for name, value in settings.items()],
        "services": services,
        "visits": visits,
        "teams": [{"team": f"Team {n + 1}", "centre": f"Centre {n % size.centres + 1}"} for n in range(size.teams)],
        "team_services": abilities,
        "travel": travel,
    }
    return Workbook({name: Table.from_records(records) for name, records in tables.items()})
