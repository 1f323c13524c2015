"""Takes a model and asset data in any of the forms that the public functions accept."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from ringmain.core.errors import InputError
from ringmain.core.units import Quantity
from ringmain.model.assets import AssetData
from ringmain.model.network import Network
from ringmain.read.assets import find_assets, read_assets
from ringmain.read.model import read_network

Model: TypeAlias = str | PathLike[str] | Network | Any  # or a WNTR model
Assets: TypeAlias = str | PathLike[str] | Sequence[str | PathLike[str]] | AssetData | None


def load(
    model: Model,
    assets: Assets,
    encoding: str | None,
    crs: str | None = None,
    snap: Quantity | None = None,
) -> tuple[Network, AssetData]:
    network = read_network(model, encoding=encoding)
    if assets is None:
        return network, find_assets(network, encoding)
    if isinstance(assets, AssetData):
        if (assets.node_ids, assets.link_ids) != (network.nodes.ids, network.links.ids):
            raise InputError(
                f"The asset data was read for another network. Read it again for {network.file.name}."
            )
        return network, assets
    return network, read_assets(network, *paths_of(assets), encoding=encoding, crs=crs, snap=snap)


def paths_of(assets: Assets) -> list[Path]:
    files = [assets] if isinstance(assets, str | PathLike) else assets
    if not (
        isinstance(files, Sequence) and all(isinstance(file, str | PathLike) for file in files)
    ):
        raise InputError(
            f"Asset data is a path, a list of paths or AssetData, not a {type(assets).__name__}."
        )
    return [Path(file) for file in files]
