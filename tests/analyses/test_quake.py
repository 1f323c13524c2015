import itertools
import math

import networkx as nx
import numpy as np
import pytest
import wntr
from scipy import optimize, stats

import ringmain
from models import column, packaged, refusal, run
from ringmain.hazards.fragility import draw_damage
from ringmain.runtime.draws import keys_of, uniforms

PATHS = {"scenarios": 0, "sensitivity": False, "order": 1}
RING = """[JUNCTIONS]
A 0 10
B 0 30
[RESERVOIRS]
R 50
[PIPES]
a R A 1000 400 120
b A B 2000 400 120
c R B 3000 400 120
[OPTIONS]
Units LPS
[COORDINATES]
R 0 0
A 1000 0
B 1000 2000
[VERTICES]
c 0 2000
"""
IN_DEGREES = (
    RING.replace("R 0 0", "R 179.995 10")
    .replace("A 1000 0", "A 180.004 10")
    .replace("B 1000 2000", "B 180.004 10.018")
    .replace("c 0 2000", "c 179.995 10.018")
)
LINE = (
    "[JUNCTIONS]\nA 0 10\n[RESERVOIRS]\nR 50\n[PIPES]\na R A 1000 200 120\n[OPTIONS]\nUnits LPS\n"
)


def rate(cm_per_s):
    return 0.00187 * cm_per_s / 2.54 / 304.8


def rock(magnitude, metres):
    return 10 ** (-0.848 + 0.775 * magnitude - 1.834 * math.log10(metres / 1000 + 17)) / 100


def grid(west=179.9, east=-179.9, unit="cm/s", fields=("LON", "LAT", "MMI", "PGV")):
    """As USGS writes it: rows from the north-west, with the longitude changing fastest. PGV is bilinear in the place."""
    points = [
        {"LON": (lon + 180) % 360 - 180, "LAT": lat, "MMI": 7, "PGV": 30 + 100 * (lon - west) + 50 * (lat - 10)}
        for lat in (10.1, 10.0, 9.9) for lon in np.linspace(west, west + 0.2, 5)
    ]  # fmt: skip
    return "\n".join([
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>',
        '<shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap" event_id="x">',
        '<event magnitude="6.4" event_description="Test Island" />',
        f'<grid_specification lon_min="{west}" lat_min="9.9" lon_max="{east}" lat_max="10.1" nlon="5" nlat="3"/>',
        *(f'<grid_field index="{k + 1}" name="{name}" units="{unit if name == "PGV" else "dd"}" />' for k, name in enumerate(fields)),
        "<grid_data>", *(" ".join(f"{point[name]:.4f}" for name in fields) for point in points), "</grid_data>",
        "</shakemap_grid>",
    ])  # fmt: skip


@pytest.mark.parametrize(("ground", "method"), [("rock", 1), ("soil", 2), ("mean", None)])
def test_shaking_and_repair_rates_against_wntr(ground, method):
    model = wntr.network.WaterNetworkModel(str(packaged("Net3")))
    wntr.morph.scale_node_coordinates(model, 1000, return_copy=False)
    earthquake = wntr.scenario.Earthquake((32000, 15000), 6.5, 0)
    pgv = earthquake.pgv_attenuation_model(
        earthquake.distance_to_epicenter(model, element_type=wntr.network.Pipe), method
    )
    found = ringmain.quake(
        packaged("Net3"),
        magnitude=6.5,
        epicentre="32,15",
        coordinate_unit="km",
        ground=ground,
        **PATHS,
    )
    links = found.tables["links"].set_index("id").loc[pgv.index]
    assert links["pgv"].tolist() == pytest.approx(pgv.tolist(), rel=1e-9)
    rates = earthquake.repair_rate_model(pgv) / (3.28 * 0.3048)  # WNTR takes a metre as 3.28 ft
    assert (links["repairs_per_km"] / 1000).tolist() == pytest.approx(rates.tolist(), rel=1e-9)


