"""Options that analyses share. Flags, config keys and the manual's tables all come from these models."""

from __future__ import annotations

import re
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationError,
)
from pydantic.fields import FieldInfo

from ringmain.core.errors import InputError, did_you_mean
from ringmain.core.files import alias
from ringmain.core.units import YEAR, Dimension, Quantity, Units, parse_quantity
from ringmain.model.distributions import Distribution, parse_distribution


def _quantity(
    dimension: Dimension, most: float, limit: str, *, signed: bool = False
) -> PlainValidator:
    def validate(given: Any) -> Quantity:
        quantity = given if isinstance(given, Quantity) else parse_quantity(given, dimension)
        known = quantity.unit or dimension == "time"
        if (quantity.value < 0 and not signed) or (
            known and Units().to_si(quantity, dimension) > most
        ):
            raise ValueError(f"is out of range. It must lie from 0 to {limit}")
        return quantity

    return PlainValidator(validate)


def _share(given: Any) -> Any:
    if isinstance(given, str) and given.endswith("%"):
        try:
            return float(f"{float(given[:-1]) / 100:.15g}")
        except ValueError:
            pass
    elif isinstance(given, str) and (
        ratio := re.fullmatch(r"([0-9]{1,9})/([1-9][0-9]{0,8})", given)
    ):
        return int(ratio[1]) / int(ratio[2])
    return given


def _ids(given: Any) -> Any:
    several = [given] if isinstance(given, str | int | float) else given
    return (
        tuple(str(one) if isinstance(one, int | float) else one for one in several)
        if hasattr(several, "__iter__")
        else given
    )


Pressure = Annotated[Quantity, _quantity("pressure", 10_000, "10,000 m")]
Time = Annotated[Quantity, _quantity("time", YEAR, "one year")]
LongTime = Annotated[Quantity, _quantity("time", 1000 * YEAR, "1,000 years")]
Elevation = Annotated[Quantity, _quantity("length", 10_000, "10,000 m", signed=True)]
Distance = Annotated[Quantity, _quantity("length", 100_000, "100 km")]
Name = Annotated[
    str, BeforeValidator(lambda given: str(given) if isinstance(given, int) else given)
]
Velocity = Annotated[Quantity, _quantity("velocity", 20, "20 m/s")]
Point = Annotated[
    str,
    BeforeValidator(
        lambda given: ",".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
    ),
]
Probability = Annotated[float, BeforeValidator(_share), Field(ge=0, le=1, allow_inf_nan=False)]
RandomTime = Annotated[
    Distribution, PlainValidator(parse_distribution), PlainSerializer(lambda time: time.text)
]
File = Annotated[Path, PlainSerializer(lambda path: alias(path) or path.name)]
Files = Annotated[
    tuple[File, ...],
    BeforeValidator(lambda given: [given] if isinstance(given, str | PathLike) else given),
]
Ids = Annotated[tuple[str, ...], BeforeValidator(_ids)]


def option(default: Any, metavar: str, description: str, **limits: Any) -> Any:
    return Field(default, description=description, json_schema_extra={"metavar": metavar}, **limits)


def metavar_of(field: FieldInfo) -> str:
    """What kind of value an option takes. FILE, NODE, LINK, ASSET, X,Y and dimensions shape its control in a form."""
    return (
        str(field.json_schema_extra["metavar"]) if isinstance(field.json_schema_extra, dict) else ""
    )


class Options(BaseModel):
    heading: ClassVar[str] = "General"  # under which a form folds this class's options
    main: ClassVar[tuple[str, ...]] = ()  # those that it shows first; by default the analysis's own
    model_config = ConfigDict(extra="forbid", frozen=True)

    encoding: str | None = option(
        None, "NAME", "Encoding of text files, such as cp1252 or gbk. Detected if not given."
    )
    units: Literal["model", "si", "us"] = option(
        "model", "SYSTEM", "Units for people to read. JSON is always SI."
    )
    workers: int | None = option(
        None, "N", "Cores to use; all if not given. Changes no result.", ge=1, le=1024
    )

    @classmethod
    def main_names(cls) -> tuple[str, ...]:
        return cls.main or tuple(name for name in cls.model_fields if name in cls.__annotations__)

    @classmethod
    def parse(cls, given: dict[str, Any], name: Callable[[str], str] = str) -> Self:
        """Validate options. Errors call each by `name(field)`, which tells the user where it was set."""
        try:
            return cls.model_validate(
                {key: value for key, value in given.items() if value is not None}
            )
        except ValidationError as invalid:
            raise InputError(*(_problem(cls, error, name) for error in invalid.errors())) from None


def _problem(options: type[Options], error: Any, name: Callable[[str], str]) -> str:
    field = str(error["loc"][0])
    if error["type"] == "extra_forbidden":
        return f"{name(field)}: there is no such option.{did_you_mean(field, options.model_fields)}"
    if error["type"] == "value_error":
        return f"{name(field)}: {error['input']} {error['ctx']['error']}."
    if error["type"] == "float_parsing":
        return f"{name(field)}: {error['input']} is not a number. Write it with a decimal point, like 0.001."
    return f"{name(field)}: {error['input']} is not allowed. {error['msg'].replace('Input', 'It')}."


