"""What is damaged, how long each repair takes, and how important it is."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.analyses.repair.options import RepairOptions
from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.core.errors import InputError
from ringmain.core.units import HOUR
from ringmain.hazards.fragility import draw_damage
from ringmain.model.assets import IMPORTANCE
from ringmain.read.damage import Report, read_damage
from ringmain.runtime.draws import uniforms
from ringmain.study.earthquake.shaking import WAYS, Shaking, is_asked_for, settle_shaking
from ringmain.study.naming import named_components
from ringmain.study.study import Study

_LARGE = 0.5  # m
_HOURS = {
    "large pipe": 17,
    "small pipe": 8,
    "valve": 8,
    "junction": 8,
    "pump": 48,
    "tank": 120,
    "reservoir": 120,
}


class Jobs(NamedTuple):
    component: Ints
    breaks: Floats
    time: Floats
    importance: Floats
    node_importance: Floats  # by node of the network
    shaking: Shaking | None


def find_jobs(study: Study, options: RepairOptions) -> Jobs:
    network, reports = study.network, _listed(study, options)
    if options.expected and options.functionality in ("served", "connected"):
        raise InputError(
            "--expected applies to the paper's metrics. Add --functionality cut-set, or another of them."
        )
    if reports and is_asked_for(options) and not options.expected:
        raise InputError(
            "Both damaged assets and an earthquake to draw them from were given. Give one, or add --expected."
        )
    if not (reports or is_asked_for(options) or "pgv" in study.assets.attributes):
        raise InputError(
            f"No damage was given. Give --damaged ID, --damage-list FILE, or an earthquake: {WAYS}."
        )
    if reports and "scenario" in options.model_fields_set:
        raise InputError("--scenario draws the damage, which is listed already. Leave one out.")
    shaking = settle_shaking(study, options) if options.expected or not reports else None
    expected = (
        shaking.fragility.expected_repairs(shaking.pgv) if shaking else np.zeros(len(network.ids))
    )
    if shaking and not reports:
        luck = uniforms(network.random_keys, options.seed, options.scenario - 1, 1)
        drawn = draw_damage(luck, shaking.fragility.probability(shaking.pgv), expected, 1.0)
        reports = [
            Report(k, None if options.expected else n, None, None)
            for k, n in zip(drawn.component.tolist(), drawn.breaks.tolist(), strict=True)
        ]
        study.assumptions.append(
            f"The damage is scenario {options.scenario} of the earthquake, with seed {options.seed}."
        )

    listed = np.array([report.component for report in reports], np.int64)
    breaks, time, factor = (np.array([report[k] for report in reports], float) for k in (1, 2, 3))
    breaks = np.where(np.isnan(breaks), np.where(expected[listed] > 0, expected[listed], 1), breaks)
    time = np.where(np.isnan(time), breaks * _time_for_each(study, listed, np.isnan(time)), time)
    component, job = np.unique(listed, return_inverse=True)
    if len(component) < len(listed):
        twice = words.listing([network.ids[k] for k in component[np.bincount(job) > 1]], 5)
        study.notices.append(
            f"Assets that are listed more than once have the sum of their breaks and times: {twice}."
        )
    factors = study.assets.attribute("importance", network.kinds)
    factors[listed[~np.isnan(factor)]] = factor[~np.isnan(factor)]
    importance, by_node = _importance(study, factors)
    totals = (
        np.bincount(job, values, len(component)).astype(np.float64) for values in (breaks, time)
    )
    return Jobs(
        component, next(totals), np.round(next(totals), 3), importance[component], by_node, shaking
    )


def _listed(study: Study, options: RepairOptions) -> list[Report]:
    reports: list[Report] = []
    if options.damage_list:
        reports, file, notices = read_damage(study.network, options.damage_list, options.encoding)
        study.files.append(file)
        study.notices += notices
    named = named_components(study, options.damaged, "--damaged")
    named[[report.component for report in reports]] = False
    return reports + [Report(k, None, None, None) for k in np.flatnonzero(named).tolist()]


def _time_for_each(study: Study, components: Ints, needed: np.typing.NDArray[np.bool_]) -> Floats:
    """For one break: the repair time of the data, or else a default."""
    network = study.network
    time, kinds = (
        study.assets.downtimes(network.kinds)[components],
        network.kinds[components].astype("U20"),
    )
    pipes = np.flatnonzero(kinds == "pipe")
    kinds[pipes] = np.where(
        network.links.diameter[components[pipes]] >= _LARGE * 0.999, "large pipe", "small pipe"
    )
    defaults = []
    for kind, hours in _HOURS.items():
        lacking = np.isnan(time) & (kinds == kind)
        time[lacking] = hours * HOUR
        if count := int(np.sum(lacking & needed)):
            defaults.append(
                f"{hours} h{' a break' * ('pipe' in kind)} for {words.count(count, kind)}"
            )
    if defaults:
        study.notices.append(
            f"Some repair times are defaults, not data: {words.listing(defaults)}."
            + f" A pipe is large from {study.show(_LARGE, 'diameter')}." * bool(len(pipes))
        )
    return time


def _importance(study: Study, stated: Floats) -> tuple[Floats, Floats]:
    """By component, and by node. A link's own factor passes to its ends; without one, it has the higher of theirs."""
    links = study.network.links
    own, by_node = stated[: len(links)], stated[len(links) :].copy()
    critical = np.array(study.assets.critical, np.int64)
    by_node[critical] = np.nan_to_num(by_node[critical], nan=IMPORTANCE["critical"])
    factors = np.append(
        np.where(np.isnan(own), np.fmax(by_node[links.start], by_node[links.end]), own), by_node
    )
    passed = np.full(len(by_node), np.nan)
    np.fmax.at(passed, np.append(links.start, links.end), np.tile(own, 2))
    return np.nan_to_num(factors, nan=1.0), np.nan_to_num(
        np.where(np.isnan(by_node), passed, by_node), nan=1.0
    )
