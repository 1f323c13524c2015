"""Matches the IDs in a table to the model's, undoing what spreadsheets do to them."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from functools import cached_property

from ringmain.core import words
from ringmain.read.codepages import CODE_PAGES
from ringmain.read.log import Fault, Log
from ringmain.read.numbers import WITH_COMMA, WITH_POINT
from ringmain.read.tables.cells import text_of
from ringmain.read.tables.sheet import Cell

# Ways to keep a cell as text: ="007", '007 and "007".
_QUOTED = re.compile(r"""="(.*)"|'(.+)|"(.*)\"""", re.DOTALL)
# How Excel writes a long number to CSV, losing its last digits: 1.23457E+11.
_CUT_SHORT = re.compile(r"[0-9][.,]?[0-9]*E\+[0-9]+")
# Characters without width, which come along with pasted text.
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")


class IdMatcher:
    """Finds the index of the ID in a cell, among the model's links or its nodes.

    `noun` is what messages call one of them, and `encoding` is that of the model's file.
    """

    def __init__(self, noun: str, index: dict[str, int], encoding: str, log: Log) -> None:
        self._noun = noun
        self._index = index
        self._encoding = encoding
        self._log = log

    def find(self, cell: Cell, place: str) -> int:
        """Return the index as `look_up` does, but raise `Fault` if the model has no such ID."""
        index = self.look_up(cell, place)
        if index is None:
            raise self.unknown_id_fault(cell)
        return index

    def look_up(self, cell: Cell, place: str) -> int | None:
        """Return the index of the ID in a cell, or None. Raises `Fault` if several IDs fit.

        Text is matched as typed, and then without quotes and stray spaces. Failing that, a number
        matches the ID of the same value, as 7 matches 007. That gets a notice about `place`.
        """
        if isinstance(cell, str) and cell in self._index:
            return self._index[cell]

        if isinstance(cell, str):
            text = _unquoted(cell.strip())
            matches = self._match_text(text)
            if not matches and not _CUT_SHORT.fullmatch(text):
                matches = self._match_number(text, place)
        else:
            text = text_of(cell)
            matches = self._match_number(text, place)

        if len(matches) > 1:
            raise Fault(
                f"{words.shorten(text)} is ambiguous: "
                f"the model has {self._noun}s {words.listing(matches)}. "
                "Format the column as text, and type the ID as the model has it."
            )
        return self._index[matches[0]] if matches else None

    def unknown_id_fault(self, cell: Cell) -> Fault:
        """Return the fault for an ID that the model lacks, with the likeliest remedy."""
        text = text_of(cell).strip()
        return Fault(f"the model has no {self._noun} {words.shorten(text)}.{self._remedy(text)}")

    def _remedy(self, text: str) -> str:
        if _CUT_SHORT.fullmatch(text):
            return (
                " A spreadsheet has cut a long ID short: "
                "format the column as text, and enter it again."
            )
        if not text.isascii():
            for code_page in CODE_PAGES:
                as_bytes = text.encode(code_page, "replace")
                if as_bytes.decode(self._encoding, "backslashreplace") in self._index:
                    return f" It has if it is read with --encoding {code_page}."
        return self._log.hint(text, self._index) or " Correct or remove the row."

    def _match_text(self, text: str) -> list[str]:
        if text in self._index:
            return [text]
        return self._by_normal_text.get(_normalise(text), [])

    def _match_number(self, text: str, place: str) -> list[str]:
        if not (WITH_POINT.fullmatch(text) or WITH_COMMA.fullmatch(text)):
            return []
        matches = self._by_value.get(float(text.replace(",", ".")), [])
        if len(matches) == 1 and matches[0] != text:
            example = f"{text} as {matches[0]}"
            self._log.note(f"{place}: matched IDs that had become numbers", example)
        return matches

    @cached_property
    def _by_normal_text(self) -> dict[str, list[str]]:
        ids = defaultdict(list)
        for name in self._index:
            ids[_normalise(name)].append(name)
        return ids

    @cached_property
    def _by_value(self) -> dict[float, list[str]]:
        ids = defaultdict(list)
        for name in filter(WITH_POINT.fullmatch, self._index):
            ids[float(name)].append(name)
        return ids


def _unquoted(text: str) -> str:
    match = _QUOTED.fullmatch(text)
    if match and match.lastindex:
        return match[match.lastindex]
    return text


def _normalise(text: str) -> str:
    """Compose accents, drop invisible characters, and leave single spaces between words."""
    visible = _INVISIBLE.sub("", unicodedata.normalize("NFC", text))
    return " ".join(visible.split())
