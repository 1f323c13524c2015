"""How an analysis declares what its result means and how to show it. Exporters need nothing else."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ringmain.core import words
from ringmain.core.units import Dimension, Units

Kind = Dimension | Literal["text", "flag", "count", "number", "probability", "share"]


@dataclass(frozen=True)
class Measure:
    """A figure of the summary or a column of a table."""

    name: str
    label: str
    kind: Kind
    meaning: str

    def heading(self, units: Units) -> str:
        unit = units.label(self.kind)
        return f"{self.label} ({unit})" if unit else self.label


@dataclass(frozen=True)
class Trend:
    """How to judge a change in the figures and columns of one name."""

    worse: Literal[1, -1]  # the sign of a change for the worse
    errors: tuple[str, ...] = ()  # the first that its table has, or else the summary, is its error
    factor: float = 1.0  # from that error's unit to its own
    noise: float = 0.0  # the solver's precision, as a share of the largest value
    never: bool = False  # set if a missing value means never, which is later than any time


def lower(
    *names: str, error: str | tuple[str, ...] = (), factor: float = 1.0, noise: float = 0.0
) -> dict[str, Trend]:
    """Figures that are better when lower."""
    return dict.fromkeys(
        names, Trend(1, (error,) if isinstance(error, str) else error, factor, noise)
    )


def higher(*names: str, **precision: Any) -> dict[str, Trend]:
    return {name: replace(trend, worse=-1) for name, trend in lower(*names, **precision).items()}


def later(*names: str) -> dict[str, Trend]:
    return dict.fromkeys(names, Trend(-1, noise=1e-3, never=True))


@dataclass(frozen=True)
class TableView:
    name: str
    title: str
    columns: tuple[Measure, ...]
    element: Literal["node", "link", ""] = ""  # set if row i is node or link i of the geometry
    brief: tuple[str, ...] = ()  # the columns that a tooltip shows
    sort_by: str = ""  # the report opens with its largest values first
    key: tuple[str, ...] = ("id",)  # the columns by which rows of two results match
    inventory: bool = False  # set if its rows are assets, though it is not on the map

    def column(self, name: str) -> Measure:
        return next(column for column in self.columns if column.name == name)


@dataclass(frozen=True)
class Ranking:
    """The rows with the largest positive values of one column; without one, the first rows."""

    title: str
    table: str
    by: str
    show: tuple[str, ...]
    only: str = ""  # a flag that rows must have
    wide: bool = False  # set if it holds sentences
    sign: int = 1  # -1 for the most negative values
    rows: int = 10


@dataclass(frozen=True)
class MapLayer:
    """One column on the map; a larger value is worse, and darker. A change has a colour for either sign."""

    name: str
    title: str
    table: str
    column: str
    log: bool = False
    certain: float | None = None  # a value that is drawn darkest without stretching the scale
    outages: str = ""  # the table whose impacts a click on a link shows; by default the links' own
    click: str = "to fail it"  # what such a click is for
    out_of_service: tuple[int, ...] = ()  # the links to mark as failed; a click then fails no other
    decades: int = 6  # the most that a log scale spans
    from_least: bool = False  # a linear scale starts at the least value, not at 0
    is_order: bool = False  # the first are darkest, and show their numbers
    is_group: bool = False  # a probability, on a scale of Gay's groups
    large: bool = False  # set for a few nodes, to show behind their symbols
    compared_by: str = ""  # the column that stands in for it in a comparison
    change: Literal[1, 0, -1] = 0  # if the column is a change: its sign for the worse
    added: tuple[int, ...] = ()  # links
    removed: tuple[int, ...] = ()


@dataclass(frozen=True)
class Chart:
    """Columns of a table as curves, with a rule at the `marker` value of x.

    As `spans`, each row is a bar from x to the first y, with a dot at the second, on the line of its value of `by`.
    As a `matrix`, x holds lists of the `categories`, and each row is a line of dots.
    """

    name: str
    title: str
    table: str
    x: str
    y: tuple[str, ...]
    y_label: str
    log: Literal["", "x", "y", "xy"] = ""  # the logarithmic axes
    y_limits: tuple[float, float] | None = None  # values outside are left off
    floor: float | None = None  # the foot of the y axis, through which a curve may leave
    marker: float | None = None
    style: Literal["curve", "line", "steps", "points", "spans", "matrix"] = "curve"
    by: str = ""  # a column whose values each get a curve, for the first few of them
    x_label: str = ""  # by default the column's
    names: str = ""  # the column that names each point or span
    named: int = 0  # how many of the first points show their names
    categories: tuple[str, ...] = ()


@dataclass(frozen=True)
class Solid:
    """Three columns as a cloud that a flag colours; without one, as a surface over a grid of the first two."""

    name: str
    title: str
    table: str
    axes: tuple[str, str, str]
    flag: str = ""
    log: bool = False  # the first two axes


@dataclass(frozen=True)
class Diagram:
    """Boxes and wires, in units of a box's height with y pointing down. Boxes are coloured like a map layer."""

    colours: MapLayer
    size: tuple[float, float]
    boxes: tuple[
        tuple[float, float, float, str, int], ...
    ]  # left, middle, width, label, and row of the table or -1
    wires: tuple[tuple[float, float, float, float], ...]


