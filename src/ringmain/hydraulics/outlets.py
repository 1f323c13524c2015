"""The laws of demands, emitters, leaks and bursts.

Each is a branch from a junction to the ground, whose head is 0. So the head that it loses is the
junction's head, and its law has the junction's elevation as an offset.
"""

from __future__ import annotations

import numpy as np

from ringmain.hydraulics.laws import MAX_HEAD, set_friction_law
from ringmain.hydraulics.linearisation import AT_MAX_FLOW, OFF, System, adopt_new_law
from ringmain.hydraulics.records import NO_OUTLET, SolverState, StaticModel
from ringmain.runtime.kernels import Record, Records, step

FIXED_AREA_EXPONENT = 0.5
_VARIABLE_AREA_EXPONENT = 1.5
_TYPICAL_PRESSURE = 20.0  # m


@step
def set_demand_law(
    law: Record, demand: float, node: Record, widening: float, tolerance: float
) -> None:
    """Make delivery grow with a power of the pressure, up to the demand.

    The node's range of pressure is multiplied by `widening`. A negative demand is an inflow. It is
    held at its bound up to a pressure of `MAX_HEAD`, unless `limits` lowers that.
    """
    law.min_flow = min(demand, 0.0)
    law.max_flow = max(demand, 0.0)
    law.typical_flow = abs(demand)
    offset = node.elevation + node.zero_pressure
    pressure_range = node.pressure_range * widening
    if demand <= 0:
        set_friction_law(law, node.elevation + MAX_HEAD, 0.0, 2.0, 0.0, tolerance)
    elif node.pressure_exponent == 0.5:  # as a minor loss, it needs no logarithm
        set_friction_law(law, offset, 0.0, 2.0, pressure_range / demand**2, tolerance)
    else:
        exponent = 1 / node.pressure_exponent
        set_friction_law(law, offset, pressure_range / demand**exponent, exponent, 0.0, tolerance)


@step
def set_orifice_law(
    law: Record, coefficient: float, exponent: float, elevation: float, tolerance: float
) -> None:
    """Make the flow `coefficient * pressure^exponent`. The lower bound is left as it is."""
    if coefficient > 0:
        law.max_flow = np.inf
        law.typical_flow = coefficient * _TYPICAL_PRESSURE**exponent
        resistance = coefficient ** (-1 / exponent)
        set_friction_law(law, elevation, resistance, 1 / exponent, minor=0.0, tolerance=tolerance)
    else:
        law.max_flow = 0.0


@step
def update_demands(model: StaticModel, state: SolverState) -> None:
    """Set the law of every demand that the present multipliers have changed.

    The caller must then update connectivity, and flag every column for refactorising.
    """
    system = state.system
    for junction in range(model.junctions):
        node = model.nodes[junction]
        if node.demand_branch == NO_OUTLET:
            continue
        demand = 0.0
        for index in range(node.first_category, node.stop_category):
            category = model.demand_categories[index]
            demand += category.base_demand * state.multipliers[category.pattern]

        law = system.laws[node.demand_branch]
        old_demand = law.min_flow + law.max_flow  # one of the two is zero
        if demand == old_demand:
            continue

        linearisation = system.linearisations[node.demand_branch]
        if demand * old_demand > 0:  # start from the same share of the demand
            linearisation.flow *= demand / old_demand
        else:  # start from all of it
            linearisation.mode = AT_MAX_FLOW if demand >= 0 else OFF
            linearisation.constant = 0.0
            linearisation.start_conductance = 0.0
            linearisation.end_conductance = 0.0
        set_demand_law(law, demand, node, 1.0, system.tolerance)
        adopt_new_law(system, node.demand_branch)


@step
def update_leaks(model: StaticModel, system: System, link_states: Records, index: int) -> None:
    """Make a node leak for its share of each pipe that meets it and has not failed."""
    node = model.nodes[index]
    if node.leak_branch == NO_OUTLET:
        return
    sparsity = model.sparsity
    fixed_area = 0.0
    variable_area = 0.0
    for place in range(sparsity.first_incidence[index], sparsity.first_incidence[index + 1]):
        branch = sparsity.incidences[place].branch
        is_link = branch < len(link_states)
        if is_link and not link_states[branch].failed:
            fixed_area += model.links[branch].fixed_area_leak
            variable_area += model.links[branch].variable_area_leak

    leaks = ((fixed_area, FIXED_AREA_EXPONENT), (variable_area, _VARIABLE_AREA_EXPONENT))
    for offset, (coefficient, exponent) in enumerate(leaks):
        leak = node.leak_branch + offset
        set_orifice_law(system.laws[leak], coefficient, exponent, node.elevation, system.tolerance)
        adopt_new_law(system, leak)


@step
def update_timed_leaks(leaks: Records, system: System, now: int) -> None:
    """Open the leaks whose time has come, and shut those whose time is over."""
    for index in range(len(leaks)):
        leak = leaks[index]
        law = system.laws[leak.branch]
        is_due = leak.start <= now < leak.end
        if is_due != (law.max_flow > 0):
            coefficient = leak.coefficient if is_due else 0.0
            set_orifice_law(law, coefficient, FIXED_AREA_EXPONENT, leak.elevation, system.tolerance)
            adopt_new_law(system, leak.branch)
