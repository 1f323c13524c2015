"""Builds the risk register."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ringmain.analyses.rank.deterministic import Consequences
from ringmain.analyses.rank.findings import findings, reasons
from ringmain.analyses.rank.options import RankOptions
from ringmain.analyses.rank.probabilistic import from_diagrams, from_network
from ringmain.analyses.rank.register import Register, make_register
from ringmain.analyses.rank.stability import DRAWS, TOP, stability
from ringmain.analyses.rank.view import ON_MAP, present
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.errors import InputError
from ringmain.core.units import YEAR
from ringmain.export.result import Result
from ringmain.model.distributions import Distribution, parse_distribution
from ringmain.study import columns
from ringmain.study.hydraulics import HydraulicStudy
from ringmain.study.impacts import closed_by, marking
from ringmain.study.inputs import Assets, Model
from ringmain.study.study import Study

_LEAST_SCALE = 0.01


def run(model: Model, assets: Assets, options: RankOptions) -> Result:
    by_paths = options.contribution != "deterministic"
    if options.diagram and not by_paths:
        raise InputError(
            "--diagram gives the probabilistic contribution, which --contribution leaves out. Give one."
        )
    if options.components and not options.diagram:
        raise InputError(
            "--components holds the data of a block diagram. Name that with --diagram."
        )
    if options.downtime and options.downtime.mean < 1:
        raise InputError("--downtime: a failure lasts some time. Give one such as 12h.")
    by_hydraulics = options.contribution != "probabilistic"
    study = (
        HydraulicStudy(model, assets, options)
        if by_hydraulics
        else Study(model, assets, options, None)
    )
    register, table = make_register(study, options), dict[str, Any]()
    summary = columns.common_summary(study) | dict.fromkeys(
        ("method", "weighted_todini", "unsolved")
    )
    if by_paths:
        if options.diagram:
            found, register = from_diagrams(study, options, register)
        else:
            found = from_network(study, options, register)
        table, summary["method"] = found.columns(register.downtime), found.method
    closes = closed_by(study.network, register.components)
    if isinstance(study, HydraulicStudy):
        table |= _deterministic(study, options, register, closes, summary)
    table |= {
        "id": register.ids,
        "kind": register.kinds,
        "downtime": register.downtime,
    } | register.inherent()
    table |= _combine(
        study, table, register.scored, most=2.0 if options.measure == "todini" else 1.0
    )

    order = np.lexsort(
        (
            -table["inherent"],
            -np.nan_to_num(table["contribution"]),
            -np.nan_to_num(table["total"], nan=-1),
        )
    )
    table["rank"] = pd.arrays.IntegerArray(np.argsort(order) + 1, np.isnan(table["total"]))
    top = order[table["total"][order] > 0]
    table["reason"] = reasons(study, options, register, table, top)
    tables = _on_map(study, register, table) | {
        "assets": {name: _taken(values, order) for name, values in table.items()},
        "stability": stability(register, table["contribution"], top[:TOP], options),
    }
    study.assumptions.append(
        f"The ranking was tried {DRAWS:,} times with seed {options.seed}, with scores varied by up to "
        f"{words.percent(options.score_spread)}, rates by up to a factor of {options.rate_spread:g}, and "
        "contributions held."
    )
    whole = float(np.nansum(table["total"]))
    summary |= {
        "assets": len(order),
        "top_asset": register.names(top[:1])[0] if len(top) else None,
        **{name: np.nansum(table[name]) for name in ("absolute_total", "absolute_total_error")},
        "top_share": table["total"][top[:TOP]].sum() / whole if whole else None,
        "stable": int(np.sum(tables["stability"]["share_in_top"] >= 0.9)),
        "measure": options.measure if by_hydraulics else None,
        "timing": options.timing if by_hydraulics else None,
    }
    presentation = present(study, summary, tables, findings(study, register, summary, tables))
    closes += [order[:0]] * (len(order) - len(closes))
    return study.result(
        "rank",
        summary,
        tables,
        presentation,
        impacts=(marking("assets", [closes[k] for k in order]),),
    )


def _deterministic(
    study: HydraulicStudy,
    options: RankOptions,
    register: Register,
    closes: list[Ints],
    summary: dict[str, Any],
) -> dict[str, Any]:
    judge, size = Consequences(study, options), len(closes)
    if options.timing == "snapshot" and not judge.has_demand:
        if options.contribution == "deterministic":
            raise InputError(
                "No customer with a weight has pressure and a demand at the snapshot. Use --at or --timing."
            )
        study.notices.append(
            "No customer has pressure and a demand at the snapshot, so only paths rank the assets."
        )
        return {}
    stuck = (register.kinds[:size] == "valve") & (not options.valves_fail_shut)
    found = judge.of(closes, stuck, _downtimes(study, options, register.downtime[:size]))
    unsolved = np.flatnonzero(found["status"] == "unsolved")
    study.note_unsolved(register.names(unsolved))
    if idle := np.flatnonzero(
        (register.kinds[:size] == "tank") & (found["deterministic_index"] == 0)
    ).tolist():
        study.notices.append(
            f"No customer loses pressure without {words.listing(register.names(idle), 5)}, as happens while a tank "
            "fills. To see what storage is worth, try the peak hour with --at, or --tanks-as-sources."
        )
    summary |= {"weighted_todini": judge.todini, "unsolved": len(unsolved)}
    valves = "is shut" if options.valves_fail_shut else "stays as it is, and follows no control"
    study.assumptions.append(
        f"A failed pipe or pump is closed, a tank or source is cut off, and a valve {valves}."
    )
    extra = len(register.ids) - size
    filler = {"status": "not tried", "critical_customers": []}
    return {
        name: [*values, *[filler[name]] * extra]
        if name in filler
        else np.append(values, np.full(extra, np.nan))
        for name, values in found.items()
    }


def _downtimes(
    study: HydraulicStudy, options: RankOptions, means: Floats
) -> list[Distribution] | None:
    if options.timing == "snapshot":
        study.assumptions.append(
            "Each outage is judged as it begins, with tanks at their levels then."
        )
        if study.physics.tanks or study.physics.rules:
            study.notices.append(
                "At the snapshot, no tank has run down and no rule has acted. --timing mean lets them."
            )
        return None
    shape = parse_distribution("1h" if options.timing == "mean" else "exponential(1h)")
    if options.timing == "distribution" and options.downtime and options.downtime.is_random:
        shape = options.downtime
    study.assumptions.append(
        "Each outage is judged after the asset's mean downtime, beside the intact network at that moment."
        if options.timing == "mean" else
        f"Each outage is judged at the moment of repair, over a {shape.kind} distribution with the asset's own mean."
    )  # fmt: skip
    shapes = {mean: shape.with_mean(min(mean, YEAR)) for mean in set(means.tolist())}
    return [shapes[mean] for mean in means.tolist()]


def _combine(study: Study, table: dict[str, Any], scored: Bools, most: float) -> dict[str, Floats]:
    """Section 3.5.1, and Eq. 14. `most` is the largest that the deterministic index can be."""
    parts, absolute, errors, error = {}, 0.0, 0.0, 0.0
    if (index := table.get("deterministic_index")) is not None:
        parts["deterministic"], absolute = (
            index / (np.nanmax(index, initial=0) or 1),
            np.nan_to_num(index) / most,
        )
    if (index := table.get("probabilistic_index")) is not None:
        largest, errors = (
            float(np.nanmax(index, initial=0)),
            np.nan_to_num(table["probabilistic_error"]),
        )
        # Without these floors, a chance of one in a million could count in full, and a higher rate lower a total.
        scale = np.maximum(
            largest, np.clip(table["inherent"] * table["downtime"] / YEAR, _LEAST_SCALE, 1)
        )
        parts["probabilistic"], absolute = index / scale, absolute + np.nan_to_num(index)
        error = np.minimum(
            (
                errors
                + np.nan_to_num(index / scale) * errors[index + errors >= largest].max(initial=0)
            )
            / scale,
            1,
        )
        if largest < _LEAST_SCALE:
            study.notices.append(
                f"No failure has even a {words.percent(_LEAST_SCALE)} chance of cutting off the average end user, so "
                "probabilistic indices were divided by that, and not by their largest."
            )
    known = np.sum([~np.isnan(values) for values in parts.values()], axis=0)
    share = np.divide(1, known, out=np.full(len(known), np.nan), where=known > 0)
    contribution = np.nansum(list(parts.values()), axis=0) * share
    events = table["failures_per_year"] + table["attacks_per_year"] * scored
    return parts | {
        "contribution": contribution,
        "contribution_error": error * share,
        "total": contribution * table["inherent"],
        "absolute_total": absolute * share * events,
        "absolute_total_error": errors * share * events,
    }


def _taken(values: Any, rows: Ints) -> Any:
    return [values[row] for row in rows.tolist()] if isinstance(values, list) else values[rows]


def _on_map(study: Study, register: Register, table: dict[str, Any]) -> dict[str, dict[str, Any]]:
    links, rows = len(study.network.links), np.full(len(study.network.ids), -1)
    rows[register.components] = np.arange(len(register.components))
    spread = {name: pd.api.extensions.take(table[name], rows, allow_fill=True) for name in ON_MAP}
    return {
        "links": columns.link_columns(study)
        | {name: values[:links] for name, values in spread.items()},
        "nodes": columns.node_columns(study)
        | {name: values[links:] for name, values in spread.items()},
    }
