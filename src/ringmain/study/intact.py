"""The state of the intact network as its owner sees it in EPANET, for analyses that solve no damaged one."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ringmain.core import words
from ringmain.core.errors import RingmainError
from ringmain.epanet.physics import read_physics
from ringmain.epanet.project import EpanetError
from ringmain.epanet.snapshot import Snapshot, solve_snapshot
from ringmain.model.network import Network

OWN, EPANET = "Ringmain's solver", "EPANET 2.3"
_MOST_LOOPS = 20_000  # beyond, EPANET can take minutes to order its matrix


def solver_for(network: Network) -> str:
    """Only EPANET follows a model's own law of pressure-driven demand."""
    return (
        OWN
        if len(network.links) - len(network.nodes) > _MOST_LOOPS and not network.pressure_driven
        else EPANET
    )


def intact_snapshot(network: Network, at: int, notices: list[str]) -> Snapshot | None:
    if solver_for(network) == OWN:
        from ringmain.hydraulics.solver import Solver

        with suppress(RingmainError):
            solver = Solver(network, read_physics(network), None, at, 1e-6)
            if (intact := solver.snapshots([np.zeros(0, np.int64)], flows=True)).solved[0]:
                return Snapshot.of(intact)
        notices.append(f"{OWN} could not solve the intact model, so it was given to {EPANET}.")
    try:
        snapshot = solve_snapshot(network, at)
    except EpanetError as error:
        notices.append(
            f"EPANET cannot solve the intact model at {words.clock(at)}: {error}. Pressures, and the figures that need "
            "them, are left out. Run the model in EPANET to find the cause."
        )
        return None
    if snapshot.retuned:
        notices.append(
            "EPANET did not converge with the model's own settings, and was given more trials."
        )
    if snapshot.unbalanced_steps:
        steps = words.count(snapshot.unbalanced_steps, "time step")
        notices.append(
            f"EPANET left {steps} before {words.clock(at)} unbalanced, so tank levels may be off."
        )
    return snapshot
