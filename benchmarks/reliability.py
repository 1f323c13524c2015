"""The cost of every importance beside one connectivity run, and what the bounds of `supply` reach in their budget."""

import numpy as np
from ringmain.study.study import Study

import ringmain
from harness import best_of, measured, public_model
from ringmain.core.units import HOUR
from ringmain.graph.cuts import link_criticality
from ringmain.graph.reachability import Effort, ReachabilitySolver
from ringmain.study.options.groups import NetworkOptions

SUPPLY = {"tanks_as_sources": True, "cover_intact_flows": True, "sensitivity": False, "workers": 1}


def importances(name):
    network = ringmain.read_network(public_model(name))
    graph = Study(network, [], NetworkOptions()).graph
    reached, rates = (
        link_criticality(graph).reached,
        np.append(graph.link_failure, graph.node_failure) / (10 * HOUR),
    )
    facilities = graph.source | (network.nodes.kind != "junction")

    def solve(watched=None, **wanted):
        return best_of(
            5, lambda: ReachabilitySolver(graph, reached, watched).solve(Effort(), **wanted)
        )[0]

    alone, both = solve(totals_only=True), solve(facilities, rates=rates)
    whole = best_of(2, lambda: ringmain.reliability(network, [], workers=1))[0]
    remark = f"All of `reliability`, with cut sets, takes {whole:.1f} s"
    measured(
        f"Both importances of every component of {name}",
        both,
        "Our connectivity alone",
        alone,
        remark,
    )


def supply(name):
    network = ringmain.read_network(public_model(name))
    seconds, result = best_of(1, lambda: ringmain.supply(network, [], **SUPPLY))
    found = result.summary
    gap = found["upper_bound"] - found["lower_bound"]
    measured(
        f"`supply` on {name}",
        seconds,
        remark=f"Bounds {gap:.0e} apart; sampled to {found['sampled_error']:.0e}",
    )


if __name__ == "__main__":
    for name in ("Net6", "BWSN_Network_2"):
        importances(name)
    for name in filter(public_model, ("ctown", "ky4", "Net6", "BWSN_Network_2")):
        supply(name)
