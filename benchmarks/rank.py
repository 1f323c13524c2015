"""The register at the snapshot, beside the sweep of outages that it stands on. Both use one core."""

import ringmain
from harness import best_of, measured, public_model

if __name__ == "__main__":
    for name in ("Net6", "BWSN_Network_2"):
        network = ringmain.read_network(public_model(name))
        sweep, register = (
            best_of(3, lambda f=function, n=network: f(n, [], min_pressure="20m", workers=1))[0]
            for function in (ringmain.outages, ringmain.rank)
        )
        measured(f"`rank` on {name}", register, "Our `outages`", sweep)
