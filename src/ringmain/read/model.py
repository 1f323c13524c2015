"""Reads an EPANET model into a `Network`.

The file is decoded, then checked and repaired by `read.inp`, and then opened in EPANET, which says
what it means.
"""

from __future__ import annotations

import math
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any

from ringmain.core.errors import InputError
from ringmain.epanet.contents import read_contents
from ringmain.epanet.project import EpanetError
from ringmain.model.network import Geometry, InputFile, Network
from ringmain.read.decoding import check_encoding, decode
from ringmain.read.files import read_file
from ringmain.read.inp.tidy import TidyModel, tidy
from ringmain.read.log import Log
from ringmain.runtime.garbage_collection import collector_paused

_ILLEGAL_VALVE_CONNECTION = "Error 220: "  # how a line of EPANET's report starts
_LONGEST_REFUSAL = 500  # characters of EPANET's own words in a message


def read_network(
    model: str | PathLike[str] | Network | Any, *, encoding: str | None = None
) -> Network:
    """Read an EPANET input file, or take a WNTR `WaterNetworkModel`.

    `encoding` overrides the guess for a file without a byte-order mark. Repairs are listed in the
    network's `notices`. Raises `InputError` with every fault, each with its line.

    >>> import ringmain
    >>> ringmain.read_network(ringmain.example()).title
    'Ashcombe, an example town'
    """
    if isinstance(model, Network):
        return model
    if isinstance(model, str | PathLike):
        data, file = read_file(Path(model))
        if encoding:
            encoding = check_encoding(encoding)
        return _parse(data, file, encoding)
    if _is_wntr_model(model):
        # Imported late, since it needs WNTR.
        from ringmain.read.wntr_model.convert import convert

        converted = convert(model)
        return converted.complete(_parse(converted.data, converted.file, encoding=None))
    raise InputError(
        f"A model is the path of an .inp file or a WNTR model, not a {type(model).__name__}."
    )


def _is_wntr_model(model: object) -> bool:
    """Recognise a WNTR model by the name of its class, since WNTR need not be installed."""
    return any(base.__name__ == "WaterNetworkModel" for base in type(model).__mro__)


@collector_paused()
def _parse(data: bytes, file: InputFile, encoding: str | None) -> Network:
    """Turn the bytes of an input file into a network."""
    log = Log()
    # The decoded text gets no name here, so that it is freed before EPANET opens the model.
    model = tidy(decode(data, file.name, log, encoding), file.name, log)
    node_ids = tuple(node.text for node in model.nodes)
    link_ids = tuple(link.text for link in model.links)
    try:
        contents = read_contents(model.text.engine, node_ids, link_ids, model.link_tags)
    except EpanetError as refusal:
        _log_refusal(refusal, model, file.name, log)
        log.raise_errors()
        raise

    links = contents.links
    demand_model = contents.demand_model
    return Network(
        file=file,
        title=model.title,
        units=contents.units,
        nodes=contents.nodes,
        links=links,
        demands=contents.demands,
        geometry=Geometry(model.xy, links.start, links.end, model.first_vertex, model.vertices),
        headloss=contents.headloss,
        duration=contents.duration,
        start_clock=contents.start_clock,
        pressure_driven=demand_model.is_pressure_driven,
        required_pressure=demand_model.required_pressure
        if model.states_required_pressure
        else None,
        zero_pressure=demand_model.zero_pressure,
        pressure_exponent=demand_model.exponent,
        text=model.text,
        notices=log.notices(),
    )


def _log_refusal(refusal: EpanetError, model: TidyModel, file: str, log: Log) -> None:
    """Record why EPANET refuses a tidied model, in the user's terms where that is possible.

    In EPANET's report, each error is followed by the row at fault, which starts with an alias.
    """
    by_alias = {name.alias: name for name in model.nodes + model.links}
    for error, row in pairwise(refusal.details):
        valve = by_alias.get(row.split()[0])
        if valve is not None and error.startswith(_ILLEGAL_VALVE_CONNECTION):
            message = (
                f"in [VALVES], the {valve.kind} {valve} meets another control valve in a way that "
                "EPANET cannot solve. Put a short pipe between them."
            )
            log.error(f"{file}, line {valve.line}", message, order=valve.line)
    if log.failed:
        return

    errors = " ".join(line for line in refusal.details if "Error" in line)
    reason = errors[:_LONGEST_REFUSAL] or str(refusal)
    message = f"EPANET refuses the model ({reason}). Open it in EPANET to find the fault."
    log.error(file, message, order=math.inf)
