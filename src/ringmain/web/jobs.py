"""Checks a filled form, and turns it into a job for a worker and into its command line."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import Any, NamedTuple

from ringmain.analyses.catalog import ANALYSES
from ringmain.core.errors import InputError, did_you_mean
from ringmain.web.forms import file_options
from ringmain.web.records import Inputs
from ringmain.web.workspace import Workspace

# An error repeats no more than this of a name that the request gave.
_MAX_QUOTED_LENGTH = 50


class Job(NamedTuple):
    """An analysis with its options checked and its files found.

    It holds tuples alone, so that it can be sent to a worker and be the key of a cache.

    Attributes:
        analysis: The name of the analysis.
        model: The path of the model in the workspace.
        data: The paths of the data files in the workspace.
        options: The name and value of each option that was given.
        names: Each path in the workspace, with the name by which the user knows the file.
    """

    analysis: str
    model: Path
    data: tuple[Path, ...]
    options: tuple[tuple[str, Any], ...]
    names: tuple[tuple[Path, str], ...]

    @property
    def model_name(self) -> str:
        """The name by which the user knows the model."""
        return dict(self.names)[self.model]

    def command(self) -> str:
        """Return the command line that does the same, with the user's names for the files."""
        file_names = dict(self.names)
        arguments = ["ringmain", self.analysis, self.model_name]
        for path in self.data:
            arguments += ["--data", file_names[path]]
        if not self.data:
            arguments.append("--no-data")

        fields = ANALYSES[self.analysis].options.model_fields
        for name, value in self.options:
            flag = name.replace("_", "-")
            if isinstance(value, bool):
                if value != fields[name].default:
                    arguments.append(f"--{flag}" if value else f"--no-{flag}")
                continue
            items = value if isinstance(value, tuple) else (value,)
            for item in items:
                text = file_names[item] if isinstance(item, Path) else str(item)
                arguments += _flag_with_value(flag, text)
        return shlex.join(arguments)


def make_job(workspace: Workspace, analysis: str, inputs: Inputs) -> Job:
    """Check the options of a request, and find its files in the workspace.

    An option that names a file takes only the key of an upload, never a path. Raises InputError
    for a bad option, and NotFound for a file that is not there.
    """
    if analysis not in ANALYSES:
        hint = did_you_mean(analysis, ANALYSES)
        raise InputError(f"There is no analysis {analysis[:_MAX_QUOTED_LENGTH]}.{hint}")
    options_class = ANALYSES[analysis].options
    takes_a_file = file_options(options_class)
    file_names: dict[Path, str] = {}

    def find_upload(key: object) -> Path:
        upload = workspace.upload(key)
        file_names[upload.path] = upload.name
        return upload.path

    options: dict[str, Any] = {}
    for name, given in inputs.options.items():
        values = given if isinstance(given, list) else [given]
        _check_plain(name, values)
        if given is not None and name in takes_a_file:
            values = [find_upload(key) for key in values]
        options[name] = tuple(values) if isinstance(given, list) else values[0]
    options_class.parse(options)  # only to raise its errors; the worker parses them again

    model = find_upload(inputs.model)
    data = tuple(find_upload(key) for key in inputs.data)
    given_options = tuple((name, value) for name, value in options.items() if value is not None)
    return Job(analysis, model, data, given_options, names=tuple(file_names.items()))


def _check_plain(name: str, values: list[Any]) -> None:
    """Refuse an option that holds an object, or a list within a list."""
    if not all(isinstance(value, str | int | float | None) for value in values):
        raise InputError(
            f"{name[:_MAX_QUOTED_LENGTH]}: an option is a text, a number, true or false, "
            "or a list of those."
        )


def _flag_with_value(flag: str, text: str) -> list[str]:
    if text.startswith("-"):  # on its own it would be read as another flag
        return [f"--{flag}={text}"]
    return [f"--{flag}", text]
