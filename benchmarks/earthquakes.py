"""Drawn earthquakes beside a WNTR loop, and a large repair schedule beside the sweep of outages. All on one core."""

import numpy as np

import ringmain
import wntr_loop
from harness import best_of, public_model, row, table
from ringmain.analyses.hydraulic_study import HydraulicStudy
from ringmain.analyses.quake.options import QuakeOptions
from ringmain.analyses.quake.scenarios import Scenarios
from ringmain.analyses.shaking import settle_shaking

QUAKES, WNTR_SAMPLE, PGV = 1000, 20, 0.23
COMMON = {"min_pressure": "20m", "workers": 1}


def wntr_seconds(path, damage):
    """A leak is an emitter, which spares WNTR splitting pipes."""
    import wntr

    with wntr_loop.snapshot_model(path) as model:
        pipes, outages, emitters = [pipe for _, pipe in model.pipes() if not pipe.check_valve], [], []
        rate = wntr.scenario.Earthquake((0, 0), 6, 0).repair_rate_model(PGV)
        chance = -np.expm1(-rate * np.array([pipe.length for pipe in pipes]))
        for luck in np.random.default_rng(0).random((WNTR_SAMPLE, len(pipes))) / chance:
            broken = {pipes[k]: damage == "closed" or luck[k] < 0.2 for k in np.flatnonzero(luck < 1)}
            leaking = [pipe for pipe in broken if damage == "leaks" and pipe.end_node.node_type == "Junction"]
            outages.append([pipe.name for pipe in broken if broken[pipe]])
            emitters.append({pipe.end_node: pipe.diameter**2 * (1 if broken[pipe] else 0.06) for pipe in leaking})
        return wntr_loop.seconds_each(model, outages, emitters) * QUAKES


def quakes(path, network, damage):
    options = {"pgv": f"{PGV}m/s", "damage": damage, "scenarios": QUAKES, "sensitivity": False, **COMMON}

    def alone():
        parsed = QuakeOptions.parse(options)
        study = HydraulicStudy(network, [], parsed, bursts=damage == "leaks")
        shaking = settle_shaking(study, parsed)
        Scenarios(study, parsed, shaking.fragility).solve(shaking.pgv, QUAKES, "")

    (whole, result), ours = best_of(3, lambda: ringmain.quake(network, [], **options)), best_of(3, alone)[0]
    peer = wntr_seconds(path, damage)
    row(
        damage,
        result.summary["unsolved"],
        f"{ours:.2f} s",
        f"{peer:.0f} s",
        f"{peer / ours:.0f}",
        f"{whole:.2f} s",
        f"{peer / whole:.0f}",
    )


def drawn(network, count, power, seed):
    weights = np.nan_to_num(network.links.diameter * (network.links.kind == "pipe"))
    weights = np.where(weights > 0, weights**power, 0)
    return (
        np.random.default_rng(seed).choice(network.links.ids, count, replace=False, p=weights / weights.sum()).tolist()
    )


def schedule(network, sweep, functionality, power):
    options = {"damaged": drawn(network, 200, power, 0), "crews": 5, "functionality": functionality, **COMMON}
    seconds, result = best_of(2, lambda: ringmain.repair(network, [], **options))
    lost, by_index, gain = (result.summary[name] for name in ("service_lost", "index_service_lost", "possible_gain"))
    row(
        functionality,
        "Mostly mains" if power else "Any",
        f"{seconds:.2f} s",
        f"{seconds / sweep:.1f}",
        f"{by_index / lost:.1f}",
        f"{gain / lost:.0%}",
    )


def true_gaps(name):
    network, gaps = ringmain.read_network(public_model(name)), []
    for seed in range(20):
        guess, best = (
            ringmain.repair(network, [], damaged=drawn(network, 13, 3, seed), effort=effort, **COMMON).summary
            for effort in (2048, 2**13)
        )
        gaps.append([1 - best["service_lost"] / guess["service_lost"], guess["possible_gain"] / guess["service_lost"]])
    true, bound = np.array(gaps).T
    row(name, np.sum(true < 1e-4), f"{true.max():.1%}", f"{np.median(bound):.0%}", np.sum(true > bound + 1e-4))


if __name__ == "__main__":
    path = public_model("Net6")
    network = ringmain.read_network(path)
    table("Damage", "Unsolved", "The scenarios", "WNTR", "Ratio", "All of `quake`", "Ratio")
    for damage in ("closed", "leaks"):
        quakes(path, network, damage)
    sweep = best_of(3, lambda: ringmain.outages(network, [], **COMMON))[0]
    table("Functionality", "Pipes", "Time", "In sweeps", "Index's loss over ours", "Possible gain")
    for functionality in ("served", "connected"):
        for power in (0, 3):
            schedule(network, sweep, functionality, power)
    table("Model", "Best found, of 20", "Largest true gap", "Median bound", "Bound broken")
    for name in filter(public_model, ("Net3", "ctown")):
        true_gaps(name)
