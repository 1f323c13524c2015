"""The one outage that a result describes in full: the combination, or else the worst asset."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringmain.analyses.outages.baseline import Baseline
from ringmain.analyses.outages.period import Course, Period
from ringmain.analyses.outages.scoring import Scores
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.model.physics import MAX_SUCTION
from ringmain.model.states import States
from ringmain.study.diagnosis import pumps
from ringmain.study.diagnosis.crests import Crests, find_crests
from ringmain.study.diagnosis.diameters import behind_placeholders
from ringmain.study.hydraulics import INTACT, Hydraulics
from ringmain.study.impacts import NOISE, NOTICEABLE
from ringmain.study.intact import pressure_at
from ringmain.study.naming import node_ids
from ringmain.study.notes import Notes

_SUCTION = -1.0  # m of pressure, under which a notice warns of siphons


class Pick(NamedTuple):
    """One row of one table of outages."""

    scores: Scores
    row: int

    @property
    def name(self) -> str:
        """What a sentence calls the outage."""
        return self.scores.cases.name(self.row)

    @property
    def closed_links(self) -> Ints:
        """The links that the outage closes."""
        return self.scores.cases.closed_links[self.row]


class Shown(NamedTuple):
    """The state in that outage; NaN throughout if it was not solved."""

    flow: Floats
    """By link, as the outage begins."""

    pressure: Floats
    """By node; over a period, its lowest. NaN behind a dead-headed constant-power pump too."""

    share_lost: Floats
    """By node, of its demand."""

    course: Course | None
    """Only if it was followed through a period, and solved."""

    crests: Crests | None
    """None unless a high point can have held the water back."""

    starved: Bools
    """By node: whether it loses water, and is left with paths through placeholder diameters."""


def pick_outage(singles: Sequence[Scores], combination: Scores | None) -> Pick:
    """Choose the combination, else the largest shortfall, else an outage that was tried."""
    if combination is not None:
        return Pick(combination, 0)
    merits = []
    for scores in singles:
        without_figures = np.where(scores.cases.chosen, -1, -2)
        merits.append(np.where(scores.solved, scores.shortfall, without_figures))
    best = int(np.argmax([merit.max() for merit in merits]))
    return Pick(singles[best], int(merits[best].argmax()))


def solve_shown(
    hydraulics: Hydraulics, baseline: Baseline, period: Period | None, outage: Ints, notes: Notes
) -> Shown:
    """Solve the outage again, this time keeping its state at every node and link."""
    network = hydraulics.network
    states = hydraulics.engine.snapshots([outage], flows=True)
    flow = np.where(states.solved[0], states.flow[0], np.nan)
    course = None
    if period:
        course = period.follow(outage)
        solved = course.solved
        head = course.lowest_head
        delivered = baseline.delivered - course.lost
    else:
        solved = bool(states.solved[0])
        head = states.head[0]
        delivered = states.outflow[0]
    if not solved:
        unknown = np.full(len(network.nodes), np.nan)
        nobody = np.zeros(len(network.nodes), bool)
        return Shown(flow, unknown, share_lost=unknown, course=None, crests=None, starved=nobody)

    share_lost = baseline.share_by_node(baseline.delivered - delivered)
    share_lost[share_lost < NOISE] = 0.0
    if period and course:
        _note_swinging_tanks(hydraulics, [course, period.intact], notes)
    _note_suction(hydraulics, baseline, head, notes)

    pressure = pressure_at(network, head)
    if states.solved[0]:
        faults = pumps.find_pump_faults(hydraulics, outage, states)
        if period:
            faults = pumps.with_lowest_heads(hydraulics, faults, head)
        pressure[faults.has_no_pressure] = np.nan
        _note_pumps(hydraulics, faults, notes)
    return Shown(
        flow=flow,
        pressure=pressure,
        share_lost=share_lost,
        course=course,
        crests=_crests(hydraulics, baseline, period, outage, states, head),
        starved=behind_placeholders(hydraulics, outage) & (share_lost > NOTICEABLE),
    )


def _crests(
    hydraulics: Hydraulics,
    baseline: Baseline,
    period: Period | None,
    outage: Ints,
    at_start: States,
    head: Floats,
) -> Crests | None:
    """Look for high points, if the outage cuts off a node or draws one down to the limit."""
    cut_off = np.isnan(head) & ~np.isnan(baseline.head)
    at_the_limit = head <= hydraulics.network.nodes.elevation - MAX_SUCTION
    if hydraulics.epanet_physics or not (cut_off | at_the_limit).any():
        return None
    run = hydraulics.engine.history(outage, period.duration) if period else [at_start]
    return find_crests(hydraulics, outage, run, cut_off)


def _note_pumps(hydraulics: Hydraulics, faults: pumps.PumpFaults, notes: Notes) -> None:
    """Name the faults that the intact network does not have, since those have been named."""
    intact = pumps.find_pump_faults(hydraulics, INTACT, hydraulics.intact)
    added = pumps.PumpFaults(
        at_shut_off=np.setdiff1d(faults.at_shut_off, intact.at_shut_off),
        without_limit=np.setdiff1d(faults.without_limit, intact.without_limit),
        at_ceiling=np.setdiff1d(faults.at_ceiling, intact.at_ceiling),
        has_no_pressure=faults.has_no_pressure & ~intact.has_no_pressure,
    )
    notes.notices += pumps.pump_notices(hydraulics.network, added, "In the outage shown")


def _note_swinging_tanks(hydraulics: Hydraulics, courses: list[Course], notes: Notes) -> None:
    """Warn of a level that turns in six steps running, each time by a tenth of its range."""
    turns_running = 6
    tanks = hydraulics.physics.tanks
    level_range = [max(tank.high - tank.low, 1e-9) for tank in tanks]
    swings = np.zeros(len(tanks), bool)
    for course in courses:
        moves = np.diff(course.levels, axis=0) / level_range
        turns = (moves[1:] * moves[:-1] < 0) & (np.abs(moves[1:]) > 0.1)
        turns_so_far = np.cumsum(turns, axis=0)
        recent_turns: Ints = turns_so_far[turns_running:] - turns_so_far[:-turns_running]
        swings |= (recent_turns == turns_running).any(axis=0)
    names = [hydraulics.network.nodes.ids[tanks[tank].node] for tank in np.flatnonzero(swings)]
    if names:
        notes.notices.append(
            f"The level of tank {words.listing(names)} swings up and down from one step to the "
            "next, so the figures over time are unreliable. Shorten the model's hydraulic time "
            "step, or merge tanks that stand side by side."
        )


def _note_suction(hydraulics: Hydraulics, baseline: Baseline, head: Floats, notes: Notes) -> None:
    """Say what is assumed of the pipes and emitters that the outage puts under suction."""
    network = hydraulics.network
    nodes = network.nodes
    is_junction = nodes.kind == "junction"
    is_as_intact = head > baseline.head + _SUCTION
    was_negative = baseline.head < nodes.elevation + _SUCTION
    has_suction = is_junction & (head < nodes.elevation + _SUCTION)
    if not hydraulics.epanet_physics:  # those under the limit are left as modelled, and named so
        has_suction &= head >= nodes.elevation - MAX_SUCTION
    names = node_ids(network, has_suction & ~(was_negative & is_as_intact))
    if names:
        if hydraulics.epanet_physics:
            assumed = (
                "As in EPANET, pipes there stay full at any suction and can act as siphons, which "
                "may flatter the supply beyond them."
            )
        else:
            assumed = (
                "Pipes there are taken to stay full down to -10 m (-14 psi). An air valve or a "
                "leak would break such a siphon sooner, and can let dirty water in."
            )
        notes.notices.append(
            f"In the outage shown, the pressure is negative at {words.count(len(names), 'node')}: "
            f"{words.listing(names, 5)}. {assumed}"
        )

    physics = hydraulics.physics
    drawing = node_ids(network, (physics.emitter > 0) & (head < nodes.elevation))
    if drawing and hydraulics.epanet_physics and physics.emitter_backflow:
        notes.notices.append(
            f"In the outage shown, emitters draw water in at {words.listing(drawing, 5)}, as in "
            "EPANET. A real leak would draw air, so the supply is flattered."
        )
