"""The measures of a component's importance, for a network and for a block diagram alike."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.units import HOUR, YEAR
from ringmain.model.assets import Failures
from ringmain.results.presentation import Measure

RATE = Measure("failures_per_year", "Failures a year", "number", "Its own failure rate.")
MEASURES = (
    Measure("criticality", "Criticality", "share", "The share of the unavailability that ends if it never fails."),
    Measure("birnbaum", "Birnbaum", "number", "Unavailability with it failed, less that with it working (Eq. 10)."),
    Measure("gain_hours_per_year", "Gain (h a year)", "number", "Hours without supply saved if it never failed."),
    Measure("caused_per_year", "Interruptions caused", "number", "Those a year that begin with its failure."),
    Measure("gain_per_year", "Interruptions saved", "number", "Those a year that are saved if it never fails."),
    Measure(
        "birnbaum_frequency", "Birnbaum for frequency", "number",
        "Interruptions a year with it held failed, less those with it held working (Eq. 11). Negative if it then "
        "leaves less to interrupt.",
    ),
)  # fmt: skip
HOURS = Measure(
    "hours_per_year",
    "Hours a year",
    "number",
    "Time without supply: the unavailability times 8,760.",
)
DURATION = Measure("mean_duration", "Mean duration", "time", "Of an interruption.")
CUT_SET = (
    Measure("id", "Cut set", "text", "Cut sets are numbered from the most probable."),
    Measure("members", "Members", "text", "The components that must all be out."),
    Measure("order", "Order", "count", "How many they are."),
    Measure("probability", "Probability", "probability", "That all are out at once (Eq. 16)."),
    Measure(
        "share",
        "Share",
        "share",
        "The share of the exact unavailability during which this set is out.",
    ),
)


def importances(
    failure: Floats,
    unavailability: float,
    birnbaum: Floats,
    rates: Floats | None,
    of_frequency: Floats | None,
) -> dict[str, Floats]:
    """The columns of `MEASURES`. Rates and `of_frequency` are by the second."""
    gain = failure * birnbaum
    columns = {
        "birnbaum": birnbaum,
        "criticality": np.minimum(gain / (unavailability or 1), 1),
        "gain_hours_per_year": gain * YEAR / HOUR,
    }
    if rates is None or of_frequency is None:
        return columns
    caused = birnbaum * (1 - failure) * rates
    return columns | {
        "failures_per_year": rates * YEAR,
        "caused_per_year": caused * YEAR,
        "gain_per_year": (caused + failure * of_frequency) * YEAR,
        "birnbaum_frequency": of_frequency * YEAR,
    }


def failure_rates(failure: Floats, rate: Floats, downtime: Floats) -> Floats:
    """The stated rate, else the one that Eq. 15 implies. NaN where neither is known, and 0 if it is never down."""
    implied = np.divide(failure, downtime, out=np.full(len(failure), np.nan), where=downtime > 0)
    return np.where(failure > 0, np.where(np.isnan(rate), implied, rate), 0.0)


def contradictions(ids: Sequence[str], data: Failures) -> list[str]:
    """A notice on the components whose probability is not their rate times their repair time."""
    implied = data.rate * data.downtime
    odd = [
        ids[k] for k in np.flatnonzero(np.abs(data.probability - implied) > 0.1 * implied).tolist()
    ]
    text = "is not the failure rate times the repair time. Durations follow from the probability and the rate."
    return [f"The probability of {words.listing(odd, 5)} {text}"] if odd else []
