"""Fails each asset alone, and measures what customers lose: at once, or at the moment of repair.

At the snapshot an outage costs one hydraulic solution. Over time it costs one simulation, as long
as its downtime can be, and each distinct downtime costs one more of the intact network.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ringmain.analyses.rank.customer_losses import (
    PRESSURE_LOST,
    RISE_OF_INVERSE,
    Customers,
    IntactService,
    intact_service,
    measure_losses,
)
from ringmain.analyses.rank.weighted_todini import rise_of_inverse
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.units import YEAR
from ringmain.model.distributions import Distribution
from ringmain.model.states import States
from ringmain.study.hydraulics import INTACT, Hydraulics
from ringmain.study.impacts import NOISE, NOTICEABLE

_TAIL = 0.01  # of an unbounded downtime, which is judged by the state at which the tail begins


@dataclass(frozen=True, eq=False)
class OutageSweep:
    """Turns outages into a matrix of losses, whose columns `customer_losses` names.

    An outage that cannot be solved has a row of NaN. The outage of an asset that is stuck closes
    nothing: its link stays as it is at the snapshot, and follows no control.
    """

    hydraulics: Hydraulics
    customers: Customers
    leverage: float
    """As `rise_of_inverse` takes it."""

    def at_snapshot(
        self, outages: Sequence[Ints], is_stuck: Bools, intact: IntactService
    ) -> Floats:
        """Judge each outage as it begins, beside the `intact` network at the snapshot."""
        losses = np.zeros((len(outages), self.customers.loss_columns))
        rows = np.flatnonzero(~is_stuck).tolist()
        score = partial(self._score_snapshots, intact)
        losses[rows] = self._sweep([outages[row] for row in rows], score, states_each=1)
        return losses

    def at_repair(
        self, outages: Sequence[Ints], is_stuck: Bools, downtimes: Sequence[Distribution]
    ) -> Floats:
        """Average each outage's losses over the moment of its repair (Eq. 8 and 9).

        The first outages must be those of the links, in their order.
        """
        # Being stuck changes nothing for a link that no control or rule operates.
        is_operated = np.isin(np.arange(len(outages)), self.hydraulics.physics.operated_links)
        groups: dict[tuple[Distribution, bool], list[int]] = defaultdict(list)
        for row in np.flatnonzero(~is_stuck | is_operated).tolist():
            groups[downtimes[row], bool(is_stuck[row])].append(row)

        losses = np.zeros((len(outages), self.customers.loss_columns))
        for (downtime, stuck), rows in groups.items():
            intact = self._intact_through(downtime)
            score = partial(self._score_histories, intact, downtime, stuck=stuck)
            of_group = [outages[row] for row in rows]
            losses[rows] = self._sweep(of_group, score, states_each=len(intact.times))
        return losses

    def _sweep(
        self, outages: Sequence[Ints], score: Callable[[Sequence[Ints]], Floats], states_each: int
    ) -> Floats:
        label = f"Failing {words.count(len(outages), 'asset')}"
        batches = self.hydraulics.sweep(outages, score, label, states_each=states_each)
        no_rows = np.zeros((0, self.customers.loss_columns))
        return np.vstack([no_rows, *batches])

    def _intact_through(self, downtime: Distribution) -> IntactService:
        """Simulate the intact network for as long as the downtime can be, but at most a year."""
        duration = math.ceil(min(downtime.reach(_TAIL), YEAR))
        history = self.hydraulics.engine.history(INTACT, duration)
        solved = map(self.hydraulics.require_solved, history)
        return intact_service(self.hydraulics.network, self.customers, solved)

    def _score_snapshots(self, intact: IntactService, outages: Sequence[Ints]) -> Floats:
        states = self.hydraulics.engine.snapshots(outages)
        rows = np.arange(len(outages))
        losses = self._compare(intact, np.zeros_like(rows), rows, states.head, states.outflow)
        losses[~states.solved] = np.nan
        return losses

    def _score_histories(
        self, intact: IntactService, downtime: Distribution, outages: Sequence[Ints], *, stuck: bool
    ) -> Floats:
        return np.array([self._mean_losses(intact, downtime, outage, stuck) for outage in outages])

    def _mean_losses(
        self, intact: IntactService, downtime: Distribution, outage: Ints, stuck: bool
    ) -> Floats:
        """Simulate one outage, and weigh each moment's losses by the chance of repair then.

        The damaged and the intact run each hold their state through a time step. So the integral
        of Eq. 8 is a sum over the moments at which either takes a step.
        """
        start = self.hydraulics.time
        duration = int(intact.times[-1] - start)
        moments = []
        losses = []
        previous = None
        for states in self.hydraulics.engine.history(outage, duration, stuck=stuck):
            if not states.solved.all():
                return np.full(self.customers.loss_columns, np.nan)
            moments_of_batch, losses_of_batch = self._compare_batch(intact, states, previous)
            moments.append(moments_of_batch)
            losses.append(losses_of_batch)
            previous = states

        elapsed = (np.concatenate(moments) - start).astype(float)
        chance_of_repair = np.diff(downtime.below(elapsed), append=1.0)
        return np.asarray(chance_of_repair @ np.concatenate(losses))

    def _compare_batch(
        self, intact: IntactService, states: States, previous: States | None
    ) -> tuple[Ints, Floats]:
        """Return the moments since the `previous` batch when either run steps, and their losses."""
        since = -1 if previous is None else previous.time[-1]
        in_between = (since < intact.times) & (intact.times < states.time[-1])
        moments = np.union1d(states.time, intact.times[in_between])

        # Row 0 is the last state of the previous batch, which holds until the first of this one.
        # No moment of the first batch falls in that row, so there any state can fill it.
        earlier = states if previous is None else previous
        head = np.concatenate([earlier.head[-1:], states.head])
        outflow = np.concatenate([earlier.outflow[-1:], states.outflow])
        damaged_rows = np.searchsorted(states.time, moments, "right")
        intact_steps = np.searchsorted(intact.times, moments, "right") - 1
        return moments, self._compare(intact, intact_steps, damaged_rows, head, outflow)

    def _compare(
        self,
        intact: IntactService,
        intact_steps: Ints,
        damaged_rows: Ints,
        head: Floats,
        outflow: Floats,
    ) -> Floats:
        losses = np.zeros((len(damaged_rows), self.customers.loss_columns))
        measure_losses(
            self.customers.records,
            intact,
            intact_steps,
            damaged_rows,
            head,
            outflow,
            losses,
            NOISE,
            NOTICEABLE,
        )
        losses[:, RISE_OF_INVERSE] = rise_of_inverse(losses[:, PRESSURE_LOST], self.leverage)
        return losses
