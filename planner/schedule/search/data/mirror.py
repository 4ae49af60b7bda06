"""The problem with time running backwards, in which a plan is packed against its end."""

from planner.schedule.search.data.calendars import Days, span_tables
from planner.schedule.search.data.problem_data import ProblemTables
from planner.schedule.search.kernels.layout import NEVER, ProblemData


def mirrored(tables: ProblemTables) -> ProblemData:
    """Releases are dropped, and all hours before the start are on, so that every job finds a place."""
    data = tables.data
    jobs = data.jobs.copy()
    for edge in ("from", "to"):
        jobs[f"preds_{edge}"], jobs[f"succs_{edge}"] = data.jobs[f"succs_{edge}"], data.jobs[f"preds_{edge}"]
    jobs["release"], jobs["last_end"], jobs["tail"] = -data.jobs["last_end"], NEVER // 4, 0
    spans, calendars = span_tables([_turned(days) for days in tables.calendars.days])
    return data._replace(jobs=jobs, spans=spans, calendars=calendars)


def _turned(days: Days) -> Days:
    turned = (tuple((-end, -start) for start, end in reversed(day)) for day in reversed(days))
    return (*turned, ((0, int(NEVER) // 2),))
