"""A reliability block diagram: components, grouped into blocks in series, parallel or k of n."""

from __future__ import annotations

from typing import NamedTuple

from ringmain.model.network import InputFile


class Block(NamedTuple):
    """A k-out-of-n block, which works while at least `needed` of its parts work.

    A series block needs all of its parts, and a parallel block needs one. A part is the index of
    an earlier block, or the negative number `~k` for component k.
    """

    name: str
    needed: int
    parts: tuple[int, ...]


class Structure(NamedTuple):
    """A whole diagram, as it was read from its file. The top block stands for the system."""

    blocks: tuple[Block, ...]  # each comes after its parts, so the top is last
    components: tuple[str, ...]  # their names, in the order in which a walk from the top meets them
    lines: tuple[int, ...]  # by component: the line of the file in which it first appears
    file: InputFile
    unused: tuple[str, ...]  # the names of the blocks that the top does not lead to
    notices: tuple[str, ...]
