"""Calendars, each resource's timeline, and skill levels along it."""

from planner.compiled import Array, inner
from planner.schedule.search.kernels.layout import CURRENT, NEVER, WAY, Board, Site
from planner.workbook.skills import EXPERT, TRAINEE

ROUNDING = 1e-9


@inner
def first_ending_after(spans: Array, low: int, high: int, minute: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if spans[middle].end <= minute:
            low = middle + 1
        else:
            high = middle
    return low


@inner
def worked_by(spans: Array, calendars: Array, calendar: int, minute: int) -> int:
    """The calendar's minutes before this one. Each calendar ends with an empty span at NEVER."""
    if calendar == 0:
        return minute
    span = spans[first_ending_after(spans, calendars[calendar], calendars[calendar + 1] - 1, minute)]
    return span.worked + max(0, minute - span.start)


@inner
def minute_at(spans: Array, calendars: Array, calendar: int, worked: int) -> int:
    """The inverse of `worked_by`."""
    if calendar == 0:
        return worked
    low, high = calendars[calendar], calendars[calendar + 1] - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if spans[middle].worked <= worked:
            low = middle
        else:
            high = middle
    return spans[low].start + worked - spans[low].worked


@inner
def first_fit(spans: Array, calendars: Array, way: Array, minute: int) -> tuple[int, int]:
    """The first start and end, from this minute on, that the way's calendar allows."""
    if way.calendar == 0:
        return minute, minute + way.duration
    last = calendars[way.calendar + 1] - 1
    at = first_ending_after(spans, calendars[way.calendar], last, minute)
    while at < last:
        start = max(minute, spans[at].start)
        done = spans[at].worked + start - spans[at].start + way.duration
        final = at
        while final < last and spans[final + 1].worked < done:
            final += 1
        if final == last:
            break
        end = spans[final].start + done - spans[final].worked
        if way.splits or end <= spans[at].day_end:
            return start, end
        at = spans[at].next_day
    return NEVER, NEVER


@inner
def book(lines: Array, first: int, desk: Array, start: int, end: int, job: int, option: int) -> None:
    at = first + desk.count
    while at > first and lines[at - 1].start > start:
        entry, before = lines[at], lines[at - 1]
        entry.start, entry.end, entry.job, entry.option = before.start, before.end, before.job, before.option
        at -= 1
    entry = lines[at]
    entry.start, entry.end, entry.job, entry.option = start, end, job, option
    desk.count += 1


@inner
def unbook(lines: Array, first: int, desk: Array, start: int) -> None:
    desk.count -= 1
    for at in range(first_ending_after(lines, first, first + desk.count, start), first + desk.count):
        entry, after = lines[at], lines[at + 1]
        entry.start, entry.end, entry.job, entry.option = after.start, after.end, after.job, after.option


@inner
def free_from(lines: Array, stop: int, desk: Array, start: int, end: int, duration: int) -> int:
    """`start` if the resource is free until `end`; otherwise where its next long enough gap begins."""
    at = desk.cursor
    while at < stop and lines[at].end <= start:
        at += 1
    if at == stop or lines[at].start >= end:
        desk.cursor = at
        return start
    while at + 1 < stop and lines[at + 1].start - lines[at].end < duration:
        at += 1
    desk.cursor = at
    return lines[at].end


@inner
def rested(person: Array, level: float, minutes: int) -> float:
    return level if level < TRAINEE else max(TRAINEE, level - person.forgetting * minutes / 60)


@inner
def practised(site: Site, board: Board, person: Array, level: float, entry: Array) -> float:
    """A level at a job's end, from the level at its start."""
    way = site.ways[board.genes[CURRENT, site.jobs[entry.job].at + WAY]]
    if level < TRAINEE:
        return level
    if not person.forgetting or entry.end - entry.start == way.duration:
        return min(EXPERT, level + person.learning * way.duration / 60)
    at = first_ending_after(site.spans, site.calendars[way.calendar], site.calendars[way.calendar + 1], entry.start)
    since = entry.start
    while since < entry.end:
        start, end = max(since, site.spans[at].start), min(entry.end, site.spans[at].end)
        level = min(EXPERT, rested(person, level, start - since) + person.learning * (end - start) / 60)
        since, at = end, at + 1
    return level


@inner
def is_within(option: Array, level: float) -> bool:
    return option.low <= level + ROUNDING < option.high


@inner
def qualifies(site: Site, board: Board, option: Array, minute: int) -> bool:
    person = site.resources[option.resource]
    level, since = site.levels[option.resource, option.skill], 0
    for at in range(person.line, person.line + board.desks[option.resource].count):
        entry = board.lines[at]
        if entry.start >= minute:
            break
        if site.options[entry.option].skill == option.skill:
            level, since = practised(site, board, person, rested(person, level, entry.start - since), entry), entry.end
    return is_within(option, rested(person, level, minute - since))


@inner
def first_unqualified(site: Site, board: Board, resource: int) -> int:
    """The person's first job that their level does not allow, or -1."""
    person, levels = site.resources[resource], board.levels
    for skill in range(site.levels.width):
        levels[0, skill], levels[1, skill] = site.levels[resource, skill], 0
    for at in range(person.line, person.line + board.desks[resource].count):
        entry = board.lines[at]
        option = site.options[entry.option]
        if option.skill >= 0:
            level = rested(person, levels[0, option.skill], entry.start - int(levels[1, option.skill]))
            if not is_within(option, level):
                return entry.job
            levels[0, option.skill], levels[1, option.skill] = practised(site, board, person, level, entry), entry.end
    return -1
