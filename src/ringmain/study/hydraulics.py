"""A hydraulic engine set to the snapshot, and sweeps of many outages on it.

An outage is the array of the links that it closes.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Ints
from ringmain.core.errors import InputError, RingmainError
from ringmain.epanet.physics import read_physics
from ringmain.model.network import Network
from ringmain.model.physics import FCV, MAX_SUCTION, DemandLaw, Physics
from ringmain.model.states import Engine, States
from ringmain.runtime.parallel import parallel_fold
from ringmain.study.inputs import Inputs
from ringmain.study.naming import node_ids
from ringmain.study.notes import Notes
from ringmain.study.options.groups import HydraulicOptions
from ringmain.study.pressure import ServicePressure
from ringmain.study.snapshot import Snapshot

Case = TypeVar("Case")
Score = TypeVar("Score")
Total = TypeVar("Total")

INTACT = np.zeros(0, np.int64)
"""The outage that closes nothing."""

SOLVER_NAMES = {"ringmain": "Ringmain's solver", "epanet": "EPANET 2.3"}
"""What sentences call each choice of `--engine`."""

_AS_IN_EPANET = (
    "As in EPANET, water passes a high point at any suction, a pressure-breaker valve can add "
    "head, and emitters draw water in if the model lets them. All three can flatter an outage."
)
_HEADS_IN_A_BATCH = 400_000
_LARGEST_BATCH = 256
_EPANET_SLOWNESS = 20  # times as long as our solver for one state
_one_at_a_time = threading.Lock()


@dataclass(frozen=True, eq=False)
class Hydraulics:
    """How the states of a network are solved. Make one with `start_hydraulics`.

    The engine is built on first use, so that a wrong option is refused before any solving.
    """

    network: Network
    physics: Physics
    time: int
    """Of the snapshot, in seconds."""

    demand_law: DemandLaw | None
    """None if every demand is drawn in full, at any pressure."""

    uses_epanet: bool
    epanet_physics: bool
    head_tolerance: float
    bursts: bool
    empty_tanks: bool
    workers: int | None

    @cached_property
    def engine(self) -> Engine:
        """The solver, run to the snapshot. Only the one that is chosen is imported."""
        if self.uses_epanet:
            from ringmain.epanet.engine import EpanetEngine

            return EpanetEngine(self.network, self.physics, self.demand_law, self.time)

        from ringmain.hydraulics.solver import Solver

        return Solver(
            self.network,
            self.physics,
            self.demand_law,
            self.time,
            self.head_tolerance,
            self.bursts,
            epanet_physics=self.epanet_physics,
        )

    @cached_property
    def intact(self) -> States:
        """The one state of the intact network, with its flows."""
        return self.require_solved(self.engine.snapshots([INTACT], flows=True))

    def require_solved(self, intact: States) -> States:
        """Return states of the intact network, or raise an error if one has no solution."""
        if not intact.solved.all():
            when = words.clock(max(self.time, intact.time[-1]))
            raise RingmainError(
                f"The intact network could not be solved at {when}. {self._advice()}"
            )
        return intact

    def after_damage(self, outages: Sequence[Ints]) -> list[Ints]:
        """Return the outages, with the links of the tanks closed too if those count as empty."""
        if not self.empty_tanks:
            return list(outages)
        return [np.union1d(outage, self._tank_links) for outage in outages]

    def sweep(
        self,
        cases: Sequence[Case],
        score: Callable[[Sequence[Case]], Score],
        label: str,
        *,
        states_each: int = 1,
    ) -> list[Score]:
        """Score the cases in batches, in parallel, and return the batches' scores in order."""
        scores: list[Score] = []
        return self.fold(cases, score, scores, list.append, label, states_each=states_each)

    def fold(
        self,
        cases: Sequence[Case],
        score: Callable[[Sequence[Case]], Score],
        total: Total,
        add: Callable[[Total, Score], None],
        label: str,
        *,
        states_each: int = 1,
    ) -> Total:
        """Score the cases in batches, and `add` each score to a total, which is returned.

        So no table of outages by nodes is ever held. A case costs about as much as `states_each`
        solutions. The size of a batch follows from that, and never from the number of workers,
        which therefore changes no result. `parallel_fold` says what `score` and `total` may be.
        """
        heads_each = len(self.network.nodes) * states_each
        work = score
        workers = self.workers
        if not self.engine.threaded:
            heads_each *= _EPANET_SLOWNESS
            work = partial(_in_turn, score)
            workers = 1
        size = min(max(_HEADS_IN_A_BATCH // heads_each, 1), _LARGEST_BATCH)
        batches = [cases[first : first + size] for first in range(0, len(cases), size)]
        return parallel_fold(work, batches, total, add, workers=workers, label=label)

    def note_unsolved(self, names: Sequence[str], notes: Notes) -> None:
        """Name the outages that have no solution, if there are any."""
        if names:
            verb = "has" if len(names) == 1 else "have"
            notes.notices.append(
                f"{words.count(len(names), 'outage')} could not be solved, and {verb} no figures: "
                f"{words.listing(names, 20)}. {self._advice()}"
            )

    @cached_property
    def _tank_links(self) -> Ints:
        links = self.network.links
        is_tank = self.network.nodes.kind == "tank"
        return np.flatnonzero(is_tank[links.start] | is_tank[links.end])

    def _advice(self) -> str:
        """Say what to try when a state is not solved."""
        if self.uses_epanet:
            return "EPANET found no sound state within the effort allowed; leave out --engine."
        watched = [control.node for control in self.physics.controls if control.node >= 0]
        if np.any(self.network.nodes.kind[watched] == "junction"):
            return "Look for pressure controls that undo each other, or try --engine epanet."
        return "The solver did not meet its tolerances; try --engine epanet."


def start_hydraulics(
    inputs: Inputs,
    snapshot: Snapshot,
    pressure: ServicePressure,
    options: HydraulicOptions,
    notes: Notes,
    *,
    demand_driven: bool = False,
    head_tolerance: float = 1e-4,
    bursts: bool = False,
    empty_tanks: bool = False,
) -> Hydraulics:
    """Settle how states are solved, and note what in the model could flatter an outage.

    Args:
        demand_driven: Draw every demand in full, at any pressure.
        head_tolerance: Metres of error that our solver accepts in the head across a branch.
        bursts: Whether outages come with openings that discharge water.
        empty_tanks: Whether `Hydraulics.after_damage` shuts the tanks.
    """
    network = inputs.network
    physics = read_physics(network)
    uses_epanet = options.engine == "epanet"
    if uses_epanet:
        _require_epanet_holds(network, None if demand_driven else pressure.law)
    if demand_driven:
        notes.assumptions.append(
            "Every node with a path to a source draws its full demand, at any pressure."
        )
    else:
        notes.assumptions.append(
            f"{pressure.law_in_words} Cut-off nodes get no water, and a tank supplies while it "
            "holds any."
        )
    epanet_physics = options.epanet_physics or uses_epanet
    if epanet_physics or demand_driven:
        notes.assumptions.append(_AS_IN_EPANET)
    else:
        notes.assumptions.append(_within_limits(inputs))
    if empty_tanks:
        notes.assumptions.append("After the damage, every tank counts as empty and shut.")
    _note_doubtful_physics(network, physics, snapshot, notes)
    return Hydraulics(
        network=network,
        physics=physics,
        time=snapshot.time,
        demand_law=None if demand_driven else pressure.law,
        uses_epanet=uses_epanet,
        epanet_physics=epanet_physics,
        head_tolerance=head_tolerance,
        bursts=bursts,
        empty_tanks=empty_tanks,
        workers=options.workers,
    )


def beyond_epanet(network: Network, law: DemandLaw | None) -> list[str]:
    """Name what a WNTR model has, under this law of demand, and EPANET cannot hold."""
    ids = network.nodes.ids
    features = []
    if network.leaks:
        names = [ids[node] for node in network.leaks]
        features.append(f"a leak (add_leak), as at {words.listing(names)}")
    if law is not None and any(np.ptp(values) > 0 for values in law):
        names = [ids[node] for node in network.own_pressures]
        features.append(
            "a junction's own required_pressure, minimum_pressure or pressure_exponent, "
            f"as at {words.listing(names)}"
        )
    return features


def _require_epanet_holds(network: Network, law: DemandLaw | None) -> None:
    problems = [
        f"--engine epanet: EPANET cannot hold {feature}. Leave out --engine."
        for feature in beyond_epanet(network, law)
    ]
    if problems:
        raise InputError(*problems)


def _note_doubtful_physics(
    network: Network, physics: Physics, snapshot: Snapshot, notes: Notes
) -> None:
    backward_valves = np.flatnonzero((physics.link_type == FCV) & (physics.setting < 0))
    if len(backward_valves):
        names = [network.links.ids[link] for link in backward_valves]
        notes.notices.append(
            f"Valve {words.listing(names)} controls flow with a negative setting, which forces "
            "water backwards like a pump. Check the setting."
        )
    inflows = node_ids(network, snapshot.demand < 0)
    if inflows:
        notes.assumptions.append(
            f"The negative demand at {words.listing(inflows)} is a well. It supplies up to its "
            "rate, also without a tank or reservoir, and gives less if the water has no way out."
        )


def _within_limits(inputs: Inputs) -> str:
    return (
        "In a damaged state, emitters draw no water in, pressure-breaker valves add no head, and "
        "water passes a high point only while the pressure there is above "
        f"{inputs.show(-MAX_SUCTION, 'pressure')}. A node that lies higher is dry, and counts as "
        "cut off. A place that breaks a limit even when intact is left as modelled."
    )


def _in_turn(score: Callable[[Case], Score], batch: Case) -> Score:
    """Keep an engine that is not threaded safe on a cluster, whose workers have several threads."""
    with _one_at_a_time:
        return score(batch)
