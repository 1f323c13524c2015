"""A run of EPANET in which every state is verified, and which always ends.

EPANET's closed links leak a little, and so feed nodes that are cut off. Those nodes are found by a
search, and each state is solved without their demands and emitters. It is then accepted on its
residuals. One that fails is solved again with other settings, and is unsolved if none helps.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Ints
from ringmain.epanet.passages import downstream_of, read_passages, upstream_of
from ringmain.epanet.project import (
    UNBALANCED,
    EpanetError,
    InnerStatus,
    LinkValue,
    NodeValue,
    Option,
    Project,
)
from ringmain.epanet.residuals import FLOW_TOLERANCE, HEAD_TOLERANCE, present_residuals
from ringmain.epanet.running import read_heads, take_time_step, without_outflows
from ringmain.epanet.tanks import TankKeeper
from ringmain.model.network import Network
from ringmain.model.physics import NO_NODE, Physics

_TRIALS = 200
_ACCURACIES = (1e-5, 1e-4, 1e-3)  # many real models cannot reach the first
_MAX_CUT_OFF_ROUNDS = 5  # solves for the set of cut-off nodes to settle
_REINITIALISE_FLOWS = 10  # the toolkit's code

# The effort that a run may take. A solve that converges costs 1, and every time step needs one.
_BASE_EFFORT = 2000
_EFFORT_PER_STEP = 30  # for each regular time step, since tanks, controls and rules add others
_EFFORT_OF_FAILURE = 20  # of a solve that uses up its trials


class _Attempt(NamedTuple):
    """The settings of one try at a state."""

    damp_limit: float  # the accuracy from which steps are damped; 0 for none
    is_strict: bool  # whether EPANET must also bound its largest errors, and not only their sum


_PLAIN = _Attempt(damp_limit=0.0, is_strict=False)
_DAMPED = _Attempt(damp_limit=0.01, is_strict=False)
_RETRIES = (
    _Attempt(damp_limit=0.0, is_strict=True),
    _Attempt(damp_limit=0.1, is_strict=True),
)


class Simulation:
    """Steps through the time of an open project, up to `duration` seconds.

    Attributes:
        now: The time in seconds.
        cut_off: The junctions that no water reaches, in the state that was solved last.
    """

    def __init__(self, project: Project, network: Network, physics: Physics, duration: int) -> None:
        self.project = project
        self.now = 0
        self.cut_off = np.zeros(len(network.nodes), bool)
        self._network = network
        self._physics = physics
        self._tanks = TankKeeper(project, network, physics)
        self._watched = [control.node for control in physics.controls if control.node != NO_NODE]
        # Undamped, constant-power pumps often stall at zero flow.
        self._attempts = (_DAMPED if physics.power.any() else _PLAIN, *_RETRIES)

        step = min(physics.hydraulic_step, physics.report_step, network.demands.pattern_step)
        self._most_effort = _BASE_EFFORT + _EFFORT_PER_STEP * (duration // step)
        self._effort = 0

        project.call("setoption", Option.TRIALS, _TRIALS)
        # Extra trials would freeze the statuses, and this class decides when to halt.
        project.call("setoption", Option.EXTRA_TRIALS, 0)

    def restart(self) -> None:
        """Go back to time zero, with nothing left of an earlier run."""
        self._tanks.reset()
        self.project.call("initH", _REINITIALISE_FLOWS)
        self.now = 0
        self._effort = 0

    def solve(self, failed: Ints) -> bool:
        """Solve the present moment, and return whether the state is sound.

        The `failed` links must have been closed. No state is sound once the effort is used up.
        """
        for attempt in self._attempts:
            if self._effort >= self._most_effort:
                return False
            self._apply(attempt)
            converged = self._solve_without_cut_off_demands(failed)
            residuals = present_residuals(
                self.project, self._network, self._physics, self.cut_off, failed
            )
            if converged and residuals.is_sound:
                return True
            self._release(residuals.stalled_pumps)
        return False

    def solve_step(self, failed: Ints) -> bool:
        """Solve a state that must last for a time step. No tank may fill or empty at once."""
        skipped: set[int] = set()
        while self.solve(failed):
            if not self._tanks.skip_to_limits(skipped):
                return True
        return False

    def advance(self, end: int) -> None:
        """Take one time step, which passes neither `end` nor a change of pattern."""
        demands = self._network.demands
        into_period = (self.now + demands.pattern_start) % demands.pattern_step
        longest = min(
            self._physics.hydraulic_step, demands.pattern_step - into_period, end - self.now
        )
        self.now = take_time_step(self.project, self.now, longest)
        self._tanks.settle()

    def _apply(self, attempt: _Attempt) -> None:
        units = self._network.units
        head_error = 0.0
        flow_change = 0.0
        if attempt.is_strict:
            head_error = HEAD_TOLERANCE / 2 / units.size("length")
            flow_change = FLOW_TOLERANCE / 2 / units.size("flow")
        self.project.call("setoption", Option.DAMP_LIMIT, attempt.damp_limit)
        self.project.call("setoption", Option.HEAD_ERROR, head_error)
        self.project.call("setoption", Option.FLOW_CHANGE, flow_change)

    def _release(self, stalled_pumps: Ints) -> None:
        """Restart pumps that have stalled, and let valves that were forced open regulate again."""
        project = self.project
        status = project.link_values(LinkValue.INNER_STATUS)
        forced_open = np.flatnonzero(status == InnerStatus.CANNOT_REGULATE)
        for link in np.append(stalled_pumps, forced_open).tolist():
            setting = project.call("getlinkvalue", link + 1, LinkValue.SETTING)
            project.call("setlinkvalue", link + 1, LinkValue.STATUS, 0)
            project.call("setlinkvalue", link + 1, LinkValue.SETTING, setting)

    def _solve_without_cut_off_demands(self, failed: Ints) -> bool:
        """Solve until the set of cut-off nodes settles, and return whether all has converged."""
        self.cut_off = self._find_cut_off(failed)
        if self.cut_off[self._watched].any():
            # Solve once with its demands, so that the pressure falls and the control sees it.
            self._balance()
            self.cut_off = self._find_cut_off(failed)

        for _ in range(_MAX_CUT_OFF_ROUNDS):
            assumed = self.cut_off
            with without_outflows(self.project, assumed):
                converged = self._balance()
            self.cut_off = self._find_cut_off(failed)
            if (self.cut_off == assumed).all():
                return converged
        return False

    def _balance(self) -> bool:
        """Solve at the tightest accuracy at which EPANET converges; return whether there is one."""
        for accuracy in _ACCURACIES:
            self.project.call("setoption", Option.ACCURACY, accuracy)
            try:
                self.project.call("runH")
                converged = self.project.warning != UNBALANCED
            except EpanetError:
                converged = False
            if converged:
                self._effort += 1
                return True
            self._effort += _EFFORT_OF_FAILURE
        return False

    def _find_cut_off(self, failed: Ints) -> Bools:
        """Return the junctions that no water reaches, with the links as they stand."""
        network = self._network
        head = read_heads(self.project, network)
        passages = read_passages(self.project, network, self._physics, head, failed)
        is_source = network.nodes.kind != "junction"

        # A well is a source too, unless nothing could take its water.
        demand = network.demand_at(self.now)
        if (demand < 0).any():
            has_emitter = self.project.node_values(NodeValue.EMITTER)[: len(demand)] > 0
            takes_water = is_source | (demand > 0) | has_emitter
            has_way_out = upstream_of(network, takes_water, passages.forwards, passages.backwards)
            is_source = is_source | ((demand < 0) & has_way_out)
        return ~downstream_of(network, is_source, passages.forwards, passages.backwards)
