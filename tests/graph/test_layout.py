"""Places for nodes that have no coordinates."""

import re

import numpy as np
import pytest

import ringmain
from models import edited, packaged


@pytest.mark.parametrize("name", ["Net3", "ky4"])
def test_model_without_coordinates_gets_a_layout_with_short_links(write, name):
    text = re.sub(r"\[COORDINATES\][^\[]*", "", packaged(name).read_text())
    result = ringmain.check(write(edited(add="[JUNCTIONS]\nLone 0", text=text)))
    xy, start, end = result.geometry.xy, result.geometry.start, result.geometry.end
    assert any("computed layout" in notice for notice in result.notices)
    assert len(np.unique(xy, axis=0)) == len(xy)
    assert np.linalg.norm(xy[start] - xy[end], axis=1).mean() < 0.05 * np.ptp(xy, axis=0).max()


def test_missing_coordinate_is_filled_in_beside_its_neighbours(write):
    xy = ringmain.check(write(edited("J4 1000 -450", ""))).geometry.xy
    assert xy[2].tolist() == [1000, 0]
    assert np.linalg.norm(xy[3] - [750, -225]) < 100
