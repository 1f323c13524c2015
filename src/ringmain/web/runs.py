"""The runs: a bounded queue, the one that is running, and those that have ended."""

from __future__ import annotations

import threading
from collections import deque
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from ringmain.core.errors import InputError, RingmainError
from ringmain.core.version import __version__
from ringmain.web.records import Comparison, Order, Run
from ringmain.web.worker import Worker
from ringmain.web.workspace import Missing, Workspace, new_key

MOST_WAITING = 8
ACTIVE = ("queued", "running")


class QueueFull(Exception):
    pass


class Runs:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._runs = workspace, {run.id: run for run in workspace.runs()}
        self._waiting: deque[tuple[Run, str, Any]] = deque()
        self._changed, self._stop, self._closed = threading.Condition(), threading.Event(), False
        for run in self._runs.values():
            if run.state in ACTIVE:
                self._end(
                    run,
                    state="interrupted",
                    problems=["The server stopped before this run had ended."],
                )
        self.worker = Worker()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    def all(self) -> list[Run]:
        with self._changed:
            return list(reversed(self._runs.values()))

    def get(self, key: str, *, done: bool = False) -> Run:
        run = self._runs.get(key)
        if run is None or (done and run.state != "done"):
            raise Missing(
                "That run has no result."
                if run
                else "There is no such run. It may have been deleted."
            )
        return run

    def page(self, run: Run) -> Path:
        """A cache, which another release draws anew."""
        return self._workspace.results(run).with_name(f"page-{__version__}.json")

    def submit(self, order: Order | Comparison, task: str, argument: Any, **about: str) -> Run:
        with self._changed:
            if len(self._waiting) >= MOST_WAITING:
                raise QueueFull(
                    f"{MOST_WAITING} runs are waiting already. Let one end, or cancel one, and try again."
                )
            run = Run.model_validate(
                {"id": new_key(), "created": datetime.now(UTC).isoformat(), "order": order, **about}
            )
            self._workspace.keep_run(run)
            self._runs[run.id] = run
            self._waiting.append((run, task, argument))
            self._changed.notify_all()
            return run

    def cancel(self, run: Run) -> None:
        """Returns once it has stopped."""
        with self._changed:
            if run.state == "queued":
                self._waiting = deque(entry for entry in self._waiting if entry[0] is not run)
                self._end(run, state="cancelled")
            elif run.state == "running":
                self._stop.set()
                self._changed.wait_for(lambda: run.state != "running")

    def delete(self, run: Run) -> None:
        with self._changed:
            self.cancel(run)
            self._runs.pop(run.id, None)
            self._workspace.delete_run(run)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self.worker.close()
        self._thread.join()

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._closed)
                if self._closed:
                    return
                run, task, argument = self._waiting.popleft()
                run.state, run.task = "running", "Reading the files"
                self._stop.clear()
            outcome = self._outcome(run, task, argument)
            with self._changed:
                if outcome["state"] == "done" or not self._closed:
                    self._end(run, **outcome)
                self._changed.notify_all()

    def _outcome(self, run: Run, task: str, argument: Any) -> dict[str, Any]:
        def watch(label: str, share: float | None) -> None:
            run.task, run.progress = label, share

        try:
            places = self._workspace.results(run), self.page(run)
            finding, files = self.worker.call(task, argument, *places, watch=watch, stop=self._stop)
        except RingmainError as error:
            problems = list(error.problems) if isinstance(error, InputError) else [str(error)]
            return (
                {"state": "cancelled"}
                if self._stop.is_set()
                else {"state": "failed", "problems": problems}
            )
        return {"state": "done", "finding": finding, "files": files}

    def _end(self, run: Run, **outcome: Any) -> None:
        """It is stored before anyone can see that it has ended."""
        outcome |= {"task": "", "progress": None}
        with suppress(OSError):  # a full disk must not stop the queue
            self._workspace.keep_run(run.model_copy(update=outcome))
        for name in sorted(outcome, key="state".__eq__):
            setattr(run, name, outcome[name])
