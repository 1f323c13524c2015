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
WNTR_STEP = 50


def closed_links(result):
    """By scenario. A failed node closes its links."""
    closes = {}
    for link in result.tables["links"].itertuples():
        for name in (f"node:{link.start_node}", f"node:{link.end_node}"):
            closes.setdefault(name, []).append(link.id)
        closes[link.id] = [link.id]
    return [
        list(
            {
                link: 0
                for name in failed
                for link in closes.get(name) or closes.get(f"node:{name}", ())
            }
        )
        for failed in result.tables["scenarios"]["failed"]
    ]


def unsolved_by_epanet(path, outages):
    """With the model's own trials and accuracy."""
    unsolved = []
    for links in outages:
        with epanet_loop.failed(path, links) as model:
            unsolved.append(not model.solve(fresh=True))
    return unsolved


def compare(name, path):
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
