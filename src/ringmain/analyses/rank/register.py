"""The assets to rank, with their failure data and scores, and their inherent vulnerability (STOP-IT Eq. 12, 13)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringmain.analyses.rank.options import RankOptions
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints, Words
from ringmain.core.units import HOUR, YEAR
from ringmain.model.attack_scores import GENERAL, OF_ATTEMPT, OF_SUCCESS, SCORES
from ringmain.study.importance import contradictions, failure_rates
from ringmain.study.study import Study

PLACEHOLDER_DOWNTIME = 24 * HOUR


class Register(NamedTuple):
    """Links come first, then nodes, then any components that only a block diagram has."""

    components: Ints  # the place of each link and node among the network's
    ids: list[str]
    kinds: Words
    failure: Floats
    rate: Floats  # a second
    downtime: Floats
    scores: Floats  # a column for each of S0 to S13; NaN where the user gave none
    usual_scores: Floats  # those given for all assets

    @property
    def scored(self) -> Bools:
        return np.asarray(~np.isnan(self.scores).all(axis=1))

    def names(self, rows: Sequence[int] | Ints) -> list[str]:
        return [f"{self.kinds[row]} {self.ids[row]}" for row in rows]

    def failure_data(self, row: int) -> tuple[float, float, float]:
        return self.failure[row], self.rate[row], self.downtime[row]

    def with_components(
        self, added: list[str], rows: Ints, failure: Floats, rate: Floats, downtime: Floats
    ) -> Register:
        """With further components, and new failure data for some rows."""
        filler = (0.0, 0.0, PLACEHOLDER_DOWNTIME)
        data = np.hstack(
            [[self.failure, self.rate, self.downtime], np.tile(filler, (len(added), 1)).T]
        )
        implied = np.divide(failure, rate, out=data[2, rows], where=rate > 0)
        downtime = np.where(np.isnan(downtime), implied, downtime)
        data[:, rows] = failure, failure_rates(failure, rate, downtime), downtime
        return self._replace(
            ids=self.ids + added, kinds=np.append(self.kinds, np.full(len(added), "component")), failure=data[0],
            rate=np.nan_to_num(data[1]), downtime=data[2],
            scores=np.vstack([self.scores, np.tile(self.usual_scores, (len(added), 1))]),
        )  # fmt: skip

    def inherent(self) -> dict[str, Floats]:
        scores = np.nan_to_num(self.scores, nan=1.0)
        general, attempt, success = (
            scores[:, part].prod(axis=1) for part in (GENERAL, OF_ATTEMPT, OF_SUCCESS)
        )
        return {
            "general_frequency": general,
            "attempt_factor": attempt,
            "success_probability": success,
            "attacks_per_year": general * attempt * success,
            "failures_per_year": self.rate * YEAR,
            "inherent": general * attempt * success + self.rate * YEAR,
        }


def make_register(study: Study, options: RankOptions) -> Register:
    network, data = study.network, study.assets
    chosen = np.flatnonzero(np.append(np.ones(len(network.links), bool), study.facilities))
    failure, stated = (
        np.append(study.link_failure, study.node_failure),
        np.append(data.links.rate, data.nodes.rate),
    )
    own = np.append(data.links.downtime, data.nodes.downtime)
    downtime = (
        np.where(np.isnan(own), options.downtime.mean, own)
        if options.downtime
        else data.downtimes(network.kinds)
    )
    guessed = np.isnan(downtime) & (
        ((failure > 0) & np.isnan(stated)) | (options.timing != "snapshot")
    )
    implied = np.divide(
        failure, stated, out=np.full(len(failure), PLACEHOLDER_DOWNTIME), where=stated > 0
    )
    downtime = np.where(np.isnan(downtime), implied, downtime)
    rate = np.where(
        np.isnan(stated), np.nan_to_num(failure_rates(failure, stated, downtime)), stated
    )
    register = Register(
        chosen, [network.ids[k] for k in chosen], network.kinds[chosen], failure[chosen], rate[chosen],
        downtime[chosen],
        np.column_stack([data.attribute(score, network.kinds)[chosen] for score in SCORES]),
        np.array([data.attributes[s].by_kind.get("", np.nan) if s in data.attributes else np.nan for s in SCORES]),
    )  # fmt: skip

    study.notices += contradictions(network.links.ids, data.links) + contradictions(
        network.nodes.ids, data.nodes
    )
    if count := int(np.sum((guessed & ~(stated > 0))[chosen])):
        study.notices.append(
            f"A downtime of {PLACEHOLDER_DOWNTIME / HOUR:g} hours is a placeholder for {words.count(count, 'asset')}. "
            "It turns a failure probability into a rate. Give repair times in the data, or --downtime."
        )
    unknown = np.append(np.zeros(len(network.links), bool), np.isnan(data.nodes.unavailability()))
    if names := register.names(np.flatnonzero(unknown[chosen])):
        study.notices.append(
            f"A failure rate of 0 is a placeholder for {words.listing(names, 5)}, which have no data."
        )
    scores = [
        data.attributes[name].own[len(network.links) :]
        for name in SCORES
        if name in data.attributes
    ]
    if scores and (names := study.node_names(~np.isnan(scores).all(axis=0) & ~study.facilities)):
        study.notices.append(
            f"The scores of {words.listing(names, 5)} were not used: a junction is ranked only if it can fail."
        )
    _note_scores(study, register)
    return register


def _note_scores(study: Study, register: Register) -> None:
    lacking = np.isnan(register.scores)
    if lacking.all():
        study.notices.append(
            "Every score is the paper's placeholder, 1, which means one successful attack a year on each asset. That "
            "outweighs most failure rates. Run `ringmain template` for the scoring sheet; S0 = 0 ranks by accidents "
            "alone."
        )
    elif lacking.any():
        names = [score.upper() for k, score in enumerate(SCORES) if lacking[:, k].any()]
        assets = words.count(int(lacking.any(axis=1).sum()), "asset")
        study.notices.append(
            f"For {assets}, the placeholder 1 stands in for some of {words.listing(names, 14)}."
        )
