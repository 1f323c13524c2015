"""The command line."""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence

from ringmain.core.errors import InputError, RingmainError
from ringmain.core.words import printable


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0 for success, 2 for bad input, 130 for Ctrl-C and 1 for anything else."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                errors="backslashreplace"
            )  # an ID that the terminal cannot show is no failure
    if (
        arguments is None
    ):  # the process is ours, and makes few cycles: looking for them is a tenth of a short run
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    try:
        from ringmain.cli.commands import dispatch

        dispatch(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(2, *error.problems)
    except RingmainError as error:
        return _fail(1, str(error))
    except MemoryError:
        return _fail(1, "There is not enough memory. Close other programs, or lower --budget.")
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130
    except OSError as error:
        if isinstance(
            error, BrokenPipeError
        ):  # as after `| head`; Python would complain again on leaving
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        return _fail(1, str(error))
    return 0


def _fail(code: int, *problems: str) -> int:
    for problem in problems:
        print(f"Error: {printable(problem)}", file=sys.stderr)
    return code
