"""The options of `assess`."""

from __future__ import annotations

from typing import Literal

from ringmain.analyses.options import Ids, NetworkOptions, option


class AssessOptions(NetworkOptions):
    method: Literal["auto", "exact", "sample"] = option(
        "auto", "METHOD", "auto decomposes the network and samples past the budget; exact refuses to sample; "
        "sample always does."
    )  # fmt: skip
    tolerance: float = option(1e-10, "P", "Largest error bound to accept on a probability; 0 for none.", ge=0, le=0.1)
    budget: float = option(400, "N", "Work allowed for the decomposition, in millions of table cells.", ge=0, le=1e6)
    samples: int = option(10_000, "N", "Number of states to draw when sampling.", ge=1, le=10**9)
    seed: int = option(0, "N", "Seed for sampling.", ge=0)
    sensitivity: bool = option(True, "", "Compute the curve against the failure probabilities.")
    vary: Ids = option((), "ID", "A link whose probability that curve varies; repeat for several. All if not given.")
