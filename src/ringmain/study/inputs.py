"""Takes a model and asset data in any of the forms that the public functions accept."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from ringmain.core.errors import InputError
from ringmain.core.units import Dimension, Quantity, Units
from ringmain.model.assets import AssetData
from ringmain.model.network import Network
from ringmain.read.assets import find_assets, read_asset_files
from ringmain.read.model import read_network
from ringmain.results.presentation import Kind, show
from ringmain.runtime.parallel import current_checkpoint
from ringmain.study.notes import Notes
from ringmain.study.options.base import flag_name
from ringmain.study.options.groups import GisOptions

Model: TypeAlias = str | PathLike[str] | Network | Any  # or a WNTR model
Assets: TypeAlias = str | PathLike[str] | Sequence[str | PathLike[str]] | AssetData | None


@dataclass(frozen=True)
class Inputs:
    """What the user gave: a network, its asset data, and the units in which to read of them."""

    network: Network
    assets: AssetData
    shown_units: Units

    def show(self, value: Any, kind: Kind) -> str:
        """Write a value in SI as text in the reader's units."""
        return show(value, kind, self.shown_units)


def load_inputs(
    model: Model, assets: Assets, options: GisOptions, *, repair_times_optional: bool = False
) -> tuple[Inputs, Notes]:
    """Read the model and its data, and start the notes with what the readers had to say.

    An analysis that has repair times of its own sets `repair_times_optional`. A failure rate
    without a repair time is then no error, and the asset's downtime stays NaN.

    This also tells a checkpoint which run this is, so that its sweeps can resume.
    """
    network = read_network(model, encoding=options.encoding)
    data = _asset_data(network, assets, options, repair_times_optional)
    inputs = Inputs(network, data, network.units.shown_as(options.units))
    notes = Notes(notices=[*network.notices, *data.notices], files=[network.file, *data.files])
    if options.snap is not None:
        option_in_si("snap", options.snap, "length", network, notes)
    _identify_run(inputs, options, notes)
    return inputs, notes


def option_in_si(
    name: str, given: Quantity, dimension: Dimension, network: Network, notes: Notes
) -> float:
    """Convert an option that has a unit, and record the value for the result's JSON."""
    value = network.units.to_si(given, dimension)
    notes.options_in_si[name] = value
    return value


def paths_of(assets: Assets) -> list[Path]:
    """Return one path, or several, as a list. Anything else is refused."""
    files = [assets] if isinstance(assets, str | PathLike) else assets
    if isinstance(files, Sequence) and all(isinstance(file, str | PathLike) for file in files):
        return [Path(file) for file in files]
    raise InputError(
        f"Asset data is a path, a list of paths or AssetData, not a {type(assets).__name__}."
    )


def _asset_data(
    network: Network, assets: Assets, options: GisOptions, repair_times_optional: bool
) -> AssetData:
    if assets is None:
        return find_assets(network, options.encoding, repair_times_optional=repair_times_optional)
    if not isinstance(assets, AssetData):
        return read_asset_files(
            network,
            paths_of(assets),
            options.encoding,
            asked_for=True,
            crs=options.crs,
            snap=options.snap,
            repair_times_optional=repair_times_optional,
        )
    if assets.node_ids != network.nodes.ids or assets.link_ids != network.links.ids:
        raise InputError(
            f"The asset data was read for another network. Read it again for {network.file.name}."
        )
    return assets


def _identify_run(inputs: Inputs, options: GisOptions, notes: Notes) -> None:
    """Give the checkpoint all that the run depends on, under names that its errors can use."""
    checkpoint = current_checkpoint()
    if checkpoint is None:
        return
    identity: dict[str, object] = {
        "the analysis": type(options).__name__,
        "the model": inputs.network.file.sha256,
        "the asset data": [file.sha256 for file in inputs.assets.files],
    }
    for name, value in options:
        if name != "workers":
            identity[flag_name(name)] = repr(value)

    def read_since() -> object:
        """Later steps read the files that options name, such as a ShakeMap."""
        return [file.sha256 for file in notes.files], notes.options_in_si

    checkpoint.begin(identity, read_since)
