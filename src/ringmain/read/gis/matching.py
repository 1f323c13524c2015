"""Turns a layer into a table of the model's IDs, by its own IDs or by where its features lie; or into a flood."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely

from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError
from ringmain.core.network import Network
from ringmain.core.units import SPELLINGS, parse_quantity
from ringmain.read.gis.ground import Ground
from ringmain.read.gis.layers import Layer
from ringmain.read.log import Fault, Log
from ringmain.read.tables.headers import ATTRIBUTES, COLUMN_NAMES, COLUMNS, compact
from ringmain.read.tables.ids import Ids
from ringmain.read.tables.layout import FAILURE
from ringmain.read.tables.sheet import Cell, Sheet

SNAP, CUSTOMER_SNAP = 10.0, 100.0  # m
_KEYS = ("link", "node", "customer", "source", "id")
_VALUES = {*FAILURE, *ATTRIBUTES, "material", "capacity", "critical", "weight"}
_CUSTOMERS = re.compile("critical|customer|hospital|priority|enduser")


@dataclass
class _Features(Sheet):
    """Its rows are numbered as the features are."""

    headers: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.file

    def place(self, row: int, column: int) -> str:
        return f'{self.file}, {f"feature {row}, " * bool(row)}field "{self.headers[column]}"'


class Matcher:
    """`flood` has the depth at each component: infinite if it is not stated, and NaN outside every polygon."""

    def __init__(self, network: Network, crs: str | None, snap: float | None, log: Log) -> None:
        self._network, self._crs, self._snap, self._log = network, crs, snap, log
        self._ground, self.flood = Ground(network, crs), np.full(len(network.ids), np.nan)
        self.floods: list[str] = []

    def sheets(self, layers: list[Layer]) -> list[Sheet]:
        found = []
        for layer in layers:
            layer = layer._replace(fields={_whole(name, layer): cells for name, cells in layer.fields.items()})
            roles = {name: header.field for name in layer.fields if (header := COLUMN_NAMES.read(name))}
            dimension, title = int(shapely.get_dimensions(layer.shapes).max(initial=-1)), compact(layer.name)
            key = next((name for field in _KEYS for name, role in roles.items() if role == field), None)
            has_values, is_listed = bool(_VALUES & set(roles.values())), {"link", "node"} <= set(roles.values())
            names_links = key and any(cell in self._network.links.index for cell in layer.fields[key])
            if dimension == 2 and (
                re.search("flood|inundat", title)
                or (len(layers) == 1 and not _CUSTOMERS.search(title) and not has_values)
            ):
                self._flood(layer)
            elif (
                dimension == 0
                and "valve" in title
                and not is_listed
                and not (set(FAILURE) & set(roles.values()) and names_links)
            ):
                found.append(self._valves(layer))
            elif dimension in (0, 2) and _CUSTOMERS.search(title) and not {"node", "customer"} & set(roles.values()):
                found.append(
                    self._by_place(layer, roles, "Node ID" if "critical" in roles.values() else "Critical customer ID")
                )
            elif key and (has_values or is_listed or roles[key] in ("customer", "source") or _CUSTOMERS.search(title)):
                found.append(self._by_id(layer, key, roles))
            elif has_values and dimension in (0, 1):
                found.append(self._by_place(layer, roles, "Link ID" if dimension else "Node ID"))
            elif len(layers) > 1:
                self._log.note(f"{layer.file}: layers that were not used, having no known name or field", layer.name)
            else:
                raise InputError(
                    f"{layer}: it has no feature with a known field, such as Probability. For isolation valves, "
                    'critical customers or a flood, put "valve", "critical" or "flood" in its name.'
                )
        return found

    def _within(self, layer: Layer, usual: float) -> float:
        within = usual if self._snap is None else self._snap
        own = "" if self._crs else ", taking its coordinates as the model's own for want of --crs"
        self._log.note(f"{layer}: features were snapped within {words.number(within)} m{own}")
        return within

    def _unmatched(self, layer: Layer, matched: Iterable[int], remedy: str = "", label: str | None = None) -> None:
        """Every one is listed."""
        left = sorted(set(range(len(layer.shapes))).difference(matched))
        if len(left) == len(layer.shapes):
            remedy = (
                remedy
                or ("Check --crs" if self._crs else "Name the model's reference system with --crs")
                + ", or raise --snap"
            )
            raise InputError(f"{layer}: no feature matches the model. {remedy}.")
        label = label or next((name for name in layer.fields if compact(name).endswith(("id", "name"))), None)
        names = [
            f"{row + 1}" + (f" ({layer.fields[label][row]})" if label and layer.fields[label][row] != "" else "")
            for row in left
        ]
        if names:
            self._log.note(
                f"{layer}: features that match nothing, and were not used: {words.listing(names, len(names))}"
            )

    def _by_id(self, layer: Layer, key: str, roles: dict[str, str]) -> Sheet:
        network, dimension = self._network, shapely.get_dimensions(layer.shapes).max(initial=-1)
        nodes, links = (
            Ids(noun, of.index, network.text.encoding, Log())
            for noun, of in (("node", network.nodes), ("link", network.links))
        )
        cells, role = layer.fields[key], roles[key]
        if (
            role == "id"
            and dimension == 0
            and sum(c in network.nodes.index for c in cells) >= sum(c in network.links.index for c in cells)
        ):
            role = "node"
        found = {}
        for row, cell in enumerate(cells):
            try:
                link = links.look_up(cell, "") if role in ("link", "id") else None
                node = nodes.look_up(cell, "") if link is None else None
            except Fault:  # the table's reader reports it
                link, node = 0, None
            if link is not None or (
                node is not None and (role not in ("link", "id") or network.nodes.kind[node] != "junction")
            ):
                found[row] = len(network.links) + node if node is not None else int(link or 0)
        self._unmatched(layer, found, f'Check the IDs in its field "{key}", or remove that to match by place', key)
        if self._ground.is_known and dimension >= 0 and (self._crs or not layer.crs):
            apart = shapely.distance(
                self._ground.features(layer)[list(found)], self._ground.shapes[list(found.values())]
            )
            for row in np.array(list(found))[apart > max(CUSTOMER_SNAP, self._snap or 0)].tolist():
                self._log.note(
                    f"{layer}: features that lie far from the asset that their ID names, and were used all the same",
                    str(cells[row]),
                )
        is_list = role == "node" and "critical" not in roles.values() and _CUSTOMERS.search(compact(layer.name))
        header = "Critical customer ID" if is_list else "Node ID" if role == "node" else key
        kept = [
            name
            for name in layer.fields
            if name != key and (roles.get(name) not in _KEYS or not _VALUES & set(roles.values()))
        ]
        return _sheet(layer, [header], [(row, [cells[row]]) for row in found], kept)

    def _by_place(self, layer: Layer, roles: dict[str, str], header: str) -> Sheet:
        network, features = self._network, self._ground.features(layer)
        is_customer = header.startswith("Critical") or "critical" in roles.values()
        within = self._within(layer, CUSTOMER_SNAP if is_customer else SNAP)
        if header == "Link ID":
            pairs = self._ground.along(features, within)
        else:
            among = network.kinds == "junction" if is_customer else np.arange(len(network.ids)) >= len(network.links)
            pairs = [
                pair for pair in enumerate(self._ground.nearest(features, among, within)[0].tolist()) if pair[1] >= 0
            ]
        self._unmatched(layer, (row for row, _ in pairs))
        kept = [name for name in layer.fields if roles.get(name) not in (*_KEYS, "kind")]
        return _sheet(layer, [header], [(row, [network.ids[k]]) for row, k in pairs], kept)

    def _valves(self, layer: Layer) -> Sheet:
        """A valve sits at the nearer end of its pipe."""
        network, features = self._network, self._ground.features(layer)
        pipes, tied = self._ground.nearest(features, network.kinds == "pipe", self._within(layer, SNAP))
        if stated := next(
            (name for name in layer.fields if compact(name) in ("link", "linkid", "pipe", "pipeid")), None
        ):
            for row, cell in enumerate(layer.fields[stated]):
                if cell != "" and features[row] is not None:
                    pipes[row], tied[row] = (
                        network.links.index.get(cell if isinstance(cell, str) else f"{cell:.15g}", -1),
                        False,
                    )
        label = next(
            (n for n in layer.fields if compact(n) in ("valveid", "valve", "id", "name", "valvename", "assetid")), None
        )
        rows, places = np.flatnonzero(pipes >= 0), dict[tuple[int, int], tuple[int, list[Cell]]]()
        self._unmatched(layer, rows.tolist(), label=label)
        for row, node in zip(rows.tolist(), self._ground.nearer_end(features[rows], pipes[rows]).tolist(), strict=True):
            name, pipe = layer.fields[label][row] if label else "", network.ids[pipes[row]]
            if tied[row]:
                self._log.note(
                    f"{layer}: valves as near to several pipes were put on the first", f"{name or row + 1} on {pipe}"
                )
            if places.setdefault((pipes[row], node), (row, [pipe, network.nodes.ids[node], name]))[0] != row:
                self._log.note(
                    f"{layer}: valves that were left out, since that end of their pipe has one", f"{name or row + 1}"
                )
        return _sheet(layer, ["Link ID", "Node ID", "Valve ID"], list(places.values()), [])

    def _flood(self, layer: Layer) -> None:
        rows, components = self._ground.touching(self._ground.features(layer))
        self._unmatched(
            layer, rows.tolist(), "Check --crs" if self._crs else "Name the model's reference system with --crs"
        )
        depths = self._depths(layer)
        np.fmax.at(self.flood, components, depths[rows])
        self.floods.append(
            f"{layer}: {words.count(len(depths), 'flood polygon')}, over {words.count(len(set(components)), 'asset')}"
        )

    def _depths(self, layer: Layer) -> Floats:
        forms = {name: re.fullmatch("(?:flood|water|max)?depth(.*)", compact(name)) for name in layer.fields}
        name, unit = next(((n, f[1]) for n, f in forms.items() if f and f[1] in ("", *SPELLINGS["length"])), ("", ""))
        for other in (other for other in layer.fields if other != name):
            self._log.note(f"{layer}: fields that were not used", other)
        depths = np.full(len(layer.shapes), np.inf)
        for row, cell in enumerate(layer.fields.get(name, ())):
            try:
                depth = parse_quantity(cell if isinstance(cell, float) else str(cell), "length")
                depths[row] = self._network.units.to_si(depth._replace(unit=depth.unit or unit), "length")
            except ValueError:
                depths[row] = -1
            if depths[row] < 0:
                self._log.error(f'{layer}, feature {row + 1}, field "{name}"', "this is no depth. Write it like 0.5.")
        return depths


def _whole(name: str, layer: Layer) -> str:
    """A Shapefile cuts the name of a field to ten characters."""
    if not layer.is_shapefile or len(name) < 10 or COLUMN_NAMES.read(name):
        return name
    fits = {
        field: text
        for field, texts in COLUMNS.items()
        for text in texts[::-1]
        if compact(text).startswith(compact(name))
    }
    return next(iter(fits.values())) if len(fits) == 1 else name


def _sheet(layer: Layer, headers: list[str], rows: list[tuple[int, list[Cell]]], kept: list[str]) -> Sheet:
    sheet = _Features(str(layer), headers=(*headers, *kept))
    sheet.add(0, dict(enumerate(sheet.headers)))
    for row, cells in rows:
        sheet.add(row + 1, dict(enumerate([*cells, *(layer.fields[name][row] for name in kept)])))
    return sheet
