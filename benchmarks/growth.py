"""How `assess` and one hydraulic solve grow with the size of a city and of a dense street grid."""

import sys
import tempfile
import time
from pathlib import Path

from harness import best_of, command, generated, measured, whole_process

SIZES = (1_500, 15_000, 150_000)


def solve(model):
    """Leaves beside the model the seconds of a first solve, and the mean of further outages."""
    import numpy as np

    import ringmain
    from ringmain.epanet.physics import read_physics
    from ringmain.hydraulics.solver import Solver
    from ringmain.model.physics import DemandLaw

    network = ringmain.read_network(model)
    physics = read_physics(network)
    law = DemandLaw.uniform(len(network.nodes), 20.0)
    first, solver = best_of(3, lambda: Solver(network, physics, law, 0, 1e-4))
    links, began = (
        np.random.default_rng(0).choice(
            len(network.links), (40 if "grid" in model.name else 400, 1)
        ),
        time.perf_counter(),
    )
    assert all(solver.snapshots([link]).solved[0] for link in links)
    model.with_suffix(".txt").write_text(f"{first} {(time.perf_counter() - began) / len(links)}")


def costs(model):
    megabytes = whole_process(__file__, model)[1]
    first, further = map(float, model.with_suffix(".txt").read_text().split())
    assess = min(command("assess", model) for _ in range(2))
    return {
        "Whole `assess`": assess,
        "One solve, with its set-up": (first, megabytes),
        "A further outage": (further, None),
    }


if __name__ == "__main__" and sys.argv[1:]:
    solve(Path(sys.argv[1]))
elif __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for kind in ("city", "grid"):
            small, middle, large = (costs(generated(kind, links, folder)) for links in SIZES)
            for what, (seconds, megabytes) in large.items():
                memory = f" and memory {megabytes / middle[what][1]:.1f}-fold" if megabytes else ""
                remark = (
                    f"Time grows {seconds / middle[what][0]:.1f}-fold{memory}; "
                    f"{small[what][0]:.2g} s at 1,500 links"
                )
                measured(
                    f"{what}, {kind} of 150,000 links",
                    seconds,
                    "15,000 links",
                    middle[what][0],
                    remark,
                    megabytes,
                )
