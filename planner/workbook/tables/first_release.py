"""The names that the first release knew. A workbook made with it may use any other name for the user's own data.

Never add to these: a declared name that is missing here counts as newer (see `own_names.py`).
"""

_COLUMNS = {
    "settings": "setting value",
    "technicians": "technician shift hourly_rate idle_weight learning_rate forgetting_rate",
    "skills": "technician",
    "machines": "machine group shift downtime_cost",
    "shifts": "shift days start end cycle_days cycle_start",
    "absences": "technician earliest_start latest_end kind duration name rank",
    "orders": "order description priority weight release due deadline after",
    "tasks": "order task description duration machine crew after split duration_low duration_high",
    "durations": "order task machine technician duration",
    "pm_windows": "pm description machine earliest_start latest_end duration crew split every repeat_from last_done",
    "pins": "order task start technicians machines status remaining",
    "training": "technician skill",
    "published": "order task start end technicians machines trainees kind",
    "parts": "part holding_cost initial_stock shortage_cost",
    "demand": "part period quantity quantity_low quantity_high",
    "routings": "part machine operator unit_hours setup_hours setup_hours_low setup_hours_high unit_cost shift_cost",
    "wear": "machine failure_rate failure_rate_low failure_rate_high doubling_hours age_hours pm_cost pm_effect",
    "capacity": "technician period hours",
    "shift_costs": "period shift factor",
    "services": "service weight max_shift move_cost",
    "visits": "site service period release move_cost",
    "teams": "team centre",
    "team_services": "team service cost hours hours_min hours_high hours_max site",
    "travel": "centre site hours cost",
    "places": "place latitude longitude",
    "imported": "source table cells",
    "import_mappings": "source group key value",
}
_SETTINGS = (
    "name start end timezone holidays max_break reserve now frozen_until production_periods shifts_per_period "
    "shift_hours service_periods period_hours lateness_weight max_visits_per_site max_visits_per_team uncertainty "
    "confidence cost_penalty deviation_penalty "
)

COLUMNS = {table: frozenset(columns.split()) for table, columns in _COLUMNS.items()}
SETTINGS = frozenset(_SETTINGS.split())
