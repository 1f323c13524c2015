"""Runs a year of failures."""

from __future__ import annotations

from ringmain.analyses.risk import tables
from ringmain.analyses.risk.findings import findings
from ringmain.analyses.risk.impacts import impacts
from ringmain.analyses.risk.mains import find_mains
from ringmain.analyses.risk.method_notes import add_notes
from ringmain.analyses.risk.options import RiskOptions
from ringmain.analyses.risk.sensitivity import vary_defaults
from ringmain.analyses.risk.setting import settle
from ringmain.analyses.risk.view import present
from ringmain.analyses.risk.worst_events import look_closer
from ringmain.export.result import Result
from ringmain.study.inputs import Assets, Model, load_inputs
from ringmain.study.result import build_result
from ringmain.study.year.losses import evaluate_year
from ringmain.study.year.pairs import overlapping_pairs
from ringmain.study.year.singles import single_failures


def run(model: Model, assets: Assets, options: RiskOptions) -> Result:
    """Find what every failure costs, and add that up over a year."""
    inputs, notes = load_inputs(model, assets, options, repair_times_optional=True)
    setting = settle(inputs, options, notes)
    timeline = setting.timeline
    rates = setting.rates

    singles = single_failures(
        timeline, rates, setting.isolation, options.stuck_valves, options.seed
    )
    pairs = overlapping_pairs(timeline, singles, rates.per_year) if options.pairs else []
    year = evaluate_year(timeline, rates, singles, pairs, options.max_error, options.seed)
    add_notes(setting, year, options, notes)

    mains = find_mains(setting, year)
    rescues = look_closer(setting, year, mains)
    sensitivity = vary_defaults(rates, year, mains, options.seed)

    of_assets = tables.assets(setting, year, mains)
    of_nodes = tables.nodes(setting, year)
    frames = {
        "mains": tables.mains(setting, year, mains, rescues, sensitivity),
        "assets": of_assets,
        "pairs": tables.pairs(setting, year),
        "zones": tables.zones(of_nodes),
        "causes": tables.causes(setting, year),
        "links": tables.links(setting, of_assets),
        "nodes": of_nodes,
    }
    if setting.customers.is_critical.any():
        frames["critical"] = tables.critical(setting, year, mains, of_nodes)
    if timeline.physics.tanks:
        frames["tanks"] = tables.tanks(setting)
    summary = tables.summary(setting, year, frames["mains"], sensitivity)
    sentences = findings(setting, summary, frames, rescues)
    return build_result(
        "risk",
        inputs,
        options,
        notes,
        summary=summary,
        tables=frames,
        presentation=present(setting, summary, frames, sentences),
        impacts=impacts(setting, year, mains),
    )
