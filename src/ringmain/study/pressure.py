"""The pressure that service requires."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ringmain.core.units import Quantity
from ringmain.model.assets import PLACEHOLDER_PRESSURE
from ringmain.study.inputs import Inputs
from ringmain.study.notes import Notes


@dataclass(frozen=True)
class ServicePressure:
    """The pressure at which a customer gets its whole demand."""

    required: float
    """In metres; NaN in an analysis that judges no pressure."""

    text: str
    """The same in the reader's units, for sentences."""


def service_pressure(inputs: Inputs, given: Quantity | None, notes: Notes) -> ServicePressure:
    """Take the option, else the asset data's value, else the model's, else a placeholder."""
    network = inputs.network
    if given is not None:
        origin = "as given"
        required = network.units.to_si(given, "pressure")
        if not given.unit:
            unit = network.units.label("pressure")
            notes.notices.append(
                f"The minimum pressure was read as {given.value:g} {unit}, the model's unit."
            )
    elif inputs.assets.min_pressure is not None:
        origin = "from the asset data"
        required = inputs.assets.min_pressure
    elif network.required_pressure is not None:
        origin = "the model's required pressure"
        required = network.required_pressure
    else:
        origin = "a placeholder"
        required = PLACEHOLDER_PRESSURE
        notes.notices.append(_placeholder_notice(inputs))

    pressure = ServicePressure(required, inputs.show(required, "pressure"))
    notes.assumptions.append(f"The minimum pressure is {pressure.text}, {origin}.")
    notes.options_in_si["min_pressure"] = required
    return pressure


def no_service_pressure(notes: Notes) -> ServicePressure:
    """Record that `--min-pressure` plays no part, as when an analysis is run by paths alone."""
    notes.options_in_si["min_pressure"] = None
    return ServicePressure(math.nan, "n/a")


def _placeholder_notice(inputs: Inputs) -> str:
    placeholder = f"{PLACEHOLDER_PRESSURE:g} m"
    if inputs.shown_units.label("pressure") != "m":
        placeholder += f" ({inputs.show(PLACEHOLDER_PRESSURE, 'pressure')})"
    return f"No minimum pressure was given, so {placeholder} stands in. Set it with --min-pressure."
