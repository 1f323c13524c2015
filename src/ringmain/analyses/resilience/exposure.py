"""Puts every asset into a group, by the data or by a hazard, and makes the scenarios."""

from __future__ import annotations

from datetime import date
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ringmain.analyses.resilience.options import ResilienceOptions
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.core.errors import InputError
from ringmain.hazards import groups
from ringmain.hazards.scenarios import draw_matrix, matrix_of, power_law
from ringmain.read.scenarios import read_scenarios
from ringmain.study.earthquake.shaking import is_asked_for, settle_shaking
from ringmain.study.study import Study

_MOST_FAILURES = 20_000_000  # in all scenarios
_EVEN = 5.0


class Scenarios(NamedTuple):
    ids: list[str]
    matrix: csr_array  # by scenario and component
    max_failures: int | None


def failure_probabilities(study: Study, options: ResilienceOptions) -> Floats:
    """By component."""
    network, hazard = study.network, options.hazard
    for given, flag, needs in (
        (options.flood_level is not None, "--flood-level", "flood"),
        (is_asked_for(options), "An earthquake", "quake"),
    ):
        if given and hazard != needs:
            raise InputError(f"{flag} was given, which needs --hazard {needs}.")
    if "flood_depth" in study.assets.attributes and hazard != "flood":
        study.notices.append("The flood polygons were not used. They need --hazard flood.")
    stated = study.assets.attribute("group", network.kinds)
    exposed = ~np.isin(
        network.kinds, ("reservoir",) if options.fail_junctions else ("reservoir", "junction")
    )
    if hazard == "quake":
        shaking = settle_shaking(study, options)
        probability = shaking.fragility.probability(shaking.pgv)
        study.assumptions.append(
            "Assets keep their exact failure probabilities; the groups only show the nearest."
        )
    elif hazard:
        found = {"flood": _flood, "ageing": _ageing, "attack": _attack}[hazard](
            study, options, exposed
        )
        probability = groups.probability_of(found)
    elif np.isnan(stated).all():
        probability = groups.probability_of(np.where(exposed, _EVEN, groups.NEVER))
        study.notices.append(
            "No hazard and no groups were given, so every pipe, pump, valve and tank is in group 5. Give --hazard, "
            "or a "
            'column "Group" in the asset data.'
        )
    else:
        probability = np.zeros(len(stated))
    if count := int(np.sum(~np.isnan(stated))):
        rest = "" if hazard else " The others are in group 10, and never fail."
        study.assumptions.append(
            f"The group of {words.count(count, 'asset')} comes from the asset data.{rest}"
        )
    return np.where(np.isnan(stated), probability, groups.probability_of(stated))


def _flood(study: Study, options: ResilienceOptions, exposed: Bools) -> Floats:
    """A link lies at its lower end. A reservoir's elevation is a head, and says nothing of the ground."""
    network, level = study.network, None
    nodes, links = network.nodes, network.links
    ground = np.where(nodes.kind == "reservoir", np.nan, nodes.elevation)
    lower = np.fmin(ground[links.start], ground[links.end])
    depth = study.assets.attribute("flood_depth", network.kinds)
    found = np.full(len(exposed), float(groups.NEVER))
    if "flood_depth" in study.assets.attributes:
        exposed = exposed & (depth > 0)
        study.assumptions.append(
            f"Only the {words.count(int(exposed.sum()), 'asset')} in the flood polygons can fail."
        )
        if (np.isfinite(depth[exposed]).all() and options.flood_level is None) or not exposed.any():
            study.assumptions.append(
                "They are grouped by ninths of the polygons' greatest depth, the deepest in group 1."
            )
            found[exposed] = (
                groups.by_elevation(-depth[exposed], 0.0) if exposed.any() else groups.NEVER
            )
            return found
        if np.isfinite(depth[exposed]).any():
            study.notices.append(
                "The polygons' depths were not used, since some have none or a flood level is given."
            )
    elevation = np.append(np.where(np.isnan(lower), nodes.elevation[links.start], lower), ground)[
        exposed
    ]
    low, high = (study.show(value, "length") for value in (elevation.min(), elevation.max()))
    if options.flood_level is not None:
        level = study.settings["flood_level"] = network.units.to_si(options.flood_level, "length")
        if not options.flood_level.unit:
            study.notices.append(
                f"The flood level was read as {options.flood_level.value:g} {network.units.label('length')}."
            )
        if level <= elevation.min():
            study.notices.append(f"The flood reaches no asset: the lowest lies at {low}.")
    rule = (
        "by ninths of their number"
        if level is None
        else f"by ninths of their depth under {study.show(level, 'length')}"
    )
    study.assumptions.append(
        f"Assets lie from {low} to {high}, and are grouped {rule}, the lowest in group 1."
    )
    if level is None and elevation.min() == elevation.max():
        study.notices.append(
            "All assets have the same elevation, so a flood puts them all in group 5."
        )
    found[exposed] = groups.by_elevation(elevation, level)
    return found


