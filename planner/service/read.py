"""Reads a workbook's field service tables into a Problem."""

from dataclasses import replace
from datetime import datetime

from planner.service.problem import Ability, Problem, Trip, Visit
from planner.service.timetable import USUAL_START, Timetable
from planner.workbook.faults import quoted, refusal, some
from planner.workbook.names import Names, closest
from planner.workbook.rows import Reader, Row
from planner.workbook.table import Workbook
from planner.workbook.tables.service import SETTINGS
from planner.workbook.times import Moment

MOST_PAIRS = 1_000_000  # visits times teams
MOST_CHOICES = 3_000_000  # of a team and a period, for all visits together
MOST_PLACE_PERIODS = 2_000_000
SHORTEST_DAY = 0.1  # hours
_KEEP_ONE = "keep one of the two rows"


def read_problem(workbook: Workbook) -> Problem:
    """Raises InputError with every fault found."""
    if workbook.table("visits").is_blank:
        raise refusal(
            "there are no visits to plan", "fill in services, visits, teams, team_services and travel", "visits"
        )
    return _Reading(Reader(workbook)).problem()


def read_places(reader: Reader) -> tuple[Names, dict[int, tuple[float, float]]]:
    """The places' names, and the latitude and longitude of those that have them."""
    names, found = Names("place", "places"), {}
    for row in reader.rows("places"):
        number, point = row.define("place", names), (row["latitude"], row["longitude"])
        if len(blank := [column for column in ("latitude", "longitude") if not row.text(column)]) == 1:
            row.fault(blank[0], "the cell is blank", "give both latitude and longitude, or neither")
        if number is not None and None not in point:
            found[number] = point
    return names, found


def _schedule_start(reader: Reader) -> Moment | None:
    """A fault in it is the work schedule's to report."""
    return Reader(reader.workbook).settings["start"]


def _ability(row: Row) -> Ability:
    usual = row["hours"] or 0.0
    shortest, high = (usual if row[column] is None else row[column] for column in ("hours_min", "hours_high"))
    longest = high if row["hours_max"] is None else row["hours_max"]
    if row["hours"] is not None:
        if shortest > usual:
            row.fault("hours_min", f"{shortest:g} is above hours", f"write {usual:g} or less, or leave it blank")
        for column, value, floor in (("hours_high", high, usual), ("hours_max", longest, high)):
            if value < floor:
                row.fault(column, f"{value:g} is too low", f"write {floor:g} or more, or leave it blank")
    return Ability(row["cost"], shortest, usual, high, longest)


