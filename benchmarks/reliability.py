"""The cost of every importance beside connectivity alone, and how tight `supply`'s bounds get."""

import numpy as np

import ringmain
from harness import best_of, measured, public_model
from ringmain.core.units import HOUR
from ringmain.graph.criticality import link_criticality
from ringmain.graph.reachability import Effort, ReachabilitySolver
from supply_graph import supply_graph

SUPPLY = {"tanks_as_sources": True, "cover_intact_flows": True, "sensitivity": False, "workers": 1}
DOWNTIME = 10 * HOUR


def importances(name):
    """Time Birnbaum's two measures of every link and facility, and the whole analysis."""
    network = ringmain.read_network(public_model(name))
    graph = supply_graph(network)
    reached = link_criticality(graph).reached
    rates = np.append(graph.link_failure, graph.node_failure) / DOWNTIME
    facilities = graph.source | (network.nodes.kind != "junction")

    def solve(watched=None, **wanted):
        return ReachabilitySolver(graph, reached, watched).solve(Effort(), **wanted)

    connectivity_alone, _ = best_of(5, lambda: solve(totals_only=True))
    both_measures, _ = best_of(5, lambda: solve(facilities, rates=rates))
    whole_analysis, _ = best_of(2, lambda: ringmain.reliability(network, [], workers=1))
    measured(
        f"Both importances of every component of {name}",
        both_measures,
        "Our connectivity alone",
        connectivity_alone,
        f"All of `reliability`, with cut sets, takes {whole_analysis:.1f} s",
    )


def supply(name):
    """Time `supply`, and say what its bounds reach within the default budget."""
    network = ringmain.read_network(public_model(name))
    seconds, result = best_of(1, lambda: ringmain.supply(network, [], **SUPPLY))
    summary = result.summary
    gap = summary["upper_bound"] - summary["lower_bound"]
    remark = f"Bounds {gap:.0e} apart; sampled to {summary['sampled_error']:.0e}"
    measured(f"`supply` on {name}", seconds, remark=remark)


if __name__ == "__main__":
    for name in ("Net6", "BWSN_Network_2"):
        importances(name)
    for name in filter(public_model, ("ctown", "ky4", "Net6", "BWSN_Network_2")):
        supply(name)
