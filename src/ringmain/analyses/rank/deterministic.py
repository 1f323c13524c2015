"""What hydraulics say of each asset's outage (STOP-IT Eq. 6 to 9)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ringmain.analyses.outages.tally import NOISE, NOTICEABLE
from ringmain.analyses.rank import pressure
from ringmain.analyses.rank.options import RankOptions
from ringmain.analyses.rank.pressure import FIRST_CRITICAL, PRESSURE_LOST, Reference
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.units import YEAR
from ringmain.model.distributions import Distribution
from ringmain.model.states import States
from ringmain.runtime.kernels import records
from ringmain.study.hydraulics import INTACT, HydraulicStudy
from ringmain.study.power import share_of_spare, supplied_power

_MOST_LEVERAGE = 4.0
_TAIL = 0.01  # of an unbounded downtime, which is judged by the state at which the tail begins


def rise_of_inverse(pressure_lost: Floats, leverage: float) -> Floats:
    """Eq. 7 over its intact value, less 1. That is 1 where the index is halved; from there a line leads to 2.

    `leverage` is the intact pressure over the intact surplus, so the index keeps `1 - leverage * pressure_lost`.
    """
    knee = 0.5 / leverage
    return np.where(
        pressure_lost <= knee,
        1 / (1 - leverage * np.minimum(pressure_lost, knee)) - 1,
        1 + (pressure_lost - knee) / (1 - knee),
    )


class Consequences:
    def __init__(self, study: HydraulicStudy, options: RankOptions) -> None:
        self._study, self._options, nodes, demands = (
            study,
            options,
            study.network.nodes,
            study.network.demands,
        )
        weights, critical = (
            study.assets.node_weights(),
            np.array(sorted(study.assets.critical), np.int64),
        )
        weights /= weights[nodes.kind == "junction"].mean() or 1  # the paper's n times w
        self._nodes = np.union1d(demands.node[demands.base != 0], critical)
        self._critical = [nodes.ids[node] for node in critical]
        self._customers = records(
            pressure.CUSTOMER, node=self._nodes, weight=weights[self._nodes], elevation=nodes.elevation[self._nodes],
            critical=np.where(np.isin(self._nodes, critical), np.searchsorted(critical, self._nodes), -1),
        )  # fmt: skip
        _ = study.snapshot  # for its notices on dry nodes
        self._snapshot = now = self._reference([study.intact])
        load = self._customers["weight"] * now.demand[0]
        self._held, needed = float(load @ now.pressure[0]), float(load.sum() * study.min_pressure)
        self.has_demand = bool(self._held)
        supplied = supplied_power(study.network, study.intact, with_tanks=options.tanks_as_sources)[
            0
        ]
        self._per_power = float(
            share_of_spare(np.array(1.0), supplied, load @ self._customers["elevation"] + needed)
        )
        self.todini = (self._held - needed) * self._per_power if self._held else math.nan
        self._leverage = (
            self._held / max(self._held - needed, self._held / _MOST_LEVERAGE)
            if self._held
            else 1.0
        )
        if options.measure == "todini":
            self._note_index(needed)

    def _note_index(self, needed: float) -> None:
        if self._held - needed < self._held / _MOST_LEVERAGE:
            self._study.notices.append(
                "The intact network has under a quarter of its pressure to spare, so the inverse of its index would "
                "leap at the least outage. Losses of pressure were measured against that quarter."
            )
        if self._held and math.isnan(self.todini):
            self._study.notices.append(
                "The weighted Todini index is left out, since its denominator is not positive. The ranking needs only "
                "its numerator. Where tanks carry the supply, --tanks-as-sources counts them."
            )

    def of(
        self, closes: Sequence[Ints], stuck: Bools, downtimes: Sequence[Distribution] | None
    ) -> dict[str, Any]:
        """The columns of the assets. One that is `stuck` closes nothing; without `downtimes`, judge the snapshot."""
        study, found = (
            self._study,
            np.zeros((len(closes), FIRST_CRITICAL + len(self._critical) + 1)),
        )
        if downtimes is None:
            rows = np.flatnonzero(~stuck)
            self._sweep(found, rows, closes, self._at_snapshot, 1)
        else:
            operated = np.isin(np.arange(len(closes)), study.physics.operated_links)
            groups: dict[tuple[Distribution, bool], list[int]] = {}
            for row in np.flatnonzero(~stuck | operated).tolist():
                groups.setdefault((downtimes[row], bool(stuck[row])), []).append(row)
            for (downtime, is_stuck), members in groups.items():
                horizon = math.ceil(min(downtime.reach(_TAIL), YEAR))
                intact = self._reference(map(study.require, study.engine.history(INTACT, horizon)))
                judge = partial(self._over_time, downtime, intact, is_stuck)
                self._sweep(found, np.array(members), closes, judge, len(intact.times))
        rise, weighted = found[:, -1], found[:, pressure.WEIGHTED_UNSERVED]
        affected = found[:, FIRST_CRITICAL:-1] >= 0.5
        return {
            "status": np.where(np.isnan(rise), "unsolved", "solved"),
            "weighted_todini": self.todini - found[:, PRESSURE_LOST] * self._held * self._per_power,
            "pressure_lost": found[:, PRESSURE_LOST],
            "unserved_share": found[:, pressure.UNSERVED],
            "critical_customers": [
                [self._critical[k] for k in np.flatnonzero(row)] if some else []
                for row, some in zip(affected, affected.sum(axis=1).tolist(), strict=True)
            ],
            "deterministic_index": rise if self._options.measure == "todini" else weighted,
        }

    def _sweep(
        self,
        found: Floats,
        rows: Ints,
        closes: Sequence[Ints],
        judge: Callable[[Sequence[Ints]], Floats],
        steps: int,
    ) -> None:
        label = f"Failing {words.count(len(rows), 'asset')}"
        found[rows] = np.vstack(
            [found[:0], *self._study.sweep([closes[k] for k in rows], judge, label, steps=steps)]
        )

    def _reference(self, history: Iterable[States]) -> Reference:
        parts = []
        for states in history:
            demand = np.array(
                [self._study.network.demand_at(time)[self._nodes] for time in states.time.tolist()]
            )
            held = np.fmax(states.head[:, self._nodes] - self._customers["elevation"], 0)
            parts.append(
                (states.time, demand.clip(0), held, states.outflow[:, self._nodes].clip(0))
            )
        return Reference(
            *(np.ascontiguousarray(np.concatenate(part)) for part in zip(*parts, strict=True))
        )

    def _losses(
        self, intact: Reference, steps: Ints, rows: Ints, head: Floats, outflow: Floats
    ) -> Floats:
        lost = np.zeros((len(rows), FIRST_CRITICAL + len(self._critical) + 1))
        pressure.losses(
            self._customers, intact, steps, rows, head, outflow, lost, NOISE, NOTICEABLE
        )
        lost[:, -1] = rise_of_inverse(lost[:, PRESSURE_LOST], self._leverage)
        return lost

    def _at_snapshot(self, outages: Sequence[Ints]) -> Floats:
        states, rows = self._study.engine.snapshots(outages), np.arange(len(outages))
        lost = self._losses(self._snapshot, 0 * rows, rows, states.head, states.outflow)
        return np.where(states.solved[:, None], lost, np.nan)

    def _over_time(
        self, downtime: Distribution, intact: Reference, stuck: bool, outages: Sequence[Ints]
    ) -> Floats:
        return np.array([self._follow(downtime, intact, stuck, outage) for outage in outages])

    def _follow(
        self, downtime: Distribution, intact: Reference, stuck: bool, outage: Ints
    ) -> Floats:
        """Both runs hold their state through a step, so Eq. 8 is a sum over the steps of either."""
        study, moments, parts, last = self._study, [], [], None
        for states in study.engine.history(outage, int(intact.times[-1] - study.at), stuck=stuck):
            if not states.solved.all():
                return np.full(FIRST_CRITICAL + len(self._critical) + 1, np.nan)
            since = last.time[-1] if last else -1
            here = np.union1d(
                states.time, intact.times[(since < intact.times) & (intact.times < states.time[-1])]
            )
            held = States._make(
                np.concatenate([a[-1:], b]) for a, b in zip(last or states, states, strict=True)
            )
            steps, rows = (
                np.searchsorted(intact.times, here, "right") - 1,
                np.searchsorted(states.time, here, "right"),
            )
            moments.append(here - study.at)
            parts.append(self._losses(intact, steps, rows, held.head, held.outflow))
            last = states
        chances = np.diff(downtime.below(np.concatenate(moments) * 1.0), append=1.0)
        return np.asarray(chances @ np.concatenate(parts))
