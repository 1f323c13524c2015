"""The sweep of single outages on one core, beside loops around EPANET and WNTR. Takes about twenty minutes.

`python benchmarks/outages.py 1000` has EPANET solve only that many outages, and scales its time.
"""

import os
import sys
import tempfile
import time

import wntr_loop
from harness import best_of, public_model, row, table, whole_process

MODELS = ("Net6", "BWSN_Network_2")
WNTR_SAMPLE = 20


def epanet_seconds(path, sample):
    """As an expert would write it: in memory, each outage started from the last flows, at the model's own accuracy."""
    import numpy as np

    import epanet_loop

    with epanet_loop.failed(path, ()) as model:
        model.solve()
        pipes = np.flatnonzero(model.types == epanet_loop.PIPE) + 1
        chosen = pipes[:: max(1, len(pipes) // sample)].tolist()
        began = time.perf_counter()
        for pipe in chosen:
            with model.closed(pipe):
                model.solve()
                model("getnodevalues", epanet_loop.DEMAND_FLOW)
        return (time.perf_counter() - began) / len(chosen) * len(model.links)


def wntr_seconds(path):
    with wntr_loop.snapshot_model(path) as model:
        pipes = [[name] for name, pipe in model.pipes() if not pipe.check_valve]
        return wntr_loop.seconds_each(model, pipes[:: len(pipes) // WNTR_SAMPLE][:WNTR_SAMPLE]) * model.num_links


def compare(name, path, seconds, megabytes):
    import ringmain

    network = ringmain.read_network(path)
    ours, result = best_of(3, lambda: ringmain.outages(network, [], min_pressure="20m", workers=1))
    assert result.summary["unsolved"] == 0
    epanet, wntr = epanet_seconds(path, int(sys.argv[1]) if sys.argv[1:] else 10**9), wntr_seconds(path)
    row(name, f"{len(network.links):,}", f"{ours:.2f} s", f"{epanet:.1f} s", f"{epanet / ours:.0f}", f"{wntr:,.0f} s",
        f"{wntr / ours:,.0f}", f"{seconds:.1f} s, {megabytes:.0f} MB", f"{epanet / seconds:.1f}")  # fmt: skip


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    models = {name: public_model(name) for name in MODELS}
    with tempfile.TemporaryDirectory() as out:  # first, since a child's peak memory starts at its parent's
        command = ("-m", "ringmain", "outages", "--workers", 1, "--min-pressure", "20m", "--out", out)
        whole_process(*command, "--example")
        commands = {name: whole_process(*command, path) for name, path in models.items()}
    table("Model", "Links", "Ringmain", "EPANET", "Ratio", "WNTR", "Ratio", "Whole command", "Its ratio to EPANET")
    for name, path in models.items():
        compare(name, path, *commands[name])
