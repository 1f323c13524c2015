"""Applies an outage to the solver's state, and takes it back."""

from __future__ import annotations

from ringmain.core.arrays import Floats, Ints
from ringmain.hydraulics.connectivity import (
    update_connectivity,
    update_connectivity_after_closing,
)
from ringmain.hydraulics.factorisation import restore_factors
from ringmain.hydraulics.linearisation import LAW_CHANGED, System, adopt_new_law
from ringmain.hydraulics.links import update_link_law
from ringmain.hydraulics.outlets import FIXED_AREA_EXPONENT, set_orifice_law, update_leaks
from ringmain.hydraulics.records import SolverState, StaticModel
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.hydraulics.wells import release_wells
from ringmain.runtime.kernels import Records, inlined, step


@step
def fail_links(model: StaticModel, state: SolverState, links: Ints) -> None:
    """Close links so that no control reopens them, and update connectivity below them."""
    for link in links:
        _set_failed(model, state, link, True)
    release_wells(model.limits, state.system)
    update_connectivity_after_closing(state.system, model.sparsity, state.search_tree, links)


@step
def mend_links(model: StaticModel, state: SolverState, links: Ints) -> None:
    """Put links that await repair back in service, under the latest orders that they were given."""
    for link in links:
        link_state = state.links[link]
        link_state.awaits_repair = False
        link_state.actual_status = link_state.status
        _set_failed(model, state, link, False)
    release_wells(model.limits, state.system)
    update_connectivity(state.system, model.sparsity, state.search_tree)


@step
def change_outage(model: StaticModel, state: SolverState, base: SolverState, links: Ints) -> None:
    """Make `links` the only failed ones, and take back what pressure controls did.

    The heads and linearisations stay, as a warm start. Links can open, so the whole network is
    searched again.
    """
    link_states = state.links
    for link in links:
        link_states[link].in_outage = True
    for link in range(len(link_states)):
        present = link_states[link]
        original = base.links[link]
        setting_differs = abs(present.setting - original.setting) > 0  # false for NaN
        was_controlled = present.status != original.status or setting_differs
        if present.failed != present.in_outage or was_controlled:
            present.status = original.status
            present.setting = original.setting
            _set_failed(model, state, link, present.in_outage)
        present.in_outage = False
    for link in model.limits.breakers:  # one that was made passive may no longer need to be
        update_link_law(model, state, link)
    release_wells(model.limits, state.system)
    update_connectivity(state.system, model.sparsity, state.search_tree)


@inlined
def _set_failed(model: StaticModel, state: SolverState, index: int, failed: bool) -> None:
    """Fail or mend one link. A failed pipe stops leaking."""
    system = state.system
    link_states = state.links
    link_states[index].failed = failed
    update_link_law(model, state, index)
    link = model.links[index]
    if link.fixed_area_leak > 0 or link.variable_area_leak > 0:
        branch = system.branches[index]
        for node in (branch.start, branch.end):
            update_leaks(model, system, link_states, node)


@step
def open_bursts(nodes: Records, junctions: int, system: System, openings: Floats) -> None:
    """Let water out of each junction, at `openings[junction]` times the root of its pressure.

    The model must have been assembled with bursts. They supply nothing, so connectivity holds.
    """
    for junction in range(junctions):
        opening = openings[junction]
        if opening > 0:
            node = nodes[junction]
            law = system.laws[node.burst_branch]
            set_orifice_law(law, opening, FIXED_AREA_EXPONENT, node.elevation, system.tolerance)
            adopt_new_law(system, node.burst_branch)


@step
def restore_base_state(sparsity: Sparsity, state: SolverState, base: SolverState) -> None:
    """Take back every outage since `state` was copied from `base`. It cannot take back time steps.

    Only flagged branches and columns are copied, but all heads are. Flows are not restored, since
    every solve computes them anew.
    """
    link_states = state.links
    system = state.system
    original = base.system
    for index in range(len(system.changes)):
        changes = system.changes[index]
        if not changes:
            continue
        system.linearisations[index] = original.linearisations[index]
        system.branches[index] = original.branches[index]
        if changes & LAW_CHANGED:
            system.laws[index] = original.laws[index]
            if index < len(link_states):
                link_states[index] = base.links[index]
        system.changes[index] = 0

    # With a loop of its own, each array is copied as one block.
    nodes = len(system.head)
    for node in range(nodes):
        system.head[node] = original.head[node]
    for node in range(nodes):
        system.supplied[node] = original.supplied[node]
    parent_branch = state.search_tree.parent_branch
    original_parent_branch = base.search_tree.parent_branch
    for node in range(nodes):
        parent_branch[node] = original_parent_branch[node]
    state.scratch.crests[0].may_spill = False
    restore_factors(sparsity, state.factors, base.factors)
