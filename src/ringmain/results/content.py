"""The data of a result, without the methods that export it."""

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

# The version of the layout of result.json.
FORMAT = 1

# How badly an outage affects a node, from least to most.
GRADES = ("Low pressure", "Loses over half", "Cut off")


class ModelCopy(NamedTuple):
    """A copy of the model to write, with one value for each node as its initial quality.

    Attributes:
        name: The name of the file to write.
        text: The model as EPANET input.
        quality: The value of each node, in the model's order.
    """

    name: str
    text: ModelText
    quality: Floats


class Impacts(NamedTuple):
    """Who loses water in the outage that each row of a table stands for.

    The report shows this on its map. A list of nodes for every outage would be too large, so the
    lists are run-length encoded: a run is a stretch of `nodes` that all have the same grade.

    Attributes:
        table: The name of the table.
        nodes: Indices of nodes, in an order that makes the runs long.
        first_run: Row i has the runs `runs[first_run[i]:first_run[i + 1]]`.
        runs: Three numbers for each run: its first position in `nodes`, its number of nodes, and
            their grade as an index into `GRADES`.
        first_link: Row i closes the links `links[first_link[i]:first_link[i + 1]]`.
        links: Indices of links.
    """

    table: str
    nodes: Ints
    first_run: Ints
    runs: Ints
    first_link: Ints
    links: Ints


@dataclass(frozen=True, eq=False, repr=False)
class ResultContent:
    """The outcome of an analysis, in SI units.

    Exporters take this. Users get `export.result.Result`, which adds the methods that export it.

    Attributes:
        analysis: The name of the analysis, such as "assess".
        inputs: The files that were read.
        options: The options of the run, as values that JSON can hold.
        summary: The single figures, by the names in `presentation.summary`.
        tables: The tables, by the names in `presentation.tables`.
        notices: Sentences on the inputs and the method that may bear on the figures.
        shown_units: The units in which people see the result.
        presentation: What the figures and columns mean, and how to show them.
        geometry: Where the nodes and links are drawn, if the result is about a network.
        model_copy: A copy of the model to write beside the other files.
        impacts: Who loses water, for each table whose rows are outages.
        version: The version of the Ringmain that computed the result.
    """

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
    version: str = __version__
