"""A plan as a table, and back."""

from collections.abc import Mapping

from planner.pareto.goals import Breach
from planner.schedule.explain.reasons import reasons
from planner.schedule.model.naming import machines_text, people_text, trainees_text
from planner.schedule.model.problem import Placement, Plan, Problem
from planner.schedule.model.shifts import Span
from planner.schedule.reading.backlog import Backlog, find_all
from planner.workbook.cells import hours_text
from planner.workbook.faults import CellError, quoted
from planner.workbook.names import Names, beside, name_key, split_list
from planner.workbook.rows import Reader, Row
from planner.workbook.table import Table, Workbook
from planner.workbook.tables.schedule import PLAN

_COLUMNS = (*PLAN.by_name, "description", "priority", "due", "hours_late")


def plan_table(problem: Problem, plan: Plan) -> Table:
    """One row per job, in the workbook's order, then the time off and the work that is done."""
    why = reasons(problem, plan)
    records: list[Mapping[str, object]] = []
    for job, placement in zip(problem.jobs, plan.jobs, strict=True):
        order = problem.orders[job.order]
        own = {name: text for name, text in job.extras.items() if text or name not in order.extras}
        extras = beside({**order.extras, **own}, _COLUMNS)
        late = placement and order.due is not None and placement.end > order.due
        records.append(
            {
                **extras,
                **(_placed(problem, placement) if placement else {"reason": why.get(job.order, "")}),
                "kind": "pm" if order.is_pm else "task",
                "order": order.name,
                "task": job.task,
                "description": job.description or order.description,
                "priority": order.priority,
                "due": "" if order.due is None else problem.clock.text(order.due),
                "hours_late": hours_text(placement.end - (order.due or 0)) if placement and late else "",
            }
        )
    for leave, span in zip(problem.leaves, plan.leaves, strict=True):
        if span:
            what = "floating absence" if leave.wish is None else f"wish, choice {leave.rank}"
            placed = _placed(problem, Placement(*span, technicians=(leave.technician,)))
            records.append({"kind": "absence", "order": leave.name, "description": what, **placed})
    records += [{"kind": kind, "order": order, "task": task, "reason": "done"} for kind, order, task in problem.done]
    return Table.from_records(records, list(_COLUMNS))


def _placed(problem: Problem, placement: Placement) -> dict[str, str]:
    return {
        "start": problem.clock.text(placement.start),
        "end": problem.clock.text(placement.end),
        "machines": machines_text(problem, placement.machines),
        "technicians": people_text(problem, placement.technicians),
        "trainees": trainees_text(problem, placement),
    }


def read_plan(problem: Problem, table: Table) -> Plan:
    """Raises InputError for what cannot be read. What can be read but is not allowed is for the checker."""
    reader = _PlanReader(problem)
    plan = reader.read(table)
    reader.reader.finish()
    return plan


def carried_over(problem: Problem, table: Table) -> Plan:
    """As much of a plan for another version of the workbook as still means something: a start for a search."""
    plan = _PlanReader(problem).read(table)
    return Plan(plan.jobs, plan.leaves, bookings=plan.bookings)