@pytest.mark.parametrize("name", ["Net3", "Anytown", "ky2"])
def test_betweenness_against_networkx(name):
    result = ringmain.quake(packaged(name), pgv="23cm/s", method="sample", samples=1, **PATHS)
    links, graph = result.tables["links"], nx.MultiGraph()
    graph.add_edges_from(zip(links["start_node"], links["end_node"], links["id"], strict=True))
    expected = {edge[2]: value for edge, value in nx.edge_betweenness_centrality(graph).items()}
    assert column(result, "links", "betweenness") == pytest.approx(expected, rel=1e-9)
    pipes = links[links["kind"] == "pipe"]
    survival = np.exp(-rate(23) * pipes["length"])
    assert result.summary["betweenness_trm"] == pytest.approx(
        np.average(survival, weights=pipes["id"].map(expected))
    )


def test_paths_and_service_against_every_state(write):
    fragile = write("Kind,Median PGV (cm/s),Beta\nreservoir,400,0.6", "f.csv")
    result = ringmain.quake(
        write(RING), fragile, pgv="150cm/s", scenarios=4000, level=["75cm/s", "150cm/s"]
    )
    for point, pgv in zip(result.tables["curves"].itertuples(), (75, 150), strict=True):
        chances = [-math.expm1(-rate(pgv) * length) for length in (1000, 2000, 3000)] + [
            stats.lognorm(0.6, scale=400).cdf(pgv)
        ]
        every = served = 0
        for a, b, c, r in itertools.product((True, False), repeat=4):
            chance = (
                math.prod(
                    1 - q if works else q for works, q in zip((a, b, c, r), chances, strict=True)
                )
                * r
            )
            fed = a or (b and c), c or (a and b)
            every, served = (
                every + chance * all(fed),
                served + chance * (0.25 * fed[0] + 0.75 * fed[1]),
            )
        assert (point.connectivity, point.connected_fraction) == pytest.approx(
            (every, served), abs=1e-12
        )
        assert abs(point.served_fraction - served) < point.served_fraction_error < 0.09
        pairs = sum(p * q for p, q in itertools.combinations(chances[:3], 2))
        assert point.cut_set_trm == pytest.approx(1 - pairs - chances[3])
    nodes = result.tables["nodes"][:2]
    assert np.all(
        abs(nodes["service_lost"] - nodes["unreachability"]) < nodes["service_lost_error"]
    )


def test_breaks_and_leaks_are_poisson():
    luck = uniforms(keys_of("link", ["a"]), 0, 0, 100_000)
    damage = draw_damage(luck, -np.expm1([-2.0]), np.array([2.0]), 0.2)
    for counts, chances in (
        (damage.breaks, stats.poisson(0.4).pmf([1, 2, 3])),
        (damage.leaks, math.exp(-0.4) * stats.poisson(1.6).pmf([1, 2, 3])),
    ):
        assert np.bincount(counts)[1:4] / len(luck) == pytest.approx(chances, abs=0.004)


def test_a_leak_and_a_break_by_hand(write):
    resistance, orifice_coefficient = (
        10.6668 * 1000 / 120**1.852 / 0.2**4.871,
        0.6 * math.pi * 0.01 * math.sqrt(2 * 9.80665),
    )
    table = ringmain.quake(
        write(LINE), pgv="400cm/s", damage="leaks", scenarios=60, sensitivity=False
    ).tables["scenarios"]
    assert {(0, 0), (0, 1), (0, 2), (1, 0)} <= set(
        zip(table["closed"], table["leaks"], strict=True)
    )
    for row in table.itertuples():

        def leak(p, leaks=row.leaks):
            return 0.03 * leaks * orifice_coefficient * p**0.5

        pressure = optimize.brentq(lambda p: 50 - p - resistance * (0.01 + leak(p)) ** 1.852, 0, 50)
        pouring = optimize.brentq(
            lambda q: 50 - resistance / 2 * q**1.852 - (q / orifice_coefficient) ** 2, 0, 9
        )
        assert row.served_fraction == pytest.approx(1 - row.closed)
        # An open end is fitted at 20 m, and Hazen-Williams is not quite quadratic.
        assert row.discharge == (
            pytest.approx(pouring, rel=0.04)
            if row.closed
            else pytest.approx(leak(pressure), rel=1e-4)
        )


