"""A what-if through the app's server, beside one run of WNTR on a model that it has read already."""

import statistics
import sys
import tempfile
from pathlib import Path

import ringmain
from harness import best_of, public_model, row, table
from wntr_loop import seconds_each, snapshot_model

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
from serving import serving


def what_ifs(api, path, names):
    inputs = {"model": api.upload(path.read_bytes()), "options": {"min_pressure": "20m"}}

    def ask(name):
        return api.post("what-if", json=inputs | {"assets": [name]}).raise_for_status().json()

    return [best_of(1, lambda name=name: ask(name))[0] for name in (names[0], *names)]


if __name__ == "__main__":
    table("Model", "Loading", "Mean answer", "Slowest", "WNTR", "Ratio")
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as api:
        for name in ("Net6", "BWSN_Network_2"):
            path = public_model(name)
            ids = ringmain.read_network(path).links.ids
            names = ids[:: len(ids) // 20][:20]
            first, *times = what_ifs(api, path, names)
            with snapshot_model(path) as model:
                peer = seconds_each(model, [[name] for name in names])
            mean = statistics.mean(times)
            row(name, f"{first:.1f} s", *(f"{1000 * t:.0f} ms" for t in (mean, max(times), peer)), f"{peer / mean:.0f}")
