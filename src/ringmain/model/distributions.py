"""A length of time that is fixed or random, as users write it: `25h` or `uniform(2h, 8h)`.

Options are parsed with this module, so `ringmain --help` imports it. The methods that need NumPy,
SciPy or `statistics` therefore import them late.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from ringmain.core.units import NUMBER, Units, parse_quantity

if TYPE_CHECKING:
    from ringmain.core.arrays import Floats

# What stands between the brackets, for each kind of distribution.
_PARAMETERS = {
    "uniform": ("least", "most"),
    "triangular": ("least", "likeliest", "most"),
    "exponential": ("mean",),
    "lognormal": ("mean", "standard deviation"),
    "discrete": ("time = probability", "..."),
}
_CALL = re.compile(r"(?P<kind>[A-Za-z]+)\s*\((?P<arguments>.*)\)")
_TIME_AND_PROBABILITY = re.compile(rf"(?P<time>.+)=\s*(?P<probability>{NUMBER})\s*")

_MAX_SECONDS = 1e10
_SUM_TOLERANCE = 1e-9  # of probabilities that must add up to 1
# Limits that keep logarithms and quantiles finite.
_JUST_ABOVE_ZERO = 1e-300
_JUST_BELOW_ONE = 1 - 1e-16


class Distribution(NamedTuple):
    """The probability distribution of a length of time. A fixed time is a discrete distribution."""

    text: str  # as the user wrote it
    kind: str  # uniform, triangular, exponential, lognormal or discrete
    times: tuple[float, ...]  # seconds: the parameters of the kind, or the discrete values
    chances: tuple[float, ...] = ()  # the probability of each discrete value

    @property
    def mean(self) -> float:
        """The expected time."""
        if self.kind == "discrete":
            outcomes = zip(self.times, self.chances, strict=True)
            return sum(chance * time for time, chance in outcomes)
        if self.kind in ("uniform", "triangular"):
            return sum(self.times) / len(self.times)
        return self.times[0]

    @property
    def is_random(self) -> bool:
        """Whether this is anything other than one fixed time."""
        return self.kind != "discrete" or len(self.times) > 1

    def mean_of(self, function: Callable[[float], Floats]) -> Floats:
        """Return the expected value of a function of the time.

        For a continuous distribution, the function is integrated over the quantiles from 0 to 1,
        by adaptive quadrature.
        """
        import numpy as np
        from scipy.integrate import quad_vec

        if self.kind == "discrete":
            outcomes = zip(self.times, self.chances, strict=True)
            return np.asarray(sum(chance * function(time) for time, chance in outcomes))

        # SciPy's type stubs ask for the further arguments, though none is passed.
        def at_quantile(share: float, *_args: object, **_keywords: object) -> Floats:
            return function(self.quantile(share))

        integral, _error = quad_vec(at_quantile, 0, 1, epsrel=1e-10, norm="max")
        return np.asarray(integral)

    def with_mean(self, mean: float) -> Distribution:
        """Return the same shape, stretched to another mean. Discrete times stay whole seconds.

        If either mean is 0, the result is the fixed time `mean`.
        """
        old_mean = self.mean
        if old_mean == 0 or mean == 0:
            return _fixed(self.text, round(mean))
        times = [time * mean / old_mean for time in self.times]
        if self.kind == "discrete":
            times = [round(time) for time in times]
        return self._replace(times=tuple(times))

    def reach(self, tail: float) -> float:
        """Return the longest time or, if there is none, the one exceeded with the chance `tail`."""
        if self.kind in ("exponential", "lognormal"):
            return self.quantile(1 - tail)
        return max(self.times)

    def below(self, times: Floats) -> Floats:
        """Return the probability of being strictly shorter than each of the times."""
        import numpy as np

        if self.kind == "discrete":
            is_shorter = np.array(self.times) < times[:, None]
            return np.asarray(is_shorter @ np.array(self.chances))
        if self.kind == "exponential":
            return np.asarray(-np.expm1(-times / self.mean), np.float64)
        if not self._has_spread():
            return (self.times[0] < times).astype(np.float64)
        if self.kind == "lognormal":
            return _lognormal_cdf(times, *self.times)
        if self.kind == "uniform":
            least, most = self.times
            return (np.clip(times, least, most) - least) / (most - least)
        return _triangular_cdf(times, *self.times)

    def _has_spread(self) -> bool:
        """Return whether a lognormal, uniform or triangular time can take more than one value."""
        if self.kind == "lognormal":
            _mean, deviation = self.times
            return deviation != 0
        return self.times[0] != self.times[-1]

    def quantile(self, share: float) -> float:
        """Return the time that a continuous distribution stays under with this probability."""
        share = min(max(share, _JUST_ABOVE_ZERO), _JUST_BELOW_ONE)
        if self.kind == "exponential":
            return -self.mean * math.log1p(-share)
        if self.kind == "lognormal":
            return _lognormal_quantile(share, *self.times)
        if self.kind == "uniform":
            least, most = self.times
            return least + share * (most - least)
        return _triangular_quantile(share, *self.times)


def _variance_of_logarithm(mean: float, deviation: float) -> float:
    """Return the variance of log(T), for a lognormal T of this mean and standard deviation."""
    return math.log1p((deviation / mean) ** 2)


def _lognormal_cdf(times: Floats, mean: float, deviation: float) -> Floats:
    import numpy as np
    from scipy.special import ndtr

    variance = _variance_of_logarithm(mean, deviation)
    log_ratio = np.log(np.maximum(times, _JUST_ABOVE_ZERO) / mean)
    standard_score = (log_ratio + variance / 2) / math.sqrt(variance)
    return np.asarray(ndtr(standard_score))


def _lognormal_quantile(share: float, mean: float, deviation: float) -> float:
    from statistics import NormalDist

    variance = _variance_of_logarithm(mean, deviation)
    standard_score = NormalDist().inv_cdf(share)
    return mean * math.exp(math.sqrt(variance) * standard_score - variance / 2)


def _triangular_cdf(times: Floats, least: float, likeliest: float, most: float) -> Floats:
    import numpy as np

    width = most - least
    clipped = np.clip(times, least, most)
    # The peak may lie at either end. The side that it then lacks holds no probability.
    left_tail = np.zeros(np.shape(times))
    if likeliest > least:
        left_tail = (clipped - least) ** 2 / (width * (likeliest - least))
    right_tail = np.zeros(np.shape(times))
    if likeliest < most:
        right_tail = (most - clipped) ** 2 / (width * (most - likeliest))
    return np.where(clipped <= likeliest, left_tail, 1 - right_tail)


def _triangular_quantile(share: float, least: float, likeliest: float, most: float) -> float:
    width = most - least
    left_width = likeliest - least
    right_width = most - likeliest
    if share * width < left_width:
        return least + math.sqrt(share * width * left_width)
    return most - math.sqrt((1 - share) * width * right_width)


def parse_distribution(given: str | float) -> Distribution:
    """Read a fixed time such as `25h`, or a distribution such as `triangular(0h, 25h, 200h)`.

    A bare number is in hours. Raises ValueError with a reason that can be shown to the user.
    """
    text = str(given).strip()
    call = _CALL.fullmatch(text)
    if not call:
        return _fixed(text, _parse_seconds(text))

    kind = call["kind"].lower()
    arguments = call["arguments"].split(",")
    if kind not in _PARAMETERS:
        forms = "; ".join(_form(known) for known in _PARAMETERS)
        raise ValueError(f"is not a known distribution. Write a time, or one of {forms}")
    if kind == "discrete":
        return _parse_discrete(text, arguments)

    times = tuple(_parse_seconds(argument) for argument in arguments)
    if not _fits_form(kind, times):
        raise ValueError(f"does not fit the form {_form(kind)}")
    return Distribution(text, kind, times)


def _fixed(text: str, seconds: float) -> Distribution:
    return Distribution(text, "discrete", (seconds,), (1.0,))


def _form(kind: str) -> str:
    """Return how a kind of distribution is written, such as "uniform(least, most)"."""
    return f"{kind}({', '.join(_PARAMETERS[kind])})"


def _fits_form(kind: str, times: tuple[float, ...]) -> bool:
    """Return whether these can be the parameters of a continuous distribution of this kind."""
    if len(times) != len(_PARAMETERS[kind]):
        return False
    if kind == "lognormal":
        mean, _deviation = times
        return mean >= 1
    return list(times) == sorted(times)


def _parse_discrete(text: str, arguments: list[str]) -> Distribution:
    """Read the arguments of `discrete(...)`, each of which is like `25h = 0.9`."""
    problem = "needs probabilities that add up to 1. Write it like discrete(0h = 0.1, 25h = 0.9)"
    written_times = []
    chances = []
    for argument in arguments:
        match = _TIME_AND_PROBABILITY.fullmatch(argument)
        if not match:
            raise ValueError(problem)
        written_times.append(match["time"])
        chances.append(float(match["probability"]))
    if min(chances) < 0 or abs(sum(chances) - 1) >= _SUM_TOLERANCE:
        raise ValueError(problem)
    times = tuple(_parse_seconds(time) for time in written_times)
    return Distribution(text, "discrete", times, tuple(chances))


def _parse_seconds(text: str) -> float:
    seconds = Units().to_si(parse_quantity(text, "time"), "time")
    if not 0 <= seconds < _MAX_SECONDS:
        raise ValueError("holds a time that is negative or far too long")
    return seconds