class _PlanReader:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.reader = Reader(Workbook())
        self.reader.clock = problem.clock
        self.people = Names("technician", "technicians", (one.name for one in problem.technicians))
        self.machines = Names("machine", "machines", (one.name for one in problem.machines))
        self.skills = Names("skill", "the skill matrix", problem.skills)
        self.backlog = Backlog(
            Names("order or PM", "the workbook", (order.name for order in problem.orders)),
            list(problem.orders),
            [Names("task", "tasks", (problem.jobs[job].task for job in order.jobs)) for order in problem.orders],
        )
        self.flaws: list[Breach] = []

    def read(self, table: Table) -> Plan:
        problem = self.problem
        done = {(name_key(order), name_key(task).lstrip("0")) for _, order, task in problem.done}
        to_do = {(name_key(problem.orders[job.order].name), name_key(job.task)) for job in problem.jobs if done}
        jobs: dict[int, Placement | None] = {}
        leaves: list[Span | None] = [None] * len(problem.leaves)
        for row in self.reader.rows_of(table, PLAN):
            order, task = name_key(row.text("order")), name_key(row.text("task"))
            if row["kind"] == "absence":
                self._grant(row, leaves)
            elif (order, task.lstrip("0")) in done and (order, task) not in to_do:
                if row.text("start"):
                    self.flaws.append(Breach("pin", f"row {row.line} plans {row.text('order')}, which is done"))
            elif (job := self._job(row)) in jobs:
                self.flaws.append(Breach("one_row", f"{problem.label(job or 0)} has a second row, row {row.line}"))
            elif job is not None:
                jobs[job] = self._placement(row)
        unlisted = (job for job in range(len(problem.jobs)) if job not in jobs)
        self.flaws += [Breach("one_row", f"{problem.label(job)} has no row in the plan") for job in unlisted]
        return Plan(tuple(map(jobs.get, range(len(problem.jobs)))), tuple(leaves), tuple(self.flaws))

    def _job(self, row: Row) -> int | None:
        if row.find("order", self.backlog.names) is None:
            return None
        return row.attempt("task", lambda: self.backlog.find(row.text("order"), row.text("task")))

    def _placement(self, row: Row) -> Placement | None:
        for blank, filled in (("start", "end"), ("end", "start")):
            if row.text(filled) and not row.text(blank):
                row.fault(blank, "the cell is blank", "give both times, or neither to leave the job out")
        if row["start"] is None or row["end"] is None:
            return None
        machines = row.attempt("machines", lambda: find_all(row.text("machines"), self.machines))
        people = row.attempt("technicians", lambda: find_all(row.text("technicians"), self.people))
        trainees = row.attempt("trainees", lambda: self._trainees(row.text("trainees")))
        return Placement(row["start"], row["end"], machines or (), people or (), trainees or ())

    def _trainees(self, text: str) -> tuple[tuple[int, int], ...]:
        def pair(entry: str) -> tuple[int, int] | None:
            entry = entry.strip()
            cuts = (at for at, letter in enumerate(entry) if letter == "(" and entry.endswith(")"))
            found = ((self.people.get(entry[:at]), self.skills.get(entry[at + 1 : -1])) for at in cuts)
            return next(((one, skill) for one, skill in found if one is not None and skill is not None), None)

        pairs = []
        for entry in split_list(text, " + ", lambda entry: pair(entry) is not None):
            if (found := pair(entry)) is None:
                raise CellError(f"{quoted(entry)} is not a known person and skill", "write it as Bob (Hydraulics)")
            pairs.append(found)
        return tuple(pairs)

    def _grant(self, row: Row, leaves: list[Span | None]) -> None:
        placement = self._placement(row)
        if placement is None:
            return
        alike = [
            (number, leave)
            for number, leave in enumerate(self.problem.leaves)
            if name_key(leave.name) == name_key(row.text("order")) and leaves[number] is None
            if leave.technician in placement.technicians or not row.text("technicians")
        ]
        if not alike:
            self.flaws.append(
                Breach("absence", f"row {row.line} gives time off that nobody asked for, or gives it twice")
            )
            return
        start, end = placement.start, placement.end

        def misfit(number: int) -> tuple[bool, bool, int, int]:
            leave = self.problem.leaves[number]
            calendar = self.problem.technicians[leave.technician].shift
            spans = calendar.spans(end) if calendar else [(start, end)]
            hours = sum(max(0, min(b, end) - max(a, start)) for a, b in spans)
            exact = hours == leave.duration if leave.wish is None else (start, end) == (leave.opens, leave.closes)
            return not leave.opens <= start <= end <= leave.closes, not exact, leave.closes, leave.rank

        leaves[min((number for number, _ in alike), key=misfit)] = start, end
