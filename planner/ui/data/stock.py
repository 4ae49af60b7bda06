"""Spares before any plan is made: what is short, and which orders wait for which delivery."""

from collections import Counter
from dataclasses import dataclass

from planner.schedule.model.problem import Order, Problem
from planner.schedule.model.spans import ENDLESS


@dataclass(frozen=True)
class Balance:
    """How many of a spare there are, will be, and are asked for."""

    spare: str
    in_stock: int
    on_order: int
    asked: int

    @property
    def short(self) -> int:
        """How many more must be ordered."""
        return max(0, self.asked - self.in_stock - self.on_order)


@dataclass(frozen=True)
class Wait:
    """An order that finds too few of a spare in stock. `arrives` is None if no delivery brings enough."""

    order: Order
    spare: str
    quantity: int
    arrives: int | None


def _asked(problem: Problem, order: Order) -> Counter[int]:
    asked = Counter[int]()
    for job in order.jobs:
        for spare, quantity in problem.jobs[job].spares:
            asked[spare] += quantity
    return asked


def balances(problem: Problem) -> list[Balance]:
    """One per spare, those that are short first."""
    asked = Counter[int]()
    for order in problem.orders if problem.spares else ():
        asked.update(_asked(problem, order))
    found = []
    for number, spare in enumerate(problem.spares):
        in_stock = sum(quantity for minute, quantity in spare.deliveries if minute <= problem.now)
        on_order = sum(quantity for minute, quantity in spare.deliveries if minute > problem.now)
        found.append(Balance(spare.name, in_stock, on_order, asked[number]))
    return sorted(found, key=lambda balance: not balance.short)


def waits(problem: Problem) -> list[Wait]:
    """Who waits if PMs are served first, and then orders by priority and due date. A plan may serve them otherwise."""

    def urgency(order: Order) -> tuple[bool, int, int]:
        due = order.deadline if order.due is None else order.due
        return not order.is_pm, order.priority, ENDLESS if due is None else due

    taken, found = Counter[int](), []
    for order in sorted(problem.orders, key=urgency):
        asked = _asked(problem, order)
        arrivals = {spare: _arrival(problem, spare, taken[spare] + quantity) for spare, quantity in asked.items()}
        if None not in arrivals.values():  # an order that cannot be done takes nothing
            taken.update(asked)
        for spare, minute in arrivals.items():
            if minute is None or minute > problem.now:
                found.append(Wait(order, problem.spares[spare].name, asked[spare], minute))
    return found


def _arrival(problem: Problem, spare: int, total: int) -> int | None:
    """When this many have arrived in all."""
    for minute, quantity in problem.spares[spare].deliveries:
        total -= quantity
        if total <= 0:
            return minute
    return None
