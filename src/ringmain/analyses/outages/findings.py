"""The outages in words that a manager can read."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.core import words
from ringmain.study.study import Study


def findings(
    study: Study,
    summary: dict[str, Any],
    tables: dict[str, dict[str, Any]],
    demand: float,
    sweeps_all: bool,
) -> list[str]:
    asked = "combination" in tables  # the user chose the outage that is described in full
    scope = "" if sweeps_all else " of those tried"
    sentences = [
        _shown(study, summary, demand, asked, scope),
        _storage(tables.get("tanks")),
        _unsolved(summary),
        "" if asked else _spread(summary),
        "" if asked else _risk(study, tables["links"]),
        _critical(summary, tables, asked, scope),
        _segment(study, tables.get("segments")),
        _intact(summary),
    ]
    return [sentence for sentence in sentences if sentence]


def _shown(study: Study, summary: dict[str, Any], demand: float, asked: bool, scope: str) -> str:
    name, cut_off, low = summary["outage"], summary["nodes_cut_off"], summary["nodes_low_pressure"]
    if cut_off is None:
        return f"The outage of {name} could not be solved."
    span = f" for {study.show(summary['duration'], 'time')}" if summary["duration"] else ""
    if not summary["shortfall"]:
        return (
            f"With {name} out{span}, no customer loses water."
            if asked
            else f"No single outage{scope}{span} takes water from customers."
        )
    amount = (
        study.show(summary["volume_lost"], "volume")
        if span
        else study.show(summary["shortfall"], "flow")
    )
    share = words.percent(min(summary["shortfall"] / demand, 1))
    harms = [
        f"{words.count(n, 'node')} {what}"
        for n, what in ((cut_off, "cut off"), (low, "at low pressure"))
        if n
    ]
    sentence = (
        f"With {name} out{span},"
        if asked
        else f"The worst outage{scope} is {name}. With it out{span},"
    )
    sentence += f" customers lose {share} of demand ({amount}){': ' + words.listing(harms) if harms else ''}."
    if span and (first := summary["time_to_shortfall"]) >= 0:
        sentence += f" The shortfall begins {f'after {_hours(first)}' if first else 'at once'}."
    return sentence


def _hours(seconds: float) -> str:
    return f"{words.number(seconds / 3600, 2 if seconds < 36_000 else 3)} h"


def _storage(tanks: dict[str, Any] | None) -> str:
    if tanks is None:
        return ""
    times, usual = tanks["time_to_empty"], tanks["intact_time_to_empty"]
    drained = np.flatnonzero((times >= 0) & ~(usual <= times + 60))
    names = [
        f"{tanks['id'][k]} after {_hours(times[k])}"
        for k in drained[np.argsort(times[drained], kind="stable")]
    ]
    if names:
        return f"In that outage, storage runs out in tank {words.listing(names, 4)}."
    return f"That outage empties no tank{' sooner than the intact network does' if (times >= 0).any() else ''}."


def _unsolved(summary: dict[str, Any]) -> str:
    if not summary["unsolved"]:
        return ""
    return f"{summary['unsolved']:,} of {words.count(summary['outages'], 'outage')} could not be solved, and may be worse."


def _spread(summary: dict[str, Any]) -> str:
    if not summary["harmful_outages"]:
        return ""
    verb = "leaves" if summary["harmful_outages"] == 1 else "leave"
    return f"{summary['harmful_outages']:,} of {words.count(summary['outages'], 'outage')} {verb} some customer short."


def _risk(study: Study, links: dict[str, Any]) -> str:
    risk = np.nan_to_num(links["risk"])
    if not risk.any():
        return ""
    first, guessed = int(risk.argmax()), np.any(study.failure_origin == "placeholder")
    return (
        f"Weighed by how likely each link is to fail, {links['kind'][first]} {links['id'][first]} comes first, with "
        f"{words.percent(risk[first] / risk.sum())} of the risk."
        + (" That rests on placeholder failure probabilities, not on data." if guessed else "")
    )


def _critical(
    summary: dict[str, Any], tables: dict[str, dict[str, Any]], asked: bool, scope: str
) -> str:
    if not tables["nodes"]["is_critical"].any() or summary["critical_affected"] is None:
        return ""
    if asked:
        names = summary["critical_customers"]
        return (
            f"Critical customers affected: {words.listing(names)}."
            if names
            else "No critical customer is affected."
        )
    lists = [
        names
        for table in ("links", "facilities")
        for names in tables.get(table, {}).get("critical_customers", ())
        if names
    ]
    if not lists:
        return f"No single outage{scope} affects a critical customer."
    names = list(dict.fromkeys(name for some in lists for name in some))
    return f"{words.count(len(lists), 'single outage')} can affect a critical customer: {words.listing(names, 5)}."


def _segment(study: Study, segments: dict[str, Any] | None) -> str:
    if segments is None or not np.nansum(segments["shortfall"]):
        return ""
    worst = int(np.nanargmax(segments["shortfall"]))
    return (
        f"Of {words.count(len(segments['id']), 'valve segment')}, isolating {segments['id'][worst]} costs most: "
        f"{study.show(segments['shortfall'][worst], 'flow')}, "
        f"with {words.count(segments['valves'][worst], 'valve')} to close."
    )


def _intact(summary: dict[str, Any]) -> str:
    if summary["intact_served_fraction"] > 1 - 1e-4:
        return ""
    return (
        f"Even intact, the network delivers only {words.percent(summary['intact_served_fraction'])} of demand at "
        "this minimum pressure. Shortfalls are counted from there."
    )
