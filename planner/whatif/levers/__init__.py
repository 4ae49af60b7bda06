"""The levers of each planning question, in the order in which a scenario applies them."""

from planner.whatif.levers import hours, machines, people, pms, production, service, work
from planner.whatif.levers.lever import Lever

# An outage follows the levers that would stretch it. Those that remove what others name come last.
_SCHEDULE = (
    *(people.TRAIN, people.AWAY, people.IDLE_WEIGHT, hours.WEEKEND, hours.OVERTIME, work.DURATIONS, work.WORKLOAD),
    *(pms.PM_DURATION, pms.PM_WINDOW, work.CONFIDENCE, machines.OUTAGE, people.HIRE, machines.GROUP),
)
LEVERS: dict[str, dict[str, Lever]] = {
    question: {lever.name: lever for lever in levers}
    for question, levers in (("schedule", _SCHEDULE), ("production", production.LEVERS), ("service", service.LEVERS))
}
