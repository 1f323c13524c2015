"""Our solver beside EPANET, and beside the equations themselves where EPANET cannot be trusted."""

import numpy as np
import pytest

import epanet_loop
import ringmain
from agreement import Study, both_residuals, level_gap
from models import column, packaged, shared
from random_models import random_model


def served(path, **options):
    result = ringmain.outages(path, [], min_pressure="20m", epanet_physics=True, **options)
    assert result.summary["unsolved"] == 0
    return {
        name: share
        for name, share in column(result, "links", "served_fraction").items()
        if not np.isnan(share)
    }


@pytest.mark.parametrize("seed", range(40))
def test_random_model_with_every_kind_of_element(write, seed):
    path = write(random_model(seed))
    result = ringmain.outages(path, [], min_pressure="20m", epanet_physics=True)
    intact = epanet_loop.outage(path)
    assert column(result, "links", "flow") == pytest.approx(intact["flow"], abs=2e-5)
    theirs = {name: share for name, share in epanet_loop.sweep(path).items() if not np.isnan(share)}
    ours = column(result, "links", "served_fraction")
    assert result.summary["unsolved"] == 0
    assert {name: ours[name] for name in theirs} == pytest.approx(theirs, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(21, 61))
def test_random_model_through_a_day_of_controls_and_rules(write, seed):
    link = ("P3", "Trunk", "U", "P10")[seed % 4]
    assert level_gap(write(random_model(seed, operated=True)), [link]) < 0.02


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["ringmain", "epanet"])
@pytest.mark.parametrize(
    ("model", "link"), [("Net3", "10"), ("Net3", "335"), ("Net3", "329"), ("Net3", "238"), ("ctown", "PU2"), ("ctown", "PU4"), ("ctown", "P15")]
)  # fmt: skip
def test_tank_levels_through_a_day(model, link, engine):
    path = shared("reference/ctown.inp") if model == "ctown" else packaged(model)
    assert level_gap(path, [link], engine=engine) < 0.01


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Net1", "Net3", "ky3", "ky5", "ky7", "ky14", "L-TOWN"])
def test_single_outages_of_a_public_model(name):
    theirs = {
        link: share
        for link, share in epanet_loop.sweep(packaged(name)).items()
        if not np.isnan(share)
    }
    ours = served(packaged(name))
    assert len(theirs) > 0.99 * len(ours)
    assert {link: ours[link] for link in theirs} == pytest.approx(theirs, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*(f"ky{k}" for k in range(1, 16)), "Net6", "BWSN_Network_2"])
def test_no_single_outage_is_unsolved_and_the_worst_are_right(name):
    assert ringmain.outages(packaged(name), [], min_pressure="20m").summary["unsolved"] == 0
    ours = served(packaged(name))
    for link in sorted(ours, key=ours.get)[:3]:
        theirs = epanet_loop.outage(packaged(name), [link])
        if ours[link] != pytest.approx(theirs["served"], abs=1e-3):
            our_errors, its_errors = both_residuals(packaged(name), Study(packaged(name)), [link])
            assert (our_errors.head, our_errors.water) == pytest.approx((0, 0), abs=2e-4)
            assert its_errors.head > 100 or its_errors.water > abs(ours[link] - theirs["served"])


@pytest.mark.slow
def test_where_epanet_stalls_a_constant_power_pump_only_we_meet_its_law():
    path = packaged("ky11")
    ours, theirs = both_residuals(path, Study(path), [])
    assert ours.head < 2e-4 < 100 < theirs.head
    assert "Pump" in theirs.link
    assert served(path, only="P-1") == pytest.approx(
        served(path, only="P-1", engine="epanet"), abs=1e-3
    )


@pytest.mark.slow
@pytest.mark.parametrize("count", [30, 300])
@pytest.mark.parametrize("name", ["ky4", "ky9", "ky10", "ky15", "Net6", "etown_BIWS"])
def test_many_pipes_out_in_any_order(name, count):
    path = shared(f"networks/{name}.inp") if name == "etown_BIWS" else packaged(name)
    study, random = Study(path), np.random.default_rng(1)
    links = study.network.links
    outages = [
        random.choice(np.flatnonzero(links.kind == "pipe"), count, replace=False)
        for _ in range(100)
    ]
    for solver in (study.engine, study.within_limits):
        forwards, backwards = solver.snapshots(outages), solver.snapshots(outages[::-1])
        assert forwards.solved.all()
        np.testing.assert_array_equal(forwards.head, backwards.head[::-1])
        np.testing.assert_array_equal(forwards.outflow, backwards.outflow[::-1])
    for outage in outages[:2]:
        ours = both_residuals(path, study, [links.ids[k] for k in outage])[0]
        assert ours.head < 1e-3
        assert ours.water < 1e-4


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("at", [3600 * 7, 3600 * 13 + 1200])
def test_snapshot_later_in_the_day(write, seed, at):
    path = write(random_model(seed, operated=True))
    theirs = epanet_loop.history(path, [], 86400).get(at)
    options = {
        "at": f"{at}s",
        "min_pressure": "20m",
        "only": ["P3", "Trunk", "U", "Riser"],
        "epanet_physics": True,
    }
    ours, cross_check = (
        ringmain.outages(path, [], engine=engine, **options) for engine in ("ringmain", "epanet")
    )
    if theirs:  # EPANET's steps need not meet the time
        assert column(ours, "links", "flow") == pytest.approx(theirs["flow"], abs=1e-4)
    assert column(ours, "links", "served_fraction") == pytest.approx(
        column(cross_check, "links", "served_fraction"), abs=1e-3, nan_ok=True
    )


@pytest.mark.slow
@pytest.mark.parametrize("units", ["GPM", "CFS", "CMH", "MLD"])
@pytest.mark.parametrize("seed", range(4))
def test_other_units(write, seed, units):
    with epanet_loop.Epanet(
        write(random_model(seed + 100, operated=True).replace("POWER 12", "HEAD ONE"))
    ) as model:
        model("setflowunits", {"CFS": 0, "GPM": 1, "MLD": 7, "CMH": 8}[units])
        model("saveinpfile", "converted.inp")
    assert level_gap("converted.inp", ["P3"]) < 0.02


@pytest.mark.parametrize("links", [["P-114", "P-1277", "P-841"], ["P-1958", "P-522", "~@Pump-3"]])
def test_delivery_that_is_nearly_a_step(monkeypatch, links):
    monkeypatch.setattr("agreement.SERVICE_PRESSURE", 0.1001)
    study = Study(packaged("ky12"))
    outage = np.array([study.network.links.index[link] for link in links])
    assert study.engine.snapshots([outage]).solved.all()
    assert study.within_limits.snapshots([outage]).solved.all()
    ours = both_residuals(packaged("ky12"), study, links)[0]
    assert ours.head < 2e-4
    assert ours.water < 1e-4
