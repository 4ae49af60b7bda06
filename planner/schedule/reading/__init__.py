"""Turns a workbook into a Problem, or into the list of everything that is wrong with it."""

from dataclasses import replace

from planner.schedule.model.calendars import reach
from planner.schedule.model.problem import Problem
from planner.schedule.reading.absences import read_leaves
from planner.schedule.reading.all_work import read_all_work
from planner.schedule.reading.assembly import assemble, orders_without_tasks
from planner.schedule.reading.horizon import read_horizon
from planner.schedule.reading.machine_windows import with_windows
from planner.schedule.reading.overrun import with_overruns
from planner.schedule.reading.pin_checks import settle_pins
from planner.schedule.reading.resources import read_resources, read_trainable
from planner.workbook.rows import Reader
from planner.workbook.table import Workbook


def read_problem(workbook: Workbook) -> Problem:
    """The work schedule that a workbook asks for. Raises InputError."""
    reader = Reader(workbook)
    horizon = read_horizon(reader)
    resources = read_resources(reader, horizon)
    work = read_all_work(reader, horizon, resources)
    backlog = work.backlog
    leaves = read_leaves(reader, horizon, resources, work.time_off)
    trainable = read_trainable(reader, resources)
    budget = reader.settings["extra_pay_budget"]
    reader.finish()
    orders, jobs, done = assemble(backlog, reader.notes)
    problem = Problem(
        name=workbook.setting("name"),
        clock=reader.clock,
        end=horizon.end,
        now=horizon.now,
        max_break=horizon.max_break,
        skills=tuple(resources.skill_names),
        technicians=resources.technicians,
        machines=resources.machines,
        orders=orders,
        jobs=jobs,
        leaves=leaves,
        trainable=trainable,
        done=done,
        notes=tuple(dict.fromkeys(reader.notes)),
        spares=resources.spares,
        extra_pay_budget=budget,
        currency=reader.settings.text("currency"),
        orders_without_tasks=orders_without_tasks(backlog),
        pm_names=tuple(backlog.pms),
    )
    problem = with_overruns(problem)
    if any(order.may_overrun for order in problem.orders):  # which need the machine windows for longer
        machines = with_windows(reader, horizon, resources.machine_names, problem.machines, reach(problem))
        problem = replace(problem, machines=machines)
    return settle_pins(problem, horizon.frozen_until)
