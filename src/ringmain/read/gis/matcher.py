"""Matches the layers of GIS files to a network: a flood as an overlay, and all else as sheets."""

from __future__ import annotations

import numpy as np

from ringmain.core import words
from ringmain.core.errors import InputError
from ringmain.core.units import Quantity
from ringmain.model.network import Network
from ringmain.read.gis.asset_layers import layer_to_sheets
from ringmain.read.gis.features import Features
from ringmain.read.gis.floods import flood_depths, is_flood
from ringmain.read.gis.layer import Layer, Overlay
from ringmain.read.gis.network_shapes import NetworkShapes
from ringmain.read.log import Log
from ringmain.read.tables.sheet import Sheet


class LayerMatcher:
    """Matches the layers of any number of files to one network, whose shapes are built once.

    `crs` is the model's reference system, and `snap` is how far a feature may lie from its asset.
    """

    def __init__(self, network: Network, crs: str | None, snap: Quantity | None, log: Log) -> None:
        self._model = NetworkShapes(network, crs)
        self._snap = None if snap is None else network.units.to_si(snap, "length")
        self._log = log
        self._overlays: dict[str, Overlay] = {}

    def match(self, layers: list[Layer]) -> tuple[list[Sheet], dict[str, Overlay]]:
        """Return the sheets of a file's layers, and the overlays of all files so far by attribute.

        Raises `InputError` if a layer matches nothing, or if the only layer holds nothing known.
        """
        sheets = []
        for layer in layers:
            features = Features(layer, self._model, self._snap, self._log)
            if is_flood(features):
                self._add_flood(features)
                continue
            of_layer = layer_to_sheets(features)
            if of_layer:
                sheets += of_layer
            elif len(layers) > 1:
                what = f"{layer.file}: layers that were not used, having no known name or field"
                self._log.note(what, layer.name)
            else:
                raise InputError(
                    f"{layer}: it has no feature with a known field, such as Probability. "
                    "For isolation valves, meters, critical customers or a flood, "
                    'put "valve", "meter", "critical" or "flood" in its name.'
                )
        return sheets, dict(self._overlays)

    def _add_flood(self, features: Features) -> None:
        """Merge a flood into `flood_depth`. Where floods overlap, the deepest counts."""
        depths = flood_depths(features)
        flooded = words.count(int(np.sum(depths > 0)), "asset")
        summaries: tuple[str, ...] = (f"{features.layer}: a flood over {flooded}",)
        earlier = self._overlays.get("flood_depth")
        if earlier is not None:
            depths = np.fmax(earlier.values, depths)
            summaries = earlier.summaries + summaries
        self._overlays["flood_depth"] = Overlay(depths, summaries)
