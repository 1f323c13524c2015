"""The IDs of a model, each with its alias for EPANET and its spelling in the user's copy."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ringmain.core.words import shorten
from ringmain.read.inp.sections import Row

MAX_ID_BYTES = 31  # EPANET's limit
_STEM_BYTES = 18  # of an ID that is replaced; this leaves room for a suffix
# What EPANET cannot read in an ID: a bracket or a star at the start, or anywhere a control
# character, a space, a quote or a semicolon.
_UNREADABLE = re.compile(r'^[\[*]|[\x00-\x20\x7f";]')


@dataclass(slots=True, eq=False)
class Name:
    """The ID of one node, link, pattern or curve. As a string it is cut to fit in a message.

    The `kind` of a node is "junction", "reservoir" or "tank". That of a link is "pipe", "CV" for a
    pipe with a check valve, "pump", a key of `valves.VALVE_TYPES`, or "valve" if its row gives no
    known type. The other kinds are "pattern" and "curve".
    """

    text: str  # as typed
    index: int  # among its `Names`, from 0
    line: int  # of the first row that defines it
    kind: str
    alias: str  # in the engine text, such as N0 or L12
    portable: str = ""  # in the user's copy
    used: bool = False  # whether a hydraulic section refers to it

    def __str__(self) -> str:
        return shorten(self.text)


class Names:
    """The IDs of all nodes, links, patterns or curves, in the order in which they were defined."""

    def __init__(self, noun: str) -> None:
        self.noun = noun
        self.by_text: dict[str, Name] = {}
        self._alias_prefix = noun[0].upper()

    def __iter__(self) -> Iterator[Name]:
        return iter(self.by_text.values())

    def define(self, row: Row, kind: str) -> Name:
        """Return the name that a row starts with, which is new unless an earlier row has it."""
        text = row.tokens[0]
        if text not in self.by_text:
            index = len(self.by_text)
            alias = f"{self._alias_prefix}{index}"
            self.by_text[text] = Name(text, index, row.line, kind, alias)
        return self.by_text[text]

    def defined_by(self, row: Row) -> Name:
        """Return the name that a row starts with, which the first pass has already defined."""
        return self.by_text[row.tokens[0]]

    def choose_portable_ids(self, encoding: str, *, may_quote: bool) -> None:
        """Keep each ID that EPANET can read, and make a similar, unique one for each of the rest.

        With `may_quote`, an ID whose only fault is its spaces is kept, in quotes.
        """
        taken = set(self.by_text)
        for name in self:
            text = name.text
            fits = 0 < len(text.encode(encoding, "replace")) <= MAX_ID_BYTES
            if fits and not _UNREADABLE.search(text):
                name.portable = text
            elif fits and may_quote and not _UNREADABLE.search(text.replace(" ", "_")):
                name.portable = f'"{text}"'
            else:
                name.portable = self._substitute_id(name, encoding, taken)
                taken.add(name.portable)

    def _substitute_id(self, name: Name, encoding: str, taken: set[str]) -> str:
        """Return an ID that is not taken: the start of the name, a tilde and a number."""
        readable = _UNREADABLE.sub("_", name.text[:_STEM_BYTES])
        stem_bytes = readable.encode(encoding, "replace")[:_STEM_BYTES]
        stem = stem_bytes.decode(encoding, "ignore")  # the cut may have split a character
        suffix = name.index
        while f"{stem}~{suffix}" in taken:
            suffix += len(self.by_text)
        return f"{stem}~{suffix}"
