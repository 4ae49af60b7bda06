from dataclasses import replace

import psutil
import pytest

from planner import questions
from planner.pareto.goals import Request
from planner.runs import Pool, is_stale, open_run, record_run, solving, start_run, stop_run
from planner.runs.saving import FrontSaver
from planner.store import Status, Store, StoredPlan, StoreError
from planner.workbook.files import read_workbook
from planner.workbook.table import Table
from tests.runs import work
from tests.store.cases import PATIENCE, ROOT, front, is_gone, python, table, until

QUICK = Request(engine="nsga2", evaluations=20_000, workers=1)
ENDLESS = Request(engine="nsga2", time_limit=3600, workers=1)
SMALL = read_workbook(ROOT / "data" / "production-small")
SERVER = """
import time
from planner.pareto.goals import Request
from planner.runs import start_run
from planner.store import Store

start_run(Store(), 1, "production", Request(engine="nsga2", time_limit=3600, workers=1))
time.sleep(600)
"""


@pytest.fixture(scope="module")
def pool():
    made = Pool(1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solving, "workers", lambda: made)
        yield made
    made.close()


@pytest.fixture
def store(tmp_path, pool):
    made = Store(tmp_path)
    assert made.workspaces.create("Line", SMALL).id == 1
    return made


def ended(store, run):
    until(lambda: not store.runs.get(run.id).status.active)
    return store.runs.get(run.id)


def under_way(store):
    run = start_run(store, 1, "production", ENDLESS)
    until(lambda: store.runs.get(run.id).plans)
    return run


def worker_of(pool):
    task = pool.submit(work.chatter)
    assert task.wait(PATIENCE)
    return psutil.Process(task.result[0])


def assert_plans_hold(store, run):
    result = open_run(store, run.id)
    for position, point in enumerate(result.front.points):
        assert result.checked(position)[1].figures == pytest.approx(point.figures)


def test_a_run_gives_the_front_of_a_direct_solve_and_outlives_edits(store):
    run = ended(store, start_run(store, 1, "production", QUICK))
    assert (run.status, run.request.objectives) == (Status.FINISHED, ("cost", "failures"))
    question = questions.question("production")
    direct = question.solve(question.read(SMALL), QUICK)
    assert store.fronts.get(run.id).vectors() == direct.vectors()
    assert store.fronts.get(record_run(store, 1, "production", SMALL, direct).id) == store.fronts.get(run.id)
    edited = store.revisions.save(1, SMALL.with_table("demand", Table()), based_on=1, label="Clear").workbook
    assert is_stale(run, edited) and not is_stale(run, SMALL.with_table("tasks", table("not production's")))
    assert_plans_hold(Store(store.folder), run)


def test_starting_from_an_earlier_run_keeps_its_plans(store):
    earlier = ended(store, start_run(store, 1, "production", QUICK))
    brief = replace(QUICK, evaluations=1)
    alone = ended(store, start_run(store, 1, "production", brief, start_from=[table("unreadable")]))
    helped = ended(store, start_run(store, 1, "production", brief, start_from=earlier.id))
    assert 0 < alone.plans < earlier.plans
    assert store.fronts.get(helped.id).vectors() == store.fronts.get(earlier.id).vectors()


def test_a_saved_plan_is_checked_again_when_shown(store):
    run = ended(store, start_run(store, 1, "production", QUICK))
    saved = store.fronts.get(run.id)
    rows = saved.points[0].plan.table()
    doubled = replace(saved.points[0], plan=StoredPlan.of(replace(rows, rows=rows.rows * 2)))
    store.fronts.put(run.id, replace(saved, points=(doubled,)))
    with pytest.raises(StoreError, match="This saved plan"):
        open_run(store, run.id).checked(0)


def test_faulty_input_fails_the_run_with_its_faults(store):
    faulty = SMALL.with_added("demand", [{"part": "no such part", "period": 1, "quantity": 1}])
    run = ended(store, start_run(store, 1, "production", QUICK, workbook=faulty))
    assert (run.status, run.faults[0].table, open_run(store, run.id)) == (Status.FAILED, "demand", None)


def test_stop_keeps_the_best_so_far_and_clears_the_queue(store):
    run, waiting = under_way(store), start_run(store, 1, "production", ENDLESS)
    stop_run(waiting)
    stop_run(run)
    assert (ended(store, waiting).status, ended(store, waiting).plans) == (Status.STOPPED, 0)
    assert ended(store, run).status is Status.STOPPED
    assert_plans_hold(store, run)


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_FSIZE"), reason="needs a limit on another process's writes")
def test_a_disk_that_fills_interrupts_the_run_and_keeps_its_plans(store, pool):
    worker = worker_of(pool)
    limits, run = worker.rlimit(psutil.RLIMIT_FSIZE), under_way(store)
    with store.database.writing() as connection:  # the worker's next write has to wait for this one
        worker.rlimit(psutil.RLIMIT_FSIZE, (0, limits[1]))
        connection.execute("UPDATE fronts SET summary = summary || ' '")  # and will differ from what is stored
    stop_run(run)
    run = ended(store, run)
    worker.rlimit(psutil.RLIMIT_FSIZE, limits)
    assert run.status is Status.INTERRUPTED and "full" in run.message
    assert_plans_hold(store, run)


def test_a_killed_worker_interrupts_its_run_and_is_replaced(store, pool):
    worker, run = worker_of(pool), under_way(store)
    following = start_run(store, 1, "production", QUICK)
    worker.kill()
    assert ended(store, run).status is Status.INTERRUPTED
    assert_plans_hold(store, run)
    assert ended(store, following).status is Status.FINISHED


def test_a_killed_server_leaves_an_interrupted_run_and_no_process(store):
    with python(SERVER, store.folder) as server:
        run = until(lambda: store.runs.latest(1, "production", with_plans=True))
        assert run.status is Status.RUNNING
        children = psutil.Process(server.pid).children(recursive=True)
    assert children and until(lambda: all(map(is_gone, children)))
    assert Store(store.folder).runs.get(run.id).status is Status.INTERRUPTED
    assert_plans_hold(store, run)


def test_progress_packs_each_plan_once_and_only_the_ends_when_short_of_time(store):
    run, packed, many = store.runs.add(1, "production", QUICK, SMALL).id, [], front(*range(30))
    saver = FrontSaver(store, run, lambda plan: packed.append(plan) or plan.table())
    assert not saver.save(replace(many, complete=True), seconds=0)
    assert (store.fronts.get(run).vectors(), store.fronts.get(run).complete) == ([(0,)], False)
    assert saver.save(many) and saver.save(many)
    assert store.fronts.get(run) == many and len(packed) == 30
