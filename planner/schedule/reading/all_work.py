"""Orders and PMs together, with their pins, their progress and their place in the published plan."""

from dataclasses import dataclass

from planner.schedule.model.problem import Job
from planner.schedule.model.spans import Span
from planner.schedule.pm.due import Due
from planner.schedule.reading.backlog import Backlog
from planner.schedule.reading.horizon import Horizon
from planner.schedule.reading.needs import NeedParser
from planner.schedule.reading.pins import RowsByJob, read_pins, read_published, read_published_time_off
from planner.schedule.reading.pm_windows import read_pms
from planner.schedule.reading.resources import Resources
from planner.schedule.reading.work import read_work
from planner.workbook.rows import Reader


@dataclass(frozen=True)
class AllWork:
    """Jobs are numbered as in `backlog`, which still has those that are done.

    `whole_jobs` are the same before any progress was taken off. `time_off` is the published time off that has begun
    or is frozen, by technician and name.
    """

    backlog: Backlog
    whole_jobs: tuple[Job, ...]
    pms: list[Due]
    pin_rows: RowsByJob
    published_rows: RowsByJob
    time_off: dict[tuple[int, str], list[Span]]


def read_all_work(reader: Reader, horizon: Horizon, resources: Resources) -> AllWork:
    """Faults are recorded in the reader."""
    needs = NeedParser(resources)
    backlog = read_work(reader, resources, needs)
    pms = read_pms(reader, horizon, resources, needs, backlog)
    return AllWork(
        backlog,
        tuple(backlog.jobs),
        pms.dues,
        read_pins(reader, horizon, resources, backlog, pms.jobs),
        read_published(reader, resources, backlog, pms.jobs),
        read_published_time_off(reader, horizon, resources.technician_names),
    )
