"""Writes docs/reference.md from the analyses' own declarations."""

from pathlib import Path

import ringmain
from ringmain.analyses.catalog import ANALYSES
from ringmain.core.units import SI_UNIT, Quantity

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"


def table(headings, rows):
    return ["", *(f"| {' | '.join(cells)} |" for cells in [headings, ["---"] * len(headings), *rows]), ""]


def measures(heading, declared):
    return table([heading, "Unit", "Meaning"], [[f"`{m.name}`", SI_UNIT.get(m.kind, ""), m.meaning] for m in declared])


def option(name, field):
    users = [command for command, analysis in ANALYSES.items() if name in analysis.options.model_fields]
    default = f"{field.default.value:g}" if isinstance(field.default, Quantity) else field.default
    shown = {"None": "", "()": "", "False": "off", "True": "on"}.get(str(default), str(default))
    return [f"`{name}`", "all" if len(users) == len(ANALYSES) else ", ".join(users), shown, field.description]


def reference():
    fields = {name: field for analysis in ANALYSES.values() for name, field in analysis.options.model_fields.items()}
    lines = [
        "# Reference",
        "",
        "## Options",
        "",
        "These are the names in Python and in a config file. As a flag, `min_pressure` is `--min-pressure`, and",
        "`--no-sensitivity` turns off an option that is on.",
        *table(["Option", "Commands", "Default", "Meaning"], [option(*field) for field in fields.items()]),
    ]
    for name, analysis in ANALYSES.items():
        view = analysis.function(ringmain.example()).presentation
        figures = ", ".join(f"`{figure.name}`" for figure in (*view.maps, *view.charts))
        lines += [f"## Results of `{name}`", "", f"Figures: {figures}.", *measures("Summary", view.summary)]
        for declared in view.tables:
            lines += [f"### Table `{declared.name}`", *measures("Column", declared.columns)]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8", newline="\n")
