"""What the benchmarks share: the public models, timing, and peak memory."""

import importlib.util
import os
import subprocess
import sys
import time
from pathlib import Path

SHARED = Path(__file__).parents[2] / "shared"


def public_model(name):
    """A model from EPyT, WNTR or ../shared; None if it is not at hand."""
    folders = [Path(importlib.util.find_spec(package).origin).parent for package in ("epyt", "wntr")]
    return next((path for folder in [*folders, SHARED] for path in sorted(folder.rglob(f"{name}.inp"))), None)


def best_of(runs, work):
    """The shortest time of several runs, and the last result."""
    times = []
    for _ in range(runs):
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return min(times), result


def whole_process(*arguments):
    """Seconds and peak megabytes of a Python process. Needs Linux or macOS."""
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"failed: {arguments}")
    return time.perf_counter() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*headings):
    print()
    row(*headings)
    row(*["---"] * len(headings))
