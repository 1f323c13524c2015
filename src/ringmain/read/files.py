"""Reads an input file whole, within the limit on size."""

from __future__ import annotations

import hashlib
import os
from pathlib import Path

from ringmain.core.errors import InputError, did_you_mean
from ringmain.core.files import alias
from ringmain.core.words import printable
from ringmain.model.network import InputFile
from ringmain.read.limits import MAX_FILE_BYTES


def read_file(path: Path, limit: int = MAX_FILE_BYTES) -> tuple[bytes, InputFile]:
    shown = alias(path) or path
    too_large = InputError(
        f"{shown}: the file is larger than the limit of {limit // 2**20} MB. "
        "Remove what the analysis does not need, such as labels, vertices or other sheets."
    )
    try:
        if path.is_dir():
            raise InputError(f"{shown}: this is a folder. Name a file in it.")
        if path.stat().st_size > limit:
            raise too_large
        data = bytearray()
        with path.open("rb") as stream:  # a pipe has no size to check beforehand
            while block := stream.read(2**22):
                data += block
                if len(data) > limit:
                    raise too_large
    except FileNotFoundError:
        hint = did_you_mean(path.name, neighbours(path))
        raise InputError(f"{shown}: there is no such file.{hint or ' Check the path.'}") from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"{shown}: the file cannot be read ({reason}). Check that no program locks it."
        ) from None
    if not data:
        raise InputError(f"{shown}: the file is empty. Save or export it again.")
    return bytes(data), InputFile(
        printable(alias(path) or path.name), hashlib.sha256(data).hexdigest(), str(path.absolute())
    )


def neighbours(path: Path) -> list[str]:
    """The names in the file's folder."""
    try:
        return sorted(os.listdir(path.parent))
    except OSError:
        return []
