"""Drawn earthquakes beside a WNTR loop, and a large repair schedule beside the sweep of outages. All on one core."""

from functools import partial

import numpy as np

import ringmain
import wntr_loop
from harness import best_of, measured, public_model
from ringmain.analyses.quake.options import QuakeOptions
from ringmain.analyses.quake.scenarios import Scenarios
from ringmain.study.earthquake.shaking import settle_shaking
from ringmain.study.hydraulics import HydraulicStudy

QUAKES, WNTR_SAMPLE, PGV = 1000, 20, 0.23
COMMON = {"min_pressure": "20m", "workers": 1}


def wntr_seconds(path, damage):
    """A leak is an emitter, which spares WNTR splitting pipes."""
    import wntr

    with wntr_loop.snapshot_model(path) as model:
        pipes, outages, emitters = (
            [pipe for _, pipe in model.pipes() if not pipe.check_valve],
            [],
            [],
        )
        rate = wntr.scenario.Earthquake((0, 0), 6, 0).repair_rate_model(PGV)
        chance = -np.expm1(-rate * np.array([pipe.length for pipe in pipes]))
        for luck in np.random.default_rng(0).random((WNTR_SAMPLE, len(pipes))) / chance:
            broken = {
                pipes[k]: damage == "closed" or luck[k] < 0.2 for k in np.flatnonzero(luck < 1)
            }
            leaking = [
                pipe
                for pipe in broken
                if damage == "leaks" and pipe.end_node.node_type == "Junction"
            ]
            outages.append([pipe.name for pipe in broken if broken[pipe]])
            emitters.append(
                {
                    pipe.end_node: pipe.diameter**2 * (1 if broken[pipe] else 0.06)
                    for pipe in leaking
                }
            )
        return wntr_loop.seconds_each(model, outages, emitters) * QUAKES


def quakes(path, network, damage):
    options = {
        "pgv": f"{PGV}m/s",
        "damage": damage,
        "scenarios": QUAKES,
        "sensitivity": False,
        **COMMON,
    }

    def alone():
        parsed = QuakeOptions.parse(options)
        study = HydraulicStudy(network, [], parsed, bursts=damage == "leaks")
        shaking = settle_shaking(study, parsed)
        Scenarios(study, parsed, shaking.fragility).solve(shaking.pgv, QUAKES, "")

    (whole, result), ours = (
        best_of(3, lambda: ringmain.quake(network, [], **options)),
        best_of(3, alone)[0],
    )
    peer = wntr_seconds(path, damage)
    remark = f"{result.summary['unsolved']} unsolved; all of `quake` takes {whole:.1f} s"
    measured(
        f"{QUAKES:,} earthquakes on Net6, `--damage {damage}`", ours, "WNTR loop", peer, remark
    )


def drawn(network, count, power, seed):
    weights = np.nan_to_num(network.links.diameter * (network.links.kind == "pipe"))
    weights = np.where(weights > 0, weights**power, 0)
    return (
        np.random.default_rng(seed)
        .choice(network.links.ids, count, replace=False, p=weights / weights.sum())
        .tolist()
    )


def schedule(network, sweep, functionality, power):
    options = {
        "damaged": drawn(network, 200, power, 0),
        "crews": 5,
        "functionality": functionality,
        **COMMON,
    }
    seconds, result = best_of(2, lambda: ringmain.repair(network, [], **options))
    lost, by_index, gain = (
        result.summary[name] for name in ("service_lost", "index_service_lost", "possible_gain")
    )
    what = f"200 repairs of {'mostly mains' if power else 'any pipes'} on Net6, by {functionality} demand"
    bound = "withheld" if gain is None else f"{gain / lost:.0%}"
    remark = (
        f"The repair index loses {by_index / lost:.1f} times as much; `possible_gain` is {bound}"
    )
    measured(what, seconds, "Our `outages`", sweep, remark)


def true_gaps(name):
    network, gaps, times = ringmain.read_network(public_model(name)), [], np.zeros(2)
    for seed in range(20):
        repair = partial(
            ringmain.repair, network, [], damaged=drawn(network, 13, 3, seed), **COMMON
        )
        seconds, results = zip(
            *(best_of(1, partial(repair, effort=effort)) for effort in (2048, 2**13)), strict=True
        )
        times, (guess, best) = times + seconds, (result.summary for result in results)
        bound = np.nan if guess["possible_gain"] is None else guess["possible_gain"]
        gaps.append(
            [1 - best["service_lost"] / guess["service_lost"], bound / guess["service_lost"]]
        )
    true, bound = np.array(gaps).T
    assert not np.any(true > bound + 1e-4)
    remark = f"The best in {np.sum(true < 1e-4)} of 20; at worst {true.max():.1%} off; "
    remark += f"median bound {np.nanmedian(bound):.0%}"
    measured(
        f"13 repairs on {name}, by the heuristic",
        times[0] / 20,
        "Our exact order",
        times[1] / 20,
        remark,
    )


if __name__ == "__main__":
    path = public_model("Net6")
    network = ringmain.read_network(path)
    for damage in ("closed", "leaks"):
        quakes(path, network, damage)
    sweep = best_of(3, lambda: ringmain.outages(network, [], **COMMON))[0]
    for functionality in ("served", "connected"):
        for power in (0, 3):
            schedule(network, sweep, functionality, power)
    for name in filter(public_model, ("Net3", "ctown")):
        true_gaps(name)