class GisOptions(Options):
    heading = "GIS"

    crs: Name | None = option(
        None, "CRS", "Reference system of the model's coordinates, such as EPSG:27700. It gives GeoJSON in WGS 84 and "
        "a GeoPackage, and places GIS layers and earthquakes. Needs the GIS extra.", title="Reference system",
    )  # fmt: skip
    snap: Distance | None = option(
        None, "DISTANCE", "How far a GIS feature may lie from its asset. If not given: 10 m, and 100 m for a customer.",
        title="Snapping distance",
    )  # fmt: skip


class StudyOptions(GisOptions):
    """What to take as the sources and the snapshot."""

    heading = "Sources and snapshot"

    source: Ids = option(
        (), "NODE", "A node that supplies water; repeat for several. Replaces the Sources sheet. If neither is "
        "given: reservoirs, junctions with net inflow, and tanks in parts that have no other source."
    )  # fmt: skip
    tanks_as_sources: bool = option(False, "", "Count every tank as a source too.")
    at: Time = option(
        Quantity(0, "h"),
        "TIME",
        "Time of the snapshot from the start of the simulation, such as 18:00.",
        title="Snapshot time",
    )


class PressureOptions(StudyOptions):
    heading = "Sources and snapshot"

    min_pressure: Pressure | None = option(
        None, "PRESSURE", "Service pressure, such as 30m or 40psi. If not given: the Defaults sheet, the required "
        "pressure of a pressure-driven model, or 20 m.", title="Service pressure"
    )  # fmt: skip


class FailureOptions(StudyOptions):
    heading = "Failure probabilities"

    pipe_failure: Probability | None = option(
        None, "P", "Failure probability of pipes without data of their own."
    )
    pump_failure: Probability | None = option(
        None, "P", "Failure probability of pumps without data of their own."
    )
    valve_failure: Probability | None = option(
        None, "P", "Failure probability of valves without data of their own."
    )


class GraphOptions(StudyOptions):
    heading = "Paths"

    skip_closed: bool = option(False, "", "Leave out links whose initial status is closed.")


class PathOptions(GraphOptions, FailureOptions):
    """Paths between assets that fail from day to day."""


class NetworkOptions(PathOptions, PressureOptions):
    heading = "Paths"

    directed: bool = option(
        False,
        "",
        "Let water pass pumps, check valves and control valves one way only. Needs sampling.",
    )


class HydraulicOptions(PressureOptions):
    heading = "Solver"

    engine: Literal["ringmain", "epanet"] = option(
        "ringmain",
        "ENGINE",
        "The solver. epanet is a cross-check: slower, and it may leave states unsolved.",
    )


class SamplingOptions(Options):
    heading = "Precision and sampling"

    samples: int = option(10_000, "N", "Number of states to draw when sampling.", ge=1, le=10**9)
    seed: int = option(0, "N", "Seed for sampling.", ge=0)


class DecompositionOptions(SamplingOptions):
    heading = "Precision and sampling"

    method: Literal["auto", "exact", "sample"] = option(
        "auto", "METHOD", "auto decomposes the network and samples past the budget; exact refuses to sample; "
        "sample always does."
    )  # fmt: skip
    tolerance: float = option(
        1e-10, "P", "Largest error bound to accept on a probability; 0 for none.", ge=0, le=0.1
    )
    budget: float = option(
        400, "N", "Work allowed for the decomposition, in millions of table cells.", ge=0, le=1e6
    )


class EndUserOptions(DecompositionOptions, PathOptions):
    heading = "End users"

    node: Ids = option(
        (), "NODE", "An end user's node; repeat for several. If not given: the nodes that the data mark as critical or "
        "give a weight, or else all nodes, weighted by demand."
    )  # fmt: skip
    all_nodes: bool = option(
        False, "", "Take all nodes, weighted by demand, even if the data name end users."
    )


class ShakingOptions(StudyOptions):
    heading = "Earthquake"

    pgv: Velocity | None = option(
        None,
        "VELOCITY",
        "One peak ground velocity for the whole network, such as 23cm/s.",
        title="Peak ground velocity",
    )
    magnitude: float | None = option(
        None, "M", "The earthquake's magnitude. Needs an epicentre.", ge=0, le=10
    )
    epicentre: Point | None = option(
        None,
        "X,Y",
        "A node, or a point in the model's coordinates; with --anchor, a longitude and latitude.",
    )
    ground: Literal["mean", "rock", "soil"] = option(
        "mean", "GROUND", "Which of Yu and Jin's laws to use, or their mean."
    )
    shakemap: File | None = option(
        None, "FILE", "A USGS ShakeMap's grid.xml, for the shaking.", title="ShakeMap"
    )
    coordinate_unit: str | None = option(
        None, "UNIT", "Unit of the coordinates: m, ft, km, degrees, a length such as 0.5m, or fit to take it from the "
        "pipe lengths. If not given: degrees where the lengths show that, else m."
    )  # fmt: skip
    anchor: str | None = option(
        None, "NODE,LON,LAT", "Where one node lies, to place a model without a CRS on the globe."
    )


class BetweennessOptions(Options):
    heading = "Paths"

    exact_betweenness: bool = option(
        False, "", "Follow the paths from every node, even past 30,000 nodes."
    )


class MetricOptions(GraphOptions, BetweennessOptions):
    heading = "Paths"

    order: int = option(3, "N", "The most members of a cut set in the cut-set metric.", ge=1, le=12)


class DisasterOptions(HydraulicOptions):
    heading = "Solver"

    empty_tanks: bool = option(
        False, "", "Let no tank supply after the damage, as when its water has run out."
    )
