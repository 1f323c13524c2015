"""How often each asset is put out of service, by attack or by accident (STOP-IT Eq. 12 and 13)."""

from __future__ import annotations

from typing import NamedTuple

from ringmain.analyses.rank.register import Register
from ringmain.core.arrays import Floats
from ringmain.core.units import YEAR
from ringmain.model.attack_scores import ATTEMPT_SCORES, GENERAL_SCORES, SUCCESS_SCORES


class InherentVulnerability(NamedTuple):
    """The likelihood side of the risk, by row of the register."""

    general_frequency: Floats
    """Attacks a year: the product of S0 to S4."""

    attempt_factor: Floats
    """The product of S5 to S10."""

    success_probability: Floats
    """The product of S11 to S13."""

    attacks_per_year: Floats
    """Successful ones: the product of those three."""

    failures_per_year: Floats
    events_per_year: Floats
    """The sum of attacks and failures, which is the inherent vulnerability itself."""


def inherent_vulnerability(register: Register) -> InherentVulnerability:
    """Multiply each asset's scores into a rate of attacks, and add its failure rate."""
    scores = register.scores_or_placeholders
    general = scores[:, GENERAL_SCORES].prod(axis=1)
    attempt = scores[:, ATTEMPT_SCORES].prod(axis=1)
    success = scores[:, SUCCESS_SCORES].prod(axis=1)
    attacks = general * attempt * success
    failures = register.rate * YEAR
    return InherentVulnerability(
        general_frequency=general,
        attempt_factor=attempt,
        success_probability=success,
        attacks_per_year=attacks,
        failures_per_year=failures,
        events_per_year=attacks + failures,
    )
