"""Compiles kernels with Numba, keeps them in the user's cache, and says so when that takes time.

Numba renews a cached kernel only when its own file changes, so a kernel calls no kernel of another file.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from platformdirs import user_cache_dir

from ringmain.core.progress import reporter

Function = TypeVar("Function", bound=Callable[..., Any])


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    """Numba sends its event only when the cache cannot serve."""

    message = "Compiling the numerical kernels. This happens once, and takes some ten seconds."
    said = False

    def on_start(self, compilation: Any) -> None:
        if not self.said and compilation.data["dispatcher"].py_func.__module__.startswith("ringmain."):
            self.said = True
            reporter().say(self.message)

    def on_end(self, compilation: Any) -> None:
        pass


_listener = _FirstCompilation()
event.register("numba:compile", _listener)


def kernel(function: Function) -> Function:
    """Compile on first use, without the interpreter lock."""
    compile_ = numba.njit(function, nogil=True, error_model="numpy")
    # The cache lives outside the installation, which may be read-only now or later.
    chosen = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = chosen or os.path.join(user_cache_dir("ringmain", appauthor=False), "kernels")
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
