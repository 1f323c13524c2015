"""The wider shut-off when isolation valves fail to close.

Each valve round the shut-off fails by itself with one chance. The segment beyond it must then be
shut too, whose own valves may fail in turn. The cases are enumerated as a tree. An unlikely branch
is finished by one random draw, which keeps the mean right.
"""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ringmain.study.isolation import Isolation

_ENUMERATED_IN_FULL = 12  # segments
_SEGMENTS_FOR_NO_BRANCHING = 20_000


def shut_offs(
    isolation: Isolation, needed: frozenset[int], chance: float, random: np.random.Generator
) -> dict[frozenset[int], float]:
    """Return each set of segments that may be shut in place of `needed`, with its probability."""
    segments = isolation.segments.size
    least = 0.0 if segments <= _ENUMERATED_IN_FULL else segments / _SEGMENTS_FOR_NO_BRANCHING
    found: dict[frozenset[int], float] = defaultdict(float)
    # A branch: its probability, its segments, what lies beyond each valve that is not yet tried,
    # and whether the rest of it is drawn.
    branches = [(1.0, needed, _neighbours(isolation, needed), False)]
    while branches:
        probability, shut, untried, is_drawn = branches.pop()
        untried = [segment for segment in untried if segment not in shut]
        if not untried:
            found[shut] += probability
            continue

        neighbour = untried[0]
        all_hold = (1 - chance) ** untried.count(neighbour)
        others = [segment for segment in untried if segment != neighbour]
        holds = all_hold
        if is_drawn:
            holds = float(random.random() < all_hold)
        if holds > 0:
            branches.append((probability * holds, shut, others, is_drawn))
        if holds < 1:
            fails = probability * (1 - holds)
            further = others + _neighbours(isolation, frozenset([neighbour]))
            branches.append((fails, shut | {neighbour}, further, is_drawn or fails < least))
    return found


def _neighbours(isolation: Isolation, segments: frozenset[int]) -> list[int]:
    """List the segment beyond each valve of some segments."""
    return [
        isolation.beyond(valve, segment)
        for segment in sorted(segments)
        for valve in isolation.boundaries[segment].tolist()
    ]
