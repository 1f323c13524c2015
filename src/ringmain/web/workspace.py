"""The folder that holds uploads and runs. Every path in it is made of names that the server chose.

workspace.json              the version of this layout
workspace.lock              held by the one server that uses the folder
draft.json                  the `Draft`
files/KEY/content           an upload
files/KEY/file.json         its `StoredFile`
runs/KEY/run.json           a `Run`
runs/KEY/results/           its files
runs/KEY/page-VERSION.json  its `Page`
"""

from __future__ import annotations

import json
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

from filelock import FileLock, Timeout
from pydantic import BaseModel, ValidationError

from ringmain.core import words
from ringmain.core.errors import InputError, OutputError
from ringmain.core.files import write_atomically
from ringmain.core.version import __version__
from ringmain.web.records import Draft, Run, StoredFile

FORMAT = 1
_KEY = re.compile(r"[0-9a-f]{16}")
_MAX_NAME_LENGTH = 200


class NotFound(Exception):
    """There is no such file or run."""


class Upload(NamedTuple):
    """A stored file: where it is, and the name by which the user knows it."""

    path: Path
    name: str


class NamedContent(NamedTuple):
    """A file of the user's that is not yet stored."""

    name: str
    content: bytes


def new_key() -> str:
    """Return a random name for an upload or a run."""
    return secrets.token_hex(8)


