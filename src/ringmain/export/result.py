"""What every analysis returns: a result's content, with the methods that export it."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ringmain.export.json_document import document
from ringmain.read.results import read_result
from ringmain.results.content import ResultContent

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(ResultContent):
    """The outcome of an analysis, in SI units.

    Public: `analysis`, `options`, `summary` (a dict), `tables` (pandas frames by name), `notices`,
    and the methods.
    """

    # The exporters are slow to import, and many scripts use none. So each method loads its own.

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write the report, workbook, JSON, tables and figures to a folder; return their paths."""
        from ringmain.export.folder import save

        return save(self, Path(folder))

    def plot(self, name: str | None = None) -> Figure:
        """Draw a map or chart as a Matplotlib figure; without a name, the first map."""
        from ringmain.export.figures import plot

        return plot(self, name)

    def to_dict(self) -> dict[str, Any]:
        """The content of `result.json`."""
        return document(self)

    def _repr_html_(self) -> str:
        from ringmain.export.report import notebook_view

        return notebook_view(self)

    def __repr__(self) -> str:
        heading = f"{self.presentation.title}: {self.presentation.subject}"
        findings = [f"- {finding}" for finding in self.presentation.findings]
        return "\n".join([heading, *findings])


def load_result(path: str | PathLike[str]) -> Result:
    """Read a result that was saved: its `result.json`, or the folder that holds it.

    >>> import ringmain
    >>> files = ringmain.check(ringmain.example()).save("checked")
    >>> ringmain.load_result("checked").summary["tanks"]
    2
    """
    content = read_result(path)
    return Result(**vars(content))
