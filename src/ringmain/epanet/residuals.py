"""How far EPANET's present solution is from the equations that it should meet.

EPANET stops when the flows no longer change, and can report success for a state in which water
appears from nowhere. The residuals here test the state itself: the mass balance of each junction,
the law of each link, the laws of demands and emitters, and the limits of each tank. The leakage of
pipes is taken as EPANET gives it.

A link's law is tested as a complementarity condition. The heads may drive neither more nor less
than its flow, unless the flow is at a bound or a regulator is at its target.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.epanet.link_laws import LinkLaws
from ringmain.epanet.passages import Passages, read_passages
from ringmain.epanet.physics import emitter_pressure_unit
from ringmain.epanet.project import NodeValue, Option, Project
from ringmain.epanet.running import read_flows, read_heads
from ringmain.model.network import Network
from ringmain.model.physics import FCV, PRV, PSV, Physics

FLOW_TOLERANCE = 1e-5  # m³/s. EPANET lets 3e-6 pass a check valve backwards.
HEAD_TOLERANCE = 0.01  # m
_UNIT_ROUNDING = 2e-4  # the largest relative error in EPANET's units of flow

_NO_LINKS = np.zeros(0, np.int64)


class Residuals(NamedTuple):
    """The worst errors of a solution, in SI, each with the index of its node or link.

    An error is infinite only if the solution holds a number that is not finite.
    """

    # The flow that a junction gains or loses. Flow that a link cannot carry, such as backflow in a
    # pump or an excess over a flow-control valve's setting, does not count as arriving.
    imbalance: float
    imbalance_node: int
    # The head by which a link misses its law, or a valve its setting
    head_error: float
    head_error_link: int
    # The flow by which a junction's customers and emitter miss what its pressure gives them
    outflow_error: float
    outflow_error_node: int
    overfilled_tanks: Ints  # the nodes of full tanks that still fill
    overdrawn_tanks: Ints  # the nodes of empty tanks that still drain
    stalled_pumps: Ints  # constant-power pumps at rest, though their water has a way out

    @property
    def is_sound(self) -> bool:
        """Whether every error is within its tolerance."""
        faults = len(self.overfilled_tanks) + len(self.overdrawn_tanks) + len(self.stalled_pumps)
        return (
            self.imbalance <= FLOW_TOLERANCE
            and self.head_error <= HEAD_TOLERANCE
            and self.outflow_error <= FLOW_TOLERANCE
            and faults == 0
        )


def present_residuals(
    project: Project,
    network: Network,
    physics: Physics,
    cut_off: Bools | None = None,
    failed: Ints = _NO_LINKS,
) -> Residuals:
    """Return the errors of the solution that `runH` has just left in a project.

    The nodes that are `cut_off`, and the links that meet them, are taken to have no flow and are
    not tested. The `failed` links are taken as closed, whatever their status in EPANET.
    """
    links = network.links
    nodes = len(network.nodes)
    is_tested = network.nodes.kind == "junction"
    is_live = np.ones(len(links), bool)
    if cut_off is not None:
        is_tested = is_tested & ~cut_off
        is_live = ~cut_off[links.start] & ~cut_off[links.end]

    head = read_heads(project, network)
    passages = read_passages(project, network, physics, head, failed)
    highest_flow = _highest_flows(physics, passages)
    lowest_flow = np.where(passages.is_open & ~passages.is_one_way, -np.inf, 0.0)
    flow = np.where(is_live, read_flows(project, network).clip(lowest_flow, highest_flow), 0.0)

    with np.errstate(all="ignore"):  # a solution that has diverged can overflow
        outflow = _node_flows(project, network, NodeValue.DEMAND)
        inflow = np.bincount(links.end, flow, nodes) - np.bincount(links.start, flow, nodes)
        imbalance, imbalance_node = _worst(np.abs(inflow - outflow), is_tested)

        # At rest a constant-power pump has no law, so `_stalled_pumps` judges it.
        is_at_rest = (physics.power > 0) & (flow <= FLOW_TOLERANCE)
        head_errors = _head_errors(network, physics, passages, head, flow)
        head_error, head_error_link = _worst(head_errors, is_live & ~is_at_rest)

        outflow_errors = _outflow_errors(project, network, head)
        outflow_error, outflow_error_node = _worst(outflow_errors, is_tested)

    is_flowing = np.abs(flow) > FLOW_TOLERANCE
    givers = np.where(flow > 0, links.start, links.end)[is_flowing]
    takers = np.where(flow > 0, links.end, links.start)[is_flowing]
    resting_pumps = np.flatnonzero(is_at_rest & is_live & passages.forwards)
    return Residuals(
        imbalance=imbalance,
        imbalance_node=imbalance_node,
        head_error=head_error,
        head_error_link=head_error_link,
        outflow_error=outflow_error,
        outflow_error_node=outflow_error_node,
        overfilled_tanks=np.unique(takers[passages.is_full[takers]]),
        overdrawn_tanks=np.unique(givers[passages.is_empty[givers]]),
        stalled_pumps=_stalled_pumps(project, network, physics, passages, flow, resting_pumps),
    )


def _worst(errors: Floats, is_tested: Bools) -> tuple[float, int]:
    """Return the largest of the errors that are tested, and its index."""
    errors = np.where(is_tested, np.where(np.isnan(errors), np.inf, errors), 0.0)
    index = int(errors.argmax())
    return float(errors[index]), index


def _node_flows(project: Project, network: Network, what: NodeValue) -> Floats:
    return project.node_values(what)[: len(network.nodes)] * network.units.size("flow")


def _highest_flows(physics: Physics, passages: Passages) -> Floats:
    is_limited = (physics.link_type == FCV) & ~np.isnan(passages.setting)
    return np.where(passages.is_open, np.where(is_limited, passages.setting, np.inf), 0.0)


def _regulator_margins(
    network: Network, physics: Physics, passages: Passages, head: Floats
) -> Floats:
    """Return the head by which each regulator is short of having to throttle; inf for others."""
    pressure = head - network.nodes.elevation
    setting = passages.setting
    is_reducing = (physics.link_type == PRV) & ~np.isnan(setting)
    is_sustaining = (physics.link_type == PSV) & ~np.isnan(setting)
    margin = np.full(len(setting), np.inf)
    margin[is_reducing] = (setting - pressure[network.links.end])[is_reducing]
    margin[is_sustaining] = (pressure[network.links.start] - setting)[is_sustaining]
    return margin


def _head_errors(
    network: Network, physics: Physics, passages: Passages, head: Floats, flow: Floats
) -> Floats:
    """Return by link the error in head that no flow within the tolerance would remove."""
    laws = LinkLaws(network, physics)
    drop = head[network.links.start] - head[network.links.end]
    margin = _regulator_margins(network, physics, passages, head)
    slack = FLOW_TOLERANCE + _UNIT_ROUNDING * np.abs(flow)
    more = flow + slack
    less = flow - slack
    can_rise = (passages.forwards | (more < 0)) & (more < _highest_flows(physics, passages))
    can_fall = passages.backwards | (less > 0)

    def errors_with(setting: Floats) -> Floats:
        spare_head = np.minimum(drop - laws.head_loss(more, setting), margin)
        missing_head = np.maximum(laws.head_loss(less, setting) - drop, -margin)
        return np.maximum(np.where(can_rise, spare_head, 0), np.where(can_fall, missing_head, 0))

    errors = errors_with(passages.setting)
    # The toolkit does not tell a valve that is held open from one that a rule has set to zero.
    may_be_zero = np.isnan(passages.setting) & (errors > HEAD_TOLERANCE)
    if may_be_zero.any():
        errors = np.minimum(errors, errors_with(np.where(may_be_zero, 0.0, passages.setting)))
    return errors.clip(0)


def _outflow_errors(project: Project, network: Network, head: Floats) -> Floats:
    """Return by node the error in outflow that no pressure within the tolerance would remove."""
    units = network.units
    pressure = head - network.nodes.elevation
    pressures = np.array([pressure - HEAD_TOLERANCE, pressure + HEAD_TOLERANCE])
    errors = np.zeros(len(head))

    is_pressure_driven, zero, full, exponent = project.call("getdemandmodel")
    if is_pressure_driven:
        demand = _node_flows(project, network, NodeValue.FULL_DEMAND)
        share = ((pressures / units.size("pressure") - zero) / (full - zero)).clip(0, 1) ** exponent
        least, most = np.where(demand > 0, demand * share, demand)
        delivered = _node_flows(project, network, NodeValue.DEMAND_FLOW)
        errors += np.abs(delivered - delivered.clip(least, most))

    coefficient = _node_flows(project, network, NodeValue.EMITTER)
    if coefficient.any():
        if not project.call("getoption", Option.EMITTER_BACKFLOW):
            pressures = pressures.clip(0)
        exponent = project.call("getoption", Option.EMITTER_EXPONENT)
        size = np.abs(pressures / emitter_pressure_unit(units)) ** exponent
        least, most = coefficient * np.sign(pressures) * size
        emitted = _node_flows(project, network, NodeValue.EMITTER_FLOW)
        errors += np.where(coefficient > 0, np.abs(emitted - emitted.clip(least, most)), 0.0)
    return errors


def _stalled_pumps(
    project: Project,
    network: Network,
    physics: Physics,
    passages: Passages,
    flow: Floats,
    resting_pumps: Ints,
) -> Ints:
    """Return those of the constant-power pumps at rest that do not face a closed end.

    Such a pump can lift to any head, so it must run if its water has any way out.
    """
    if not len(resting_pumps):
        return resting_pumps
    links = network.links
    head = read_heads(project, network)
    takes_water = (
        (network.nodes.kind != "junction")
        | (_node_flows(project, network, NodeValue.FULL_DEMAND) > FLOW_TOLERANCE)
        | (_node_flows(project, network, NodeValue.EMITTER) > 0)
    )
    is_flowing = np.abs(flow) > FLOW_TOLERANCE
    takes_water[links.start[is_flowing]] = True

    is_stalled = np.zeros(len(resting_pumps), bool)
    for place, pump in enumerate(resting_pumps.tolist()):
        offered = _heads_offered(network, physics, passages, links.end[pump], takes_water)
        is_stalled[place] = (takes_water & (offered > head + HEAD_TOLERANCE)).any()
    return resting_pumps[is_stalled]


def _heads_offered(
    network: Network, physics: Physics, passages: Passages, source: int, is_last: Bools
) -> Floats:
    """Return by node the head that an unlimited head at `source` could give it at rest.

    Only reducing valves lower that head. The search does not go on from a node that `is_last`.
    """
    links = network.links
    is_reducing = (physics.link_type == PRV) & ~np.isnan(passages.setting)
    limit = np.where(is_reducing, network.nodes.elevation[links.end] + passages.setting, np.inf)
    forwards = passages.forwards & (_highest_flows(physics, passages) > 0) & ~is_last[links.start]
    backwards = passages.backwards & ~is_last[links.end]
    tails = np.concatenate([links.start[forwards], links.end[backwards]])
    tips = np.concatenate([links.end[forwards], links.start[backwards]])
    limits = np.concatenate([limit[forwards], limit[backwards]])

    offered = np.full(len(is_last), -np.inf)
    offered[source] = np.inf
    while True:  # heads only rise, to one of a few values
        passed_on = np.minimum(offered[tails], limits)
        is_higher = passed_on > offered[tips]
        if not is_higher.any():
            return offered
        np.maximum.at(offered, tips[is_higher], passed_on[is_higher])
