"""When one technician or machine can work: regular hours, optional priced stretches, and absences."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from planner.schedule.model.spans import Span, first_overlap, merged
from planner.schedule.model.working_hours import OptionalStretch, WorkingHours

__all__ = ["Availability", "OptionalStretch"]


@dataclass(frozen=True)
class Availability:
    """Equal, and hashable, by content: two shifts with the same hours give the same availability.

    Lists hold all that begins before `until`, in order. Their last entry may end after it.
    """

    hours: WorkingHours | None = None  # None: always there
    away: tuple[Span, ...] = ()  # fixed absences, merged and in order
    fixed_bookings: tuple[OptionalStretch, ...] = ()  # booked in every plan, whether or not they are worked in
    refused: tuple[OptionalStretch, ...] = ()  # never to be booked
    now: int = 0  # stretches that are over by then can no longer be booked

    @property
    def always_on(self) -> bool:
        """Whether there is no shift. There may still be absences."""
        return self.hours is None

    @property
    def has_optional(self) -> bool:
        """Whether the shift, or one that the roster gives, has optional stretches."""
        return self.hours is not None and self.hours.has_optional

    @property
    def cycle_days(self) -> frozenset[int]:
        """The lengths of the weeks and rotations that the hours follow."""
        return self.hours.cycles if self.hours else frozenset()

    def regular(self, until: int) -> list[Span]:
        """On shift, after rosters, closures, holidays and the reserve. Absences and bookings play no part."""
        return self.hours.regular(until) if self.hours else [(0, until)]

    def on_shift(self, until: int) -> list[Span]:
        """The regular hours and the fixed bookings."""
        if not self.fixed_bookings:
            return self.regular(until)
        booked = [(stretch.start, stretch.end) for stretch in self.fixed_bookings if stretch.start < until]
        return merged(self.regular(until) + booked)

    def optional(self, until: int) -> list[OptionalStretch]:
        """The stretches that may still be booked: not refused, not fixed, not over, and clear of absences."""
        decided = {*self.fixed_bookings, *self.refused}
        return [
            stretch
            for stretch in self.offered(until)
            if stretch not in decided
            and stretch.end > self.now
            and not first_overlap(self.away, stretch.start, stretch.end)
        ]

    def offered(self, until: int) -> list[OptionalStretch]:
        """Every optional stretch of the person's shifts, whether or not it may be booked."""
        return self.hours.optional(until) if self.hours else []

    def usual(self, until: int) -> list[Span]:
        """The hours by which a blank `split` is judged: with the roster, but no holidays, closures or clock changes."""
        return self.hours.usual(until) if self.hours else [(0, until)]

    def stretch_at(self, minute: int) -> OptionalStretch | None:
        """The offered stretch that holds this minute."""
        begun = self.offered(minute + 1)
        return begun[-1] if begun and minute < begun[-1].end else None

    def with_bookings(
        self, fixed: Iterable[OptionalStretch] = (), refused: Iterable[OptionalStretch] = ()
    ) -> "Availability":
        """With these stretches booked in every plan, and those in none."""
        return replace(
            self,
            fixed_bookings=tuple(sorted({*self.fixed_bookings, *fixed})),
            refused=tuple(sorted({*self.refused, *refused})),
        )

    def with_absences(self, spans: Iterable[Span]) -> "Availability":
        """With further fixed absences. A fixed booking that one of them overlaps lapses."""
        away = tuple(merged([*self.away, *spans]))
        kept = (stretch for stretch in self.fixed_bookings if not first_overlap(away, stretch.start, stretch.end))
        return replace(self, away=away, fixed_bookings=tuple(kept))
