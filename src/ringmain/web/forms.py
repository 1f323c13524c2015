"""Turns the options of the analyses into forms, and a filled form into a job and its command line."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel, Field
from pydantic.fields import FieldInfo

from ringmain.analyses.catalog import ANALYSES
from ringmain.core.errors import InputError, did_you_mean
from ringmain.core.units import Quantity
from ringmain.study.options import Options, metavar_of
from ringmain.web.records import Inputs
from ringmain.web.workspace import Workspace

_DIMENSIONS = {
    "PRESSURE": "pressure",
    "TIME": "time",
    "VELOCITY": "velocity",
    "ELEVATION": "length",
    "DISTANCE": "length",
}
_PICKS = {"NODE": "node", "LINK": "link", "ASSET": "asset", "X,Y": "point"}


class Control(BaseModel):
    name: str
    label: str
    help: str
    kind: Literal["flag", "choice", "text", "file"]
    many: bool = Field(description="Whether it takes a list.")
    default: bool | str
    choices: list[str]
    dimension: str = Field(description="Of a bare number, which is in the model's own unit.")
    pick: str = Field(description="What a click on the map gives it: node, link, asset or point.")
    group: str = Field(description="Empty for the main options.")


class Form(BaseModel):
    name: str
    question: str
    about: str
    takes_diagram: bool
    controls: list[Control]


class Job(NamedTuple):
    """An analysis with its files found. It can be sent to a worker, and be the key of a cache."""

    analysis: str
    model: Path
    data: tuple[Path, ...]
    options: tuple[tuple[str, Any], ...]
    names: tuple[tuple[Path, str], ...]

    def command(self) -> str:
        names, fields = dict(self.names), ANALYSES[self.analysis].options.model_fields
        parts = ["ringmain", self.analysis, names[self.model]]
        parts += [part for path in self.data for part in ("--data", names[path])] or ["--no-data"]
        for name, value in self.options:
            flag = name.replace("_", "-")
            if isinstance(value, bool):
                parts += [f"--{'' if value else 'no-'}{flag}"] * (value != fields[name].default)
                continue
            for one in value if isinstance(value, tuple) else (value,):
                text = str(names.get(one, one))
                parts += [f"--{flag}={text}"] if text.startswith("-") else [f"--{flag}", text]
        return shlex.join(parts)


def forms() -> list[Form]:
    found = []
    for name, analysis in ANALYSES.items():
        fields, main = analysis.options.model_fields, analysis.options.main_names()
        ordered = dict.fromkeys(
            [
                *main,
                *sorted(
                    fields,
                    key=lambda field: analysis.options.__mro__.index(
                        _home(analysis.options, field)
                    ),
                ),
            ]
        )
        controls = [
            _control(
                field,
                fields[field],
                "" if field in main else _home(analysis.options, field).heading,
            )
            for field in ordered
        ]
        about = (analysis.function.__doc__ or "").partition("\n")[0]
        found.append(
            Form(
                name=name,
                question=analysis.question or about,
                about=about,
                takes_diagram=analysis.takes_diagram,
                controls=controls,
            )
        )
    return found


def _home(options: type[Options], field: str) -> type[Options]:
    """The class that declares an option."""
    return next(
        base
        for base in reversed(options.__mro__)
        if issubclass(base, Options) and field in base.model_fields
    )


def _control(name: str, field: FieldInfo, group: str) -> Control:
    kinds, metavar, default = (
        (field.annotation, *get_args(field.annotation)),
        metavar_of(field),
        field.default,
    )
    choices = [choice for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind)]
    if isinstance(default, Quantity):
        default = f"{default.value:g}{default.unit}"
    return Control(
        name=name,
        label=field.title or name.replace("_", " ").capitalize(),
        help=field.description or "",
        kind="flag"
        if field.annotation is bool
        else "choice"
        if choices
        else "file"
        if metavar == "FILE"
        else "text",
        many=default == (),
        default=default
        if isinstance(default, bool | str)
        else f"{default:.10g}"
        if isinstance(default, int | float)
        else "",
        choices=choices,
        dimension=_DIMENSIONS.get(metavar, ""),
        pick=_PICKS.get(metavar, ""),
        group=group,
    )


def job_of(workspace: Workspace, analysis: str, inputs: Inputs) -> Job:
    """Checks the options. One that names a file takes only an upload, never a path."""
    if analysis not in ANALYSES:
        raise InputError(f"There is no analysis {analysis[:50]}.{did_you_mean(analysis, ANALYSES)}")
    names: dict[Path, str] = {}

    def found(key: object) -> Path:
        path, names[path] = workspace.file(key)
        return path

    declared, options = ANALYSES[analysis].options, dict[str, Any]()
    for name, given in inputs.options.items():
        values = given if isinstance(given, list) else [given]
        if not all(isinstance(value, str | int | float | None) for value in values):
            raise InputError(
                f"{name[:50]}: an option is a text, a number, true or false, or a list of those."
            )
        if (
            given is not None
            and name in declared.model_fields
            and metavar_of(declared.model_fields[name]) == "FILE"
        ):
            values = list(map(found, values))
        options[name] = tuple(values) if isinstance(given, list) else values[0]
    declared.parse(options)
    model, data = found(inputs.model), tuple(map(found, inputs.data))
    given_options = tuple((name, value) for name, value in options.items() if value is not None)
    return Job(analysis, model, data, given_options, tuple(names.items()))
