"""Two decorators that keep down the time that Numba takes to compile the solver.

That time also grows with each function that takes a whole `StaticModel` or `SolverState`, since
Numba passes every array in them separately. Where it reads as well, pass only the parts needed.
"""

from __future__ import annotations

from typing import Any, cast

import numba

from ringmain.runtime.kernels import Function


def inlined(function: Function) -> Function:
    """Make a function whose body Numba copies into each kernel or step that calls it.

    Numba optimises a `@step` together with everything that the step calls, and does so again for
    every caller. So each `@step` above Newton's method costs one more compilation of that method,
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
