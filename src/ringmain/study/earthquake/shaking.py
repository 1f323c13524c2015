"""Settles how hard an earthquake shakes each asset, and how fragile each is."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.core.errors import InputError
from ringmain.hazards.fragility import Fragility
from ringmain.hazards.ground_motion import Grid, yu_and_jin
from ringmain.read.shakemap import read_shakemap
from ringmain.study.earthquake.locations import Places
from ringmain.study.options.groups import ShakingOptions
from ringmain.study.study import Study

WAYS = "--pgv 23cm/s, --magnitude with --epicentre, --shakemap, or a table of PGV by pipe"


class Shaking(NamedTuple):
    """By component: the links, and then the nodes."""

    pgv: Floats
    fragility: Fragility
    distance: Floats | None  # from the epicentre
    at_magnitude: Callable[[float], Floats] | None

    def mean(self, pgv: Floats) -> float:
        """Over the pipes."""
        pipes = self.fragility.length > 0
        return float(np.nanmean(pgv[pipes] if pipes.any() else pgv))


def is_asked_for(options: ShakingOptions) -> bool:
    return any(
        value is not None
        for value in (options.pgv, options.magnitude, options.epicentre, options.shakemap)
    )


def settle_shaking(study: Study, options: ShakingOptions) -> Shaking:
    ways = [
        f"--{name}"
        for name in ("pgv", "magnitude", "shakemap")
        if getattr(options, name) is not None
    ]
    if len(ways) > 1:
        raise InputError(f"{words.listing(ways)} each describe the earthquake. Give one of them.")
    if (options.magnitude is None) != (options.epicentre is None):
        raise InputError(
            "--magnitude and --epicentre go together. The epicentre is a node, or a point such as 4600,4100."
        )
    if not ways and "pgv" not in study.assets.attributes:
        raise InputError(f"No earthquake was given. Give {WAYS}.")
    if ways and "pgv" in study.assets.attributes:
        study.notices.append(f"The PGV in the asset data was not used, since {ways[0]} is given.")
    needless = {"--magnitude": (), "--shakemap": ("ground",)}.get(
        "".join(ways), ("ground", "coordinate_unit", "anchor")
    )
    if idle := [
        f"--{name.replace('_', '-')}" for name in needless if name in options.model_fields_set
    ]:
        study.notices.append(
            f"{words.listing(idle)} had no effect on shaking that is given in this way."
        )
    fragility = _fragility(study)
    can_fail = (fragility.length > 0) | ~np.isnan(fragility.median)
    if options.magnitude is not None:
        return _from_magnitude(study, options, fragility)
    if options.pgv is not None:
        value = study.settings["pgv"] = study.network.units.to_si(options.pgv, "velocity")
        if not options.pgv.unit:
            unit = study.network.units.label("velocity")
            study.notices.append(
                f"The PGV was read as {options.pgv.value:g} {unit}, by the model's units."
            )
        study.assumptions.append(
            f"The peak ground velocity is {study.show(value, 'velocity')} everywhere."
        )
        pgv = np.full(len(can_fail), value)
    else:
        pgv = (
            _from_shakemap(study, options, can_fail)
            if options.shakemap
            else _from_table(study, can_fail)
        )
    return Shaking(pgv, fragility, None, None)


def _names(study: Study, which: Bools) -> str:
    return words.listing(study.network.names(np.flatnonzero(which)), 5)


def _from_magnitude(study: Study, options: ShakingOptions, fragility: Fragility) -> Shaking:
    assert options.magnitude is not None
    places = Places(study, options)
    distance = places.distances(str(options.epicentre))
    ground = (
        "the mean of the laws for rock and soil"
        if options.ground == "mean"
        else f"the law for {options.ground}"
    )
    study.assumptions.append(
        f"The earthquake has magnitude {options.magnitude:g} and its epicentre at {options.epicentre}, "
        f"{words.number(distance.min() / 1000, 2)} to {words.number(distance.max() / 1000, 2)} km from the assets. "
        f"Shaking is {ground} of Yu and Jin, without scatter."
    )
    if distance.min() > 300_000:
        study.notices.append(
            "The epicentre is over 300 km away. Check that it is in the model's own coordinates."
        )
    if options.magnitude > 7:
        study.notices.append(
            "Yu and Jin's laws do not level off at large magnitudes, and may overstate the shaking nearby."
        )

    def at_magnitude(magnitude: float) -> Floats:
        return yu_and_jin(magnitude, distance, options.ground)

    return Shaking(at_magnitude(options.magnitude), fragility, distance, at_magnitude)


def _from_shakemap(study: Study, options: ShakingOptions, can_fail: Bools) -> Floats:
    assert options.shakemap is not None
    found, places = read_shakemap(options.shakemap), Places(study, options).degrees()
    pgv, (west, south, width, height) = Grid(found.pgv, *found.extent).at(places), found.extent
    if (outside := np.isnan(pgv) & can_fail).any():
        lon, lat = places[outside][0]
        raise InputError(
            f"{found.file.name}: the grid covers {west:g} to {west + width:g} east and {south:g} to "
            f"{south + height:g} north, "
            f"which leaves out {_names(study, outside)}. The first lies at {lon:.4f}, {lat:.4f}; check the coordinates."
        )
    study.files.append(found.file)
    study.assumptions.append(
        f"Shaking is interpolated from the ShakeMap {found.file.name}{f': {found.event}' * bool(found.event)}."
    )
    return pgv


def _from_table(study: Study, can_fail: Bools) -> Floats:
    """An asset that is no pipe, and has no value, takes the mean of the links that it touches."""
    network, links = study.network, study.network.links
    pgv = study.assets.attribute("pgv", network.kinds)
    of_links, of_nodes = pgv[: len(links)], pgv[len(links) :]
    ends, values = np.append(links.start, links.end), np.tile(of_links, 2)
    with np.errstate(invalid="ignore"):
        around = np.bincount(ends, np.nan_to_num(values), len(of_nodes)) / np.bincount(
            ends, ~np.isnan(values), len(of_nodes)
        )
    np.copyto(of_nodes, around, where=np.isnan(of_nodes))
    pair = of_nodes[links.start], of_nodes[links.end]
    np.copyto(
        of_links,
        (np.fmin(*pair) + np.fmax(*pair)) / 2,
        where=np.isnan(of_links) & (links.kind != "pipe"),
    )
    if (lacking := np.isnan(pgv) & can_fail).any():
        raise InputError(
            f'The asset data give no PGV for {_names(study, lacking)}. Add them, or a row "All assets".'
        )
    study.assumptions.append("The peak ground velocity of each asset is that of the asset data.")
    return pgv


def _fragility(study: Study) -> Fragility:
    network, pipe = study.network, study.network.kinds == "pipe"
    k1, median, beta = (
        study.assets.attribute(name, network.kinds) for name in ("k1", "median_pgv", "beta")
    )
    stated = study.assets.attributes.get("median_pgv")
    if stated and ("pipe" in stated.by_kind or not np.isnan(stated.own[pipe]).all()):
        study.notices.append(
            "Fragility curves of pipes were not used. A pipe has a repair rate, which K1 scales."
        )
    median[pipe] = np.nan
    if (half := ~np.isnan(median) & np.isnan(beta)).any():
        raise InputError(
            f'The asset data give {_names(study, half)} a median PGV but no dispersion. Add a column "Beta".'
        )
    if plain := int(np.sum(np.isnan(k1) & pipe)):
        study.notices.append(
            f"K1 is 1, the default, for {words.count(plain, 'pipe')}. Give it by pipe, or by material and diameter."
        )
    fragile = _names(study, ~np.isnan(median))
    study.assumptions.append(
        "Pipes are damaged by shaking at the ALA's repair rate; landslides, liquefaction and fault rupture are left "
        "out. "
        + (
            f"Of the other assets, these have a fragility curve: {fragile}."
            if fragile
            else "No other asset fails."
        )
    )
    length = np.append(np.nan_to_num(network.links.length), np.zeros(len(network.nodes))) * pipe
    return Fragility(np.nan_to_num(k1, nan=1.0), length, median, beta)
