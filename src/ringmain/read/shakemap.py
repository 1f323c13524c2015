"""Reads the peak ground velocity of a USGS ShakeMap, from its grid.xml."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple, NoReturn
from xml.etree import ElementTree

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError
from ringmain.core.units import SPELLINGS
from ringmain.model.network import InputFile
from ringmain.read.files import read_file

_FETCH = "Download the event's grid.xml from USGS again, and unpack it if it is zipped."


class ShakeMap(NamedTuple):
    pgv: Floats  # by row from the south and by column from the west
    extent: tuple[float, float, float, float]  # west, south, width and height
    event: str
    file: InputFile


def read_shakemap(path: Path) -> ShakeMap:
    data, file = read_file(path)

    def refuse(fault: str, remedy: str = _FETCH) -> NoReturn:
        raise InputError(f"{file.name}: {fault}. {remedy}") from None

    if b"<!ENTITY" in data.replace(b"\0", b""):
        refuse("a ShakeMap grid defines no XML entities")
    try:
        root = ElementTree.fromstring(data.lstrip())
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        refuse(f"this is not XML, or it is cut short ({error})")
    specification, body = root.find("{*}grid_specification"), root.find("{*}grid_data")
    if specification is None or body is None:
        refuse("this is no ShakeMap grid, having no grid_specification and grid_data")
    fields = {field.get("name", "").upper(): field for field in root.findall("{*}grid_field")}
    if lacking := [name for name in ("LON", "LAT", "PGV") if name not in fields]:
        refuse(f"the grid has no field {lacking[0]}", "Give grid.xml, not uncertainty.xml.")
    if (unit := fields["PGV"].get("units", "").lower()) not in SPELLINGS["velocity"]:
        refuse(f'the unit of PGV is "{words.shorten(unit)}", where cm/s is expected')
    try:
        west, east, south, north = (
            float(specification.attrib[k]) for k in ("lon_min", "lon_max", "lat_min", "lat_max")
        )
        shape = int(specification.attrib["nlat"]), int(specification.attrib["nlon"])
        wanted = [int(fields[name].attrib["index"]) - 1 for name in ("LON", "LAT", "PGV")]
    except (KeyError, ValueError) as error:
        refuse(f"its grid_specification or a grid_field is damaged at {error}")
    width, height = (east - west) % 360, north - south  # a grid may cross the date line
    if not (
        min(shape) > 1
        and 0 < width < 360
        and 0 < height <= 180
        and set(wanted) <= set(range(len(fields)))
    ):
        refuse("its grid_specification gives no area, or a field's index is out of range")
    rows = [line for line in (body.text or "").splitlines() if line.strip()]
    if len(rows) != shape[0] * shape[1]:
        refuse(f"it has {len(rows):,} rows of data for {shape[1]:,} by {shape[0]:,} points")
    try:
        table = np.loadtxt(rows, ndmin=2, comments=None)
    except ValueError as error:
        refuse(f"in grid_data, {str(error).partition(';')[0].rstrip('.')}")
    if table.shape[1] != len(fields):
        refuse(f"its rows have {table.shape[1]} values for {len(fields)} fields")
    lon, lat, pgv = table[:, wanted].T
    if len(odd := np.flatnonzero(~(np.isfinite(lon + lat + pgv) & (pgv >= 0)))):
        refuse(f"row {odd[0] + 1:,} of grid_data has no valid place or PGV")
    step = width / (shape[1] - 1)
    column = np.floor((lon - west + step / 2) % 360 / step)
    row = np.round((lat - south) / height * (shape[0] - 1))
    place = row * shape[1] + column
    if not np.array_equal(np.sort(place), np.arange(len(rows))) or column.max() >= shape[1]:
        refuse("the places of its rows do not fill the grid that it specifies")
    event = root.find("{*}event")
    about = {} if event is None else event.attrib
    named = [
        about.get("event_description", "").strip(),
        f"magnitude {about['magnitude']}" if "magnitude" in about else "",
    ]
    values = pgv[np.argsort(place)].reshape(shape) * SPELLINGS["velocity"][unit]
    return ShakeMap(
        values,
        (west, south, width, height),
        words.shorten(", ".join(filter(None, named)), 100),
        file,
    )
