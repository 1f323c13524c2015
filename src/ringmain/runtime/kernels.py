"""Compiles kernels with Numba, keeps them in the user's cache, and says so when that takes time.

A kernel may call those of its own package: the cache has a folder for each state of a package's source.
"""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.core import event, types
from numba.core.registry import CPUDispatcher
from numba.core.types.misc import unliteral
from numpy.typing import ArrayLike, NDArray
from platformdirs import user_cache_dir

from ringmain.runtime.progress import reporter

Function = TypeVar("Function", bound=Callable[..., Any])
Record: TypeAlias = (
    Any  # one element of a structured array, whose fields a kernel reads as attributes
)
Records: TypeAlias = NDArray[Any]


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    """Numba sends its event only when the cache cannot serve."""

    message = "Compiling the numerical kernels. This happens once, and can take a minute."
    said = False

    def on_start(self, compilation: Any) -> None:
        if not self.said and compilation.data["dispatcher"].py_func.__module__.startswith(
            "ringmain."
        ):
            self.said = True
            reporter().say(self.message)

    def on_end(self, compilation: Any) -> None:
        pass


_listener = _FirstCompilation()
event.register("numba:compile", _listener)


def record_type(**fields: str) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


def records(kind: np.dtype[np.void], size: int | None = None, **columns: ArrayLike) -> Records:
    """A structured array from its columns; the other fields are zero."""
    table = np.zeros(np.size(next(iter(columns.values()))) if size is None else size, kind)
    for name, values in columns.items():
        table[name] = values
    return table


class _Step(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Numba would compile a step again for each width of integer and each constant that it is called with."""
        return super().get_call_template(
            [types.int64 if isinstance(a, types.Integer) else unliteral(a) for a in args], kws
        )


def step(function: Function) -> Function:
    """A part of a kernel. It allocates nothing and Python never calls it, so it compiles and runs faster."""
    options = dict.fromkeys(("nopython", "no_cpython_wrapper", "no_cfunc_wrapper"), True)
    return cast(
        Function, _Step(function, targetoptions=options | {"_nrt": False, "error_model": "numpy"})
    )


@cache
def _digest(package: Path) -> str:
    return hashlib.sha256(
        b"".join(file.read_bytes() for file in sorted(package.glob("*.py")))
    ).hexdigest()[:16]


def kernel(function: Function) -> Function:
    """Compile on first use, without the interpreter lock."""
    compile_ = numba.njit(function, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    # The cache lives outside the installation, which may be read-only now or later.
    chosen = numba.config.CACHE_DIR
    folder = chosen or os.path.join(user_cache_dir("ringmain", appauthor=False), "kernels")
    numba.config.CACHE_DIR = os.path.join(
        folder, _digest(Path(function.__code__.co_filename).parent)
    )
    try:
        compile_.enable_caching()
    except RuntimeError:
        _listener.message = (
            "Compiling the numerical kernels. No cache folder can be written, so every run does this; "
            "set NUMBA_CACHE_DIR to a writable folder."
        )
    finally:
        numba.config.CACHE_DIR = chosen
    return cast(Function, compile_)
