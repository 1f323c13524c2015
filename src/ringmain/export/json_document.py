"""The result as strict JSON, in SI units."""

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
    view = result.presentation
    return {
        "format": FORMAT,
        "analysis": result.analysis,
        "version": result.version,
        "inputs": [{"name": file.name, "sha256": file.sha256} for file in result.inputs],
        "options": result.options,
        "units": {
            "summary": _units(view.summary),
            "tables": {t.name: _units(t.columns) for t in view.tables},
        },
        "summary": result.summary,
        "tables": {name: records(table) for name, table in result.tables.items()},
        "notices": result.notices,
        "presentation": {
            **json.loads(json.dumps(asdict(view))),
            "units": asdict(result.shown_units),
            "types": {
                name: table.dtypes.astype(str).to_dict() for name, table in result.tables.items()
            },
            "geometry": result.geometry and geometry_lists(result.geometry),
            "impacts": impact_lists(result),
        },
    }


def to_json(value: Any) -> str:
    """ASCII only, so that it reads the same in any locale."""
    return json.dumps(value, allow_nan=False, separators=(",", ":"))


def values(column: pd.Series[Any]) -> list[Any]:
    """Plain Python values, with None for NaN."""
    return (
        column.astype(object).where(column.notna(), None).tolist()
        if column.hasnans
        else column.tolist()
    )


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    names = list(table.columns)
    return [
        dict(zip(names, row, strict=True))
        for row in zip(*(values(table[name]) for name in names), strict=True)
    ]


def geometry_lists(geometry: Geometry) -> dict[str, Any]:
    arrays = {
        name: getattr(geometry, name) for name in ("xy", "start", "end", "first_vertex", "vertices")
    }
    return {name: array.ravel().tolist() for name, array in arrays.items()} | {
        "computed": geometry.computed,
        "crs": geometry.crs,
    }


def impact_lists(result: ResultContent) -> dict[str, dict[str, list[int]]]:
    return {
        impacts.table: {
            name: getattr(impacts, name).ravel().tolist() for name in impacts._fields[1:]
        }
        for impacts in result.impacts
    }


def _units(measures: Iterable[Measure]) -> dict[str, str]:
    return {measure.name: SI_UNIT[measure.kind] for measure in measures if measure.kind in SI_UNIT}
