"""Every single outage of the public models, and many pipes out at once, beside EPANET.

The figures are compared under EPANET's physics. A state counts as solved only if it is solved
within the physical limits too.

It takes about an hour. `python benchmarks/agreement.py Net3 ky4` runs only those models.
"""

import sys
from collections import Counter

import numpy as np

import epanet_loop
import ringmain
from harness import SHARED, public_model, row, table
from residuals import residuals
from ringmain.epanet.physics import read_physics
from ringmain.hydraulics.solver import Solver
from ringmain.model.physics import DemandLaw

SINGLE = [*(f"ky{k}" for k in range(1, 16)), "Net3", "Net6", "ctown", "L-TOWN", "BWSN_Network_2"]
SINGLE += [path.stem for path in sorted(SHARED.glob("networks/*.inp"))]
MANY = ["ky4", "ky9", "ky10", "ky15", "Net6", "etown_BIWS"]
STATES = 1000
SERVICE_PRESSURE = 20.0  # m
DEMAND_LAW = {"min_pressure": "20m", "zero_pressure": 0, "pressure_exponent": 0.5}
HEAD_TOLERANCE = 1e-4  # m, as in `outages`


class Study:
    """A model, and our solver at its first moment: with EPANET's physics, and with our limits."""

    def __init__(self, path):
        self.network = ringmain.read_network(path)
        self.demand = self.network.demand_at(0)
        physics = read_physics(self.network)
        law = DemandLaw.uniform(len(self.demand), SERVICE_PRESSURE)
        self.engine = Solver(self.network, physics, law, 0, HEAD_TOLERANCE, epanet_physics=True)
        self.within_limits = Solver(self.network, physics, law, 0, HEAD_TOLERANCE)


def our_state(study, ids):
    network = study.network
    states = study.engine.snapshots(
        [np.array([network.links.index[name] for name in ids], np.int64)], flows=True
    )
    return {
        "head": dict(zip(network.nodes.ids, states.head[0], strict=True)),
        "delivered": dict(zip(network.nodes.ids, states.outflow[0], strict=True)),
        "flow": dict(zip(network.links.ids, states.flow[0], strict=True)),
    }


def both_residuals(path, study, ids):
    """Ours and EPANET's, for one outage."""
    with epanet_loop.failed(path, ids, SERVICE_PRESSURE) as model:
        model.solve_tightly()
        return [
            residuals(model, state, SERVICE_PRESSURE)
            for state in (our_state(study, ids), model.state())
        ]


def explain(case, path, study, outages, gaps):
    """A row of the table of exceptions.

    EPANET is at fault if it is a metre out, or has lost the water in question.
    """
    ours, theirs = zip(*(both_residuals(path, study, ids) for ids in outages), strict=True)
    links = Counter(found.link for found in theirs if found.head > 1)
    water = sum(
        found.head <= 1 and found.water > gap - 1e-3
        for found, gap in zip(theirs, gaps, strict=True)
    )
    our_worst = (
        f"{max(found.head for found in ours):.0e} m, {max(found.water for found in ours):.0e}"
    )
    by_law = (
        f"{links.total()} ({', '.join(link for link, _ in links.most_common(3))})" if links else 0
    )
    return (
        case,
        len(outages),
        f"{max(gaps):.1e}",
        our_worst,
        by_law,
        water,
        len(outages) - links.total() - water,
    )


def single_outages(name, path):
    within_limits = ringmain.outages(path, [], **DEMAND_LAW)
    result = ringmain.outages(path, [], epanet_physics=True, **DEMAND_LAW)
    ours = result.tables["links"].set_index("id")["served_fraction"]
    theirs = ours.index.map(epanet_loop.sweep(path))
    gap = (ours - theirs).abs()
    apart = gap.index[gap > 1e-3]
    row(
        name,
        len(ours),
        max(result.summary["unsolved"], within_limits.summary["unsolved"]),
        theirs.isna().sum(),
        len(apart),
        f"{gap[gap <= 1e-3].max():.0e}",
    )
    return len(apart) and explain(name, path, Study(path), [[link] for link in apart], gap[apart])


def many_out(name, path, count):
    study, random = Study(path), np.random.default_rng(count)
    links = study.network.links
    outages = [
        random.choice(np.flatnonzero(links.kind == "pipe"), count, replace=False)
        for _ in range(STATES)
    ]
    states = study.engine.snapshots(outages)
    ours = states.outflow[:, study.demand > 0].sum(axis=1) / study.demand.clip(0).sum()
    named = [[links.ids[k] for k in outage] for outage in outages]
    theirs = np.array(
        [(epanet_loop.outage(path, ids) or {"served": np.nan})["served"] for ids in named]
    )
    gap = np.abs(np.where(states.solved, ours, np.nan) - theirs)
    apart = np.flatnonzero(gap > 1e-3)
    solved = states.solved & study.within_limits.snapshots(outages).solved
    row(name, count, solved.sum(), np.isfinite(theirs).sum(), len(apart))
    return len(apart) and explain(
        f"{name}, {count} out", path, study, [named[k] for k in apart], gap[apart]
    )


def level_gap(path, links, *, as_it_is=False, **options):
    """The largest gap in a tank's level at any of EPANET's steps in a day; NaN if it fails."""
    result = ringmain.outages(
        path, [], fail=links, duration="24h", epanet_physics=True, **DEMAND_LAW, **options
    )
    steps, nodes = (
        epanet_loop.history(path, links, 86400, as_it_is=as_it_is),
        ringmain.read_network(path).nodes,
    )
    gaps = []
    for tank, ours in result.tables["tank_levels"].groupby("id") if steps else ():
        theirs = [
            state["head"][tank] - nodes.elevation[nodes.index[tank]] for state in steps.values()
        ]
        gaps.append(np.abs(np.interp(list(steps), ours.time, ours.level) - theirs).max())
    return max(gaps, default=np.nan)


def tank_levels(name, path):
    for as_it_is in (True, False):
        gaps = np.array(
            [
                level_gap(path, [link], as_it_is=as_it_is)
                for link in ringmain.read_network(path).links.ids
            ]
        )
        row(
            name,
            "As it is" if as_it_is else "Empty tanks stopped",
            len(gaps),
            np.isfinite(gaps).sum(),
            np.sum(gaps < 0.01),
            f"{np.nanmedian(gaps):.0e} m",
            f"{np.nanmax(gaps):.2f} m",
        )


if __name__ == "__main__":
    models = {name: path for name in sys.argv[1:] or SINGLE if (path := public_model(name))}
    table(
        "Model",
        "Outages",
        "Unsolved",
        "Unsolved by EPANET",
        "Over 1e-3 apart",
        "Largest gap of the rest",
    )
    exceptions = [single_outages(*model) for model in models.items()]
    table("Model", "Pipes out", f"Solved of {STATES:,}", "Solved by EPANET", "Over 1e-3 apart")
    exceptions += [
        many_out(name, models[name], count)
        for name in MANY
        if name in models
        for count in (30, 300)
    ]
    table(
        "Case",
        "Exceptions",
        "Largest gap",
        "Our residuals",
        "EPANET off a law",
        "EPANET loses water",
        "Other",
    )
    for exception in filter(None, exceptions):
        row(*exception)
    table(
        "Model",
        "EPANET",
        "Outages of 24 h",
        "Solved by EPANET",
        "Levels within 1 cm",
        "Median gap",
        "Largest",
    )
    for name in filter(models.__contains__, ("Net3", "ctown")):
        tank_levels(name, models[name])
