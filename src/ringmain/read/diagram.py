"""Reads a reliability block diagram into a `Structure`.

`diagram_syntax` parses the definitions. This module follows their names down from the first, which
is the top. A name that no line defines is a component.
"""

from __future__ import annotations

import re
from pathlib import Path

from ringmain.core import words
from ringmain.core.errors import InputError
from ringmain.model.block_diagram import Block, Structure
from ringmain.read.decoding import check_encoding, decode
from ringmain.read.diagram_syntax import Gate, Token, parse_definitions
from ringmain.read.files import read_file
from ringmain.read.limits import MAX_COMPONENTS, MAX_NESTING, MAX_PARTS
from ringmain.read.log import Log

_EPANET_HEADER = re.compile(r"^\s*\[(JUNCTIONS|PIPES)\]", re.MULTILINE | re.IGNORECASE)


def read_diagram(path: Path, encoding: str | None = None) -> Structure:
    """Read a file in the `:=` notation of STOP-IT's Appendix B.

    Raises `InputError` for faults of syntax, a cycle, or a diagram that is past a limit on size.
    """
    data, file = read_file(path)
    if encoding:
        encoding = check_encoding(encoding)
    log = Log()
    text = decode(data, file.name, log, encoding).text
    if _EPANET_HEADER.search(text):
        raise InputError(
            f"{file.name}: this is an EPANET model, not a block diagram. "
            "Use `ringmain reliability`."
        )
    definitions = parse_definitions(text, file.name, log)
    log.raise_errors()

    builder = _Builder(definitions, file.name, log)
    top = next(iter(definitions.values()))
    builder.add_gate(top, ancestors=())
    part_count = sum(len(block.parts) for block in builder.blocks)
    if len(builder.component_index) > MAX_COMPONENTS or part_count > MAX_PARTS:
        raise InputError(
            f"{file.name}: the diagram is past the limit of {MAX_COMPONENTS:,} components or "
            f"{MAX_PARTS:,} parts. Use `ringmain reliability` for a whole network."
        )

    unused = tuple(name for name in definitions if name not in builder.block_index)
    for name in unused:
        what = f"{file.name}: blocks that the first line does not lead to were left out"
        log.note(what, words.shorten(name))
    return Structure(
        blocks=tuple(builder.blocks),
        components=tuple(builder.component_index),
        lines=tuple(builder.component_lines),
        file=file,
        unused=unused,
        notices=log.notices(),
    )


class _Builder:
    """Numbers blocks and components in a depth-first walk, so that a block follows its parts.

    Each definition is walked once, however many blocks refer to it.
    """

    def __init__(self, definitions: dict[str, Gate], file: str, log: Log) -> None:
        self._definitions = definitions
        self._file = file
        self._log = log
        self.blocks: list[Block] = []
        self.block_index: dict[str, int] = {}  # by the name of a definition
        self.component_index: dict[str, int] = {}
        self.component_lines: list[int] = []  # where each component first stands
        self._heights: list[int] = []  # by block: the levels of blocks in it, itself included

    def add_gate(self, gate: Gate, ancestors: tuple[str, ...]) -> int:
        """Add a gate and all that is in it, and return the index of its block.

        `ancestors` names the gates that lead to it from the top.
        """
        path = (*ancestors, gate.name)
        self._limit_nesting(len(path), gate)
        parts = []
        for part in gate.parts:
            if isinstance(part, Gate):
                parts.append(self.add_gate(part, path))
            else:
                parts.append(self._add_name(part, path))
        if len(set(parts)) < len(parts):
            what = "blocks that list one part twice, which is still one component or block"
            example = f"{words.shorten(gate.name)} (line {gate.line})"
            self._log.note(f"{self._file}: {what}", example)

        # The path misses the depth of a block that was built earlier, so the height is checked too.
        height = 1 + max((self._heights[part] for part in parts if part >= 0), default=0)
        self._limit_nesting(height, gate)

        index = len(self.blocks)
        self.blocks.append(Block(gate.name, gate.needed, tuple(parts)))
        self._heights.append(height)
        # The gates of one definition share its name. The outermost is added last, and so stays.
        self.block_index[gate.name] = index
        return index

    def _add_name(self, token: Token, path: tuple[str, ...]) -> int:
        """Return the part that a name stands for: a block's index, or `~k` for component k."""
        name = token.text
        if name in path:
            raise InputError(
                f"{self._file}, line {token.line}: the blocks form a cycle: "
                f"{_describe_cycle(path, name)}. Break it."
            )
        if name in self.block_index:
            return self.block_index[name]
        if name in self._definitions:
            return self.add_gate(self._definitions[name], path)
        if name not in self.component_index:
            self.component_index[name] = len(self.component_lines)
            self.component_lines.append(token.line)
        return ~self.component_index[name]

    def _limit_nesting(self, depth: int, gate: Gate) -> None:
        if depth > MAX_NESTING:
            raise InputError(
                f"{self._file}, line {gate.line}: blocks are nested more than the limit of "
                f"{MAX_NESTING} deep. Flatten them."
            )


def _describe_cycle(path: tuple[str, ...], repeated: str) -> str:
    """Return text such as "X > Y > X" for a name that is already on the path."""
    cycle = path[path.index(repeated) :]
    distinct_names = dict.fromkeys(cycle)  # nested gates repeat the name of their definition
    return " > ".join(words.shorten(name) for name in [*distinct_names, repeated])
