"""A reliability block diagram."""

from __future__ import annotations

from typing import NamedTuple

from ringmain.model.network import InputFile


class Block(NamedTuple):
    """It works while `needed` of its parts work. A part is an earlier block, or `~k` for component k."""

    name: str
    needed: int
    parts: tuple[int, ...]


class Structure(NamedTuple):
    blocks: tuple[Block, ...]  # each after its parts, so the top is last
    components: tuple[str, ...]  # in the order in which a walk from the top meets them
    lines: tuple[int, ...]  # by component: where it first stands
    file: InputFile
    unused: tuple[str, ...]  # blocks that the top does not lead to
    notices: tuple[str, ...]
