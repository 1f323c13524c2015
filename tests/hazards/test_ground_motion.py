"""Ground motion against WNTR."""

import pytest
import wntr

import ringmain
from earthquakes import PATHS
from models import packaged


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
