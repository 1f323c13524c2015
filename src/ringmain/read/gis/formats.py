"""Recognises a GeoPackage, a Shapefile or GeoJSON by its content, and reads its layers.

GDAL sees only private copies of files whose format is known, since other formats can name further
paths and addresses. The readers need the GIS extra, so they are imported only when they are used.
"""

from __future__ import annotations

import io
import json
import re
import zipfile
from pathlib import Path, PurePosixPath

from ringmain.core.errors import InputError
from ringmain.model.crs import require_gis
from ringmain.model.network import InputFile
from ringmain.read.decoding import check_encoding, decode
from ringmain.read.files import names_in_folder, read_file
from ringmain.read.gis.layer import Layer
from ringmain.read.limits import MAX_UNPACKED_BYTES
from ringmain.read.log import Log

_GEOPACKAGE_SIGNATURE = b"SQLite format 3\0"
_SHAPEFILE_SIGNATURE = b"\0\0\x27\x0a"
_BYTE_ORDER_MARKS_AND_SPACE = b"\xef\xbb\xbf\xff\xfe \t\r\n"
_START_OF_JSON_OBJECT = re.compile(rb'\{\s*"')

_REQUIRED_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf")
_SHAPEFILE_PARTS = (*_REQUIRED_SHAPEFILE_PARTS, ".prj", ".cpg")


def is_gis(data: bytes) -> bool:
    """Say whether a file looks like a GeoPackage, a Shapefile, zipped Shapefiles or GeoJSON."""
    if data.startswith((_GEOPACKAGE_SIGNATURE, _SHAPEFILE_SIGNATURE)):
        return True
    # Without its zero bytes, text in UTF-16 starts as it would in ASCII.
    start = data[:200].replace(b"\0", b"").lstrip(_BYTE_ORDER_MARKS_AND_SPACE)
    return bool(_START_OF_JSON_OBJECT.match(start) or _zipped_shapefile_parts(data))


def read_layers(
    data: bytes, file: InputFile, encoding: str | None, log: Log
) -> tuple[list[Layer], list[InputFile]]:
    """Return the layers of a file, and the further files that were read if it is a Shapefile.

    Raises `InputError` if the file is damaged, or if the GIS extra is not installed.
    """
    require_gis(file.name)
    from pyogrio.errors import DataLayerError, DataSourceError
    from shapely.errors import ShapelyError

    if encoding:
        encoding = check_encoding(encoding)
    try:
        return _read_by_format(data, file, encoding, log)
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
    except (
        DataSourceError,
        DataLayerError,
        ShapelyError,
        zipfile.BadZipFile,
        RuntimeError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
    ):
        raise InputError(
            f"{file.name}: this is no whole GeoPackage, Shapefile or GeoJSON collection of "
            "features. Export it again."
        ) from None


def _read_by_format(
    data: bytes, file: InputFile, encoding: str | None, log: Log
) -> tuple[list[Layer], list[InputFile]]:
    from ringmain.read.gis.gdal import read_with_gdal
    from ringmain.read.gis.geojson import read_geojson

    if data.startswith(_GEOPACKAGE_SIGNATURE):
        return read_with_gdal(file.name, {".gpkg": data}), []
    if data.startswith(_SHAPEFILE_SIGNATURE):
        parts, companions = _read_parts_beside(Path(file.path))
        name = PurePosixPath(file.name).stem
        return _read_shapefile(file.name, name, {".shp": data} | parts, encoding), companions
    members = _zipped_shapefile_parts(data)
    if members:
        return _read_archive(data, file.name, members, encoding), []
    text = decode(data, file.name, log, encoding).text
    return [read_geojson(text, file.name)], []


def _read_parts_beside(shp: Path) -> tuple[dict[str, bytes], list[InputFile]]:
    """Return the content of a Shapefile's other parts by suffix, and the files that held them."""
    parts = {}
    files = []
    for name in names_in_folder(shp):
        path = shp.with_name(name)
        suffix = path.suffix.lower()
        is_other_part = path.stem == shp.stem and suffix in _SHAPEFILE_PARTS and suffix != ".shp"
        if is_other_part and path.stat().st_size > 0:
            parts[suffix], file = read_file(path)
            files.append(file)
    return parts, files


def _zipped_shapefile_parts(data: bytes) -> list[zipfile.ZipInfo]:
    """Return the members of a zip archive that are parts of Shapefiles; none if it is no zip."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return []
    return [
        member
        for member in members
        if member.filename.lower().endswith(_SHAPEFILE_PARTS) and "__MACOSX" not in member.filename
    ]


def _read_archive(
    data: bytes, file: str, members: list[zipfile.ZipInfo], encoding: str | None
) -> list[Layer]:
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{file}: it unpacks to over {MAX_UNPACKED_BYTES // 2**20} MB. Remove layers or fields."
        )
    shapefiles: dict[str, dict[str, bytes]] = {}  # by path without the suffix, and then by suffix
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in members:
            stem, _, extension = member.filename.rpartition(".")
            parts = shapefiles.setdefault(stem, {})
            parts[f".{extension.lower()}"] = archive.read(member)

    layers = []
    for stem, parts in shapefiles.items():
        layers += _read_shapefile(file, PurePosixPath(stem).name, parts, encoding)
    return layers


def _read_shapefile(
    file: str, name: str, parts: dict[str, bytes], encoding: str | None
) -> list[Layer]:
    from ringmain.read.gis.gdal import read_with_gdal

    has_all_parts = all(suffix in parts for suffix in _REQUIRED_SHAPEFILE_PARTS)
    # A member called just ".shp" has no name, and is refused later as a file that is not whole.
    if name and not (has_all_parts and parts[".shp"].startswith(_SHAPEFILE_SIGNATURE)):
        raise InputError(
            f"{file}: a Shapefile needs its .shp, .shx and .dbf. Keep them together, or zip them."
        )
    return read_with_gdal(file, parts, shapefile_name=name, encoding=encoding)
