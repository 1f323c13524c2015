"""Solves a table's outages, and turns the states into its columns."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ringmain.analyses.outages.cases import Cases
from ringmain.analyses.outages.period import Period
from ringmain.analyses.outages.tally import JUNCTION, TOTALS, Tally, tally
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.results.content import Impacts
from ringmain.runtime.kernels import Records, records
from ringmain.study.hydraulics import HydraulicStudy
from ringmain.study.impacts import grouped, neighbourly_order

_scratch = threading.local()


class Scores(NamedTuple):
    cases: Cases
    solved: Bools
    columns: dict[str, Any]
    impacts: Impacts
    expected: Floats  # by node: probability times loss, summed over the outages
    worst_loss: Floats  # by node
    worst_row: Ints  # by node; -1 if it never loses


class _Sums(NamedTuple):
    """The outages so far."""

    done: list[int]
    solved: Bools
    totals: Records
    first: Floats
    expected: Floats
    worst_loss: Floats
    worst_row: Ints
    runs: list[Ints]
    critical: list[Ints]


class Scorer:
    def __init__(self, study: HydraulicStudy, critical: Bools, duration: int) -> None:
        self._study = study
        self.period = period = Period(study, duration) if duration else None
        self.required = period.required if period else np.maximum(study.demand, 0)
        self._total = self.required.sum()
        self.head = period.intact.head if period else study.snapshot.head
        self.delivered = (period.intact.outflow if period else study.snapshot.outflow) * (
            self.required > 0
        )
        order = neighbourly_order(study.network, self.required > 0)
        self._order = order = order[study.network.nodes.kind[order] == "junction"]
        elevation = study.network.nodes.elevation[order]
        self._junctions = records(
            JUNCTION, node=order, critical=critical[order], elevation=elevation, required=self.required[order],
            pressure=self.head[order] - elevation, delivered=self.delivered[order],
        )  # fmt: skip

    def share(self, delivered: Any) -> Any:
        """The share of the whole demand; 1 where there is none."""
        return (
            np.minimum(np.round(delivered / self._total, 14), 1.0)
            if self._total
            else delivered * 0 + 1.0
        )

    def score(self, cases: Cases) -> Scores:
        size, nodes, rows = len(cases.names), len(self.required), np.flatnonzero(cases.chosen)
        chance, steps = (
            np.nan_to_num(cases.probability),
            len(self.period.intact.times) if self.period else 1,
        )

        def add(sums: _Sums, batch: tuple[Bools, Tally, Floats]) -> None:
            is_solved, found, times = batch
            here = rows[sums.done[0] : sums.done[0] + len(times)]
            sums.done[0] += len(times)
            sums.solved[here], sums.totals[here], sums.first[here] = is_solved, found.totals, times
            for part, parts in ((found.runs, sums.runs), (found.critical, sums.critical)):
                parts += [np.column_stack([here[part[:, 0]], part[:, 1:]])] if len(part) else []
            row, node, lost = (
                here[found.losses[:, 0].astype(int)],
                found.losses[:, 1].astype(int),
                found.losses[:, 2],
            )
            np.add.at(sums.expected, node, lost * chance[row])
            # Of the outages that take the same water from a node, its worst is the one that takes most from all.
            raised = lost * (1 + 1e-9 * self.share(sums.totals["shortfall"][row]))
            np.maximum.at(sums.worst_loss, node, raised)
            best = raised == sums.worst_loss[node]
            sums.worst_row[node[best]] = row[best]

        empty = _Sums(
            [0], np.zeros(size, bool), records(TOTALS, size), np.full(size, np.nan), np.zeros(nodes), np.zeros(nodes),
            np.full(nodes, -1), [np.zeros((0, 4), np.int64)], [np.zeros((0, 2), np.int64)],
        )  # fmt: skip
        _, solved, totals, first, expected, worst_loss, worst_row, runs, critical = (
            self._study.fold(
                [cases.links[row] for row in rows],
                self._batch,
                empty,
                add,
                f"Failing {cases.table}",
                steps=steps,
            )
        )
        all_runs = np.concatenate(runs)
        impacts = Impacts(
            cases.table, self._order, np.searchsorted(all_runs[:, 0], np.arange(size + 1)), all_runs[:, 1:],
            np.cumsum([0, *map(len, cases.links)]), np.concatenate([rows[:0], *cases.links]),
        )  # fmt: skip
        columns = self._columns(cases, solved, totals, first, np.concatenate(critical))
        return Scores(
            cases,
            solved,
            columns,
            impacts,
            expected,
            np.minimum(worst_loss, self.delivered),
            worst_row,
        )

    def _batch(self, outages: Sequence[Ints]) -> tuple[Bools, Tally, Floats]:
        if self.period:
            courses = [self.period.follow(outage)[:5] for outage in outages]
            solved, head, delivered, lost, first = map(np.array, zip(*courses, strict=True))
            outflow = self.delivered - lost
        else:
            solved, _, head, outflow, _ = self._study.engine.snapshots(outages)
            first = np.full(len(outages), np.nan)
        most = len(outages) * len(self._junctions) + 1
        if getattr(_scratch, "size", 0) < most:
            _scratch.size = most
            _scratch.lists = (
                np.empty((most, 4), np.int64),
                np.empty((most, 3)),
                np.empty((most, 2), np.int64),
            )
        found = Tally(records(TOTALS, len(outages)), *_scratch.lists)
        counts = tally(
            self._junctions, float(self._study.min_pressure), solved, head, outflow, found
        )
        if self.period:  # a gain at another hour makes up for no loss, but is served all the same
            found.totals["delivered"] = np.where(solved, delivered.sum(axis=1), 0)
        lists = (part[:count].copy() for part, count in zip(found[1:], counts, strict=True))
        return solved, Tally._make([found.totals, *lists]), first

    def _columns(
        self, cases: Cases, solved: Bools, totals: Any, first: Floats, critical: Ints
    ) -> dict[str, Any]:
        def known(values: Floats) -> Floats:
            return np.where(solved, values, np.nan)

        def counted(values: Any) -> Any:
            return pd.arrays.IntegerArray(np.array(values, np.int64), ~solved)

        ids, shortfall = self._study.network.nodes.ids, known(totals["shortfall"])
        affected = grouped(critical[:, 0], critical[:, 1], len(solved))
        lowest_at = np.where(solved, totals["lowest_at"], -1)
        return {
            "failure_probability": cases.probability,
            "status": np.select([solved, cases.chosen], ["solved", "unsolved"], "not tried"),
            "served_fraction": known(self.share(totals["delivered"])),
            "shortfall": shortfall,
            "nodes_cut_off": counted(totals["cut_off"]),
            "nodes_low_pressure": counted(totals["low"]),
            "lowest_pressure": np.where(lowest_at >= 0, totals["lowest"], np.nan),
            "lowest_pressure_node": [
                ids[node] if node >= 0 else None for node in lowest_at.tolist()
            ],
            "critical_affected": counted([len(nodes) for nodes in affected]),
            "critical_customers": [
                [ids[node] for node in np.sort(nodes)] if len(nodes) else [] for nodes in affected
            ],
            "risk": shortfall * cases.probability,
            "volume_lost": shortfall * (self.period.duration if self.period else 0),
            "time_to_shortfall": first,
        }
