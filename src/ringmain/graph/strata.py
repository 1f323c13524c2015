"""The probability that a test passes, for any test: states with few failures are listed, and the rest sampled."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.graph.sampling import share_error
from ringmain.runtime.draws import uniforms

# For each set of failed components: 1 if it passes, 0 if it does not, NaN if that is not known
Test = Callable[[Sequence[Ints]], Floats]


class Estimate(NamedTuple):
    value: float
    error: float  # the reach of a 95 % interval; 0 if every state was listed
    lower: float  # rigorous
    upper: float
    listed_order: int  # every state with up to this many failures was tried
    sampled: bool
    unknown: int  # states that the test could not decide. They widen the error and the bounds


def estimate(test: Test, failure: Floats, keys: Ints, samples: int, seed: int) -> Estimate:
    """Components fail independently. About `samples` states are listed, and as many drawn."""
    certain, free = np.flatnonzero(failure == 1), np.flatnonzero((failure > 0) & (failure < 1))
    order, chance = min(1, len(free)), failure[free]
    most = max(samples, 2**16 * (len(free) <= 16))
    while order < len(free) and sum(math.comb(len(free), k) for k in range(order + 2)) <= most:
        order += 1
    listed = [
        np.array(some, np.int64)
        for k in range(order + 1)
        for some in combinations(range(len(free)), k)
    ]
    odds = np.log(chance) - np.log1p(-chance)
    probability = np.exp(
        np.log1p(-chance).sum() + np.array([odds[state].sum() for state in listed])
    )
    tails = _tails(chance, order + 1)
    rest = float(tails[0, -1])
    drawn = _draw(chance, keys[free], tails, samples, seed) if rest else []
    outcome = test([np.append(certain, free[state]) for state in listed + drawn])
    known, guessed = outcome[: len(listed)], outcome[len(listed) :]

    lower, unsure = float(probability[known == 1].sum()), float(probability[np.isnan(known)].sum())
    value, error = lower + unsure / 2, unsure / 2
    if drawn:
        passed, open_ = np.mean(guessed == 1), np.mean(np.isnan(guessed))
        value += rest * (passed + open_ / 2)
        error += rest * (
            float(share_error(np.array([passed, passed + open_]) * samples, samples).max())
            + open_ / 2
        )
    upper = min(lower + unsure + rest, 1.0)
    return Estimate(
        min(value, 1.0),
        error,
        min(lower, 1.0),
        upper,
        order,
        bool(drawn),
        int(np.isnan(outcome).sum()),
    )


def _tails(chance: Floats, most: int) -> Floats:
    """At [i, j], the probability that j or more of the components from i on fail."""
    tails = np.zeros((len(chance) + 1, most + 1))
    tails[:, 0] = 1
    for i in range(len(chance) - 1, -1, -1):
        tails[i, 1:] = chance[i] * tails[i + 1, :-1] + (1 - chance[i]) * tails[i + 1, 1:]
    return tails


def _draw(chance: Floats, keys: Ints, tails: Floats, samples: int, seed: int) -> list[Ints]:
    """States with at least as many failures as `tails` has room for."""
    owed = np.full(samples, tails.shape[1] - 1)
    states: list[list[int]] = [[] for _ in range(samples)]
    for i in range(len(chance)):
        luck = uniforms(keys[i : i + 1], seed, 0, samples)[:, 0]
        fails = luck * tails[i, owed] < chance[i] * tails[i + 1, np.maximum(owed - 1, 0)]
        owed -= fails & (owed > 0)
        for state in np.flatnonzero(fails).tolist():
            states[state].append(i)
    return [np.array(state, np.int64) for state in states]
