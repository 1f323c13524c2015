"""The scores of every table of outages, together."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.analyses.outages.cases import AssetCases, Cases
from ringmain.analyses.outages.scoring import Scorer, Scores
from ringmain.analyses.outages.segments import SegmentCases


class Sweep(NamedTuple):
    """The scores by table; None for a table that was not asked for."""

    links: Scores
    facilities: Scores | None
    combination: Scores | None
    segments: Scores | None

    @property
    def all_tables(self) -> list[Scores]:
        """The tables that there are."""
        return [scores for scores in self if scores is not None]

    @property
    def singles(self) -> list[Scores]:
        """The tables in which assets fail one at a time."""
        return [scores for scores in (self.links, self.facilities) if scores is not None]


class Counts(NamedTuple):
    """How the outages ended, over all tables."""

    tried: int
    harmful: int
    """Those that take water, and leave some node cut off or at low pressure."""

    unsolved: list[str]


def score_all(scorer: Scorer, assets: AssetCases, segments: SegmentCases | None) -> Sweep:
    """Solve and score every table."""

    def score(cases: Cases | None) -> Scores | None:
        return None if cases is None else scorer.score(cases)

    return Sweep(
        links=scorer.score(assets.links),
        facilities=score(assets.facilities),
        combination=score(assets.combination),
        segments=score(segments.cases if segments else None),
    )


def count_outages(sweep: Sweep, assets_combined: int) -> Counts:
    """Count each outage once. A combination of one asset is that asset's own outage again."""
    if assets_combined == 1:
        sweep = sweep._replace(combination=None)
    tried = 0
    harmful = 0
    unsolved = []
    for scores in sweep.all_tables:
        chosen = scores.cases.chosen
        affects_nodes = scores.nodes_cut_off + scores.nodes_low_pressure > 0
        tried += int(chosen.sum())
        harmful += int(np.sum((scores.shortfall > 0) & affects_nodes))
        for row in np.flatnonzero(chosen & ~scores.solved).tolist():
            unsolved.append(scores.cases.name(row))
    return Counts(tried, harmful, unsolved)
