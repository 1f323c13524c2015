"""The cost of every importance beside one connectivity run, and what the bounds of `supply` reach in their budget."""

import numpy as np

import ringmain
from harness import best_of, public_model, row, table
from ringmain.analyses.options import NetworkOptions
from ringmain.analyses.study import Study
from ringmain.core.units import HOUR
from ringmain.graph.cuts import link_criticality
from ringmain.graph.reachability import Effort, ReachabilitySolver

SUPPLY = {"tanks_as_sources": True, "cover_intact_flows": True, "sensitivity": False, "workers": 1}


def importances(name):
    network = ringmain.read_network(public_model(name))
    graph = Study(network, [], NetworkOptions()).graph
    reached, rates = link_criticality(graph).reached, np.append(graph.link_failure, graph.node_failure) / (10 * HOUR)
    facilities = graph.source | (network.nodes.kind != "junction")

    def solve(watched=None, **wanted):
        return best_of(5, lambda: ReachabilitySolver(graph, reached, watched).solve(Effort(), **wanted))[0]

    alone, birnbaum, both = solve(totals_only=True), solve(facilities), solve(facilities, rates=rates)
    whole = best_of(2, lambda: ringmain.reliability(network, [], workers=1))[0]
    row(name, f"{alone:.2f} s", f"{birnbaum / alone:.1f}", f"{both / alone:.1f}", f"{whole:.1f} s")


def supply(name):
    network = ringmain.read_network(public_model(name))
    seconds, result = best_of(2, lambda: ringmain.supply(network, [], **SUPPLY))
    found = result.summary
    row(name, f"{len(network.links):,}", f"{seconds:.1f} s", f"{found['lower_bound']:.7f}",
        f"{found['upper_bound'] - found['lower_bound']:.0e}", f"{found['sampled_error']:.0e}")  # fmt: skip


if __name__ == "__main__":
    table("Model", "Connectivity", "With importances for Q0", "And for F0", "`reliability`, with cut sets")
    for name in filter(public_model, ("Net6", "BWSN_Network_2", "NJ1")):
        importances(name)
    table("Model", "Links", "Time", "Lower bound", "Gap", "Error of the sampled estimate")
    for name in filter(public_model, ("ctown", "ky4", "Net6", "BWSN_Network_2")):
        supply(name)
