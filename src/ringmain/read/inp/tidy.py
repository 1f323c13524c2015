"""Runs the checks of every section over a model, and joins the texts that they write."""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

from ringmain.core.arrays import Floats, Ints
from ringmain.model.network import ModelText
from ringmain.read.decoding import Decoded
from ringmain.read.inp import controls, nodes, pipes, pumps, status, valves
from ringmain.read.inp.coordinates import read_coordinates, read_vertices
from ringmain.read.inp.definitions import define_names
from ringmain.read.inp.draft import Draft
from ringmain.read.inp.names import Name
from ringmain.read.inp.non_hydraulic import copy_non_hydraulic_sections, copy_title
from ringmain.read.inp.options import check_options
from ringmain.read.inp.patterns_and_curves import PatternsAndCurves
from ringmain.read.inp.rules import check_rules
from ringmain.read.inp.sections import ENGINE_ORDER, PORTABLE_ORDER, Sections
from ringmain.read.inp.times import check_times
from ringmain.read.log import Log

# The sections whose rows can be checked one at a time. Notices come out in this order.
_ROW_CHECKS = {
    "JUNCTIONS": nodes.check_junction,
    "RESERVOIRS": nodes.check_reservoir_or_tank,
    "TANKS": nodes.check_reservoir_or_tank,
    "PIPES": pipes.check_pipe,
    "PUMPS": pumps.check_pump,
    "VALVES": valves.check_valve_row,
    "DEMANDS": nodes.check_demand,
    "EMITTERS": nodes.check_emitter,
    "LEAKAGE": pipes.check_leakage,
    "STATUS": status.check_status,
    "CONTROLS": controls.check_control,
}


class TidyModel(NamedTuple):
    """A checked model: its two texts, and the facts that the engine text leaves out."""

    title: str
    text: ModelText
    nodes: list[Name]
    links: list[Name]
    link_tags: tuple[str, ...]  # empty for a link without a tag
    xy: Floats  # this and the next two are as in `Geometry`
    first_vertex: Ints
    vertices: Floats
    states_required_pressure: bool


def tidy(source: Decoded, file: str, log: Log) -> TidyModel:
    """Check and repair a model, and record each repair in `log`.

    Raises one `InputError` with every fault that was found.
    """
    encoding = "utf-8" if source.encoding.startswith("utf") else source.encoding
    draft = Draft(Sections(source.text, file, log), file, log)
    define_names(draft, encoding)

    patterns_and_curves = PatternsAndCurves(draft)
    patterns_and_curves.check()
    for section, check in _ROW_CHECKS.items():
        draft.check_rows(section, partial(check, draft))
    check_rules(draft)
    check_times(draft)
    states_required_pressure = check_options(draft)
    patterns_and_curves.report_faults()
    _check_complete(draft)
    log.raise_errors()

    # The rest does not bear on hydraulics, so its faults are only notices.
    link_tags = copy_non_hydraulic_sections(draft)
    xy = read_coordinates(draft)
    first_vertex, vertices = read_vertices(draft)
    title = copy_title(draft)

    text = ModelText(
        engine=_join_sections(draft.engine_lines, ENGINE_ORDER),
        pump_power=draft.pump_power,
        portable=_join_sections(draft.portable_lines, PORTABLE_ORDER),
        portable_node_ids=tuple(node.portable for node in draft.nodes),
        encoding=encoding,
    )
    return TidyModel(
        title=title,
        text=text,
        nodes=list(draft.nodes),
        links=list(draft.links),
        link_tags=link_tags,
        xy=xy,
        first_vertex=first_vertex,
        vertices=vertices,
        states_required_pressure=states_required_pressure,
    )


def _check_complete(draft: Draft) -> None:
    """Report a model that has no source, no links or no [END]. These errors are listed last."""

    def error(message: str) -> None:
        draft.log.error(draft.file, message, order=math.inf)

    if all(node.kind == "junction" for node in draft.nodes):
        error("the model has no reservoir or tank. Add at least one to [RESERVOIRS] or [TANKS].")
    if not draft.links.by_text:
        error("the model has no links. Add at least one to [PIPES].")

    if draft.sections.has_end:
        return
    if draft.log.failed:
        error("the file has no [END] and looks truncated. Copy or export it again.")
    else:
        draft.log.note(f"{draft.file} has no [END] line. Check that it is not truncated")


def _join_sections(lines: dict[str, list[str]], order: tuple[str, ...]) -> str:
    """Return the text of an input file with those sections of `order` that have lines."""
    parts = []
    for section in order:
        if lines.get(section):
            parts.append(f"[{section}]\n" + "\n".join(lines[section]) + "\n\n")
    return "".join(parts)
