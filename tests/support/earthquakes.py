"""A ring with coordinates, a ShakeMap over it, and the repair rate of its pipes."""

import numpy as np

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


def rate(cm_per_s):
    return 0.00187 * cm_per_s / 2.54 / 304.8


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
