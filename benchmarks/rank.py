"""The register at the snapshot, beside the sweep of outages that it stands on. Both use one core."""

import ringmain
from harness import best_of, public_model, row, table

if __name__ == "__main__":
    table("Model", "Links", "`outages`", "`rank`", "Ratio")
    for name in ("Net6", "BWSN_Network_2"):
        network = ringmain.read_network(public_model(name))
        sweep, register = (
            best_of(4, lambda f=function, n=network: f(n, [], min_pressure="20m", workers=1))[0]
            for function in (ringmain.outages, ringmain.rank)
        )
        row(name, f"{len(network.links):,}", f"{sweep:.2f} s", f"{register:.2f} s", f"{register / sweep:.2f}")
