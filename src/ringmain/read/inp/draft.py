"""The tidied model while it is being written, and the checks that the rows of all sections share.

`write`, `require`, `find` and `number` run for nearly every row, so they set the speed of reading.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ringmain.core import words
from ringmain.read.inp.decimal_marks import DecimalMarks
from ringmain.read.inp.names import Name, Names
from ringmain.read.inp.sections import HYDRAULIC_SECTIONS, Row, Sections
from ringmain.read.log import Fault, Log
from ringmain.read.numbers import MAY_BE_THOUSANDS, WITH_COMMA, WITH_POINT, shows_decimal_comma

# One value of a row to be written. A name is spelled differently in each of the two texts.
Token = str | Name

_LARGEST_NUMBER = 1e30
_LONGEST_NUMBER = 24  # characters, which suffice for any float
_LONGEST_COMMENT = 100  # characters


class CurvePoint(NamedTuple):
    """One point of a curve, in the units of the file."""

    x: float
    y: float


class Draft:
    """What is known of a model so far, and the lines of its two texts, by section."""

    def __init__(self, sections: Sections, file: str, log: Log) -> None:
        self.sections = sections
        self.file = file
        self.log = log

        self.nodes = Names("node")
        self.links = Names("link")
        self.patterns = Names("pattern")
        self.curves = Names("curve")
        self.curve_points: dict[Name, list[CurvePoint]] = defaultdict(list)
        self.pump_power: dict[int, float] = {}  # of constant-power pumps, by the link's index

        self.engine_lines: dict[str, list[str]] = defaultdict(list)
        self.portable_lines: dict[str, list[str]] = defaultdict(list)
        self._decimal_marks = DecimalMarks(sections)

    def check_rows(self, section: str, check: Callable[[Row], None]) -> None:
        """Call `check` on each row of a section, and record each `Fault` as an error."""
        for row in self.sections.rows(section):
            try:
                check(row)
            except Fault as fault:
                self.error(row.line, f"in [{section}], {fault}")

    def error(self, line: int, message: str) -> None:
        """Record an error at a line of the file. Checking goes on, to find the others too."""
        self.log.error(f"{self.file}, line {line}", message, order=line)

    def note(self, what: str, row: Row, example: Token = "") -> None:
        """Record a repair. Its notice lists the row's line, and the example if there is one."""
        place = f"line {row.line}"
        if example:
            place = f"{words.shorten(str(example))} ({place})"
        self.log.note(f"{self.file}: {what}", place)

    def write(
        self, section: str, tokens: Sequence[Token], comment: str = "", *, to_engine: bool = True
    ) -> None:
        """Add a row to the user's copy and, if it bears on hydraulics, to the engine text."""
        if to_engine and section in HYDRAULIC_SECTIONS:
            aliased = [token if isinstance(token, str) else token.alias for token in tokens]
            self.engine_lines[section].append(" ".join(aliased))

        portable = [token if isinstance(token, str) else token.portable for token in tokens]
        line = " ".join(portable)
        if comment:
            comment = comment.strip()[:_LONGEST_COMMENT]
            comment = words.printable(comment.replace("\t", " "))
        if '"' in line:
            # After a quoted ID, EPANET reads past the end of the values, so blanks must follow.
            line += " ;" + " " * len(line)
        elif comment:
            line += " ;"
        self.portable_lines[section].append(line + comment)

    def require(self, row: Row, *fields: str, most: int | None = None) -> None:
        """Raise a `Fault` unless the row has a value for each of these fields.

        `most` is the number of values that EPANET reads. Any past those get a notice.
        """
        tokens = row.tokens
        if len(tokens) < len(fields):
            missing = words.listing(fields[len(tokens) :])
            message = (
                f"the row of {words.shorten(tokens[0])} lacks its {missing}. "
                f"It should read: {', '.join(fields)}."
            )
            if "\xa0" in row.text:
                message += " Replace its no-break spaces with plain ones."
            raise Fault(message)
        if most is not None and len(tokens) > most:
            what = f"ignored surplus values in [{row.section}], as EPANET does"
            self.note(what, row, tokens[most])

    def find(self, names: Names, text: str, referrer: str) -> Name:
        """Return the object with this ID and mark it as used, or raise a `Fault` if there is none.

        `referrer` starts the fault's sentence, such as "pipe P5 ends at".
        """
        name = names.by_text.get(text)
        if name is None:
            hint = self.log.hint(text, names.by_text)
            if not hint:
                hint = f" Define the {names.noun}, or correct the row."
            raise Fault(
                f"{referrer} {names.noun} {words.shorten(text)}, which is not defined.{hint}"
            )
        name.used = True
        return name

    def number(
        self,
        row: Row,
        column: int,
        what: str,
        *,
        above: float | None = None,
        least: float | None = None,
    ) -> str:
        """Return the number in a column, spelled so that EPANET reads it in any locale.

        Raises a `Fault` if it is no number, is ambiguous, or is out of range: it must be more than
        `above`, and `least` or more. `what` starts the sentence, such as "the length of P5".
        """
        typed = row.tokens[column]
        text = typed
        if not WITH_POINT.fullmatch(typed):
            text = self._with_decimal_point(row, typed.strip(), what)

        has_three_decimals = typed[-4:-3] == "."  # a cheap test, which most numbers fail
        if (
            has_three_decimals
            and MAY_BE_THOUSANDS.fullmatch(typed)
            and self._decimal_marks.points_may_separate_thousands
        ):
            raise Fault(
                f"{what} is {typed}, whose point may be a thousands separator, since the file has "
                f"decimal commas. Write {typed.replace('.', '')} or {typed}0."
            )

        value = float(text)
        if abs(value) > _LARGEST_NUMBER:
            raise Fault(
                f"{what} is {words.shorten(typed)}, which is too large to be meant. Correct it."
            )
        if above is not None and value <= above:
            raise Fault(f"{what} is {words.shorten(typed)}. It must be more than {above:g}.")
        if least is not None and value < least:
            raise Fault(f"{what} is {words.shorten(typed)}. It must be {least:g} or more.")
        return text if len(text) <= _LONGEST_NUMBER else repr(value)

    def _with_decimal_point(self, row: Row, typed: str, what: str) -> str:
        """Return a number with a point for its decimal comma, or raise a `Fault`."""
        if WITH_POINT.fullmatch(typed):
            return typed
        if not WITH_COMMA.fullmatch(typed):
            raise Fault(
                f"{what} is {words.shorten(typed)}, which is not a number. Write it like 12.5."
            )
        if not shows_decimal_comma(typed) and not self._decimal_marks.commas_are_decimal:
            raise Fault(
                f"{what} is {typed}, which may have a decimal comma or a thousands separator. "
                f"Write {typed.replace(',', '.')} or {typed.replace(',', '')}."
            )
        self.note(f"read a decimal comma as a point in [{row.section}]", row, typed)
        return typed.replace(",", ".")
