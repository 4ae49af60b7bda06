"""The former home of `has_sliding_front`."""

from planner.schedule.exact.time_grid import has_sliding_front

__all__ = ["has_sliding_front"]
