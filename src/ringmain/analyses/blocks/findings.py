"""A block diagram's figures in words that a manager can read."""

from __future__ import annotations

from typing import Any

from ringmain.analyses.blocks.options import BlocksOptions
from ringmain.core import words
from ringmain.core.units import YEAR


def findings(
    summary: dict[str, Any],
    components: dict[str, Any],
    sets: list[tuple[int, ...]],
    options: BlocksOptions,
) -> list[str]:
    if not summary["unavailability"]:
        return ["The system is never down, at these failure probabilities."]
    overall = f"The system is down for {words.span(summary['unavailability'] * YEAR)} a year."
    if summary["mean_duration"]:
        often, lasting = (
            _once(summary["exact_failures_per_year"]),
            words.span(summary["mean_duration"]),
        )
        overall += f" It fails {often}, for {lasting} on average."
    first = int(components["criticality"].argmax())
    sentences = [
        overall,
        f"If {components['id'][first]} never failed, {words.percent(components['criticality'][first])} of that time "
        "would go.",
    ]
    singles, likeliest = (
        [components["id"][k] for k in ks] for ks in ([s[0] for s in sets if len(s) == 1], sets[0])
    )
    if len(likeliest) > 1:
        sentences.append(
            f"The likeliest cause is the failure of {words.listing(likeliest)} together."
        )
    if singles:
        sentences.append(
            f"It stops if {' or '.join(singles[:5])}{' or another' * (len(singles) > 5)} fails alone."
        )
    if options.storage:
        sentences.append(_buffer(summary, options.storage.text, bool(options.downstream)))
    return sentences


def _once(per_year: float) -> str:
    return f"once in {words.span(YEAR / per_year)}" if per_year > 1e-12 else "next to never"


def _buffer(summary: dict[str, Any], storage: str, downstream: bool) -> str:
    by_cause, printed = summary["losses_per_year"], summary["buffered_per_year"]
    sentence = f"With storage for {storage}{' h' * storage[-1].isdigit()}, customers lose water {_once(by_cause)}."
    if abs(printed - by_cause) > 0.1 * by_cause:
        reason = ", since it lets the buffer cover failures downstream too" * bool(
            printed < by_cause and downstream
        )
        sentence += f" The paper's Eq. 22 says {_once(printed)}{reason}."
    return sentence
