"""Turns a WNTR model into the text of an input file, and the things that no such file holds."""

from __future__ import annotations

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ringmain.model.network import InputFile, Leak, Network, OwnPressures
from ringmain.read.log import Log
from ringmain.read.wntr_model.checks import check_model
from ringmain.read.wntr_model.controls import write_operation
from ringmain.read.wntr_model.junctions import read_leaks, read_own_pressures
from ringmain.read.wntr_model.text import write_text


class Converted(NamedTuple):
    """A WNTR model in two parts: an input file, and the rest by the ID of each junction."""

    data: bytes
    file: InputFile
    leaks: dict[str, list[Leak]]
    own_pressures: dict[str, OwnPressures]
    notices: tuple[str, ...]

    def complete(self, network: Network) -> Network:
        """Add the rest to the network that was read from `data`."""
        index = network.nodes.index
        return replace(
            network,
            leaks={index[name]: tuple(leaks) for name, leaks in self.leaks.items()},
            own_pressures={index[name]: own for name, own in self.own_pressures.items()},
            notices=self.notices + network.notices,
        )


def convert(model: Any) -> Converted:
    """Convert a model, or raise one `InputError` that names all that cannot be carried over."""
    log = Log()
    check_model(model, log)
    leaks = read_leaks(model, log)
    own_pressures = read_own_pressures(model, log)
    operation = write_operation(model, log)
    log.raise_errors()

    data = write_text(model, operation, log).encode()
    checksum = hashlib.sha256(data)
    checksum.update(repr((leaks, own_pressures)).encode())
    file = InputFile(Path(model.name or "model.inp").name, checksum.hexdigest())
    return Converted(data, file, leaks, own_pressures, log.notices())
