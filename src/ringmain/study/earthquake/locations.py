"""Where a model's assets lie on the ground, from coordinates whose unit the model does not state.

The coordinates are in a named reference system, in degrees, or on a plane with a unit of length.
An anchor, which is one node with its longitude and latitude, places such a plane on the globe.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.core.errors import InputError, did_you_mean
from ringmain.core.units import FOOT, Units, parse_quantity
from ringmain.graph.layout import complete_geometry
from ringmain.hazards.ground_motion import EARTH_RADIUS, great_circle
from ringmain.model.crs import are_degrees, to_degrees
from ringmain.model.network import Network
from ringmain.study.notes import Notes
from ringmain.study.options.groups import ShakingOptions

# The range of a pipe's length over its drawn length in which the two agree
_LEAST_RATIO = 0.75
_LARGEST_RATIO = 1.6
# The range of metres for a unit in which the pipe lengths point to degrees
_SHORTEST_DEGREE = 3e4
_LONGEST_DEGREE = 2e5


@dataclass(frozen=True)
class CoordinateSystem:
    """What the coordinates of a model mean."""

    unit: float | None
    """The metres in a unit of a plane; None if the coordinates are, or convert to, degrees."""

    crs: str | None = None

    def as_degrees(self, xy: Floats) -> Floats:
        """Convert points that are not on a plane to longitudes and latitudes."""
        return to_degrees(xy, self.crs) if self.crs else xy

    def distance(self, one: Floats, other: Floats) -> Floats:
        """Measure the metres along the ground between two arrays of points."""
        if self.unit is None:
            return great_circle(self.as_degrees(one), self.as_degrees(other))
        east, north = (one - other).T
        return np.asarray(np.hypot(east, north) * self.unit)


@dataclass(frozen=True, eq=False)
class Locations:
    """A point for every component. Make it with `locate_assets`."""

    network: Network
    xy: Floats
    """In the model's coordinates: the middle of each link along its vertices, then each node."""

    system: CoordinateSystem
    anchor: str | None
    """As the user wrote it: NODE,LONGITUDE,LATITUDE."""

    def distances_from(self, epicentre: str, notes: Notes) -> Floats:
        """Measure the metres from the epicentre, a node or a point, to every component.

        With an anchor, a point is a longitude and a latitude.
        """
        point = self._point(epicentre, "--epicentre")[None]
        is_node = epicentre in self.network.nodes.index
        is_anchored = bool(self.anchor) and not is_node
        model_is_in_degrees = self.system.unit is None and not self.system.crs
        if (is_anchored or model_is_in_degrees) and not are_degrees(point):
            raise InputError(
                f"--epicentre: {epicentre} is no longitude and latitude. Give them in that order."
            )
        if is_anchored:
            return great_circle(self.in_degrees(notes), point)

        looks_like_degrees = not is_node and are_degrees(point) and (point % 1).all()
        if looks_like_degrees and not are_degrees(self.xy):
            notice = f"The epicentre {epicentre} was read in the model's own coordinates."
            if not self.system.crs:
                notice += " For a longitude and latitude, add --anchor."
            notes.notices.append(notice)
        return self.system.distance(self.xy, point)

    def in_degrees(self, notes: Notes) -> Floats:
        """Return the longitude and latitude of every component. A plane needs an anchor."""
        if self.system.unit is None:
            return self.system.as_degrees(self.xy)
        if not self.anchor:
            raise InputError(
                "--shakemap needs longitudes and latitudes. Name the model's reference system "
                "with --crs, or place one node with --anchor NODE,LONGITUDE,LATITUDE."
            )
        name, origin = self._parse_anchor(self.anchor)
        longitude, latitude = origin
        metres = (self.xy - self._point(name, "--anchor")) * self.system.unit
        arcs = np.degrees(metres / EARTH_RADIUS)
        notes.assumptions.append(
            f"{name} lies at {longitude:g}, {latitude:g}, and the model's y axis points north."
        )
        arc_of_a_degree = [np.cos(np.radians(latitude)), 1]  # of longitude, and of latitude
        return np.asarray(origin + arcs / arc_of_a_degree)

    def _parse_anchor(self, anchor: str) -> tuple[str, Floats]:
        """Split the anchor into the name of its node, and its longitude and latitude."""
        name, *numbers = anchor.rsplit(",", 2)
        if len(numbers) == 2:
            origin = self._point(",".join(numbers), "--anchor")
            if are_degrees(origin[None]):
                return name, origin
        raise InputError(
            f"--anchor: {anchor} is not like J1,-118.24,34.05: node, longitude, latitude."
        )

    def _point(self, text: str, flag: str) -> Floats:
        """Read the ID of a node, or `x,y`, from the option `flag`."""
        nodes = self.network.nodes
        if text in nodes.index:
            return np.asarray(self.xy[len(self.network.links) + nodes.index[text]])
        parts = text.strip("() ").replace(",", " ").split()
        try:
            numbers = [float(part) for part in parts]
        except ValueError:
            numbers = []
        if len(numbers) == 2 and np.isfinite(numbers).all():
            return np.array(numbers)
        hint = did_you_mean(text, nodes.ids)
        raise InputError(f"{flag}: {text} is neither a node nor a point such as 4600,4100.{hint}")


