"""Puts each isolation valve of a layer of points at the nearer end of its pipe."""

from __future__ import annotations

import re

import numpy as np
import shapely

from ringmain.core.arrays import Ints
from ringmain.read.gis.features import DEFAULT_SNAP, POINTS, Features
from ringmain.read.gis.network_shapes import NO_MATCH
from ringmain.read.tables.cells import text_of
from ringmain.read.tables.sheet import Cell, Sheet
from ringmain.read.tables.vocabulary import compact

# Words in a compact title, type or status that show that a valve isolates nothing.
_NOT_FOR_ISOLATION = re.compile(
    "^air|(?<!rep)airvalve|control|pressure|prv|check|washout|blowoff|drain|hydrant"
    "|abandon|removed|proposed"
)
# Compact names of fields, the preferred one first.
_PIPE_FIELDS = ("linkid", "pipeid", "link", "pipe")
_NAME_FIELDS = ("valveid", "valve", "valvename", "name", "assetid", "id")
_TYPE_FIELD_ENDINGS = ("type", "kind", "status", "function")


def is_named_as_isolation_valves(features: Features) -> bool:
    """Say whether a layer is of points, and its name says valves but no other type of valve."""
    if features.dimension != POINTS:
        return False
    return "valve" in features.title and not _NOT_FOR_ISOLATION.search(features.title)


def valve_sheet(features: Features) -> Sheet:
    """Return a table of isolation valves, with one at most at each end of a pipe.

    A valve goes on the pipe that its own field names if that is within the snapping distance, and
    else on the nearest pipe. Each point of a multipoint is a valve.
    """
    network = features.network
    within = features.snap_distance(DEFAULT_SNAP)
    pipe_field = features.field_named(*_PIPE_FIELDS)
    name_field = features.field_named(*_NAME_FIELDS)
    type_fields = [name for name in features.fields if compact(name).endswith(_TYPE_FIELD_ENDINGS)]

    points, feature_of_point = shapely.get_parts(features.shapes, return_index=True)
    pipes, is_tied = features.model.nearest(points, network.kinds == "pipe", within)
    if pipe_field:
        for point, feature in enumerate(feature_of_point.tolist()):
            typed = text_of(features.fields[pipe_field][feature])
            stated_pipe = _pipe_if_near(features, typed, points[point], within)
            if stated_pipe is not None:
                pipes[point] = stated_pipe
                is_tied[point] = False
            elif typed and pipes[point] != NO_MATCH:
                features.note(
                    f'valves that lie at another pipe than their "{pipe_field}" says, '
                    "and were put there",
                    features.label(feature),
                )
    features.report_unmatched(_matched_features(feature_of_point, pipes))
    features.report_unused_fields(used=[pipe_field, name_field, *type_fields])

    on_a_pipe = np.flatnonzero(pipes != NO_MATCH)
    nodes = features.model.nearer_end(points[on_a_pipe], pipes[on_a_pipe])
    rows: dict[tuple[str, str], tuple[int, list[Cell]]] = {}  # by pipe and node
    for point, node in zip(on_a_pipe.tolist(), nodes.tolist(), strict=True):
        feature = int(feature_of_point[point])
        pipe_id = network.ids[pipes[point]]
        node_id = network.nodes.ids[node]
        if not _isolates(features, feature, type_fields):
            what = "valves that were left out for their type or status"
            features.note(what, features.label(feature))
        elif (pipe_id, node_id) in rows:
            what = "valves that were left out, since that end of their pipe has one"
            features.note(what, features.label(feature))
        else:
            name = features.fields[name_field][feature] if name_field else ""
            rows[pipe_id, node_id] = (feature, [pipe_id, node_id, name])
            if is_tied[point]:
                what = "valves as near to several pipes were put on the first"
                features.note(what, f"{features.label(feature)} on {pipe_id}")
    return features.to_sheet(["Link ID", "Node ID", "Valve ID"], rows.values(), fields=[])


def _pipe_if_near(
    features: Features, pipe_id: str, point: shapely.Geometry, within: float
) -> int | None:
    """Return the link of this ID, if the model has it and it passes near the point."""
    pipe = features.network.links.index.get(pipe_id)
    if pipe is not None and shapely.distance(point, features.model.shapes[pipe]) <= within:
        return pipe
    return None


def _matched_features(feature_of_point: Ints, pipes: Ints) -> set[int]:
    """Return the features whose points are all on pipes, or failing that, those with any."""
    with_match = set(feature_of_point[pipes != NO_MATCH].tolist())
    with_miss = set(feature_of_point[pipes == NO_MATCH].tolist())
    wholly_matched = with_match - with_miss
    return wholly_matched or with_match


def _isolates(features: Features, feature: int, type_fields: list[str]) -> bool:
    """Say whether nothing in a valve's type or status rules it out as an isolation valve."""
    texts = (compact(str(features.fields[name][feature])) for name in type_fields)
    return not any(_NOT_FOR_ISOLATION.search(text) for text in texts)
