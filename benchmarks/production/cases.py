"""A seeded generator of production workbooks."""

import numpy as np

from planner.workbook.table import Table, Workbook

Record = dict[str, object]
SHIFT_HOURS = 8


def generate(
    parts: int, machines: int, operators: int, periods: int, shifts: int, seed: int, load: float = 0.55
) -> Workbook:
    """`load` is the share of the shifts that machines and people can staff which demand fills, in full lots.

    Every third part may be late, at a cost. Machines come in kinds, each with a skill.
    """
    random = np.random.default_rng(seed)

    def draw(low: float, high: float, decimals: int = 0) -> float:
        return round(float(random.uniform(low, high)), decimals)

    kinds = max(1, min(machines, operators) // 3)
    cover = min(shifts, 2)  # shifts that one person may work in a period
    runs = load * min(machines * shifts, operators * cover) / parts
    tables: dict[str, list[Record]] = {name: [] for name in ("parts", "demand", "routings", "wear")}
    for number in range(parts):
        part, unit_hours, unit_cost = f"Part {number + 1}", draw(0.1, 0.6, 2), draw(8, 30)
        mean = runs * (SHIFT_HOURS - 1.5) / unit_hours
        late = draw(0.5, 1.5, 1) * unit_cost if number % 3 == 2 else None
        stock = {"initial_stock": round(mean * draw(0.5, 1, 1)), "shortage_cost": late}
        tables["parts"].append({"part": part, "holding_cost": draw(0.5, 3, 1), **stock})
        for period in range(1, periods + 1):
            units = round(mean * draw(0.4, 1.6, 2))
            spread = {"quantity_low": round(units * 0.9), "quantity_high": round(units * 1.2)}
            tables["demand"].append({"part": part, "period": period, "quantity": units, **spread})
        others = [int(other) for other in random.permutation(machines) if other != number % machines]
        for machine in [number % machines, *others[:2]]:
            way: Record = {
                "part": part,
                "machine": f"Machine {machine + 1}",
                "operator": f"Skill {machine % kinds + 1}",
            }
            way |= {"unit_hours": round(unit_hours * draw(0.85, 1.2, 2), 3), "setup_hours": draw(0.5, 2, 1)}
            way |= {"unit_cost": round(unit_cost * draw(0.9, 1.15, 2), 2), "shift_cost": draw(300, 350)}
            tables["routings"].append(way)
    for machine in range(machines):
        wear: Record = {"failure_rate": draw(0.002, 0.008, 4), "doubling_hours": draw(40, 160)}
        wear |= {"age_hours": draw(0, 150), "pm_cost": draw(200, 350), "pm_effect": draw(0.4, 0.9, 2)}
        tables["wear"].append({"machine": f"Machine {machine + 1}", **wear})
    people = [f"Operator {number + 1}" for number in range(operators)]
    settings = {"production_periods": periods, "shifts_per_period": shifts, "shift_hours": SHIFT_HOURS}
    tables |= {
        "settings": [{"setting": name, "value": value} for name, value in settings.items()],
        "machines": [{"machine": row["machine"]} for row in tables["wear"]],
        "technicians": [{"technician": name} for name in people],
        "skills": [
            {"technician": name, f"Skill {random.integers(kinds) + 1}": 2, f"Skill {number % kinds + 1}": 3}
            for number, name in enumerate(people)
        ],
        "capacity": [
            {"technician": name, "period": period, "hours": SHIFT_HOURS * cover - int(random.choice([0, 0, 2, 4]))}
            for name in people
            for period in range(1, periods + 1)
        ],
        "shift_costs": [
            {"period": period, "shift": shift, "factor": (1.1, 1.3)[shift - 2]}
            for period in range(1, periods + 1)
            for shift in range(2, shifts + 1)
        ],
    }
    return Workbook({name: Table.from_records(records) for name, records in tables.items()})
