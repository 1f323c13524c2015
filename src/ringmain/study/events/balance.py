"""Tops up the tanks of a model that leaves its customers short with nothing failed.

Many models were made for one moment. Run for days, their tanks drain and the town goes dry, after
which no failure could cost anything. Such a model lacks some supply. That is stood in for by a
steady inflow to each tank that runs dry, as large as its mean outflow when its level is held
low enough for its own feeds to run.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.errors import RingmainError
from ringmain.model.physics import GRADE, HEAD, LEVEL, PRESSURE, Tank
from ringmain.study.events.intact_run import IntactRun, Schedule, record_intact_run
from ringmain.study.hydraulics import Hydraulics

_WORTH_MENDING = 0.02  # of the demand, which dry tanks must cost
_ROUNDS = 3
_ENDLESS = 1e7  # times the volume of a tank, which holds its level
_UNDER_A_CONTROL = 0.05  # m
_EMPTY = 1e-6  # m over the minimum level


class Balanced(NamedTuple):
    """A model that can run over time, and its intact run."""

    hydraulics: Hydraulics
    intact: IntactRun
    unmet_as_modelled: float  # the share of the demand that the model itself leaves unmet

    @property
    def top_up(self) -> Floats:
        """By tank: the inflow that was added."""
        return np.array([tank.top_up for tank in self.hydraulics.physics.tanks])


def balanced_run(
    hydraulics: Hydraulics, points: Ints, schedule: Schedule, *, top_up: bool
) -> Balanced:
    """Run the intact network, with a `top_up` where dry tanks cost a real share."""
    intact = record_intact_run(hydraulics, points, schedule)
    as_modelled = Balanced(hydraulics, intact, _unmet_share(intact))
    if not top_up or as_modelled.unmet_as_modelled < _WORTH_MENDING:
        return as_modelled

    best = as_modelled
    to_hold = np.zeros(len(hydraulics.physics.tanks), bool)
    for _ in range(_ROUNDS):
        runs_dry = _runs_dry(best) & ~to_hold
        if not runs_dry.any() or _unmet_share(best.intact) < _WORTH_MENDING / 4:
            break
        to_hold |= runs_dry
        try:
            topped_up = _topped_up(hydraulics, to_hold, points, schedule)
            intact = record_intact_run(topped_up, points, schedule)
        except RingmainError:
            break
        if _unmet_share(intact) < _unmet_share(best.intact):
            best = as_modelled._replace(hydraulics=topped_up, intact=intact)
    gain = as_modelled.unmet_as_modelled - _unmet_share(best.intact)
    return best if gain >= _WORTH_MENDING else as_modelled


def _unmet_share(intact: IntactRun) -> float:
    required = intact.mean(intact.required).sum()
    return float(1 - intact.mean(intact.delivered).sum() / required) if required else 0.0


def _runs_dry(run: Balanced) -> Bools:
    lowest = np.array([tank.low for tank in run.hydraulics.physics.tanks])
    return np.asarray((run.intact.tank_head[1:] <= lowest + _EMPTY).any(axis=0))


def _topped_up(
    hydraulics: Hydraulics, to_hold: Bools, points: Ints, schedule: Schedule
) -> Hydraulics:
    physics = hydraulics.physics
    held_tanks = [
        _held(tank) if holds else tank for tank, holds in zip(physics.tanks, to_hold, strict=True)
    ]
    held_heads = physics.fixed_head.copy()
    for tank in compress(physics.tanks, to_hold):
        held_heads[tank.node] = _head_that_starts_its_feeds(hydraulics, tank)
    held_physics = replace(physics, tanks=tuple(held_tanks), fixed_head=held_heads)
    held = replace(hydraulics, physics=held_physics)
    run = record_intact_run(held, points, schedule)
    outflows = (-run.mean(run.tank_inflow)).clip(0) * to_hold
    tanks = [
        tank._replace(top_up=outflow)
        for tank, outflow in zip(physics.tanks, outflows.tolist(), strict=True)
    ]
    return replace(hydraulics, physics=replace(physics, tanks=tuple(tanks)))


def _head_that_starts_its_feeds(hydraulics: Hydraulics, tank: Tank) -> float:
    """Return a tank's first head, or one just under every level at which a control looks."""
    physics = hydraulics.physics
    elevation = hydraulics.network.nodes.elevation[tank.node]
    heads = [control.threshold for control in physics.controls if control.node == tank.node]
    for rule in physics.rules:
        for premise in rule.premises:
            if premise.subject == tank.node and premise.variable in (LEVEL, PRESSURE):
                heads.append(elevation + premise.value)
            elif premise.subject == tank.node and premise.variable in (HEAD, GRADE):
                heads.append(premise.value)
    just_under = [head - _UNDER_A_CONTROL for head in heads if head > tank.low]
    return float(min([physics.fixed_head[tank.node], *just_under]))


def _held(tank: Tank) -> Tank:
    """Make a tank so large that its level stays, and lower its floor in case it starts empty."""
    heads, volumes = tank.curve.T
    area = _ENDLESS * np.ptp(volumes) / np.ptp(heads)
    ends = np.array([tank.low - 1, tank.high + 1])
    curve = np.column_stack([ends, (ends - ends[0]) * area])
    return tank._replace(low=ends[0], curve=curve)
