"""How an analysis asks for the assets' contributions to risk, without importing `rank`."""

from __future__ import annotations

from typing import Protocol

from ringmain.core.arrays import Floats
from ringmain.model.assets import AssetData
from ringmain.model.network import Network


class Contributions(Protocol):
    """Ranks the assets. The catalog hands this to the analyses that build on the ranking."""

    def __call__(self, network: Network, assets: AssetData, **rank_options: object) -> Floats:
        """Return the contribution of the links and then the nodes; NaN for one that is no asset."""
