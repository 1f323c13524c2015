"""Writes docs/reference.md from the analyses' own declarations."""

from pathlib import Path

import ringmain
from ringmain.analyses.catalog import ANALYSES
from ringmain.core.units import SI_UNIT, Quantity

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
# Options that between them bring out every figure; the last run has every column.
RUNS = {"outages": [{}, {"fail": "BridgeMain", "facilities": True, "segments": True, "duration": "1h"}]}


def table(headings, rows):
    return ["", *(f"| {' | '.join(cells)} |" for cells in [headings, ["---"] * len(headings), *rows]), ""]


def measures(heading, declared):
    return table([heading, "Unit", "Meaning"], [[f"`{m.name}`", SI_UNIT.get(m.kind, ""), m.meaning] for m in declared])


def options():
    """An option has a row for each of its meanings."""
    users = {}
    for command, analysis in ANALYSES.items():
        for name, field in analysis.options.model_fields.items():
            users.setdefault((name, field.description), (field, []))[1].append(command)
    return [option(name, *found) for (name, _), found in users.items()]


def option(name, field, users):
    default = field.default.value if isinstance(field.default, Quantity) else field.default
    default = f"{default:g}" if isinstance(default, float) else default
    shown = {"None": "", "()": "", "False": "off", "True": "on"}.get(str(default), str(default))
    return [f"`{name}`", "all" if len(users) == len(ANALYSES) else ", ".join(users), shown, field.description]


def reference():
    lines = [
        "# Reference",
        "",
        "## Options",
        "",
        "These are the names in Python and in a config file. As a flag, `min_pressure` is `--min-pressure`, and",
        "`--no-sensitivity` turns off an option that is on.",
        *table(["Option", "Commands", "Default", "Meaning"], options()),
    ]
    for name, analysis in ANALYSES.items():
        views = [analysis.function(ringmain.example(), **chosen).presentation for chosen in RUNS.get(name, [{}])]
        figures = ", ".join({f"`{figure.name}`": 0 for view in views for figure in (*view.maps, *view.charts)})
        lines += [f"## Results of `{name}`", "", f"Figures: {figures}.", *measures("Summary", views[0].summary)]
        for declared in {table.name: table for view in views for table in view.tables}.values():
            lines += [f"### Table `{declared.name}`", *measures("Column", declared.columns)]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8", newline="\n")