@dataclass(frozen=True)
class Presentation:
    title: str
    subject: str
    findings: tuple[str, ...]
    assumptions: tuple[str, ...]
    summary: tuple[Measure, ...]
    headline: dict[str, str]  # figures of the summary, each with a few words on how good it is
    tables: tuple[TableView, ...]
    rankings: tuple[Ranking, ...] = ()
    maps: tuple[MapLayer, ...] = ()
    charts: tuple[Chart, ...] = ()
    solids: tuple[Solid, ...] = ()
    diagrams: tuple[Diagram, ...] = ()
    lists: dict[str, tuple[Measure, ...]] = field(
        default_factory=dict
    )  # more of the summary, under titles
    trends: dict[str, Trend] = field(
        default_factory=dict
    )  # by name; other figures are neither better nor worse
    unsupplied: tuple[
        str, ...
    ] = ()  # the nodes without water in the intact network, which most figures leave out
    # For a figure that names a case: the tables, columns and `summary.NAME`s that describe only that case
    particular: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def narrowed(self, tables: dict[str, dict[str, Any]]) -> Presentation:
        """Without the tables and columns that a run did not compute, and what is drawn from them."""

        def has(table: str, *columns: str) -> bool:
            return all(column in tables.get(table, ()) for column in columns)

        return replace(
            self,
            tables=tuple(
                replace(view, columns=tuple(c for c in view.columns if has(view.name, c.name)))
                for view in self.tables
                if view.name in tables
            ),
            rankings=tuple(
                replace(
                    ranking, show=tuple(name for name in ranking.show if has(ranking.table, name))
                )
                for ranking in self.rankings
                if has(ranking.table, ranking.by or ranking.show[0])
            ),
            maps=tuple(layer for layer in self.maps if has(layer.table, layer.column)),
            charts=tuple(chart for chart in self.charts if has(chart.table, chart.x, *chart.y)),
        )

    def table(self, name: str) -> TableView:
        return next(table for table in self.tables if table.name == name)

    def measure(self, name: str) -> Measure:
        return next(measure for measure in self.summary if measure.name == name)


def show(value: Any, kind: Kind, units: Units, *, with_unit: bool = True) -> str:
    """A value in SI as text in the reader's units."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "n/a"
    if kind == "text":
        return words.listing(value) if isinstance(value, list) else str(value)
    if kind == "flag":
        return "yes" if value else "no"
    if kind == "count":
        return f"{int(value):,}"
    if kind == "probability":
        return words.probability(value)
    if kind == "share":
        return words.percent(value)
    return f"{words.number(value / units.size(kind))} {units.label(kind) if with_unit else ''}".rstrip()
