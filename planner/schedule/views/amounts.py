"""Counts and money in words."""

from planner.schedule.model.problem import Problem

_WHOLE_FROM = 100  # larger sums are shown without their cents


def counted(count: int, noun: str) -> str:
    """`1 order`, `2 orders`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def money(problem: Problem, amount: float) -> str:
    """A sum with the workbook's currency, if it names one."""
    number = f"{amount:,.0f}" if abs(amount) >= _WHOLE_FROM else f"{amount:,.2f}".removesuffix(".00")
    return f"{number} {problem.currency}".strip()


def money_heading(problem: Problem, heading: str) -> str:
    """`Cost (EUR)`, for a column of plain numbers."""
    return f"{heading} ({problem.currency})" if problem.currency else heading
