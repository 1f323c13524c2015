"""The sweep of single outages on one core, beside loops around EPANET and WNTR. Takes about twenty minutes.

`python benchmarks/outages.py 1000` has EPANET solve only that many outages, and scales its time.
"""

import contextlib
import os
import sys
import tempfile
import time
import warnings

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
    """WNTR's faster simulator, on a model that is read once."""
    import wntr

    with warnings.catch_warnings(action="ignore"), tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        model = wntr.network.WaterNetworkModel(str(path))
        model.options.time.duration, model.options.quality.parameter = 0, "NONE"
        model.options.hydraulic.demand_model, model.options.hydraulic.required_pressure = "PDD", 20
        pipes = [pipe for _, pipe in model.pipes() if not pipe.check_valve]
        chosen = pipes[:: len(pipes) // WNTR_SAMPLE][:WNTR_SAMPLE]
        began = time.perf_counter()
        for pipe in chosen:
            before, pipe.initial_status = pipe.initial_status, wntr.network.LinkStatus.Closed
            wntr.sim.EpanetSimulator(model).run_sim().node["demand"].sum(axis=1)
            pipe.initial_status = before
        return (time.perf_counter() - began) / len(chosen) * model.num_links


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
