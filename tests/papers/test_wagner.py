"""Every reproducible value of Wagner, Shamir and Marks (1988)."""

import pytest

from models import run
from published import PAPERS, PUBLISHED, assert_derived, assert_row, result_of, rows_of, untested

NETWORK_A, NETWORK_B = (
    f"supply wagner_{n}.inp --data wagner_{n}_links.csv --tanks-as-sources" for n in "ab"
)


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
    "wagner1988/network_a/minimal_feasible_without_link_99/capacity_x1.2": lambda: sum(99 in s for s in states(NETWORK_A, 1.2)),
    "wagner1988/network_a/link_10_never_needed": lambda: all(10 in s for f in (0.9, 1, 1.1, 1.2) for s in states(NETWORK_A, f)),
    "wagner1988/network_a/always_needed_links": lambda: needed(NETWORK_A, 1.2),
    "wagner1988/network_b/always_needed_links": lambda: needed(NETWORK_B),
}  # fmt: skip


@rows_of("wagner1988")
def test_value(row):
    assert_row(row)


@pytest.mark.parametrize("name", DERIVED)
def test_derived_value(name):
    assert_derived(name, DERIVED[name]())


def test_minimal_feasible_states_of_network_a():
    for name, factor in (("minimal_feasible", 1), ("minimal_feasible_without_link_99", 1.2)):
        assert states(NETWORK_A, factor) == sorted(
            PUBLISHED[f"wagner1988/network_a/{name}/capacity_x{factor}"]["failed_links"]
        )


def test_the_papers_command():
    result = run(
        "supply", PAPERS / "wagner_a.inp", "--data", PAPERS / "wagner_a_links.csv", "--json"
    ).json["summary"]
    assert (result["sufficient_supply"], result["method"]) == (
        pytest.approx(0.942586596, abs=1e-9),
        "exact",
    )
    assert result["connectivity"] == pytest.approx(0.9540, abs=5e-5)


def test_every_reproduced_value_is_tested():
    assert untested("wagner1988", DERIVED) == set()
