"""Splits the text of a model into sections, rows and tokens, and keeps their line numbers.

Only the place of each section in the text is stored. Its rows are split anew whenever they are
asked for, so that the tokens of a large model are never all in memory at once.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple, NoReturn

from rapidfuzz.distance import OSA

from ringmain.core.errors import InputError
from ringmain.core.words import shorten
from ringmain.read import limits
from ringmain.read.log import Log

_SETTING_SECTIONS = ("OPTIONS", "TIMES")
_NODE_SECTIONS = ("JUNCTIONS", "RESERVOIRS", "TANKS")
_LINK_SECTIONS = ("PIPES", "PUMPS", "VALVES")
_NETWORK_SECTIONS = (
    *_NODE_SECTIONS,
    *_LINK_SECTIONS,
    "PATTERNS",
    "CURVES",
    "DEMANDS",
    "EMITTERS",
    "LEAKAGE",
    "STATUS",
    "CONTROLS",
    "RULES",
)
_NON_HYDRAULIC_SECTIONS = (
    "TAGS",
    "ENERGY",
    "QUALITY",
    "SOURCES",
    "REACTIONS",
    "MIXING",
    "REPORT",
    "COORDINATES",
    "VERTICES",
    "LABELS",
    "BACKDROP",
    "ROUGHNESS",
    "FILES",
    "END",
)
HYDRAULIC_SECTIONS = (*_SETTING_SECTIONS, *_NETWORK_SECTIONS)
_ALL_SECTIONS = (*HYDRAULIC_SECTIONS, "TITLE", *_NON_HYDRAULIC_SECTIONS)

# The order in which the sections are written. In the user's copy the options come last, because
# EPANET must already know the node that a trace option names.
ENGINE_ORDER = HYDRAULIC_SECTIONS
PORTABLE_ORDER = ("TITLE", *_NETWORK_SECTIONS, *_NON_HYDRAULIC_SECTIONS, *_SETTING_SECTIONS)

# Text that belongs to no section of EPANET's is filed under these names.
_BEFORE_FIRST_SECTION = "before"
_UNKNOWN_SECTION = "unknown"

# Abbreviation -> section. EPANET 2.0 read only the first four letters of a section's name.
_FULL_NAMES = {
    name[:length]: name
    for name in _ALL_SECTIONS
    for length in range(min(4, len(name)), len(name) + 1)
}

# A line that starts with a bracket. `rest` is what stands between the name and any comment.
_HEADER = re.compile(
    r"^[^\S\n]*+\[(?P<name>[^\]\n;]*+)(?P<closing>\]?)(?P<rest>[^\n;]*+).*", re.MULTILINE
)
# A line that is neither blank nor only a comment.
_ROW = re.compile(r"^[^\S\n]*+[^;\n].*", re.MULTILINE)
_TOKEN = re.compile(r'"(?P<quoted>[^"]*)"(?=[ \t;]|$)|;(?P<comment>.*)|(?P<bare>[^ \t;]+)')
# Enough for the ID of a pattern and one multiplier more than the limit, which is then refused.
_MOST_TOKENS = limits.MAX_PATTERN_VALUES + 2


class Row(NamedTuple):
    """One line of a section, with at least one token."""

    section: str
    line: int  # counted from 1
    tokens: list[str]  # without their quotes
    comment: str  # what follows the semicolon
    text: str  # the whole line, as typed


class _Span(NamedTuple):
    """The text from the end of one header to the start of the next."""

    line: int  # the line on which `start` lies
    start: int
    end: int


class Sections:
    """The sections of a model. One that occurs several times is read as one.

    Raises `InputError` if the text is no EPANET model, or is past a limit on size.
    """

    def __init__(self, text: str, file: str, log: Log) -> None:
        self._text = text
        self._file = file
        self._log = log
        self._spans: dict[str, list[_Span]] = defaultdict(list)
        self._respaced_lines: set[int] = set()  # rows are read many times, but noted only once

        self._find_spans()
        if not any(section in self._spans for section in HYDRAULIC_SECTIONS):
            raise InputError(f"{file}: this is not an EPANET input file; {_diagnose(text)}.")
        self._note_stray_text(_BEFORE_FIRST_SECTION, "before the first section")
        self._note_stray_text("END", "after [END]")
        self._limit_rows(_LINK_SECTIONS, limits.MAX_LINKS, "links")
        self._limit_rows(_NODE_SECTIONS, limits.MAX_NODES, "nodes")
        self._limit_rows(_ALL_SECTIONS, limits.MAX_MODEL_ROWS, "rows")

    @property
    def has_end(self) -> bool:
        """Whether the model has an [END] line, which shows that it is not truncated."""
        return "END" in self._spans

    def rows(self, section: str) -> Iterator[Row]:
        """Yield the rows of a section in the order of the file, or none if it is absent."""
        text = self._text
        holds_settings = section in _SETTING_SECTIONS
        is_hydraulic = section in HYDRAULIC_SECTIONS
        for span in self._spans.get(section, ()):
            line = span.line
            counted_to = span.start
            for found in _ROW.finditer(text, span.start, span.end):
                line += text.count("\n", counted_to, found.start())
                counted_to = found.start()
                row_text = found[0]
                tokens, comment = _tokenise(row_text)
                if holds_settings or (is_hydraulic and len(tokens) == 1):
                    tokens = self._respace(section, line, tokens, row_text)
                if tokens:
                    yield Row(section, line, tokens, comment, row_text)

    def first_row(self, section: str) -> Row | None:
        """Return the first row of a section, or None if it has no rows."""
        return next(self.rows(section), None)

    def _respace(self, section: str, line: int, tokens: list[str], row_text: str) -> list[str]:
        """Split at no-break spaces where they cannot be part of an ID, and at a setting's "="."""
        before_comment = row_text.partition(";")[0]
        if not tokens or '"' in before_comment:
            return tokens

        has_value = len(tokens) > 1
        if section == "OPTIONS" and has_value and tokens[0].upper().startswith(("PATT", "QUAL")):
            # These options can name a pattern or a node, whose ID must stay whole.
            respaced = [token for token in tokens if token != "="]
        elif section in _SETTING_SECTIONS:
            respaced = " ".join(tokens).replace("=", " ").split()
        else:
            respaced = tokens[0].split()

        # A junction needs nothing but its ID, which may well be two words.
        may_be_one_id = section == "JUNCTIONS" and len(respaced) < 3
        if respaced == tokens or may_be_one_id:
            return tokens
        if line not in self._respaced_lines:
            self._respaced_lines.add(line)
            self._log.note(
                f"{self._file}: read no-break spaces and = between values as spaces", f"line {line}"
            )
        return respaced

    def _find_spans(self) -> None:
        """Record where each section lies. All that follows [END] belongs to that section."""
        text = self._text
        section = _BEFORE_FIRST_SECTION
        section_line = 1
        section_start = 0
        line = 1
        counted_to = 0
        for count, header in enumerate(_HEADER.finditer(text)):
            # The row of a node whose ID starts with a bracket is counted here too.
            if count > limits.MAX_SECTIONS + limits.MAX_NODES:
                self._refuse_size(limits.MAX_SECTIONS, "sections")
            line += text.count("\n", counted_to, header.start())
            counted_to = header.start()

            may_be_title = section == "TITLE" and not _ROW.search(
                text, section_start, header.start()
            )
            opened = self._section_opened_by(header, line, may_be_title)
            if opened is None:
                continue
            self._spans[section].append(_Span(section_line, section_start, header.start()))
            section = opened
            section_line = line
            section_start = header.end()
            if section == "END":
                break
        self._spans[section].append(_Span(section_line, section_start, len(text)))

        if sum(len(spans) for spans in self._spans.values()) > limits.MAX_SECTIONS:
            self._refuse_size(limits.MAX_SECTIONS, "sections")

    def _section_opened_by(
        self, header: re.Match[str], line: int, may_be_title: bool
    ) -> str | None:
        """Return the section that a line opens, or None for a row that only starts with a bracket.

        `may_be_title` says that the line is the first of [TITLE], where any text may stand.
        """
        name = header["name"].strip().upper()
        is_closed = bool(header["closing"])
        stands_alone = not header["rest"].strip()

        full_name = _FULL_NAMES.get(name)
        if full_name and (stands_alone or name == full_name):
            if name != full_name or not is_closed:
                self._log.note(
                    f"{self._file}: completed section names", f"[{full_name}] (line {line})"
                )
            return full_name
        if not (is_closed and stands_alone):
            return None

        meant = _misspelled_section(name)
        if meant:
            message = f"there is no section [{name}]. Did you mean [{meant}]? If not, remove it."
            self._log.error(f"{self._file}, line {line}", message, order=line)
        elif may_be_title:
            return None
        self._log.note(
            f"{self._file}: skipped sections that EPANET lacks", f"[{shorten(name)}] (line {line})"
        )
        return _UNKNOWN_SECTION

    def _note_stray_text(self, section: str, where: str) -> None:
        stray = self.first_row(section)
        if stray is not None:
            self._log.note(f"{self._file}: ignored the text {where}, from line {stray.line}")

    def _limit_rows(self, sections: tuple[str, ...], most: int, what: str) -> None:
        """Refuse the model if these sections together have more than `most` rows."""
        text = self._text
        spans = [span for section in sections for span in self._spans.get(section, ())]
        # Lines are much faster to count than rows, and there are at least as many.
        line_count = sum(text.count("\n", span.start, span.end) + 1 for span in spans)
        if line_count <= most:
            return
        rows = chain.from_iterable(_ROW.finditer(text, span.start, span.end) for span in spans)
        first_surplus_row = next(islice(rows, most, None), None)
        if first_surplus_row is not None:
            self._refuse_size(most, what)

    def _refuse_size(self, most: int, what: str) -> NoReturn:
        raise InputError(
            f"{self._file}: the model has more than the limit of {most:,} {what}. Split it by zone."
        )


