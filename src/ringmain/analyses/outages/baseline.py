"""What customers need and get with nothing failed. Every loss is counted from there."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.analyses.outages.period import Period
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.study.diagnosis.diameters import behind_placeholders
from ringmain.study.diagnosis.tanks import is_empty
from ringmain.study.hydraulics import INTACT, Hydraulics
from ringmain.study.snapshot import Snapshot

_ROUNDING = 1e-6  # of a node's demand


class Baseline(NamedTuple):
    """Over a period, the flows are means and the head is the lowest while the node has water."""

    # By node
    required: Floats
    delivered: Floats
    head: Floats
    is_behind_placeholders: Bools

    cut_off_demand: float
    """The demand of the nodes that have no path to water."""

    empty_tanks: Ints
    """The nodes of the tanks that are empty while customers are short."""

    shortfall_while_empty: float
    """What customers lack while some tank is empty."""

    @classmethod
    def at_snapshot(cls, hydraulics: Hydraulics, snapshot: Snapshot) -> Baseline:
        """Take the baseline from the intact state."""
        head = hydraulics.intact.head[0]
        delivered = hydraulics.intact.outflow[0] * snapshot.has_demand
        tanks = np.array([tank.node for tank in hydraulics.physics.tanks], np.int64)
        empty_tanks = tanks[is_empty(hydraulics.physics, head)]
        shortfall = snapshot.total_demand - float(delivered.sum())
        return cls(
            required=snapshot.required,
            delivered=delivered,
            head=head,
            is_behind_placeholders=behind_placeholders(hydraulics, INTACT),
            cut_off_demand=float(snapshot.required[np.isnan(head)].sum()),
            empty_tanks=empty_tanks,
            shortfall_while_empty=shortfall if len(empty_tanks) else 0.0,
        )

    @classmethod
    def over(cls, hydraulics: Hydraulics, period: Period) -> Baseline:
        """Take the baseline from the intact run."""
        empty_tanks, shortfall = period.shortfall_while_empty()
        return cls(
            required=period.required,
            delivered=period.intact.delivered * (period.required > 0),
            head=period.intact.lowest_head,
            is_behind_placeholders=behind_placeholders(hydraulics, INTACT),
            cut_off_demand=period.cut_off_demand(),
            empty_tanks=empty_tanks,
            shortfall_while_empty=shortfall,
        )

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
        shares = flows / np.where(self.required > 0, self.required, np.nan)
        return np.where(shares > 1 - _ROUNDING, 1.0, shares.clip(0))
