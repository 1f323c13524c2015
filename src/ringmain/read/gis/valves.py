"""Puts each isolation valve of a layer at the nearer end of its pipe."""

from __future__ import annotations

import re

import numpy as np
import shapely

from ringmain.read.gis.features import SNAP, Features
from ringmain.read.tables.cells import text_of
from ringmain.read.tables.headers import compact
from ringmain.read.tables.sheet import Cell, Sheet

NO_ISOLATION = re.compile(
    "^air|(?<!rep)airvalve|control|pressure|prv|check|washout|blowoff|drain|hydrant|abandon|removed|proposed"
)


def valve_table(layer: Features) -> Sheet:
    network, ground, within = layer.ground.network, layer.ground, layer.within(SNAP)
    points, rows = shapely.get_parts(layer.shapes, return_index=True)
    pipes, tied = ground.nearest(points, network.kinds == "pipe", within)
    stated = layer.named("linkid", "pipeid", "link", "pipe")
    label = layer.named("valveid", "valve", "valvename", "name", "assetid", "id")
    kinds = [
        name
        for name in layer.fields
        if compact(name).endswith(("type", "kind", "status", "function"))
    ]
    for k, row in enumerate(rows.tolist()) if stated else ():
        typed = text_of(layer.fields[str(stated)][row])
        pipe = network.links.index.get(typed)
        if pipe is not None and shapely.distance(points[k], ground.shapes[pipe]) <= within:
            pipes[k], tied[k] = pipe, False
        elif typed and pipes[k] >= 0:
            layer.note(
                f'valves that lie at another pipe than their "{stated}" says, and were put there',
                layer.label(row),
            )
    layer.list_unmatched(
        set(rows.tolist()) - set(rows[pipes < 0].tolist()) or rows[pipes >= 0].tolist()
    )
    layer.list_unused([stated, label, *kinds])

    near, places = np.flatnonzero(pipes >= 0), dict[tuple[str, str], tuple[int, list[Cell]]]()
    for k, node in zip(
        near.tolist(), ground.nearer_end(points[near], pipes[near]).tolist(), strict=True
    ):
        row, place = int(rows[k]), (network.ids[pipes[k]], network.nodes.ids[node])
        if any(NO_ISOLATION.search(compact(str(layer.fields[name][row]))) for name in kinds):
            layer.note("valves that were left out for their type or status", layer.label(row))
        elif place in places:
            layer.note(
                "valves that were left out, since that end of their pipe has one", layer.label(row)
            )
        else:
            places[place] = row, [*place, layer.fields[label][row] if label else ""]
            if tied[k]:
                layer.note(
                    "valves as near to several pipes were put on the first",
                    f"{layer.label(row)} on {place[0]}",
                )
    return layer.table(["Link ID", "Node ID", "Valve ID"], places.values(), [])
