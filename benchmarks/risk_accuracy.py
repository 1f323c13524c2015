"""`risk` as it runs by default, beside the same events all simulated in full.

Every link is shut alone for 8 hours, at 8 starts, with 24 hours of recovery. The error is the sum
over the links, without signs, as a share of the total. In a large model the reference covers the
worst links and a random sample of the others, whose errors then stand for all of those.

It takes about a quarter of an hour. `python benchmarks/risk_accuracy.py Net3` runs one model.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import ringmain
from harness import public_model, row, table

MODELS = ["ctown", "Net3", "ky4", "Richmond_standard", "L-TOWN", "Net6"]
EVENTS = {"isolation": "links", "repair_time": "8h", "starts": 8, "recovery": "24h", "pairs": False}
MEASURES = {
    "customer_minutes_per_year": "minutes_per_customer",
    "volume_lost_per_year": "volume_lost_per_year",
}
LARGE = 2000  # links
WORST = 60
SAMPLE = 340


def sample_weights(assets):
    """By link: for how many links its error stands; 0 if it is not in the sample."""
    weights = np.ones(len(assets))
    if len(assets) > LARGE:
        is_worst = (assets[list(MEASURES)].rank(ascending=False) <= WORST).any(axis=1).to_numpy()
        others = np.flatnonzero(~is_worst)
        weights[others] = 0
        weights[np.random.default_rng(0).choice(others, SAMPLE, replace=False)] = (
            len(others) / SAMPLE
        )
    return weights


def in_full(path, assets, weights):
    """The table of assets when only the sample fails, and every event is simulated."""
    rates = assets[["id"]].assign(rate=assets["failures_per_year"] * (weights > 0))
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "rates.csv")
        rates.to_csv(data, index=False, header=["Link ID", "Failures per year"])
        return ringmain.risk(path, data, max_error=0, **EVENTS).tables["assets"]


def compare(path):
    """For each measure: the error, the error that the result states, and the shared top twenty."""
    result = ringmain.risk(path, [], **EVENTS)
    ours = result.tables["assets"]
    weights = sample_weights(ours)
    full = in_full(path, ours, weights)
    figures = []
    for column, total in MEASURES.items():
        error = weights @ (ours[column] - full[column]).abs() / ours[column].sum()
        stated = result.summary[f"{total}_error"] / result.summary[total]
        twentieth = full[column].nlargest(20).iloc[-1]
        in_both = (full[column][ours[column].nlargest(20).index] >= twentieth).sum()
        figures.append((error, stated, in_both))
    return result.summary, figures


if __name__ == "__main__":
    headings = ("error", "stated", "top 20")
    table(
        "Model",
        "Events simulated",
        *(f"{measure}: {heading}" for measure in ("Minutes", "Volume") for heading in headings),
    )
    for name in sys.argv[1:] or MODELS:
        summary, figures = compare(public_model(name))
        cells = [
            cell
            for error, stated, top in figures
            for cell in (f"{error:.2%}", f"{stated:.2%}", top)
        ]
        row(name, f"{summary['events_simulated'] / summary['events']:.0%}", *cells)
