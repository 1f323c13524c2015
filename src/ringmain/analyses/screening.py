"""Orders the assets for scoring by their contribution (STOP-IT D4.1, section 3.5.1, step 8)."""

from __future__ import annotations

import numpy as np

from ringmain.core.assets import AssetData
from ringmain.core.errors import RingmainError
from ringmain.core.network import Network
from ringmain.core.progress import reporter

_MOST_LINKS = 20_000  # beyond which paths alone screen


def screened(network: Network, data: AssetData, screen: bool) -> list[tuple[str, str, float]]:
    """Each asset's ID, kind and contribution, the largest first; or else in the model's order, without one."""
    from ringmain.analyses.catalog import rank

    if screen:
        try:
            parts = "both" if len(network.links) <= _MOST_LINKS else "probabilistic"
            table = rank(network, data, contribution=parts).tables["assets"]
            table = table.sort_values("contribution", ascending=False, kind="stable")
            return list(zip(table["id"], table["kind"], table["contribution"], strict=True))
        except RingmainError as error:
            reporter().say(f"The assets to score are in the model's order, since they could not be ranked. {error}")
    chosen = np.flatnonzero(network.kinds != "junction")
    return [(network.ids[k], str(network.kinds[k]), np.nan) for k in chosen]
