"""Orders the assets for scoring by their contribution (STOP-IT D4.1, section 3.5.1, step 8)."""

from __future__ import annotations

import numpy as np

from ringmain.core.errors import RingmainError
from ringmain.model.assets import AssetData
from ringmain.model.network import Network
from ringmain.runtime.progress import reporter
from ringmain.study.contribution import Contributions

_MOST_LINKS = 20_000  # beyond which hydraulics take too long, and paths alone screen


def assets_to_score(
    network: Network, data: AssetData, contributions: Contributions | None
) -> dict[int, float]:
    """Return each asset's contribution by component, the largest first.

    If they are not to be ranked, or cannot be, they come in the model's order with NaN.
    """
    if contributions is not None:
        try:
            return _by_contribution(network, data, contributions)
        except RingmainError as error:
            reporter().say(
                "The assets to score are in the model's order, since they could not be ranked. "
                f"{error}"
            )
    assets = np.flatnonzero(network.kinds != "junction").tolist()
    return dict.fromkeys(assets, np.nan)


def _by_contribution(
    network: Network, data: AssetData, contributions: Contributions
) -> dict[int, float]:
    parts = "both" if len(network.links) <= _MOST_LINKS else "probabilistic"
    contribution = contributions(network, data, contribution=parts)
    is_asset = (network.kinds != "junction") | ~np.isnan(contribution)
    order = np.argsort(-np.nan_to_num(contribution), kind="stable")
    order = order[is_asset[order]]
    return dict(zip(order.tolist(), contribution[order].tolist(), strict=True))
