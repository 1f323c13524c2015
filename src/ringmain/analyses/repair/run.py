"""Schedules the repairs, and sets the result beside other orders."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ringmain.analyses.repair import functionality
from ringmain.analyses.repair.findings import OnTanks, findings
from ringmain.analyses.repair.jobs import Jobs, find_jobs
from ringmain.analyses.repair.options import RepairOptions
from ringmain.analyses.repair.view import present
from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import HOUR
from ringmain.export.result import Result
from ringmain.runtime.draws import uniforms
from ringmain.scheduling.crews import Recovery, Work, recovery
from ringmain.scheduling.local_search import Remembered
from ringmain.scheduling.plan import Index, optimise, repair_index
from ringmain.study import columns
from ringmain.study.hydraulics import HydraulicStudy
from ringmain.study.impacts import closed_by, marking
from ringmain.study.inputs import Assets, Model
from ringmain.study.study import Study

_RANDOM_ORDERS, _RESTORED = 10, 0.99
_NOISE = 1e-7  # of the served share


def run(model: Model, assets: Assets, options: RepairOptions) -> Result:
    by_hydraulics = options.functionality == "served"
    study = (
        HydraulicStudy(model, assets, options)
        if by_hydraulics
        else Study(model, assets, options, None)
    )
    jobs = find_jobs(study, options)
    found, work = (
        functionality.functionality_of(study, options, jobs),
        Work(jobs.time, options.crews),
    )
    measure = found.functionality
    index = repair_index(measure, jobs.time, jobs.importance, _NOISE if by_hydraulics else 1e-14)
    rivals = {"index": index.order, "largest": _largest_first(study, jobs)}
    luck = uniforms(
        study.network.random_keys[jobs.component], options.seed, 0, _RANDOM_ORDERS, "order"
    )
    drawn = [recovery(measure, work, order) for order in np.argsort(luck)]
    plan = optimise(
        measure,
        found.zones,
        work,
        [*rivals.values(), *(each.order for each in drawn)],
        options.effort,
        options.seed,
        found.by_source,
    )
    orders = {
        "optimised": [plan.best],
        **{name: [recovery(measure, work, order)] for name, order in rivals.items()},
        "random": drawn,
    }
    chosen, horizon = (
        orders[options.strategy][0],
        max(each.times[-1] for group in orders.values() for each in group),
    )

    unsolved = (
        int(np.isnan(list(measure.known.values())).sum()) if isinstance(measure, Remembered) else 0
    )
    if unsolved:
        study.notices.append(
            f"{words.count(unsolved, 'state')} could not be solved. An order that passes through one has no figures, "
            "and is not chosen while there is another."
        )
    if overshoots := bool(np.any(chosen.levels > chosen.levels[-1] + 1e-4)):
        study.notices.append(
            "On the way, more is served than at the end, since some closed link holds up the pressure of others. That "
            "counts against the service lost, and leaves a heuristic without a bound."
        )
    study.assumptions.append(
        f"{words.count(options.crews, 'crew')} work round the clock without travel, and whichever is free takes the "
        f"next job. Resilience is counted over {study.show(horizon, 'time')}, when the slowest of the orders ends."
    )
    strategies = [{"id": name} | _figures(group, horizon) for name, group in orders.items()]
    summary = columns.common_summary(study) | _figures([chosen], horizon) | {
        "repairs": len(jobs.time),
        "crews": options.crews,
        "functionality": options.functionality,
        "strategy": options.strategy,
        "initial_functionality": measure.of([0])[0],
        "final_functionality": chosen.levels[-1],
        "horizon": horizon,
        "index_service_lost": orders["index"][0].loss,
        "method": "exact" if plan.is_exact and not unsolved else "heuristic",
        "possible_gain": max(chosen.loss - plan.bound, 0) if plan.is_exact or not overshoots else None,
        "unsolved": unsolved,
    }  # fmt: skip
    repairs = _repairs(study, jobs, index, chosen)
    tables = _on_map(study, jobs, chosen, repairs) | {
        "repairs": repairs,
        "strategies": {name: [row[name] for row in strategies] for name in strategies[0]},
        "recovery": _curves(orders, horizon),
    }
    if found.by_node:
        tables["nodes"] |= _by_node(study, found, chosen)
    weighted = bool(found.by_node and np.any((jobs.node_importance != 1) & (study.demand > 0)))
    presentation = present(
        study,
        summary,
        tables,
        findings(study, summary, tables, weighted, _on_tanks(study, found, chosen)),
    )
    marks = marking("repairs", closed_by(study.network, jobs.component[chosen.order]))
    return study.result("repair", summary, tables, presentation, impacts=(marks,))


def _on_tanks(study: Study, found: functionality.Model, chosen: Recovery) -> OnTanks | None:
    """What is served beyond what has a path to a source."""
    if found.by_source is None or not isinstance(study, HydraulicStudy):
        return None
    finished = np.searchsorted(np.sort(chosen.schedule.finish), chosen.times, "right")
    connected = found.by_source.along(chosen.schedule.sequence, finished)
    beyond = np.nan_to_num((connected[-1] - connected) - (chosen.levels[-1] - chosen.levels)).clip(
        0
    )[:-1]
    if not np.any(beyond > 0.01):
        return None
    stored = sum(
        np.diff(np.interp([tank.low, study.snapshot.head[tank.node]], *tank.curve.T))[0]
        for tank in study.physics.tanks
    )
    drawn = beyond @ np.diff(chosen.times) * study.demand.clip(0).sum()
    return OnTanks(float(beyond.max()), float(chosen.times[1:][beyond > 0.01][-1]), drawn, stored)


def _largest_first(study: Study, jobs: Jobs) -> Ints:
    """What has no diameter, such as a pump or tank, comes before any pipe."""
    diameter = np.append(study.network.links.diameter, np.full(len(study.sources), np.nan))[
        jobs.component
    ]
    return np.argsort(-np.nan_to_num(diameter, nan=1e9), kind="stable")


def _figures(group: list[Recovery], horizon: float) -> dict[str, Any]:
    """Means over the group."""

    def restored(found: Recovery) -> float:
        short = np.flatnonzero(
            ~(found.levels >= found.levels[-1] - (1 - _RESTORED) * abs(found.levels[-1]))
        )
        return float(found.times[min(short[-1] + 1, len(found.times) - 1)]) if len(short) else 0.0

    loss = np.mean([each.loss for each in group])
    return {
        "service_lost": loss,
        "resilience_obtained": group[0].levels[-1] * horizon - loss,
        "time_to_restore": np.mean([restored(each) for each in group]),
        "time_to_finish": np.mean([each.times[-1] for each in group]),
    }


def _level_at(found: Recovery, times: Floats) -> Floats:
    return found.levels[np.searchsorted(found.times, times, "right") - 1]


def _curves(orders: dict[str, list[Recovery]], horizon: float) -> dict[str, Any]:
    parts = []
    for name, group in orders.items():
        times = np.unique(np.concatenate([[horizon], *(each.times for each in group)]))
        parts.append(
            (
                [name] * len(times),
                times,
                np.mean([_level_at(each, times) for each in group], axis=0),
            )
        )
    return dict(
        zip(
            ("id", "time", "functionality"),
            map(np.concatenate, zip(*parts, strict=True)),
            strict=True,
        )
    )


def _repairs(study: Study, jobs: Jobs, index: Index, chosen: Recovery) -> dict[str, Any]:
    network, order, finish = study.network, chosen.order, chosen.schedule.finish[chosen.order]
    return {
        "id": np.array([network.ids[k] for k in jobs.component[order]], str),
        "kind": network.kinds[jobs.component[order]],
        "position": np.arange(1, len(order) + 1),
        "crew": np.array([f"Crew {crew + 1}" for crew in chosen.schedule.crew[order]], str),
        "start": np.round(finish - jobs.time[order], 3),
        "finish": finish,
        "functionality_after": _level_at(chosen, finish),
        "breaks": jobs.breaks[order],
        "repair_time": jobs.time[order],
        "importance": jobs.importance[order],
        "enhancement": index.enhancement[order],
        "repair_index": index.rate[order] * HOUR,
        "index_position": np.argsort(index.order)[order] + 1,
    }


def _on_map(
    study: Study, jobs: Jobs, chosen: Recovery, repairs: dict[str, Any]
) -> dict[str, dict[str, Any]]:
    links, rows = len(study.network.links), np.full(len(study.network.ids), -1)
    rows[jobs.component[chosen.order]] = np.arange(len(chosen.order))
    spread: dict[str, Any] = {
        "position": pd.arrays.IntegerArray(rows + 1, rows < 0),
        "crew": [None if row < 0 else str(repairs["crew"][row]) for row in rows.tolist()],
        "finish": np.append(repairs["finish"], np.nan)[rows],
    }
    return {
        "links": columns.link_columns(study)
        | {name: values[:links] for name, values in spread.items()},
        "nodes": columns.node_columns(study)
        | {name: values[links:] for name, values in spread.items()},
    }


def _by_node(study: Study, found: functionality.Model, chosen: Recovery) -> dict[str, Floats]:
    assert found.by_node is not None
    size = len(study.demand)
    whole, lost, restored = (
        found.by_node(np.ones((1, len(chosen.order)), np.uint8))[0],
        np.zeros(size),
        np.zeros(size),
    )
    for begin, end in zip(chosen.times[:-1], chosen.times[1:], strict=True):
        missing = whole - found.by_node((chosen.schedule.finish <= begin)[None].astype(np.uint8))[0]
        lost += np.where(missing < 1e-4, 0, missing) * (end - begin)
        restored[missing > 1 - _RESTORED] = end
    demand = np.where(study.demand > 0, study.demand, np.nan)
    return {
        "time_to_restore": np.where(np.isnan(lost * demand), np.nan, restored),
        "volume_lost": lost * demand,
    }
