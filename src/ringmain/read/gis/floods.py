"""Finds how deep a layer's flood polygons lie over each asset."""

from __future__ import annotations

import re

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.units import SPELLINGS, parse_quantity
from ringmain.read.gis.features import Features
from ringmain.read.tables.headers import compact


def depth_field(layer: Features) -> tuple[str, str]:
    """Its name and its unit, either of which may be empty."""
    forms = {
        name: re.fullmatch("(?:flood|water|max)?depth(.*)", compact(name)) for name in layer.fields
    }
    return next(
        (
            (n, form[1])
            for n, form in forms.items()
            if form and form[1] in ("", *SPELLINGS["length"])
        ),
        ("", ""),
    )


def flood_depths(layer: Features) -> Floats:
    """By component: infinite where the depth is not stated, and NaN outside every polygon."""
    network, (name, unit) = layer.ground.network, depth_field(layer)
    rows, components = layer.ground.touching(layer.shapes)
    layer.list_unmatched(rows.tolist())
    layer.list_unused([name])
    depths, found = np.full(len(layer.shapes), np.inf), np.full(len(network.ids), np.nan)
    for row, cell in enumerate(layer.fields.get(name, ())):
        try:
            if cell != "":
                depth = parse_quantity(cell if isinstance(cell, float) else str(cell), "length")
                depths[row] = network.units.to_si(depth._replace(unit=depth.unit or unit), "length")
        except ValueError:
            depths[row] = -1
        if depths[row] < 0:
            layer.log.error(
                f'{layer.layer}, feature {row + 1}, field "{name}"',
                "this is no depth. Write it like 0.5.",
            )
    np.fmax.at(found, components, depths[rows])
    return found
