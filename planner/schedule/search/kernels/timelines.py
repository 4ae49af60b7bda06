"""Each resource's timeline: the jobs that it holds, in the order of time."""

from planner.compiled import Array, inner
from planner.schedule.search.kernels.calendars import first_ending_after, worked_by
from planner.schedule.search.kernels.layout import ProblemData, SolutionState


@inner
def _copy_entry(source: Array, target: Array) -> None:
    target.start, target.end = source.start, source.end
    target.job, target.option = source.job, source.option
    target.worked_at_start, target.worked_at_end = source.worked_at_start, source.worked_at_end


@inner
def add_entry(data: ProblemData, state: SolutionState, option_id: int, job_id: int, start: int, end: int) -> None:
    """Put a job on the timeline of an option's resource."""
    resource_id = data.options[option_id].resource
    resource, status = data.resources[resource_id], state.resources[resource_id]
    at = resource.timeline + status.entries
    while at > resource.timeline and state.timelines[at - 1].start > start:
        _copy_entry(state.timelines[at - 1], state.timelines[at])
        at -= 1
    entry = state.timelines[at]
    entry.start, entry.end, entry.job, entry.option = start, end, job_id, option_id
    entry.worked_at_start = worked_by(data, resource.calendar, start)
    entry.worked_at_end = worked_by(data, resource.calendar, end)
    status.entries += 1


@inner
def entry_at(data: ProblemData, state: SolutionState, resource_id: int, minute: int) -> int:
    """The resource's first entry that ends after this minute; `timeline_end` if there is none."""
    first = data.resources[resource_id].timeline
    return first_ending_after(state.timelines, first, first + state.resources[resource_id].entries, minute)


@inner
def timeline_end(data: ProblemData, state: SolutionState, resource_id: int) -> int:
    """The row after the resource's last entry."""
    return data.resources[resource_id].timeline + state.resources[resource_id].entries


@inner
def remove_entry(data: ProblemData, state: SolutionState, resource_id: int, start: int) -> None:
    """Take the entry that begins at `start` off a resource's timeline."""
    for at in range(entry_at(data, state, resource_id, start), timeline_end(data, state, resource_id) - 1):
        _copy_entry(state.timelines[at + 1], state.timelines[at])
    state.resources[resource_id].entries -= 1
