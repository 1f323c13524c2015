"""The flags that commands share, and a flag for each option."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from cyclopts import Group, Parameter
from pydantic.fields import FieldInfo

from ringmain.core.errors import InputError
from ringmain.examples import example
from ringmain.study.options.base import flag_name, metavar_of

# The panels of --help
INPUT = Group("Input", sort_key=0)
OUTPUT = Group("Output", sort_key=1)
_OPTIONS = Group("Options", sort_key=2)
_LONG = Group("Long runs", sort_key=3)

SWITCH = Parameter(negative="", show_default=False)

ModelPath = Annotated[Path | None, Parameter(group=INPUT, help="The EPANET model, an .inp file.")]
UseExample = Annotated[
    bool,
    SWITCH,
    Parameter(name="--example", group=INPUT, help="Use the example town as the model."),
]
DiagramPath = Annotated[Path | None, Parameter(group=INPUT, help="The block diagram, a text file.")]
UseDiagram = Annotated[
    bool,
    SWITCH,
    Parameter(
        name="--example", group=INPUT, help="Use the diagram of the example town's waterworks."
    ),
]
DataPaths = Annotated[
    list[Path] | None,
    Parameter(
        group=INPUT,
        metavar="FILE",
        negative="",
        json_list=False,
        help="Asset data: a workbook, CSV or GIS file; repeat for several. "
        "Default: the file with the same name.",
    ),
]
NoData = Annotated[
    bool, SWITCH, Parameter(group=INPUT, help="Ignore asset data that has the model's name.")
]
Config = Annotated[
    Path | None, Parameter(group=INPUT, metavar="FILE", help="Options in a TOML file.")
]
Out = Annotated[Path | None, Parameter(group=OUTPUT, metavar="DIR", help="Folder for the results.")]
Json = Annotated[
    bool,
    SWITCH,
    Parameter(group=OUTPUT, help="Print the result as JSON; write files only with --out."),
]
Quiet = Annotated[bool, SWITCH, Parameter(group=OUTPUT, help="Print no summary and no progress.")]
Scheduler = Annotated[
    str | None,
    Parameter(
        group=_LONG, metavar="ADDRESS", help="Run the sweeps on this Dask scheduler's workers."
    ),
]
Resume = Annotated[
    bool, SWITCH, Parameter(group=_LONG, help="Go on from the progress that a killed run saved.")
]


def chosen_model(model: Path | None, use_example: bool, *, is_diagram: bool = False) -> Path:
    """Return the file that was named, or that of the example."""
    noun, example_name = ("diagram", "works.txt") if is_diagram else ("model", "town.inp")
    if model is not None and not use_example:
        return model
    if model is None and use_example:
        return example().with_name(example_name)
    raise InputError(f"Name a {noun}, such as {example_name}, or give --example, but not both.")


def chosen_data(data: list[Path] | None, no_data: bool) -> list[Path] | None:
    """Return the files of `--data`; else none for `--no-data`; else None, to look for them."""
    if data:
        return data
    return [] if no_data else None


def with_parameters(
    command: Callable[..., None], parameters: list[inspect.Parameter]
) -> Callable[..., None]:
    """Give a command the signature from which Cyclopts makes its flags."""
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def flag_of(name: str, field: FieldInfo, *, shown: bool = True) -> inspect.Parameter:
    """Make the flag of an option.

    Its value stays text, so that the options' own model checks it alike for every front end. It is
    None if the flag is not given, so that a config file can set the option.
    """
    kind: Any = str
    negative = ""
    metavar = metavar_of(field)
    if field.annotation is bool:
        kind = bool
        if field.default:
            negative = flag_name(f"no_{name}")
    elif field.default == ():
        kind = list[str]
    elif get_origin(field.annotation) is Literal:
        metavar = "|".join(get_args(field.annotation))

    help_text = field.description or ""
    if type(field.default) in (str, int, float):  # exactly, since a bool is an int too
        help_text += f" Default: {field.default}."
    parameter = Parameter(
        help=help_text,
        group=_OPTIONS,
        metavar=metavar or None,
        negative=negative,
        json_list=False,
        show_default=False,
        show=shown,
        allow_leading_hyphen=metavar in ("X,Y", "ELEVATION"),  # these can be negative
    )
    annotation = Annotated[kind | None, parameter]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )
