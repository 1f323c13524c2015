"""The papers' values and models, and the checks that their tests share.

A row of data/papers/values.tsv holds a command, a figure of its result, and what that must be.
`published` is the paper's value, left empty for an erratum. `recomputed` comes from an independent program.
"""

import csv
import json
from functools import cache

import pytest

import ringmain
from models import DATA, run, shared

PAPERS = DATA / "papers"
TABULATED = ("wagner1988", "stopit2018")  # the papers whose tests call `rows_of`

with (PAPERS / "values.tsv").open() as table:
    ROWS = list(csv.DictReader(table, delimiter="\t"))
assert all(row["id"].startswith(TABULATED) for row in ROWS), (
    "values.tsv has a row that no test reads"
)

PUBLISHED = {
    f"{paper}/{value['id']}": value
    for paper in TABULATED
    for value in json.loads((PAPERS / f"{paper}.json").read_text())["values"]
}


def rows_of(paper):
    """Run a test once for each of a paper's rows."""
    rows = [row for row in ROWS if row["id"].startswith(paper)]
    return pytest.mark.parametrize("row", rows, ids=[row["id"] for row in rows])


@cache
def result_of(command):
    def argument(word):
        if word.startswith("shared/"):
            return shared(word.removeprefix("shared/"))
        return PAPERS / word if (PAPERS / word).is_file() else word

    return run(*map(argument, command.split()), "--json").json


def assert_row(row):
    result = result_of(row["command"])
    if "/" in row["figure"]:
        table, name, column = row["figure"].split("/")
        value = next(record[column] for record in result["tables"][table] if record["id"] == name)
    else:
        value = result["summary"][row["figure"]]
    assert value == pytest.approx(float(row["recomputed"]), abs=float(row["recomputed_tolerance"]))
    if row["published"]:
        assert value == pytest.approx(
            float(row["published"]), abs=float(row["published_tolerance"])
        )


def assert_derived(name, found):
    value = PUBLISHED[name]
    exact = not value["tolerance"]
    assert found == (value["recomputed"] if exact else pytest.approx(value["recomputed"], rel=1e-8))
    if value["status"] == "reproduced":
        assert found == (
            value["published"]
            if exact
            else pytest.approx(value["published"], abs=value["tolerance"])
        )


def untested(paper, derived):
    """The paper's reproducible values that are neither in a row nor among the derived ones."""
    reproduced = {
        name
        for name, value in PUBLISHED.items()
        if name.startswith(paper) and value["status"] == "reproduced"
    }
    return reproduced - {row["id"] for row in ROWS if row["published"]} - set(derived)


@cache
def classical(model):
    """The indices of one of the networks of Maiolo and others."""
    text, pressure = (
        (PAPERS / f"{model.removesuffix('_short')}.inp").read_text(),
        "45m" if model == "walski" else "15m",
    )
    if model.endswith("_short"):  # Table 12 drops node 1 and pipe 1, and keeps the flows
        lines = [
            line for line in text.splitlines() if not line.startswith((" 1 27", " 1 R1", " 1 -100"))
        ]
        text = "\n".join(lines).replace(
            " 2 1 2 243.8", f" 2 R1 2 {243.8 + 609.6 * (128 / 130) ** 1.852}"
        )
    with open("model.inp", "w") as file:
        file.write(text)
    return ringmain.indices("model.inp", min_pressure=pressure, demand_driven=True)
