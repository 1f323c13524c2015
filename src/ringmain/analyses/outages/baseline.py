"""What customers need and get with nothing failed. Every loss is counted from there."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.analyses.outages.period import Period
from ringmain.core.arrays import Floats
from ringmain.study.intact import IntactState
from ringmain.study.snapshot import Snapshot


class Baseline(NamedTuple):
    """By node. Over a period, the flows are means and the head is the lowest."""

    required: Floats
    delivered: Floats
    head: Floats

    @classmethod
    def at_snapshot(cls, snapshot: Snapshot, state: IntactState) -> Baseline:
        """Take the baseline from the intact state."""
        return cls(snapshot.required, state.outflow * snapshot.has_demand, state.head)

    @classmethod
    def over(cls, period: Period) -> Baseline:
        """Take the baseline from the intact run."""
        delivered = period.intact.delivered * (period.required > 0)
        return cls(period.required, delivered, period.intact.lowest_head)

    @property
    def served_fraction(self) -> float:
        """The share of the whole demand that the intact network delivers."""
        return float(self.share_of_total(np.asarray(self.delivered.sum())))

    def share_of_total(self, flows: Floats) -> Floats:
        """Divide flows by the whole demand. Where there is none, every share is 1."""
        total = self.required.sum()
        if total == 0:
            return np.ones(flows.shape)
        shares: Floats = np.round(flows / total, 14)  # so that a full supply is exactly 1
        return np.minimum(shares, 1.0)

    def share_by_node(self, flows: Floats) -> Floats:
        """Divide a flow for each node by that node's demand; NaN where it has none."""
        return np.clip(flows / np.where(self.required > 0, self.required, np.nan), 0, 1)