@pytest.mark.parametrize("damage", ["closed", "leaks"])
@pytest.mark.parametrize("model", [packaged("Net3"), ringmain.example()], ids=["Net3", "town"])
def test_scenarios_agree_with_epanet_and_ignore_the_workers(model, damage):
    options = {
        "pgv": "90cm/s",
        "damage": damage,
        "scenarios": 40,
        "sensitivity": False,
        "order": 1,
        "method": "sample",
        "samples": 9,
    }
    ours, twice, theirs = (
        ringmain.quake(model, **options, **more).tables["scenarios"]
        for more in ({"workers": 1}, {"workers": 2}, {"engine": "epanet"})
    )
    assert ours.equals(twice)
    assert (ours["status"] == "solved").all()
    solved = theirs["status"] == "solved"
    assert solved.sum() > 30
    for name in {"served_fraction", "discharge"} & set(ours):
        assert ours[name][solved].tolist() == pytest.approx(
            theirs[name][solved].tolist(), rel=1e-3, abs=1e-4
        )


def test_k1_by_pipe_class_and_default(write):
    data = [
        write("Link ID,Material,K1\na,PVC,2\nb,PVC,\nc,Steel,", "l.csv"),
        write("Material,Diameter (mm),K1\nPVC,300+,0.5\nPVC,<300,9", "c.csv"),
    ]
    result = ringmain.quake(write(RING), data, pgv="10in/s", **PATHS)
    assert column(result, "links", "k1") == {"a": 2, "b": 0.5, "c": 1}
    assert column(result, "links", "failure_probability")["a"] == pytest.approx(
        -math.expm1(-2 * rate(25.4) * 1000)
    )
    result = ringmain.quake(
        write(RING), [*data, write("Parameter,Value\nK1,0.7", "d.csv")], pgv="10in/s", **PATHS
    )
    assert column(result, "links", "k1")["c"] == 0.7


def test_a_link_is_shaken_at_its_middle_in_the_stated_unit(write):
    def at_c(**options):
        result = ringmain.quake(
            write(RING), magnitude=6, epicentre="R", ground="rock", **options, **PATHS
        )
        return column(result, "links", "pgv")["c"], any(
            "disagree" in notice for notice in result.notices
        )

    assert at_c() == at_c(coordinate_unit="fit") == (pytest.approx(rock(6, 1500)), False)
    assert at_c(coordinate_unit="ft") == (pytest.approx(rock(6, 1500 * 0.3048)), True)
    assert at_c(coordinate_unit="2.5m") == (pytest.approx(rock(6, 3750)), True)
    result = run(
        "quake",
        write(IN_DEGREES),
        "--magnitude",
        6,
        "--epicentre",
        "-180.005,9.9",
        "--scenarios",
        0,
        "--json",
    ).json
    assert result["tables"]["nodes"][2]["distance"] == pytest.approx(11119.5, rel=1e-5)


@pytest.mark.parametrize(
    "form", [{}, {"unit": "cms", "fields": ("PGV", "LON", "LAT"), "east": 180.1}]
)
def test_shakemap_across_the_date_line(write, form):
    result = ringmain.quake(write(IN_DEGREES), shakemap=write(grid(**form), "grid.xml"), **PATHS)
    assert column(result, "nodes", "pgv") == pytest.approx({"R": 0.395, "A": 0.404, "B": 0.413})
    assert result.inputs[-1].name == "grid.xml"


