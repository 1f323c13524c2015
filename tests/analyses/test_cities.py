"""What changes for large models, tried on small ones by lowering the sizes at which it does."""

from pathlib import Path

import numpy as np
import pytest

import cities
import ringmain
from models import assert_same_state, run
from ringmain.analyses.resilience import blame
from ringmain.cli import analyses as commands
from ringmain.export import folder
from ringmain.export import writer_processes as helpers
from ringmain.graph import topology
from ringmain.hydraulics import linear
from ringmain.study import intact


@pytest.fixture
def city(write):
    return ringmain.read_network(write(cities.city(4000)))


def test_generated_city_is_seeded_and_sound(city):
    assert cities.city(1500) == cities.city(1500) != cities.city(1500, seed=1)
    summary = ringmain.outages(city).summary
    assert (len(city.links), set(city.kinds)) == (
        4000,
        {"pipe", "pump", "valve", "junction", "tank", "reservoir"},
    )
    assert (summary["unsolved"], summary["intact_served_fraction"]) == (0, pytest.approx(1))


def test_own_snapshot_in_the_other_order_equals_epanets(city, monkeypatch):
    by_epanet = ringmain.check(city, at="7h")
    monkeypatch.setattr(intact, "_MOST_LOOPS", 0)
    monkeypatch.setattr(linear, "_MOST_LOOPS", 0)
    own = ringmain.check(city, at="7h")
    assert "Ringmain's solver" in " ".join(own.presentation.assumptions)
    assert_same_state(own, by_epanet, rel=1e-3)  # the model's own accuracy


def test_sampled_betweenness_says_so_and_its_errors_hold(city, monkeypatch):
    monkeypatch.setattr(topology, "MAX_EXACT_NODES", 1000)
    shaking = {
        "pgv": "30cm/s",
        "scenarios": 0,
        "sensitivity": False,
        "order": 1,
        "method": "sample",
        "samples": 9,
    }
    for function, options, table, names in (
        (
            ringmain.indices,
            {},
            "nodes",
            ("average_shortest_path", "efficiency", "mean_betweenness", "max_betweenness"),
        ),
        (ringmain.quake, shaking, "links", ("betweenness_trm",)),
    ):
        found, true = (
            function(city, exact_betweenness=exact, **options) for exact in (False, True)
        )
        assert ["random nodes" in " ".join(result.notices) for result in (found, true)] == [
            True,
            False,
        ]
        for name in names:
            assert (
                true.summary[f"{name}_error"]
                == 0
                < abs(found.summary[name] - true.summary[name])
                <= found.summary[f"{name}_error"]
            )
        gaps = abs(found.tables[table]["betweenness"] - true.tables[table]["betweenness"])
        assert np.mean(gaps <= found.tables[table]["betweenness_error"]) >= 0.95
        assert [found.summary.get(name) for name in ("diameter", "radius")] == [
            true.summary.get(name) for name in ("diameter", "radius")
        ]


def contents(path):
    return {
        file.name: file.read_bytes() for file in Path(path).iterdir() if file.suffix != ".xlsx"
    }  # which has a date


def test_helpers_write_the_same_files(monkeypatch):
    monkeypatch.setattr(commands, "_LARGE_MODEL", 0)
    for workers in (1, 3):
        assert run("outages", "--example", "--workers", workers, "--out", workers).code == 0
    assert contents("1") == contents("3")


def test_dead_helper_loses_no_file():
    result = ringmain.check(ringmain.example())
    with helpers.start_writers(1) as (helper,):
        helper.stop()
        assert [path.name for path in folder.save(result, Path("a"), [helper])] == [
            path.name for path in result.save("b")
        ]


def test_blame_from_a_part_of_the_assets_says_so_and_adds_up(monkeypatch):
    monkeypatch.setattr(blame, "_MOST_ALONE", 20)
    result = ringmain.resilience(ringmain.example(), hazard="flood", scenarios=200)
    assert "only the 20 with" in " ".join(result.notices)
    assert result.tables["drivers"]["blame"].sum() == pytest.approx(
        1 - result.summary["resilience"]
    )
