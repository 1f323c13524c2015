"""The flags that commands share, and a flag for each option."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from cyclopts import Group, Parameter
from pydantic.fields import FieldInfo

from ringmain.study.options.base import metavar_of

INPUT, OUTPUT, _OPTIONS, _LONG = (
    Group(name, sort_key=i) for i, name in enumerate(("Input", "Output", "Options", "Long runs"))
)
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
        group=INPUT, metavar="FILE", negative="", json_list=False,
        help="Asset data: a workbook, CSV or GIS file; repeat for several. Default: the file with the same name.",
    ),
]  # fmt: skip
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


def with_parameters(
    command: Callable[..., None], parameters: list[inspect.Parameter]
) -> Callable[..., None]:
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def flag_of(name: str, field: FieldInfo, *, shown: bool = True) -> inspect.Parameter:
    """Flags stay text, so that the options' own model checks them in the same way for every front end."""
    kind: Any = str
    help_text, negative = field.description or "", ""
    metavar = metavar_of(field)
    if field.annotation is bool:
        kind, negative = bool, f"--no-{name.replace('_', '-')}" if field.default else ""
    elif field.default == ():
        kind = list[str]
    elif get_origin(field.annotation) is Literal:
        metavar = "|".join(get_args(field.annotation))
    if type(field.default) in (str, int, float):
        help_text += f" Default: {field.default}."
    parameter = Parameter(
        help=help_text,
        group=_OPTIONS,
        metavar=str(metavar) or None,
        negative=negative,
        json_list=False,
        show_default=False,
        show=shown,
        allow_leading_hyphen=metavar in ("X,Y", "ELEVATION"),
    )
    annotation = Annotated[kind | None, parameter]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )
