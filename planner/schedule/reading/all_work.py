"""Orders and PMs together, with their pins, their progress and their place in the published plan."""

from dataclasses import dataclass

from planner.schedule.model.spans import Span
from planner.schedule.reading.backlog import Backlog
from planner.schedule.reading.horizon import Horizon
from planner.schedule.reading.needs import NeedParser
from planner.schedule.reading.pins import read_pins, read_published
from planner.schedule.reading.pm_windows import read_pms
from planner.schedule.reading.resources import Resources
from planner.schedule.reading.work import read_work
from planner.workbook.rows import Reader


@dataclass(frozen=True)
class AllWork:
    """`time_off` is the published time off that has begun or is frozen, by technician and name."""

    backlog: Backlog
    time_off: dict[tuple[int, str], list[Span]]


def read_all_work(reader: Reader, horizon: Horizon, resources: Resources) -> AllWork:
    """Faults are recorded in the reader."""
    needs = NeedParser(resources)
    backlog = read_work(reader, resources, needs)
    read_pms(reader, horizon, needs, backlog)
    read_pins(reader, horizon, resources, backlog)
    return AllWork(backlog, read_published(reader, horizon, resources, backlog))
