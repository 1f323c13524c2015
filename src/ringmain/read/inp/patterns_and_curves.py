"""Checks the rows of [PATTERNS] and [CURVES].

A fault in a pattern or a curve that the hydraulics never use is no reason to refuse the model. So
these sections are checked first, and their faults are held back until it is known which are used.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from ringmain.core.errors import InputError
from ringmain.read import limits
from ringmain.read.inp.draft import CurvePoint, Draft
from ringmain.read.inp.names import Name, Names
from ringmain.read.inp.sections import Row
from ringmain.read.log import Fault
from ringmain.read.numbers import WITH_POINT

_MULTIPLIERS_EPANET_READS = 39  # from one line; it drops the rest
_MULTIPLIERS_PER_LINE = 12  # in the tidied model


class _HeldFault(NamedTuple):
    row: Row
    message: str


class PatternsAndCurves:
    """Checks the patterns and curves of a draft, and holds their faults for later."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._faults: dict[Name, list[_HeldFault]] = {}
        self._pattern_lengths: Counter[Name] = Counter()
        self._multiplier_count = 0  # of all patterns, faulty rows included

    def check(self) -> None:
        """Write both sections, and fill `draft.curve_points` for each curve without a fault.

        Call this before the checks of the sections that use patterns and curves.
        """
        draft = self._draft
        self._check_rows("PATTERNS", draft.patterns, self._check_pattern_row)
        self._check_rows("CURVES", draft.curves, self._check_curve_row)

        for row in draft.sections.rows("PATTERNS"):
            pattern = draft.patterns.defined_by(row)
            if self._pattern_lengths[pattern] == 0 and pattern not in self._faults:
                message = f"pattern {pattern} has no multipliers. Add them, or remove it."
                self._faults[pattern] = [_HeldFault(row, message)]
        for name in self._faults:
            draft.curve_points.pop(name, None)

    def report_faults(self) -> None:
        """Record the faults of what is used as errors, and drop what is faulty but not used.

        Call this after the checks of every hydraulic section.
        """
        self._report_faults_of("PATTERNS", self._draft.patterns)
        self._report_faults_of("CURVES", self._draft.curves)

    def _check_rows(self, section: str, names: Names, check: Callable[[Row, Name], None]) -> None:
        """Call `check` on each row of a section, and hold each `Fault` under the row's ID."""
        for row in self._draft.sections.rows(section):
            name = names.defined_by(row)
            try:
                check(row, name)
            except Fault as fault:
                self._faults.setdefault(name, []).append(_HeldFault(row, str(fault)))

    def _check_pattern_row(self, row: Row, pattern: Name) -> None:
        """Check `ID multiplier ...`, and write it in lines that EPANET reads whole."""
        draft = self._draft
        count = len(row.tokens) - 1
        self._multiplier_count += count
        if self._multiplier_count > limits.MAX_PATTERN_VALUES:
            raise InputError(
                f"{draft.file}, line {row.line}: the patterns have more than the limit of "
                f"{limits.MAX_PATTERN_VALUES:,} multipliers. Shorten them."
            )

        what = f"a multiplier of pattern {pattern}"
        multipliers = [draft.number(row, column, what) for column in range(1, count + 1)]
        if count > _MULTIPLIERS_EPANET_READS:
            dropped = f"{pattern}, values {_MULTIPLIERS_EPANET_READS + 1}-{count}"
            draft.note(
                "read long pattern lines whole, where EPANET itself drops values", row, dropped
            )
        for first in range(0, count, _MULTIPLIERS_PER_LINE):
            draft.write(row.section, [pattern, *multipliers[first : first + _MULTIPLIERS_PER_LINE]])
        self._pattern_lengths[pattern] += count

    def _check_curve_row(self, row: Row, curve: Name) -> None:
        """Check and write `ID x y`. The curve's type may follow, and is left out."""
        draft = self._draft
        draft.require(row, "ID", "x value", "y value", most=4)
        if len(row.tokens) > 4 and WITH_POINT.fullmatch(row.tokens[3]):
            raise Fault(
                f"curve {curve} has several points on a line, and EPANET reads one. "
                "Give each its own line."
            )

        what = f"a value of curve {curve}"
        x = draft.number(row, 1, what)
        y = draft.number(row, 2, what)
        point = CurvePoint(float(x), float(y))
        points = draft.curve_points[curve]
        if points and point.x <= points[-1].x:
            raise Fault(
                f"the x values of curve {curve} must rise, and {x} follows {points[-1].x:g}. "
                "Sort its points."
            )
        points.append(point)
        draft.write(row.section, [curve, x, y])

    def _report_faults_of(self, section: str, names: Names) -> None:
        draft = self._draft
        dropped = []
        for name in names:
            faults = self._faults.get(name)
            if not faults:
                continue
            if name.used:
                for fault in faults:
                    draft.error(fault.row.line, f"in [{section}], {fault.message}")
            else:
                what = f"skipped faulty {names.noun}s that no hydraulics use"
                draft.note(what, faults[0].row, name)
                dropped.append(name)

        for name in dropped:
            del names.by_text[name.text]
        _remove_lines(draft.engine_lines[section], {name.alias for name in dropped})
        _remove_lines(draft.portable_lines[section], {name.portable for name in dropped})


def _remove_lines(lines: list[str], ids: set[str]) -> None:
    """Remove, in place, the lines that start with one of these IDs."""
    lines[:] = [line for line in lines if line.partition(" ")[0] not in ids]
