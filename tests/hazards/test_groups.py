"""The failure group that each hazard gives an asset."""

import math

import pytest

from models import column
from slope import slope


def test_groups_by_hazard():
    def groups(*tables, **options):
        return slope(*tables, **options).tables["links"]["group"].tolist()

    assert groups(hazard="flood") == [2, 5, 8]
    assert groups(hazard="flood", flood_level="7m") == [1, 7, 10]
    assert groups("Asset ID,Group\nc,0", hazard="flood", flood_level="-1m") == [10, 10, 0]
    assert groups(
        "Pipe,Condition,Year installed\na,very poor,2020\nb,,1975\nc,2,", hazard="ageing", year=2025
    ) == [
        1,
        5,
        7,
    ]
    assert groups("Pipe,Age (years)\na,150\nb,3", hazard="ageing") == [1, 9, 5]
    assert groups("Pipe,Year installed\na,1900", "Kind,Condition\npipe,1", hazard="ageing") == [
        1,
        9,
        9,
    ]
    assert groups("Diameter (mm),Group\n200+,4") == [4, 4, 4]
    shaken = slope("Pipe,K1\na,0\nb,200", hazard="quake", pgv="10in/s")
    assert shaken.tables["links"]["group"].tolist() == [10, 3, 9]
    assert column(shaken, "links", "failure_probability")["c"] == pytest.approx(
        -math.expm1(-0.0187 * 100 / 304.8)
    )
    assert slope(hazard="flood", fail_junctions=True).tables["nodes"]["group"].tolist() == [
        2,
        5,
        8,
        10,
    ]
