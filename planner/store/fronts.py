"""A run's front. Each plan is kept as the table a user would download, which later versions can still read."""

import hashlib
import json
from dataclasses import asdict, dataclass, field

from planner.pareto.front import Front, Point
from planner.pareto.goals import Goal
from planner.store.contents import pack, unpack
from planner.store.database import Database
from planner.store.runs import run_row
from planner.workbook.table import Table


@dataclass(frozen=True)
class StoredPlan:
    """A plan's table, still packed. `digest` names the plan wherever it moves on an improving front."""

    digest: str
    data: bytes = field(repr=False, compare=False)

    @classmethod
    def of(cls, table: Table) -> "StoredPlan":
        """Pack a plan."""
        data = pack(table)
        return cls(hashlib.sha256(data).hexdigest()[:32], data)

    def table(self) -> Table:
        """Unpack the plan."""
        return unpack(self.data)


class Fronts:
    """The front of every run."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, run: int) -> Front[StoredPlan] | None:
        """None until the run has a plan."""
        with self._database.reading() as connection:
            row = connection.execute("SELECT summary FROM fronts WHERE run = ?", [run]).fetchone()
            plans = dict(connection.execute("SELECT digest, data FROM plans WHERE run = ?", [run]).fetchall())
        if row is None:
            return None
        saved = json.loads(row["summary"])
        return Front(
            tuple(Goal(**goal) for goal in saved["goals"]),
            tuple(Point(StoredPlan(key, plans[key]), figures, proven) for key, figures, proven in saved["points"]),
            saved["weights"] and tuple(saved["weights"]),
            saved["bounds"],
            saved["complete"],
            tuple(saved["notes"]),
        )

    def put(self, run: int, front: Front[StoredPlan]) -> None:
        """Replace the run's front, writing only the plans that are new."""
        summary = json.dumps(
            {
                "goals": [asdict(goal) for goal in front.goals],
                "points": [(point.plan.digest, dict(point.figures), bool(point.proven)) for point in front.points],
                "weights": front.weights,
                "bounds": dict(front.bounds),
                "complete": bool(front.complete),
                "notes": front.notes,
            },
            default=float,  # numpy's numbers
        )
        plans = {point.plan.digest: point.plan.data for point in front.points}
        with self._database.writing() as connection:
            run_row(connection, run)
            if connection.execute("SELECT 1 FROM fronts WHERE run = ? AND summary = ?", [run, summary]).fetchone():
                return
            stored = {row["digest"] for row in connection.execute("SELECT digest FROM plans WHERE run = ?", [run])}
            gone, new = stored - plans.keys(), plans.keys() - stored
            connection.executemany("DELETE FROM plans WHERE run = ? AND digest = ?", [(run, key) for key in gone])
            connection.executemany("INSERT INTO plans VALUES (?, ?, ?)", [(run, key, plans[key]) for key in new])
            connection.execute("REPLACE INTO fronts VALUES (?, ?)", [run, summary])
            query = "UPDATE runs SET version = version + 1, plans = ? WHERE id = ?"
            connection.execute(query, [len(front.points), run])
