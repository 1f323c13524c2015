"""Settles the planning figures: from the options, else the asset data, else the defaults."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ringmain.model.planning import PlanningFigures
from ringmain.study.inputs import Inputs


class Planning(NamedTuple):
    """The figures, and which of them the user gave."""

    figures: PlanningFigures
    given: frozenset[str]

    def label(self, name: str) -> str:
        """Return what follows a figure in a sentence, to mark it if it is a default."""
        return "" if name in self.given else " (a default)"


def settle_planning(inputs: Inputs, from_options: Mapping[str, float | None]) -> Planning:
    """Combine the figures. `from_options` are in SI units, with None for those not given."""
    given = dict(inputs.assets.planning)
    given.update({name: value for name, value in from_options.items() if value is not None})
    return Planning(PlanningFigures(**given), frozenset(given))
