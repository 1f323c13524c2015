"""Describes the options of each analysis as a form, for the browser to build."""

from __future__ import annotations

from typing import Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from ringmain.analyses.catalog import ANALYSES
from ringmain.core.units import Quantity
from ringmain.study.options.base import Options, metavar_of
from ringmain.web.records import Control, ControlKind, Form

# An option's metavar, the word that stands for its value in `--help`, chooses its control.
_FILE_METAVAR = "FILE"
_DIMENSION_OF_METAVAR = {
    "PRESSURE": "pressure",
    "TIME": "time",
    "VELOCITY": "velocity",
    "ELEVATION": "length",
    "DISTANCE": "length",
}
_PICK_OF_METAVAR = {"NODE": "node", "LINK": "link", "ASSET": "asset", "X,Y": "point"}


def all_forms() -> list[Form]:
    """Return the form of every analysis, in the catalog's order."""
    forms = []
    for name, analysis in ANALYSES.items():
        form = Form(
            name=name,
            question=analysis.question or analysis.about,
            about=analysis.about,
            takes_diagram=analysis.takes_diagram,
            controls=_controls(analysis.options),
        )
        forms.append(form)
    return forms


def file_options(options: type[Options]) -> set[str]:
    """Return the names of the options whose values are files."""
    fields = options.model_fields
    return {name for name, field in fields.items() if metavar_of(field) == _FILE_METAVAR}


def _controls(options: type[Options]) -> list[Control]:
    """Return the main options' controls, and then the others by the class that declares them."""
    fields = options.model_fields
    main_names = list(dict.fromkeys(options.main_names()))
    controls = [_control(name, fields[name], group="") for name in main_names]

    declared_by = {name: _declaring_class(options, name) for name in fields}
    other_names = [name for name in fields if name not in main_names]
    other_names.sort(key=lambda name: options.__mro__.index(declared_by[name]))
    for name in other_names:
        controls.append(_control(name, fields[name], group=declared_by[name].heading))
    return controls


def _declaring_class(options: type[Options], name: str) -> type[Options]:
    """Return the most basic class that has an option."""
    bases = [base for base in reversed(options.__mro__) if issubclass(base, Options)]
    return next(base for base in bases if name in base.model_fields)


def _control(name: str, field: FieldInfo, group: str) -> Control:
    metavar = metavar_of(field)
    return Control(
        name=name,
        label=field.title or name.replace("_", " ").capitalize(),
        help=field.description or "",
        kind=_control_kind(field),
        many=field.default == (),
        default=_shown_default(field.default),
        choices=_choices(field),
        dimension=_DIMENSION_OF_METAVAR.get(metavar, ""),
        pick=_PICK_OF_METAVAR.get(metavar, ""),
        group=group,
    )


def _control_kind(field: FieldInfo) -> ControlKind:
    if field.annotation is bool:
        return "flag"
    if _choices(field):
        return "choice"
    if metavar_of(field) == _FILE_METAVAR:
        return "file"
    return "text"


def _choices(field: FieldInfo) -> list[str]:
    """Return the values of an option whose type is a `Literal`, or holds one."""
    choices: list[str] = []
    for annotation in (field.annotation, *get_args(field.annotation)):
        if get_origin(annotation) is Literal:
            choices.extend(get_args(annotation))
    return choices


def _shown_default(default: object) -> bool | str:
    """Return a default as the user would type it, or an empty text if there is none to show."""
    if isinstance(default, Quantity):
        return f"{default.value:g}{default.unit}"
    if isinstance(default, bool | str):
        return default
    if isinstance(default, int | float):
        return f"{default:.10g}"
    return ""
