"""The first pass over a model. It collects every ID, so that sections can come in any order."""

from __future__ import annotations

from ringmain.core.errors import InputError
from ringmain.read import limits
from ringmain.read.inp.draft import Draft
from ringmain.read.inp.names import Names
from ringmain.read.inp.pipes import pipe_kind
from ringmain.read.inp.sections import Row
from ringmain.read.inp.valves import valve_kind


def define_names(draft: Draft, encoding: str) -> None:
    """Fill the draft's nodes, links, patterns and curves, and report empty and repeated IDs.

    `encoding` is that of the user's copy, in which an ID must fit EPANET's limit on bytes.
    """
    rows = draft.sections.rows

    for row in rows("JUNCTIONS"):
        _define_once(draft, draft.nodes, row, "junction")
    for row in rows("RESERVOIRS"):
        _define_once(draft, draft.nodes, row, "reservoir")
    for row in rows("TANKS"):
        _define_once(draft, draft.nodes, row, "tank")
    draft.nodes.choose_portable_ids(encoding, may_quote=True)

    for row in rows("PIPES"):
        _define_once(draft, draft.links, row, pipe_kind(row))
    for row in rows("PUMPS"):
        _define_once(draft, draft.links, row, "pump")
    for row in rows("VALVES"):
        _define_once(draft, draft.links, row, valve_kind(row))
    draft.links.choose_portable_ids(encoding, may_quote=True)

    _define_patterns_or_curves(draft, draft.patterns, "PATTERNS")
    draft.patterns.choose_portable_ids(encoding, may_quote=False)
    _define_patterns_or_curves(draft, draft.curves, "CURVES")
    draft.curves.choose_portable_ids(encoding, may_quote=False)


def _define_once(draft: Draft, names: Names, row: Row, kind: str) -> None:
    """Define a node or a link, whose ID must be on this row alone."""
    name = names.define(row, kind)
    if not name.text:
        draft.error(row.line, f"in [{row.section}], the ID is empty. Give the {names.noun} a name.")
    elif name.line != row.line:
        first, second = sorted((name.line, row.line))
        draft.error(
            second,
            f"the {names.noun} ID {name} is used twice, on line {first} and line {second}. "
            "Rename or remove one of them.",
        )


def _define_patterns_or_curves(draft: Draft, names: Names, section: str) -> None:
    """Define the IDs of a section in which one object may have many rows."""
    for row in draft.sections.rows(section):
        name = names.define(row, names.noun)
        if name.index >= limits.MAX_PATTERNS:
            raise InputError(
                f"{draft.file}, line {row.line}: the model has more than the limit of "
                f"{limits.MAX_PATTERNS:,} {names.noun}s. Merge those that are alike."
            )
