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

_GUARDED = re.compile(r"""="(.*)"|'(.+)|"(.*)\"""", re.DOTALL)  # ways to keep a cell as text
_CUT_SHORT = re.compile(r"[0-9][.,]?[0-9]*E\+[0-9]+")  # how Excel writes a long number to CSV
_INVISIBLE = re.compile(
    "[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
)  # come along with pasted text


def _plain(text: str) -> str:
    return " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", text)).split())


class Ids:
    def __init__(self, noun: str, index: dict[str, int], encoding: str, log: Log) -> None:
        self._noun, self._index, self._encoding, self._log = noun, index, encoding, log

    def find(self, cell: Cell, place: str) -> int:
        found = self.look_up(cell, place)
        if found is None:
            raise self.unknown(cell)
        return found

    def look_up(self, cell: Cell, place: str) -> int | None:
        """Text is matched as typed first. A number matches the one ID of its value."""
        text = text_of(cell)
        if isinstance(cell, str):
            if text in self._index:
                return self._index[text]
            guarded = _GUARDED.fullmatch(text.strip())
            text = guarded[guarded.lastindex or 0] if guarded else text.strip()
            alike = [text] if text in self._index else self._by_plain_text.get(_plain(text), [])
        else:
            alike = []
        is_number = WITH_POINT.fullmatch(text) or WITH_COMMA.fullmatch(text)
        if not alike and is_number and not (isinstance(cell, str) and _CUT_SHORT.fullmatch(text)):
            alike = self._by_value.get(float(text.replace(",", ".")), [])
            if len(alike) == 1 and alike[0] != text:
                self._log.note(
                    f"{place}: matched IDs that had become numbers", f"{text} as {alike[0]}"
                )
        if len(alike) > 1:
            raise Fault(
                f"{words.shorten(text)} is ambiguous: the model has {self._noun}s {words.listing(alike)}. "
                "Format the column as text, and type the ID as the model has it."
            )
        return self._index[alike[0]] if alike else None

    def unknown(self, cell: Cell) -> Fault:
        text = text_of(cell).strip()
        hint = (
            self._other_encoding(text)
            or self._log.hint(text, self._index)
            or " Correct or remove the row."
        )
        if _CUT_SHORT.fullmatch(text):
            hint = " A spreadsheet has cut a long ID short: format the column as text, and enter it again."
        return Fault(f"the model has no {self._noun} {words.shorten(text)}.{hint}")

    def _other_encoding(self, text: str) -> str:
        for page in () if text.isascii() else CODE_PAGES:
            if (
                text.encode(page, "replace").decode(self._encoding, "backslashreplace")
                in self._index
            ):
                return f" It has if it is read with --encoding {page}."
        return ""

    @cached_property
    def _by_plain_text(self) -> dict[str, list[str]]:
        alike = defaultdict(list)
        for name in self._index:
            alike[_plain(name)].append(name)
        return alike

    @cached_property
    def _by_value(self) -> dict[float, list[str]]:
        alike = defaultdict(list)
        for name in filter(WITH_POINT.fullmatch, self._index):
            alike[float(name)].append(name)
        return alike
