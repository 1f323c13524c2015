"""The one outage that a result describes in full: the combination, or else the worst asset."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringmain.analyses.outages.baseline import Baseline
from ringmain.analyses.outages.period import Course, Period
from ringmain.analyses.outages.scoring import Scores
from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.model.network import Network
from ringmain.study.hydraulics import Hydraulics
from ringmain.study.impacts import NOISE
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
    """By node; over a period, its lowest."""

    share_lost: Floats
    """By node, of its demand."""

    course: Course | None
    """Only if it was followed through a period, and solved."""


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
        return Shown(flow, pressure=unknown, share_lost=unknown, course=None)

    share_lost = baseline.share_by_node(baseline.delivered - delivered)
    share_lost[share_lost < NOISE] = 0.0
    if period and course:
        _note_swinging_tanks(hydraulics, [course, period.intact], notes)
    _note_suction(network, head, notes)
    return Shown(flow, pressure_at(network, head), share_lost, course)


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


def _note_suction(network: Network, head: Floats, notes: Notes) -> None:
    nodes = network.nodes
    names = node_ids(network, (head < nodes.elevation + _SUCTION) & (nodes.kind == "junction"))
    if names:
        notes.notices.append(
            f"In the outage shown, the pressure is negative at {words.count(len(names), 'node')}: "
            f"{words.listing(names, 5)}. As in EPANET, pipes there stay full and can act as "
            "siphons, which may flatter the supply beyond them."
        )
