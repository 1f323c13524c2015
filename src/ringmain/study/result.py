"""Puts together the result of an analysis of a network."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ringmain.core import words
from ringmain.export.result import Result
from ringmain.graph.layout import complete_geometry
from ringmain.model.network import Geometry, Network
from ringmain.results.content import Impacts, ModelCopy
from ringmain.results.presentation import Presentation
from ringmain.results.tables import Summary, Tables, declared_summary, declared_tables
from ringmain.study.inputs import Inputs
from ringmain.study.naming import node_ids
from ringmain.study.notes import Notes
from ringmain.study.options.groups import GisOptions


def build_result(
    analysis: str,
    inputs: Inputs,
    options: GisOptions,
    notes: Notes,
    *,
    summary: Summary,
    tables: Tables,
    presentation: Presentation,
    model_copy: ModelCopy | None = None,
    impacts: tuple[Impacts, ...] = (),
) -> Result:
    """Build the result, with the figures and columns that `presentation` declares, in its order.

    The presentation gets its assumptions, unsupplied nodes and last findings from the notes.
    """
    network = inputs.network
    _require_tables_for_maps(presentation)
    geometry = _drawable_geometry(network, notes)
    unsupplied = [
        network.nodes.ids[node]
        for node in sorted(notes.unsupplied)
        if network.nodes.kind[node] == "junction"
    ]
    return Result(
        analysis=analysis,
        inputs=tuple(notes.files),
        options=_recorded_options(options, notes),
        summary=declared_summary(presentation, summary),
        tables=declared_tables(presentation, tables),
        notices=notes.notices,
        shown_units=inputs.shown_units,
        presentation=replace(
            presentation,
            findings=(*presentation.findings, *notes.findings),
            assumptions=tuple(notes.assumptions),
            unsupplied=tuple(unsupplied),
        ),
        geometry=replace(geometry, crs=options.crs or ""),
        model_copy=model_copy,
        impacts=impacts,
    )


def _require_tables_for_maps(presentation: Presentation) -> None:
    """Catch a fault of the analysis that would otherwise show only as a blank map in the report."""
    elements = {view.element for view in presentation.tables}
    if presentation.maps and not {"node", "link"} <= elements:
        raise ValueError("A result with maps needs a table of nodes and a table of links.")


def _drawable_geometry(network: Network, notes: Notes) -> Geometry:
    """Give every node a place on the map, and say which had none."""
    geometry = complete_geometry(network.geometry)
    unplaced = node_ids(network, np.isnan(network.geometry.xy[:, 0]))
    if geometry.computed:
        notes.notices.append("The model has no usable coordinates, so maps show a computed layout.")
    elif unplaced:
        notes.notices.append(
            "Nodes without coordinates are drawn beside their neighbours: "
            f"{words.listing(unplaced)}."
        )
    return geometry


def _recorded_options(options: GisOptions, notes: Notes) -> dict[str, Any]:
    """Return the options for the JSON. The number of workers changes no result, and is left out."""
    as_given = options.model_dump(exclude={"workers", *notes.options_in_si}, mode="json")
    return as_given | notes.options_in_si
