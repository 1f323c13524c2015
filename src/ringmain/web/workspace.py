"""The folder that holds uploads and runs. Every path in it is made of names that the server chose."""

from __future__ import annotations

import json
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock, Timeout
from pydantic import BaseModel, ValidationError

from ringmain.core import words
from ringmain.core.errors import InputError, OutputError
from ringmain.core.files import write_whole
from ringmain.web.records import Draft, Run, StoredFile

FORMAT = 1
_KEY = re.compile(r"[0-9a-f]{16}")


class Missing(Exception):
    """The workspace has no such file or run."""


def new_key() -> str:
    return secrets.token_hex(8)


def _store(path: Path, record: BaseModel) -> None:
    write_whole(path, json.dumps(record.model_dump(), indent=1))


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder = folder.absolute()
        marker, self._lock = (
            folder / "workspace.json",
            FileLock(folder / "workspace.lock", thread_local=False),
        )
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(timeout=0)
            if not marker.exists():
                write_whole(marker, json.dumps({"format": FORMAT}))
            version = json.loads(marker.read_bytes())["format"]
        except Timeout:
            raise InputError(
                f"{folder}: another Ringmain serves this workspace. Stop it, or give --workspace."
            ) from None
        except OSError as error:
            raise OutputError(
                f"{folder}: the workspace cannot be written ({error.strerror}). Give another --workspace."
            ) from None
        except (ValueError, KeyError, TypeError):
            version = None
        if version != FORMAT:
            self.close()
            raise InputError(
                f"{marker}: this Ringmain reads workspaces of format {FORMAT}. Upgrade it, or give another --workspace."
            )

    def close(self) -> None:
        self._lock.release()

    @contextmanager
    def receiving(self, name: str) -> Iterator[tuple[BinaryIO, StoredFile]]:
        """The file exists only once all of it has been written."""
        shown = words.shorten(words.printable(re.split(r"[/\\]", name)[-1]), 200) or "file"
        file = StoredFile(id=new_key(), name=shown, size=0)
        folder = self.folder / "files" / file.id
        folder.mkdir(parents=True)
        try:
            with (folder / "content").open("wb") as stream:
                yield stream, file
                file.size = stream.tell()
            _store(folder / "file.json", file)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise

    def add(self, name: str, content: bytes) -> StoredFile:
        with self.receiving(name) as (stream, file):
            stream.write(content)
        return file

    def file(self, key: object) -> tuple[Path, str]:
        """Its path, and the name that the user knows it by."""
        if isinstance(key, str) and _KEY.fullmatch(key):
            with suppress(OSError, ValueError):
                folder = self.folder / "files" / key
                return folder / "content", StoredFile.model_validate_json(
                    (folder / "file.json").read_bytes()
                ).name
        raise Missing("A file is not in the workspace. Add it again.")

    def draft(self) -> Draft:
        with suppress(OSError, ValueError):
            return Draft.model_validate_json((self.folder / "draft.json").read_bytes())
        return Draft()

    def keep_draft(self, draft: Draft) -> None:
        _store(self.folder / "draft.json", draft)

    def open_with(self, model: tuple[str, bytes], data: list[tuple[str, bytes]]) -> None:
        """Put named files into the draft. If it has a model of that name, it keeps its options and other data."""
        draft = self.draft()
        if not draft.model or draft.model.name != model[0]:
            draft = Draft()
        known = {file.name: file for file in (draft.model, *draft.data) if file}
        for name, content in (model, *data):
            with suppress(KeyError, Missing):
                if self.file(known[name].id)[0].read_bytes() == content:
                    continue
            known[name] = self.add(name, content)
        self.keep_draft(
            draft.model_copy(update={"model": known.pop(model[0]), "data": list(known.values())})
        )

    def results(self, run: Run) -> Path:
        return self.folder / "runs" / run.id / "results"

    def runs(self) -> list[Run]:
        """Those whose record can be read, oldest first."""
        found = []
        for folder in self._entries("runs"):
            with suppress(OSError, ValidationError):
                found.append(
                    Run.model_validate_json((folder / "run.json").read_bytes()).model_copy(
                        update={"id": folder.name}
                    )
                )
        return sorted(found, key=lambda run: run.created)

    def keep_run(self, run: Run) -> None:
        self.results(run).parent.mkdir(parents=True, exist_ok=True)
        _store(self.results(run).with_name("run.json"), run)

    def delete_run(self, run: Run) -> None:
        """With the uploads that nothing else uses."""
        self.results(run).with_name("run.json").unlink(missing_ok=True)
        shutil.rmtree(self.results(run).parent, ignore_errors=True)
        self.drop_unused(run.order.model_dump_json())

    def drop_unused(self, among: str | None = None) -> None:
        records = [
            self.folder / "draft.json",
            *(folder / "run.json" for folder in self._entries("runs")),
        ]
        used = {
            key
            for path in records
            if path.exists()
            for key in _KEY.findall(path.read_text("utf-8", "replace"))
        }
        for folder in self._entries("files"):
            if folder.name not in used and (among is None or folder.name in among):
                shutil.rmtree(folder, ignore_errors=True)

    def _entries(self, part: str) -> list[Path]:
        return [folder for folder in (self.folder / part).glob("*") if _KEY.fullmatch(folder.name)]
