"""The IDs of one kind of object, each with its alias for EPANET."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ringmain.core.words import shorten
from ringmain.read.inp.sections import Row

_MAX_ID_BYTES = 31
_AWKWARD = re.compile(r'^[\[*]|[\x00-\x20\x7f";]')


@dataclass(slots=True, eq=False)
class Name:
    text: str
    index: int
    line: int
    kind: str  # such as pipe, CV or PRV
    alias: str
    portable: str = ""  # in the copy of the model that the user gets
    used: bool = False

    def __str__(self) -> str:
        return shorten(self.text)


class Names:
    def __init__(self, noun: str) -> None:
        self.noun = noun
        self.by_text: dict[str, Name] = {}

    def define(self, row: Row, kind: str) -> Name:
        """Return the name that the row starts with, which is new unless an earlier row has it."""
        text, index = row.tokens[0], len(self.by_text)
        if text not in self.by_text:
            self.by_text[text] = Name(text, index, row.line, kind, f"{self.noun[0].upper()}{index}")
        return self.by_text[text]

    def __iter__(self) -> Iterator[Name]:
        return iter(self.by_text.values())

    def choose_portable(self, encoding: str, quotable: bool) -> None:
        """Keep each ID that EPANET can read, and make a similar, unique one for the rest."""
        taken = set(self.by_text)
        for name in self.by_text.values():
            text = name.text
            fits = 0 < len(text.encode(encoding, "replace")) <= _MAX_ID_BYTES
            if fits and not _AWKWARD.search(text):
                name.portable = text
            elif fits and quotable and not _AWKWARD.search(text.replace(" ", "_")):
                name.portable = f'"{text}"'
            else:
                stem = (
                    _AWKWARD.sub("_", text[:18])
                    .encode(encoding, "replace")[:18]
                    .decode(encoding, "ignore")
                )
                suffix = name.index
                while (candidate := f"{stem}~{suffix}") in taken:
                    suffix += len(self.by_text)
                name.portable = candidate
                taken.add(candidate)
