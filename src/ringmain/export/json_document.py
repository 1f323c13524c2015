"""The result as strict JSON, in SI units. `read.results` reads it back."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import pandas as pd

from ringmain.core.units import SI_UNIT
from ringmain.model.network import Geometry
from ringmain.results.content import FORMAT, ResultContent
from ringmain.results.presentation import Measure
from ringmain.runtime.garbage_collection import collector_paused


@collector_paused()
def document(result: ResultContent) -> dict[str, Any]:
    """Return the content of result.json, as plain Python values."""
    presentation = result.presentation
    return {
        "format": FORMAT,
        "analysis": result.analysis,
        "version": result.version,
        "inputs": [{"name": file.name, "sha256": file.sha256} for file in result.inputs],
        "options": result.options,
        "units": {
            "summary": _si_units(presentation.summary),
            "tables": {table.name: _si_units(table.columns) for table in presentation.tables},
        },
        "summary": result.summary,
        "tables": {name: records(table) for name, table in result.tables.items()},
        "notices": result.notices,
        "presentation": _presentation(result),
    }


def to_json(value: Any) -> str:
    """Return compact JSON with no NaN. It is ASCII, so that it reads the same in any locale."""
    return json.dumps(value, allow_nan=False, separators=(",", ":"))


def values(column: pd.Series[Any]) -> list[Any]:
    """Return a column as plain Python values, with None for NaN."""
    if not column.hasnans:
        return column.tolist()
    return column.astype(object).where(column.notna(), None).tolist()


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Return each row of a table as a dictionary of plain Python values."""
    names = list(table.columns)
    columns = [values(table[name]) for name in names]
    rows = zip(*columns, strict=True)
    return [dict(zip(names, row, strict=True)) for row in rows]


def geometry_as_lists(geometry: Geometry | None) -> dict[str, Any] | None:
    """Return a geometry with its arrays as flat lists, in which x and y alternate."""
    if geometry is None:
        return None
    return {
        "xy": geometry.xy.ravel().tolist(),
        "start": geometry.start.tolist(),
        "end": geometry.end.tolist(),
        "first_vertex": geometry.first_vertex.tolist(),
        "vertices": geometry.vertices.ravel().tolist(),
        "computed": geometry.computed,
        "crs": geometry.crs,
    }


def impacts_as_lists(result: ResultContent) -> dict[str, dict[str, list[int]]]:
    """Return the arrays of each `Impacts` as flat lists, by the name of its table."""
    by_table = {}
    for impacts in result.impacts:
        by_table[impacts.table] = {
            "nodes": impacts.nodes.tolist(),
            "first_run": impacts.first_run.tolist(),
            "runs": impacts.runs.ravel().tolist(),
            "first_link": impacts.first_link.tolist(),
            "links": impacts.links.tolist(),
        }
    return by_table


def _presentation(result: ResultContent) -> dict[str, Any]:
    """Return all that is needed, besides the figures, to load the result and show it again."""
    # The round trip turns tuples into lists, so that `to_dict()` equals the file as it is read.
    declared = json.loads(json.dumps(asdict(result.presentation)))
    types = {name: table.dtypes.astype(str).to_dict() for name, table in result.tables.items()}
    return {
        **declared,
        "units": asdict(result.shown_units),
        "types": types,
        "geometry": geometry_as_lists(result.geometry),
        "impacts": impacts_as_lists(result),
    }


def _si_units(measures: Iterable[Measure]) -> dict[str, str]:
    """Return the SI unit of each measure that has a dimension."""
    return {measure.name: SI_UNIT[measure.kind] for measure in measures if measure.kind in SI_UNIT}
