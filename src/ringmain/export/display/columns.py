"""A table's columns in the reader's units."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ringmain.core.arrays import Floats
from ringmain.core.units import SI_UNIT, Units
from ringmain.export.json_document import values
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Measure, TableView

_PERCENT = 0.01


def shown_values(result: ResultContent, view: TableView, column: Measure) -> list[Any]:
    """Return a column as the cells of a table, with None for a missing value.

    A list of texts becomes one text. A converted number is rounded to 12 significant digits, which
    removes the noise of the conversion.
    """
    series = result.tables[view.name][column.name]
    if column.kind == "text":
        return [", ".join(value) if isinstance(value, list) else value for value in values(series)]
    if column.kind not in SI_UNIT:
        return values(series)
    converted = values(series / result.shown_units.size(column.kind))
    return [float(f"{value:.12g}") if value else value for value in converted]


def as_floats(table: pd.DataFrame, name: str) -> Floats:
    """Return a column as floats, unconverted and with NaN for a missing value."""
    return table[name].to_numpy(float, na_value=np.nan)


def scale_values(table: pd.DataFrame, column: Measure, units: Units) -> Floats:
    """Return a column for a colour scale or a 3-D axis, on which a share is a percentage."""
    unit_size = _PERCENT if column.kind == "share" else units.size(column.kind)
    return as_floats(table, column.name) / unit_size


def scale_heading(column: Measure, units: Units) -> str:
    """Return the heading that goes with `scale_values`."""
    heading = column.heading(units)
    return f"{heading} (%)" if column.kind == "share" else heading
