"""How well EPANET agrees with our state of the intact network, when given the same problem."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ringmain.analyses.check import causes
from ringmain.analyses.check.difference import Difference, difference
from ringmain.core import words
from ringmain.epanet import snapshot as epanet
from ringmain.epanet.project import EpanetError
from ringmain.model.physics import Physics
from ringmain.study.hydraulics import beyond_epanet
from ringmain.study.inputs import Inputs
from ringmain.study.intact import ModelledState
from ringmain.study.naming import node_ids
from ringmain.study.snapshot import Snapshot

_MOST_LOOPS = 20_000  # beyond which EPANET can take minutes to order its matrix
_TIGHTER_ACCURACIES = (1e-8, 1e-6, 1e-5, 1e-4)  # the first at which EPANET converges is used
_MOSTLY_GONE = 0.1  # the part of a difference that may be left when its cause is removed


class Agreement(NamedTuple):
    """The outcome of the comparison. What was not found out is None or NaN."""

    findings: list[str]
    is_solved: bool | None = None  # by EPANET
    agrees: bool | None = None
    head_difference: float = math.nan
    flow_difference: float = math.nan


def compare_with_epanet(
    inputs: Inputs, physics: Physics, snapshot: Snapshot, ours: ModelledState | None
) -> Agreement:
    """Run EPANET with the law of demand that our state has, and explain any difference."""
    network = inputs.network
    if len(network.links) - len(network.nodes) > _MOST_LOOPS:
        reason = f"it can take minutes on a model with over {_MOST_LOOPS:,} loops"
        return Agreement([f"The state was not compared with EPANET's, since {reason}."])
    features = beyond_epanet(network, ours.law if ours else None)
    if features:
        reason = f"it cannot hold {'; or '.join(features)}"
        return Agreement([f"The state was not compared with EPANET's, since {reason}."])

    law = ours.service_law if ours else None
    subject = "EPANET 2.3"
    as_written = []
    if law is not None:
        subject += ", with the same pressure-driven demand,"
        as_written = _with_the_models_own_law(inputs, physics, snapshot)
    try:
        theirs = epanet.solve_snapshot(network, physics, snapshot.time, law)
    except EpanetError as error:
        finding = f"{subject} cannot solve the model at {snapshot.clock}: {error}."
        return Agreement([finding, *as_written], is_solved=False)
    if ours is None:
        finding = f"{subject} returns a state. It could not be confirmed, and is not shown."
        return Agreement([finding], is_solved=True)

    gap = difference(ours, theirs)
    sentences = [f"{subject} {_verdict(gap)}: {_size(inputs, gap)}."]
    if not gap.is_small:
        reasons = _by_accuracy(inputs, physics, snapshot, ours, theirs, gap)
        sentences += reasons or causes.of_difference(inputs, physics, ours, theirs, gap)
    sentences += _adjustments(inputs, snapshot, theirs)
    return Agreement(
        findings=[" ".join(sentences), *as_written],
        is_solved=True,
        agrees=gap.is_small,
        head_difference=gap.largest_head,
        flow_difference=gap.largest_flow,
    )


def _verdict(gap: Difference) -> str:
    if gap.is_small:
        return "agrees with this state"
    if gap.values_differ:
        return "differs from this state"
    return "agrees with this state, except on which nodes are cut off"


def _size(inputs: Inputs, gap: Difference) -> str:
    """Give the largest differences, and their places if they matter."""
    network = inputs.network
    head = f"{inputs.show(gap.largest_head, 'length')} of head"
    flow = f"{inputs.show(gap.largest_flow, 'flow')} of flow"
    if gap.head_differs.any():
        head += f" (at node {network.nodes.ids[gap.head.argmax()]})"
    if gap.flow_differs.any():
        flow += f" (in {network.names(np.array([gap.flow.argmax()]))[0]})"
    return f"the largest differences are {head} and {flow}"


def _by_accuracy(
    inputs: Inputs,
    physics: Physics,
    snapshot: Snapshot,
    ours: ModelledState,
    theirs: epanet.Snapshot,
    gap: Difference,
) -> list[str]:
    """Blame the model's accuracy, if a tighter one takes the difference away."""
    if not gap.values_differ:
        return []
    for accuracy in _TIGHTER_ACCURACIES:
        if accuracy >= theirs.accuracy:
            break
        try:
            tighter = epanet.solve_snapshot(
                inputs.network, physics, snapshot.time, ours.service_law, accuracy
            )
        except EpanetError:
            continue
        left = difference(ours, tighter)
        if not (left.is_small or left.is_within(_MOSTLY_GONE, of=gap)):
            break
        return [
            f"The cause is EPANET's loose accuracy of {words.number(theirs.accuracy)}, at which it "
            f"stops early. At {words.number(accuracy)}, {_size(inputs, left)}."
        ]
    return []


def _adjustments(inputs: Inputs, snapshot: Snapshot, theirs: epanet.Snapshot) -> list[str]:
    """Say why a user's own run of EPANET may differ from the one that was compared."""
    network = inputs.network
    sentences = []
    if theirs.retuned:
        sentences.append("EPANET did not converge with the model's settings, and got more trials.")
    if network.units.metric and network.text.pump_power:
        sentences.append(
            "By itself, EPANET 2.3 makes a constant-power pump in metric units 34 % too strong; "
            "that was corrected."
        )
    cut_off = node_ids(network, theirs.cut_off & snapshot.has_demand)
    if cut_off:
        sentences.append(
            f"The demand of the nodes that are cut off ({words.listing(cut_off, 5)}) was left out, "
            "since EPANET would feed them through closed links."
        )
    return sentences


def _with_the_models_own_law(inputs: Inputs, physics: Physics, snapshot: Snapshot) -> list[str]:
    """Say what the owner sees in EPANET, for a model whose own law of demand was replaced."""
    network = inputs.network
    opening = "With the model's own law of demand, EPANET"
    try:
        theirs = epanet.solve_snapshot(network, physics, snapshot.time)
    except EpanetError as error:
        return [f"{opening} cannot solve it: {error}."]
    pressure = np.where(snapshot.has_demand, theirs.head - network.nodes.elevation, np.nan)
    if np.isnan(pressure).all():
        return []
    lowest = int(np.nanargmin(pressure))
    name = network.nodes.ids[lowest]
    faults = causes.impossible_valves(inputs, theirs)
    if faults:
        sentence = f"{opening} gives an impossible state, with no usable pressure at node {name}."
    elif pressure[lowest] < 0:
        sentence = f"{opening} draws the demand of node {name} at a negative pressure."
    else:
        sentence = f"{opening} gives node {name} {inputs.show(pressure[lowest], 'pressure')}."
    return [" ".join([sentence, *faults])]