def _tokenise(line: str) -> tuple[list[str], str]:
    """Return the tokens of a line, and its comment.

    Only spaces and tabs separate values, since a no-break space can be part of an ID.
    """
    body, _, comment = line.partition(";")
    if body.isascii() and '"' not in body:  # the fast path, which nearly every row takes
        return body.split(maxsplit=_MOST_TOKENS - 1), comment

    tokens: list[str] = []
    for found in islice(_TOKEN.finditer(line), _MOST_TOKENS):
        quoted, comment, bare = found.groups()
        if comment is not None:
            return tokens, comment
        if quoted is not None:
            tokens.append(quoted)
        elif not bare.isspace():
            tokens.append(bare)
    return tokens, ""


def _misspelled_section(name: str) -> str | None:
    """Return the hydraulic section that differs from `name` in at most one letter in four."""
    if len(name) >= 20:  # far longer than any section's name, so not worth comparing
        return None
    for section in HYDRAULIC_SECTIONS:
        if OSA.distance(name, section) <= len(section) // 4:
            return section
    return None


def _diagnose(text: str) -> str:
    """Say what a file without hydraulic sections seems to be, and what the user should do."""
    start = text[:2000].lstrip().lower()
    if re.search(r"<(!doctype html|html|head|body)\b", start):
        return "it looks like a web page (HTML). Download the raw file instead"
    if start.startswith("version https://git-lfs"):
        return "it is a Git LFS pointer. Fetch the file that it points to"
    if "<epanet2>" in start:
        return "it is an EPANET project (.net). In EPANET, choose File > Export > Network"
    if start.startswith("pk") or "\x00" in start:  # a ZIP archive starts with PK
        return "it is a binary file, such as a workbook or an archive. Give the model's .inp file"
    return "it has no section such as [JUNCTIONS] or [PIPES]. Export the model as an .inp file"
