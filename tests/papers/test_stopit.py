"""Every reproducible value of STOP-IT D4.1 (2018)."""

import pytest

from published import assert_derived, assert_row, result_of, rows_of, untested

MAIN, DOWNSTREAM = (
    f"blocks stopit_rbd_{name}.txt --data stopit_components.csv" for name in ("main", "downstream")
)


def cut_sets(command):
    return sorted(sorted(row["members"]) for row in result_of(command)["tables"]["cut_sets"])


# The values that are no single figure of a result
DERIVED = {
    "stopit2018/table8/cut_sets_to_order_3": lambda: cut_sets(f"{MAIN} --order 3"),
    "stopit2018/table9/downstream_cut_sets": lambda: cut_sets(DOWNSTREAM),
    "stopit2018/cut_set_count_to_order_4": lambda: len(cut_sets(f"{MAIN} --order 4")),
    "stopit2018/downtime_min_per_year": lambda: result_of(MAIN)["summary"]["unavailability_bound"] * 8760 * 60,
    "stopit2018/years_between_failures": lambda: 1 / result_of(MAIN)["summary"]["failures_per_year"],
}  # fmt: skip


@rows_of("stopit2018")
def test_value(row):
    assert_row(row)


@pytest.mark.parametrize("name", DERIVED)
def test_derived_value(name):
    assert_derived(name, DERIVED[name]())


def test_every_reproduced_value_is_tested():
    assert untested("stopit2018", DERIVED) == set()
