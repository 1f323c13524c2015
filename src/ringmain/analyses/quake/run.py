"""Computes what an earthquake does, by paths, by hydraulics and by the paper's metrics."""

from __future__ import annotations

import numpy as np

from ringmain.analyses.quake import tables
from ringmain.analyses.quake.curves import curve_levels, solve_curves
from ringmain.analyses.quake.effects import ServiceDetails, measure_effects, service_details
from ringmain.analyses.quake.findings import findings
from ringmain.analyses.quake.metrics import note_negative_metric, prepare_metrics
from ringmain.analyses.quake.options import QuakeOptions
from ringmain.analyses.quake.scenarios import ScenarioSolver
from ringmain.analyses.quake.shape import network_shape
from ringmain.analyses.quake.view import present
from ringmain.export.result import Result
from ringmain.graph.reachability import ReachabilitySolver
from ringmain.study.earthquake.shaking import settle_shaking
from ringmain.study.hydraulics import SOLVER_NAMES, Hydraulics, start_hydraulics
from ringmain.study.inputs import Assets, Inputs, Model, load_inputs
from ringmain.study.intact import intact_state
from ringmain.study.notes import Notes
from ringmain.study.paths import build_paths, note_unreached
from ringmain.study.pressure import ServicePressure, no_service_pressure, service_pressure
from ringmain.study.reachability import solve_reachability
from ringmain.study.result import build_result
from ringmain.study.setup import set_up
from ringmain.study.snapshot import Snapshot


def run(model: Model, assets: Assets, options: QuakeOptions) -> Result:
    """Find what the shaking damages, and how much demand stays connected and served."""
    inputs, notes = load_inputs(model, assets, options)
    network = inputs.network
    solver = SOLVER_NAMES[options.engine] if options.scenarios else None
    snapshot, sources = set_up(
        inputs, options, notes, solver=solver, by_paths=True, skip_closed=options.skip_closed
    )
    pressure, hydraulics = _hydraulics_if_asked(inputs, snapshot, options, notes)
    shaking = settle_shaking(inputs, options, notes)
    levels = curve_levels(shaking, network.units, options)

    failure = shaking.failure_probability()
    paths = build_paths(network, snapshot, sources, failure, notes, skip_closed=options.skip_closed)
    note_unreached(network, paths.reached, notes, "connectivity and of connected demand")
    path_solver = ReachabilitySolver(paths.graph, paths.reached)
    reachability = solve_reachability(path_solver, options, notes)

    scenario_solver = None
    solved = None
    if hydraulics is not None:
        scenario_solver = ScenarioSolver(hydraulics, snapshot, shaking.fragility, options, notes)
        solved = scenario_solver.solve(shaking, options.scenarios, "Solving earthquakes")
    delivered = solved.service.delivered if solved else np.zeros(0)
    metrics = prepare_metrics(network, snapshot, paths, [shaking, *levels], options, notes)
    effects = measure_effects(snapshot, paths, metrics, shaking, reachability, delivered)

    state = None
    details = ServiceDetails()
    if hydraulics is not None and solved is not None:
        hydraulics.note_unsolved(solved.unsolved_names(), notes)
        state = intact_state(hydraulics, snapshot, notes)
        details = service_details(snapshot, state, solved)
    note_negative_metric(effects.metrics, notes)
    if options.damage == "closed" and options.model_fields_set & {"break_share", "leak_area"}:
        notes.notices.append("--break-share and --leak-area have no effect without --damage leaks.")
    points = solve_curves(snapshot, paths, metrics, scenario_solver, effects, levels, options)

    shape = network_shape(network, sources, metrics.pipes)
    summary = tables.summary(snapshot, sources, pressure, shape, metrics, effects, details, options)
    links = tables.links(network, paths, metrics, effects)
    nodes = tables.nodes(network, snapshot, sources, paths, effects, state, solved)
    computed = {"links": links, "nodes": nodes}
    if solved is not None:
        computed["scenarios"] = tables.scenarios(snapshot, solved)
    if points:
        computed["curves"] = tables.curves(points, options)
    sentences = findings(inputs, summary, links, nodes, options)
    presentation = present(network, summary, computed, sentences)
    return build_result(
        "quake", inputs, options, notes, summary=summary, tables=computed, presentation=presentation
    )


def _hydraulics_if_asked(
    inputs: Inputs, snapshot: Snapshot, options: QuakeOptions, notes: Notes
) -> tuple[ServicePressure, Hydraulics | None]:
    """With `--scenarios 0` no hydraulics are solved, and no pressure is needed."""
    if not options.scenarios:
        return no_service_pressure(notes), None
    pressure = service_pressure(inputs, options, notes)
    hydraulics = start_hydraulics(
        inputs,
        snapshot,
        pressure,
        options,
        notes,
        bursts=options.damage == "leaks",
        empty_tanks=options.empty_tanks,
    )
    return pressure, hydraulics
