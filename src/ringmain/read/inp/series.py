"""Patterns and curves. A fault in one that the hydraulics never use is no reason to refuse the model."""

from __future__ import annotations

from collections import Counter

from ringmain.core.errors import InputError
from ringmain.read import limits
from ringmain.read.inp.draft import Draft
from ringmain.read.inp.names import Name
from ringmain.read.inp.sections import Row
from ringmain.read.log import Fault
from ringmain.read.numbers import WITH_POINT

_EPANET_KEEPS = 39  # multipliers on a line
_PER_LINE = 12


class Series:
    """Reads patterns and curves first, and reports their faults once it is known which are used."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._faults: dict[Name, list[tuple[Row, str]]] = {}
        self._values: Counter[Name] = Counter()
        self._total = 0
        for section, names, read in (
            ("PATTERNS", draft.patterns, self._pattern),
            ("CURVES", draft.curves, self._curve),
        ):
            for row in draft.sections.rows(section):
                name = names.by_text[row.tokens[0]]
                try:
                    read(row, name)
                except Fault as fault:
                    self._faults.setdefault(name, []).append((row, str(fault)))
        for row in draft.sections.rows("PATTERNS"):
            name = draft.patterns.by_text[row.tokens[0]]
            if not self._values[name] and name not in self._faults:
                self._faults[name] = [
                    (row, f"pattern {name} has no multipliers. Add them, or remove it.")
                ]
        for name in self._faults:
            draft.curve_points.pop(name, None)

    def _pattern(self, row: Row, name: Name) -> None:
        draft, count = self._draft, len(row.tokens) - 1
        self._total += count
        if self._total > limits.MAX_PATTERN_VALUES:
            raise InputError(
                f"{draft.file}, line {row.line}: the patterns have more than the limit of "
                f"{limits.MAX_PATTERN_VALUES:,} multipliers. Shorten them."
            )
        what = f"a multiplier of pattern {name}"
        values = [draft.number(row, i + 1, what) for i in range(count)]
        if count > _EPANET_KEEPS:
            dropped = f"{name}, values {_EPANET_KEEPS + 1}-{count}"
            draft.note(
                "read long pattern lines whole, where EPANET itself drops values", row, dropped
            )
        for first in range(0, count, _PER_LINE):
            draft.write(row.section, [name, *values[first : first + _PER_LINE]])
        self._values[name] += count

    def _curve(self, row: Row, name: Name) -> None:
        draft = self._draft
        draft.require(row, "ID", "x value", "y value", most=4)
        if len(row.tokens) > 4 and WITH_POINT.fullmatch(row.tokens[3]):
            raise Fault(
                f"curve {name} has several points on a line, and EPANET reads one. Give each its own line."
            )
        x, y = (draft.number(row, i, f"a value of curve {name}") for i in (1, 2))
        points = draft.curve_points[name]
        if points and float(x) <= points[-1][0]:
            raise Fault(
                f"the x values of curve {name} must rise, and {x} follows {points[-1][0]:g}. Sort its points."
            )
        points.append((float(x), float(y)))
        draft.write(row.section, [name, x, y])

    def settle_faults(self) -> None:
        """Call after every hydraulic section: a fault is an error if its owner is used, else it is dropped."""
        draft = self._draft
        for section, names in (("PATTERNS", draft.patterns), ("CURVES", draft.curves)):
            dropped = set()
            for name in [name for name in names if name in self._faults]:
                for row, fault in self._faults[name] if name.used else ():
                    draft.error(row.line, f"in [{section}], {fault}")
                if not name.used:
                    draft.note(
                        f"skipped faulty {names.noun}s that no hydraulics use",
                        self._faults[name][0][0],
                        name,
                    )
                    dropped.add(names.by_text.pop(name.text))
            for rows, labels in (
                (draft.engine, {name.alias for name in dropped}),
                (draft.portable, {name.portable for name in dropped}),
            ):
                rows[section] = [
                    line for line in rows[section] if line.partition(" ")[0] not in labels
                ]
