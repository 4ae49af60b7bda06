"""A rough-cut plan: in which stretch of time each order should end, if hours were all that mattered.

When a plant is short of hands, the good plans let a few large, unimportant orders be very late, so that the many
others are on time. No rule that looks at one order at a time sees which. Here each pool of people or machines has a
price for its hours up to each date; every order picks its cheapest date; and the prices are set so that the picks fit
(the smoothed Lagrangian dual of that linear programme).
"""

from collections import Counter
from itertools import combinations

import numpy as np
from scipy.optimize import minimize

from planner.compiled import Array
from planner.schedule.search.kernels import layout
from planner.schedule.search.kernels.layout import Site
from planner.schedule.search.scarcity import Pool, summed

MOST_POOLS = 24
DATES = 32
ITERATIONS = 60


class RoughCut:
    def __init__(self, site: Site, demand: list[Counter[Pool]]) -> None:
        """`demand` holds per order the minutes that it asks of each set of resources."""
        jobs, orders, asked = site.jobs, site.orders, summed(demand)
        self.orders = orders
        crews = [pool for pool, _ in asked.most_common() if max(pool) < site.facts[0]["people"]]
        unions = [a | b for a, b in combinations(crews[:6], 2)] + [a | b | c for a, b, c in combinations(crews[:5], 3)]
        pools = list(
            dict.fromkeys(
                [
                    *(pool for pool, _ in asked.most_common(10 * MOST_POOLS)),
                    *unions,
                    *([frozenset().union(*crews)] if crews else []),
                ]
            )
        )
        inside = np.array([[pool <= other for other in pools] for pool in asked], dtype=float).reshape(len(asked), -1)
        members = np.zeros((len(pools), len(site.resources)))
        for at, pool in enumerate(pools):
            members[at, list(pool)] = 1
        total = np.array(list(asked.values())) @ inside
        self._site = site
        end = self._horizon(members, total)
        tight = np.argsort(-total / (members @ self._present(np.array([end]))[:, 0] + 1), kind="stable")[:MOST_POOLS]
        column = dict(zip(asked, inside[:, tight], strict=True))
        self.hours = np.zeros((len(orders), len(tight)))
        for order, own in enumerate(demand):
            for pool, minutes in own.items():
                self.hours[order] += column[pool] * minutes / 60
        first = max(0, jobs["release"].min())
        dues = np.unique(orders["due"][(orders["due"] > first) & (orders["due"] < end)])
        dates = np.unique([*(dues if len(dues) < DATES else ()), end])
        grid = np.linspace(first, end, DATES + 1)[1:]
        self.dates = np.unique([*dates, *grid[np.abs(grid[:, None] - dates).min(axis=1) > 0.7 * (end - first) / DATES]])
        self.capacity = members[tight] @ (self._present(self.dates) - self._present(np.array([first]))) / 60
        earliest, latest = np.zeros(len(orders)), np.zeros(len(orders))
        np.maximum.at(earliest, jobs["order"], jobs["release"] + jobs["shortest"] + jobs["rest"])
        np.maximum.at(latest, jobs["order"], jobs["latest"])
        self.allowed = (self.dates >= earliest[:, None]) & (np.array([first, *self.dates[:-1]]) < latest[:, None])
        self.allowed &= orders["possible"][:, None] > 0

    def _present(self, minutes: Array) -> Array:
        """Per resource, its minutes at work before each of these."""
        site = self._site
        rows = {}
        for calendar in np.unique(site.resources["presence"]):
            spans = site.spans[site.calendars[calendar] : site.calendars[calendar + 1]]
            at = spans[np.minimum(np.searchsorted(spans["end"], minutes, side="right"), len(spans) - 1)]
            rows[calendar] = at["worked"] + np.maximum(0, minutes - at["start"])
        return np.array([rows[calendar] for calendar in site.resources["presence"]], dtype=float)

    def _horizon(self, members: Array, total: Array) -> float:
        """The plan's end, or a date by which every pool has had half as many hours again as are asked of it."""
        site = self._site
        if site.facts[0]["horizon"] > 0:
            return float(site.facts[0]["horizon"])
        least = (site.jobs["release"] + site.jobs["shortest"] + site.jobs["tail"]).max() + 1
        tried = least * 1.2 ** np.arange(60)
        fits = (members @ self._present(tried) >= 1.5 * total[:, None]).all(axis=0)
        return float(tried[fits.argmax()])

    def solve(
        self, lateness: float, completion: float, packing: bool, efficiency: float, blur: float
    ) -> tuple[Array, Array]:
        """Per order, its expected end if it is planned, and from 0 to 1 how much it is better left out."""
        orders, dates = self.orders, self.dates
        weight = orders["weight"] * (orders["kind"] == layout.TASK)
        cost = weight[:, None] * (lateness * np.maximum(0, dates - orders["due"][:, None]) + completion * dates) / 60
        size = np.maximum(self.hours.max(axis=1, initial=0), 0.1)
        cost = cost / (np.ptp(cost, axis=1).sum() / size.sum() or 1.0)
        worth = orders["backlog"] / (orders["backlog"].sum() / size.sum() or 1.0)
        omitted = np.where(orders["missed"] >= 0, 100 * size, worth * 5 + cost[:, -1] * (not packing))
        cost = np.column_stack([np.where(self.allowed, cost * (0.05 if packing else 1), 1e9), omitted])
        capacity, heat = efficiency * self.capacity, blur * size[:, None]
        scale = 1 / np.sqrt(capacity + 1)

        def picks(prices: Array) -> tuple[Array, float]:
            priced = cost.copy()
            priced[:, :-1] += self.hours @ prices[:, ::-1].cumsum(axis=1)[:, ::-1]
            least = priced.min(axis=1, keepdims=True)
            shares = np.exp(np.maximum((least - priced) / heat, -30))
            sums = shares.sum(axis=1, keepdims=True)
            return shares / sums, float((least - heat * np.log(sums)).sum())

        def loss(flat: Array) -> tuple[float, Array]:
            prices = flat.reshape(capacity.shape) * scale
            shares, value = picks(prices)
            spare = capacity - (self.hours.T @ shares[:, :-1]).cumsum(axis=1)
            return float((prices * capacity).sum()) - value, (spare * scale).ravel()

        bounds, options = [(0, None)] * capacity.size, {"maxiter": ITERATIONS, "maxfun": 2 * ITERATIONS}
        found = minimize(loss, np.zeros(capacity.size), jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        shares = picks(found.x.reshape(capacity.shape) * scale)[0]
        omitted = shares[:, -1]
        return (shares[:, :-1] @ dates + 1e-9 * dates[-1]) / (1 + 1e-9 - omitted), omitted
