"""How an option is declared and checked, and the options that every analysis has."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from ringmain.core.errors import InputError, did_you_mean


def option(default: Any, metavar: str, description: str, **field_arguments: Any) -> Any:
    """Declare an option.

    Args:
        metavar: What `--help` calls its value; "" for a switch. FILE, NODE, LINK, ASSET, X,Y and
            the names of dimensions also shape its control in the app's form.
        field_arguments: Pydantic's, such as the limits `ge` and `le`, or a `title` for the form.

    An option that has a unit is a `Quantity`, since a bare number is in the model's unit. The step
    that uses it converts it with `study.inputs.option_in_si`, which also records it for the JSON.
    """
    extra: dict[str, Any] = {"metavar": metavar}
    return Field(default, description=description, json_schema_extra=extra, **field_arguments)


def flag_name(option_name: str) -> str:
    """Spell an option as its flag: `min_pressure` is `--min-pressure`."""
    return "--" + option_name.replace("_", "-")


def metavar_of(field: FieldInfo) -> str:
    """Return the metavar that `option` was given."""
    extra = field.json_schema_extra
    return str(extra["metavar"]) if isinstance(extra, dict) else ""


class Options(BaseModel):
    """The base of every analysis's options. Once parsed, they do not change."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    heading: ClassVar[str] = "General"
    """The heading under which the app's form folds the options of this class."""

    main: ClassVar[tuple[str, ...]] = ()
    """The options that the form shows first; by default the analysis's own."""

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
        """List the options that the form shows first."""
        if cls.main:
            return cls.main
        return tuple(name for name in cls.model_fields if name in cls.__annotations__)

    @classmethod
    def parse(cls, given: Mapping[str, Any], place_of: Callable[[str], str] = str) -> Self:
        """Check and convert the given options. A value of None counts as not given.

        An error calls each option by `place_of(name)`, which tells the user where it was set.
        """
        values = {name: value for name, value in given.items() if value is not None}
        try:
            return cls.model_validate(values)
        except ValidationError as invalid:
            problems = [_problem(cls, error, place_of) for error in invalid.errors()]
            raise InputError(*problems) from None


def _problem(options: type[Options], error: ErrorDetails, place_of: Callable[[str], str]) -> str:
    """Turn one of Pydantic's errors into a sentence."""
    name = str(error["loc"][0])
    place = place_of(name)
    given = error["input"]
    if error["type"] == "extra_forbidden":
        return f"{place}: there is no such option.{did_you_mean(name, options.model_fields)}"
    if error["type"] == "value_error":
        return f"{place}: {given} {error['ctx']['error']}."
    if error["type"] == "float_parsing":
        return f"{place}: {given} is not a number. Write it with a decimal point, like 0.001."
    return f"{place}: {given} is not allowed. {error['msg'].replace('Input', 'It')}."
