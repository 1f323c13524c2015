"""The result of `risk` in sentences, and the notes that follow from the year's losses."""

from __future__ import annotations

import numpy as np

from ringmain.analyses.risk import money
from ringmain.analyses.risk.mains import TOP
from ringmain.analyses.risk.options import RiskOptions
from ringmain.analyses.risk.sensitivity import CLASS_FACTOR, MAIN_FACTOR
from ringmain.analyses.risk.setting import Setting
from ringmain.analyses.risk.stories import customers_in_words, how_often
from ringmain.core import words
from ringmain.results.tables import Summary, Tables
from ringmain.study.notes import Notes
from ringmain.study.year.losses import Year

_NOTABLE = 0.005  # a share
_MOSTLY = 0.5
_LARGE_SEGMENT = 0.25  # of all customers


def findings(setting: Setting, summary: Summary, tables: Tables) -> list[str]:
    """Write the conclusions, the most important first."""
    sentences = [_headline(setting, summary)]
    if summary["minutes_per_customer"] > 0:
        sentences += [
            _worst_mains(setting, summary, tables),
            _long_and_bad(setting, summary),
            _worst_zone(tables),
            _critical_customers(tables),
            _pairs(summary, tables),
            _dependence_on_defaults(summary, tables),
        ]
    sentences += [
        _other_losses(setting, summary),
        _largest_segment(setting),
        _intact_shortfall(setting, summary),
    ]
    return [sentence for sentence in sentences if sentence]


def add_notes(setting: Setting, year: Year, options: RiskOptions, notes: Notes) -> None:
    """State the method and its error, and name what was not solved."""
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
            f"Assets fail independently. {words.count(year.pairs_tried, 'pair')} of them were "
            "tried together, with tanks at their usual levels when the overlap begins. Other "
            "pairs, and three failures at once, are left out."
        )
    else:
        notes.assumptions.append("Assets fail one at a time: overlapping failures are left out.")
    notes.assumptions.append(_method(year))
    if setting.rates.has_default_rate.any() or setting.rates.has_default_time.any():
        notes.assumptions.append(
            "To test the defaults, the rate of each material and kind was varied by up to "
            f"{CLASS_FACTOR:g} times either way, that of each main by up to {MAIN_FACTOR:g} times "
            "more, and repair times from all short to all long."
        )
    _note_top_up(setting, notes)

    network = setting.inputs.network
    names = network.names(year.unsolved_assets)
    for pair in year.unsolved_pairs:
        names.append(" with ".join(network.names(np.array([pair.first, pair.second]))))
    if names:
        notes.notices.append(
            f"{words.count(year.unsolved, 'event')} could not be solved, in the failure of "
            f"{words.listing(names, 20)}. Each of those counts by its other starts, or not at all. "
            "Look for pressure controls that undo each other."
        )


def minutes(value: float) -> str:
    """Write a number of minutes to the digits that it deserves."""
    number = words.number(value, 2)
    return f"{number} minute" if number == "1" else f"{number} minutes"


def _headline(setting: Setting, summary: Summary) -> str:
    """The first sentence names every made-up figure that it rests on."""
    rates = setting.rates
    if summary["minutes_per_customer"] > 0:
        claim = (
            "Failures leave the average customer without water for "
            f"{minutes(summary['minutes_per_customer'])} a year"
        )
    else:
        claim = "No failure that was tried leaves any customer without water"

    basis = []
    for name, share, is_default in (
        ("failure rates", summary["default_rate_share"], rates.has_default_rate),
        ("repair times", summary["default_time_share"], rates.has_default_time),
    ):
        if share > 1 - _NOTABLE or (np.isnan(share) and is_default.any()):
            basis.append(f"default {name}")
        elif share > _NOTABLE:
            basis.append(f"default {name} (for {words.percent(share)} of it)")
    if basis == ["default failure rates", "default repair times"]:
        basis = ["default failure rates and repair times"]
    if setting.isolation.rule == "assumed":
        basis.append("assumed valves")
    elif setting.isolation.rule == "links":
        basis.append("each link shut alone")
    if summary["estimated_customer_share"] > _MOSTLY:
        basis.append("customers estimated from demand")
    elif summary["estimated_customer_share"] > 10 * _NOTABLE:
        basis.append("some customers estimated")
    if summary["tanks_topped_up"]:
        basis.append("an assumed supply to tanks that run dry")

    sentence = f"{claim}, on your own failure data and valves."
    if basis:
        sentence = f"{claim}, with {words.listing(basis)}."
    if summary["intact_customers_without_water"] > 10 * _NOTABLE * summary["customers"]:
        sentence += " That is on top of what the model leaves them without when nothing fails."
    if summary["unsolved"]:
        sentence += f" It leaves out {words.count(summary['unsolved'], 'unsolved event')}."
    return sentence


def _worst_mains(setting: Setting, summary: Summary, tables: Tables) -> str:
    mains = tables["mains"]
    harmful = mains[mains["customer_minutes_per_year"] > 0]
    if harmful.empty:
        return "No single failure does so: all of it comes from failures that overlap."
    worst = harmful.iloc[0]
    name = worst["id"][0].lower() + worst["id"][1:]
    if worst["kind"] == "pipe":
        name = f"the main from {worst['id']} ({length_in_words(setting, worst['length'])})"
    sentence = (
        f"The largest cause is {name}, with {words.percent(worst['share'])}. It fails "
        f"{how_often(worst['failures_per_year'])}."
    )
    if len(harmful) > TOP:
        sentence += f" The ten worst mains cause {words.percent(summary['top_ten_share'])}."
    return sentence


def length_in_words(setting: Setting, metres: float) -> str:
    """Write a length in whole metres or feet."""
    units = setting.inputs.shown_units
    return f"{words.number(metres / units.size('length'), 2)} {units.label('length')}"


def _long_and_bad(setting: Setting, summary: Summary) -> str:
    threshold = words.hours(setting.planning.figures.long_interruption)
    sentence = (
        f"Interruptions of {threshold} or more make up "
        f"{minutes(summary['long_minutes_per_customer'])}."
    )
    bad_year = summary["bad_year_minutes_per_customer"]
    if bad_year == 0:
        return f"{sentence} At least 19 years in 20 have no interruption at all."
    sentence += f" One year in twenty is worse than {minutes(bad_year)}"
    if bad_year < summary["minutes_per_customer"]:
        sentence += "; the mean is higher, because of still rarer and larger failures"
    return f"{sentence}."


def _worst_zone(tables: Tables) -> str:
    zones = tables["zones"]
    sizeable = zones[zones["customers"] >= 2 * _NOTABLE * zones["customers"].sum()]
    if len(sizeable) < 2:
        return ""
    worst = sizeable.loc[sizeable["minutes_per_customer"].idxmax()].to_dict()
    among = "" if len(sizeable) == len(zones) else " with at least 1 % of the customers"
    return (
        f'The worst served zone{among} is "{worst["id"]}": '
        f"{minutes(worst['minutes_per_customer'])} a year for each of its "
        f"{customers_in_words(worst['customers'])}."
    )


def _critical_customers(tables: Tables) -> str:
    if "critical" not in tables:
        return ""
    critical = tables["critical"]
    named = [
        f"{name} {words.number(value, 2)}"
        for name, value in zip(critical["name"], critical["minutes_per_customer"], strict=True)
    ]
    return f"Minutes a year without water for critical customers: {words.listing(named, 4)}."


def _pairs(summary: Summary, tables: Tables) -> str:
    share = summary["pair_minutes_per_customer"] / summary["minutes_per_customer"]
    if share < 2 * _NOTABLE:
        return ""
    worst = tables["pairs"].iloc[0]
    return f"Failures that overlap cause {words.percent(share)}, above all {worst['id']}."


def _dependence_on_defaults(summary: Summary, tables: Tables) -> str:
    if not max(summary["default_rate_share"], summary["default_time_share"]) > _NOTABLE:
        return ""
    sentence = (
        "With other plausible values for the defaults, the figure would lie between "
        f"{words.number(summary['least_minutes_per_customer'], 2)} and "
        f"{minutes(summary['most_minutes_per_customer'])}"
    )
    if np.count_nonzero(tables["mains"]["customer_minutes_per_year"]) > TOP:
        sentence += f", and {summary['top_ten_firm']} of the ten worst mains would likely stay so"
    return f"{sentence}."


def _other_losses(setting: Setting, summary: Summary) -> str:
    volume = float(f"{summary['volume_lost_per_year']:.3g}")
    units = setting.inputs.shown_units
    shown = float(f"{volume / units.size('volume'):.2g}")
    prices = "the prices given" if money.has_own_prices(setting) else "default prices"
    return (
        f"A year has about {words.number(summary['failures_per_year'], 2)} failures, "
        f"{words.number(shown)} {units.label('volume')} not delivered, and "
        f"{minutes(summary['low_pressure_minutes_per_customer'])} of low pressure for each "
        f"customer. At {prices}, interruptions cost "
        f"{money.in_words(setting, summary['interruption_cost_per_year'])} and repairs "
        f"{money.in_words(setting, summary['repair_cost_per_year'])}."
    )


def _largest_segment(setting: Setting) -> str:
    isolation = setting.isolation
    if isolation.rule != "valves":
        return ""
    by_segment = np.bincount(isolation.segments.of_node, setting.customers.number)
    share = by_segment.max() / setting.customers.total
    pipes = np.count_nonzero(isolation.segments.of_link == by_segment.argmax())
    if share < _LARGE_SEGMENT or pipes < 20:
        return ""
    return (
        f"One segment of {pipes:,} links holds {words.percent(share)} of all customers, and any "
        "break in it shuts it. If the list of valves is not complete, use --isolation assumed."
    )


def _intact_shortfall(setting: Setting, summary: Summary) -> str:
    unmet = 1 - summary["intact_served_fraction"]
    without_water = summary["intact_customers_without_water"]
    clauses = []
    if unmet > _NOTABLE:
        clauses.append(f"{words.percent(unmet)} of the demand is not met")
    if without_water:
        verb = "is" if without_water == 1 else "are"
        clauses.append(f"{customers_in_words(without_water)} {verb} without water at some time")
    if not clauses:
        return ""
    return f"Even with nothing failed, {' and '.join(clauses)}. None of that is counted."


def _method(year: Year) -> str:
    if not len(year.check.drawn):
        return "Every event was simulated in full, so there is no error from shortcuts."
    return (
        "Events that could matter were simulated, and the others were summed from snapshots or "
        f"from the layout. The stated errors come from {len(year.check.drawn)} events drawn at "
        "random and simulated in full. They hold with about 95 % confidence, and say nothing of "
        "errors in the model or the rates."
    )


def _note_top_up(setting: Setting, notes: Notes) -> None:
    balanced = setting.balanced
    names = setting.inputs.network.nodes.ids
    added = [
        f"{setting.inputs.show(tank.top_up, 'flow')} at {names[tank.node]}"
        for tank in balanced.hydraulics.physics.tanks
        if tank.top_up
    ]
    if added:
        notes.findings.append(
            "As it stands, the model cannot run over time: its tanks drain, and "
            f"{words.percent(balanced.unmet_as_modelled)} of the demand is not met. So a steady "
            f"inflow that never fails was assumed: {words.listing(added, 4)}. --no-top-up runs the "
            "model as it is."
        )
