"""Decides what a layer holds, and turns it into a table of the model's IDs: by its own IDs, or by place."""

from __future__ import annotations

import re
from collections import Counter
from contextlib import suppress

import numpy as np
import shapely

from ringmain.core import words
from ringmain.core.errors import InputError
from ringmain.model.network import Network
from ringmain.read.gis.features import CUSTOMER_SNAP, LINES, POINTS, POLYGONS, SNAP, Features
from ringmain.read.gis.floods import depth_field, flood_depths
from ringmain.read.gis.ground import Ground
from ringmain.read.gis.layers import Layer
from ringmain.read.gis.valves import NO_ISOLATION, valve_table
from ringmain.read.log import Fault, Log
from ringmain.read.tables.cells import ANSWERS, text_of
from ringmain.read.tables.headers import ATTRIBUTES, compact
from ringmain.read.tables.ids import Ids
from ringmain.read.tables.layout import FAILURE
from ringmain.read.tables.sheet import Sheet

_KEYS = ("link", "node", "customer", "source", "id")
_VALUES = (*FAILURE, *ATTRIBUTES, "material", "capacity", "critical", "weight")
_CRITICAL = re.compile("critical|hospital|priority|sensitive|enduser|^customers?$")
_LIST_OF_CUSTOMERS = "Critical customer ID"


class Matcher:
    """It gathers the layers of floods, with a line on each."""

    def __init__(self, network: Network, crs: str | None, snap: float | None, log: Log) -> None:
        self._ground, self._snap, self._log = Ground(network, crs), snap, log
        self.flood, self.floods = np.full(len(network.ids), np.nan), list[str]()

    def sheets(self, layers: list[Layer]) -> list[Sheet]:
        found = []
        for layer in layers:
            features = Features(layer, self._ground, self._snap, self._log)
            if features.dimension == POLYGONS and (
                re.search("flood|inundat", features.title) or depth_field(features)[0]
            ):
                self.flood = np.fmax(self.flood, depths := flood_depths(features))
                self.floods.append(
                    f"{layer}: a flood over {words.count(int(np.sum(depths > 0)), 'asset')}"
                )
            elif sheet := _table(features):
                found.append(sheet)
            elif len(layers) > 1:
                self._log.note(
                    f"{layer.file}: layers that were not used, having no known name or field",
                    layer.name,
                )
            else:
                raise InputError(
                    f"{layer}: it has no feature with a known field, such as Probability. For isolation valves, "
                    'critical customers or a flood, put "valve", "critical" or "flood" in its name.'
                )
        return found


def _table(layer: Features) -> Sheet | None:
    values, is_valve_table = (
        layer.having(*_VALUES),
        bool(layer.having("link") and layer.having("node")),
    )
    is_critical = bool(_CRITICAL.search(layer.title)) and layer.dimension != LINES
    keys = layer.having("node", "customer") if is_critical else layer.having(*_KEYS)
    key, found = max(
        ((key, _by_id(layer, key)) for key in keys), key=lambda pair: len(pair[1]), default=("", {})
    )
    is_valves = (
        layer.dimension == POINTS
        and "valve" in layer.title
        and not NO_ISOLATION.search(layer.title)
    )
    if is_valves and not is_valve_table and not (found and layer.having(*FAILURE)):
        return valve_table(layer)
    if is_valve_table and not values:
        key = layer.having("link")[0]
        layer.list_unmatched(found := _by_id(layer, key))
        return layer.table([], ((row, []) for row in found), list(layer.fields))
    if not (values or is_critical or layer.having("customer", "source")):
        return None
    header = _LIST_OF_CUSTOMERS if is_critical and not layer.having("critical") else "Node ID"
    if header == _LIST_OF_CUSTOMERS:
        layer.note('every feature was taken as a critical customer, for want of a field "Critical"')
    if layer.dimension >= 0 and not (found and _is_in_place(layer, key, found)):
        if key:
            layer.note(
                f'features were matched by place, since "{key}" does not hold the model\'s IDs'
            )
        return _by_place(layer, header)
    layer.list_unmatched(found)
    network, kept = (
        layer.ground.network,
        [name for name in layer.fields if name not in layer.having(*_KEYS)],
    )
    if layer.roles[key] in ("link", "customer", "source") or min(found.values()) < len(
        network.links
    ):
        header = key
    return layer.table([header], ((row, [layer.fields[key][row]]) for row in found), kept)


