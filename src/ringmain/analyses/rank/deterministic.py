"""The deterministic index: what hydraulics say of each asset's outage (STOP-IT Eq. 6 to 9)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ringmain.analyses.rank.customer_losses import (
    CRITICAL_AFFECTED,
    PRESSURE_LOST,
    RISE_OF_INVERSE,
    UNSERVED,
    WEIGHTED_UNSERVED,
    Customers,
    find_customers,
    intact_service,
)
from ringmain.analyses.rank.options import RankOptions
from ringmain.analyses.rank.outage_sweep import OutageSweep
from ringmain.analyses.rank.register import Register
from ringmain.analyses.rank.weighted_todini import (
    LARGEST_RISE,
    WeightedTodini,
    note_doubtful_index,
    weighted_todini,
)
from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError
from ringmain.core.units import YEAR
from ringmain.model.distributions import Distribution, parse_distribution
from ringmain.model.physics import Physics
from ringmain.study.closures import closed_by
from ringmain.study.hydraulics import Hydraulics
from ringmain.study.inputs import Inputs
from ringmain.study.notes import Notes
from ringmain.study.power import supplied_power
from ringmain.study.pressure import ServicePressure

_LIKELY = 0.5  # the chance, over the moments of repair, from which a critical customer is listed


@dataclass(frozen=True, eq=False)
class Deterministic:
    """The consequences of each outage, by row of the register; NaN unless it was solved."""

    index: Floats
    largest_possible: float
    """The most that the index can be."""

    status: list[str]
    """Solved, unsolved, or not tried for a component that only a block diagram has."""

    pressure_lost: Floats
    unserved_share: Floats
    critical_customers: list[list[str]]
    weighted_todini: Floats
    intact_todini: float

    @property
    def unsolved(self) -> list[int]:
        """The rows whose outage has no solution."""
        return [row for row, status in enumerate(self.status) if status == "unsolved"]


def judge_outages(
    inputs: Inputs,
    pressure: ServicePressure,
    hydraulics: Hydraulics,
    register: Register,
    options: RankOptions,
    notes: Notes,
) -> Deterministic | None:
    """Fail each asset of the model alone. Return None if the snapshot has no customer to harm."""
    network = inputs.network
    customers = find_customers(inputs)
    at_snapshot = intact_service(network, customers, [hydraulics.intact])
    supplied = supplied_power(network, hydraulics.intact, with_tanks=options.tanks_as_sources)[0]
    todini = weighted_todini(customers, at_snapshot, supplied, pressure.required)
    if options.measure == "todini":
        note_doubtful_index(todini, notes)
    if options.timing == "snapshot" and not todini.has_customers:
        _leave_to_paths(options, notes)
        return None

    outages = closed_by(network, register.components)
    is_stuck = np.zeros(len(outages), bool)
    if not options.valves_fail_shut:
        is_stuck = network.kinds[register.components] == "valve"
    sweep = OutageSweep(hydraulics, customers, todini.leverage)
    if options.timing == "snapshot":
        _note_snapshot_timing(hydraulics.physics, notes)
        losses = sweep.at_snapshot(outages, is_stuck, at_snapshot)
    else:
        downtimes = _downtime_distributions(register.downtime[: len(outages)], options, notes)
        losses = sweep.at_repair(outages, is_stuck, downtimes)

    deterministic = _from_losses(losses, len(register), customers, todini, options)
    hydraulics.note_unsolved(register.names(deterministic.unsolved), notes)
    _note_harmless_tanks(register, deterministic, notes)
    valve = "is shut" if options.valves_fail_shut else "stays as it is, and follows no control"
    notes.assumptions.append(
        f"A failed pipe or pump is closed, a tank or source is cut off, and a valve {valve}."
    )
    return deterministic


def _leave_to_paths(options: RankOptions, notes: Notes) -> None:
    """Say that hydraulics rank nothing. That is an error if paths do not either."""
    if options.contribution == "deterministic":
        raise InputError(
            "No customer with a weight has pressure and a demand at the snapshot. "
            "Use --at or --timing."
        )
    notes.notices.append(
        "No customer has pressure and a demand at the snapshot, so only paths rank the assets."
    )


def _note_snapshot_timing(physics: Physics, notes: Notes) -> None:
    notes.assumptions.append("Each outage is judged as it begins, with tanks at their levels then.")
    if physics.tanks or physics.rules:
        notes.notices.append(
            "At the snapshot, no tank has run down and no rule has acted. --timing mean lets them."
        )


def _downtime_distributions(
    means: Floats, options: RankOptions, notes: Notes
) -> list[Distribution]:
    """Stretch one shape of distribution to each asset's mean downtime, but to a year at most."""
    if options.timing == "mean":
        shape = parse_distribution("1h")
        notes.assumptions.append(
            "Each outage is judged after the asset's mean downtime, beside the intact network at "
            "that moment."
        )
    else:
        shape = parse_distribution("exponential(1h)")
        if options.downtime and options.downtime.is_random:
            shape = options.downtime
        notes.assumptions.append(
            f"Each outage is judged at the moment of repair, over a {shape.kind} distribution "
            "with the asset's own mean."
        )
    by_mean = {mean: shape.with_mean(min(mean, YEAR)) for mean in set(means.tolist())}
    return [by_mean[mean] for mean in means.tolist()]


def _from_losses(
    losses: Floats, rows: int, customers: Customers, todini: WeightedTodini, options: RankOptions
) -> Deterministic:
    """Name the columns of the losses, and lengthen them to all `rows` of the register."""
    not_tried = rows - len(losses)
    status = np.where(np.isnan(losses[:, RISE_OF_INVERSE]), "unsolved", "solved").tolist()
    status += ["not tried"] * not_tried
    losses = np.vstack([losses, np.full((not_tried, customers.loss_columns), np.nan)])

    critical_customers: list[list[str]] = [[] for _ in range(rows)]
    for row, customer in np.argwhere(losses[:, CRITICAL_AFFECTED] >= _LIKELY).tolist():
        critical_customers[row].append(customers.critical_ids[customer])

    by_todini = options.measure == "todini"
    return Deterministic(
        index=losses[:, RISE_OF_INVERSE] if by_todini else losses[:, WEIGHTED_UNSERVED],
        largest_possible=LARGEST_RISE if by_todini else 1.0,
        status=status,
        pressure_lost=losses[:, PRESSURE_LOST],
        unserved_share=losses[:, UNSERVED],
        critical_customers=critical_customers,
        weighted_todini=todini.after(losses[:, PRESSURE_LOST]),
        intact_todini=todini.intact,
    )


def _note_harmless_tanks(register: Register, deterministic: Deterministic, notes: Notes) -> None:
    is_harmless = (register.kinds == "tank") & (deterministic.index == 0)
    names = register.names(np.flatnonzero(is_harmless))
    if names:
        notes.notices.append(
            f"No customer loses pressure without {words.listing(names, 5)}, as happens while a "
            "tank fills. To see what storage is worth, try the peak hour with --at, or "
            "--tanks-as-sources."
        )
