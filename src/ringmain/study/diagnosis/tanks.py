"""Finds the tanks that run dry with nothing failed, from the start of the simulation on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.model.physics import Physics
from ringmain.model.states import States
from ringmain.study.hydraulics import INTACT, Hydraulics

_EMPTY = 1e-6  # m over the minimum level
_FILLING = 5e-6  # m³/s


def is_empty(physics: Physics, head: Floats) -> Bools:
    """Mark by tank those at their minimum level. `head` is by node, for one state or for many."""
    nodes = [tank.node for tank in physics.tanks]
    lowest = np.array([tank.low for tank in physics.tanks])
    return np.asarray(head[..., nodes] <= lowest + _EMPTY)


def times_of_running_dry(hydraulics: Hydraulics, duration: int) -> Floats:
    """Find when each tank is first empty, up to `duration` after the snapshot; NaN if it never is.

    A tank that starts empty and fills at once does not count.
    """
    physics = hydraulics.physics
    nodes = [tank.node for tank in physics.tanks]
    first = np.full(len(nodes), np.nan)
    if not nodes:
        return first
    for states in _intact_run(hydraulics, duration):
        at_start = states.time[:, np.newaxis] == 0
        fills_at_once = at_start & (states.outflow[:, nodes] > _FILLING)
        is_dry = is_empty(physics, states.head) & ~fills_at_once & states.solved[:, np.newaxis]
        times = np.where(is_dry, states.time[:, np.newaxis], np.nan)
        first = np.fmin(first, np.fmin.reduce(times, axis=0))
    return first


def dry_tank_findings(hydraulics: Hydraulics, times: Floats) -> list[str]:
    """Name the tanks that have a time of running dry, the earliest first."""
    ids = [hydraulics.network.nodes.ids[tank.node] for tank in hydraulics.physics.tanks]
    in_order = np.argsort(times, kind="stable").tolist()
    from_the_start = [ids[tank] for tank in in_order if times[tank] == 0]
    later = [tank for tank in in_order if times[tank] > 0]

    findings = []
    if from_the_start:
        subject = "Tank {} starts" if len(from_the_start) == 1 else "Tanks {} start"
        findings.append(
            f"{subject.format(words.listing(from_the_start, 4))} empty in the model, with no "
            "water flowing in."
        )
    if later:
        first, *others = later
        clauses = [f"tank {ids[first]} runs dry after {words.hours(times[first])}"]
        clauses += [f"{ids[tank]} after {words.hours(times[tank])}" for tank in others]
        sentence = f"With nothing failed, {words.listing(clauses, 4)}"
        if hydraulics.time:
            sentence += ", counted from the start of the simulation"
        findings.append(f"{sentence}. Check the model's supply, demands and controls.")
    return findings


def _intact_run(hydraulics: Hydraulics, duration: int) -> Iterator[States]:
    """Yield the states from time zero. An engine keeps none from before its snapshot."""
    if hydraulics.time:
        # Of the physical limits only the ceiling acts in the intact network. The others cost a run.
        has_wells = (hydraulics.network.demands.base < 0).any()
        needs_ceiling = has_wells or hydraulics.physics.power.any()
        epanet_physics = hydraulics.epanet_physics or not needs_ceiling
        from_the_start = replace(hydraulics, time=0, bursts=False, epanet_physics=epanet_physics)
        yield from from_the_start.engine.history(INTACT, hydraulics.time)
    yield hydraulics.intact
    if duration:
        yield from hydraulics.engine.history(INTACT, duration)
