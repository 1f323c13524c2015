"""Reads the layers of a GeoPackage, a Shapefile or GeoJSON.

GDAL sees only private copies of files whose format is known, since other formats can name further paths and addresses.
"""

from __future__ import annotations

import io
import json
import re
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from ringmain.core.errors import InputError
from ringmain.model.crs import WGS84, are_degrees, require_gis, system
from ringmain.model.network import InputFile
from ringmain.read.decoding import check_encoding, decode
from ringmain.read.files import neighbours, read_file
from ringmain.read.limits import MAX_TABLE_ROWS, MAX_UNPACKED_BYTES
from ringmain.read.log import Log
from ringmain.read.tables.sheet import Cell

_SQLITE, _SHAPES = b"SQLite format 3\0", b"\0\0\x27\x0a"
_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


class Layer(NamedTuple):
    file: str
    name: str
    crs: str  # empty if it states none
    shapes: Any  # by feature: a Shapely geometry, or None
    fields: dict[str, list[Cell]]  # an empty cell is ""
    is_shapefile: bool = False

    def __str__(self) -> str:
        return (
            self.file
            if self.name == PurePosixPath(self.file).stem
            else f'{self.file}, layer "{self.name}"'
        )


def is_gis(data: bytes) -> bool:
    start = data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return data.startswith((_SQLITE, _SHAPES)) or bool(re.match(rb'\{\s*"', start) or _zipped(data))


def read_layers(
    data: bytes, file: InputFile, encoding: str | None, log: Log
) -> tuple[list[Layer], list[InputFile]]:
    """Also the further files that a Shapefile is made of."""
    require_gis(file.name)
    from pyogrio.errors import DataLayerError, DataSourceError
    from shapely.errors import ShapelyError

    further, encoding = [], encoding and check_encoding(encoding)
    try:
        if data.startswith(_SQLITE):
            return _through_gdal(file.name, "", {".gpkg": data}, None), []
        if data.startswith(_SHAPES):
            parts, path = {".shp": data}, Path(file.path)
            for beside in map(path.with_name, neighbours(path)):
                if (
                    beside.stem == path.stem
                    and beside.suffix.lower() in _PARTS[1:]
                    and beside.stat().st_size
                ):
                    parts[beside.suffix.lower()], part = read_file(beside)
                    further.append(part)
            return _through_gdal(file.name, PurePosixPath(file.name).stem, parts, encoding), further
        if members := _zipped(data):
            return _from_archive(data, file.name, members, encoding), []
        return [_from_json(json.loads(decode(data, file.name, log, encoding).text), file.name)], []
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file.name}, line {error.lineno}: this is not valid JSON. Export it again."
        ) from None
    except UnicodeError:
        raise InputError(
            f"{file.name}: its text is in another encoding. Name that with --encoding."
        ) from None
    except (DataSourceError, DataLayerError, ShapelyError, zipfile.BadZipFile, RuntimeError, ValueError, LookupError,
            TypeError, AttributeError):  # fmt: skip
        raise InputError(
            f"{file.name}: this is no whole GeoPackage, Shapefile or GeoJSON collection of features. Export it again."
        ) from None


def _zipped(data: bytes) -> list[zipfile.ZipInfo]:
    """The parts of Shapefiles in an archive."""
    with (
        suppress(zipfile.BadZipFile, ValueError, NotImplementedError),
        zipfile.ZipFile(io.BytesIO(data)) as archive,
    ):
        return [
            m
            for m in archive.infolist()
            if m.filename.lower().endswith(_PARTS) and "__MACOSX" not in m.filename
        ]
    return []


def _from_archive(
    data: bytes, file: str, members: list[zipfile.ZipInfo], encoding: str | None
) -> list[Layer]:
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{file}: it unpacks to over {MAX_UNPACKED_BYTES // 2**20} MB. Remove layers or fields."
        )
    sets: dict[str, dict[str, bytes]] = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in members:
            sets.setdefault(member.filename[:-4], {})[member.filename[-4:].lower()] = archive.read(
                member
            )
    return [
        layer
        for stem, parts in sets.items()
        for layer in _through_gdal(file, PurePosixPath(stem).name, parts, encoding)
    ]


def _through_gdal(
    file: str, shapefile: str, parts: dict[str, bytes], encoding: str | None
) -> list[Layer]:
    import pyogrio
    import shapely

    if shapefile and not (parts.keys() >= set(_PARTS[:3]) and parts[".shp"].startswith(_SHAPES)):
        raise InputError(
            f"{file}: a Shapefile needs its .shp, .shx and .dbf. Keep them together, or zip them."
        )
    layers = []
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for suffix, content in parts.items():
            Path(folder, f"layer{suffix}").write_bytes(content)
        path = Path(folder, "layer.shp" if shapefile else "layer.gpkg")
        for name, _ in pyogrio.list_layers(path):
            about, numbers, shapes, values = pyogrio.raw.read(
                path,
                name,
                encoding,
                force_2d=True,
                max_features=MAX_TABLE_ROWS + 1,
                return_fids=True,
            )
            if len(numbers) > MAX_TABLE_ROWS:
                raise InputError(
                    f"{file}: a layer has more than the limit of {MAX_TABLE_ROWS:,} features. Clip it."
                )
            fields = {
                str(f): list(map(_cell, _plain(v)))
                for f, v in zip(about["fields"], values, strict=True)
            }
            shapes = (
                np.full(len(numbers), None)
                if shapes is None
                else shapely.from_wkb(shapes, on_invalid="ignore")
            )
            crs = (
                ""
                if re.search("Undefined|ENGCRS|LOCAL_CS", about["crs"] or "Undefined")
                else about["crs"]
            )
            layers.append(Layer(file, shapefile or str(name), crs, shapes, fields, bool(shapefile)))
    return layers


def _plain(values: Any) -> list[Any]:
    """Single precision keeps the digits that were typed."""
    return (
        [float(str(value)) for value in values]
        if values.dtype == np.float32
        else list(values.tolist())
    )


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return str(value)
    if value is None or value != value:
        return ""
    return value if isinstance(value, str | float) else str(value)


def _from_json(content: dict[str, Any], file: str) -> Layer:
    import shapely
    from shapely.geometry import shape

    features = [content] if content["type"] == "Feature" else content["features"]
    shapes = np.full(len(features), None)
    shapes[:] = [
        shapely.force_2d(shape(one["geometry"])) if one.get("geometry") else None
        for one in features
    ]
    rows = [one.get("properties") or {} for one in features]
    names = dict.fromkeys(name for row in rows for name in row)
    if stated := ((content.get("crs") or {}).get("properties") or {}).get("name"):
        system(stated, file)
    crs = stated or WGS84 * are_degrees(
        shapely.get_coordinates(shapes)
    )  # many files ignore the standard
    stem = PurePosixPath(file).stem
    name = stem if content.get("name") in (None, stem) else f"{stem} {content['name']}"
    return Layer(
        file, name, crs, shapes, {name: [_cell(row.get(name)) for row in rows] for name in names}
    )
