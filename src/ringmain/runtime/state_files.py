"""The file that holds the saved state of a sweep: a SHA-256 digest, and then a pickle.

The digest shows whether the file is damaged. A folder of results may come from someone else, so
loading must not be able to run code: a state may hold only arrays, plain values and Ringmain's
named tuples.
"""

from __future__ import annotations

import hashlib
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

from ringmain.core.errors import InputError
from ringmain.core.files import write_atomically

_DIGEST_BYTES = 32
# What the pickles of NumPy's arrays and scalars refer to.
_NUMPY_CONSTRUCTORS = ("_frombuffer", "_reconstruct", "scalar", "dtype", "ndarray")


def write_state(path: Path, state: object) -> None:
    """Write a state atomically. Raises OSError if the file cannot be written."""
    content = pickle.dumps(state, protocol=5)
    write_atomically(path, hashlib.sha256(content).digest() + content)


def read_state(path: Path) -> Any:
    """Return a saved state. Raises InputError if the file is damaged, or holds more than data."""
    with (
        suppress(OSError, pickle.UnpicklingError, ImportError, AttributeError),
        path.open("rb") as stream,
    ):
        stored_digest = stream.read(_DIGEST_BYTES)
        if stored_digest == hashlib.file_digest(stream, "sha256").digest():
            stream.seek(_DIGEST_BYTES)
            return _DataOnlyUnpickler(stream).load()
    raise InputError(
        f"--resume: {path} is damaged. Delete it, or leave out --resume to start again."
    )


class _DataOnlyUnpickler(pickle.Unpickler):
    """Refuses every class and function but NumPy's constructors and Ringmain's named tuples."""

    def find_class(self, module: str, name: str) -> Any:
        is_numpy_core = module in ("numpy", "numpy._core") or module.startswith("numpy._core.")
        if is_numpy_core and name in _NUMPY_CONSTRUCTORS:
            return super().find_class(module, name)

        # Names with "__" are refused unseen, since importing `ringmain.__main__` would run it.
        package = module.partition(".")[0]
        if package == "ringmain" and "__" not in module + name:
            found = super().find_class(module, name)
            is_named_tuple = hasattr(found, "_fields")
            if is_named_tuple:
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is no data")
