"""Where a model's assets are on the ground, from coordinates whose unit the model does not state."""

from __future__ import annotations

import contextlib
from functools import cached_property

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError, did_you_mean
from ringmain.core.units import FOOT, Units, parse_quantity
from ringmain.graph.layout import complete_geometry
from ringmain.hazards.ground_motion import EARTH_RADIUS, great_circle
from ringmain.model.crs import are_degrees, to_degrees
from ringmain.study.options.groups import ShakingOptions
from ringmain.study.study import Study

_AGREEMENT = 0.75, 1.6  # of a pipe's length over its drawn length


class Places:
    """`xy` holds the middle of each link along its vertices, and then each node."""

    def __init__(self, study: Study, options: ShakingOptions) -> None:
        self._study, self._options, network = study, options, study.network
        self._geometry = geometry = complete_geometry(network.geometry)
        if geometry.computed:
            raise InputError(
                f"{network.file.name} has too few coordinates to place an earthquake by. Give --pgv, or a PGV table."
            )
        self._points, self._owner = geometry.polyline()
        self._unit = self._settle_unit()
        steps = np.nan_to_num(self._apart(self._points[:-1], self._points[1:]))
        along, drawn = (
            np.append(0, np.cumsum(steps)),
            np.bincount(self._owner[:-1], steps, len(network.links)),
        )
        first = np.searchsorted(self._owner, np.arange(len(drawn)))
        half = along[first] + drawn / 2
        step = np.clip(
            np.searchsorted(along, half) - 1, first, np.append(first[1:], len(along)) - 3
        )
        share = (half - along[step]) / np.where(steps[step] > 0, steps[step], np.inf)
        middles = self._points[step] + share[:, None] * (
            self._points[step + 1] - self._points[step]
        )
        self.xy = np.vstack([middles, geometry.xy])
        self._check_lengths(drawn.astype(np.float64))

    def point(self, text: str, flag: str) -> Floats:
        """A node, or `x,y` in the model's coordinates."""
        nodes = self._study.network.nodes
        if text in nodes.index:
            return np.asarray(self._geometry.xy[nodes.index[text]])
        with contextlib.suppress(ValueError):
            xy = np.array([float(part) for part in text.strip("() ").replace(",", " ").split()])
            if len(xy) == 2 and np.isfinite(xy).all():
                return xy
        raise InputError(
            f"{flag}: {text} is neither a node nor a point such as 4600,4100.{did_you_mean(text, nodes.ids)}"
        )

    def distances(self, epicentre: str) -> Floats:
        """With an anchor, a point is a longitude and latitude."""
        point, is_node = (
            self.point(epicentre, "--epicentre"),
            epicentre in self._study.network.nodes.index,
        )
        anchored = bool(self._options.anchor) and not is_node
        if (anchored or (self._unit is None and not self._options.crs)) and not are_degrees(
            point[None]
        ):
            raise InputError(
                f"--epicentre: {epicentre} is no longitude and latitude. Give them in that order."
            )
        if anchored:
            return great_circle(self.degrees(), point[None])
        if (
            not is_node
            and are_degrees(point[None])
            and (point % 1).all()
            and not are_degrees(self.xy)
        ):
            self._study.notices.append(
                f"The epicentre {epicentre} was read in the model's own coordinates."
                + " For a longitude and latitude, add --anchor." * (not self._options.crs)
            )
        return self._apart(self.xy, point[None])

    def degrees(self) -> Floats:
        """Longitude and latitude."""
        if self._unit is None:
            return self._as_degrees(self.xy)
        if not self._options.anchor:
            raise InputError(
                "--shakemap needs longitudes and latitudes. Name the model's reference system with --crs, or place one "
                "node with --anchor NODE,LONGITUDE,LATITUDE."
            )
        name, *numbers = self._options.anchor.rsplit(",", 2)
        place = (
            self.point(",".join(numbers), "--anchor") if len(numbers) == 2 else np.full(2, np.nan)
        )
        if np.isnan(place).any() or not are_degrees(place[None]):
            raise InputError(
                f"--anchor: {self._options.anchor} is not like J1,-118.24,34.05: node, longitude, latitude."
            )
        offset = np.degrees((self.xy - self.point(name, "--anchor")) * self._unit / EARTH_RADIUS)
        self._study.assumptions.append(
            f"{name} lies at {place[0]:g}, {place[1]:g}, and the model's y axis points north."
        )
        return np.asarray(place + offset / [np.cos(np.radians(place[1])), 1])

    def _as_degrees(self, xy: Floats) -> Floats:
        return to_degrees(xy, self._options.crs) if self._options.crs else xy

    def _apart(self, one: Floats, other: Floats) -> Floats:
        if self._unit is None:
            return great_circle(self._as_degrees(one), self._as_degrees(other))
        return np.asarray(np.hypot(*(one - other).T) * self._unit)

    @cached_property
    def _fitted(self) -> float:
        steps = np.nan_to_num(np.hypot(*np.diff(self._points, axis=0).T))
        return self._study.network.links.length_over(
            np.bincount(self._owner[:-1], steps, len(self._geometry.start)).astype(float)
        )

    def _settle_unit(self) -> float | None:
        """Metres in a unit of the coordinates; None if they are, or can be turned into, degrees."""
        study, options, given = (
            self._study,
            self._options,
            (self._options.coordinate_unit or "").lower(),
        )
        if options.crs and (given or options.anchor):
            raise InputError(
                "--crs says what the coordinates mean. Leave out --coordinate-unit and --anchor."
            )
        looks_like_degrees = are_degrees(self._geometry.xy) and 3e4 < self._fitted < 2e5
        if given.startswith("deg") and not are_degrees(self._geometry.xy):
            raise InputError(
                f"--coordinate-unit: the coordinates of {study.network.file.name} are too large for degrees."
            )
        if options.crs or given.startswith("deg") or (looks_like_degrees and not given):
            if options.anchor:
                raise InputError(
                    "--anchor: the coordinates are longitudes and latitudes already. Leave it out."
                )
            study.assumptions.append(
                f"Coordinates are in {options.crs or 'degrees of longitude and latitude'}."
            )
            return None
        try:
            size = (
                parse_quantity(
                    given if given[:1].isdigit() or given[:1] == "." else f"1 {given or 'm'}",
                    "length",
                )
                if given != "fit"
                else None
            )
        except ValueError:
            size = parse_quantity(0, "length")
        if size is not None and not (size.value > 0 and size.unit):
            raise InputError(
                f"--coordinate-unit: {given} is not known. Write m, ft, km, degrees, fit, or a length such as 0.5m."
            )
        unit = self._fitted if size is None else Units().to_si(size, "length")
        study.assumptions.append(
            f"A unit of the coordinates is {words.number(unit)} m{'' if given else ', for want of --coordinate-unit'}."
        )
        return unit

    def _check_lengths(self, drawn: Floats) -> None:
        ratio = self._study.network.links.length_over(drawn)
        if not _AGREEMENT[0] <= ratio <= _AGREEMENT[1]:
            advice = "ft" if _AGREEMENT[0] < self._fitted / FOOT < _AGREEMENT[1] else "fit"
            self._study.notices.append(
                f"The coordinates disagree with the pipe lengths: pipes are {words.number(ratio, 2)} times as long as "
                f"drawn, so distances and shaking may be wrong. The lengths suggest {words.number(self._fitted, 3)} m "
                f"for a unit; to take that, give --coordinate-unit {advice}."
            )
