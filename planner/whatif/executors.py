"""Where the searches of a sweep run: in local processes, or on a Dask cluster."""

import multiprocessing
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor
from contextlib import contextmanager

from planner.workbook.faults import quoted, refusal

CONNECT_SECONDS = 10


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def local_processes(workers: int) -> Iterator[Executor]:
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _leave_interrupts_to_the_parent)
    try:
        yield pool
    except BrokenExecutor:
        raise refusal("a worker process died, perhaps for lack of memory", "run again with fewer workers") from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def dask_cluster(address: str, seconds: float = CONNECT_SECONDS) -> Iterator[Executor]:
    """An existing cluster whose workers have this planner installed. It runs a lost worker's searches again."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise refusal("Dask is not installed", "run: pip install 'maintenance-planner[dask]'") from None
    try:
        client = Client(address, timeout=seconds, set_as_default=False)
    except (OSError, ValueError):
        raise refusal(f"no Dask scheduler answers at {quoted(address)}", "check the address") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=seconds)
        except TimeoutError:
            raise refusal("the Dask cluster has no workers", "start some, and run again") from None
        try:
            yield client.get_executor(pure=False)
        except (KilledWorker, CancelledError, ModuleNotFoundError) as error:
            remedy = "see that its workers stay up, and have this version of the planner installed"
            raise refusal(f"the Dask cluster could not finish ({type(error).__name__})", remedy) from None
