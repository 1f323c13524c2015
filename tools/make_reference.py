"""Writes docs/reference.md from the analyses' own declarations."""

from pathlib import Path

import ringmain
from ringmain.analyses.catalog import ANALYSES
from ringmain.core.units import SI_UNIT, Quantity

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
# Options that between them bring out every figure and column
RUNS = {
    "outages": [{}, {"fail": "BridgeMain", "facilities": True, "segments": True, "duration": "1h"}],
    "supply": [
        {"gradient": 1e-4},
        {"hydraulics": True, "samples": 9, "budget": 1},
        {"assets": [], "pipe_failure": 0},
    ],
    "rank": [{"importance": "frequency"}],
    "quake": [{"magnitude": 6, "epicentre": "Hospital", "damage": "leaks", "scenarios": 9}],
    "repair": [{"damaged": "P1"}],
    "resilience": [{"hazard": "flood", "scenarios": 50}],
    "blocks": [{"storage": "9h"}],
}


def table(headings, rows):
    return [
        "",
        *(f"| {' | '.join(cells)} |" for cells in [headings, ["---"] * len(headings), *rows]),
        "",
    ]


def measures(heading, declared):
    return table(
        [heading, "Unit", "Meaning"],
        [[f"`{m.name}`", SI_UNIT.get(m.kind, ""), m.meaning] for m in declared],
    )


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
    return [
        f"`{name}`",
        "all" if len(users) == len(ANALYSES) else ", ".join(users),
        shown,
        field.description,
    ]


def reference():
    lines = [
        "# Reference",
        "",
        "## Options",
        "",
        "These are the names in Python and in a config file. "
        "As a flag, `min_pressure` is `--min-pressure`, and",
        "`--no-sensitivity` turns off an option that is on.",
        *table(["Option", "Commands", "Default", "Meaning"], options()),
    ]
    for name, analysis in ANALYSES.items():
        subject = ringmain.example().with_name(
            "works.txt" if analysis.takes_diagram else "town.inp"
        )
        views = [
            analysis.function(subject, **chosen).presentation for chosen in RUNS.get(name, [{}])
        ]
        drawn = [
            figure
            for view in views
            for figure in (
                *view.maps,
                *view.charts,
                *view.solids,
                *(d.colours for d in view.diagrams),
            )
        ]
        figures = ", ".join({f"`{figure.name}`": 0 for figure in drawn})
        lines += [
            f"## Results of `{name}`",
            "",
            f"Figures: {figures}.",
            *measures("Summary", views[0].summary),
        ]
        tables = {}
        for declared in (table for view in reversed(views) for table in view.tables):
            tables.setdefault(declared.name, {}).update(dict.fromkeys(declared.columns))
        for title, columns in tables.items():
            lines += [f"### Table `{title}`", *measures("Column", columns)]
    view = ringmain.compare(ringmain.example(), ringmain.example(), "check").presentation
    lines += ["## Results of `compare`", *measures("Summary", view.summary)]
    for title in ("figures", "inventory"):
        lines += [f"### Table `{title}`", *measures("Column", view.table(title).columns)]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8", newline="\n")
