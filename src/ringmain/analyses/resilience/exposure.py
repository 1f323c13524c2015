"""Puts every asset into one of the thesis's groups of failure probability (Table 3.1).

Group 0 always fails, and group 10 never does. A group in the asset data wins over that of the
hazard. Arrays are by component: the links, and then the nodes.
"""

from __future__ import annotations

from datetime import date

import numpy as np

from ringmain.analyses.resilience.options import ResilienceOptions
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.core.errors import InputError
from ringmain.core.units import Quantity
from ringmain.hazards import groups
from ringmain.model.network import Network
from ringmain.study.contribution import Contributions
from ringmain.study.earthquake.shaking import gives_earthquake, settle_shaking
from ringmain.study.inputs import Inputs
from ringmain.study.notes import Notes

_MIDDLE_GROUP = 5.0
_SCORES = tuple(f"s{number}" for number in range(14))  # the attack scores in the asset data


def failure_probabilities(
    inputs: Inputs, options: ResilienceOptions, contributions: Contributions, notes: Notes
) -> Floats:
    """Return the failure probability of each component under the hazard."""
    _check_hazard(inputs, options, notes)
    stated = inputs.assets.attribute("group", inputs.network.kinds)
    is_stated = ~np.isnan(stated)

    if options.hazard == "quake":
        probability = settle_shaking(inputs, options, notes).failure_probability()
        notes.assumptions.append(
            "Assets keep their exact failure probabilities; the groups only show the nearest."
        )
    else:
        by_hazard = _groups_by_hazard(inputs, is_stated, options, contributions, notes)
        probability = groups.probability_of(by_hazard)

    if is_stated.any():
        assets = words.count(int(is_stated.sum()), "asset")
        assumption = f"The group of {assets} comes from the asset data."
        if options.hazard is None:
            assumption += " The others are in group 10, and never fail."
        notes.assumptions.append(assumption)
    return np.where(is_stated, groups.probability_of(stated), probability)


def _check_hazard(inputs: Inputs, options: ResilienceOptions, notes: Notes) -> None:
    """Refuse the options of another hazard, and name its data."""
    if options.flood_level is not None and options.hazard != "flood":
        raise InputError("--flood-level was given, which needs --hazard flood.")
    if gives_earthquake(options) and options.hazard != "quake":
        raise InputError("An earthquake was given, which needs --hazard quake.")
    if "flood_depth" in inputs.assets.attributes and options.hazard != "flood":
        notes.notices.append("The flood polygons were not used. They need --hazard flood.")


def _groups_by_hazard(
    inputs: Inputs,
    is_stated: Bools,
    options: ResilienceOptions,
    contributions: Contributions,
    notes: Notes,
) -> Floats:
    """Group the components by any hazard but an earthquake, or by none."""
    kinds = inputs.network.kinds
    exposed = kinds != "reservoir"
    if not options.fail_junctions:
        exposed &= kinds != "junction"

    if options.hazard == "flood":
        return _flood_groups(inputs, exposed, options.flood_level, notes)
    if options.hazard == "ageing":
        return _ageing_groups(inputs, exposed, is_stated, options.year, notes)
    if options.hazard == "attack":
        return _attack_groups(inputs, options, contributions, notes)
    if is_stated.any():
        return _none_fails(inputs.network)
    notes.notices.append(
        "No hazard and no groups were given, so every pipe, pump, valve and tank is in group 5. "
        'Give --hazard, or a column "Group" in the asset data.'
    )
    return np.where(exposed, _MIDDLE_GROUP, groups.NEVER)


def _flood_groups(
    inputs: Inputs, exposed: Bools, flood_level: Quantity | None, notes: Notes
) -> Floats:
    """Group the exposed assets by the depth of their flood polygons, or else by elevation."""
    network = inputs.network
    group = _none_fails(network)
    if "flood_depth" in inputs.assets.attributes:
        depth = inputs.assets.attribute("flood_depth", network.kinds)
        exposed = exposed & (depth > 0)
        assets = words.count(int(exposed.sum()), "asset")
        notes.assumptions.append(f"Only the {assets} in the flood polygons can fail.")
        has_depth = np.isfinite(depth[exposed])  # a polygon without one is infinitely deep
        if not exposed.any() or (has_depth.all() and flood_level is None):
            notes.assumptions.append(
                "They are grouped by ninths of the polygons' greatest depth, "
                "the deepest in group 1."
            )
            if exposed.any():
                group[exposed] = groups.by_elevation(-depth[exposed], 0.0)
            return group
        if has_depth.any():
            notes.notices.append(
                "The polygons' depths were not used, since some have none "
                "or a flood level is given."
            )
    elevation = _ground_elevation(network)[exposed]
    group[exposed] = _groups_by_elevation(inputs, elevation, flood_level, notes)
    return group


