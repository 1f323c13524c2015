"""A layer beside a model: what its fields mean, its shapes in metres, and the sheet it becomes.

Features are counted from 0 here, and from 1 in messages.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ringmain.core import words
from ringmain.core.errors import InputError
from ringmain.model.shapes import Shapes
from ringmain.read.gis.layer import Layer
from ringmain.read.gis.network_shapes import NetworkShapes
from ringmain.read.log import Log
from ringmain.read.tables.headers import COLUMNS
from ringmain.read.tables.sheet import Cell, Sheet
from ringmain.read.tables.vocabulary import COLUMN_NAMES, compact

# How far a feature may lie from its asset, in metres, if the user does not say.
DEFAULT_SNAP = 10.0
DEFAULT_CUSTOMER_SNAP = 100.0

# The dimension of a shape.
NO_SHAPES = -1
POINTS = 0
LINES = 1
POLYGONS = 2
_DIMENSION_BY_TYPE_ID = np.array(
    [
        POINTS,  # Point
        LINES,  # LineString
        LINES,  # LinearRing
        POLYGONS,  # Polygon
        POINTS,  # MultiPoint
        LINES,  # MultiLineString
        POLYGONS,  # MultiPolygon
        NO_SHAPES,  # GeometryCollection
        NO_SHAPES,  # None, to which Shapely gives the type -1
    ]
)

_MAX_GAP_TO_MODEL = 100  # m, between the bounding boxes of a model and a layer that lies over it
_SHAPEFILE_NAME_LENGTH = 10
_DATE = re.compile(r"^(?P<year>\d{4})[-/]\d\d[-/].*")


@dataclass
class _LayerSheet(Sheet):
    """A sheet whose rows are numbered as its features are, under a header in row 0."""

    headers: tuple[str, ...] = ()

    def place(self, row: int, column: int) -> str:
        field = f'field "{self.headers[column]}"'
        if row == 0:
            return f"{self.file}, {field}"
        return f"{self.file}, feature {row}, {field}"


class Features:
    """The features of one layer, as they are matched to one network."""

    def __init__(self, layer: Layer, model: NetworkShapes, snap: float | None, log: Log) -> None:
        self.layer = layer
        self.model = model
        self.network = model.network
        self.snap = snap  # m, if the user gave it
        self.log = log
        self.title = compact(layer.name)

        # The cells of each of the layer's fields, and what the name means as a header of a table.
        self.fields: dict[str, list[Cell]] = {}
        self.meanings: dict[str, str] = {}
        for stored_name, cells in layer.fields.items():
            name = _restore_cut_name(stored_name) if layer.is_shapefile else stored_name
            self.fields[name] = cells
            header = COLUMN_NAMES.read(name)
            if header:
                self.meanings[name] = header.field
        for name in self.fields_meaning("installed"):
            self.fields[name] = [_year_of_date(cell) for cell in self.fields[name]]

        # The layer's dimension is that of most of its shapes.
        self._dimensions = _DIMENSION_BY_TYPE_ID[shapely.get_type_id(layer.shapes)]
        of_shapes = self._dimensions[self._dimensions != NO_SHAPES]
        self.dimension = int(np.bincount(of_shapes).argmax()) if len(of_shapes) else NO_SHAPES

    def fields_meaning(self, *meanings: str) -> list[str]:
        """Return the names of the fields that have one of these meanings, in their order."""
        names = []
        for wanted in meanings:
            names += [name for name, meaning in self.meanings.items() if meaning == wanted]
        return names

    def fields_not_meaning(self, *meanings: str) -> list[str]:
        """Return the names of all other fields than `fields_meaning` does, in the layer's order."""
        return [name for name in self.fields if self.meanings.get(name) not in meanings]

    def forget_fields(self, *meanings: str) -> None:
        """Drop the fields that have one of these meanings, so that no later sheet has them."""
        for name in self.fields_meaning(*meanings):
            del self.fields[name]
            del self.meanings[name]

    def field_named(self, *compact_names: str) -> str | None:
        """Return the field with the first of these names that the layer has, or None."""
        for wanted in compact_names:
            for name in self.fields:
                if compact(name) == wanted:
                    return name
        return None

    @cached_property
    def _all_shapes(self) -> Shapes:
        return self.model.project(self.layer)

    @cached_property
    def shapes(self) -> Shapes:
        """The shape of each feature in metres, or None if it is not of the layer's dimension."""
        shapes = self._all_shapes.copy()
        shapes[self._dimensions != self.dimension] = None
        return shapes

    def lies_over_model(self) -> bool:
        """Say whether the bounding boxes of the layer and the model overlap, or nearly do."""
        if not self.model.has_coordinates:
            return False
        of_model = _bounding_box(self.model.shapes)
        of_layer = _bounding_box(self._all_shapes)
        return bool(shapely.distance(of_model, of_layer) < _MAX_GAP_TO_MODEL)

    def snap_distance(self, default: float) -> float:
        """Return the metres within which features are snapped, and state them in a notice."""
        distance = default if self.snap is None else self.snap
        notice = f"features were snapped within {words.number(distance)} m"
        if not self.model.crs:
            notice += ", taking its coordinates as the model's own for want of --crs"
        self.note(notice)
        return distance

    def note(self, what: str, example: str = "") -> None:
        """Log a notice about this layer."""
        self.log.note(f"{self.layer}: {what}", example)

    def label(self, feature: int) -> str:
        """Name a feature for a message: its number, and its first ID or name if it has one."""
        for name, cells in self.fields.items():
            if compact(name).endswith(("id", "name")) and cells[feature] != "":
                return f"{feature + 1} ({cells[feature]})"
        return str(feature + 1)

    def report_unmatched(self, matched: Iterable[int]) -> None:
        """List all other features than these in a notice. Raises `InputError` if none matched."""
        count = len(self.layer.shapes)
        unmatched = sorted(set(range(count)).difference(matched))
        if len(unmatched) == count:
            if self.model.crs:
                remedy = "Check --crs"
            else:
                remedy = "Name the model's reference system with --crs"
            raise InputError(
                f"{self.layer}: no feature matches the model. "
                f"{remedy}, or check the IDs and --snap."
            )
        if unmatched:
            labels = [self.label(feature) for feature in unmatched]
            listing = words.listing(labels, most=len(labels))
            self.note(f"features that match nothing, and were not used: {listing}")

    def report_unused_fields(self, used: Iterable[str | None]) -> None:
        """List all other fields than these in a notice."""
        for name in sorted(self.fields.keys() - used):
            self.note("fields that were not used", name)

    def to_sheet(
        self, headers: list[str], rows: Iterable[tuple[int, list[Cell]]], fields: list[str]
    ) -> Sheet:
        """Return a sheet with the columns `headers`, followed by these of the layer's `fields`.

        Each of the `rows` is a feature, with its cells under `headers`.
        """
        sheet = _LayerSheet(str(self.layer), headers=(*headers, *fields))
        sheet.add_row(0, dict(enumerate(sheet.headers)))
        for feature, leading_cells in rows:
            cells = leading_cells + [self.fields[name][feature] for name in fields]
            sheet.add_row(feature + 1, dict(enumerate(cells)))
        return sheet


def _restore_cut_name(name: str) -> str:
    """Return the header that a Shapefile cut to ten characters, if only one field starts so."""
    if len(name) < _SHAPEFILE_NAME_LENGTH or COLUMN_NAMES.read(name):
        return name
    start = compact(name)
    candidates = []  # the first spelling that fits, of each field
    for field, spellings in COLUMNS.items():
        if field in ("customers", "meter"):  # "Customer_c" is as likely a class as a count
            continue
        fitting = [spelling for spelling in spellings if compact(spelling).startswith(start)]
        if fitting:
            candidates.append(fitting[0])
    return candidates[0] if len(candidates) == 1 else name


def _year_of_date(cell: Cell) -> Cell:
    return _DATE.sub(r"\g<year>", cell) if isinstance(cell, str) else cell


def _bounding_box(shapes: Shapes) -> shapely.Geometry:
    """Return the box around some shapes, as a line or a point if it has no area."""
    bounds = np.nan_to_num(shapely.total_bounds(shapes))
    return shapely.box(*bounds).exterior.convex_hull
