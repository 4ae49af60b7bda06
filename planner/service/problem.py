"""A field service problem and a plan for it. Periods count from 1, and times are hours into a period."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from planner.service.timetable import Timetable

LEAST_CONFIDENCE = 0.5  # of a robust plan
VisitKey = tuple[str, str, int]


@dataclass(frozen=True)
class Visit:
    """A service that a site needs in a period, and how far it may be moved."""

    site: str
    service: str
    due: int
    release: float = 0.0
    weight: float = 1.0
    max_shift: int = 0
    move_cost: float = 0.0
    extras: Mapping[str, str] = field(default_factory=dict, compare=False)

    @property
    def key(self) -> VisitKey:
        """What tells one visit from another."""
        return self.site, self.service, self.due

    def __str__(self) -> str:
        return f"{self.service} at {self.site} (due in period {self.due})"


class Ability(NamedTuple):
    """What a service costs with one team, and the four corners of its work time."""

    cost: float
    shortest: float
    usual: float
    high: float
    longest: float


class Trip(NamedTuple):
    """From a centre to a site."""

    hours: float  # one way
    cost: float  # there and back


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Everything that a field service plan is made from."""

    periods: int
    period_hours: float
    visits: tuple[Visit, ...]
    teams: Mapping[str, str]  # each team's centre
    abilities: Mapping[tuple[str, str, str], Ability]  # by team, service and site, which is "" for any
    trips: Mapping[tuple[str, str], Trip]  # by centre and site
    places: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # latitude and longitude
    lateness_weight: float = 0.5
    max_visits_per_site: int = 3
    max_visits_per_team: int = 2
    uncertainty: str = "nominal"
    confidence: float = 0.95
    cost_penalty: float = 0.0
    deviation_penalty: float = 0.0
    notes: tuple[str, ...] = ()
    currency: str = ""
    timetable: Timetable | None = None  # None: periods have no dates

    def period_name(self, period: int) -> str:
        """Its date, or else such as "period 7"."""
        return self.timetable.period_name(period) if self.timetable else f"period {period}"

    def time_text(self, call: "Call") -> str:
        """When a call's work is done: by date and clock, or else in hours into its period."""
        if not self.timetable:
            return f"period {call.period}, hours {call.start:.1f} to {call.end:.1f}"
        start = self.timetable.moment(call.period, call.start)
        end = max(start, self.timetable.moment(call.period, call.end, is_end=True))
        until = f"{end:%H:%M}" if end.date() == start.date() else f"{end:%a} {end.day} {end:%b %H:%M}"
        return f"{start:%a} {start.day} {start:%b %Y %H:%M} to {until}"

    @property
    def is_robust(self) -> bool:
        """Whether the solver chooses the confidence in work times."""
        return self.uncertainty == "robust"

    @cached_property
    def visit_numbers(self) -> dict[VisitKey, int]:
        """By key."""
        return {visit.key: number for number, visit in enumerate(self.visits)}

    def ability(self, team: str, service: str, site: str) -> Ability | None:
        """What this service takes with this team at this site; None if the team cannot do it."""
        return self.abilities.get((team, service, site)) or self.abilities.get((team, service, ""))

    def trip(self, team: str, site: str) -> Trip | None:
        """None if the site is out of the team's reach."""
        return self.trips.get((self.teams.get(team, ""), site))


class Call(NamedTuple):
    """A visit as planned. `start` and `end` are those of the work on site."""

    period: int
    team: str
    start: float
    end: float
    site: str
    service: str
    due: int

    @property
    def key(self) -> VisitKey:
        """What tells one visit from another."""
        return self.site, self.service, self.due


@dataclass(frozen=True)
class Plan:
    """Only a robust plan has a `confidence` of its own."""

    calls: tuple[Call, ...]
    confidence: float | None = None