def _ground_elevation(network: Network) -> Floats:
    """Return the elevation of each component. A link lies at its lower end.

    A reservoir's elevation is a head, and says nothing of the ground. It is used only for a link
    between two reservoirs, which has nothing better.
    """
    nodes = network.nodes
    links = network.links
    of_nodes = np.where(nodes.kind == "reservoir", np.nan, nodes.elevation)
    lower_end = np.fmin(of_nodes[links.start], of_nodes[links.end])
    of_links = np.where(np.isnan(lower_end), nodes.elevation[links.start], lower_end)
    return np.append(of_links, of_nodes)


def _groups_by_elevation(
    inputs: Inputs, elevation: Floats, flood_level: Quantity | None, notes: Notes
) -> Floats:
    """Group some assets by ninths of their number, or of their depth under a flood level."""
    units = inputs.network.units
    lowest = inputs.show(elevation.min(), "length")
    highest = inputs.show(elevation.max(), "length")
    if flood_level is None:
        level = None
        rule = "by ninths of their number"
        if elevation.min() == elevation.max():
            notes.notices.append(
                "All assets have the same elevation, so a flood puts them all in group 5."
            )
    else:
        level = units.to_si(flood_level, "length")
        notes.options_in_si["flood_level"] = level
        rule = f"by ninths of their depth under {inputs.show(level, 'length')}"
        if not flood_level.unit:
            notes.notices.append(
                f"The flood level was read as {flood_level.value:g} {units.label('length')}."
            )
        if level <= elevation.min():
            notes.notices.append(f"The flood reaches no asset: the lowest lies at {lowest}.")
    notes.assumptions.append(
        f"Assets lie from {lowest} to {highest}, and are grouped {rule}, the lowest in group 1."
    )
    return groups.by_elevation(elevation, level)


def _ageing_groups(
    inputs: Inputs, exposed: Bools, is_stated: Bools, year: int | None, notes: Notes
) -> Floats:
    """Group the assets by condition, else by age. An exposed one with neither takes the median."""
    condition, age = _condition_and_age(inputs, year, notes)
    group = groups.by_wear(condition, age)
    if np.isnan(group).all():
        raise InputError(
            '--hazard ageing needs a column "Condition", "Age (years)" or "Year installed" '
            "in the asset data."
        )
    median = float(np.round(np.nanmedian(group)))
    lacking = np.isnan(group) & exposed
    guessed = int(np.sum(lacking & ~is_stated))
    if guessed:
        notes.notices.append(
            f"{words.count(guessed, 'asset')} without a condition or age took the median group, "
            f"{median:g}."
        )
    notes.assumptions.append(
        "Conditions 1 to 5 are groups 9, 7, 5, 3 and 1. "
        "Else age takes an asset from 9 to 1 in a century."
    )
    return np.where(lacking, median, np.nan_to_num(group, nan=groups.NEVER))


def _condition_and_age(inputs: Inputs, year: int | None, notes: Notes) -> tuple[Floats, Floats]:
    """Return each component's grade of condition, and its age in years; NaN where not known.

    An asset's own condition, age or year of installation goes before any of those of its kind.
    """
    kinds = inputs.network.kinds
    names = ("condition", "age", "installed")
    own = np.array([inputs.assets.attribute(name, kinds, of_kind=False) for name in names])
    of_kind = np.array([inputs.assets.attribute(name, kinds) for name in names])
    has_none = np.isnan(own).all(axis=0)
    condition, age, installed = np.where(has_none, of_kind, own)

    has_only_year = np.isnan(age) & np.isnan(condition) & ~np.isnan(installed)
    if has_only_year.any():
        if year is None:
            year = date.today().year
        notes.options_in_si["year"] = year
        notes.assumptions.append(f"Ages are counted in {year}.")
        age = np.where(has_only_year, np.maximum(year - installed, 0), age)
    return condition, age


def _attack_groups(
    inputs: Inputs, options: ResilienceOptions, contributions: Contributions, notes: Notes
) -> Floats:
    """Group the assets by their contribution to risk, times the product of their attack scores."""
    network = inputs.network
    contribution = contributions(
        network,
        inputs.assets,
        valves_fail_shut=True,
        source=options.source,
        tanks_as_sources=options.tanks_as_sources,
        at=options.at,
        min_pressure=options.min_pressure,
        workers=options.workers,
    )
    score = np.ones(len(network.ids))
    for name in _SCORES:
        score *= np.nan_to_num(inputs.assets.attribute(name, network.kinds), nan=1.0)

    is_asset = ~np.isnan(contribution)
    group = _none_fails(network)
    group[is_asset] = groups.by_criticality((contribution * score)[is_asset])
    notes.assumptions.append(
        "Assets are grouped by their contribution in `rank`, with valves failing shut, times "
        "their scores. Group 1 has over half of the largest value, group 2 over a quarter, and so "
        "on to group 9."
    )
    return np.where(score > 0, group, groups.NEVER)


def _none_fails(network: Network) -> Floats:
    return np.full(len(network.ids), float(groups.NEVER))