def test_shakemap_under_a_projected_or_anchored_model(write):
    shakemap = write(grid(2.9, 3.1), "grid.xml")
    anchored = ringmain.quake(write(RING), shakemap=shakemap, anchor="R,3,10", **PATHS)
    # The middle of UTM zone 31 is 3° east, and 10° north lies 1,105,412 m up it.
    shifted = (
        RING.replace("R 0 0", "R 500000 1105412")
        .replace("A 1000 0", "A 501000 1105412")
        .replace("B 1000 2000", "B 501000 1107412")
        .replace("c 0 2000", "c 500000 1107412")
    )
    projected = ringmain.quake(write(shifted), shakemap=shakemap, crs="EPSG:32631", **PATHS)
    expected = 0.4 + 1000 / 111_195 / math.cos(math.radians(10)) + 0.5 * 2000 / 111_195
    for result in (anchored, projected):
        assert column(result, "nodes", "pgv")["B"] == pytest.approx(expected, abs=1e-4)
    assert "--crs, or place one node" in refusal(ringmain.quake, write(RING), shakemap=shakemap)
    assert "leaves out pipe a" in refusal(
        ringmain.quake, write(RING), shakemap=shakemap, anchor="R,10,3"
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [('name="PGV"', 'name="STDPGV"', "no field PGV"), ("cm/s", "ln(cm/s)", "unit of PGV"), ('nlon="5"', 'nlon="4"', "15 rows"),
     ("</grid_data>", "", "cut short"), ("7.0000 35.0000", "7.0000 x", "in grid_data"), ("7.0000 35.0000", "7.0000 -1", "row 1 of"),
     ("179.9500 10.1000", "179.9000 10.1000", "do not fill"), ("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>', "entities"),
     ('lat_min="9.9"', "", "lat_min")],
)  # fmt: skip
def test_a_damaged_shakemap_is_refused(write, old, new, message):
    assert old in grid()
    assert message in refusal(
        ringmain.quake, write(IN_DEGREES), shakemap=write(grid().replace(old, new), "grid.xml")
    )


@pytest.mark.parametrize(
    ("options", "table", "message"),
    [({}, "", "No earthquake"), ({"pgv": 9, "magnitude": 5}, "", "Give one of them"), ({"magnitude": 5}, "", "go together"),
     ({"pgv": "9m"}, "", "not a velocity"), ({"magnitude": 5, "epicentre": "AA"}, "", "neither a node nor a point"),
     ({"magnitude": 5, "epicentre": "A", "coordinate_unit": "yards"}, "", "yards is not known"),
     ({"magnitude": 5, "epicentre": "A", "crs": "EPSG:0"}, "", "no known reference system"),
     ({"magnitude": 5, "epicentre": "A", "level": "9cm/s"}, "", "a magnitude from 0 to 10"),
     ({}, "Link ID,PGV (cm/s)\na,9", "no PGV for pipe b and pipe c"), ({"pgv": 9}, "Node ID,Median PGV\nR,9", "no dispersion"),
     ({}, "Link ID,PGV (m/s)\na,90", "cell B2")],
)  # fmt: skip
def test_bad_input(write, options, table, message):
    assert message in refusal(
        ringmain.quake, write(RING), [write(table, "t.csv")] if table else [], **options
    )


def test_no_shaking_harms_nothing(write):
    summary = ringmain.quake(write(RING), pgv=0).summary
    assert [
        summary[name]
        for name in ("served_fraction", "connectivity", "cut_set_trm", "betweenness_trm")
    ] == pytest.approx([1] * 4)


def test_with_an_anchor_the_epicentre_is_a_longitude_and_latitude(write):
    result = ringmain.quake(
        write(RING), magnitude=6, anchor="R,-118,34", epicentre="-118,35", **PATHS
    )
    assert column(result, "nodes", "distance")["R"] == pytest.approx(111_195, rel=1e-5)
