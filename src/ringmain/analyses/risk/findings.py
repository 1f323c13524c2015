"""The result of `risk` in sentences."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ringmain.analyses.risk import money, phrases
from ringmain.analyses.risk.mains import TOP
from ringmain.analyses.risk.phrases import minutes
from ringmain.analyses.risk.setting import Setting
from ringmain.analyses.risk.worst_events import NO_LINK, Rescue
from ringmain.core import words
from ringmain.results.tables import Summary, Tables

_NOTABLE = 0.005  # a share
_SIZEABLE = 0.05
_LARGE_SEGMENT = 0.25  # of all customers
_LEAST_LINKS_OF_IT = 5
_ENOUGH_STARTS = 4


def findings(
    setting: Setting, summary: Summary, tables: Tables, rescues: Sequence[Rescue]
) -> list[str]:
    """Write the conclusions, the most important first."""
    headline = [_headline(setting, summary), _idle_standbys(setting, summary, tables, rescues)]
    sentences = [" ".join(filter(None, headline))]
    if summary["minutes_per_customer"] > 0:
        sentences += [
            _dependence_on_defaults(summary, tables),
            _largest_cause(setting, tables),
            _long_and_bad(setting, summary),
            _worst_zone(tables),
        ]
    sentences += [
        _critical_customers(tables),
        _other_losses(setting, summary, tables),
        _money(setting, summary),
        _largest_segment(setting),
        _intact_shortfall(summary),
    ]
    return [sentence for sentence in sentences if sentence]


def rests_on_defaults(summary: Summary) -> bool:
    """Return whether any real part of the yearly figure has a default rate or repair time."""
    return bool(max(summary["default_rate_share"], summary["default_time_share"]) > _NOTABLE)


def _headline(setting: Setting, summary: Summary) -> str:
    """The first sentence names what can fail, and every made-up figure that it rests on."""
    only_links = np.all(setting.rates.assets < len(setting.inputs.network.links))
    subject = "Failures of pipes, pumps and valves" if only_links else "Failures"
    if summary["minutes_per_customer"] > 0:
        figure = minutes(summary["minutes_per_customer"])
        claim = f"{subject} leave the average customer without water for {figure} a year"
    else:
        claim = f"{subject} leave no customer without water, in the events that were tried"

    basis = _basis(setting, summary)
    sentence = f"{claim}, on your own failure data and valves."
    if basis:
        sentence = f"{claim}, with {words.listing(basis)}."
    if summary["intact_customers_without_water"] > _SIZEABLE * summary["customers"]:
        sentence += " That is on top of what the model leaves them without when nothing fails."
    if summary["unsolved"]:
        sentence += f" It leaves out {words.count(summary['unsolved'], 'unsolved event')}."
    return sentence


def _basis(setting: Setting, summary: Summary) -> list[str]:
    rates = setting.rates
    basis = []
    for name, share, is_default in (
        ("failure rates", summary["default_rate_share"], rates.has_default_rate),
        ("repair times", summary["default_time_share"], rates.has_default_time),
    ):
        if share > 1 - _NOTABLE or (np.isnan(share) and is_default.any()):
            basis.append(f"default {name}")
        elif share > _NOTABLE:
            basis.append(f"default {name} (for {phrases.share(share)} of it)")

    if setting.isolation.rule == "assumed":
        basis.append("assumed valves")
    elif setting.isolation.rule == "links":
        basis.append("each link shut alone")
    if summary["estimated_customer_share"] > _SIZEABLE:
        origin = "population or demand" if setting.inputs.assets.population else "demand"
        some = "some " if summary["estimated_customer_share"] < 1 - _SIZEABLE else ""
        basis.append(f"{some}customers estimated from {origin}")
    if summary["tanks_topped_up"]:
        basis.append("an assumed supply to tanks that run dry")
    starts = len(setting.timeline.schedule.starts)
    if starts < _ENOUGH_STARTS:
        basis.append(f"only {words.count(starts, 'time')} of day tried")
    return basis


def _idle_standbys(
    setting: Setting, summary: Summary, tables: Tables, rescues: Sequence[Rescue]
) -> str:
    """Say how much comes from pumps whose standby the model never starts."""
    network = setting.inputs.network
    mains = tables["mains"]
    saved = 0.0
    standbys = []
    for kind, share, rescue in zip(mains["kind"], mains["share"], rescues, strict=False):
        link = rescue.link_to_open
        if kind == "pump" and link != NO_LINK and network.links.kind[link] == "pump":
            saved += share * rescue.restored
            standbys.append(network.links.ids[link])
    if saved < _SIZEABLE:
        return ""
    names = words.listing(list(dict.fromkeys(standbys)), 4)
    return (
        f"If crews start the standby pumps that no control starts ({names}), it is about "
        f"{minutes(summary['minutes_per_customer'] * (1 - saved))}."
    )


def _dependence_on_defaults(summary: Summary, tables: Tables) -> str:
    if not rests_on_defaults(summary):
        return ""
    sentence = (
        "With other plausible values for the defaults, the figure would lie between "
        f"{phrases.rounded(summary['least_minutes_per_customer'])} and "
        f"{phrases.rounded(summary['most_minutes_per_customer'])} minutes"
    )
    if np.count_nonzero(tables["mains"]["customer_minutes_per_year"]) > TOP:
        sentence += f", and {summary['top_ten_firm']} of the ten worst causes would likely stay so"
    return f"{sentence}."


def _largest_cause(setting: Setting, tables: Tables) -> str:
    mains = tables["mains"]
    pairs = tables["pairs"]
    harmful = mains[mains["customer_minutes_per_year"] > 0]
    if harmful.empty:
        return (
            "No single failure does so: all of it comes from failures that overlap, above all "
            f"{pairs['id'].iloc[0]}."
        )
    worst = harmful.iloc[0]
    name = worst["id"][0].lower() + worst["id"][1:]
    if worst["kind"] == "pipe":
        length = phrases.quantity(worst["length"], "length", setting.inputs.shown_units)
        name = f"the main from {worst['id']} ({length})"
    sentences = [f"The largest single cause is {name}, with {phrases.share(worst['share'])}."]
    origins = tables["assets"]["rate_origin"][tables["assets"]["main"] == worst["id"]]
    if worst["kind"] == "pump" and origins.str.startswith("default").all():
        sentences.append("Its rate is a guess, and a real station may have a standby: check both.")

    if len(harmful) > TOP:
        top = harmful.head(TOP)
        of_pipes = top["share"][top["kind"] == "pipe"].sum()
        sentence = f"The ten worst mains make up {phrases.share(top['share'].sum())}."
        if (top["kind"] != "pipe").any():
            sentence = (
                f"The ten worst make up {phrases.share(top['share'].sum())}: "
                f"{phrases.share(of_pipes)} is from mains, and the rest from other assets."
            )
        sentences.append(sentence)
    if pairs["share"].sum() > 2 * _NOTABLE:
        sentences.append(
            f"Failures that overlap cause {phrases.share(pairs['share'].sum())}, above all "
            f"{pairs['id'].iloc[0]}."
        )
    return " ".join(sentences)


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
    sizeable = zones[zones["customers"] >= 0.01 * zones["customers"].sum()]
    if len(sizeable) < 2:
        return ""
    worst = sizeable.loc[sizeable["minutes_per_customer"].idxmax()].to_dict()
    among = "" if len(sizeable) == len(zones) else " with at least 1 % of the customers"
    return (
        f'The worst served zone{among} is "{worst["id"]}": '
        f"{minutes(worst['minutes_per_customer'])} a year on average, for "
        f"{phrases.customers(worst['customers'])}."
    )


def _critical_customers(tables: Tables) -> str:
    if "critical" not in tables:
        return ""
    critical = tables["critical"]
    lacks_water = critical["intact_share_without_water"] > 0
    sentences = []
    if lacks_water.any():
        names = words.listing(critical["name"][lacks_water].tolist(), 4)
        sentences.append(f"Even with nothing failed, the model leaves {names} without water.")
    others = critical[~lacks_water]
    if len(others):
        named = [
            f"{name} for {minutes(value)} a year"
            for name, value in zip(others["name"], others["minutes_per_customer"], strict=True)
        ]
        sentences.append(f"Among critical customers, failures cut off {words.listing(named, 4)}.")
    return " ".join(sentences)


def _other_losses(setting: Setting, summary: Summary, tables: Tables) -> str:
    volume = phrases.quantity(summary["volume_lost_per_year"], "volume", setting.inputs.shown_units)
    sentence = f"In the whole network, about {volume} a year are not delivered."
    low_pressure = summary["low_pressure_minutes_per_customer"]
    if low_pressure < 0.5:
        return sentence
    sentence += f" The average customer also has {minutes(low_pressure)} a year of low pressure"
    causes = tables["causes"].set_index("id")["low_pressure_customer_minutes_per_year"]
    if len(causes) > 1 and causes.max() > causes.sum() / 2:
        sentence += f", mostly from {str(causes.idxmax()).lower()}"
    return f"{sentence}."


def _money(setting: Setting, summary: Summary) -> str:
    prices = "the prices given" if money.has_own_prices(setting) else "default prices"
    return (
        f"At {prices}, the harm to customers is worth "
        f"{money.in_words(setting, summary['interruption_cost_per_year'])} a year; that is no bill "
        f"that the utility pays. Repairs, {phrases.rounded(summary['failures_per_year'])} a year, "
        f"cost it {money.in_words(setting, summary['repair_cost_per_year'])}."
    )


def _largest_segment(setting: Setting) -> str:
    isolation = setting.isolation
    if isolation.rule != "valves":
        return ""
    by_segment = np.bincount(isolation.segments.of_node, setting.customers.number)
    share = by_segment.max() / setting.customers.total
    links = np.count_nonzero(isolation.segments.of_link == by_segment.argmax())
    if share < _LARGE_SEGMENT or links < _LEAST_LINKS_OF_IT:
        return ""
    return (
        f"One segment of {links:,} links holds {phrases.share(share)} of all customers, and any "
        "break in it shuts it. If the list of valves is not complete, use --isolation assumed."
    )


def _intact_shortfall(summary: Summary) -> str:
    unmet = 1 - summary["intact_served_fraction"]
    without_water = summary["intact_customers_without_water"]
    clauses = []
    if unmet > _NOTABLE:
        clauses.append(f"{words.percent(unmet)} of the demand is not met")
    if without_water:
        verb = "is" if without_water == 1 else "are"
        clauses.append(f"{phrases.customers(without_water)} {verb} without water at some time")
    if not clauses:
        return ""
    return f"Even with nothing failed, {' and '.join(clauses)}. That is not counted."