def locate_assets(network: Network, options: ShakingOptions, notes: Notes) -> Locations:
    """Settle what the coordinates mean, check them by the pipe lengths, and place every asset."""
    geometry = complete_geometry(network.geometry)
    if geometry.computed:
        raise InputError(
            f"{network.file.name} has too few coordinates to place an earthquake by. "
            "Give --pgv, or a PGV table."
        )
    points, link_of_point = geometry.polyline()
    links = network.links

    steps_in_units = np.nan_to_num(CoordinateSystem(unit=1.0).distance(points[:-1], points[1:]))
    fitted_unit = links.median_length_ratio(_sum_by_link(steps_in_units, link_of_point, len(links)))
    system = _coordinate_system(network, geometry.xy, fitted_unit, options, notes)

    steps = np.nan_to_num(system.distance(points[:-1], points[1:]))
    drawn_length = _sum_by_link(steps, link_of_point, len(links))
    _note_disagreement(links.median_length_ratio(drawn_length), fitted_unit, notes)

    middles = _middles(points, link_of_point, steps, drawn_length)
    return Locations(network, np.vstack([middles, geometry.xy]), system, options.anchor)


def _sum_by_link(steps: Floats, link_of_point: Ints, links: int) -> Floats:
    """Add up the steps from each point of the polyline to the next."""
    return np.bincount(link_of_point[:-1], steps, links).astype(np.float64)


def _middles(points: Floats, link_of_point: Ints, steps: Floats, drawn_length: Floats) -> Floats:
    """Find the point halfway along each link.

    The polyline holds the points of one link after another, each link followed by a row of NaN.
    `steps` are the distances from each point to the next, and 0 from one link to the next.
    """
    along = np.append(0, np.cumsum(steps))
    first_point = np.searchsorted(link_of_point, np.arange(len(drawn_length)))
    next_first_point = np.append(first_point[1:], len(along))
    last_step = next_first_point - 3  # after it come the link's end, and the NaN
    halfway = along[first_point] + drawn_length / 2
    step = np.clip(np.searchsorted(along, halfway) - 1, first_point, last_step)
    step_length = np.where(steps[step] > 0, steps[step], np.inf)
    share = (halfway - along[step]) / step_length
    return np.asarray(points[step] + share[:, None] * (points[step + 1] - points[step]))


def _coordinate_system(
    network: Network, node_xy: Floats, fitted_unit: float, options: ShakingOptions, notes: Notes
) -> CoordinateSystem:
    """Take what the options say, else degrees if the pipe lengths show that, else metres.

    `fitted_unit` is the metres for a unit at which the median pipe is as long as it is drawn.
    """
    given = (options.coordinate_unit or "").lower()
    if options.crs and (given or options.anchor):
        raise InputError(
            "--crs says what the coordinates mean. Leave out --coordinate-unit and --anchor."
        )
    if given:
        in_degrees = given.startswith("deg")
    else:
        in_degrees = are_degrees(node_xy) and _SHORTEST_DEGREE < fitted_unit < _LONGEST_DEGREE
    if in_degrees and not are_degrees(node_xy):
        raise InputError(
            f"--coordinate-unit: the coordinates of {network.file.name} are too large for degrees."
        )

    if options.crs or in_degrees:
        if options.anchor:
            raise InputError(
                "--anchor: the coordinates are longitudes and latitudes already. Leave it out."
            )
        name = options.crs or "degrees of longitude and latitude"
        notes.assumptions.append(f"Coordinates are in {name}.")
        return CoordinateSystem(unit=None, crs=options.crs)

    unit = fitted_unit if given == "fit" else _parse_unit(given or "m")
    assumption = f"A unit of the coordinates is {words.number(unit)} m"
    if not given:
        assumption += ", for want of --coordinate-unit"
    notes.assumptions.append(f"{assumption}.")
    return CoordinateSystem(unit)


def _parse_unit(text: str) -> float:
    """Convert a unit such as ft, or a length such as 0.5m, to metres."""
    has_number = text[0].isdigit() or text[0] == "."
    try:
        length = parse_quantity(text if has_number else f"1 {text}", "length")
    except ValueError:
        length = None
    if length is not None and length.value > 0 and length.unit:
        return Units().to_si(length, "length")
    raise InputError(
        f"--coordinate-unit: {text} is not known. "
        "Write m, ft, km, degrees, fit, or a length such as 0.5m."
    )


def _note_disagreement(ratio: float, fitted_unit: float, notes: Notes) -> None:
    """Warn if the median pipe's length over its drawn length, `ratio`, is far from 1."""
    if _LEAST_RATIO <= ratio <= _LARGEST_RATIO:
        return
    fits_feet = _LEAST_RATIO < fitted_unit / FOOT < _LARGEST_RATIO
    advice = "ft" if fits_feet else "fit"
    notes.notices.append(
        f"The coordinates disagree with the pipe lengths: pipes are {words.number(ratio, 2)} "
        "times as long as drawn, so distances and shaking may be wrong. The lengths suggest "
        f"{words.number(fitted_unit, 3)} m for a unit; to take that, give "
        f"--coordinate-unit {advice}."
    )
