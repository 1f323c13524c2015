"""The tidied model while it is being written, and the checks that every section's rows share."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from ringmain.core import words
from ringmain.read.inp.names import Name, Names
from ringmain.read.inp.sections import HYDRAULIC, Row, Sections
from ringmain.read.log import Fault, Log
from ringmain.read.numbers import MAY_BE_THOUSANDS, WITH_COMMA, WITH_POINT, shows_decimal_comma

Token = str | Name
_LARGEST = 1e30


class Draft:
    def __init__(self, sections: Sections, file: str, log: Log) -> None:
        self.sections, self.file, self.log = sections, file, log
        self.nodes, self.links = Names("node"), Names("link")
        self.patterns, self.curves = Names("pattern"), Names("curve")
        self.curve_points: dict[Name, list[tuple[float, float]]] = defaultdict(list)
        self.pump_power: dict[int, float] = {}
        self.engine: dict[str, list[str]] = defaultdict(list)
        self.portable: dict[str, list[str]] = defaultdict(list)

    def check_rows(self, section: str, check: Callable[[Draft, Row], None]) -> None:
        for row in self.sections.rows(section):
            try:
                check(self, row)
            except Fault as fault:
                self.error(row.line, f"in [{section}], {fault}")

    def error(self, line: int, message: str) -> None:
        self.log.error(f"{self.file}, line {line}", message, line)

    def note(self, what: str, row: Row, example: object = "") -> None:
        example = (
            f"{words.shorten(str(example))} (line {row.line})" if example else f"line {row.line}"
        )
        self.log.note(f"{self.file}: {what}", example)

    def write(
        self, section: str, tokens: Sequence[Token], comment: str = "", *, engine: bool = True
    ) -> None:
        """Add a row to the user's copy and, if it bears on hydraulics, to what EPANET gets."""
        if engine and section in HYDRAULIC:
            self.engine[section].append(
                " ".join([t if isinstance(t, str) else t.alias for t in tokens])
            )
        line = " ".join([t if isinstance(t, str) else t.portable for t in tokens])
        comment = words.printable(comment.strip()[:100].replace("\t", " ")) if comment else ""
        if '"' in line:
            # After a quoted ID EPANET reads past the end of the values, so blanks must follow them.
            line += " ;" + " " * len(line)
        elif comment:
            line += " ;"
        self.portable[section].append(line + comment)

    def require(self, row: Row, *fields: str, most: int) -> None:
        """The row must have these fields. Values past the `most` that EPANET reads get a notice."""
        tokens = row.tokens
        if len(tokens) < len(fields):
            spaces = " Replace its no-break spaces with plain ones." if "\xa0" in row.text else ""
            raise Fault(
                f"the row of {words.shorten(tokens[0])} lacks its {words.listing(fields[len(tokens) :])}. "
                f"It should read: {', '.join(fields)}.{spaces}"
            )
        if len(tokens) > most:
            self.note(
                f"ignored surplus values in [{row.section}], as EPANET does", row, tokens[most]
            )

    def find(self, names: Names, text: str, user: str) -> Name:
        """The object that a row refers to. `user` starts the sentence, such as "pipe P5 ends at"."""
        name = names.by_text.get(text)
        if name is None:
            hint = (
                self.log.hint(text, names.by_text)
                or f" Define the {names.noun}, or correct the row."
            )
            raise Fault(f"{user} {names.noun} {words.shorten(text)}, which is not defined.{hint}")
        name.used = True
        return name

    def number(
        self,
        row: Row,
        at: int,
        what: str,
        *,
        above: float | None = None,
        least: float | None = None,
    ) -> str:
        """The number in a field, spelled so that EPANET reads it in any locale."""
        typed = row.tokens[at]
        text = typed if WITH_POINT.fullmatch(typed) else self._respell(row, typed.strip(), what)
        if typed[-4:-3] == "." and MAY_BE_THOUSANDS.fullmatch(typed) and self._points_may_group:
            raise Fault(
                f"{what} is {typed}, whose point may be a thousands separator, since the file has decimal commas. "
                f"Write {typed.replace('.', '')} or {typed}0."
            )
        value = float(text)
        if abs(value) > _LARGEST:
            raise Fault(
                f"{what} is {words.shorten(typed)}, which is too large to be meant. Correct it."
            )
        if (above is not None and value <= above) or (least is not None and value < least):
            limit = f"more than {above:g}" if above is not None else f"{least:g} or more"
            raise Fault(f"{what} is {words.shorten(typed)}. It must be {limit}.")
        return text if len(text) <= 24 else repr(value)

    def _respell(self, row: Row, typed: str, what: str) -> str:
        if WITH_POINT.fullmatch(typed):
            return typed
        if not WITH_COMMA.fullmatch(typed):
            raise Fault(
                f"{what} is {words.shorten(typed)}, which is not a number. Write it like 12.5."
            )
        if not shows_decimal_comma(typed) and not self._uses_decimal_commas:
            raise Fault(
                f"{what} is {typed}, which may have a decimal comma or a thousands separator. "
                f"Write {typed.replace(',', '.')} or {typed.replace(',', '')}."
            )
        self.note(f"read a decimal comma as a point in [{row.section}]", row, typed)
        return typed.replace(",", ".")

    @cached_property
    def _uses_decimal_commas(self) -> bool:
        """Whether some number must have a decimal comma, and none has a point."""
        values = list(self._marked_values())
        return any(map(shows_decimal_comma, values)) and not any(map(WITH_POINT.fullmatch, values))

    @cached_property
    def _points_may_group(self) -> bool:
        """Whether some number must have a decimal comma, and none must have a decimal point."""
        commas = False
        for value in self._marked_values():
            if WITH_POINT.fullmatch(value) and not MAY_BE_THOUSANDS.fullmatch(value):
                return False
            commas = commas or shows_decimal_comma(value)
        return commas

    def _marked_values(self) -> Iterator[str]:
        return (
            token
            for section in (
                "JUNCTIONS",
                "RESERVOIRS",
                "TANKS",
                "PIPES",
                "PATTERNS",
                "CURVES",
                "OPTIONS",
            )
            for row in self.sections.rows(section)
            for token in row.tokens[3 if section == "PIPES" else 1 :]
            if "," in token or "." in token
        )


def keyword(typed: str, choices: str) -> str | None:
    """The choice that a word stands for. As in EPANET, it need only start with the choice's capitals."""
    upper = typed.upper()
    for choice in choices.split():
        if upper.startswith(choice.rstrip("abcdefghijklmnopqrstuvwxyz")):
            return choice.upper()
    return None


def choose(typed: str, choices: str, what: str) -> str:
    found = keyword(typed, choices)
    if found is None:
        raise Fault(
            f"{what} {words.shorten(typed)} is not known. Use one of {', '.join(choices.upper().split())}."
        )
    return found
