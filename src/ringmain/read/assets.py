"""Reads asset data from workbooks, delimited text and GIS layers."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from ringmain.core import words
from ringmain.core.errors import InputError
from ringmain.core.units import Quantity, parse_quantity
from ringmain.model.assets import PLACEHOLDERS, AssetData, Attribute
from ringmain.model.network import InputFile, Network
from ringmain.read.files import neighbours, read_file
from ringmain.read.gis.layers import is_gis, read_layers
from ringmain.read.log import Log
from ringmain.read.tables.attributes import as_stated, gather_attributes
from ringmain.read.tables.combine import link_failures, node_failures
from ringmain.read.tables.costs import gather_costs
from ringmain.read.tables.facts import Facts
from ringmain.read.tables.layout import find_table
from ringmain.read.tables.opening import sheets_of
from ringmain.read.tables.rows import Foreign, RowReader
from ringmain.runtime.garbage_collection import collector_paused

_WORKBOOKS, _TEXT = (".xlsx", ".xlsm", ".xls", ".ods"), (".csv", ".tsv")


def read_assets(
    network: Network,
    *files: str | PathLike[str],
    encoding: str | None = None,
    crs: str | None = None,
    snap: str | float | Quantity | None = None,
) -> AssetData:
    """Read failure data, sources and defaults for a network, from xlsx, xls, ods, CSV or TSV files, or GIS layers.

    Tables are recognised by their headers. `crs` is the model's reference system, and `snap` the distance within which
    features match assets. Raises `InputError` with every fault, each with its cell.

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
        within = (
            None
            if snap is None
            else snap
            if isinstance(snap, Quantity)
            else parse_quantity(snap, "length")
        )
    except ValueError as reason:
        raise InputError(f"snap: {snap} {reason}.") from None
    return read_tables(
        network, [Path(file) for file in files], encoding, asked_for=True, crs=crs, snap=within
    )


def find_assets(network: Network, encoding: str | None) -> AssetData:
    """Read the workbook, or else the CSV file, that lies beside the model and has its name."""
    return read_tables(network, files_beside(network.file), encoding, asked_for=False)


def files_beside(file: InputFile) -> list[Path]:
    model = Path(file.path)
    beside = [model.with_name(name) for name in neighbours(model)] if file.path else []
    named = [
        path for path in beside if path.stem.casefold() == model.stem.casefold() and path != model
    ]
    found = [p for p in named if p.suffix.lower() in _WORKBOOKS] or [
        p for p in named if p.suffix.lower() in _TEXT
    ]
    if len(found) > 1:
        names = words.listing([path.name for path in found])
        raise InputError(
            f"{model.name}: {names} all have the model's name. Choose one with --data."
        )
    return found


@collector_paused()
def read_tables(
    network: Network,
    paths: list[Path],
    encoding: str | None,
    *,
    asked_for: bool,
    foreign: Foreign | None = None,
    crs: str | None = None,
    snap: Quantity | None = None,
) -> AssetData:
    if not paths:
        return AssetData.empty(network)
    log, facts = Log(), Facts()
    reader = RowReader(network, facts, log, foreign)
    files: list[InputFile] = []
    tables, matcher = [], None
    for path in paths:
        try:
            data, file = read_file(path)
            if is_gis(data):
                layers, further = read_layers(data, file, encoding, log)
                from ringmain.read.gis.matching import (
                    Matcher,
                )  # it needs the extra, which is now known to be there

                matcher = matcher or Matcher(
                    network, crs, snap and network.units.to_si(snap, "length"), log
                )
                sheets, files = matcher.sheets(layers), files + further
            else:
                sheets = sheets_of(data, file.name, network.ids, encoding, log)
        except InputError as error:
            log.include(error)
            continue
        found = [
            find_table(sheet, log, expected=asked_for and len(sheets) == 1) for sheet in sheets
        ]
        for sheet, table in zip(sheets, found, strict=True):
            if table:
                tables.append(f"{sheet}: {words.count(reader.read(table), 'row')} of {table.kind}")
            elif any(found) and sheet.name != "Guide":
                log.note(
                    f"{file.name}: sheets that were not used, having no known header", sheet.name
                )
        files.append(file)
        if not any(found) and not asked_for:
            log.note(
                f"{file.name} has the model's name but no table with a known header, and was not used"
            )
        elif (
            not any(found) and not log.failed and not (is_gis(data) and matcher and matcher.floods)
        ):
            log.error(
                file.name,
                'it has no table with a known header, such as "Link ID" and "Probability". Add one.',
            )
        elif not asked_for:
            log.note(f"Asset data was taken from {file.name}, which has the model's name")
    log.raise_errors()
    links, nodes = link_failures(network, facts, log), node_failures(network, facts, log)
    attributes, costs = gather_attributes(network, facts, log), gather_costs(facts, log)
    log.raise_errors()
    if matcher and matcher.floods:
        attributes["flood_depth"], tables = Attribute(matcher.flood, {}), tables + matcher.floods
    defaults = {
        str(name): float(fact.value) for name, fact in facts.of("defaults", "value").items()
    }
    materials = facts.of("links", "material")
    return AssetData(
        node_ids=network.nodes.ids,
        link_ids=network.links.ids,
        links=links,
        nodes=nodes,
        materials=tuple(
            str(materials[i].value) if i in materials else "" for i in range(len(network.links))
        ),
        sources=tuple(node for node in facts.of("nodes", "source") if isinstance(node, int)),
        critical=tuple(
            n
            for n, fact in facts.of("nodes", "critical").items()
            if isinstance(n, int) and fact.value
        ),
        weights={
            n: float(fact.value)
            for n, fact in facts.of("nodes", "weight").items()
            if isinstance(n, int)
        },
        valves=dict(
            sorted(
                ((link, int(getattr(network.links, end)[link])), str(fact.value))
                for end in ("start", "end")
                for link, fact in facts.of("links", f"valve at {end}").items()
                if isinstance(link, int)
            )
        ),
        default_probability={
            k: defaults[f"{k} probability"] for k in PLACEHOLDERS if f"{k} probability" in defaults
        },
        default_downtime={
            k.removesuffix("downtime").strip(): v
            for k, v in defaults.items()
            if k.endswith("downtime")
        },
        capacities={
            k: float(fact.value)
            for k, fact in facts.of("links", "capacity").items()
            if isinstance(k, int)
        },
        attributes=attributes,
        costs=costs,
        stated=as_stated(network, facts),
        min_pressure=defaults.get("pressure"),
        files=tuple(files),
        tables=tuple(tables),
        notices=log.notices(),
    )
