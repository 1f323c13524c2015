"""Writes a set of files so that they appear whole or not at all."""

from __future__ import annotations

import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from ringmain.core.errors import InputError, OutputError

_names: ContextVar[dict[Path, str] | None] = ContextVar("names", default=None)


@contextmanager
def known_as(names: dict[Path, str]) -> Iterator[None]:
    """Have messages and results call these files by other names than their own."""
    token = _names.set(names)
    try:
        yield
    finally:
        _names.reset(token)


def alias(path: Path) -> str | None:
    return (_names.get() or {}).get(path)


def write_whole(path: Path, content: str | bytes) -> None:
    scratch = path.with_name(f"{path.name}.{os.urandom(8).hex()}.part")
    try:
        with scratch.open("wb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(scratch, path)
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def staged(folder: Path, inputs: Iterable[str] = ()) -> Iterator[Path]:
    """Yield an empty folder. Once all is written there, its files move into `folder`.

    Nothing moves if a file would replace one of `inputs`, or if writing fails or is interrupted.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(
            f"{folder}: this is a file, and results need a folder. Choose another with --out."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
        try:
            yield stage
            moves = [(file, folder / file.name) for file in sorted(stage.iterdir())]
            for file, target in moves:
                _check_replaceable(target, inputs)
                with file.open("r+b") as stream:  # a full disk may show only now
                    os.fsync(stream.fileno())
            with _without_interrupts():
                for file, target in moves:
                    os.replace(file, target)
        finally:
            shutil.rmtree(stage, ignore_errors=True)
    except OSError as error:
        raise OutputError(
            f"{folder}: the files could not be written ({error.strerror or error}). Free some space, close any of "
            "them that is open, or choose another folder with --out."
        ) from None


def _check_replaceable(target: Path, inputs: Iterable[str]) -> None:
    if not target.exists():
        return
    if any(path and os.path.exists(path) and target.samefile(path) for path in inputs):
        raise InputError(
            f"{target}: this input would be overwritten. Choose another folder with --out."
        )
    target.open("r+b").close()  # fails for a folder, and for a workbook that Excel holds open


@contextmanager
def _without_interrupts() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread() or not signal.getsignal(
        signal.SIGINT
    ):
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