def _ageing(study: Study, options: ResilienceOptions, exposed: Bools) -> Floats:
    network = study.network
    names = "condition", "age", "installed"
    usual_values = np.array([study.assets.attribute(name, network.kinds) for name in names])
    own = np.array([study.assets.attribute(name, network.kinds, of_kind=False) for name in names])
    condition, age, installed = np.where(np.isnan(own).all(axis=0), usual_values, own)
    if (dated := np.isnan(age) & np.isnan(condition) & ~np.isnan(installed)).any():
        year = study.settings["year"] = options.year or date.today().year
        age = np.where(dated, np.maximum(year - installed, 0), age)
        study.assumptions.append(f"Ages are counted in {year}.")
    found = groups.by_wear(condition, age)
    if np.isnan(found).all():
        raise InputError(
            '--hazard ageing needs a column "Condition", "Age (years)" or "Year installed" in the asset data.'
        )
    lacking, usual = np.isnan(found) & exposed, float(np.round(np.nanmedian(found)))
    if count := int(np.sum(lacking & np.isnan(study.assets.attribute("group", network.kinds)))):
        study.notices.append(
            f"{words.count(count, 'asset')} without a condition or age took the median group, {usual:g}."
        )
    study.assumptions.append(
        "Conditions 1 to 5 are groups 9, 7, 5, 3 and 1. Else age takes an asset from 9 to 1 in a century."
    )
    return np.where(lacking, usual, np.nan_to_num(found, nan=groups.NEVER))


def _attack(study: Study, options: ResilienceOptions, _: Bools) -> Floats:
    from ringmain.analyses.catalog import rank

    shared = {
        name: getattr(options, name)
        for name in ("source", "tanks_as_sources", "at", "min_pressure", "workers")
    }
    register = rank(study.network, study.assets, valves_fail_shut=True, **shared).tables
    worth = {name: register[name]["contribution"].to_numpy(float) for name in ("links", "nodes")}
    ranked = ~np.isnan(total := np.append(worth["links"], worth["nodes"]))
    attacks = np.prod(
        [
            np.nan_to_num(study.assets.attribute(f"s{k}", study.network.kinds), nan=1.0)
            for k in range(14)
        ],
        axis=0,
    )
    found = np.full(len(total), float(groups.NEVER))
    found[ranked] = groups.by_criticality((total * attacks)[ranked])
    study.assumptions.append(
        "Assets are grouped by their contribution in `rank`, with valves failing shut, times their scores. Group 1 has "
        "over half of the largest value, group 2 over a quarter, and so on to group 9."
    )
    return np.where(attacks > 0, found, groups.NEVER)


def make_scenarios(study: Study, options: ResilienceOptions, probability: Floats) -> Scenarios:
    given = [
        name
        for name in ("scenarios", "max_failures", "sampling")
        if name in options.model_fields_set
    ]
    if options.matrix:
        if given:
            raise InputError(
                f"--matrix holds the scenarios. Leave out --{given[0].replace('_', '-')}."
            )
        return _listed(study, options, probability)
    free, certain = (
        int(np.sum((probability > 0) & (probability < 1))),
        int(np.sum(probability == 1)),
    )
    always = f" Beside those, the {words.count(certain, 'asset')} of group 0 always fail." * bool(
        certain
    )
    is_absolute = options.hazard == "quake" and options.max_failures is None
    if (options.sampling or ("independent" if is_absolute else "urn")) == "independent":
        if options.max_failures is not None:
            raise InputError(
                "--max-failures sets the power law, which --sampling independent does not use. Leave it out."
            )
        most, sizes, expected = None, None, probability.sum() * options.scenarios
        study.assumptions.append(
            f"In each scenario every asset fails by its own probability, with seed {options.seed}."
        )
    else:
        most = free if options.max_failures is None else min(options.max_failures, free)
        if most < (options.max_failures or 0):
            study.notices.append(
                f"--max-failures {options.max_failures} was capped at {most:,}, the number of assets that can fail"
                + " and do not always do so." * bool(certain)
                + "." * (not certain)
            )
        if options.hazard == "quake" or options.flood_level is not None:
            study.notices.append(
                "The hazard's strength decides which assets fail, but the power law alone decides how many. So these "
                "figures do not compare a weak event with a strong one; --sampling independent does."
            )
        sizes = power_law(options.scenarios, most)
        expected = sizes.sum() + certain * options.scenarios
        study.assumptions.append(
            f"Scenario i draws {most:,} / (2i − 1) assets, and at least {min(most, 1)}, from an urn weighted by their "
            f"probabilities, with seed {options.seed}.{always}"
        )
    if expected > _MOST_FAILURES:
        raise InputError(
            f"The scenarios would hold {expected:,.0f} failures, and the limit is {_MOST_FAILURES:,}. Lower "
            "--scenarios."
        )
    matrix = draw_matrix(
        probability,
        study.network.random_keys,
        options.seed,
        options.scenarios,
        sizes,
        options.workers,
    )
    return Scenarios([str(number + 1) for number in range(options.scenarios)], matrix, most)


def _listed(study: Study, options: ResilienceOptions, probability: Floats) -> Scenarios:
    assert options.matrix is not None
    failed, file, notices = read_scenarios(study.network, options.matrix, options.encoding)
    study.files.append(file)
    study.notices += notices
    matrix = matrix_of([np.array(row, np.int64) for row in failed.values()], len(probability))
    if safe := [study.network.labels[k] for k in np.unique(matrix.indices) if probability[k] == 0]:
        study.notices.append(
            f"{file.name} fails assets of group 10, which gives a scenario the weight 0: {words.listing(safe, 5)}."
        )
    study.assumptions.append(f"The scenarios are those of {file.name}, as they stand.")
    return Scenarios(list(failed), matrix, None)
