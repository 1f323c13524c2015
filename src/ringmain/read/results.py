"""Reads a saved result.json back into a `ResultContent`."""

from __future__ import annotations

import json
import re
from os import PathLike
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from pydantic import TypeAdapter, ValidationError

from ringmain.core.errors import InputError
from ringmain.core.units import FLOW_UNITS, PRESSURE_UNITS, Units
from ringmain.model.network import Geometry, InputFile
from ringmain.read.files import read_file
from ringmain.read.limits import MAX_RESULT_BYTES
from ringmain.results.content import FORMAT, Impacts, ResultContent
from ringmain.results.presentation import Presentation, TableView
from ringmain.runtime.garbage_collection import collector_paused

_TYPE = re.compile(r"(?:float|u?int|Int)(?:8|16|32|64)|bool|boolean|object|str")
_NAME = re.compile(
    r"[a-z][a-z0-9_]{0,99}"
)  # it becomes a file's name when the result is saved again


def is_saved_result(given: object) -> bool:
    return isinstance(given, str | PathLike) and (
        Path(given).suffix.lower() == ".json" or Path(given).is_dir()
    )


def read_result(path: str | PathLike[str]) -> ResultContent:
    """Read a `result.json`, or that of a folder."""
    if not isinstance(path, str | PathLike):
        raise InputError(
            f"A saved result is the path of a result.json or of its folder, not a {type(path).__name__}."
        )
    path = Path(path, "result.json") if Path(path).is_dir() else Path(path)
    data, file = read_file(path, MAX_RESULT_BYTES)

    def refuse(fault: str, remedy: str = "Run the analysis again.") -> NoReturn:
        raise InputError(f"{path}: {fault}. {remedy}") from None

    def not_finite(text: str) -> NoReturn:
        refuse(f"it holds {text}, which is not strict JSON")

    try:
        with collector_paused():
            content = json.loads(data, parse_constant=not_finite)
    except (json.JSONDecodeError, UnicodeError, RecursionError) as error:
        refuse(
            f"this is not JSON, or it is cut short ({error})",
            "Give a result.json that Ringmain wrote.",
        )
    if not (isinstance(content, dict) and {"format", "analysis", "tables"} <= content.keys()):
        refuse("this is not a result", "Give a result.json that Ringmain wrote.")
    if content["format"] != FORMAT:
        refuse(
            f"it has format {content['format']}, and this Ringmain reads format {FORMAT}",
            "Upgrade Ringmain.",
        )
    try:
        return _result(content, file.path)
    except ValidationError as invalid:
        first = invalid.errors()[0]
        refuse(
            f"the result is damaged at {'.'.join(map(str, first['loc'])) or 'the top'}: {first['msg']}"
        )
    except KeyError as missing:
        refuse(f"the result is damaged: it lacks {missing}")
    except (ValueError, TypeError, AttributeError, IndexError, OverflowError) as error:
        refuse(f"the result is damaged: {error}")


def _result(content: dict[str, Any], path: str) -> ResultContent:
    shown = content["presentation"]
    view, units = (
        TypeAdapter(Presentation).validate_python(shown),
        TypeAdapter(Units).validate_python(shown["units"]),
    )
    texts = TypeAdapter(list[str]).validate_python
    inputs = tuple(
        InputFile(*texts([file["name"], file["sha256"], path])) for file in content["inputs"]
    )
    _require(
        bool(inputs) and units.flow in FLOW_UNITS and units.pressure in PRESSURE_UNITS,
        "its inputs or units",
    )
    analysis, version = texts([content["analysis"], content["version"]])
    result = ResultContent(
        analysis=analysis,
        inputs=inputs,
        options=dict(content["options"]),
        summary={
            m.name: _checked(content["summary"][m.name], m.kind, m.name) for m in view.summary
        },
        tables={
            t.name: _table(t, content["tables"][t.name], shown["types"][t.name])
            for t in view.tables
        },
        notices=texts(content["notices"]),
        shown_units=units,
        presentation=view,
        geometry=shown["geometry"] and _geometry(shown["geometry"]),
        impacts=tuple(_impacts(table, arrays) for table, arrays in shown["impacts"].items()),
        version=version,
    )
    _check_references(result)
    return result


