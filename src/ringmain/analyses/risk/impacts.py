"""Who loses water in the outage of each link and main, as the map shows it on a click."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ringmain.analyses.risk.mains import Main
from ringmain.analyses.risk.setting import Setting
from ringmain.core.arrays import Ints
from ringmain.results.content import GRADES, Impacts
from ringmain.study.events.losses import Loss
from ringmain.study.events.scoring import LOW_PRESSURE, WITHOUT_WATER
from ringmain.study.impacts import depth_first_node_order
from ringmain.study.year.losses import Year

_LOW_PRESSURE = GRADES.index("Low pressure")
_CUT_OFF = GRADES.index("Cut off")
_NOTICEABLE = 0.01  # of the time that the outage lasts


def impacts(setting: Setting, year: Year, mains: Sequence[Main]) -> tuple[Impacts, ...]:
    """Describe the outage of each row of the tables of links and of mains."""
    network = setting.inputs.network
    points = setting.timeline.standards.nodes
    order = depth_first_node_order(network, np.isin(np.arange(len(network.nodes)), points))
    position = np.argsort(order)[points]
    outages = year.singles.outages
    runs = [
        _runs(position, loss, outage.seconds_per_year)
        for outage, loss in zip(outages, year.single_losses, strict=True)
    ]

    def of_rows(table: str, shown: Ints, marked: Sequence[Ints]) -> Impacts:
        row_runs = [runs[outage] for outage in shown.tolist()]
        return Impacts(
            table=table,
            nodes=order,
            first_run=np.cumsum([0, *map(len, row_runs)]),
            runs=np.concatenate([np.zeros((0, 3), np.int64), *row_runs]),
            first_link=np.cumsum([0, *map(len, marked)]),
            links=np.concatenate([np.zeros(0, np.int64), *marked]),
        )

    of_links = year.singles.usual_outage[: len(network.links)]
    of_mains = year.singles.usual_outage[[main.lead for main in mains]]
    closed_by = setting.isolation.links_closed_by
    main_links = [main.components if main.ends else closed_by(main.lead) for main in mains]
    return (
        of_rows("links", of_links, list(map(closed_by, range(len(of_links))))),
        of_rows("mains", of_mains, main_links),
    )


def _runs(position: Ints, loss: Loss, downtime: float) -> Ints:
    """Encode the affected points as runs: a first position, a length and a grade."""
    is_dry = loss.by_point[:, WITHOUT_WATER] > _NOTICEABLE * downtime
    is_affected = is_dry | (loss.by_point[:, LOW_PRESSURE] > _NOTICEABLE * downtime)
    if not is_affected.any():
        return np.zeros((0, 3), np.int64)
    places = position[loss.points[is_affected]]
    in_order = np.argsort(places)
    places = places[in_order]
    grades = np.where(is_dry[is_affected], _CUT_OFF, _LOW_PRESSURE)[in_order]
    begins_run = np.append(True, (np.diff(places) > 1) | (np.diff(grades) != 0))
    first = np.flatnonzero(begins_run)
    return np.column_stack([places[first], np.diff(first, append=len(places)), grades[first]])
