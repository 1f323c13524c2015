"""Builds the tables of simple controls and rules that the kernels read."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Ints
from ringmain.hydraulics.records import ACTION, CONTROL, PREMISE, RULE, ControlTables, StaticModel
from ringmain.model.network import Network
from ringmain.model.physics import NO_NODE, NO_STATUS, PIPE, Action, Physics, Premise
from ringmain.runtime.kernels import Records, records


def build_control_tables(network: Network, physics: Physics, junctions: int) -> ControlTables:
    """Flatten a model's controls and rules into arrays."""
    by_priority = sorted(physics.rules, key=lambda rule: -rule.priority)
    rules = records(RULE, len(by_priority))
    premises: list[Premise] = []
    actions: list[Action] = []
    for row, rule in zip(rules, by_priority, strict=True):
        row["first_premise"] = len(premises)
        premises += rule.premises
        row["stop_premise"] = len(premises)
        row["first_then"] = len(actions)
        actions += rule.then
        row["first_else"] = len(actions)
        actions += rule.otherwise
        row["stop_else"] = len(actions)

    controls = np.array(list(physics.controls), CONTROL)
    return ControlTables(
        controls=controls,
        pressure_controls=_pressure_controls(controls, junctions),
        rules=rules,
        premises=np.array(premises, PREMISE),
        actions=np.array(actions, ACTION),
        changing_links=_changing_links(network, physics, premises, junctions),
    )


def without_control_of(model: StaticModel, links: Ints) -> StaticModel:
    """Return a copy of the model in which no control or rule acts on these links."""
    tables = model.operation
    controls = tables.controls[~np.isin(tables.controls["link"], links)]

    is_kept = ~np.isin(tables.actions["link"], links)
    kept_before = np.append(0, np.cumsum(is_kept))  # the new index of each action
    rules = tables.rules.copy()
    for bound in ("first_then", "first_else", "stop_else"):
        rules[bound] = kept_before[rules[bound]]

    tables = tables._replace(
        controls=controls,
        pressure_controls=_pressure_controls(controls, model.junctions),
        rules=rules,
        actions=tables.actions[is_kept],
    )
    return model._replace(operation=tables)


def _pressure_controls(controls: Records, junctions: int) -> Ints:
    """Return the indices of the controls that watch a junction."""
    node = controls["node"]
    return np.flatnonzero((node != NO_NODE) & (node < junctions))


def _changing_links(
    network: Network, physics: Physics, premises: list[Premise], junctions: int
) -> Ints:
    """Return the links whose law and status must be looked at in every time step."""
    meets_storage = (network.links.start >= junctions) | (network.links.end >= junctions)
    status_is_tested = [premise.subject for premise in premises if premise.status != NO_STATUS]
    is_changing = (physics.link_type != PIPE) | meets_storage
    is_changing[physics.operated_links] = True
    is_changing[status_is_tested] = True
    return np.flatnonzero(is_changing)
