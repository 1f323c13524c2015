"""The runs: a bounded queue, the one that is running, and those that have ended.

One thread takes runs from the queue and hands them to one worker process. Requests arrive on other
threads. A single condition guards the queue and each run's state, and announces their changes.
"""

from __future__ import annotations

import threading
from collections import deque
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from typing import NamedTuple

from ringmain.core.errors import InputError, RingmainError
from ringmain.web.records import Comparison, Order, Run, State
from ringmain.web.worker import Worker
from ringmain.web.workspace import NotFound, Workspace, new_key

MAX_WAITING = 8


class QueueFull(Exception):
    """Too many runs are waiting already."""


class _WaitingRun(NamedTuple):
    run: Run
    function: str  # the name of a function of `web.tasks`
    argument: object  # its first argument


@dataclass(frozen=True)
class _Ending:
    """The fields of a `Run` that say how it ended."""

    state: State
    problems: list[str] = field(default_factory=list)
    finding: str = ""
    files: list[str] = field(default_factory=list)


class Runs:
    """All runs of a workspace. It starts a thread and a worker process, which `close` ends."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._runs = {run.id: run for run in workspace.read_runs()}
        self._waiting: deque[_WaitingRun] = deque()
        self._changed = threading.Condition()
        self._cancel_running = threading.Event()
        self._closed = False

        for run in self._runs.values():
            if run.state in ("queued", "running"):
                problem = "The server stopped before this run had ended."
                self._end(run, _Ending("interrupted", problems=[problem]))

        self.worker = Worker()
        self._thread = threading.Thread(target=self._work_through_queue, daemon=True)
        self._thread.start()

    def newest_first(self) -> list[Run]:
        """Return all runs, whatever their state."""
        with self._changed:
            return list(reversed(self._runs.values()))

    def get(self, key: str) -> Run:
        """Return a run, which goes on changing as it proceeds. Raises NotFound if there is none."""
        run = self._runs.get(key)
        if run is None:
            raise NotFound("There is no such run. It may have been deleted.")
        return run

    def get_done(self, key: str) -> Run:
        """Return a run that has a result. Raises NotFound for any other."""
        run = self.get(key)
        if run.state != "done":
            raise NotFound("That run has no result.")
        return run

    def submit(
        self,
        order: Order | Comparison,
        *,
        function: str,
        argument: object,
        analysis: str,
        subject: str,
        command: str,
    ) -> Run:
        """Queue a new run, and return it. Raises QueueFull if too many are waiting.

        The worker will call `function` of `web.tasks` with `argument`, the folder for the results
        and the path for the page. The other arguments become fields of the `Run`.
        """
        with self._changed:
            if len(self._waiting) >= MAX_WAITING:
                raise QueueFull(
                    f"{MAX_WAITING} runs are waiting already. "
                    "Let one end, or cancel one, and try again."
                )
            run = Run(
                id=new_key(),
                analysis=analysis,
                subject=subject,
                created=datetime.now(UTC).isoformat(),
                order=order,
                command=command,
            )
            self._workspace.save_run(run)
            self._runs[run.id] = run
            self._waiting.append(_WaitingRun(run, function, argument))
            self._changed.notify_all()
            return run

    def cancel(self, run: Run) -> None:
        """Stop a run, and return once it has stopped. One that has ended is left as it is."""
        with self._changed:
            if run.state == "queued":
                self._waiting = deque(entry for entry in self._waiting if entry.run is not run)
                self._end(run, _Ending("cancelled"))
            elif run.state == "running":
                self._cancel_running.set()
                self._changed.wait_for(lambda: run.state != "running")

    def delete(self, run: Run) -> None:
        """Cancel a run if need be, and remove it from the list and from the workspace."""
        with self._changed:
            self.cancel(run)
            self._runs.pop(run.id, None)
            self._workspace.delete_run(run)

    def close(self) -> None:
        """End the worker and the thread. The next server marks unfinished runs as interrupted."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self.worker.close()
        self._thread.join()

    def _work_through_queue(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._closed)
                if self._closed:
                    return
                entry = self._waiting.popleft()
                entry.run.state = "running"
                entry.run.task = "Reading the files"
                self._cancel_running.clear()

            ending = self._execute(entry)

            with self._changed:
                # A run that `close` cut short has not failed, so it is not recorded as such.
                if ending.state == "done" or not self._closed:
                    self._end(entry.run, ending)
                self._changed.notify_all()

    def _execute(self, entry: _WaitingRun) -> _Ending:
        """Have the worker do a run, and wait for it. The lock must not be held."""
        run = entry.run

        def show_progress(label: str, share: float | None) -> None:
            run.task = label
            run.progress = share

        try:
            finding, files = self.worker.call(
                entry.function,
                entry.argument,
                self._workspace.results_folder(run),
                self._workspace.page_path(run),
                on_progress=show_progress,
                cancel=self._cancel_running,
            )
        except RingmainError as error:
            if self._cancel_running.is_set():
                return _Ending("cancelled")
            problems = list(error.problems) if isinstance(error, InputError) else [str(error)]
            return _Ending("failed", problems=problems)
        return _Ending("done", finding=finding, files=files)

    def _end(self, run: Run, ending: _Ending) -> None:
        """Record how a run ended. It is stored before anyone can see that it has ended."""
        changes = asdict(ending) | {"task": "", "progress": None}
        with suppress(OSError):  # a full disk must not stop the queue
            self._workspace.save_run(run.model_copy(update=changes))
        run.task = ""
        run.progress = None
        run.problems = ending.problems
        run.finding = ending.finding
        run.files = ending.files
        run.state = ending.state  # last, since requests read a run without the lock
