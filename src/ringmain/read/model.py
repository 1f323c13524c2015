"""Reads an EPANET model into a Network."""

from __future__ import annotations

import math
import re
import tempfile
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
        return _parse(*read_file(Path(model)), encoding and check_encoding(encoding))
    if any(kind.__name__ == "WaterNetworkModel" for kind in type(model).__mro__):
        return _parse(*_from_wntr(model), None)
    raise InputError(
        f"A model is the path of an .inp file or a WNTR model, not a {type(model).__name__}."
    )


def _from_wntr(model: Any) -> tuple[bytes, InputFile]:
    from wntr.network.io import write_inpfile

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.inp")
        write_inpfile(model, str(path), units=model.options.hydraulic.inpfile_units)
        # WNTR opens with comments that hold the time of writing, which would change the checksum.
        path.write_bytes(re.sub(rb"\A(;.*\n)+", b"", path.read_bytes()))
        data, file = read_file(path)
    return data, InputFile(Path(model.name or "model.inp").name, file.sha256)


@collector_paused()
def _parse(data: bytes, file: InputFile, encoding: str | None) -> Network:
    log = Log()
    model = tidy(decode(data, file.name, log, encoding), file.name, log)
    node_ids, link_ids = tuple(n.text for n in model.nodes), tuple(n.text for n in model.links)
    try:
        contents = read_contents(model.text.engine, node_ids, link_ids, model.link_tags)
    except EpanetError as refusal:
        _explain(refusal, model, file.name, log)
        log.raise_errors()
        raise
    links = contents.links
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
        pressure_driven=contents.required_pressure is not None,
        required_pressure=contents.required_pressure if model.states_required_pressure else None,
        text=model.text,
        notices=log.notices(),
    )


def _explain(refusal: EpanetError, model: TidyModel, file: str, log: Log) -> None:
    """Put EPANET's objections in the user's terms. Each line of its report is followed by the row at fault."""
    names = {name.alias: name for name in model.nodes + model.links}
    for objection, row in zip(refusal.details, refusal.details[1:], strict=False):
        found, name = re.match(r"Error (\d+): (.*?):?$", objection), names.get(row.split()[0])
        if found and name and found[1] == "220":
            message = (
                f"in [VALVES], the {name.kind} {name} meets another control valve in a way that EPANET cannot "
                "solve. Put a short pipe between them."
            )
            log.error(f"{file}, line {name.line}", message, name.line)
    if not log.failed:
        details = " ".join(line for line in refusal.details if "Error" in line)[:500] or refusal
        log.error(
            file,
            f"EPANET refuses the model ({details}). Open it in EPANET to find the fault.",
            math.inf,
        )
