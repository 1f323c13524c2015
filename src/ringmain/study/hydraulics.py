"""A study that solves damaged states: it sets up the engine, and runs many outages in parallel."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Ints
from ringmain.core.errors import RingmainError
from ringmain.epanet.physics import read_physics
from ringmain.epanet.snapshot import Snapshot
from ringmain.model.physics import FCV
from ringmain.model.states import Engine, States
from ringmain.runtime.parallel import parallel_fold
from ringmain.study.inputs import Assets, Model
from ringmain.study.intact import EPANET, OWN
from ringmain.study.options import HydraulicOptions
from ringmain.study.study import Study

Case = TypeVar("Case")
Score = TypeVar("Score")
State = TypeVar("State")
INTACT = np.zeros(0, np.int64)
_LEAST_RANGE = 0.1  # m between no delivery and full delivery
_turn = threading.Lock()


def _in_turn(score: Callable[[Case], Score], batch: Case) -> Score:
    """A cluster's worker may have several threads."""
    with _turn:
        return score(batch)


class HydraulicStudy(Study):
    def __init__(
        self,
        model: Model,
        assets: Assets,
        options: HydraulicOptions,
        *,
        demand_driven: bool = False,
        tolerance: float = 1e-4,
        bursts: bool = False,
    ) -> None:
        """`tolerance` is in metres, on the head across any branch, for our own solver."""
        self._uses_epanet, self._tolerance, self._bursts = (
            options.engine == "epanet",
            tolerance,
            bursts,
        )
        super().__init__(model, assets, options, EPANET if self._uses_epanet else OWN)
        self.physics = read_physics(self.network)
        self._service_pressure = None if demand_driven else max(self.min_pressure, _LEAST_RANGE)
        self.assumptions.append(
            "Every node with a path to a source draws its full demand, at any pressure." if demand_driven else
            f"Delivery is full at {self.show(self._service_pressure, 'pressure')}, and falls with the root of the "
            "pressure to nothing at zero. Cut-off nodes get no water, and a tank supplies while it holds any."
        )  # fmt: skip
        if getattr(options, "empty_tanks", False):
            self.assumptions.append("After the damage, every tank counts as empty and shut.")
        if backwards := np.flatnonzero(
            (self.physics.link_type == FCV) & (self.physics.setting < 0)
        ).tolist():
            self.notices.append(
                f"Valve {words.listing([self.network.links.ids[k] for k in backwards])} controls flow with a negative "
                "setting, which forces water backwards like a pump. Check the setting."
            )
        if inflows := self.node_names(self.demand < 0):
            self.notices.append(
                f"Water enters as a negative demand at {words.listing(inflows)}. That supplies only while open links "
                "join it to a tank or reservoir, since nothing else fixes its pressure. To let it supply alone, model "
                "it as a reservoir."
            )
        if self.physics.emitter.any() and self.physics.emitter_backflow:
            self.notices.append(
                "The model lets emitters draw water in at negative pressure, which can flatter an outage. "
                "Add BACKFLOW ALLOWED NO to its [OPTIONS] to stop that."
            )

    @cached_property
    def engine(self) -> Engine:
        settings = self.network, self.physics, self._service_pressure, self.at
        if self._uses_epanet:
            from ringmain.epanet.engine import EpanetEngine

            return EpanetEngine(*settings)
        from ringmain.hydraulics.solver import Solver

        return Solver(*settings, self._tolerance, self._bursts)

    @cached_property
    def intact(self) -> States:
        return self.require(self.engine.snapshots([INTACT], flows=True))

    @cached_property
    def _tank_links(self) -> Ints:
        links, tank = self.network.links, self.network.nodes.kind == "tank"
        return np.flatnonzero(
            (tank[links.start] | tank[links.end]) & getattr(self.options, "empty_tanks", False)
        )

    def damaged(self, outages: Sequence[Ints]) -> list[Ints]:
        """The outages, with the links of tanks closed too if those count as empty."""
        return (
            [np.union1d(outage, self._tank_links) for outage in outages]
            if len(self._tank_links)
            else list(outages)
        )

    def require(self, intact: States) -> States:
        if not intact.solved.all():
            when = words.clock(max(self.at, intact.time[-1]))
            raise RingmainError(
                f"The intact network could not be solved at {when}. {self._cause()}"
            )
        return intact

    @cached_property
    def snapshot(self) -> Snapshot:
        snapshot = Snapshot.of(self.intact)
        self.note_dry_nodes(snapshot)
        return snapshot

    def sweep(
        self,
        outages: Sequence[Case],
        score: Callable[[Sequence[Case]], Score],
        label: str,
        *,
        steps: int = 1,
    ) -> list[Score]:
        """The score of each batch of outages."""
        return self.fold(outages, score, list[Score](), list.append, label, steps=steps)

    def fold(
        self, outages: Sequence[Case], score: Callable[[Sequence[Case]], Score], state: State,
        add: Callable[[State, Score], None], label: str, *, steps: int = 1,
    ) -> State:  # fmt: skip
        """Add the scores of batches to a state. Their size depends on the work in each, and never on the workers."""
        threaded = self.engine.threaded
        size = min(
            max(400_000 // (len(self.network.nodes) * steps * (1 if threaded else 20)), 1), 256
        )
        batches = [outages[first : first + size] for first in range(0, len(outages), size)]
        work, workers = (score, self.options.workers) if threaded else (partial(_in_turn, score), 1)
        return parallel_fold(work, batches, state, add, workers=workers, label=label)

    def note_unsolved(self, names: Sequence[str]) -> None:
        if names:
            self.notices.append(
                f"{words.count(len(names), 'outage')} could not be solved, and {'has' if len(names) == 1 else 'have'} "
                f"no figures: {words.listing(names, 20)}. {self._cause()}"
            )

    def _cause(self) -> str:
        if self._uses_epanet:
            return "EPANET did not converge; leave out --engine."
        if any(
            c.node >= 0 and self.network.nodes.kind[c.node] == "junction"
            for c in self.physics.controls
        ):
            return "Look for pressure controls that undo each other, or try --engine epanet."
        return "The solver did not meet its tolerances; try --engine epanet."
