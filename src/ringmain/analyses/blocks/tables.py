"""The summary and the tables of `blocks`."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ringmain.analyses.blocks.buffer import Buffer, Losses
from ringmain.analyses.blocks.cut_sets import CutSets, ListedCutSet, UpperBound
from ringmain.analyses.blocks.inputs import BlockInputs
from ringmain.core.units import HOUR, YEAR
from ringmain.diagrams.exact import Solution
from ringmain.results.tables import Summary, table
from ringmain.study.importance import importances

_EXACT_INTEGERS = 2**53  # beyond which a reader of JSON would round a count


def summary(
    inputs: BlockInputs,
    exact: Solution,
    cut_sets: CutSets,
    bound: UpperBound | None,
    buffer: Buffer | None,
    losses: Losses | None,
) -> Summary:
    """Gather the exact figures, the paper's, and those of the buffer."""
    exact_frequency = None if inputs.rates is None else exact.frequency
    papers_frequency = bound.frequency if bound else exact_frequency
    return {
        "unavailability": exact.unavailability,
        "unavailability_bound": bound.unavailability if bound else None,
        "hours_per_year": exact.unavailability * YEAR / HOUR,
        "failures_per_year": None if papers_frequency is None else papers_frequency * YEAR,
        "exact_failures_per_year": None if exact_frequency is None else exact_frequency * YEAR,
        "mean_duration": exact.unavailability / exact_frequency if exact_frequency else None,
        "empty_probability": losses.empty_probability if losses else None,
        "buffered_per_year": losses.by_paper_per_year if losses else None,
        "losses_per_year": losses.by_cut_set_per_year if losses else None,
        "downstream_failed_per_year": buffer.while_downstream_failed * YEAR if buffer else None,
        "downstream_working_per_year": buffer.while_downstream_works * YEAR if buffer else None,
        "components": len(inputs.system.components),
        "cut_sets": cut_sets.total if cut_sets.total < _EXACT_INTEGERS else None,
    }


def components(inputs: BlockInputs, exact: Solution, bound: UpperBound | None) -> pd.DataFrame:
    """Tabulate the importance of the system's components."""
    failure = inputs.failure[inputs.of_system]
    rates = None if inputs.rates is None else inputs.rates[inputs.of_system]
    measures = importances(
        failure, exact.unavailability, exact.birnbaum, rates, exact.birnbaum_of_frequency
    )
    return table(
        id=inputs.system.components,
        **measures._asdict(),
        birnbaum_of_bound=bound.birnbaum[inputs.of_system] if bound else None,
        failure_probability=failure,
    )


def cut_sets(
    names: Sequence[str], listed: Sequence[ListedCutSet], unavailability: float
) -> pd.DataFrame:
    """Tabulate the minimal cut sets, with each one's share of the exact unavailability."""
    probability = np.array([cut_set.probability for cut_set in listed])
    # If the system is never down, no set is ever out.
    share = probability / unavailability if unavailability else probability
    return table(
        id=[f"C{number + 1}" for number in range(len(listed))],
        members=[[names[member] for member in cut_set.members] for cut_set in listed],
        order=np.array([len(cut_set.members) for cut_set in listed], np.int64),
        probability=probability,
        share=np.minimum(share, 1),
    )


def buffer(curve: dict[float, Losses]) -> pd.DataFrame:
    """Tabulate the losses of water against the storage time."""
    points = curve.values()
    return table(
        storage=list(curve),
        empty_probability=[losses.empty_probability for losses in points],
        buffered_per_year=[losses.by_paper_per_year for losses in points],
        losses_per_year=[losses.by_cut_set_per_year for losses in points],
    )
