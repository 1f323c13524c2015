"""Options from a TOML file, under those from flags."""

from __future__ import annotations

import tomllib
from pathlib import Path
from typing import Any

from ringmain.analyses.catalog import ANALYSES
from ringmain.core.errors import InputError, did_you_mean

FORMAT = 1


def merge_options(command: str, config: Path | None, flags: dict[str, Any]) -> dict[str, Any]:
    """The options of a command, checked here so that an error can say where each was set."""
    given = {name: value for name, value in flags.items() if value is not None}
    options = (_read(config, command) if config else {}) | given
    ANALYSES[command].options.parse(
        options,
        lambda name: f"--{name.replace('_', '-')}" if name in given else f"{config}, key {name}",
    )
    return options


def _read(path: Path, command: str) -> dict[str, Any]:
    """Keys at the top serve every command that has them; a table such as [assess] serves one."""
    from ringmain.read.decoding import decode
    from ringmain.read.files import read_file
    from ringmain.read.log import Log

    try:
        content = tomllib.loads(decode(read_file(path)[0], str(path), Log()).text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f'{path}: this is not valid TOML: {error}. Put text in quotes, as in at = "18:00".'
        ) from None
    if (version := content.pop("format", FORMAT)) != FORMAT:
        remedy = (
            "Upgrade it"
            if isinstance(version, int) and version > FORMAT
            else f"Write format = {FORMAT}"
        )
        raise InputError(f"{path}, key format: this Ringmain reads format {FORMAT}. {remedy}.")
    tables = {name: content.pop(name) for name in list(content) if isinstance(content[name], dict)}
    if unknown := [name for name in tables if name not in ANALYSES]:
        raise InputError(
            f"{path}: [{unknown[0]}] is not a command.{did_you_mean(unknown[0], ANALYSES)}"
        )
    foreign = {name for analysis in ANALYSES.values() for name in analysis.options.model_fields}
    foreign -= set(ANALYSES[command].options.model_fields)
    shared = {name: value for name, value in _by_name(path, content).items() if name not in foreign}
    return shared | _by_name(path, tables.get(command, {}))


def _by_name(path: Path, table: dict[str, Any]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for key, value in table.items():
        name = key.replace("-", "_")
        if name in ("data", "out", "json", "quiet", "scheduler", "resume"):
            raise InputError(
                f"{path}, key {key}: this is set on the command line only. Use --{key}."
            )
        if name in named:
            raise InputError(
                f"{path}, key {key}: this option is set twice. Remove one of its spellings."
            )
        named[name] = value
    return named
