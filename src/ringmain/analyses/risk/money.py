"""What interruptions and repairs are worth."""

from __future__ import annotations

import numpy as np

from ringmain.analyses.risk import phrases
from ringmain.analyses.risk.setting import Setting
from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.units import DAY
from ringmain.model import costs, planning
from ringmain.study.events.losses import PEOPLE_WITHOUT_WATER
from ringmain.study.events.scoring import VOLUME

_PRICES = frozenset({"water_value", "failure_cost"})


def interruption_cost(setting: Setting, totals: Floats) -> Floats:
    """Value the people's time without water, and any revenue that the data say is lost."""
    person_days = totals[..., PEOPLE_WITHOUT_WATER] / DAY
    lost_revenue = totals[..., VOLUME] * setting.inputs.assets.costs.lost_revenue
    return np.asarray(person_days * setting.planning.figures.water_value + lost_revenue)


def has_own_prices(setting: Setting) -> bool:
    """Return whether the user gave both the value of water and the cost of a failure."""
    return setting.planning.given >= _PRICES


def currency(setting: Setting) -> str:
    """Name the currency: that of the defaults while any is used, else the user's, or none."""
    if not has_own_prices(setting):
        return planning.CURRENCY
    assets = setting.inputs.assets
    named = assets.price_currency or assets.costs.currency
    return "" if named == costs.CURRENCY else named


def in_words(setting: Setting, amount: float) -> str:
    """Write a sum to two digits, with its currency."""
    return f"{phrases.rounded(amount)} {currency(setting)}".strip()


def prices_in_words(setting: Setting) -> str:
    """Return the assumption that states the prices."""
    figures = setting.planning.figures
    label = setting.planning.label
    sentence = (
        f"A person's day without water is worth {words.number(figures.water_value)}"
        f"{label('water_value')}, and a repair costs {words.number(figures.failure_cost)}"
        f"{label('failure_cost')}, in {currency(setting) or 'your own currency'}."
    )
    if setting.inputs.assets.costs.lost_revenue:
        sentence += " The lost revenue of the Costs sheet is added."
    return sentence


def currency_notices(setting: Setting) -> list[str]:
    """Warn if sums of the user's, which may be in any currency, are added to default dollars."""
    given = setting.planning.given & _PRICES
    has_own_sums = bool(given or setting.inputs.assets.costs.lost_revenue)
    if given == _PRICES or not has_own_sums:
        return []
    return [
        f"Your prices are taken as {planning.CURRENCY}, since they are added to a default. For "
        "another currency, give both --water-value and --failure-cost."
    ]
