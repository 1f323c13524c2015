"""The difference between our state of the intact network and EPANET's."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats
from ringmain.epanet.snapshot import Snapshot
from ringmain.study.intact import ModelledState

_SAME_HEAD = 0.01  # m
_SAME_FLOW = 1e-3  # of the largest flow
LEAST_FLOW = 1e-5  # m³/s, under which a link counts as still


class Difference(NamedTuple):
    """How far two states lie apart, without signs."""

    head: Floats  # by node; 0 unless both give it a head
    flow: Floats  # by link
    supply_differs: Bools  # by node: it is cut off in one state only
    flow_tolerance: float

    @property
    def largest_head(self) -> float:
        """The largest difference in head."""
        return float(self.head.max(initial=0))

    @property
    def largest_flow(self) -> float:
        """The largest difference in flow."""
        return float(self.flow.max(initial=0))

    @property
    def head_differs(self) -> Bools:
        """The nodes whose difference matters."""
        return self.head > _SAME_HEAD

    @property
    def flow_differs(self) -> Bools:
        """The links whose difference matters."""
        return self.flow > self.flow_tolerance

    @property
    def values_differ(self) -> bool:
        """Whether any difference in a head or a flow matters."""
        return bool(self.head_differs.any() or self.flow_differs.any())

    @property
    def is_small(self) -> bool:
        """Whether the states agree."""
        return not (self.values_differ or self.supply_differs.any())

    def is_within(self, part: float, *, of: Difference) -> bool:
        """Return whether all that matters of this difference is at most a part of another."""
        return (
            self.largest_head <= max(part * of.largest_head, _SAME_HEAD)
            and self.largest_flow <= max(part * of.largest_flow, self.flow_tolerance)
            and not self.supply_differs.any()
        )


def difference(ours: ModelledState, theirs: Snapshot) -> Difference:
    """Compare the heads and flows that we publish with EPANET's."""
    state = ours.state
    largest_flow = float(np.abs(state.flow).max(initial=0))
    return Difference(
        head=np.nan_to_num(np.abs(state.head - theirs.head)),
        flow=np.abs(state.flow - theirs.flow),
        supply_differs=np.isnan(ours.solution.head[0]) != theirs.cut_off,
        flow_tolerance=max(_SAME_FLOW * largest_flow, LEAST_FLOW),
    )
