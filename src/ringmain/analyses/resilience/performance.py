"""The water that a damaged network delivers, over what it normally does."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from scipy.sparse import csr_array

from ringmain.analyses.resilience.options import ResilienceOptions
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.errors import InputError
from ringmain.model.states import States
from ringmain.study.hydraulics import INTACT, HydraulicStudy
from ringmain.study.impacts import Closures, links_at
from ringmain.study.served_demand import Service, serve

_NEGATIVE = -1e-3  # m
_MOST_ALONE = 20_000


class Performance:
    def __init__(self, study: HydraulicStudy, options: ResilienceOptions, critical: Bools) -> None:
        self._study, self._removes, network = study, options.remove_negative, study.network
        self._attached, self._critical, self.closures = (
            links_at(network),
            np.flatnonzero(critical),
            Closures(network),
        )
        self._customers = np.flatnonzero(study.demand > 0)
        _ = study.snapshot  # for its notices on dry nodes
        normal = study.require(self._settled([INTACT], study.engine.snapshots))
        self.normal = float(self._delivered(normal)[0])
        if not self.normal > 0:
            raise InputError(
                "The intact network delivers no water at the snapshot. Choose another time with --at."
            )
        self._usual = self._supply(normal)[0]
        study.assumptions.append(
            "Performance is the water delivered as a scenario begins, over that of the intact network. A failed node "
            "closes all of its links."
            + " The node with the most negative pressure is removed, until there is none."
            * self._removes
        )
        if (share := self.normal / study.demand[self._customers].sum()) < 0.999:
            study.notices.append(
                f"The intact network delivers {words.percent(share)} of demand, which counts as performance 1."
            )
        self.undamaged = float(self.of(self.states([INTACT]))[0]) if options.empty_tanks else 1.0
        if self.undamaged < 0.999:
            study.notices.append(
                f"Empty tanks alone lower the performance to {words.percent(self.undamaged)}, with nothing damaged. "
                "Every scenario includes that loss."
            )

    def states(
        self, outages: Sequence[Ints], solve: Callable[[Sequence[Ints]], States] | None = None
    ) -> States:
        return self._settled(self._study.damaged(outages), solve or self._study.engine.snapshots)

    def _settled(self, closed: list[Ints], solve: Callable[[Sequence[Ints]], States]) -> States:
        nodes = self._study.network.nodes
        states, rows = solve(closed), np.arange(len(closed) * self._removes)
        while len(rows):
            pressure = np.where(
                nodes.kind == "junction", np.nan_to_num(states.head[rows] - nodes.elevation), 0
            )
            negative = states.solved[rows] & (pressure.min(axis=1) < _NEGATIVE)
            rows, worst = rows[negative], pressure.argmin(axis=1)[negative]
            for row, node in zip(rows.tolist(), worst.tolist(), strict=True):
                closed[row] = np.union1d(closed[row], self._attached[node])
            for values, again in zip(
                states, solve([closed[row] for row in rows.tolist()]), strict=True
            ):
                values[rows] = again
        return states

    def of(self, states: States) -> Floats:
        return np.where(states.solved, self.share(self._delivered(states)), np.nan)

    def share(self, delivered: Floats) -> Floats:
        """A loss within the solver's precision is none."""
        return np.where(
            delivered > (1 - 1e-7) * self.normal, 1.0, np.round(delivered / self.normal, 10)
        )

    def solve_all(self, matrix: csr_array) -> Service:
        """With a column for each critical customer, under its node's number."""

        def solve(numbers: Sequence[int]) -> tuple[States, dict[str, Floats]]:
            states = self.states(self.closures.of_rows(matrix[numbers[0] : numbers[-1] + 1]))
            shares = np.divide(
                self._supply(states),
                self._usual,
                out=np.ones((len(numbers), len(self._usual))),
                where=self._usual > 0,
            )
            shares = np.where(states.solved[:, None], np.minimum(shares.round(6), 1), np.nan)
            return states, dict(zip(map(str, self._critical), shares.T, strict=True))

        return serve(self._study, matrix.shape[0], solve, "Solving scenarios")

    def worth_trying(self, suspects: Ints, stakes: Floats) -> Ints:
        """In a whole city, only those with the most at stake, by their scenarios and their flow."""
        if len(suspects) <= _MOST_ALONE:
            return suspects
        snapshot = self._study.snapshot
        self._study.notices.append(
            f"Of the {len(suspects):,} assets in scenarios of low performance, only the {_MOST_ALONE:,} with the most "
            "flow and the fewest companions were failed alone, to share out the blame for it."
        )
        stakes = (stakes * np.abs(np.append(snapshot.flow, snapshot.outflow)))[suspects]
        return np.sort(suspects[np.argsort(-stakes, kind="stable")[:_MOST_ALONE]])

    def alone(self, components: Ints) -> Floats:
        """With each component failed by itself."""

        def score(some: Sequence[int]) -> Floats:
            return self.of(
                self.states(self.closures.of(np.arange(len(some)), np.array(some), len(some)))
            )

        return np.concatenate(
            [np.zeros(0), *self._study.sweep(components.tolist(), score, "Failing assets alone")]
        )

    def _delivered(self, states: States) -> Floats:
        return np.asarray(
            states.outflow[:, self._customers]
            .clip(0, self._study.demand[self._customers])
            .sum(axis=1)
        )

    def _supply(self, states: States) -> Floats:
        """What each critical customer gets; one without a demand, what its pressure would give."""
        study, nodes = self._study, self._critical
        pressure = np.nan_to_num(states.head[:, nodes] - study.network.nodes.elevation[nodes])
        return np.where(
            study.demand[nodes] > 0,
            states.outflow[:, nodes],
            np.sqrt((pressure / max(study.min_pressure, 0.1)).clip(0, 1)),
        )
