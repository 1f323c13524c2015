"""Reads a reliability block diagram in the `:=` notation of STOP-IT's Appendix B."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ringmain.core import words
from ringmain.core.errors import InputError, did_you_mean
from ringmain.model.block_diagram import Block, Structure
from ringmain.read.decoding import check_encoding, decode
from ringmain.read.files import read_file
from ringmain.read.limits import MAX_COMPONENTS, MAX_NESTING, MAX_PARTS
from ringmain.read.log import Fault, Log

_TOKEN = re.compile(
    r'(?P<comment>(?:#|//).*)|:=|[(),;]|"[^"]*"|(?:(?!:=|\s(?:#|//))[^(),;\s"]|\s+(?=[^(),;\s"#/:]))+|"'
)
_GATE = re.compile(r"([0-9]{1,6})(?:oo|outof)(n|[0-9]{1,6})")
_FORM = "Write it like TOP := Series(pump, Parallel(p1, p2))."


class _Token(NamedTuple):
    text: str
    line: int
    is_name: bool


class _Gate(NamedTuple):
    name: str
    needed: int
    parts: list[_Token | _Gate]
    line: int


def read_diagram(path: Path, encoding: str | None = None) -> Structure:
    data, file = read_file(path)
    log = Log()
    text = decode(data, file.name, log, encoding and check_encoding(encoding)).text
    if re.search(r"^\s*\[(JUNCTIONS|PIPES)\]", text, re.MULTILINE | re.IGNORECASE):
        raise InputError(
            f"{file.name}: this is an EPANET model, not a block diagram. Use `ringmain reliability`."
        )
    gates: dict[str, _Gate] = {}
    for tokens in _statements(text):
        try:
            gate = _definition(tokens)
            if gates.setdefault(gate.name, gate) is not gate:
                raise Fault(
                    f"{gate.name} is already defined in line {gates[gate.name].line}. Rename or remove one."
                )
        except Fault as fault:
            log.error(f"{file.name}, line {tokens[0].line}", str(fault))
    if not (gates or log.failed):
        log.error(file.name, f"it defines no block. {_FORM}")
    log.raise_errors()
    builder = _Builder(gates, file.name, log)
    builder.add(next(iter(gates.values())), ())
    if (
        len(builder.components) > MAX_COMPONENTS
        or sum(len(block.parts) for block in builder.blocks) > MAX_PARTS
    ):
        raise InputError(
            f"{file.name}: the diagram is past the limit of {MAX_COMPONENTS:,} components or {MAX_PARTS:,} parts. "
            "Use `ringmain reliability` for a whole network."
        )
    unused = tuple(name for name in gates if name not in builder.built)
    for name in unused:
        log.note(
            f"{file.name}: blocks that the first line does not lead to were left out",
            words.shorten(name),
        )
    components, lines = tuple(builder.components), tuple(builder.lines)
    return Structure(tuple(builder.blocks), components, lines, file, unused, log.notices())


def _statements(text: str) -> Iterator[list[_Token]]:
    """A definition runs on over the next lines until its brackets close, or another begins."""
    statement: list[_Token] = []
    depth = 0
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), start=1):
        found = [token[0].strip() for token in _TOKEN.finditer(line) if not token["comment"]]
        if statement and (":=" in found or (depth <= 0 and statement[-1].text != ":=")):
            yield statement
            statement, depth = [], 0
        for word in filter(None, found):
            is_name = word not in (":=", "(", ")", ",", ";", '"')
            name = unicodedata.normalize("NFC", word.strip('"')) if is_name else word
            statement.append(_Token(name, number, is_name))
            depth += (word == "(") - (word == ")")
    if statement:
        yield statement


def _definition(tokens: list[_Token]) -> _Gate:
    if len(tokens) < 3 or not tokens[0].is_name or tokens[1].text != ":=":
        raise Fault(f"this is not a definition. {_FORM}")
    rest = tokens[:1:-1]
    part = _part(rest, tokens[0].text, 0)
    if rest and [token.text for token in rest] != [";"]:
        raise Fault(
            f"{words.shorten(rest[-1].text)} stands after the end of the definition. Check the brackets."
        )
    return (
        part._replace(line=tokens[0].line)
        if isinstance(part, _Gate)
        else _Gate(tokens[0].text, 1, [part], part.line)
    )


def _part(rest: list[_Token], name: str, depth: int) -> _Token | _Gate:
    """Take a name or a gate off the end of `rest`."""
    if depth > MAX_NESTING:
        raise Fault(f"blocks are nested more than the limit of {MAX_NESTING} deep. Flatten them.")
    if not (rest and rest[-1].is_name and rest[-1].text):
        raise Fault(
            f"a name is missing {f'before {rest[-1].text}' if rest else 'at the end'}. {_FORM}"
        )
    word = rest.pop()
    if not (rest and rest[-1] == ("(", rest[-1].line, False)):
        return word
    parts, mark = [], rest.pop()
    while mark.text != ")":
        parts.append(_part(rest, name, depth + 1))
        if not rest or rest[-1].is_name or rest[-1].text not in (",", ";", ")"):
            raise Fault(
                f"{words.shorten(word.text)}( lacks a comma or its closing bracket. Add it."
            )
        mark = rest.pop()
    return _Gate(name, _needed(word.text, len(parts)), parts, word.line)


def _needed(word: str, parts: int) -> int:
    kind = re.sub(r"[-_\s]", "", word.lower())
    if kind in ("series", "parallel"):
        return parts if kind == "series" else 1
    if not (found := _GATE.fullmatch(kind)):
        hint = (
            did_you_mean(word, ("Series", "Parallel", "2ooN"))
            or " Use Series, Parallel, or one like 2ooN."
        )
        raise Fault(f"{words.shorten(word)} is not a kind of block.{hint}")
    if not 1 <= int(found[1]) <= parts or found[2] not in ("n", str(parts)):
        raise Fault(
            f"{word} does not fit its {words.count(parts, 'part')}. Correct the number or the list."
        )
    return int(found[1])


class _Builder:
    def __init__(self, gates: dict[str, _Gate], file: str, log: Log) -> None:
        self._gates, self._file, self._log = gates, file, log
        self.blocks: list[Block] = []
        self.built: dict[str, int] = {}
        self.components: dict[str, int] = {}
        self.lines: list[int] = []
        self._heights: list[int] = []

    def add(self, gate: _Gate, above: tuple[str, ...]) -> int:
        above = (*above, gate.name)
        self._check_nesting(len(above), gate)
        parts = tuple(
            self.add(p, above) if isinstance(p, _Gate) else self._named(p, above)
            for p in gate.parts
        )
        if len(set(parts)) < len(parts):
            what = "blocks that list one part twice, which is still one component or block"
            self._log.note(
                f"{self._file}: {what}", f"{words.shorten(gate.name)} (line {gate.line})"
            )
        self._heights.append(1 + max(self._heights[part] if part >= 0 else 0 for part in parts))
        self._check_nesting(self._heights[-1], gate)
        self.blocks.append(Block(gate.name, gate.needed, parts))
        self.built[gate.name] = (
            len(self.blocks) - 1
        )  # the outermost gate of a definition is added last
        return len(self.blocks) - 1

    def _named(self, token: _Token, above: tuple[str, ...]) -> int:
        name = token.text
        if name in above:
            ring = " > ".join(
                map(words.shorten, [*dict.fromkeys(above[above.index(name) :]), name])
            )
            raise InputError(
                f"{self._file}, line {token.line}: the blocks form a cycle: {ring}. Break it."
            )
        if name in self._gates:
            return self.built[name] if name in self.built else self.add(self._gates[name], above)
        if name not in self.components:
            self.components[name] = len(self.lines)
            self.lines.append(token.line)
        return ~self.components[name]

    def _check_nesting(self, depth: int, gate: _Gate) -> None:
        if depth > MAX_NESTING:
            raise InputError(
                f"{self._file}, line {gate.line}: blocks are nested more than the limit of {MAX_NESTING} deep. "
                "Flatten them."
            )
