"""Builds the risk register."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ringmain.analyses import columns
from ringmain.analyses.hydraulic_study import HydraulicStudy
from ringmain.analyses.impacts import closed_by, marking
from ringmain.analyses.inputs import Assets, Model
from ringmain.analyses.rank.deterministic import Consequences
from ringmain.analyses.rank.findings import findings, reasons
from ringmain.analyses.rank.options import RankOptions
from ringmain.analyses.rank.probabilistic import from_diagrams, from_network
from ringmain.analyses.rank.register import Register, make_register
from ringmain.analyses.rank.stability import DRAWS, TOP, stability
from ringmain.analyses.rank.view import ON_MAP, present
from ringmain.analyses.study import Study
from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.core.distributions import Distribution, parse_distribution
from ringmain.core.errors import InputError
from ringmain.core.result import Result
from ringmain.core.units import YEAR

_PARTS = ("deterministic", "probabilistic")


def run(model: Model, assets: Assets, options: RankOptions) -> Result:
    by_paths = options.contribution != "deterministic"
    if options.diagram and not by_paths:
        raise InputError("--diagram gives the probabilistic contribution, which --contribution leaves out. Give one.")
    if options.components and not options.diagram:
        raise InputError("--components holds the data of a block diagram. Name that with --diagram.")
    by_hydraulics = options.contribution != "probabilistic"
    study = HydraulicStudy(model, assets, options) if by_hydraulics else Study(model, assets, options, None)
    register, table = make_register(study, options), dict[str, Any]()
    summary = columns.common_summary(study) | dict.fromkeys(("method", "weighted_todini", "unsolved"))
    if by_paths:
        if options.diagram:
            found, register = from_diagrams(study, options, register)
        else:
            found = from_network(study, options, register)
        table, summary["method"] = found.columns(register.downtime), found.method
    closes = closed_by(study.network, register.components)
    if isinstance(study, HydraulicStudy):
        table |= _deterministic(study, options, register, closes, summary)
    table |= {"id": register.ids, "kind": register.kinds, "downtime": register.downtime} | register.inherent()
    table |= _combine(study, table, most=2.0 if options.measure == "todini" else 1.0)

    order = np.lexsort(
        (-table["inherent"], -np.nan_to_num(table["contribution"]), -np.nan_to_num(table["total"], nan=-1))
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
    return study.result("rank", summary, tables, presentation, impacts=(marking("assets", [closes[k] for k in order]),))


def _deterministic(
    study: HydraulicStudy, options: RankOptions, register: Register, closes: list[Ints], summary: dict[str, Any]
) -> dict[str, Any]:
    judge, size = Consequences(study, options), len(closes)
    if options.timing == "snapshot" and not judge.has_demand:
        if options.contribution == "deterministic":
            raise InputError(
                "No customer with a weight has pressure and a demand at the snapshot. Use --at or --timing."
            )
        study.notices.append("No customer has pressure and a demand at the snapshot, so only paths rank the assets.")
        return {}
    stuck = (register.kinds[:size] == "valve") & (not options.valves_fail_shut)
    found = judge.of(closes, stuck, _downtimes(study, options, register.downtime[:size]))
    unsolved = np.flatnonzero(found["status"] == "unsolved")
    study.note_unsolved(register.names(unsolved))
    summary |= {"weighted_todini": judge.todini, "unsolved": len(unsolved)}
    valves = "is shut" if options.valves_fail_shut else "stays as it is, and follows no control"
    study.assumptions.append(f"A failed pipe or pump is closed, a tank or source is cut off, and a valve {valves}.")
    extra = len(register.ids) - size
    filler = {"status": "not tried", "critical_customers": []}
    return {
        name: [*values, *[filler[name]] * extra] if name in filler else np.append(values, np.full(extra, np.nan))
        for name, values in found.items()
    }


def _downtimes(study: HydraulicStudy, options: RankOptions, means: Floats) -> list[Distribution] | None:
    if options.timing == "snapshot":
        study.assumptions.append("Each outage is judged as it begins, with tanks at their levels then.")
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


def _combine(study: Study, table: dict[str, Any], most: float) -> dict[str, Floats]:
    """Section 3.5.1, and Eq. 14. `most` is the largest that the deterministic index can be."""
    largest = {part: float(np.nanmax(table[f"{part}_index"], initial=0)) for part in _PARTS if f"{part}_index" in table}
    parts = {part: table[f"{part}_index"] / (scale or 1) for part, scale in largest.items()}
    known = np.sum([~np.isnan(values) for values in parts.values()], axis=0)
    share = np.divide(1, known, out=np.full(len(known), np.nan), where=known > 0)
    contribution, error = np.nansum(list(parts.values()), axis=0) * share, 0 * share
    if scale := largest.get("probabilistic"):
        errors = np.nan_to_num(table["probabilistic_error"])
        of_scale = np.max(errors[table["probabilistic_index"] + errors >= scale])
        error = np.minimum((errors + np.nan_to_num(parts["probabilistic"]) * of_scale) / scale, 1) * share
        if scale < np.max(table["inherent"] * table["downtime"] / YEAR, where=table["birnbaum"] > 0, initial=0) < 1:
            study.notices.append(
                "No single failure cuts off much of the end users' weight, so the probabilistic contributions are "
                "shares of a small largest value. A higher failure rate can raise that, and lower the asset's own "
                "total."
            )
    absolute = np.nan_to_num(table.get("deterministic_index", 0)) / most + np.nan_to_num(
        table.get("probabilistic_index", 0)
    )
    return parts | {
        "contribution": contribution,
        "contribution_error": error,
        "total": contribution * table["inherent"],
        "absolute_total": absolute * share * table["inherent"],
        "absolute_total_error": np.nan_to_num(table.get("probabilistic_error", 0)) * share * table["inherent"],
    }


def _taken(values: Any, rows: Ints) -> Any:
    return [values[row] for row in rows.tolist()] if isinstance(values, list) else values[rows]


def _on_map(study: Study, register: Register, table: dict[str, Any]) -> dict[str, dict[str, Any]]:
    links, rows = len(study.network.links), np.full(len(study.network.ids), -1)
    rows[register.components] = np.arange(len(register.components))
    spread = {name: pd.api.extensions.take(table[name], rows, allow_fill=True) for name in ON_MAP}
    return {
        "links": columns.link_columns(study) | {name: values[:links] for name, values in spread.items()},
        "nodes": columns.node_columns(study) | {name: values[links:] for name, values in spread.items()},
    }
