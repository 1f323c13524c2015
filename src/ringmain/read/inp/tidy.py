"""Runs the tidy pass over a whole model, section by section."""

from __future__ import annotations

import math
from itertools import islice
from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.core.errors import InputError
from ringmain.model.network import ModelText
from ringmain.read import limits
from ringmain.read.decoding import Decoded
from ringmain.read.inp import controls, elements
from ringmain.read.inp.draft import Draft
from ringmain.read.inp.extras import check_extras, read_points
from ringmain.read.inp.names import Name
from ringmain.read.inp.options import check_options
from ringmain.read.inp.sections import HYDRAULIC, LINK_SECTIONS, NODE_SECTIONS, OTHER, Sections
from ringmain.read.inp.series import Series
from ringmain.read.inp.times import check_times
from ringmain.read.log import Log

_ROW_CHECKS = {
    "JUNCTIONS": elements.junction,
    "RESERVOIRS": elements.reservoir_or_tank,
    "TANKS": elements.reservoir_or_tank,
    "PIPES": elements.pipe,
    "PUMPS": elements.pump,
    "VALVES": elements.valve,
    "DEMANDS": elements.demand,
    "EMITTERS": elements.emitter,
    "LEAKAGE": elements.leakage,
    "STATUS": elements.status,
    "CONTROLS": controls.control,
}


class TidyModel(NamedTuple):
    title: str
    text: ModelText
    nodes: list[Name]
    links: list[Name]
    link_tags: tuple[str, ...]
    xy: Floats
    first_vertex: Ints
    vertices: Floats
    states_required_pressure: bool


def tidy(source: Decoded, file: str, log: Log) -> TidyModel:
    """Check and repair a model. Raises one InputError with every fault that was found."""
    sections = Sections(source.text, file, log)
    draft = Draft(sections, file, log)
    encoding = "utf-8" if source.encoding.startswith("utf") else source.encoding
    _define_names(draft, encoding)
    series = Series(draft)
    for section, check in _ROW_CHECKS.items():
        draft.check_rows(section, check)
    controls.check_rules(draft)
    check_times(draft)
    states_required_pressure = check_options(draft)
    series.settle_faults()
    _check_complete(draft)
    log.raise_errors()

    nodes, links = list(draft.nodes), list(draft.links)
    tags = check_extras(draft)
    xy = np.full((len(nodes), 2), np.nan)
    placed, points = read_points(draft, "COORDINATES", draft.nodes)
    xy[placed] = points
    bent, vertices = read_points(draft, "VERTICES", draft.links)
    order = np.argsort(bent, kind="stable")

    titles = [" ".join(row.text[:300].split()) for row in islice(sections.rows("TITLE"), 3)]
    draft.portable["TITLE"] = [
        words.printable(title[:150]).replace("[", "(").replace("]", ")") for title in titles
    ]
    # EPANET needs the nodes of a trace option to be known, so in the user's copy the options come last.
    portable = _join(draft.portable, ("TITLE", *HYDRAULIC[2:], *OTHER[1:], *HYDRAULIC[:2]))
    text = ModelText(
        _join(draft.engine, HYDRAULIC),
        draft.pump_power,
        portable,
        tuple(n.portable for n in nodes),
        encoding,
    )
    return TidyModel(
        title=titles[0] if titles else "",
        text=text,
        nodes=nodes,
        links=links,
        link_tags=tuple(tags.get(i, "") for i in range(len(links))),
        xy=xy,
        first_vertex=np.searchsorted(bent[order], np.arange(len(links) + 1)).astype(np.int64),
        vertices=vertices[order],
        states_required_pressure=states_required_pressure,
    )


def _define_names(draft: Draft, encoding: str) -> None:
    """Collect every ID first, so that sections can come in any order."""
    for names, section_names in ((draft.nodes, NODE_SECTIONS), (draft.links, LINK_SECTIONS)):
        for section in section_names:
            for row in draft.sections.rows(section):
                kind = section[:-1].lower() if names is draft.nodes else elements.link_kind(row)
                name = names.define(row, kind)
                if not name.text:
                    draft.error(
                        row.line, f"in [{section}], the ID is empty. Give the {names.noun} a name."
                    )
                elif name.line != row.line:
                    first, second = sorted((name.line, row.line))
                    draft.error(
                        second,
                        f"the {names.noun} ID {name} is used twice, on line {first} and line {second}. "
                        "Rename or remove one of them.",
                    )
        names.choose_portable(encoding, quotable=True)
    for names, section in ((draft.patterns, "PATTERNS"), (draft.curves, "CURVES")):
        for row in draft.sections.rows(section):
            if names.define(row, names.noun).index >= limits.MAX_PATTERNS:
                raise InputError(
                    f"{draft.file}, line {row.line}: the model has more than the limit of "
                    f"{limits.MAX_PATTERNS:,} {names.noun}s. Merge those that are alike."
                )
        names.choose_portable(encoding, quotable=False)


def _check_complete(draft: Draft) -> None:
    for missing, what, where in (
        (
            all(node.kind == "junction" for node in draft.nodes),
            "reservoir or tank",
            "[RESERVOIRS] or [TANKS]",
        ),
        (not draft.links.by_text, "links", "[PIPES]"),
    ):
        if missing:
            draft.log.error(
                draft.file, f"the model has no {what}. Add at least one to {where}.", math.inf
            )
    if draft.sections.has_end:
        return
    if draft.log.failed:
        draft.log.error(
            draft.file,
            "the file has no [END] and looks truncated. Copy or export it again.",
            math.inf,
        )
    else:
        draft.log.note(f"{draft.file} has no [END] line. Check that it is not truncated")


def _join(rows: dict[str, list[str]], order: tuple[str, ...]) -> str:
    return "".join(
        f"[{section}]\n" + "\n".join(rows[section]) + "\n\n"
        for section in order
        if rows.get(section)
    )
