"""The levers of each planning question, in the order in which a scenario applies them."""

from planner.whatif.levers import hours, machines, people, plant, pms, production, service, work
from planner.whatif.levers.lever import Lever

# An outage follows the levers that would stretch it. Those that remove what others name come last.
_SCHEDULE = (
    *(people.TRAIN, people.CERTIFICATE, people.AWAY, people.IDLE_WEIGHT),
    *(hours.WEEKEND, hours.LONGER_DAYS, hours.OFFER),
    *(plant.LONGER_STOP, plant.MOVED_STOP, plant.DELIVERY),
    *(work.DURATIONS, work.WORKLOAD, pms.PM_DURATION, pms.PM_WINDOW, work.CONFIDENCE),
    *(machines.OUTAGE, people.CONTRACTOR, people.HIRE, machines.GROUP),
)
LEVERS: dict[str, dict[str, Lever]] = {
    question: {lever.name: lever for lever in levers}
    for question, levers in (("schedule", _SCHEDULE), ("production", production.LEVERS), ("service", service.LEVERS))
}