def _require(holds: object, what: str) -> None:
    if not holds:
        raise ValueError(f"{what} cannot be right")


def _checked(value: Any, kind: str, name: str) -> Any:
    parts = (
        value if isinstance(value, list) and kind == "text" else [] if value is None else [value]
    )
    _require(
        all(isinstance(part, str if kind == "text" else int | float) for part in parts),
        f"a value of {name}",
    )
    return value


def _table(view: TableView, rows: list[dict[str, Any]], types: dict[str, str]) -> pd.DataFrame:
    columns = {}
    for column in view.columns:
        name, kind, values = column.name, types[column.name], [row[column.name] for row in rows]
        _require(_TYPE.fullmatch(kind), f"the type of {view.name}.{name}")
        for value in (
            values if column.kind == "text" else {type(value): value for value in values}.values()
        ):
            _checked(value, column.kind, f"{view.name}.{name}")
        columns[name] = pd.Series(
            values,
            dtype=object if kind == "str" and None in values and pd.__version__ < "3" else kind,
        )
    return pd.DataFrame(columns)


def _geometry(lists: dict[str, Any]) -> Geometry:
    xy, vertices = (np.array(lists[name], float).reshape(-1, 2) for name in ("xy", "vertices"))
    start, end, first = (
        np.array(lists[name], np.int64).reshape(-1) for name in ("start", "end", "first_vertex")
    )
    ends = np.append(start, end)
    _require(
        len(start) == len(end) == len(first) - 1 and np.all((ends >= 0) & (ends < len(xy))),
        "its links",
    )
    _require(
        first[0] == 0 and first[-1] == len(vertices) and np.all(np.diff(first) >= 0), "its vertices"
    )
    _require(np.isfinite(xy).all() and np.isfinite(vertices).all(), "its coordinates")
    return Geometry(
        xy, start, end, first, vertices, bool(lists["computed"]), str(lists.get("crs", ""))
    )


def _impacts(table: str, lists: dict[str, Any]) -> Impacts:
    arrays = {name: np.array(lists[name], np.int64) for name in Impacts._fields[1:]}
    return Impacts(table, **arrays | {"runs": arrays["runs"].reshape(-1, 3)})


def _check_references(result: ResultContent) -> None:
    view, geometry = result.presentation, result.geometry
    layers = (*view.maps, *(diagram.colours for diagram in view.diagrams))
    for part in (*view.tables, *layers, *view.charts, *view.solids):
        _require(_NAME.fullmatch(part.name), f"the name {part.name[:50]!r}")  # type: ignore[attr-defined]
    for table in view.tables:
        sizes = {"node": len(geometry.xy), "link": len(geometry.start)} if geometry else {}
        _require(
            sizes.get(table.element, -1) in (-1, len(result.tables[table.name])),
            f"the length of {table.name}",
        )
        _require(
            table.key and not set(table.key) - set(result.tables[table.name]),
            f"the key of {table.name}",
        )
    used: list[tuple[str, tuple[str, ...]]] = [
        (layer.table, ("id", layer.column)) for layer in layers
    ]
    used += [(chart.table, (chart.x, *chart.y, chart.by, chart.names)) for chart in view.charts]
    used += [
        (ranking.table, (ranking.by, ranking.only, *ranking.show)) for ranking in view.rankings
    ]
    used += [(solid.table, (*solid.axes, solid.flag)) for solid in view.solids]
    for name, columns in used:
        _require(set(columns) <= {"", *result.tables[name]}, f"the columns of {name}")
    _require(geometry or not view.maps, "its maps")
    _require({*view.headline, *view.particular} <= result.summary.keys(), "its headline")
