"""Options from a TOML file. A flag beats a command's own table, which beats a key at the top."""

from __future__ import annotations

import tomllib
from pathlib import Path
from typing import Any

from ringmain.analyses.catalog import ANALYSES
from ringmain.core.errors import InputError, did_you_mean
from ringmain.study.options.base import flag_name

FORMAT = 1
_COMMAND_LINE_ONLY = ("data", "out", "json", "quiet", "scheduler", "resume")


def merge_options(command: str, config: Path | None, flags: dict[str, Any]) -> dict[str, Any]:
    """Return a command's options. They are checked here, so that errors say where each was set."""
    from_flags = {name: value for name, value in flags.items() if value is not None}
    from_config = _options_in(config, command) if config else {}
    options = from_config | from_flags

    def place_of(name: str) -> str:
        return flag_name(name) if name in from_flags else f"{config}, key {name}"

    ANALYSES[command].options.parse(options, place_of)
    return options


def _options_in(path: Path, command: str) -> dict[str, Any]:
    """Keys at the top serve every command that has them; a table such as [assess] serves one."""
    content = _read_toml(path)
    _check_format(path, content.pop("format", FORMAT))
    tables = {key: value for key, value in content.items() if isinstance(value, dict)}
    at_the_top = {key: value for key, value in content.items() if key not in tables}
    for name in tables:
        if name not in ANALYSES:
            raise InputError(f"{path}: [{name}] is not a command.{did_you_mean(name, ANALYSES)}")

    # A key that no command knows is kept, so that parsing refuses it.
    of_any = {name for analysis in ANALYSES.values() for name in analysis.options.model_fields}
    only_of_others = of_any - ANALYSES[command].options.model_fields.keys()
    shared = _by_option_name(path, at_the_top)
    shared = {name: value for name, value in shared.items() if name not in only_of_others}
    return shared | _by_option_name(path, tables.get(command, {}))


def _read_toml(path: Path) -> dict[str, Any]:
    from ringmain.read.decoding import decode
    from ringmain.read.files import read_file
    from ringmain.read.log import Log

    content, _ = read_file(path)
    text = decode(content, str(path), Log()).text
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f'{path}: this is not valid TOML: {error}. Put text in quotes, as in at = "18:00".'
        ) from None


def _check_format(path: Path, stated: object) -> None:
    if stated == FORMAT:
        return
    is_newer = isinstance(stated, int) and stated > FORMAT
    remedy = "Upgrade it" if is_newer else f"Write format = {FORMAT}"
    raise InputError(f"{path}, key format: this Ringmain reads format {FORMAT}. {remedy}.")


def _by_option_name(path: Path, table: dict[str, Any]) -> dict[str, Any]:
    """A key may be spelt with hyphens, as its flag is."""
    options: dict[str, Any] = {}
    for key, value in table.items():
        name = key.replace("-", "_")
        if name in _COMMAND_LINE_ONLY:
            raise InputError(
                f"{path}, key {key}: this is set on the command line only. Use --{key}."
            )
        if name in options:
            raise InputError(
                f"{path}, key {key}: this option is set twice. Remove one of its spellings."
            )
        options[name] = value
    return options
