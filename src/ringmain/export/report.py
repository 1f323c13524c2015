"""A result as HTML: the report, which is one file that needs no network, and its parts.

The templates in `assets/` are `report.html` and `notebook.html`, and their parts `sections.html`,
`rankings.html` and `diagram.html`. The scripts beside them draw the map, the tables and the charts
from `page_data`. The app serves the same sections and scripts.
"""

from __future__ import annotations

import re
from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ringmain.export.display.diagram_shapes import diagram_shapes
from ringmain.export.display.rankings import headline_figures, summary_lists, top_rows
from ringmain.export.json_document import to_json
from ringmain.export.page_data import page_data
from ringmain.results.content import ResultContent

# The report joins these ES modules into one script. So each must come after those that it imports,
# and no two may declare the same name at their top level.
_SCRIPTS = (
    "dom.js",  # builds elements
    "format.js",  # writes values as text
    "colours.js",  # the colours that do not come with the data
    "geometry.js",  # where the nodes and links are
    "outage-panel.js",  # the outage that the map shows
    "map-drawing.js",  # paints the map
    "map-input.js",  # the map's pointer and keyboard
    "map.js",  # the map's state, legend and tooltip
    "table.js",  # the full tables
    "charts.js",  # charts in two dimensions
    "charts-3d.js",  # charts in three dimensions
    "page.js",  # puts all of them into the sections
)
_IMPORT_OR_EXPORT = re.compile(r"^import [^;]*;\n|^export ", re.MULTILINE)
_START_SCRIPT = 'mount(document, JSON.parse(document.getElementById("data").textContent));'


def report(result: ResultContent) -> str:
    """Return the whole report, with its data, style sheet and scripts inside it."""
    # With "<" escaped, no ID can end the script element that holds the data.
    data = to_json(page_data(result)).replace("<", "\\u003c")
    plotly = _plotly_script() if result.presentation.charts else ""
    return _render(
        "report.html",
        result,
        style=Markup(_asset("report.css")),
        data=Markup(data),
        plotly=Markup(plotly),
        script=Markup(_joined_scripts()),
    )


def page_html(result: ResultContent) -> str:
    """Return the report's sections alone, for the app. The scripts draw into them."""
    return _render("sections.html", result)


def notebook_view(result: ResultContent) -> str:
    """Return a short form of the report that needs no scripts, for a notebook's cell."""
    return _render("notebook.html", result)


def _plotly_script() -> str:
    """Return plotly.js, from the installed Python package."""
    return (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8")


def _render(template_name: str, result: ResultContent, **inlined: Markup) -> str:
    presentation = result.presentation
    rankings = [top_rows(result, ranking) for ranking in presentation.rankings]
    rankings = [ranking for ranking in rankings if ranking.rows]
    # A first ranking that has sentences goes before the map.
    leading = [ranking for ranking in rankings[:1] if ranking.wide]
    template = _templates().get_template(template_name)
    return template.render(
        view=presentation,
        result=result,
        headline=headline_figures(result),
        diagrams=[diagram_shapes(result, diagram) for diagram in presentation.diagrams],
        lists=summary_lists(result),
        leading=leading,
        rankings=rankings[len(leading) :],
        version=result.version,
        **inlined,
    )


@cache
def _templates() -> Environment:
    loader = PackageLoader("ringmain.export", "assets")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)


def _joined_scripts() -> str:
    modules = "\n".join(_asset(name) for name in _SCRIPTS)
    return _IMPORT_OR_EXPORT.sub("", modules) + _START_SCRIPT


def _asset(name: str) -> str:
    return (files("ringmain.export") / "assets" / name).read_text("utf-8")
