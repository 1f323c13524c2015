"""Values that can be given for one asset, for a kind of asset, or for all: reading them, and combining them."""

from __future__ import annotations

import numpy as np

from ringmain.core.assets import Attribute
from ringmain.core.network import Network
from ringmain.core.scores import SCORES
from ringmain.core.words import shorten
from ringmain.read.log import Fault
from ringmain.read.tables.cells import Values, text_of
from ringmain.read.tables.facts import Facts
from ringmain.read.tables.headers import ATTRIBUTES, Header, compact
from ringmain.read.tables.sheet import Cell

_KINDS = {kind: kind for kind in ("pipe", "pump", "valve", "tank", "reservoir", "junction")}
_KINDS |= {"source": "reservoir", "pumpingstation": "pump"} | dict.fromkeys(("all", "any", "default", "asset"), "")


def kind_of(text: str) -> str | None:
    """The kind that `pump` or `All pumps` names; empty for all assets."""
    short = compact(text).removesuffix("s")
    return _KINDS.get(short, _KINDS.get(short.removeprefix("all")))


def read_attribute(values: Values, cell: Cell, header: Header, name: str) -> tuple[float, str]:
    """The value, and what to call it in a message."""
    what = f"score {header.field.upper()} of {name}"
    if header.field == "s0":
        return values.rate(cell, what), what
    assert header.field in SCORES
    if not 0 <= (score := values.share(cell, header, what)) <= 1:
        raise Fault(f"{what} is {shorten(text_of(cell))}. A score lies from 0 to 1, and 1 is the worst.")
    return score, what


def gather_attributes(network: Network, facts: Facts) -> dict[str, Attribute]:
    found = {}
    for field in ATTRIBUTES:
        own = np.full(len(network.ids), np.nan)
        for group, first in (("links", 0), ("nodes", len(network.links))):
            for index, fact in facts.of(group, field).items():
                own[first + int(str(index))] = fact.value
        by_kind = {str(kind): float(fact.value) for kind, fact in facts.of("kinds", field).items()}
        if by_kind or not np.isnan(own).all():
            found[field] = Attribute(own, by_kind)
    return found
