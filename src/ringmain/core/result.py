"""What every analysis returns."""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ringmain.core.arrays import Floats, Ints
from ringmain.core.network import Geometry, InputFile, ModelText
from ringmain.core.presentation import Presentation
from ringmain.core.units import Units
from ringmain.core.version import __version__

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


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
class Result:
    """The outcome of an analysis, in SI units.

    Public: `analysis`, `options`, `summary` (a dict), `tables` (pandas frames by name), `notices`,
    and the methods.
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
    version: str = __version__  # of the Ringmain that computed it

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write the report, workbook, JSON, tables and figures into a folder, and return their paths."""
        from ringmain.export.folder import save

        return save(self, Path(folder))

    def plot(self, name: str | None = None) -> Figure:
        """Draw a map or chart as a Matplotlib figure; without a name, the first map."""
        from ringmain.export.figures import plot

        return plot(self, name)

    def to_dict(self) -> dict[str, Any]:
        """The content of `result.json`."""
        from ringmain.export.document import document

        return document(self)

    def _repr_html_(self) -> str:
        from ringmain.export.report import notebook_view

        return notebook_view(self)

    def __repr__(self) -> str:
        heading = f"{self.presentation.title}: {self.presentation.subject}"
        return "\n".join([heading, *(f"- {finding}" for finding in self.presentation.findings)])
