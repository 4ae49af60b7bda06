"""The visits table as a grid of sites by services, each cell listing due periods such as `1, 5, 9`.

It works on the text, so whatever is typed is kept, and a faulty period is reported like any faulty cell.
"""

import re
from dataclasses import dataclass

from planner.workbook.names import Names, name_key
from planner.workbook.table import Table, Workbook


@dataclass(frozen=True)
class DueGrid:
    """The grid's rows, columns and cells."""

    sites: tuple[str, ...]
    services: tuple[str, ...]
    cells: dict[tuple[str, str], str]  # by site and service; no entry if nothing is due


def _names(workbook: Workbook, *places: str) -> Names:
    columns = (workbook.table(table).column(column) for table, column in (place.split(".") for place in places))
    return Names("", "", (name for cells in columns for name in cells if name.strip()))


def centre_names(workbook: Workbook) -> Names:
    """Those named in teams or travel."""
    return _names(workbook, "teams.centre", "travel.centre")


def site_names(workbook: Workbook) -> Names:
    """Those with visits or travel, and every place that is not a centre."""
    sites, centres = _names(workbook, "visits.site", "travel.site"), centre_names(workbook)
    for place in _names(workbook, "places.place"):
        if place not in centres:
            sites.add(place)
    return sites


def _in_order(text: str) -> list[tuple[int, str]]:
    """Sorts `CNG2` before `CNG10`."""
    return [(int(digits or 0), rest) for digits, rest in re.findall(r"([0-9]{0,9})([^0-9]*)", name_key(text))]


def due_grid(workbook: Workbook) -> DueGrid:
    """The workbook's visits as a grid."""
    sites, services = site_names(workbook), _names(workbook, "services.service", "visits.service")
    periods: dict[tuple[str, str], list[str]] = {}
    for row in workbook.table("visits").records():
        site, service, period = (row.get(column, "").strip() for column in ("site", "service", "period"))
        if site and service and period:
            periods.setdefault((sites[sites.find(site)], services[services.find(service)]), []).append(period)
    cells = {key: ", ".join(sorted(own, key=_in_order)) for key, own in periods.items()}
    return DueGrid(tuple(sorted(sites, key=_in_order)), tuple(services), cells)


def with_due(workbook: Workbook, changes: dict[tuple[str, str], str]) -> Workbook:
    """Set cells of the grid. A visit keeps its other columns, even when one period is typed over with another."""
    table = workbook.table("visits")
    rows = table.records()
    for (site, service), text in changes.items():
        wanted = list(dict.fromkeys(filter(None, re.split(r"[,;\s]+", text))))
        key, kept, spare = (name_key(site), name_key(service)), [], []
        for row in rows:
            if (name_key(row.get("site", "")), name_key(row.get("service", ""))) != key:
                kept.append(row)
            elif (period := row.get("period", "").strip()) in wanted:
                wanted.remove(period)
                kept.append(row)
            else:
                spare.append(row)
        if len(spare) != len(wanted):
            spare = [{"site": site, "service": service}] * len(wanted)
        rows = kept + [row | {"period": period} for row, period in zip(spare, wanted, strict=True)]
    return workbook.with_table("visits", Table.from_records(rows, [*table.columns, "site", "service", "period"]))
