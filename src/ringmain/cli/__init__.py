"""The command line.

    app          lists the commands, and runs the one that is named
    analyses     makes a command of each analysis, and `compare`
    tools        `template`, `serve` and `example`
    parameters   the flags that commands share, and a flag for each option
    config       options from a TOML file
    progress     progress bars

Nothing here imports anything heavy at the top, so that `--help` is instant.
"""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence

from ringmain.core.errors import InputError, RingmainError
from ringmain.core.words import printable

_FAILED = 1
_BAD_INPUT = 2
_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, by default that of `sys.argv`, and return its exit code.

    That is 0 for success, 2 for bad input, 130 for Ctrl-C and 1 for anything else.
    """
    _escape_what_cannot_be_shown()
    if arguments is None:
        arguments = sys.argv[1:]
        _collect_garbage_rarely()
    try:
        from ringmain.cli.app import dispatch  # here, so that Ctrl-C is handled while it loads

        dispatch(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(_BAD_INPUT, *error.problems)
    except RingmainError as error:
        return _fail(_FAILED, str(error))
    except MemoryError:
        return _fail(
            _FAILED, "There is not enough memory. Close other programs, or lower --budget."
        )
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as after `| head`. Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _FAILED
    except OSError as error:
        return _fail(_FAILED, str(error))
    return 0


def _escape_what_cannot_be_shown() -> None:
    """An ID that the terminal's encoding lacks is no reason to fail."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _collect_garbage_rarely() -> None:
    """A command makes few cycles, and looking for them is a tenth of a short run.

    This is only for a process that is our own.
    """
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def _fail(code: int, *problems: str) -> int:
    for problem in problems:
        print(f"Error: {printable(problem)}", file=sys.stderr)
    return code
