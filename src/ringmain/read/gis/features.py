"""A layer beside a model: its fields' meanings, its shapes on the ground, and the table that it becomes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ringmain.core import words
from ringmain.core.errors import InputError
from ringmain.read.gis.ground import Ground
from ringmain.read.gis.layers import Layer
from ringmain.read.log import Log
from ringmain.read.tables.headers import COLUMN_NAMES, COLUMNS, compact
from ringmain.read.tables.sheet import Cell, Sheet

POINTS, LINES, POLYGONS = range(3)
SNAP, CUSTOMER_SNAP = 10.0, 100.0  # m
_DIMENSIONS = np.array(
    [0, 1, 1, 2, 0, 1, 2, -1, -1]
)  # by Shapely's type; a collection and None have none


@dataclass
class _Table(Sheet):
    """Its rows are numbered as the features are."""

    headers: tuple[str, ...] = ()

    def place(self, row: int, column: int) -> str:
        return f'{self.file}, {f"feature {row}, " * bool(row)}field "{self.headers[column]}"'


class Features:
    def __init__(self, layer: Layer, ground: Ground, snap: float | None, log: Log) -> None:
        self.layer, self.ground, self.snap, self.log, self.title = (
            layer,
            ground,
            snap,
            log,
            compact(layer.name),
        )
        self.fields = {
            _whole(name) if layer.is_shapefile else name: cells
            for name, cells in layer.fields.items()
        }
        self.roles = {
            name: header.field for name in self.fields if (header := COLUMN_NAMES.read(name))
        }
        for name in self.having("installed"):
            self.fields[name] = [
                re.sub(r"^(\d{4})[-/]\d\d[-/].*", r"\1", c) if isinstance(c, str) else c
                for c in self.fields[name]
            ]
        self._dimensions = _DIMENSIONS[shapely.get_type_id(layer.shapes)]
        drawn = self._dimensions[self._dimensions >= 0]
        self.dimension = int(np.bincount(drawn).argmax()) if len(drawn) else -1

    def having(self, *roles: str) -> list[str]:
        return [name for role in roles for name, found in self.roles.items() if found == role]

    def named(self, *names: str) -> str | None:
        return next(
            (field for name in names for field in self.fields if compact(field) == name), None
        )

    @cached_property
    def shapes(self) -> Any:
        """In metres; None for one of another dimension than most."""
        return np.where(self._dimensions == self.dimension, self.ground.features(self.layer), None)

    def note(self, what: str, example: object = "") -> None:
        self.log.note(f"{self.layer}: {what}", str(example))

    def label(self, row: int) -> str:
        cells = (
            cells[row]
            for name, cells in self.fields.items()
            if compact(name).endswith(("id", "name"))
        )
        return f"{row + 1}{next((f' ({cell})' for cell in cells if cell != ''), '')}"

    def within(self, usual: float) -> float:
        within = usual if self.snap is None else self.snap
        own = (
            ""
            if self.ground.crs
            else ", taking its coordinates as the model's own for want of --crs"
        )
        self.note(f"features were snapped within {words.number(within)} m{own}")
        return within

    def list_unmatched(self, matched: Iterable[int]) -> None:
        left = sorted(set(range(len(self.layer.shapes))).difference(matched))
        if len(left) == len(self.layer.shapes):
            remedy = (
                "Check --crs" if self.ground.crs else "Name the model's reference system with --crs"
            )
            raise InputError(
                f"{self.layer}: no feature matches the model. {remedy}, or check the IDs and --snap."
            )
        if left:
            names = words.listing(list(map(self.label, left)), len(left))
            self.note(f"features that match nothing, and were not used: {names}")

    def list_unused(self, used: Iterable[str | None]) -> None:
        for name in sorted(self.fields.keys() - used):
            self.note("fields that were not used", name)

    def table(
        self, headers: list[str], rows: Iterable[tuple[int, list[Cell]]], kept: list[str]
    ) -> Sheet:
        """Each row has its own cells under `headers`, and then its feature's in the `kept` fields."""
        sheet = _Table(str(self.layer), headers=(*headers, *kept))
        sheet.add(0, dict(enumerate(sheet.headers)))
        for row, cells in rows:
            sheet.add(
                row + 1, dict(enumerate([*cells, *(self.fields[name][row] for name in kept)]))
            )
        return sheet


def _whole(name: str) -> str:
    """A Shapefile cuts the name of a field to ten characters."""
    if len(name) < 10 or COLUMN_NAMES.read(name):
        return name
    start = compact(name)
    fits = {
        field: text
        for field, texts in COLUMNS.items()
        for text in texts[::-1]
        if compact(text).startswith(start)
    }
    return next(iter(fits.values())) if len(fits) == 1 else name
