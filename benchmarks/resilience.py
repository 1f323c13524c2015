"""A flood of 1,500 scenarios on one core, beside WNTR and EPANET on the same scenarios."""

import epanet_loop
import ringmain
import wntr_loop
from harness import best_of, measured, public_model

MODELS = ("ky4", "ky9", "Net6", "ctown", "etown_BIWS")
OPTIONS = {
    "hazard": "flood",
    "scenarios": 1500,
    "max_failures": 700,
    "min_pressure": "20m",
    "workers": 1,
}
WNTR_STEP = 50  # WNTR solves one in so many scenarios; its time for all is scaled from those


def closed_links(result):
    """List the IDs of the links that each scenario closes. A failed node closes its links."""
    closed_by = {}
    for link in result.tables["links"].itertuples():
        for node in (link.start_node, link.end_node):
            closed_by.setdefault(f"node:{node}", []).append(link.id)
        closed_by[link.id] = [link.id]

    outages = []
    for failed in result.tables["scenarios"]["failed"]:
        links = []
        for name in failed:
            # A node's name has the prefix only if a link has the same ID.
            key = name if name in closed_by else f"node:{name}"
            links += closed_by.get(key, [])
        without_repeats = list(dict.fromkeys(links))
        outages.append(without_repeats)
    return outages


def unsolved_by_epanet(path, outages):
    """Tell for each outage whether EPANET fails on it, with the model's trials and accuracy."""
    unsolved = []
    for links in outages:
        with epanet_loop.failed(path, links) as model:
            unsolved.append(not model.solve(fresh=True))
    return unsolved


def compare(name, path):
    """Time the flood on one model beside WNTR, and count what EPANET leaves unsolved."""
    network = ringmain.read_network(path)
    ours, result = best_of(3, lambda: ringmain.resilience(network, [], **OPTIONS))
    outages = closed_links(result)
    with wntr_loop.snapshot_model(path) as model:
        peer = wntr_loop.seconds_each(model, outages[WNTR_STEP // 2 :: WNTR_STEP]) * len(outages)
    unsolved = unsolved_by_epanet(path, outages)
    remark = (
        f"Unsolved: {result.summary['unsolved']}; by EPANET {sum(unsolved) / len(unsolved):.1%}"
    )
    measured(f"A flood of 1,500 scenarios on {name}", ours, "WNTR loop", peer, remark)


if __name__ == "__main__":
    for name in filter(public_model, MODELS):
        compare(name, public_model(name))
