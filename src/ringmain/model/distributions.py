"""A length of time that is fixed or random, as users write it: `25h` or `triangular(0h, 25h, 200h)`."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from ringmain.core.units import NUMBER, Units, parse_quantity

if TYPE_CHECKING:
    from ringmain.core.arrays import Floats

_FORMS = {
    "uniform": "uniform(least, most)",
    "triangular": "triangular(least, likeliest, most)",
    "exponential": "exponential(mean)",
    "lognormal": "lognormal(mean, standard deviation)",
    "discrete": "discrete(time = probability, ...)",
}


class Distribution(NamedTuple):
    text: str
    kind: str  # a fixed time is discrete
    times: tuple[float, ...]  # seconds
    chances: tuple[float, ...] = ()

    def mean_of(self, function: Callable[[float], Floats]) -> Floats:
        import numpy as np
        from scipy.integrate import quad_vec

        if self.kind == "discrete":
            return np.asarray(
                sum(p * function(time) for time, p in zip(self.times, self.chances, strict=True))
            )

        def at(share: float, *_: Any, **__: Any) -> Floats:
            return function(self._quantile(share))

        return np.asarray(quad_vec(at, 0, 1, epsrel=1e-10, norm="max")[0])

    @property
    def mean(self) -> float:
        if self.kind == "discrete":
            return sum(p * time for time, p in zip(self.times, self.chances, strict=True))
        return (
            sum(self.times) / len(self.times)
            if self.kind in ("uniform", "triangular")
            else self.times[0]
        )

    @property
    def is_random(self) -> bool:
        return self.kind != "discrete" or len(self.times) > 1

    def with_mean(self, mean: float) -> Distribution:
        """The same shape, stretched. Fixed times stay whole seconds."""
        if not (self.mean and mean):
            return Distribution(self.text, "discrete", (round(mean),), (1.0,))
        times = (time * mean / self.mean for time in self.times)
        return self._replace(times=tuple(map(round, times) if self.kind == "discrete" else times))

    def reach(self, tail: float) -> float:
        """The longest time; of an unbounded one, the time that is passed with probability `tail`."""
        return (
            self._quantile(1 - tail)
            if self.kind in ("exponential", "lognormal")
            else max(self.times)
        )

    def below(self, times: Floats) -> Floats:
        """The probability of being shorter than each of the times."""
        import numpy as np
        from scipy.special import ndtr

        first, last = self.times[0], self.times[-1]
        if self.kind == "discrete":
            return np.asarray((np.array(self.times) < times[:, None]) @ np.array(self.chances))
        if self.kind == "exponential":
            return np.asarray(-np.expm1(-times / first), np.float64)
        if self.kind == "lognormal" and last:
            variance = math.log1p((last / first) ** 2)
            return np.asarray(
                ndtr(
                    (np.log(np.maximum(times, 1e-300) / first) + variance / 2) / math.sqrt(variance)
                )
            )
        if self.kind == "lognormal" or first == last:
            return (first < times).astype(np.float64)
        within, span = np.clip(times, first, last), last - first
        if self.kind == "uniform":
            return (within - first) / span
        mode = self.times[1]
        rising = (within - first) ** 2 / (span * (mode - first) or 1)
        return np.where(
            within <= mode, rising, 1 - (last - within) ** 2 / (span * (last - mode) or 1)
        )

    def _quantile(self, share: float) -> float:
        from statistics import NormalDist

        first, last, share = self.times[0], self.times[-1], min(max(share, 1e-300), 1 - 1e-16)
        if self.kind == "exponential":
            return -first * math.log1p(-share)
        if self.kind == "lognormal":
            variance = math.log1p((last / first) ** 2)
            return first * math.exp(
                math.sqrt(variance) * NormalDist().inv_cdf(share) - variance / 2
            )
        if self.kind == "uniform":
            return first + share * (last - first)
        rising, falling, span = self.times[1] - first, last - self.times[1], last - first
        if share * span < rising:
            return first + math.sqrt(share * span * rising)
        return last - math.sqrt((1 - share) * span * falling)


def parse_distribution(given: str | float) -> Distribution:
    """Raises ValueError with a reason that can be shown to the user. A bare number is in hours."""
    text = str(given).strip()
    call = re.fullmatch(r"([A-Za-z]+)\s*\((.*)\)", text)
    if not call:
        return Distribution(text, "discrete", (_seconds(text),), (1.0,))
    kind, values = call[1].lower(), call[2].split(",")
    if kind not in _FORMS:
        raise ValueError(
            f"is not a known distribution. Write a time, or one of {'; '.join(_FORMS.values())}"
        )
    if kind == "discrete":
        pairs = [re.fullmatch(rf"(.+)=\s*({NUMBER})\s*", value) for value in values]
        chances = tuple(float(pair[2]) if pair else math.nan for pair in pairs)
        if not (min(chances) >= 0 and abs(sum(chances) - 1) < 1e-9):
            raise ValueError(
                "needs probabilities that add up to 1. Write it like discrete(0h = 0.1, 25h = 0.9)"
            )
        return Distribution(text, kind, tuple(_seconds(pair[1]) for pair in pairs if pair), chances)
    times = tuple(map(_seconds, values))
    in_range = times[0] >= 1 if kind == "lognormal" else sorted(times) == list(times)
    if len(times) != _FORMS[kind].count(",") + 1 or not in_range:
        raise ValueError(f"does not fit the form {_FORMS[kind]}")
    return Distribution(text, kind, times)


def _seconds(text: str) -> float:
    seconds = Units().to_si(parse_quantity(text, "time"), "time")
    if not 0 <= seconds < 1e10:
        raise ValueError("holds a time that is negative or far too long")
    return seconds
