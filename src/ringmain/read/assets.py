"""Reads asset data from workbooks, delimited text and GIS layers.

This module takes the files through the steps that `ringmain.read.tables` describes. That is also
the place to learn how to add a column of asset data.
"""

from __future__ import annotations

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ringmain.core import words
from ringmain.core.errors import InputError
from ringmain.core.units import Quantity, parse_quantity
from ringmain.model.assets import AssetData, Attribute
from ringmain.model.network import InputFile, Network
from ringmain.read.files import names_in_folder, read_file
from ringmain.read.gis.formats import is_gis, read_layers
from ringmain.read.gis.layer import Overlay
from ringmain.read.log import Log
from ringmain.read.tables.combine.asset_data import combine_facts
from ringmain.read.tables.formats.detect import read_sheets
from ringmain.read.tables.layout import find_table
from ringmain.read.tables.rows.assets import OtherModelIds
from ringmain.read.tables.rows.reader import NetworkTableReader
from ringmain.read.tables.sheet import Sheet
from ringmain.runtime.garbage_collection import collector_paused

if TYPE_CHECKING:
    from ringmain.read.gis.matcher import LayerMatcher

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_TEXT_SUFFIXES = (".csv", ".tsv")
_GUIDE_SHEET = "Guide"  # the template's instructions, which hold no table


def read_assets(
    network: Network,
    *files: str | PathLike[str],
    encoding: str | None = None,
    crs: str | None = None,
    snap: str | float | None = None,
) -> AssetData:
    """Read failure data, sources and defaults for a network, from tables or GIS layers.

    Tables can be xlsx, xls, ods, CSV or TSV files, and are recognised by their headers. `crs` is
    the model's reference system, and `snap` the distance within which features match assets.
    Raises `InputError` with every fault, each with its cell.

    >>> import ringmain
    >>> model = ringmain.example()
    >>> ringmain.read_assets(ringmain.read_network(model), model.with_suffix(".xlsx"))
    <AssetData from town.xlsx>
    """
    if not isinstance(network, Network):
        raise InputError(
            "read_assets takes the network first, as read_network returns it, and then the files."
        )
    try:
        distance = None if snap is None else parse_quantity(snap, "length")
    except ValueError as reason:
        raise InputError(f"snap: {snap} {reason}.") from None
    paths = [Path(file) for file in files]
    return read_asset_files(network, paths, encoding, asked_for=True, crs=crs, snap=distance)


def find_assets(
    network: Network, encoding: str | None, *, repair_times_optional: bool = False
) -> AssetData:
    """Read the workbook, or else the CSV file, that lies beside the model and has its name."""
    return read_asset_files(
        network,
        files_beside(network.file),
        encoding,
        asked_for=False,
        repair_times_optional=repair_times_optional,
    )


def files_beside(file: InputFile) -> list[Path]:
    """Return the workbook, or else the text table, that has a model's name and folder, if any.

    The list holds one path at most. Raises `InputError` if there are several to choose from.
    """
    if not file.path:
        return []
    model = Path(file.path)
    namesakes = []
    for name in names_in_folder(model):
        path = model.with_name(name)
        if path != model and path.stem.casefold() == model.stem.casefold():
            namesakes.append(path)

    workbooks = [path for path in namesakes if path.suffix.lower() in _WORKBOOK_SUFFIXES]
    text_tables = [path for path in namesakes if path.suffix.lower() in _TEXT_SUFFIXES]
    candidates = workbooks or text_tables
    if len(candidates) > 1:
        names = words.listing([path.name for path in candidates])
        raise InputError(
            f"{model.name}: {names} all have the model's name. Choose one with --data."
        )
    return candidates


