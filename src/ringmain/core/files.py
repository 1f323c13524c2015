"""Atomic writing of files, and the names by which messages call them.

A file is written under a temporary name and then renamed, so it appears whole or not at all.
"""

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

_aliases: ContextVar[dict[Path, str] | None] = ContextVar("aliases", default=None)


@contextmanager
def known_as(names: dict[Path, str]) -> Iterator[None]:
    """Within the block, have messages and results call these files by the given names."""
    token = _aliases.set(names)
    try:
        yield
    finally:
        _aliases.reset(token)


def alias(path: Path) -> str | None:
    """Return the name that `known_as` gave to a file, or None if it gave none."""
    aliases = _aliases.get()
    if aliases is None:
        return None
    return aliases.get(path)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Create or replace one file atomically. Text is written as UTF-8."""
    if isinstance(content, str):
        content = content.encode()
    temporary = path.with_name(f"{path.name}.{os.urandom(8).hex()}.part")
    try:
        with temporary.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def staged(folder: Path, inputs: Iterable[str] = ()) -> Iterator[Path]:
    """Yield an empty staging folder, and move its files into `folder` when the block ends.

    Nothing moves if a file would replace one of `inputs`, or if writing fails or is interrupted.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(
            f"{folder}: this is a file, and results need a folder. Choose another with --out."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
        try:
            yield staging
            _move_files(staging, folder, inputs)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
    except OSError as error:
        raise OutputError(
            f"{folder}: the files could not be written ({error.strerror or error}). "
            "Free some space, close any of them that is open, or choose another folder with --out."
        ) from None


def _move_files(staging: Path, folder: Path, inputs: Iterable[str]) -> None:
    """Move every staged file into `folder`, after checking that all of them can move."""
    files = sorted(staging.iterdir())
    for file in files:
        _check_replaceable(folder / file.name, inputs)
        with file.open("r+b") as stream:
            os.fsync(stream.fileno())  # a full disk may show only now
    with _ctrl_c_ignored():
        for file in files:
            os.replace(file, folder / file.name)


def _check_replaceable(target: Path, inputs: Iterable[str]) -> None:
    """Raise InputError if `target` is one of the inputs, and OSError if it cannot be written."""
    if not target.exists():
        return
    for path in inputs:
        if path and os.path.exists(path) and target.samefile(path):
            raise InputError(
                f"{target}: this input would be overwritten. Choose another folder with --out."
            )
    target.open("r+b").close()  # fails for a folder, and for a workbook that Excel holds open


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    """Ignore Ctrl-C within the block, where a Python handler could interrupt this thread."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    has_handler = signal.getsignal(signal.SIGINT) not in (None, signal.SIG_DFL)
    if not (is_main_thread and has_handler):
        yield
        return
    previous_handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous_handler)
