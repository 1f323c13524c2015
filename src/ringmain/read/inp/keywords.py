"""Matches keywords as EPANET does: in any case, and by their first letters only.

A keyword's spelling has those letters in capitals. So "PATTern" stands for the keyword PATTERN, and
is matched by "patt", "Pattern" and "PATTERNS", but not by "pat".
"""

from __future__ import annotations

from string import ascii_lowercase

from ringmain.core.words import shorten
from ringmain.read.log import Fault


def is_keyword(typed: str, spelling: str) -> bool:
    """Return whether a word of the file stands for the keyword with this spelling."""
    return typed.upper().startswith(_required_letters(spelling))


class Keywords:
    """The keywords that may stand in one field. If several match a word, the first is taken.

    >>> Keywords("HEAD", "PATTern").match("patt")
    'PATTERN'
    """

    def __init__(self, *spellings: str) -> None:
        self.spellings = spellings
        self._by_required_letters = {
            _required_letters(spelling): spelling.upper() for spelling in spellings
        }

    def match(self, typed: str) -> str | None:
        """Return the keyword that a word stands for, whole and in capitals, or else None."""
        upper = typed.upper()
        for letters, keyword in self._by_required_letters.items():
            if upper.startswith(letters):
                return keyword
        return None

    def require(self, typed: str, what: str) -> str:
        """Return the keyword that a word stands for, or raise a `Fault` that lists the choices.

        `what` starts the fault's sentence, such as "for valve V1 the type".
        """
        keyword = self.match(typed)
        if keyword is None:
            choices = ", ".join(self.spellings).upper()
            raise Fault(f"{what} {shorten(typed)} is not known. Use one of {choices}.")
        return keyword


def _required_letters(spelling: str) -> str:
    return spelling.rstrip(ascii_lowercase)