@collector_paused()
def read_asset_files(
    network: Network,
    paths: list[Path],
    encoding: str | None,
    *,
    asked_for: bool,
    foreign: OtherModelIds | None = None,
    crs: str | None = None,
    snap: Quantity | None = None,
    repair_times_optional: bool = False,
) -> AssetData:
    """Read and combine files of asset data. Raises `InputError` with the faults of all of them.

    `asked_for` says that the user named the files, so that one without data is an error. A file
    that was only found beside the model gets a notice instead. Rows that name a `foreign` ID are
    skipped. With `repair_times_optional`, an asset may have a failure rate and no repair time.
    """
    if not paths:
        return AssetData.empty(network)
    log = Log()
    opener = _FileOpener(network, encoding, crs, snap, log)
    reader = NetworkTableReader(network, log, foreign)

    files: list[InputFile] = []
    summaries: list[str] = []
    overlays: dict[str, Overlay] = {}
    for path in paths:
        try:
            contents = opener.open(path)
        except InputError as error:
            log.include(error)
            continue
        files += [*contents.companions, contents.file]
        summaries += _read_contents(contents, reader, log, asked_for=asked_for)
        overlays |= contents.overlays
    log.raise_errors()

    data = combine_facts(network, reader.facts, log, repair_times_optional=repair_times_optional)
    attributes = dict(data.attributes)
    for field, overlay in overlays.items():
        attributes[field] = Attribute(overlay.values, by_kind={})
        summaries += overlay.summaries
    return replace(
        data,
        attributes=attributes,
        files=tuple(files),
        tables=tuple(summaries),
        notices=log.notices(),
    )


class _Contents(NamedTuple):
    """What a file holds, whatever its format."""

    file: InputFile
    sheets: list[Sheet]
    overlays: dict[str, Overlay]  # by attribute; each replaces that of an earlier file
    companions: list[InputFile]  # the further files that it is made of


class _FileOpener:
    """Opens the files of asset data for one network."""

    def __init__(
        self,
        network: Network,
        encoding: str | None,
        crs: str | None,
        snap: Quantity | None,
        log: Log,
    ) -> None:
        self._network = network
        self._encoding = encoding
        self._crs = crs
        self._snap = snap
        self._log = log
        self._matcher: LayerMatcher | None = None

    def open(self, path: Path) -> _Contents:
        data, file = read_file(path)
        if not is_gis(data):
            sheets = read_sheets(data, file.name, self._network.ids, self._encoding, self._log)
            return _Contents(file, sheets, overlays={}, companions=[])

        layers, companions = read_layers(data, file, self._encoding, self._log)
        if self._matcher is None:
            # This needs the GIS extra, which `read_layers` has just found to be installed.
            from ringmain.read.gis.matcher import LayerMatcher

            self._matcher = LayerMatcher(self._network, self._crs, self._snap, self._log)
        sheets, overlays = self._matcher.match(layers)
        return _Contents(file, sheets, overlays, companions)


def _read_contents(
    contents: _Contents, reader: NetworkTableReader, log: Log, *, asked_for: bool
) -> list[str]:
    """Read the tables of one file, report what was not used, and return a line on each table."""
    name = contents.file.name
    must_be_a_table = asked_for and len(contents.sheets) == 1
    tables = [find_table(sheet, log, expected=must_be_a_table) for sheet in contents.sheets]
    has_tables = any(tables)

    summaries = []
    for sheet, table in zip(contents.sheets, tables, strict=True):
        if table:
            rows = words.count(reader.read(table), "row")
            summaries.append(f"{sheet}: {rows} of {table.kind.name}")
        elif has_tables and sheet.name != _GUIDE_SHEET:
            log.note(f"{name}: sheets that were not used, having no known header", sheet.name)

    if asked_for:
        has_data = has_tables or bool(contents.overlays)
        if not has_data and not log.failed:
            log.error(
                name,
                'it has no table with a known header, such as "Link ID" and "Probability". '
                "Add one.",
            )
    elif has_tables:
        log.note(f"Asset data was taken from {name}, which has the model's name")
    else:
        log.note(f"{name} has the model's name but no table with a known header, and was not used")
    return summaries
