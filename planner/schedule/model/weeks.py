"""The weeks by which extra hours are capped."""

from planner.workbook.times import DAY, Clock


def week_of(clock: Clock, minute: int) -> int:
    """The Monday-to-Sunday week that holds this minute, counted from 0 at the plan's start."""
    if clock.start is None:
        return minute // (7 * DAY)
    days = (clock.wall(minute).date() - clock.start.date()).days
    return (days + clock.start.weekday()) // 7
