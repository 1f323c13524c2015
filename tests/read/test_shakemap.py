"""ShakeMap grids, whole and damaged."""

import pytest

import ringmain
from earthquakes import IN_DEGREES, PATHS, grid
from models import column, refusal


@pytest.mark.parametrize(
    "form", [{}, {"unit": "cms", "fields": ("PGV", "LON", "LAT"), "east": 180.1}]
)
def test_shakemap_across_the_date_line(write, form):
    result = ringmain.quake(write(IN_DEGREES), shakemap=write(grid(**form), "grid.xml"), **PATHS)
    assert column(result, "nodes", "pgv") == pytest.approx({"R": 0.395, "A": 0.404, "B": 0.413})
    assert result.inputs[-1].name == "grid.xml"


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
