"""A what-if through the app's server, beside one run of WNTR on a model that it has read."""

import statistics
import sys
import tempfile
from pathlib import Path

import ringmain
from harness import best_of, measured, public_model
from wntr_loop import seconds_each, snapshot_model

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
from serving import serving


def what_ifs(api, path, names):
    inputs = {"model": api.upload(path.read_bytes()), "options": {"min_pressure": "20m"}}

    def ask(name):
        return api.post("what-if", json=inputs | {"assets": [name]}).raise_for_status().json()

    return [best_of(1, lambda name=name: ask(name))[0] for name in (names[0], *names)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as api:
        for name in ("Net6", "BWSN_Network_2"):
            path = public_model(name)
            ids = ringmain.read_network(path).links.ids
            names = ids[:: len(ids) // 20][:20]
            first, *times = what_ifs(api, path, names)
            with snapshot_model(path) as model:
                peer = seconds_each(model, [[name] for name in names])
            remark = (
                f"The slowest of 20 took {1000 * max(times):.0f} ms, "
                f"and loading the model {first:.1f} s"
            )
            measured(f"A what-if on {name}", statistics.mean(times), "One WNTR run", peer, remark)
