"""The whole `risk` command on one core, beside an in-memory EPANET loop over the same events.

Every link is shut alone for 8 hours, at 8 starts, and followed for 24 hours more. The loop is timed
on a sample. It is charged neither for running up to each start, nor for reading or scoring results.
"""

import time

from harness import command, measured, public_model

MODELS = ("Net6", "BWSN_Network_2")
STARTS = 8
REPAIR = 8 * 3600
RECOVERY = 24 * 3600
SAMPLE = 48
FLAGS = ("--isolation", "links", "--repair-time", "8h", "--starts", STARTS, "--recovery", "24h")


def seconds_of_event(model, link, start):
    import epanet

    from epanet_loop import DURATION, STATUS

    model("settimeparam", DURATION, start + REPAIR + RECOVERY)
    model("initH", 0)
    now = 0
    began = None
    is_closed = False
    while True:
        if began is None and now >= start:
            began = time.perf_counter()
        if is_closed != (start <= now < start + REPAIR):
            is_closed = not is_closed
            model("setlinkvalue", link, STATUS, float(not is_closed))
        epanet.EN_runH(model.project)
        step = model("nextH")
        if not step:
            return time.perf_counter() - began
        now += step


def epanet_loop(path):
    """The seconds that all events would take, and their number."""
    import numpy as np

    from epanet_loop import PIPE, failed

    with failed(path, ()) as model:
        pipes = set((np.flatnonzero(model.types == PIPE) + 1).tolist()) - model.controlled
        links = np.random.default_rng(0).choice(sorted(pipes), SAMPLE, replace=False).tolist()
        times = [
            seconds_of_event(model, link, index % STARTS * 86400 // STARTS)
            for index, link in enumerate(links)
        ]
        events = STARTS * len(model.links)
    return events * np.mean(times), events


if __name__ == "__main__":
    command("risk", "--example")  # compiles the kernels
    paths = {name: public_model(name) for name in MODELS}
    ours = {name: command("risk", path, *FLAGS, "--workers", 1) for name, path in paths.items()}
    for name, (seconds, megabytes) in ours.items():
        theirs, events = epanet_loop(paths[name])
        what = f"Whole `risk` on {name}, one core"
        measured(what, seconds, "EPANET loop", theirs, f"{events:,} events", megabytes)
