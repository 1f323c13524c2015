"""What the benchmarks share: the public models, timing, and peak memory."""

import importlib.util
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SHARED = Path(__file__).parents[2] / "shared"
_TITLES = {"BWSN_Network_2": "BWSN 2", "ctown": "C-Town", "etown_BIWS": "E-Town"}


def public_model(name):
    """A model from EPyT, WNTR or ../shared; None if it is not at hand."""
    folders = [
        Path(importlib.util.find_spec(package).origin).parent for package in ("epyt", "wntr")
    ]
    return next(
        (path for folder in [*folders, SHARED] for path in sorted(folder.rglob(f"{name}.inp"))),
        None,
    )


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
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"failed: {arguments}")
    return time.perf_counter() - began, usage.ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*headings):
    print()
    row(*headings)
    row(*["---"] * len(headings))


def measured(what, ours, peer="", theirs=None, remark="", megabytes=None):
    """Prints a row of the table in docs/performance.md. Figures are seconds."""

    def time_of(seconds):
        if seconds < 0.1:
            return f"{1000 * seconds:.2g} ms"
        return (
            f"{seconds / 60:,.0f} min"
            if seconds > 600
            else f"{seconds:.{2 if seconds < 10 else 3}g} s"
        )

    ratio = "" if theirs is None else f"{theirs / ours:,.{0 if theirs > 20 * ours else 2}f}"
    cost = time_of(ours) + (f", {megabytes:,.0f} MB" if megabytes else "")
    row(
        re.sub("|".join(_TITLES), lambda name: _TITLES[name[0]], what),
        cost,
        peer,
        "" if theirs is None else time_of(theirs),
        ratio,
        remark,
    )


def command(*arguments):
    """Seconds and peak megabytes of a whole command, its files included.

    A child's peak starts at its parent's, so call this before importing anything large.
    """
    with tempfile.TemporaryDirectory() as folder:
        return whole_process("-m", "ringmain", *arguments, "--quiet", "--out", folder)


def generated(kind, links, folder):
    path = Path(folder, f"{kind}{links}.inp")
    whole_process(Path(__file__).with_name("cities.py"), kind, links, path)
    return path
