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

_MEGABYTE = 2**20
_BLOCK_BYTES = 4 * _MEGABYTE


def read_file(path: Path, limit: int = MAX_FILE_BYTES) -> tuple[bytes, InputFile]:
    """Return the bytes of a file, and its name, checksum and absolute path.

    Raises `InputError` if it is missing, unreadable, empty, a folder, or more than `limit` bytes.
    """
    shown = alias(path) or path
    try:
        if path.is_dir():
            raise InputError(f"{shown}: this is a folder. Name a file in it.")
        data = _read_within(path, limit)
    except InputError:  # which is a ValueError, and must not be caught below
        raise
    except FileNotFoundError:
        hint = did_you_mean(path.name, names_in_folder(path)) or " Check the path."
        raise InputError(f"{shown}: there is no such file.{hint}") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"{shown}: the file cannot be read ({reason}). Check that no program locks it."
        ) from None

    if data is None:
        raise InputError(
            f"{shown}: the file is larger than the limit of {limit // _MEGABYTE} MB. "
            "Remove what the analysis does not need, such as labels, vertices or other sheets."
        )
    if not data:
        raise InputError(f"{shown}: the file is empty. Save or export it again.")
    name = printable(alias(path) or path.name)
    checksum = hashlib.sha256(data).hexdigest()
    return data, InputFile(name, checksum, str(path.absolute()))


def _read_within(path: Path, limit: int) -> bytes | None:
    """Return the bytes of a file, or None as soon as it proves to have more than `limit`."""
    if path.stat().st_size > limit:
        return None
    data = bytearray()
    with path.open("rb") as stream:
        while len(data) <= limit:  # a pipe has no size to check beforehand
            block = stream.read(_BLOCK_BYTES)
            if not block:
                return bytes(data)
            data += block
    return None


def names_in_folder(path: Path) -> list[str]:
    """Return the sorted names in the file's folder, or none if the folder cannot be listed."""
    try:
        return sorted(os.listdir(path.parent))
    except OSError:
        return []
