"""One place in the pool: a worker process, restarted when lost, and the thread that talks to it."""

import logging
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from planner.runs.process import Message, WorkerLostError, WorkerProcess
from planner.runs.task import Ending, Phase, Task
from planner.store import Status

GRACE_SECONDS = 15.0  # after Stop, before a worker that has not answered is killed
WORKER_LOST = "The worker process ended unexpectedly, perhaps for lack of memory."


class Slot:
    """Runs one task at a time. It calls `on_free` when it can take another."""

    def __init__(self, on_free: Callable[[], None]) -> None:
        self._task: Task | None = None
        self.questions: set[str] = set()  # loaded, or about to be
        self.used = False
        self._on_free = on_free
        self._process: WorkerProcess | None = None
        self._loaded: set[str] = set()
        self.compiling = False
        self._closed = False
        self._lock = threading.Lock()
        self._jobs: SimpleQueue[Task | str | None] = SimpleQueue()
        threading.Thread(target=self._serve, name="planner-worker", daemon=True).start()

    @property
    def task(self) -> Task | None:
        """None if it can take one."""
        return self._task if self._task and self._task.status.active else None

    def is_warm(self, question: str | None) -> bool:
        """Whether a task for this question would start without loading anything."""
        return question in self.questions if question else self.used

    def load(self, question: str) -> None:
        """Have the worker load a question's kernels. Returns at once."""
        self.used = True
        if question not in self.questions:
            self.questions.add(question)
            self._jobs.put(question)

    def take(self, task: Task) -> None:
        """Start the task. Returns at once."""
        self._task, self.used = task, True
        self.questions.update(filter(None, [task.question]))
        task.status, task.phase = Status.RUNNING, Phase.COMPILING if self.compiling else Phase.LOADING
        self._jobs.put(task)

    def stop(self, task: Task) -> None:
        """Ask the task to end, and kill the worker if it has not within GRACE_SECONDS."""
        with self._lock:
            if task.phase in (Phase.STOPPING, Phase.OVER):
                return
            begun, task.phase = task.phase is Phase.WORKING, Phase.STOPPING
            if begun and self._process:
                self._process.send(Message.STOP)
                timer = threading.Timer(GRACE_SECONDS, self._insist, [task, self._process])
                timer.daemon = True
                timer.start()
                return
        task.end(Ending(Status.STOPPED))  # a compile goes on, for the next task's sake

    def close(self) -> None:
        """End the worker for good."""
        with self._lock:
            self._closed = True
            if self._process:
                self._process.kill()
        self._jobs.put(None)

    def _insist(self, task: Task, process: WorkerProcess) -> None:
        with self._lock:
            if task.phase is Phase.STOPPING:
                process.kill()

    def _serve(self) -> None:
        while (job := self._jobs.get()) is not None:
            if isinstance(job, str):
                with suppress(WorkerLostError, OSError):  # whichever task needs the question will report this
                    self._prepare(job)
                continue
            try:
                job.end(self._attempt(job))
            finally:
                self._on_free()
        self._drop_process()

    def _attempt(self, task: Task) -> Ending:
        try:
            return self._perform(task)
        except WorkerLostError:
            ending = Ending(Status.INTERRUPTED, message=WORKER_LOST)
        except Exception as error:
            logging.getLogger(__name__).exception("A worker could not be used")
            ending = Ending(Status.FAILED, message=f"A worker process could not be used ({error}).")
        self._drop_process()
        return Ending(Status.STOPPED) if task.phase is Phase.STOPPING else ending

    def _perform(self, task: Task) -> Ending:
        if not task.status.active:
            return Ending(Status.STOPPED)
        process, ending = self._prepare(task.question)
        if ending.status is not Status.FINISHED:
            return ending
        with self._lock:
            if task.phase in (Phase.STOPPING, Phase.OVER):
                return Ending(Status.STOPPED)
            task.phase = Phase.WORKING
            process.send(Message.CALL, task.call)
        return self._follow(process, lambda progress: setattr(task, "progress", progress))

    def _prepare(self, question: str | None) -> tuple[WorkerProcess, Ending]:
        with self._lock:
            if self._closed:
                raise WorkerLostError
            if self._process is None or not self._process.is_alive():
                self._drop_process()
                self._process = WorkerProcess()
            process = self._process
        if question is None or question in self._loaded:
            return process, Ending(Status.FINISHED)
        process.send(Message.LOAD, question)
        try:
            ending = self._follow(process, lambda _: None)
        finally:
            self.compiling = False
        if ending.status is Status.FINISHED:
            self._loaded.add(question)
            self.questions.add(question)
        return process, ending

    def _follow(self, process: WorkerProcess, on_progress: Callable[[Any], None]) -> Ending:
        while True:
            kind, content = process.receive()
            if kind is Message.ENDED:
                ending: Ending = pickle.loads(content)
                return ending
            if kind is Message.PROGRESS:
                on_progress(content)
                continue
            with self._lock:
                self.compiling = True
                if (task := self.task) and task.phase is Phase.LOADING:
                    task.phase = Phase.COMPILING

    def _drop_process(self) -> None:
        if self._process:
            self._process.close()
            self._process, self._loaded, self.questions = None, set(), set()
