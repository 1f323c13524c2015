"""Reads the peak ground velocity (PGV) of a USGS ShakeMap, from its grid.xml.

The file has a `grid_specification` with the bounds and the numbers of points, a `grid_field` for
each column, and `grid_data` with a row of numbers for each point. Rows may come in any order.
"""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError
from ringmain.core.units import SPELLINGS
from ringmain.model.network import InputFile
from ringmain.read.files import read_file
from ringmain.read.log import Fault

_NEEDED_FIELDS = ("LON", "LAT", "PGV")
_DOWNLOAD_AGAIN = "Download the event's grid.xml from USGS again, and unpack it if it is zipped."
_LONGEST_DESCRIPTION = 100  # characters


class ShakeMap(NamedTuple):
    """The peak ground velocity of one earthquake, on a regular grid of longitude and latitude."""

    pgv: Floats  # m/s, by row from the south and by column from the west
    extent: tuple[float, float, float, float]  # west, south, width and height, in degrees
    event: str  # its place and magnitude, where the file gives them
    file: InputFile


class _Grid(NamedTuple):
    """The bounds of a grid in degrees, and its numbers of points."""

    west: float
    south: float
    width: float
    height: float
    row_count: int
    column_count: int


def read_shakemap(path: Path) -> ShakeMap:
    """Read a grid.xml. Raises `InputError` unless it gives a PGV at every point of its grid."""
    data, file = read_file(path)
    try:
        return _parse_shakemap(data, file)
    except Fault as fault:
        raise InputError(f"{file.name}: {fault}") from None


def _damaged(what: str) -> Fault:
    return Fault(f"{what}. {_DOWNLOAD_AGAIN}")


def _parse_shakemap(data: bytes, file: InputFile) -> ShakeMap:
    root = _parse_xml(data)
    specification = root.find("{*}grid_specification")
    grid_data = root.find("{*}grid_data")
    if specification is None or grid_data is None:
        raise _damaged("this is no ShakeMap grid, having no grid_specification and grid_data")

    fields = {field.get("name", "").upper(): field for field in root.findall("{*}grid_field")}
    for name in _NEEDED_FIELDS:
        if name not in fields:
            raise Fault(f"the grid has no field {name}. Give grid.xml, not uncertainty.xml.")
    unit = fields["PGV"].get("units", "").lower()
    if unit not in SPELLINGS["velocity"]:
        raise _damaged(f'the unit of PGV is "{words.shorten(unit)}", where cm/s is expected')

    grid, needed_columns = _read_layout(specification, fields)
    table = _read_table(grid_data, grid, len(fields))
    longitude, latitude, pgv = table[:, needed_columns].T
    return ShakeMap(
        pgv=_arrange_on_grid(grid, longitude, latitude, pgv) * SPELLINGS["velocity"][unit],
        extent=(grid.west, grid.south, grid.width, grid.height),
        event=_describe_event(root),
        file=file,
    )


def _parse_xml(data: bytes) -> Element:
    """Return the root element. Entities are refused, since they can expand without bound."""
    if b"<!ENTITY" in data.replace(b"\0", b""):  # without the zero bytes of UTF-16
        raise _damaged("a ShakeMap grid defines no XML entities")
    try:
        return ElementTree.fromstring(data.lstrip())
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise _damaged(f"this is not XML, or it is cut short ({error})") from None


def _read_layout(specification: Element, fields: dict[str, Element]) -> tuple[_Grid, list[int]]:
    """Return the grid, and the columns of grid_data that hold the `_NEEDED_FIELDS`."""
    try:
        west = float(specification.attrib["lon_min"])
        east = float(specification.attrib["lon_max"])
        south = float(specification.attrib["lat_min"])
        north = float(specification.attrib["lat_max"])
        row_count = int(specification.attrib["nlat"])
        column_count = int(specification.attrib["nlon"])
        needed_columns = [int(fields[name].attrib["index"]) - 1 for name in _NEEDED_FIELDS]
    except (KeyError, ValueError) as error:
        raise _damaged(f"its grid_specification or a grid_field is damaged at {error}") from None

    width = (east - west) % 360  # a grid may cross the date line
    height = north - south
    has_area = row_count > 1 and column_count > 1 and 0 < width < 360 and 0 < height <= 180
    columns_exist = all(0 <= column < len(fields) for column in needed_columns)
    if not (has_area and columns_exist):
        raise _damaged("its grid_specification gives no area, or a field's index is out of range")
    return _Grid(west, south, width, height, row_count, column_count), needed_columns


def _read_table(grid_data: Element, grid: _Grid, field_count: int) -> Floats:
    """Return the numbers of grid_data, with a row for each point and a column for each field."""
    text = grid_data.text or ""
    lines = [line for line in text.splitlines() if line.strip()]
    if len(lines) != grid.row_count * grid.column_count:
        raise _damaged(
            f"it has {len(lines):,} rows of data for "
            f"{grid.column_count:,} by {grid.row_count:,} points"
        )
    try:
        table: Floats = np.loadtxt(lines, ndmin=2, comments=None)
    except ValueError as error:
        reason = str(error).partition(";")[0]  # NumPy goes on with advice for programmers
        raise _damaged(f"in grid_data, {reason.rstrip('.')}") from None
    if table.shape[1] != field_count:
        raise _damaged(f"its rows have {table.shape[1]} values for {field_count} fields")
    return table


def _arrange_on_grid(grid: _Grid, longitude: Floats, latitude: Floats, pgv: Floats) -> Floats:
    """Put each value at its nearest point of the grid. Every point must get exactly one."""
    is_valid = np.isfinite(longitude + latitude + pgv) & (pgv >= 0)
    if not is_valid.all():
        first_invalid = np.flatnonzero(~is_valid)[0]
        raise _damaged(f"row {first_invalid + 1:,} of grid_data has no valid place or PGV")

    # Half a step is added before the wrap, so that a point just west of the grid is in column 0.
    step = grid.width / (grid.column_count - 1)
    column = np.floor((longitude - grid.west + step / 2) % 360 / step)
    row = np.round((latitude - grid.south) / grid.height * (grid.row_count - 1))
    point = row * grid.column_count + column
    fills_grid = np.array_equal(np.sort(point), np.arange(len(point)))
    if not fills_grid or column.max() >= grid.column_count:
        raise _damaged("the places of its rows do not fill the grid that it specifies")
    return pgv[np.argsort(point)].reshape(grid.row_count, grid.column_count)


def _describe_event(root: Element) -> str:
    """Return text such as "Northridge, magnitude 6.7", with whichever parts the file gives."""
    event = root.find("{*}event")
    if event is None:
        return ""
    parts = []
    description = event.get("event_description", "").strip()
    if description:
        parts.append(description)
    if "magnitude" in event.attrib:
        parts.append(f"magnitude {event.attrib['magnitude']}")
    return words.shorten(", ".join(parts), _LONGEST_DESCRIPTION)
