"""Parses the `:=` notation for block diagrams of STOP-IT's Appendix B, by recursive descent.

    definition  =  name ":=" part [";"]
    part        =  name  |  kind "(" part {("," | ";") part} ")"
    kind        =  Series  |  Parallel  |  one like 2ooN, 2oo3 or 2-out-of-3

A name may hold spaces. One with a bracket or a comma needs double quotes. `#` or `//` starts a
comment. Names are not looked up here; `diagram` does that.
"""

from __future__ import annotations

import re
import unicodedata
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from ringmain.core import words
from ringmain.core.errors import did_you_mean
from ringmain.read.limits import MAX_NESTING
from ringmain.read.log import Fault, Log

_TOKEN = re.compile(
    r"""
    (?P<comment> (?:\#|//) .* )
    | := | [(),;]
    | "[^"]*"                           # a name in quotes
    | (?:                               # a bare name, which is a run of
        (?! := | \s(?:\#|//) ) [^(),;\s"]   # ordinary characters
        | \s+ (?= [^(),;\s"\#/:] )          # and of spaces that more of the name follows
      )+
    | "                                 # a quote that is not closed
    """,
    re.VERBOSE,
)
_PUNCTUATION = (":=", "(", ")", ",", ";", '"')
_K_OUT_OF_N = re.compile(r"(?P<k>[0-9]{1,6})(?:oo|outof)(?P<n>n|[0-9]{1,6})")
_EXAMPLE = "Write it like TOP := Series(pump, Parallel(p1, p2))."


class Token(NamedTuple):
    """A name, without its quotes, or a mark of punctuation."""

    text: str
    line: int
    is_name: bool


class Gate(NamedTuple):
    """A block as it is written. It works while `needed` of its parts work."""

    name: str  # of the definition; a gate that is written inside another has the same name
    needed: int
    parts: list[Token | Gate]
    line: int


def parse_definitions(text: str, file: str, log: Log) -> dict[str, Gate]:
    """Return the definitions by name, in the order of the file, and record faults in `log`."""
    gates: dict[str, Gate] = {}
    for tokens in _statements(text):
        try:
            gate = _parse_definition(tokens)
            if gate.name in gates:
                raise Fault(
                    f"{gate.name} is already defined in line {gates[gate.name].line}. "
                    "Rename or remove one."
                )
            gates[gate.name] = gate
        except Fault as fault:
            log.error(f"{file}, line {tokens[0].line}", str(fault))
    if not gates and not log.failed:
        log.error(file, f"it defines no block. {_EXAMPLE}")
    return gates


def _statements(text: str) -> Iterator[list[Token]]:
    """Yield the tokens of each definition.

    A definition runs on over the next lines until its brackets close, or another begins.
    """
    statement: list[Token] = []
    open_brackets = 0
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), start=1):
        pieces = [found[0].strip() for found in _TOKEN.finditer(line) if not found["comment"]]
        if statement:
            is_complete = open_brackets <= 0 and statement[-1].text != ":="
            if is_complete or ":=" in pieces:
                yield statement
                statement = []
                open_brackets = 0

        for piece in pieces:
            if piece in _PUNCTUATION:
                statement.append(Token(piece, number, is_name=False))
            elif piece:
                name = unicodedata.normalize("NFC", piece.strip('"'))
                statement.append(Token(name, number, is_name=True))
        open_brackets += pieces.count("(") - pieces.count(")")
    if statement:
        yield statement


def _parse_definition(tokens: list[Token]) -> Gate:
    """Return the gate that a statement defines. `A := B` gives a gate with one part."""
    if len(tokens) < 3 or not tokens[0].is_name or tokens[1].text != ":=":
        raise Fault(f"this is not a definition. {_EXAMPLE}")
    name = tokens[0]
    unread = deque(tokens[2:])
    part = _parse_part(unread, name.text, depth=0)

    trailing = [token.text for token in unread]
    if trailing not in ([], [";"]):
        raise Fault(
            f"{words.shorten(trailing[0])} stands after the end of the definition. "
            "Check the brackets."
        )
    if isinstance(part, Gate):
        return part._replace(line=name.line)
    return Gate(name.text, needed=1, parts=[part], line=part.line)


def _parse_part(unread: deque[Token], definition: str, depth: int) -> Token | Gate:
    """Take a name, or a gate with all its parts, off the front of `unread`."""
    if depth > MAX_NESTING:
        raise Fault(f"blocks are nested more than the limit of {MAX_NESTING} deep. Flatten them.")
    if not unread:
        raise Fault(f"a name is missing at the end. {_EXAMPLE}")
    word = unread.popleft()
    if not word.is_name or not word.text:
        raise Fault(f"a name is missing before {word.text}. {_EXAMPLE}")
    if not _starts_with_mark(unread, "("):
        return word

    parts = []
    mark = unread.popleft()
    while mark.text != ")":
        parts.append(_parse_part(unread, definition, depth + 1))
        if not _starts_with_mark(unread, ",", ";", ")"):
            raise Fault(
                f"{words.shorten(word.text)}( lacks a comma or its closing bracket. Add it."
            )
        mark = unread.popleft()
    return Gate(definition, _parts_needed(word.text, len(parts)), parts, word.line)


def _starts_with_mark(unread: deque[Token], *marks: str) -> bool:
    """Return whether the next token is one of these marks, and not a name that looks like one."""
    return bool(unread) and not unread[0].is_name and unread[0].text in marks


def _parts_needed(typed_kind: str, part_count: int) -> int:
    """Return how many of its parts must work for a block of this kind to work."""
    kind = re.sub(r"[-_\s]", "", typed_kind.lower())
    if kind == "series":
        return part_count
    if kind == "parallel":
        return 1

    k_out_of_n = _K_OUT_OF_N.fullmatch(kind)
    if not k_out_of_n:
        hint = did_you_mean(typed_kind, ("Series", "Parallel", "2ooN"))
        if not hint:
            hint = " Use Series, Parallel, or one like 2ooN."
        raise Fault(f"{words.shorten(typed_kind)} is not a kind of block.{hint}")
    needed = int(k_out_of_n["k"])
    if not 1 <= needed <= part_count or k_out_of_n["n"] not in ("n", str(part_count)):
        raise Fault(
            f"{typed_kind} does not fit its {words.count(part_count, 'part')}. "
            "Correct the number or the list."
        )
    return needed
