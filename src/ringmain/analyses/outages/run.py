"""Runs the outages, and gathers their tables."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ringmain.analyses.outages.cases import asset_cases, replayed, segment_cases
from ringmain.analyses.outages.findings import findings
from ringmain.analyses.outages.options import OutagesOptions
from ringmain.analyses.outages.scoring import Scorer, Scores
from ringmain.analyses.outages.tally import NOISE
from ringmain.analyses.outages.timelines import timelines
from ringmain.analyses.outages.view import OF_SHOWN, present
from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.export.result import Result
from ringmain.graph.segments import Segments
from ringmain.study import columns
from ringmain.study.hydraulics import HydraulicStudy
from ringmain.study.inputs import Assets, Model
from ringmain.study.naming import critical_customers

Tables = dict[str, dict[str, Any]]


def run(model: Model, assets: Assets, options: OutagesOptions) -> Result:
    study = HydraulicStudy(model, assets, options)
    options = replayed(study, options)
    nodes, critical, duration = (
        study.network.nodes,
        critical_customers(study, options.critical),
        _duration(study, options),
    )
    link_cases, node_cases, failing, joint = asset_cases(study, options)
    sweeps_all = not (options.only or options.fail)
    segments = (
        segment_cases(study) if options.segments or (study.assets.valves and sweeps_all) else None
    )

    if not sweeps_all:
        study.assumptions.append(
            "Worst outages and expected shortfalls cover only the assets that were named."
        )
    scorer = Scorer(study, critical, duration)
    tried = [link_cases, node_cases, joint, *(segments or ())[:1]]
    scores = {cases.table: scorer.score(cases) for cases in tried if cases.names}
    tables: Tables = {name: dict(score.columns) for name, score in scores.items()}
    tables["links"] |= columns.link_columns(study)
    tables["nodes"] = (
        columns.node_columns(study) | {"is_critical": critical} | _exposure(scorer, scores)
    )
    if len(failing):
        tables["facilities"] |= {
            "id": [nodes.ids[node] for node in failing],
            "kind": nodes.kind[failing],
        }
    if joint.names:
        tables["combination"]["id"] = joint.names
    if segments:
        _add_segments(study, scorer, scores["segments"], tables, *segments[1:])

    shown, row = _shown(scores)
    _add_shown(study, scorer, shown.cases.links[row], tables)
    repeated = (
        "combination" if len({*options.fail}) == 1 else ""
    )  # a combination of one is that asset's own outage
    distinct = [score for name, score in scores.items() if name != repeated]
    unsolved = [
        score.cases.names[row]
        for score in distinct
        for row in np.flatnonzero(score.cases.chosen & ~score.solved)
    ]
    study.note_unsolved(unsolved)
    summary = columns.common_summary(study) | {
        name: _cell(shown.columns[name][row]) for name in OF_SHOWN
    }
    singles = [scores[name].columns for name in ("links", "facilities") if name in scores]
    summary |= {
        "outage": shown.cases.names[row],
        "outages": sum(int(score.cases.chosen.sum()) for score in distinct),
        "harmful_outages": sum(int(np.sum(_harmful(score.columns))) for score in distinct),
        "unsolved": len(unsolved),
        "engine": options.engine,
        "duration": duration or None,
        "intact_served_fraction": scorer.share(scorer.delivered.sum()),
        "expected_shortfall": sum(np.nansum(table["risk"]) for table in singles),
    }
    sentences = findings(study, summary, tables, float(scorer.required.sum()), sweeps_all)
    presentation = present(study, summary, tables, sentences, shown.cases.links[row])
    return study.result(
        "outages", summary, tables, presentation, impacts=tuple(s.impacts for s in scores.values())
    )


def _harmful(table: dict[str, Any]) -> Any:
    return (
        (table["shortfall"] > 0) & (table["nodes_cut_off"] + table["nodes_low_pressure"] > 0)
    ).fillna(False)


def _cell(value: Any) -> Any:
    return None if value is pd.NA else value


def _duration(study: HydraulicStudy, options: OutagesOptions) -> int:
    duration = study.seconds(options.duration) if options.duration else 0
    if not duration:
        study.assumptions.append(
            "Each outage is solved at the moment it begins, with tanks at their levels then."
        )
        if study.physics.rules:
            study.notices.append(
                "Rules act only between time steps, so none answers an outage at the snapshot, by starting a standby "
                "pump for instance. Add --duration to let them."
            )
        return 0
    study.assumptions.append(
        f"Each outage lasts {study.show(duration, 'time')}, through which patterns, controls and rules act. "
        "Flows are means over that time, and a node counts if it is affected at any moment."
    )
    if options.duration and not options.duration.unit:
        study.notices.append(f"The duration was read as {study.show(duration, 'time')}.")
    if study.at + duration > study.network.duration:
        study.notices.append(
            f"The model's duration is {words.clock(study.network.duration)}; it was run on to "
            f"{words.clock(study.at + duration)}, with its patterns repeating."
        )
    return duration


def _share_of_demand(scorer: Scorer, flows: Floats) -> Floats:
    return np.clip(flows / np.where(scorer.required > 0, scorer.required, np.nan), 0, 1)


def _exposure(scorer: Scorer, scores: dict[str, Scores]) -> dict[str, Any]:
    """Each node's worst outage and expected shortfall, over the assets that failed one at a time."""
    singles = [scores[name] for name in ("links", "facilities") if name in scores]
    losses = np.array([score.worst_loss for score in singles])
    rows = [
        (singles[k], singles[k].worst_row[node])
        for node, k in enumerate(losses.argmax(axis=0).tolist())
    ]
    names = [
        score.cases.names[row].split(" ", 1) if row >= 0 else (None, None) for score, row in rows
    ]
    return {
        "served_fraction": _share_of_demand(scorer, scorer.delivered),
        "worst_outage": [name for _, name in names],
        "worst_outage_kind": [kind for kind, _ in names],
        "worst_loss": _share_of_demand(scorer, losses.max(axis=0)),
        "expected_shortfall": np.sum([score.expected for score in singles], axis=0),
    }


