"""The planning questions by name. Each is imported only when asked for, because its solvers are slow to load."""

from importlib import import_module
from typing import Any

from planner.pareto.question import Question
from planner.workbook.table import Workbook

NAMES = ("schedule", "production", "service")


def question(name: str) -> Question[Any, Any]:
    """The question of this name."""
    found: Question[Any, Any] = import_module(f"planner.{name}.question").QUESTION
    return found


def questions_of(workbook: Workbook) -> list[Question[Any, Any]]:
    """The questions that a workbook has work for."""
    return [each for each in map(question, NAMES) if each.is_asked(workbook)]
