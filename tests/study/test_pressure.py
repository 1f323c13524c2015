"""Where the service pressure comes from."""

import pytest

import ringmain
from models import edited, packaged
from ringmain.core.units import Quantity
from ringmain.study.notes import Notes
from ringmain.study.options.groups import PressureOptions
from ringmain.study.pressure import service_pressure
from steps import inputs_of

DEFAULTS = "Parameter,Value\nMinimum pressure (m),25"


@pytest.mark.parametrize(
    ("given", "tables", "row", "metres", "origin"),
    [
        (Quantity(30, "m"), [DEFAULTS], "Required Pressure 14", 30, "as given"),
        (None, [DEFAULTS], "Required Pressure 14", 25, "from the asset data"),
        (None, [], "Required Pressure 14", 14, "the model's required pressure"),
        (None, [], "", 20, "a placeholder"),
    ],
)
def test_option_beats_data_beats_model_beats_placeholder(given, tables, row, metres, origin):
    inputs, notes = inputs_of(*tables, model=edited("Required Pressure 20", row)), Notes()
    pressure = service_pressure(inputs, PressureOptions(min_pressure=given), notes)
    assert pressure.required == notes.options_in_si["min_pressure"] == pytest.approx(metres)
    assert notes.assumptions == [f"The minimum pressure is {metres} m, {origin}."]
    assert bool(notes.notices) == (origin == "a placeholder")


def test_epanets_default_required_pressure_is_no_service_pressure(write):
    assert (
        ringmain.check(write(edited("Required Pressure 20", "Required Pressure 14"))).summary[
            "min_pressure"
        ]
        == 14
    )
    assert ringmain.check(write(edited("Required Pressure 20", ""))).summary["min_pressure"] == 20


def test_bare_number_is_in_the_models_unit_and_is_echoed():
    result = ringmain.assess(packaged("Net1"), min_pressure=40)
    assert result.options["min_pressure"] == pytest.approx(28.13, abs=0.01)
    assert any("read as 40 psi" in notice for notice in result.notices)
