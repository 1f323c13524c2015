"""Schedules the repairs, and sets the result beside other orders."""

from __future__ import annotations

import numpy as np

from ringmain.analyses.repair import tables
from ringmain.analyses.repair.findings import findings
from ringmain.analyses.repair.functionality import choose_objective
from ringmain.analyses.repair.jobs import find_jobs
from ringmain.analyses.repair.options import RepairOptions
from ringmain.analyses.repair.orders import compare_orders, note_orders
from ringmain.analyses.repair.shortfall import node_losses, tank_reliance
from ringmain.analyses.repair.view import present
from ringmain.export.result import Result
from ringmain.study.closures import closed_by
from ringmain.study.hydraulics import SOLVER_NAMES, start_hydraulics
from ringmain.study.impacts import marked_links
from ringmain.study.inputs import Assets, Model, load_inputs
from ringmain.study.intact import intact_state
from ringmain.study.pressure import no_service_pressure, service_pressure
from ringmain.study.result import build_result
from ringmain.study.setup import set_up


def run(model: Model, assets: Assets, options: RepairOptions) -> Result:
    """Find the order of repairs that loses least service, and what customers lose until then."""
    inputs, notes = load_inputs(model, assets, options)
    network = inputs.network
    by_hydraulics = options.functionality == "served"
    solver = SOLVER_NAMES[options.engine] if by_hydraulics else None
    snapshot, sources = set_up(
        inputs, options, notes, solver=solver, by_paths=True, skip_closed=options.skip_closed
    )
    if by_hydraulics:
        pressure = service_pressure(inputs, options, notes)
        hydraulics = start_hydraulics(
            inputs, snapshot, pressure, options, notes, empty_tanks=options.empty_tanks
        )
    else:
        pressure = no_service_pressure(notes)
        hydraulics = None

    jobs = find_jobs(inputs, options, notes)
    objective = choose_objective(network, snapshot, sources, hydraulics, jobs, options, notes)
    orders = compare_orders(network, jobs, objective, options)
    note_orders(inputs, orders, options.crews, notes)
    chosen = orders.chosen

    reliance = None
    if hydraulics is not None:
        state = intact_state(hydraulics, snapshot, notes)
        reliance = tank_reliance(snapshot, hydraulics.physics, state, objective, chosen)
    losses = node_losses(snapshot, objective, chosen)

    summary = tables.summary(snapshot, sources, pressure, orders, options)
    repairs = tables.repairs(network, jobs, orders)
    strategies = tables.strategies(orders)
    computed = {
        "repairs": repairs,
        "strategies": strategies,
        "recovery": tables.recovery(orders),
        "links": tables.links(network, jobs, chosen),
        "nodes": tables.nodes(network, snapshot, sources, jobs, chosen, losses),
    }
    is_weighted = bool(np.any(jobs.node_importance[snapshot.has_demand] != 1))
    sentences = findings(inputs, summary, repairs, strategies, reliance, is_weighted=is_weighted)
    links_of_repairs = closed_by(network, jobs.component[chosen.order])
    return build_result(
        "repair",
        inputs,
        options,
        notes,
        summary=summary,
        tables=computed,
        presentation=present(network, summary, computed, sentences),
        impacts=(marked_links("repairs", links_of_repairs),),
    )
