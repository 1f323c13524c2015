"""Saves the progress of long sweeps, so that a run that was killed can go on.

A run is known by a hash of its inputs and options, as `RUN.json`. Each sweep's state is `RUN-NUMBER-KEY-DONE.state`.
So no run replaces another's progress, or its own with less.
"""

from __future__ import annotations

import hashlib
import json
import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from ringmain.core import words
from ringmain.core.errors import InputError
from ringmain.core.files import write_whole
from ringmain.core.version import __version__
from ringmain.runtime.progress import reporter

State = TypeVar("State")
FORMAT = 2
INTERVAL = 1.0  # seconds between saves, at least
_THRIFT = 50  # times as much work as saving
_OF_NUMPY = ("_frombuffer", "_reconstruct", "scalar", "dtype", "ndarray")
_ANEW = "Undo that, or leave out --resume to start again."


class _DataOnly(pickle.Unpickler):
    """A folder of results may come from someone else, so a state must not be able to run code."""

    def find_class(self, module: str, name: str) -> Any:
        package = module.partition(".")[0]
        if package == "numpy" and module.split(".")[1:2] in ([], ["_core"]) and name in _OF_NUMPY:
            return super().find_class(module, name)
        if (
            package == "ringmain"
            and "__" not in module + name
            and hasattr(found := super().find_class(module, name), "_fields")
        ):
            return found
        raise pickle.UnpicklingError(f"{module}.{name} is no data")


def _hash(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:16]


class Checkpoint:
    def __init__(self, folder: Path, resume: bool) -> None:
        self._folder, self._resume, self._sweeps, self._run = folder / ".progress", resume, 0, ""
        self._interval, self._warned = INTERVAL, False

    def begin(self, about: dict[str, Any], later: Callable[[], Any]) -> None:
        """`about` names what the run depends on, and `later` gives what it reads later. The first call counts."""
        if self._run:
            return
        self._about = json.loads(
            json.dumps(about | {"the version of Ringmain": __version__, "format": FORMAT})
        )
        self._run, self._later = _hash(self._about), later
        runs = {path.stem: path for path in self._folder.glob("*.json")}
        if self._run in runs and not self._resume:
            reporter().say(
                "Starting again. To go on from this run's saved progress, stop it and add --resume."
            )
        elif self._resume and not runs:
            reporter().say(
                f"No progress is saved in {self._folder.parent}, so the run starts from the beginning."
            )
        elif self._resume and self._run not in runs:
            saved = {}
            with suppress(OSError, ValueError, TypeError):
                saved = dict(
                    json.loads(
                        max(runs.values(), key=lambda path: path.stat().st_mtime).read_bytes()
                    )
                )
            changed = [
                name for name in self._about | saved if self._about.get(name) != saved.get(name)
            ]
            raise InputError(
                f"--resume: {words.listing(changed, 6)} changed since the progress was saved. {_ANEW}"
            )

    def sweep(
        self, label: str, size: int, state: State
    ) -> tuple[int, State, Callable[[int, State], None] | None]:
        """The items done and the state to go on from, and a function to call after each further item."""
        if not self._run:
            return 0, state, None
        self._sweeps += 1
        number = f"{self._run}-{self._sweeps}"
        stem, others = (
            f"{number}-{_hash([label, size, self._later()])}",
            list(self._folder.glob(f"{number}-*.state")),
        )
        kept = max((path for path in others if path.name.startswith(stem)), default=None)
        reached, done = int(kept.stem[-10:]) if kept else 0, 0
        if self._resume and others and not kept:
            raise InputError(
                f"--resume: a file that an option names changed since the progress was saved. {_ANEW}"
            )
        if self._resume and kept:
            done, state = reached, self._load(kept)
            reporter().say(f"{label}: going on from {words.percent(done / size)}.")
        began = last = time.monotonic()

        def save(done: int, state: State) -> None:
            nonlocal last, kept
            now = time.monotonic()
            if done > reached and (
                now - last >= self._interval or (done == size and now - began >= INTERVAL)
            ):
                kept = self._store(self._folder / f"{stem}-{done:010}.state", state, kept)
                last = time.monotonic()
                self._interval = max(INTERVAL, _THRIFT * (last - now))

        return done, state, save

    def remove(self) -> None:
        with suppress(OSError):
            for path in self._folder.glob(f"{self._run}*") if self._run else ():
                path.unlink()
            self._folder.rmdir()

    def _store(self, path: Path, state: Any, earlier: Path | None) -> Path | None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if not (about := self._folder / f"{self._run}.json").exists():
                write_whole(about, json.dumps(self._about, indent=1))
            content = pickle.dumps(state, 5)
            write_whole(path, hashlib.sha256(content).digest() + content)
            if earlier:
                earlier.unlink(missing_ok=True)
        except OSError as error:
            if not self._warned:
                self._warned = True
                reporter().say(
                    f"Progress cannot be saved in {self._folder.parent} ({error.strerror}). The run goes on."
                )
            return earlier
        return path

    def _load(self, path: Path) -> Any:
        with (
            suppress(OSError, pickle.UnpicklingError, ImportError, AttributeError),
            path.open("rb") as stream,
        ):
            if stream.read(32) == hashlib.file_digest(stream, "sha256").digest():
                stream.seek(32)
                return _DataOnly(stream).load()
        raise InputError(
            f"--resume: {path} is damaged. Delete it, or leave out --resume to start again."
        )
