"""Every row of data/papers/values.tsv: a command, a figure of its result, and what that must be.

`published` is the paper's value, left empty for an erratum. `recomputed` comes from an independent program.
"""

import csv
from functools import cache

import pytest

from models import DATA, run, shared

with (DATA / "papers" / "values.tsv").open() as table:
    ROWS = list(csv.DictReader(table, delimiter="\t"))


@cache
def result_of(command):
    def argument(word):
        if word.startswith("shared/"):
            return shared(word.removeprefix("shared/"))
        return DATA / "papers" / word if (DATA / "papers" / word).is_file() else word

    return run(*map(argument, command.split()), "--json").json


@pytest.mark.parametrize("row", ROWS, ids=[row["id"] for row in ROWS])
def test_value(row):
    result = result_of(row["command"])
    if "/" in row["figure"]:
        table, name, column = row["figure"].split("/")
        value = next(record[column] for record in result["tables"][table] if record["id"] == name)
    else:
        value = result["summary"][row["figure"]]
    assert value == pytest.approx(float(row["recomputed"]), abs=float(row["recomputed_tolerance"]))
    if row["published"]:
        assert value == pytest.approx(float(row["published"]), abs=float(row["published_tolerance"]))