class _Reading:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.settings = {setting.name: reader.settings[setting.name] for setting in SETTINGS}
        reader.require_settings("field service", "service_periods", "period_hours")
        if self.settings["period_hours"] is not None and self.settings["period_hours"] < 0.1:
            reader.settings.fault("period_hours", "the period is too short", "write 0.1 hours or more")
        self.periods = self.settings.pop("service_periods")
        self.timetable = self._timetable()
        self.services, self.teams = Names("service", "services"), Names("team", "teams")
        self.sites, self.centres = Names("site", "visits or travel"), Names("centre", "teams")

    def _timetable(self) -> Timetable | None:
        """Takes its settings out of those that the problem has under their own names."""
        own_start, length, day_hours = map(self.settings.pop, ("service_start", "service_period", "service_day_hours"))
        start, period_hours = own_start or _schedule_start(self.reader), self.settings["period_hours"]
        if day_hours is not None and day_hours < SHORTEST_DAY:
            self.reader.settings.fault("service_day_hours", "the day is too short", f"write {SHORTEST_DAY} or more")
        if not (start and length and day_hours and period_hours):
            return None
        wall = datetime.combine(start.wall, USUAL_START) if start.bare else start.wall
        timetable = Timetable(wall, length, day_hours)
        if timetable.holds(period_hours):
            return timetable
        if own_start:
            self.reader.notes.append(
                f"settings: {period_hours:g} hours do not fit in a {length}'s working days, so no dates are shown. "
                "Raise service_day_hours, or choose a longer service_period."
            )
        return None

    def problem(self) -> Problem:
        """Read every table. Raises InputError with every fault found."""
        visits, teams = self._visits(), self._teams()
        trips = self._trips()
        abilities = self._abilities()
        names, points = read_places(self.reader)
        self.reader.finish()
        numbers = {name: names.get(name) for name in [*self.sites, *self.centres]}
        places = {name: points[n] for name, n in numbers.items() if n is not None and n in points}
        problem = Problem(
            periods=self.periods,
            visits=tuple(visits),
            teams=teams,
            abilities=abilities,
            trips=trips,
            places=places,
            timetable=self.timetable,
            currency=self.reader.settings["currency"] or "",
            **self.settings,
        )
        _check_size(problem)
        return replace(problem, notes=(*self.reader.notes, *_remarks(problem)))

    @staticmethod
    def _known(row: Row, column: str, names: Names) -> str | None:
        number = row.find(column, names)
        return None if number is None else names[number]

    @staticmethod
    def _added(row: Row, column: str, names: Names) -> str | None:
        return None if row[column] is None else names[names.add(row[column])]

    def _visits(self) -> list[Visit]:
        terms = {}
        for row in self.reader.rows("services"):
            terms[row.define("service", self.services)] = row["weight"], row["max_shift"], row["move_cost"]
        visits = []
        for row in self.reader.rows("visits"):
            site, service = self._added(row, "site", self.sites), row.find("service", self.services)
            due, release, own_cost = row["period"], row["release"], row["move_cost"]
            row.position("period", self.periods, "service_periods")
            if row.claim((site, service, due), "site, service and period", _KEEP_ONE) and site and service is not None:
                weight, max_shift, move_cost = terms[service]
                move_cost = move_cost if own_cost is None else own_cost
                name = self.services[service]
                visits.append(Visit(site, name, due, release, weight, max_shift, move_cost, row.extras()))
        return visits

    def _teams(self) -> dict[str, str]:
        rows = self.reader.rows("teams")
        pairs = [(row.define("team", self.teams), self._added(row, "centre", self.centres)) for row in rows]
        return {self.teams[team]: centre for team, centre in pairs if team is not None and centre}

    def _trips(self) -> dict[tuple[str, str], Trip]:
        trips, visited = {}, list(self.sites)
        for row in self.reader.rows("travel"):
            centre, site = self._added(row, "centre", self.centres), self._added(row, "site", self.sites)
            trip = Trip(row["hours"], row["cost"])
            if row.claim((centre, site), "centre and site", _KEEP_ONE) and centre and site:
                trips[centre, site] = trip
        # A site with no visits may be meant, but a misspelt one would quietly put the real one out of reach.
        for site in list(self.sites)[len(visited) :][:5]:
            hint = f"; did you mean {quoted(guess)}?" if (guess := closest(site, visited, 0.8)) else "."
            self.reader.notes.append(f"travel: the site {quoted(site)} has no visits{hint}")
        return trips

    def _abilities(self) -> dict[tuple[str, str, str], Ability]:
        abilities = {}
        for row in self.reader.rows("team_services"):
            team, service = self._known(row, "team", self.teams), self._known(row, "service", self.services)
            site, ability = self._known(row, "site", self.sites) if row["site"] else "", _ability(row)
            if row.claim((team, service, site), "team, service and site", _KEEP_ONE) and team and service:
                abilities[team, service, site or ""] = ability
        return abilities


def _remarks(problem: Problem) -> list[str]:
    notes = []
    centres, able = dict.fromkeys(centre for centre, _ in problem.trips), {key[0] for key in problem.abilities}
    if idle := [team for team, centre in problem.teams.items() if centre not in centres]:
        notes.append(f"teams: {some(idle, 5)} cannot reach any site, as travel has no row for the centre.")
    if idle := [team for team in problem.teams if team not in able]:
        notes.append(f"teams: {some(idle, 5)} cannot do any service, having no row in team_services.")
    if empty := [centre for centre in centres if centre not in problem.teams.values()]:
        notes.append(f"travel: no team is based at {some(empty, 5)}, so those rows are not used.")
    if problem.is_robust and not (problem.cost_penalty or problem.deviation_penalty):
        notes.append("settings: with no cost_penalty or deviation_penalty, a robust plan pays nothing for confidence.")
    return notes


def _check_size(problem: Problem) -> None:
    remedy, visits, teams = "plan fewer periods, or one region at a time", problem.visits, problem.teams
    if len(visits) * len(teams) > MOST_PAIRS:
        raise refusal(f"visits times teams are more than {MOST_PAIRS:,}", remedy, "visits")
    if (len({visit.key[:2] for visit in visits}) + len(teams)) * problem.periods > MOST_PLACE_PERIODS:
        raise refusal(
            f"sites' services and teams, times periods, are more than {MOST_PLACE_PERIODS:,}", remedy, "visits"
        )
    choices = sum(
        min(problem.periods, 2 * visit.max_shift + 1)
        for visit in visits
        for team in teams
        if problem.ability(team, visit.service, visit.site) and problem.trip(team, visit.site)
    )
    if choices > MOST_CHOICES:
        problem_text = f"there are more than {MOST_CHOICES:,} ways to give a visit a team and a period"
        raise refusal(problem_text, f"lower max_shift, {remedy}", "visits")
