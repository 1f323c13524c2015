"""Compiles numerical kernels with Numba, caches them, and tells the user when that takes time.

A `kernel` is a compiled function that Python calls. A `step` is a part of a kernel, which only
compiled code calls. Both follow NumPy's error model, so a division by zero raises nothing.

A kernel may call only the kernels and steps of its own package. Numba notices a change only in the
file of the cached function itself, so the cache has a folder for each state of a package's source.
A change in another package would go unnoticed.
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
# One element of a structured array. A kernel reads its fields as attributes.
Record: TypeAlias = Any
# A structured array.
Records: TypeAlias = NDArray[Any]


def record_type(**fields: str) -> np.dtype[np.void]:
    """Return the type of an aligned structured array, from the name and type of each field."""
    return np.dtype(list(fields.items()), align=True)


def records(kind: np.dtype[np.void], size: int | None = None, **columns: ArrayLike) -> Records:
    """Build a structured array from its columns. The other fields are zero.

    Without a `size`, the array is as long as the first column.
    """
    if size is None:
        first_column = next(iter(columns.values()))
        size = np.size(first_column)
    table = np.zeros(size, kind)
    for name, values in columns.items():
        table[name] = values
    return table


def kernel(function: Function) -> Function:
    """Compile a function on first use, and cache it. It runs without the interpreter lock."""
    compiled = numba.njit(function, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    package = Path(function.__code__.co_filename).parent

    # Numba takes the cache folder from a global setting, which is put back for the user's own code.
    users_setting = numba.config.CACHE_DIR
    cache_root = users_setting or _default_cache_root()
    numba.config.CACHE_DIR = os.path.join(cache_root, _source_digest(package))
    try:
        compiled.enable_caching()
    except RuntimeError:
        _compilation_notice.message = (
            "Compiling the numerical kernels. No cache folder can be written, so every run does "
            "this; set NUMBA_CACHE_DIR to a writable folder."
        )
    finally:
        numba.config.CACHE_DIR = users_setting
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Mark a function as a part of a kernel, which allocates nothing and which Python never calls.

    It then needs neither reference counting nor wrappers, so it compiles and runs faster.
    """
    options = {
        "nopython": True,
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "_nrt": False,  # Numba's runtime, which allocates arrays and counts their references
        "error_model": "numpy",
    }
    return cast(Function, _StepDispatcher(function, targetoptions=options))


def inlined(function: Function) -> Function:
    """Make a function whose body Numba copies into each kernel or step that calls it.

    Numba optimises a `@step` together with everything that the step calls, and does so again for
    every caller. So each `@step` above a large one costs one more compilation of the large one,
    and an inlined function costs none. Use it for a short function that calls a large step, or
    for a part of a hot loop. Long functions compile faster as steps.
    """
    return cast(Function, numba.njit(function, inline="always"))


def allocates_nothing(compiled: Function) -> Function:
    """Switch off reference counting in a `@kernel`, as it is in every `@step`.

    The kernel can then neither create nor return an array.
    """
    cast(Any, compiled).targetoptions["_nrt"] = False
    return compiled


class _StepDispatcher(CPUDispatcher):  # type: ignore[misc]
    """Gives a step all integer arguments as int64, and constants as plain values.

    Numba would otherwise compile the step again for each width of integer, and for each constant,
    with which it is called.
    """

    def get_call_template(self, args: Any, kws: Any) -> Any:
        general_types = []
        for argument_type in args:
            if isinstance(argument_type, types.Integer):
                general_types.append(types.int64)
            else:
                general_types.append(unliteral(argument_type))
        return super().get_call_template(general_types, kws)


def _default_cache_root() -> str:
    """Return a folder outside the installation, which may be read-only now or later."""
    return os.path.join(user_cache_dir("ringmain", appauthor=False), "kernels")


@cache
def _source_digest(package: Path) -> str:
    """Return a hash of the Python files that lie directly in a folder."""
    digest = hashlib.sha256()
    for file in sorted(package.glob("*.py")):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


class _CompilationNotice(event.Listener):  # type: ignore[misc]
    """Tells the user, once, that Ringmain's kernels are being compiled.

    Numba sends its event only for a function that is not in the cache.
    """

    message = "Compiling the numerical kernels. This happens once, and can take a minute."
    was_shown = False

    def on_start(self, compilation: event.Event) -> None:
        if self.was_shown:
            return
        function = compilation.data["dispatcher"].py_func
        if function.__module__.startswith("ringmain."):
            self.was_shown = True
            reporter().say(self.message)

    def on_end(self, compilation: event.Event) -> None:
        pass


_compilation_notice = _CompilationNotice()
event.register("numba:compile", _compilation_notice)
