"""Splits a model into sections and rows, keeping line numbers."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from rapidfuzz.distance import OSA

from ringmain.core.errors import InputError
from ringmain.core.words import shorten
from ringmain.read import limits
from ringmain.read.log import Log

HYDRAULIC = (
    "OPTIONS", "TIMES", "JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES", "PATTERNS", "CURVES",
    "DEMANDS", "EMITTERS", "LEAKAGE", "STATUS", "CONTROLS", "RULES",
)  # fmt: skip
OTHER = (
    "TITLE", "TAGS", "ENERGY", "QUALITY", "SOURCES", "REACTIONS", "MIXING", "REPORT", "COORDINATES",
    "VERTICES", "LABELS", "BACKDROP", "ROUGHNESS", "FILES", "END",
)  # fmt: skip
NODE_SECTIONS = ("JUNCTIONS", "RESERVOIRS", "TANKS")
LINK_SECTIONS = ("PIPES", "PUMPS", "VALVES")

# EPANET 2.0 read only the first four letters of a section's name.
_KNOWN = {
    name[:n]: name for name in HYDRAULIC + OTHER for n in range(min(4, len(name)), len(name) + 1)
}
_HEADER = re.compile(r"^[^\S\n]*+\[([^\]\n;]*+)(\]?)([^\n;]*+).*", re.MULTILINE)
_ROW = re.compile(r"^[^\S\n]*+[^;\n].*", re.MULTILINE)
_TOKEN = re.compile(r'"([^"]*)"(?=[ \t;]|$)|(;.*)|([^ \t;]+)')
_SETTINGS = ("OPTIONS", "TIMES")


class Row(NamedTuple):
    section: str
    line: int
    tokens: list[str]
    comment: str
    text: str


class Sections:
    def __init__(self, text: str, file: str, log: Log) -> None:
        self._text, self._file, self._log = text, file, log
        self._spans: dict[str, list[tuple[int, int, int]]] = defaultdict(list)  # line, start, end
        self._respaced: set[int] = set()
        self._split()
        self._check_size()

    @property
    def has_end(self) -> bool:
        return "END" in self._spans

    def rows(self, section: str) -> Iterator[Row]:
        text = self._text
        for line, position, end in self._spans.get(section, ()):
            for found in _ROW.finditer(text, position, end):
                line += text.count("\n", position, found.start())
                position = found.start()
                tokens, comment = _tokenise(found[0])
                if section in _SETTINGS or (len(tokens) == 1 and section in HYDRAULIC):
                    tokens = self._respace(section, line, tokens, found[0])
                if tokens:
                    yield Row(section, line, tokens, comment, found[0])

    def _respace(self, section: str, line: int, tokens: list[str], text: str) -> list[str]:
        """Split at no-break spaces where they cannot be part of an ID, and at the = of a setting."""
        if not tokens or '"' in text.partition(";")[0]:
            return tokens
        parts = (
            " ".join(tokens).replace("=", " ").split()
            if section in _SETTINGS
            else tokens[0].split()
        )
        if (
            section == "OPTIONS"
            and len(tokens) > 1
            and tokens[0].upper().startswith(("PATT", "QUAL"))
        ):
            parts = [
                token for token in tokens if token != "="
            ]  # these can name a pattern or a node
        if parts == tokens or (section == "JUNCTIONS" and len(parts) < 3):
            return tokens
        if line not in self._respaced:
            self._respaced.add(line)
            self._log.note(
                f"{self._file}: read no-break spaces and = between values as spaces", f"line {line}"
            )
        return parts

    def _split(self) -> None:
        text, current = self._text, "before"
        line, counted, first_line, start = 1, 0, 1, 0
        for count, header in enumerate(_HEADER.finditer(text)):
            if count > limits.MAX_SECTIONS + limits.MAX_NODES:
                self._refuse(limits.MAX_SECTIONS, "sections")
            line += text.count("\n", counted, header.start())
            counted = header.start()
            titled = current == "TITLE" and not _ROW.search(text, start, header.start())
            section = self._recognise(header, line, may_be_title=titled)
            if section is None:
                continue
            self._spans[current].append((first_line, start, header.start()))
            current, first_line, start = section, line, header.end()
            if section == "END":
                break
        self._spans[current].append((first_line, start, len(text)))
        if sum(map(len, self._spans.values())) > limits.MAX_SECTIONS:
            self._refuse(limits.MAX_SECTIONS, "sections")
        if not any(name in self._spans for name in HYDRAULIC):
            raise InputError(f"{self._file}: this is not an EPANET input file{_resemblance(text)}.")
        for place, where in (("before", "before the first section"), ("END", "after [END]")):
            if stray := next(self.rows(place), None):
                self._log.note(f"{self._file}: ignored the text {where}, from line {stray.line}")

    def _recognise(self, header: re.Match[str], line: int, may_be_title: bool) -> str | None:
        """The section that a line opens, or None if it is a row that merely starts with a bracket."""
        name, closed, alone = header[1].strip().upper(), header[2], not header[3].strip()
        if name in _KNOWN and (alone or name == _KNOWN[name]):
            if name != _KNOWN[name] or not closed:
                self._log.note(
                    f"{self._file}: completed section names", f"[{_KNOWN[name]}] (line {line})"
                )
            return _KNOWN[name]
        if not (closed and alone):
            return None
        meant = next(
            (s for s in HYDRAULIC if len(name) < 20 and OSA.distance(name, s) <= len(s) // 4), None
        )
        if meant:
            message = f"there is no section [{name}]. Did you mean [{meant}]? If not, remove it."
            self._log.error(f"{self._file}, line {line}", message, line)
        elif may_be_title:
            return None
        self._log.note(
            f"{self._file}: skipped sections that EPANET lacks", f"[{shorten(name)}] (line {line})"
        )
        return "unknown"

    def _check_size(self) -> None:
        for names, most, what in (
            (LINK_SECTIONS, limits.MAX_LINKS, "links"),
            (NODE_SECTIONS, limits.MAX_NODES, "nodes"),
            (HYDRAULIC + OTHER, limits.MAX_MODEL_ROWS, "rows"),
        ):
            spans = [span[1:] for name in names for span in self._spans.get(name, ())]
            if sum(self._text.count("\n", *span) + 1 for span in spans) > most:
                rows = (row for span in spans for row in _ROW.finditer(self._text, *span))
                if next(islice(rows, most, None), None):
                    self._refuse(most, what)

    def _refuse(self, most: int, what: str) -> None:
        raise InputError(
            f"{self._file}: the model has more than the limit of {most:,} {what}. Split it by zone."
        )


def _tokenise(line: str) -> tuple[list[str], str]:
    """Only spaces and tabs separate values: a no-break space can be part of an ID."""
    body, _, comment = line.partition(";")
    if body.isascii() and '"' not in body:
        return body.split(maxsplit=limits.MAX_PATTERN_VALUES + 1), comment
    tokens: list[str] = []
    for found in islice(_TOKEN.finditer(line), limits.MAX_PATTERN_VALUES + 2):
        if found[2] is not None:
            return tokens, found[2][1:]
        if found[1] is not None or not found[3].isspace():
            tokens.append(found[found.lastindex or 0])
    return tokens, ""


def _resemblance(text: str) -> str:
    start = text[:2000].lstrip().lower()
    if re.search(r"<(!doctype html|html|head|body)\b", start):
        return "; it looks like a web page (HTML). Download the raw file instead"
    if start.startswith("version https://git-lfs"):
        return "; it is a Git LFS pointer. Fetch the file that it points to"
    if "<epanet2>" in start:
        return "; it is an EPANET project (.net). In EPANET, choose File > Export > Network"
    if start.startswith("pk") or "\x00" in start:
        return "; it is a binary file, such as a workbook or an archive. Give the model's .inp file"
    return "; it has no section such as [JUNCTIONS] or [PIPES]. Export the model as an .inp file"