class Workspace:
    """An open workspace, which no other server can open until `close` is called.

    The folder is made if need be. Opening raises InputError if it is in use or has another format,
    and OutputError if it cannot be written.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        self._uploads_folder = self.folder / "files"
        self._runs_folder = self.folder / "runs"
        self._draft_path = self.folder / "draft.json"
        self._lock = FileLock(self.folder / "workspace.lock", thread_local=False)

        marker = self.folder / "workspace.json"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(timeout=0)
            if not marker.exists():
                write_atomically(marker, json.dumps({"format": FORMAT}))
            stored_format = json.loads(marker.read_bytes())["format"]
        except Timeout:
            raise InputError(
                f"{self.folder}: another Ringmain serves this workspace. "
                "Stop it, or give --workspace."
            ) from None
        except OSError as error:
            raise OutputError(
                f"{self.folder}: the workspace cannot be written ({error.strerror}). "
                "Give another --workspace."
            ) from None
        except (ValueError, KeyError, TypeError):
            stored_format = None

        if stored_format != FORMAT:
            self.close()
            raise InputError(
                f"{marker}: this Ringmain reads workspaces of format {FORMAT}. "
                "Upgrade it, or give another --workspace."
            )

    def close(self) -> None:
        """Let another server open the folder."""
        self._lock.release()

    # Uploads

    @contextmanager
    def receiving(self, name: str) -> Iterator[tuple[BinaryIO, StoredFile]]:
        """Yield a stream to write a new upload to, and its record.

        The upload exists, and the record has its size, only once the block has ended without error.
        """
        file = StoredFile(id=new_key(), name=_name_to_show(name), size=0)
        folder = self._uploads_folder / file.id
        folder.mkdir(parents=True)
        try:
            with (folder / "content").open("wb") as stream:
                yield stream, file
                file.size = stream.tell()
            _save_record(folder / "file.json", file)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise

    def add_upload(self, name: str, content: bytes) -> StoredFile:
        """Store a file whose content is at hand, and return its record."""
        with self.receiving(name) as (stream, file):
            stream.write(content)
        return file

    def upload(self, key: object) -> Upload:
        """Find an upload. The key may be anything that a request holds; a bad one is NotFound."""
        missing = NotFound("A file is not in the workspace. Add it again.")
        if not (isinstance(key, str) and _KEY.fullmatch(key)):
            raise missing
        folder = self._uploads_folder / key
        try:
            record = StoredFile.model_validate_json((folder / "file.json").read_bytes())
        except (OSError, ValueError):
            raise missing from None
        return Upload(folder / "content", record.name)

    def delete_unused_uploads(self, among: set[str] | None = None) -> None:
        """Delete the uploads that neither the draft nor any run refers to.

        `among` limits this to some keys, which spares a new upload that is not yet in the draft.
        """
        run_records = [folder / "run.json" for folder in _keyed_folders(self._runs_folder)]
        used: set[str] = set()
        for path in [self._draft_path, *run_records]:
            if path.exists():
                # A search of the text also finds keys in options, and in a damaged record.
                used.update(_KEY.findall(path.read_text("utf-8", "replace")))

        for folder in _keyed_folders(self._uploads_folder):
            may_delete = among is None or folder.name in among
            if may_delete and folder.name not in used:
                shutil.rmtree(folder, ignore_errors=True)

    # The draft

    def read_draft(self) -> Draft:
        """Return the saved draft, or an empty one if there is none that can be read."""
        try:
            return Draft.model_validate_json(self._draft_path.read_bytes())
        except (OSError, ValueError):
            return Draft()

    def save_draft(self, draft: Draft) -> None:
        """Replace the saved draft."""
        _save_record(self._draft_path, draft)

    def put_in_draft(self, model: NamedContent, data: list[NamedContent]) -> None:
        """Make these files the draft's model and data.

        If the draft has a model of the same name, it keeps its options and its other data. A file
        that it already has, unchanged, is not stored again.
        """
        draft = self.read_draft()
        if draft.model and draft.model.name == model.name:
            stored = {file.name: file for file in (draft.model, *draft.data)}
        else:
            draft = Draft()
            stored = {}

        for name, content in (model, *data):
            is_unchanged = name in stored and self._has_content(stored[name], content)
            if not is_unchanged:
                stored[name] = self.add_upload(name, content)

        draft.model = stored.pop(model.name)
        draft.data = list(stored.values())
        self.save_draft(draft)

    def _has_content(self, file: StoredFile, content: bytes) -> bool:
        try:
            return self.upload(file.id).path.read_bytes() == content
        except NotFound:
            return False

    # Runs

    def results_folder(self, run: Run) -> Path:
        """Return the folder for the files of a run's result."""
        return self._runs_folder / run.id / "results"

    def page_path(self, run: Run) -> Path:
        """Return the file for a run's page. It is a cache, which another release draws anew."""
        return self._runs_folder / run.id / f"page-{__version__}.json"

    def read_runs(self) -> list[Run]:
        """Return the runs whose records can be read, the oldest first."""
        runs = []
        for folder in _keyed_folders(self._runs_folder):
            try:
                run = Run.model_validate_json((folder / "run.json").read_bytes())
            except (OSError, ValidationError):
                continue
            run.id = folder.name  # whatever the record says, this is where its files are
            runs.append(run)
        return sorted(runs, key=lambda run: run.created)

    def save_run(self, run: Run) -> None:
        """Write a run's record, whole or not at all."""
        folder = self._runs_folder / run.id
        folder.mkdir(parents=True, exist_ok=True)
        _save_record(folder / "run.json", run)

    def delete_run(self, run: Run) -> None:
        """Delete a run, and those of its uploads that nothing else uses."""
        folder = self._runs_folder / run.id
        # The record goes first, so that the run is gone even if one of its files cannot go.
        (folder / "run.json").unlink(missing_ok=True)
        shutil.rmtree(folder, ignore_errors=True)
        its_uploads = set(_KEY.findall(run.order.model_dump_json()))
        self.delete_unused_uploads(among=its_uploads)


def _name_to_show(name: str) -> str:
    """Return the name of an upload without its folders, printable and not too long."""
    base_name = re.split(r"[/\\]", name)[-1]
    return words.shorten(words.printable(base_name), _MAX_NAME_LENGTH) or "file"


def _save_record(path: Path, record: BaseModel) -> None:
    write_atomically(path, json.dumps(record.model_dump(), indent=1))


def _keyed_folders(parent: Path) -> list[Path]:
    """Return the entries whose names are keys. Anything else in the folder is not ours."""
    return [folder for folder in parent.glob("*") if _KEY.fullmatch(folder.name)]
