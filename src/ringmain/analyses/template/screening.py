"""Orders the assets for scoring by their contribution (STOP-IT D4.1, section 3.5.1, step 8)."""

from __future__ import annotations

import numpy as np

from ringmain.core.errors import RingmainError
from ringmain.model.assets import AssetData
from ringmain.model.network import Network
from ringmain.runtime.progress import reporter

_MOST_LINKS = 20_000  # beyond which paths alone screen


def screened(network: Network, data: AssetData, screen: bool) -> dict[int, float]:
    """Each asset's contribution by component, the largest first; or else NaN, in the model's order."""
    from ringmain.analyses.catalog import rank

    if screen:
        try:
            parts = "both" if len(network.links) <= _MOST_LINKS else "probabilistic"
            tables = rank(network, data, contribution=parts).tables
            shares = np.append(tables["links"]["contribution"], tables["nodes"]["contribution"])
            order = np.argsort(-np.nan_to_num(shares), kind="stable")
            order = order[(network.kinds[order] != "junction") | ~np.isnan(shares[order])]
            return dict(zip(order.tolist(), shares[order].tolist(), strict=True))
        except RingmainError as error:
            reporter().say(
                f"The assets to score are in the model's order, since they could not be ranked. {error}"
            )
    return dict.fromkeys(np.flatnonzero(network.kinds != "junction").tolist(), np.nan)