def _add_segments(
    study: HydraulicStudy,
    scorer: Scorer,
    score: Scores,
    tables: Tables,
    found: Segments,
    described: dict[str, Any],
) -> None:
    ids, wet = (
        np.array(described["id"], dtype=object),
        (study.network.nodes.kind == "junction") & ~np.isnan(scorer.head),
    )
    inside = np.bincount(found.of_node[wet], minlength=found.size)
    tables["segments"] |= described | {
        "nodes_cut_off_downstream": np.maximum(score.columns["nodes_cut_off"] - inside, 0)
    }
    tables["links"] |= {
        "segment": ids[found.of_link].tolist(),
        "segment_shortfall": score.columns["shortfall"][found.of_link],
    }
    tables["nodes"] |= {
        "segment": ids[found.of_node].tolist(),
        "worst_segment": [ids[row] if row >= 0 else None for row in score.worst_row.tolist()],
        "segment_expected_shortfall": score.expected,
    }


def _shown(scores: dict[str, Scores]) -> tuple[Scores, int]:
    """The outage that the result describes in full: the combination, or else the worst single asset."""
    if "combination" in scores:
        return scores["combination"], 0
    singles = [scores[name] for name in ("links", "facilities") if name in scores]
    ranks = [
        np.where(s.solved, s.columns["shortfall"], np.where(s.cases.chosen, -1, -2))
        for s in singles
    ]
    best = int(np.argmax([rank.max() for rank in ranks]))
    return singles[best], int(ranks[best].argmax())


def _add_shown(study: HydraulicStudy, scorer: Scorer, outage: Ints, tables: Tables) -> None:
    nodes, states = study.network.nodes, study.engine.snapshots([outage], flows=True)
    solved, head, outflow = states.solved[0], states.head[0], states.outflow[0]
    tables["links"] |= {
        "flow": study.snapshot.flow,
        "outage_flow": np.where(solved, states.flow[0], np.nan),
    }
    if scorer.period:
        course = scorer.period.follow(outage)
        solved, head, outflow = course.solved, course.head, scorer.delivered - course.lost
        if solved:
            tables |= timelines(study, scorer.period, course)
    lost = _share_of_demand(scorer, np.where(solved, scorer.delivered - outflow, np.nan))
    lost[lost < NOISE] = 0.0
    if solved and (
        names := study.node_names((head < nodes.elevation - 1) & (nodes.kind == "junction"))
    ):
        study.notices.append(
            f"In the outage shown, the pressure is negative at {words.count(len(names), 'node')}: "
            f"{words.listing(names, 5)}. As in EPANET, pipes there stay full and can act as siphons, which may flatter "
            "the supply beyond them."
        )
    tables["nodes"] |= {
        "outage_pressure": np.where(
            solved & (nodes.kind != "reservoir"), head - nodes.elevation, np.nan
        ),
        "outage_loss": lost,
        "outage_shortfall": lost * scorer.required,
    }
