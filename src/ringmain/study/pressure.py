"""The pressure that service requires, and how delivery falls below it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError
from ringmain.model.assets import PLACEHOLDER_PRESSURE
from ringmain.model.physics import DemandLaw
from ringmain.study.inputs import Inputs
from ringmain.study.notes import Notes
from ringmain.study.options.groups import PressureOptions

_LEAST_RANGE = 0.1  # m between no delivery and full delivery


@dataclass(frozen=True)
class ServicePressure:
    """The pressure at which a customer gets its whole demand."""

    required: float
    """In metres; NaN in an analysis that judges no pressure."""

    text: str
    """The same in the reader's units, for sentences."""

    law: DemandLaw
    """How much each node gets at a lower pressure."""

    law_in_words: str

    required_by_node: Floats
    """The same as `required`, except at a junction that has its own."""

    @property
    def text_by_node(self) -> str:
        """The `text`, for a sentence about what is judged by each junction's own pressure."""
        if np.any(self.required_by_node != self.required):
            return f"{self.text} (or a junction's own required pressure)"
        return self.text


def service_pressure(inputs: Inputs, options: PressureOptions, notes: Notes) -> ServicePressure:
    """Take the option, else the asset data's value, else the model's, else a placeholder."""
    network = inputs.network
    given = options.min_pressure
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

    text = inputs.show(required, "pressure")
    notes.assumptions.append(f"The minimum pressure is {text}, {origin}.")

    full = max(required, _LEAST_RANGE)
    zero = _zero_pressure(inputs, options, full, notes)
    exponent = options.pressure_exponent or network.pressure_exponent
    notes.options_in_si.update(
        min_pressure=required, zero_pressure=zero, pressure_exponent=exponent
    )
    law = DemandLaw.uniform(len(network.nodes), full, zero, exponent)
    law_in_words = _law_in_words(inputs, full, zero, exponent)
    required_by_node = np.full(len(network.nodes), float(required))
    if network.own_pressures:
        law = law.with_own(network.own_pressures)
        _require_ranges(inputs, law)
        for node, own in network.own_pressures.items():
            required_by_node[node] = own.required or required
        notes.assumptions.append(_own_pressures_in_words(inputs, text))
        law_in_words += " A junction's own values replace these."
    return ServicePressure(required, text, law, law_in_words, required_by_node)


def no_service_pressure(notes: Notes) -> ServicePressure:
    """Record that `--min-pressure` plays no part, as when an analysis is run by paths alone."""
    notes.options_in_si.update(min_pressure=None, zero_pressure=None, pressure_exponent=None)
    return ServicePressure(math.nan, "n/a", DemandLaw.uniform(0, math.nan), "", np.zeros(0))


def _require_ranges(inputs: Inputs, law: DemandLaw) -> None:
    """Refuse junctions whose own pressure, with the common other one, leaves no range."""
    problems = [
        f"Junction {inputs.network.nodes.ids[node]}: delivery would begin at "
        f"{inputs.show(law.zero_pressure[node], 'pressure')} and be full at "
        f"{inputs.show(law.full_pressure[node], 'pressure')}. "
        "Give it both a minimum_pressure and a higher required_pressure."
        for node in np.flatnonzero(law.full_pressure <= law.zero_pressure)
    ]
    if problems:
        raise InputError(*problems)


def _own_pressures_in_words(inputs: Inputs, common: str) -> str:
    network = inputs.network
    names = [network.nodes.ids[node] for node in network.own_pressures]
    return (
        f"At {words.listing(names)}, the junction's own required_pressure, minimum_pressure or "
        "pressure_exponent decides what is delivered and which pressure is low. --min-pressure, "
        "--zero-pressure and --pressure-exponent set only what a junction does not have of its "
        f"own. Todini's index and the other measures of surplus use {common} at every junction."
    )


def _zero_pressure(inputs: Inputs, options: PressureOptions, full: float, notes: Notes) -> float:
    """Settle the pressure up to which nothing is delivered, which must lie under `full`."""
    network = inputs.network
    highest = full - _LEAST_RANGE / 2
    service = inputs.show(full, "pressure")
    if options.zero_pressure is not None:
        given = network.units.to_si(options.zero_pressure, "pressure")
        if given > highest:
            raise InputError(
                f"--zero-pressure: {inputs.show(given, 'pressure')} is not under the service "
                f"pressure of {service}. Lower it, or raise --min-pressure."
            )
        return given
    if network.zero_pressure <= max(highest, 0) or network.required_pressure == full:
        return network.zero_pressure
    notes.notices.append(
        f"The model delivers nothing under {inputs.show(network.zero_pressure, 'pressure')}, which "
        f"is not under the service pressure of {service}. So delivery begins at zero instead. "
        "Set that with --zero-pressure."
    )
    return 0.0


def _law_in_words(inputs: Inputs, full: float, zero: float, exponent: float) -> str:
    if exponent == 0.5:
        how = "with the root of the pressure"
    else:
        how = f"with the pressure to the power of {exponent:g}"
    nothing_at = inputs.show(zero, "pressure") if zero else "zero"
    return (
        f"Delivery is full at {inputs.show(full, 'pressure')}, "
        f"and falls {how} to nothing at {nothing_at}."
    )


def _placeholder_notice(inputs: Inputs) -> str:
    placeholder = f"{PLACEHOLDER_PRESSURE:g} m"
    if inputs.shown_units.label("pressure") != "m":
        placeholder += f" ({inputs.show(PLACEHOLDER_PRESSURE, 'pressure')})"
    return f"No minimum pressure was given, so {placeholder} stands in. Set it with --min-pressure."
