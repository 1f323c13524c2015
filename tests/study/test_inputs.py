"""Models, data and options as Python passes them."""

import inspect

import ringmain
from models import CLEAN_PATH, refusal


def test_python_mistakes_get_our_errors():
    assert "Did you mean source?" in refusal(ringmain.assess, CLEAN_PATH, sources=["R1"])
    assert "A model is the path" in refusal(ringmain.assess, 5)
    foreign = ringmain.read_assets(ringmain.read_network(CLEAN_PATH))
    assert "another network" in refusal(ringmain.assess, ringmain.example(), foreign)
    assert "min_pressure" in inspect.signature(ringmain.assess).parameters
