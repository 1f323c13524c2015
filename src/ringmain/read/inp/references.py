"""Looks up the nodes, patterns and curves that a row refers to.

Each function raises a `Fault` if the object is not defined, or cannot serve. Its argument `owner`
names the row's own object in that message, such as "pump PU1".
"""

from __future__ import annotations

from ringmain.read.inp.draft import Draft
from ringmain.read.inp.names import Name
from ringmain.read.inp.sections import Row
from ringmain.read.log import Fault


def find_end_nodes(draft: Draft, row: Row, noun: str, link: Name) -> tuple[Name, Name]:
    """Return the start node and the end node in the row of a pipe, a pump or a valve."""
    owner = f"{noun} {link}"
    start = draft.find(draft.nodes, row.tokens[1], f"{owner} starts at")
    end = draft.find(draft.nodes, row.tokens[2], f"{owner} ends at")
    if start is end:
        raise Fault(
            f"{owner} starts and ends at node {start}. Correct one end, or remove the {noun}."
        )
    return start, end


def find_optional_pattern(draft: Draft, row: Row, column: int, owner: str) -> Name | None:
    """Return the pattern in a column, or None if that column is absent or empty."""
    if column >= len(row.tokens) or not row.tokens[column]:
        return None
    return draft.find(draft.patterns, row.tokens[column], f"{owner} follows")


def find_curve(draft: Draft, text: str, owner: str, *, least_points: int) -> Name:
    """Return the curve with this ID, whose points are in `draft.curve_points`.

    A curve that has a fault of its own has no points there. It passes here, and is reported by
    `patterns_and_curves`.
    """
    curve = draft.find(draft.curves, text, f"{owner} uses")
    if 0 < len(draft.curve_points[curve]) < least_points:
        raise Fault(
            f"{owner} uses curve {curve}, which has one point. Give it {least_points} or more."
        )
    return curve
