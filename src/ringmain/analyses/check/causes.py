"""Why EPANET's state differs from ours. Each function looks for the signs of some causes."""

from __future__ import annotations

import numpy as np

from ringmain.analyses.check.difference import LEAST_FLOW, Difference
from ringmain.core import words
from ringmain.core.arrays import Bools
from ringmain.epanet.snapshot import FORCED_HEAD, Snapshot
from ringmain.model.network import Network
from ringmain.model.physics import Physics, pumps_at_ceiling
from ringmain.study.inputs import Inputs
from ringmain.study.intact import ModelledState
from ringmain.study.naming import node_ids

_MOST_NAMES = 5
_IMBALANCE = 0.01  # of a valve's flow
_STALLED = 0.01  # of the flow that a pump's power gives


def of_difference(
    inputs: Inputs, physics: Physics, ours: ModelledState, theirs: Snapshot, gap: Difference
) -> list[str]:
    """Name EPANET's known faults that show here. If none does, say what else can be seen."""
    network = inputs.network
    faults = [
        *impossible_valves(inputs, theirs),
        *_faults_of_the_run(network, theirs),
        *_constant_power_pumps(network, physics, ours, theirs),
    ]
    signs = faults or _other_signs(network, physics, ours, theirs, gap)
    signs += _cut_off_nodes(network, theirs, gap)
    return signs or ["No known fault of EPANET explains this. The state shown balances."]


def impossible_valves(inputs: Inputs, theirs: Snapshot) -> list[str]:
    """Name the valves at which EPANET makes or loses water, or breaks the setting."""
    network = inputs.network
    links = network.links
    is_valve = links.kind == "valve"
    imbalance = np.abs(theirs.imbalance)
    at_ends = np.maximum(imbalance[links.start], imbalance[links.end]) * is_valve
    unbalanced = at_ends > np.maximum(_IMBALANCE * np.abs(theirs.flow), LEAST_FLOW)
    drop = np.abs(theirs.head[links.start] - theirs.head[links.end])
    forced = is_valve & ~unbalanced & (drop > FORCED_HEAD) & (np.abs(theirs.flow) > LEAST_FLOW)

    sentences = []
    if unbalanced.any():
        amount = inputs.show(at_ends[unbalanced].max(), "flow")
        sentences.append(
            f"In EPANET, the flows into and out of {_links(network, unbalanced)} do not balance, "
            f"by {amount}."
        )
    if forced.any():
        sentences.append(
            f"EPANET forces more water through {_links(network, forced)} than the setting allows."
        )
    return sentences


def _faults_of_the_run(network: Network, theirs: Snapshot) -> list[str]:
    faults = theirs.faults
    sentences = []
    if faults.overfilled.any():
        tanks = _nodes(network, faults.overfilled)
        sentences.append(f"EPANET goes on filling a tank that is full: {tanks}.")
    if faults.overdrawn.any():
        tanks = _nodes(network, faults.overdrawn)
        sentences.append(f"EPANET goes on drawing from a tank that is empty: {tanks}.")
    if faults.force_fed.any():
        sentences.append(
            f"Before the snapshot, EPANET feeds {_nodes(network, faults.force_fed)} through links "
            "that are closed or cannot pass the demand, which changes the levels of tanks."
        )
    if faults.unbalanced_times:
        steps = words.count(len(faults.unbalanced_times), "time step")
        sentences.append(
            f"EPANET did not converge in {steps}, first at "
            f"{words.clock(faults.unbalanced_times[0])}, so its tank levels may be off."
        )
    return sentences


def _constant_power_pumps(
    network: Network, physics: Physics, ours: ModelledState, theirs: Snapshot
) -> list[str]:
    has_power = physics.power > 0
    if not has_power.any():
        return []
    links = network.links
    flow = ours.solution.flow[0]
    dead_headed = pumps_at_ceiling(network, physics, ours.solution.head[0])
    is_running = has_power & ~dead_headed & (flow > LEAST_FLOW)
    is_still_there = is_running & (theirs.flow < _STALLED * flow)
    is_switched = np.isin(np.arange(len(links)), physics.operated_links)
    stalled = is_still_there & ~(is_switched & (theirs.flow == 0))  # not if a control shut it

    sentences = []
    if dead_headed.any():
        verb = "runs" if dead_headed.sum() == 1 else "run"
        sentences.append(
            f"At constant power, {_links(network, dead_headed)} {verb} against a closed end, "
            "where the model sets no head."
        )
    if stalled.any():
        verb = "has" if stalled.sum() == 1 else "have"
        sentences.append(
            f"In EPANET, {_links(network, stalled)} {verb} stalled: almost no water passes, "
            "although a constant power should drive a flow."
        )
    return sentences


def _cut_off_nodes(network: Network, theirs: Snapshot, gap: Difference) -> list[str]:
    only_there = gap.supply_differs & theirs.cut_off
    only_here = gap.supply_differs & ~theirs.cut_off
    sentences = []
    if only_there.any():
        sentences.append(
            f"In EPANET alone, these nodes are cut off from every tank and reservoir: "
            f"{_nodes(network, only_there)}."
        )
    if only_here.any():
        sentences.append(
            f"EPANET gives a head to nodes that are cut off, since no water can reach them: "
            f"{_nodes(network, only_here)}."
        )
    return sentences


def _other_signs(
    network: Network, physics: Physics, ours: ModelledState, theirs: Snapshot, gap: Difference
) -> list[str]:
    """Describe differences in operation, and in the heads of still water."""
    links = network.links
    flows_here = np.abs(ours.state.flow) > LEAST_FLOW
    flows_there = np.abs(theirs.flow) > LEAST_FLOW
    can_switch = links.one_way | np.isin(np.arange(len(links)), physics.operated_links)
    switched = can_switch & (flows_here != flows_there) & gap.flow_differs
    tanks = gap.head_differs & (network.nodes.kind == "tank")
    has_flow = np.zeros(len(network.nodes), bool)
    has_flow[links.start[flows_here]] = True
    has_flow[links.end[flows_here]] = True
    still = gap.head_differs & ~has_flow & (network.nodes.kind == "junction")

    sentences = []
    if switched.any():
        sentences.append(
            f"Water passes {_links(network, switched)} in only one of the two states, so a "
            "control or a valve acts differently."
        )
    if tanks.any():
        sentences.append(
            f"The runs drift apart before the snapshot, in the level of {_nodes(network, tanks)}."
        )
    if still.any() and np.array_equal(still, gap.head_differs):
        sentences.append(
            f"The heads differ only in still water, at {_nodes(network, still)}. "
            "No flow sets a head there, and EPANET takes it from leaks through closed links."
        )
    return sentences


def _links(network: Network, which: Bools) -> str:
    return words.listing(network.names(np.flatnonzero(which)), _MOST_NAMES)


def _nodes(network: Network, which: Bools) -> str:
    return words.listing(node_ids(network, which), _MOST_NAMES)
