"""Superseded by `planner.schedule.pm`."""

from planner.schedule.pm.routine import OVERDUE as OVERDUE
