"""Flows within capacities that meet every demand, kept feasible while components fail and are put back.

The last vertex is the root, with an edge to every source. A component is the edges that fail with it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.runtime.kernels import kernel, step

CLOCK, STEPS, LOGGED, STARVED = range(4)


class Pipework(NamedTuple):
    """Arc 2e runs along edge e, and arc 2e + 1 against it."""

    first: Ints
    arriving: Ints  # the arcs, by the vertex at which they end
    tail: Ints  # by arc
    capacity: Floats  # by arc
    first_edge: Ints  # by component
    edges: Ints
    links: int  # the first components, each of which is the edge of its own number
    slack: float  # a flow that counts as none


class Flows(NamedTuple):
    flow: Floats  # by edge
    down: Ints  # by edge: how many of its components have failed
    seen: Ints  # by vertex: the clock of the last search that came by
    onward: Ints  # by vertex: the arc by which that search would send water on
    queue: Ints  # after a search that failed: the STARVED vertices
    saved_edge: Ints  # a log of the changes, to undo them
    saved_flow: Floats
    saved_at: Ints  # by edge: its last place in the log
    counters: Ints


@step
def _along(flows: Flows, arc: int) -> float:
    return float(-flows.flow[arc >> 1] if arc & 1 else flows.flow[arc >> 1])


@step
def _set(flows: Flows, edge: int, flow: float, since: int) -> None:
    """Log an edge once after `since`, which keeps the log short."""
    place, size = flows.saved_at[edge], flows.counters[LOGGED]
    if not (since <= place < size and flows.saved_edge[place] == edge):
        flows.saved_edge[size], flows.saved_flow[size], flows.saved_at[edge] = (
            edge,
            flows.flow[edge],
            size,
        )
        flows.counters[LOGGED] += 1
    flows.flow[edge] = flow


@step
def _search(pipes: Pipework, flows: Flows, origin: int, goal: int) -> bool:
    """Look upstream from `goal` for a path with room to spare."""
    flows.counters[CLOCK] += 1
    clock, done, size = flows.counters[CLOCK], 0, 1
    flows.seen[goal], flows.queue[0] = clock, goal
    while done < size and flows.seen[origin] != clock:
        vertex = flows.queue[done]
        for k in range(pipes.first[vertex], pipes.first[vertex + 1]):
            arc = pipes.arriving[k]
            tail = pipes.tail[arc]
            room = pipes.capacity[arc] - _along(flows, arc)
            if flows.seen[tail] != clock and not flows.down[arc >> 1] and room > pipes.slack / 100:
                flows.seen[tail], flows.onward[tail], flows.queue[size] = clock, arc, tail
                size += 1
        done += 1
    flows.counters[STEPS] += done
    flows.counters[STARVED] = size
    return bool(flows.seen[origin] == clock)


@step
def _send(
    pipes: Pipework, flows: Flows, origin: int, goal: int, amount: float, since: int
) -> float:
    """Send water by shortest augmenting paths, and return what could not be sent."""
    while amount > pipes.slack and _search(pipes, flows, origin, goal):
        sent, vertex = amount, origin
        while vertex != goal:
            arc = flows.onward[vertex]
            sent, vertex = min(sent, pipes.capacity[arc] - _along(flows, arc)), pipes.tail[arc ^ 1]
        vertex = origin
        while vertex != goal:
            arc = flows.onward[vertex]
            _set(flows, arc >> 1, flows.flow[arc >> 1] + (-sent if arc & 1 else sent), since)
            vertex = pipes.tail[arc ^ 1]
        amount -= sent
    return amount if amount > pipes.slack else 0.0


@step
def fail(pipes: Pipework, flows: Flows, component: int, since: int) -> bool:
    """Take a component out, and send its water another way. Returns whether every demand is still met."""
    feasible = True
    for edge in pipes.edges[pipes.first_edge[component] : pipes.first_edge[component + 1]]:
        flows.down[edge] += 1
        flow = flows.flow[edge]
        if feasible and flow != 0:
            arc = 2 * edge + (flow < 0)
            _set(flows, edge, 0.0, since)
            feasible = (
                _send(pipes, flows, pipes.tail[arc], pipes.tail[arc ^ 1], abs(flow), since) == 0
            )
    return feasible


@step
def put_back(pipes: Pipework, flows: Flows, component: int, since: int) -> None:
    """Restore a component, and the flows as they were when the log had `since` entries."""
    for edge in pipes.edges[pipes.first_edge[component] : pipes.first_edge[component + 1]]:
        flows.down[edge] -= 1
    for place in range(flows.counters[LOGGED] - 1, since - 1, -1):
        flows.flow[flows.saved_edge[place]] = flows.saved_flow[place]
    flows.counters[LOGGED] = since


@step
def is_used(pipes: Pipework, flows: Flows, component: int) -> bool:
    used = False
    for k in range(pipes.first_edge[component], pipes.first_edge[component + 1]):
        used |= abs(flows.flow[pipes.edges[k]]) > pipes.slack
    return used


@step
def blame(pipes: Pipework, flows: Flows, limiting: Floats, probability: float) -> None:
    """After a search that failed, add a probability to each full edge that leads into the starved part."""
    for vertex in flows.queue[: flows.counters[STARVED]]:
        for arc in pipes.arriving[pipes.first[vertex] : pipes.first[vertex + 1]]:
            outside = flows.seen[pipes.tail[arc]] != flows.counters[CLOCK]
            if outside and not flows.down[arc >> 1] and _along(flows, arc) > pipes.slack:
                limiting[arc >> 1] += probability


@kernel
def meet_demands(pipes: Pipework, flows: Flows, demand: Floats, limiting: Floats) -> float:
    """Find a largest flow from scratch, and return the demand that it leaves unmet. Blames what stands in the way."""
    root, need = len(demand) - 1, demand.copy()
    for edge in range(len(flows.flow)):
        flows.flow[edge] = 0.0
    # Most of the demand passes up a tree from the root, in one sweep.
    entry, order, size = np.full(len(demand), -1), np.full(len(demand), root), 1
    for done in range(len(demand)):
        for k in range(pipes.first[order[done]], pipes.first[order[done] + 1] * (done < size)):
            arc, head = pipes.arriving[k] ^ 1, pipes.tail[pipes.arriving[k]]
            if (
                entry[head] < 0
                and head != root
                and pipes.capacity[arc] > 0
                and not flows.down[arc >> 1]
            ):
                entry[head], order[size] = arc, head
                size += 1
    for k in range(size - 1, 0, -1):
        arc = entry[order[k]]
        passed = min(need[order[k]], pipes.capacity[arc])
        flows.flow[arc >> 1] = -passed if arc & 1 else passed
        need[order[k]] -= passed
        need[pipes.tail[arc]] += passed
    for vertex in range(root):
        need[vertex] = _send(pipes, flows, root, vertex, need[vertex], 0)
    unmet, blamed = 0.0, -1
    for vertex in range(root):
        unmet += need[vertex]
        blamed = flows.counters[CLOCK] + 1 if blamed < 0 else blamed
        if need[vertex] and flows.seen[vertex] < blamed:
            _search(pipes, flows, root, vertex)
            blame(pipes, flows, limiting, 1.0)
    flows.counters[LOGGED] = 0
    return unmet


@kernel
def try_states(
    pipes: Pipework, flows: Flows, first: Ints, components: Ints, weight: Floats, limiting: Floats
) -> Bools:
    """Whether demands are met with `components[first[i]:first[i + 1]]` out. Blames with the state's `weight`."""
    feasible = np.ones(len(first) - 1, np.bool_)
    for state in range(len(feasible)):
        last = first[state]
        while last < first[state + 1] and feasible[state]:
            feasible[state] = fail(pipes, flows, components[last], 0)
            last += 1
        if not feasible[state]:
            blame(pipes, flows, limiting, weight[state])
        for component in components[first[state] : last]:
            put_back(pipes, flows, component, 0)
    return feasible