def _by_id(layer: Features, key: str) -> dict[int, int]:
    """The component that each feature names, if any."""
    network, role = layer.ground.network, layer.roles[key]
    links, nodes = (
        Ids("", each.index, network.text.encoding, Log()) for each in (network.links, network.nodes)
    )
    of_links, of_nodes = {}, {}
    for row, cell in enumerate(layer.fields[key]):
        with suppress(Fault):  # an ambiguous ID matches nothing
            if role in ("link", "id") and (link := links.look_up(cell, "")) is not None:
                of_links[row] = link
            if (node := nodes.look_up(cell, "")) is not None:
                of_nodes[row] = len(network.links) + node
    if role not in ("link", "id") or (
        role == "id" and layer.dimension == POINTS and len(of_nodes) >= len(of_links)
    ):
        return of_nodes
    return dict(
        sorted(
            (
                {row: k for row, k in of_nodes.items() if network.kinds[k] != "junction"} | of_links
            ).items()
        )
    )


def _is_in_place(layer: Features, key: str, found: dict[int, int]) -> bool:
    """A field called just ID may hold row numbers, which name other assets than those at its features."""
    if not layer.ground.overlaps(layer.layer):
        layer.note(
            f'features were matched by "{key}" alone, since they do not lie over the model\'s coordinates'
        )
        return True
    apart = shapely.distance(layer.shapes[list(found)], layer.ground.shapes[list(found.values())])
    if layer.roles[key] == "id" and np.mean(apart > (layer.snap or SNAP)) > 0.5:
        return False
    for row in np.array(list(found))[apart > max(CUSTOMER_SNAP, layer.snap or 0)].tolist():
        layer.note(
            "features that lie far from the asset that they name, and were used all the same",
            layer.label(row),
        )
    return True


def _by_place(layer: Features, header: str) -> Sheet:
    network, ground = layer.ground.network, layer.ground
    is_customer = header == _LIST_OF_CUSTOMERS or bool(layer.having("critical"))
    within = layer.within(CUSTOMER_SNAP if is_customer else SNAP)
    if layer.dimension == LINES:
        pairs, header, worth = (
            ground.along(layer.shapes, within),
            "Link ID",
            shapely.length(layer.shapes),
        )
        _note_shared_values(layer, pairs)
    else:
        among = (
            network.kinds == "junction"
            if is_customer
            else np.arange(len(network.ids)) >= len(network.links)
        )
        parts, rows = shapely.get_parts(layer.shapes, return_index=True)
        hits = ground.nearest(parts, among, within)[0]
        pairs, worth = (
            sorted(set(zip(rows[hits >= 0].tolist(), hits[hits >= 0].tolist(), strict=True))),
            _worth(layer),
        )
    layer.list_unmatched(row for row, _ in pairs)
    chosen: dict[int, int] = {}
    for row, component in sorted(pairs, key=lambda pair: -worth[pair[0]]):
        if chosen.setdefault(component, row) != row:
            what = "features that gave way to a longer or weightier one at the same asset"
            layer.note(what, f"{layer.label(row)} at {network.ids[component]}")
    kept = [name for name in layer.fields if name not in layer.having(*_KEYS, "kind")]
    return layer.table(
        [header], [(row, [network.ids[k]]) for row, k in pairs if chosen[k] == row], kept
    )


def _worth(layer: Features) -> list[float]:
    """Of points at one node, a critical one counts, and then the weightiest."""
    worth = [0.0] * len(layer.shapes)
    for name in layer.having("weight", "critical"):
        for row, cell in enumerate(layer.fields[name]):
            if layer.roles[name] == "critical":
                worth[row] += 1e12 * ANSWERS.get(compact(text_of(cell)), False)
            else:
                with suppress(ValueError):
                    worth[row] += float(str(cell))
    return worth


def _note_shared_values(layer: Features, pairs: list[tuple[int, int]]) -> None:
    if whole := layer.having("probability", "availability", "rate"):
        what = f'lines along several links gave each the whole "{whole[0]}"; a rate by length would be shared'
        for row, count in Counter(row for row, _ in pairs).items():
            if count > 1:
                layer.note(what, layer.label(row))
