"""Every row of data/papers/values.tsv: a command, a figure of its result, and what that must be.

`published` is the paper's value, left empty for an erratum. `recomputed` comes from an independent program.
"""

import csv
import json
from functools import cache

import pytest

from models import DATA, run, shared

with (DATA / "papers" / "values.tsv").open() as table:
    ROWS = list(csv.DictReader(table, delimiter="\t"))

PUBLISHED = {
    f"{paper}/{value['id']}": value
    for paper in ("wagner1988", "stopit2018")
    for value in json.loads((DATA / "papers" / f"{paper}.json").read_text())["values"]
}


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
        assert value == pytest.approx(
            float(row["published"]), abs=float(row["published_tolerance"])
        )


MAIN, DOWNSTREAM = (
    f"blocks stopit_rbd_{name}.txt --data stopit_components.csv" for name in ("main", "downstream")
)
NETWORK_A, NETWORK_B = (
    f"supply wagner_{n}.inp --data wagner_{n}_links.csv --tanks-as-sources" for n in "ab"
)


def cut_sets(command):
    return sorted(sorted(row["members"]) for row in result_of(command)["tables"]["cut_sets"])


def states(command, factor=1):
    rows = result_of(f"{command} --capacity-factor {factor}")["tables"]["minimal_states"]
    return sorted(sorted(map(int, row["failed"])) for row in rows)


def needed(command, factor=1):
    return [
        int(row["id"])
        for row in result_of(f"{command} --capacity-factor {factor}")["tables"]["links"]
        if row["is_needed"]
    ]


# The values that are no single figure of a result
DERIVED = {
    "stopit2018/table8/cut_sets_to_order_3": lambda: cut_sets(f"{MAIN} --order 3"),
    "stopit2018/table9/downstream_cut_sets": lambda: cut_sets(DOWNSTREAM),
    "stopit2018/cut_set_count_to_order_4": lambda: len(cut_sets(f"{MAIN} --order 4")),
    "stopit2018/downtime_min_per_year": lambda: result_of(MAIN)["summary"]["unavailability_bound"] * 8760 * 60,
    "stopit2018/years_between_failures": lambda: 1 / result_of(MAIN)["summary"]["failures_per_year"],
    "wagner1988/network_a/minimal_feasible_without_link_99/capacity_x1.2": lambda: sum(99 in s for s in states(NETWORK_A, 1.2)),
    "wagner1988/network_a/link_10_never_needed": lambda: all(10 in s for f in (0.9, 1, 1.1, 1.2) for s in states(NETWORK_A, f)),
    "wagner1988/network_a/always_needed_links": lambda: needed(NETWORK_A, 1.2),
    "wagner1988/network_b/always_needed_links": lambda: needed(NETWORK_B),
}  # fmt: skip


@pytest.mark.parametrize("name", DERIVED)
def test_derived_value(name):
    found, value = DERIVED[name](), PUBLISHED[name]
    exact = not value["tolerance"]
    assert found == (value["recomputed"] if exact else pytest.approx(value["recomputed"], rel=1e-8))
    if value["status"] == "reproduced":
        assert found == (
            value["published"]
            if exact
            else pytest.approx(value["published"], abs=value["tolerance"])
        )


def test_minimal_feasible_states_of_network_a():
    for name, factor in (("minimal_feasible", 1), ("minimal_feasible_without_link_99", 1.2)):
        assert states(NETWORK_A, factor) == sorted(
            PUBLISHED[f"wagner1988/network_a/{name}/capacity_x{factor}"]["failed_links"]
        )


def test_every_reproduced_value_is_tested():
    reproduced = {name for name, value in PUBLISHED.items() if value["status"] == "reproduced"}
    assert reproduced - {row["id"] for row in ROWS if row["published"]} - set(DERIVED) == set()
