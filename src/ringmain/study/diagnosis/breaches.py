"""Names the places where the intact model does what no real network can."""

from __future__ import annotations

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Ints
from ringmain.model.physics import MAX_SUCTION
from ringmain.study.diagnosis.diameters import behind_placeholders
from ringmain.study.hydraulics import INTACT, Hydraulics

_LEFT = "This is left as modelled, with or without damage."


def breach_notices(hydraulics: Hydraulics, duration: int) -> list[str]:
    """Write a notice for each limit that is broken at the snapshot, or within `duration` of it."""
    network = hydraulics.network
    nodes = network.nodes
    breaches = hydraulics.engine.breaches(duration)
    pressure = hydraulics.intact.head[0] - nodes.elevation

    # An engine that keeps no limits records no breach, but its heads show those of the snapshot.
    is_junction = nodes.kind == "junction"
    has_suction = is_junction & (pressure < -MAX_SUCTION)
    has_suction[breaches.suction] = True
    has_suction &= ~behind_placeholders(hydraulics, INTACT)  # which have a finding of their own
    draws_in = (hydraulics.physics.emitter > 0) & (pressure < 0)
    draws_in &= hydraulics.physics.emitter_backflow
    draws_in[breaches.emitters] = True

    notices = []
    if has_suction.any():
        lowest_first = np.argsort(pressure, kind="stable")
        places = lowest_first[has_suction[lowest_first]]
        notices.append(
            "With nothing failed, the pressure falls under -10 m (-14 psi) at "
            f"{_named('node', nodes.ids, places)}. No real pipe stays full at such suction. "
            f"{_LEFT} Check the elevations there, and any pump that draws from there."
        )
    if draws_in.any():
        notices.append(
            "With nothing failed, emitters draw water in at "
            f"{_named('node', nodes.ids, np.flatnonzero(draws_in))}. The pressure there is "
            f"negative, so a real leak would draw air. {_LEFT} To stop it, add BACKFLOW ALLOWED "
            "NO to the model's options."
        )
    if len(breaches.breakers):
        notices.append(
            "With nothing failed, water runs backwards and gains head, as in a pump, through "
            f"{_named('pressure-breaker valve', network.links.ids, breaches.breakers)}. "
            f"{_LEFT} Check the direction of each."
        )
    return notices


def _named(noun: str, ids: tuple[str, ...], places: Ints) -> str:
    names = words.listing([ids[place] for place in places], 5)
    return f"{words.count(len(places), noun)}: {names}"
