"""The problem with time running backwards, in which a plan is packed against its end."""

from planner.schedule.search.kernels.layout import NEVER, Site
from planner.schedule.search.site import span_arrays


def mirrored(site: Site, max_break: int) -> Site:
    """Releases are dropped, and all hours before the start are on."""
    jobs, away = site.jobs.copy(), site.away.copy()
    for side in "01":
        jobs[f"preds{side}"], jobs[f"succs{side}"] = site.jobs[f"succs{side}"], site.jobs[f"preds{side}"]
    jobs["release"], jobs["latest"], jobs["tail"] = -site.jobs["latest"], NEVER // 4, 0
    for first, stop in site.resources[["away0", "away1"]].tolist():
        away[first:stop] = [(-end, -start) for start, end in site.away[first:stop].tolist()[::-1]]
    spans = [
        site.spans[["start", "end"]][a : b - 1].tolist()
        for a, b in zip(site.calendars, site.calendars[1:], strict=False)
    ]
    turned = [[*((-end, -start) for start, end in own[::-1]), (0, int(NEVER) // 2)] for own in spans]
    flipped, calendars = span_arrays(turned, max_break)
    return site._replace(jobs=jobs, away=away, spans=flipped, calendars=calendars)
