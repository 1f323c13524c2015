"""Writes the input file of a WNTR model: with WNTR's writer, but for the parts that it alters."""

from __future__ import annotations

import copy
import math
import re
import tempfile
from pathlib import Path
from typing import Any

from wntr.network.io import write_inpfile

from ringmain.core import words
from ringmain.core.errors import InputError
from ringmain.core.units import YEAR
from ringmain.read.log import Log
from ringmain.read.wntr_model.checks import UNCONVERTED_PRESSURE_UNITS, required_pressure
from ringmain.read.wntr_model.conditions import in_file_units
from ringmain.read.wntr_model.controls import Operation

_MOST_ZEROS = 100_000  # that follow a pattern which does not repeat
_FACTORS_IN_A_LINE = 12


def write_text(model: Any, operation: Operation, log: Log) -> str:
    """Return the text of the input file."""
    stand_in = _stand_in(model)
    patterns = {name: _factors(model, name, pattern, log) for name, pattern in model.patterns()}
    if _needs_constant_default(model):
        name = "constant"
        while name in patterns:
            name += "_"
        patterns[name] = [1.0]
        stand_in.options.hydraulic.pattern = name

    text = _written_by_wntr(stand_in)
    text = _with_section(text, "PATTERNS", _pattern_lines(patterns))
    text = _with_section(text, "CONTROLS", operation.controls)
    text = _with_section(text, "RULES", operation.rules)

    # WNTR rounds these two, and writes a required pressure where none was set.
    minimum = model.options.hydraulic.minimum_pressure
    text = _with_pressure(text, model, "MINIMUM PRESSURE", minimum)
    return _with_pressure(text, model, "REQUIRED PRESSURE", required_pressure(model))


def _stand_in(model: Any) -> Any:
    """Return a model that shares the user's nodes and links, with options that are safe to write.

    WNTR's writer changes the model that it is given, and its rules.
    """
    stand_in = copy.copy(model)
    stand_in.name = None  # else the time of writing heads the text, and changes the checksum
    stand_in._inpfile = None
    stand_in._controls = {}
    stand_in._options = copy.deepcopy(model.options)

    hydraulic = stand_in.options.hydraulic
    hydraulic.specific_gravity = 1.0
    hydraulic.required_pressure = 1.0  # a lower one draws a warning; the line is replaced later
    if hydraulic.inpfile_pressure_units not in UNCONVERTED_PRESSURE_UNITS:
        hydraulic.inpfile_pressure_units = None  # WNTR's unit follows from that of flow
    time = stand_in.options.time
    if isinstance(time.report_timestep, str):  # "ALL"
        time.report_timestep = time.hydraulic_timestep
    return stand_in


def _written_by_wntr(model: Any) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.inp")
        try:
            write_inpfile(model, str(path), force_coordinates=True)
        except (AttributeError, LookupError, RuntimeError, TypeError, ValueError) as error:
            raise InputError(
                f"WNTR model: WNTR cannot write it as an input file ({error}). "
                "Look for a value that is missing, or is not a number."
            ) from error
        return path.read_text(encoding="utf-8")


def _needs_constant_default(model: Any) -> bool:
    """Return whether a demand is constant in WNTR, and would take the default pattern in a file."""
    default = model.options.hydraulic.pattern or "1"
    if str(default) not in model.pattern_name_list:
        return False
    return any(
        demand.base_value and demand.pattern is None
        for _, junction in model.junctions()
        for demand in junction.demand_timeseries_list
    )


def _factors(model: Any, name: str, pattern: Any, log: Log) -> list[float]:
    """Return a pattern's factors. One that does not repeat, such as a fire flow's, gets zeros."""
    factors = [float(factor) for factor in pattern.multipliers] or [1.0]
    if pattern.wrap or len(factors) == 1:
        return factors
    step = model.options.time.pattern_timestep
    zeros = min(math.ceil(YEAR / step), _MOST_ZEROS)
    span = words.duration(zeros * step)
    log.note(f"A pattern that does not wrap is zero after its end, for {span}", name)
    return factors + [0.0] * zeros


def _pattern_lines(patterns: dict[str, list[float]]) -> list[str]:
    lines = []
    for name, factors in patterns.items():
        for first in range(0, len(factors), _FACTORS_IN_A_LINE):
            in_line = factors[first : first + _FACTORS_IN_A_LINE]
            lines.append(" ".join([name, *map(repr, in_line)]))
    return lines


def _with_section(text: str, section: str, lines: list[str]) -> str:
    """Replace the lines of one section."""
    body = "\n".join([f"[{section}]", *lines, "", ""])
    return re.sub(rf"(?ms)^\[{section}\]\n.*?(?=^\[)", lambda _: body, text)


def _with_pressure(text: str, model: Any, option: str, metres: float | None) -> str:
    """Replace the line of an option, or remove it. A demand-driven model has no such line."""
    line = "" if metres is None else f"{option} {in_file_units(model, metres, 'Pressure')}\n"
    return re.sub(rf"(?m)^{option} +\S+\n", line, text)
