"""What the figures of `risk` mean, and the rankings and maps that show them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ringmain.analyses.risk import phrases
from ringmain.analyses.risk.findings import rests_on_defaults
from ringmain.analyses.risk.setting import Setting
from ringmain.core import words
from ringmain.results.presentation import (
    MapLayer,
    Measure,
    Presentation,
    Ranking,
    TableView,
    higher,
    lower,
)
from ringmain.results.tables import Summary, Tables
from ringmain.study import columns

_MINUTES = Measure(
    "minutes_per_customer",
    "Minutes without water",
    "number",
    "A year, for the average customer.",
)
_LONG_MINUTES = Measure(
    "long_minutes_per_customer",
    "Minutes in long interruptions",
    "number",
    "The part of the minutes without water that lies in long interruptions.",
)
_LOW_PRESSURE_MINUTES = Measure(
    "low_pressure_minutes_per_customer",
    "Minutes at low pressure",
    "number",
    "A year, for the average customer: with water, but under the minimum pressure.",
)
_INTERRUPTIONS = Measure(
    "interruptions_per_customer",
    "Interruptions a year",
    "number",
    "The failures that leave the average customer without water.",
)
_CUSTOMER_MINUTES = Measure(
    "customer_minutes_per_year",
    "Customer minutes a year",
    "number",
    "The minutes without water, summed over customers.",
)
_VOLUME = Measure(
    "volume_lost_per_year", "Volume lost a year", "volume", "The demand that is not delivered."
)
_SHARE = Measure("share", "Share", "share", "Of all customer minutes without water.")
_COST = Measure(
    "cost_per_year",
    "Harm and repairs a year",
    "number",
    "The value of the harm to customers, with the cost of the repairs.",
)
_FAILURES = Measure("failures_per_year", "Failures a year", "number", "The expected number.")
_CUSTOMERS = Measure("customers", "Customers", "number", "From the data, or estimated.")
_POPULATION = Measure("population", "Population", "number", "From the data, or estimated.")
_CUSTOMERS_HIT = Measure(
    "customers_per_failure",
    "Mean customers hit",
    "number",
    "Those whom one failure leaves without water at any time, on average.",
)
_VALVES = Measure("valves", "Valves to close", "text", "None if it is shut alone.")
_ZONE = Measure("zone", "Zone", "text", "From the data, or the pressure zone.")

_YEARLY_LOSSES = (
    _CUSTOMER_MINUTES,
    Measure(
        "minutes_per_customer",
        "Minutes per customer",
        "number",
        "What it adds to the yearly minutes of the whole network's average customer.",
    ),
    _SHARE,
    Measure(
        "long_customer_minutes_per_year",
        "In long interruptions",
        "number",
        "The part of the customer minutes that lies in long interruptions.",
    ),
    Measure(
        "low_pressure_customer_minutes_per_year",
        "At low pressure",
        "number",
        "Customer minutes a year with water, but under the minimum pressure.",
    ),
    _VOLUME,
)
_OF_CUSTOMERS = (_MINUTES, _LONG_MINUTES, _LOW_PRESSURE_MINUTES, _INTERRUPTIONS)
_OF_AN_ASSET = (
    Measure("main", "Main", "text", "The row of the table of mains that it belongs to."),
    _FAILURES,
    Measure("rate_origin", "Rate from", "text", "The asset data, or a default."),
    Measure("repair_time", "Repair time", "time", "The mean time out of service."),
    _CUSTOMERS_HIT,
    *_YEARLY_LOSSES,
    _COST,
)


def _error(measure: Measure) -> Measure:
    meaning = "The most that shortcuts may have changed it, with about 95 % confidence."
    return Measure(f"{measure.name}_error", f"{measure.label}: error", measure.kind, meaning)


_SUMMARY = (
    _MINUTES,
    _error(_MINUTES),
    _LONG_MINUTES,
    Measure(
        "bad_year_minutes_per_customer",
        "Minutes in a bad year",
        "number",
        "One year in twenty is worse than this.",
    ),
    Measure(
        "pair_minutes_per_customer",
        "Minutes from overlapping failures",
        "number",
        "The part of the minutes without water that pairs add to single failures.",
    ),
    _LOW_PRESSURE_MINUTES,
    _error(_LOW_PRESSURE_MINUTES),
    _INTERRUPTIONS,
    _VOLUME,
    _error(_VOLUME),
    _COST,
    Measure(
        "interruption_cost_per_year",
        "Harm to customers a year",
        "number",
        "The value of people's time without water, with any lost revenue.",
    ),
    Measure("repair_cost_per_year", "Cost of repairs a year", "number", "Of all failures."),
    Measure("currency", "Currency", "text", "Of the costs; empty if the user named none."),
    _FAILURES,
    Measure("customers", "Customers", "count", "All who are served."),
    Measure("population", "Population", "count", "From the data, or estimated."),
    Measure(
        "estimated_customer_share",
        "Customers estimated",
        "share",
        "The share of the customers that no table counts.",
    ),
    Measure(
        "default_rate_share",
        "Resting on default rates",
        "share",
        "The share of the minutes that involves an asset with a default rate.",
    ),
    Measure(
        "default_time_share",
        "Resting on default repair times",
        "share",
        "The share of the minutes that involves an asset with a default repair time.",
    ),
    Measure(
        "least_minutes_per_customer",
        "Minutes with mild defaults",
        "number",
        "When the defaults are varied, 5 % of the draws give less.",
    ),
    Measure(
        "most_minutes_per_customer",
        "Minutes with harsh defaults",
        "number",
        "When the defaults are varied, 5 % of the draws give more.",
    ),
    Measure("top_ten_share", "Share of the ten worst mains", "share", "Of all customer minutes."),
    Measure(
        "top_ten_firm",
        "Firm places in the top ten",
        "count",
        "The ten worst mains that stay so in 80 % of the draws, when the defaults are varied.",
    ),
    Measure(
        "intact_served_fraction",
        "Served when intact",
        "share",
        "The share of the demand that is delivered with nothing failed.",
    ),
    Measure(
        "intact_customers_without_water",
        "Without water when intact",
        "count",
        "The customers who are without water at some time with nothing failed.",
    ),
    Measure("tanks_topped_up", "Tanks topped up", "count", "Those that got an assumed inflow."),
    Measure("isolation", "Isolation", "text", "What a repair shuts: valves, assumed or links."),
    columns.MIN_PRESSURE,
    Measure("events", "Events", "count", "Single outages, times their starts and repair times."),
    Measure("events_simulated", "Events simulated", "count", "Those followed in time steps."),
    Measure("events_checked", "Events checked", "count", "Those drawn to measure the error."),
    Measure("pairs_tried", "Pairs tried", "count", "Of failures that overlap."),
    Measure("unsolved", "Unsolved", "count", "Events without a solution. They are never scored."),
)

_TABLES = (
    TableView(
        "mains",
        "Mains",
        (
            Measure("id", "Main", "text", "Pipes in series, named by their ends; or one asset."),
            Measure("rank", "Rank", "count", "By customer minutes, and then by volume."),
            Measure("kind", "Kind", "text", "Pipe, pump, valve, tank, reservoir or junction."),
            Measure("length", "Length", "length", "Of all its pipes."),
            _FAILURES,
            _CUSTOMERS_HIT,
            Measure(
                "storage_time",
                "Time before the loss",
                "time",
                "How long those who do not lose water at once keep it, on average.",
            ),
            *_YEARLY_LOSSES,
            _COST,
            Measure(
                "top_ten_chance",
                "In the top ten",
                "share",
                "How often it is among the ten worst when the defaults are varied.",
            ),
            Measure("members", "Assets", "text", "Its links, in their order."),
            Measure("valves", "Valves to close", "text", "For its riskiest pipe."),
            Measure("link_to_open", "Link to open", "text", "The closed link that helps most."),
            Measure("description", "What happens", "text", "For the ten worst."),
        ),
        brief=("failures_per_year", "customers_per_failure", "share"),
    ),
    TableView(
        "assets",
        "Assets",
        (
            Measure("id", "Asset", "text", "Its ID in the model."),
            Measure("kind", "Kind", "text", "Pipe, pump, valve, tank, reservoir or junction."),
            *_OF_AN_ASSET,
        ),
        sort_by="customer_minutes_per_year",
    ),
    TableView(
        "pairs",
        "Overlapping failures",
        (
            Measure("id", "Pair", "text", "Each asset stands for all that shut the same links."),
            Measure("first", "First", "text", "The ID of one asset."),
            Measure("second", "Second", "text", "The ID of the other."),
            Measure("kind", "Kind", "text", "Standby, twin mains, ring or busy mains."),
            Measure("overlaps_per_year", "Overlaps a year", "number", "How often both are out."),
            Measure("overlap_time", "Mean overlap", "time", "For how long both are out."),
            *_YEARLY_LOSSES,
            Measure(
                "cost_per_year", "Harm a year", "number", "The value of the harm to customers."
            ),
        ),
    ),
    TableView(
        "zones",
        "Zones",
        (
            Measure("id", "Zone", "text", "From the data, or the pressure zone."),
            replace(_CUSTOMERS, kind="count"),
            replace(_POPULATION, kind="count"),
            *_OF_CUSTOMERS,
            _CUSTOMER_MINUTES,
            _SHARE,
            _VOLUME,
        ),
    ),
    TableView(
        "critical",
        "Critical customers",
        (
            Measure("id", "Node", "text", "The node that serves the customer."),
            Measure("name", "Customer", "text", "Its name in the data, or else its node."),
            _ZONE,
            *_OF_CUSTOMERS,
            _VOLUME,
            Measure(
                "intact_share_without_water",
                "Without water when intact",
                "share",
                "The share of the time with nothing failed. It is not in the minutes.",
            ),
            Measure("worst_main", "Largest cause", "text", "The main that costs it most time."),
        ),
    ),
    TableView(
        "causes",
        "Causes",
        (Measure("id", "Cause", "text", "The kind of failure."), _FAILURES, *_YEARLY_LOSSES),
    ),
    TableView(
        "tanks",
        "Storage",
        (
            Measure("id", "Tank", "text", "The tank's ID in the model."),
            Measure("capacity", "Capacity", "volume", "Between its lowest and highest level."),
            Measure("mean_volume", "Mean volume", "volume", "Above its lowest level."),
            Measure(
                "zone_draw",
                "Draw on its zone",
                "flow",
                "The mean demand of its pressure zone, with what that passes on to others.",
            ),
            Measure(
                "storage_time",
                "Storage of its zone",
                "time",
                "How long the tanks of its zone last at that draw, from their mean volume.",
            ),
            Measure("least_storage_time", "Least storage", "time", "The same, from their lowest."),
            Measure("top_up", "Top-up", "flow", "The inflow that was assumed, if it runs dry."),
        ),
    ),
    TableView(
        "links",
        "Links",
        (*columns.LINK_NAME, *columns.LINK_SHAPE, *_OF_AN_ASSET, _VALVES),
        element="link",
        brief=("main", "failures_per_year", "customers_per_failure", "customer_minutes_per_year"),
        sort_by="customer_minutes_per_year",
    ),
    TableView(
        "nodes",
        "Nodes",
        (
            *columns.NODE_NAME,
            columns.NODE_SUPPLY[0],
            _ZONE,
            Measure("is_critical", "Critical", "flag", "Whether it serves a critical customer."),
            _CUSTOMERS,
            _POPULATION,
            *_OF_CUSTOMERS,
            _CUSTOMER_MINUTES,
            _VOLUME,
        ),
        element="node",
        brief=("zone", "customers", "minutes_per_customer"),
        sort_by="customer_minutes_per_year",
    ),
)

_RANKINGS = (
    Ranking(
        "The mains and other assets that cause most of it",
        "mains",
        by="",
        show=("rank", "id", "length", "minutes_per_customer", "share", "description"),
        wide=True,
    ),
    Ranking("Zones", "zones", by="", show=("id", "customers", "minutes_per_customer", "share")),
    Ranking(
        "Critical customers",
        "critical",
        by="",
        show=("name", "minutes_per_customer", "interruptions_per_customer", "worst_main"),
    ),
    Ranking(
        "Share by cause",
        "causes",
        by="",
        show=("id", "failures_per_year", "minutes_per_customer", "share"),
    ),
    Ranking(
        "Overlapping failures",
        "pairs",
        by="customer_minutes_per_year",
        show=("id", "overlaps_per_year", "minutes_per_customer"),
        rows=5,
    ),
    Ranking("Hours of storage", "tanks", by="", show=("id", "storage_time", "least_storage_time")),
)
_MAPS = (
    MapLayer(
        "causes",
        "Customer minutes a year that each link causes",
        "links",
        "customer_minutes_per_year",
        log=True,
        decades=3,
    ),
    MapLayer(
        "customers",
        "Minutes a year without water at each node",
        "nodes",
        "minutes_per_customer",
        log=True,
        decades=3,
    ),
    MapLayer(
        "consequence",
        "Customers hit by one failure",
        "links",
        "customers_per_failure",
        log=True,
        decades=4,
    ),
)
_NOISE = 1e-4
_TRENDS = (
    lower("minutes_per_customer", error="minutes_per_customer_error", noise=_NOISE)
    | lower(
        "low_pressure_minutes_per_customer",
        error="low_pressure_minutes_per_customer_error",
        noise=_NOISE,
    )
    | lower("volume_lost_per_year", error="volume_lost_per_year_error", noise=_NOISE)
    | lower("long_minutes_per_customer", error="minutes_per_customer_error", noise=_NOISE)
    | lower(
        "bad_year_minutes_per_customer",
        "pair_minutes_per_customer",
        "interruptions_per_customer",
        "customer_minutes_per_year",
        "long_customer_minutes_per_year",
        "customers_per_failure",
        "cost_per_year",
        "interruption_cost_per_year",
        "repair_cost_per_year",
        "failures_per_year",
        noise=1e-3,
    )
    | lower("unsolved", "intact_customers_without_water")
    | higher("intact_served_fraction", "storage_time", "least_storage_time", noise=1e-3)
)


def present(
    setting: Setting, summary: Summary, tables: Tables, findings: Sequence[str]
) -> Presentation:
    """Declare how the result is shown."""
    quality = "every event simulated"
    if summary["events_checked"]:
        error = max(summary["minutes_per_customer_error"], 1e-3 * summary["minutes_per_customer"])
        quality = f"shortcuts err by under {words.number(error, 1)}"
    if rests_on_defaults(summary):
        least = phrases.rounded(summary["least_minutes_per_customer"])
        quality = f"plausibly {least} to {phrases.rounded(summary['most_minutes_per_customer'])}"
    threshold = words.hours(setting.planning.figures.long_interruption)
    is_estimated = summary["estimated_customer_share"] > 0.05
    presentation = Presentation(
        title="A year of failures",
        subject=columns.subject(setting.inputs.network),
        findings=tuple(findings),
        summary=_SUMMARY,
        headline={
            "minutes_per_customer": quality,
            "long_minutes_per_customer": f"{threshold} or more",
            "bad_year_minutes_per_customer": "1 year in 20",
            "customers": "estimated" if is_estimated else "from the data",
        },
        tables=_TABLES,
        rankings=_RANKINGS,
        maps=_MAPS,
        trends=_TRENDS,
    )
    return presentation.limited_to(tables)
