"""Reads a model and its data as an analysis would, and reports what was read."""

from __future__ import annotations

from ringmain.analyses.check import tables
from ringmain.analyses.check.agreement import compare_with_epanet
from ringmain.analyses.check.findings import findings
from ringmain.analyses.check.options import CheckOptions
from ringmain.analyses.check.view import present
from ringmain.epanet.physics import read_physics
from ringmain.export.result import Result
from ringmain.study.failures import failure_data
from ringmain.study.hydraulics import SOLVER_NAMES
from ringmain.study.inputs import Assets, Model, load_inputs
from ringmain.study.intact import solve_as_modelled
from ringmain.study.paths import build_paths, note_unreached
from ringmain.study.pressure import service_pressure
from ringmain.study.result import build_result
from ringmain.study.setup import set_up


def run(model: Model, assets: Assets, options: CheckOptions) -> Result:
    """Validate the inputs, solve the intact network, and compare that state with EPANET's."""
    inputs, notes = load_inputs(model, assets, options)
    network = inputs.network
    snapshot, sources = set_up(
        inputs,
        options,
        notes,
        solver=SOLVER_NAMES["ringmain"],
        by_paths=True,
        skip_closed=options.skip_closed,
    )
    pressure = service_pressure(inputs, options, notes)
    failures = failure_data(inputs, options, notes)
    # The choices so far are what the user came to check. The time is in a finding of its own.
    choices = [text for text in notes.assumptions if text != snapshot.in_words]

    paths = build_paths(
        network,
        snapshot,
        sources,
        failures.components,
        notes,
        skip_closed=options.skip_closed,
        directed=options.directed,
    )
    physics = read_physics(network)
    modelled = solve_as_modelled(inputs, physics, snapshot, pressure, notes)
    state = modelled.state if modelled else None
    agreement = compare_with_epanet(inputs, physics, snapshot, modelled)
    note_unreached(network, paths.reached, notes)

    return build_result(
        "check",
        inputs,
        options,
        notes,
        summary=tables.summary(network, snapshot, sources, pressure, state, agreement),
        tables={
            "nodes": tables.nodes(network, snapshot, sources, failures, state),
            "links": tables.links(network, failures, state),
        },
        presentation=present(network, findings(inputs, snapshot, state, choices, agreement)),
    )
