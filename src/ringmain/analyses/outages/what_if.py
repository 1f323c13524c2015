"""Answers one outage after another, with the model kept ready."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.outages.cases import Cases, isolation_valves
from ringmain.analyses.outages.options import OutagesOptions
from ringmain.analyses.outages.scoring import Scorer
from ringmain.core import words
from ringmain.core.arrays import Bools, Ints
from ringmain.core.errors import InputError
from ringmain.graph.segments import find_segments
from ringmain.results.content import GRADES
from ringmain.study.hydraulics import HydraulicStudy
from ringmain.study.impacts import Closures
from ringmain.study.inputs import Assets, Model
from ringmain.study.naming import critical_customers, named_components

_WORST = 8


class WhatIf:
    def __init__(self, model: Model, assets: Assets, given: dict[str, Any]) -> None:
        if others := given.keys() - {
            "min_pressure",
            "at",
            "critical",
            "encoding",
            "crs",
            "snap",
            "units",
            "engine",
        }:
            raise InputError(f"{min(others)}: a what-if has no such option.")
        options = OutagesOptions.parse(given)
        self._study = study = HydraulicStudy(model, assets, options)
        self._scorer, self._closures = (
            Scorer(study, critical_customers(study, options.critical), 0),
            Closures(study.network),
        )
        links, (self._valves, self._labels) = study.network.links, isolation_valves(study)
        found = find_segments(len(study.sources), links.start, links.end, self._valves)
        self._segment = np.append(found.of_link, found.of_node)
        self._notices = list(study.notices)

    def answer(self, assets: list[str], isolate: bool) -> dict[str, Any]:
        """Figures are in SI, and `text` holds them for people. Nodes and links are places in the model's order."""
        study, network = self._study, self._study.network
        if isolate and not self._labels:
            raise InputError(
                "The model has no valves, and the data list none. Add a table headed link,node."
            )
        study.notices = list(self._notices)
        failed = named_components(study, assets, "Fail")
        inside = np.isin(self._segment, self._segment[failed])
        rim = inside[self._valves[:, 0]] != inside[len(network.links) + self._valves[:, 1]]
        closed = self._closed(inside if isolate else failed, self._valves[rim & isolate, 0])
        scores = self._scorer.score(Cases("links", [""], [closed], np.ones(1), np.ones(1, bool)))
        answer = {
            "solved": bool(scores.solved[0]),
            "links": closed.tolist(),
            "valves_to_close": [self._labels[k] for k in np.flatnonzero(rim)],
            "valve_places": self._valves[rim].tolist(),  # the link and the node of each
            "has_valves": bool(self._labels),
            "notices": study.notices,
        }
        if not answer["solved"]:
            return answer
        graded: list[list[int]] = [[] for _ in GRADES]
        for first, length, grade in scores.impacts.runs.tolist():
            graded[grade] += scores.impacts.nodes[first : first + length].tolist()
        figures = {
            name: float(scores.columns[name][0]) for name in ("served_fraction", "shortfall")
        }
        worst = np.argsort(-scores.expected, kind="stable")[
            : min(_WORST, np.count_nonzero(scores.expected))
        ].tolist()
        return answer | figures | {
            "nodes": graded,
            "nodes_cut_off": len(graded[-1]),
            "nodes_low_pressure": len(graded[0]) + len(graded[1]),
            "critical_customers": scores.columns["critical_customers"][0],
            "text": {
                "basis": self._basis(),
                "served": words.percent(figures["served_fraction"], 3),
                "shortfall": study.show(figures["shortfall"], "flow"),
                "worst": [(network.nodes.ids[k], study.show(scores.expected[k], "flow")) for k in worst],
            },
        }  # fmt: skip

    def _basis(self) -> str:
        study, intact = self._study, self._scorer.share(self._scorer.delivered.sum())
        basis = f"At {words.clock(study.at)}, for a service pressure of {study.show(study.min_pressure, 'pressure')}."
        if intact < 0.9995:
            basis += f" Intact, the network serves {words.percent(intact, 3)}; other figures count what is lost beyond."
        return basis

    def _closed(self, components: Bools, beside: Ints) -> Ints:
        failed = np.flatnonzero(components)
        return np.union1d(self._closures.of(0 * failed, failed, 1)[0], beside)
