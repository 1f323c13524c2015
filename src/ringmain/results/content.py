"""The data of a result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import Units
from ringmain.core.version import __version__
from ringmain.model.network import Geometry, InputFile, ModelText
from ringmain.results.presentation import Presentation

if TYPE_CHECKING:
    import pandas as pd


class ModelCopy(NamedTuple):
    """A copy of the model to write, with one value for each node as its initial quality."""

    name: str
    text: ModelText
    quality: Floats


class Impacts(NamedTuple):
    """Who loses water in the outage that each row of a table stands for.

    Row i closes `links[first_link[i]:first_link[i + 1]]`. Its runs are found in the same way; each has a position
    in `nodes`, a number of nodes from there on, and their index in `GRADES`.
    """

    table: str
    nodes: Ints
    first_run: Ints
    runs: Ints
    first_link: Ints
    links: Ints


FORMAT = 1  # of result.json
GRADES = ("Low pressure", "Loses over half", "Cut off")


@dataclass(frozen=True, eq=False, repr=False)
class ResultContent:
    """The outcome of an analysis, in SI units. Exporters take this; users get `export.result.Result`."""

    analysis: str
    inputs: tuple[InputFile, ...]
    options: dict[str, Any]
    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    notices: list[str]
    shown_units: Units
    presentation: Presentation
    geometry: Geometry | None = None
    model_copy: ModelCopy | None = None
    impacts: tuple[Impacts, ...] = ()
    version: str = __version__  # of the Ringmain that computed it
