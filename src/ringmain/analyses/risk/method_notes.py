"""The notes that follow from a year's losses: the method, its error, and what was not solved."""

from __future__ import annotations

import numpy as np

from ringmain.analyses.risk import money, phrases
from ringmain.analyses.risk.options import RiskOptions
from ringmain.analyses.risk.sensitivity import CLASS_FACTOR, MAIN_FACTOR
from ringmain.analyses.risk.setting import Setting
from ringmain.core import words
from ringmain.core.units import MINUTE
from ringmain.study.notes import Notes
from ringmain.study.year.losses import Year


def add_notes(setting: Setting, year: Year, options: RiskOptions, notes: Notes) -> None:
    """Add the assumptions and notices, and a finding if tanks were topped up."""
    notes.assumptions.append(money.prices_in_words(setting))
    notes.notices += money.currency_notices(setting)
    if options.stuck_valves and setting.isolation.rule == "links":
        notes.notices.append("--stuck-valves has no effect with --isolation links.")
    elif options.stuck_valves:
        notes.assumptions.append(
            f"Each isolation valve fails to close in {words.percent(options.stuck_valves)} of "
            "tries, and the segment beyond it is then shut too. In a large network the rarer of "
            "those cases are drawn at random, which the stated error leaves out."
        )
    if options.pairs:
        notes.assumptions.append(
            f"Assets fail independently. Overlaps were tried for "
            f"{words.count(year.pairs_tried, 'pair')}, with tanks at their usual levels when the "
            "overlap begins. Other pairs, and three failures at once, are left out."
        )
    else:
        notes.assumptions.append("Assets fail one at a time: overlapping failures are left out.")
    notes.assumptions.append(_method(setting, year))
    if setting.rates.has_default_rate.any() or setting.rates.has_default_time.any():
        notes.assumptions.append(
            "To test the defaults, the rate of each material and kind was varied by up to "
            f"{CLASS_FACTOR:g} times either way, that of each main by up to {MAIN_FACTOR:g} times "
            "more, and repair times from all short to all long."
        )
    _note_top_up(setting, notes)
    _note_unsolved(setting, year, notes)


def _method(setting: Setting, year: Year) -> str:
    if not len(year.check.drawn):
        return "Every event was simulated in full, so there is no error from shortcuts."
    error = phrases.minutes(year.check.bound[0] / MINUTE / setting.customers.total)
    return (
        "Events that could matter were simulated, and the others were summed from snapshots or "
        f"from the layout. To check that, {len(year.check.drawn)} events were drawn at random and "
        f"simulated in full. With about 95 % confidence, the most that the shortcuts change the "
        f"yearly figure is {error}. That says nothing of errors in the model or the rates."
    )


def _note_top_up(setting: Setting, notes: Notes) -> None:
    balanced = setting.balanced
    names = setting.inputs.network.nodes.ids
    units = setting.inputs.shown_units
    added = [
        f"{phrases.quantity(tank.top_up, 'flow', units)} at {names[tank.node]}"
        for tank in balanced.hydraulics.physics.tanks
        if tank.top_up
    ]
    if added:
        notes.findings.append(
            "As it stands, the model cannot run over time: its tanks drain, and "
            f"{phrases.share(balanced.unmet_as_modelled)} of the demand is not met. So a steady "
            f"inflow that never fails was assumed: {words.listing(added, 4)}. --no-top-up runs the "
            "model as it is."
        )


def _note_unsolved(setting: Setting, year: Year, notes: Notes) -> None:
    network = setting.inputs.network
    names = network.names(year.unsolved_assets)
    for pair in year.unsolved_pairs:
        names.append(" with ".join(network.names(np.array([pair.first, pair.second]))))
    if names:
        notes.notices.append(
            f"{words.count(year.unsolved, 'event')} could not be solved, in the failure of "
            f"{words.listing(names, 20)}. Each of those counts by its other events, or not at all. "
            "Look for pressure controls that undo each other."
        )
