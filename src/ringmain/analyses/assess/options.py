"""The options of `assess`."""

from __future__ import annotations

from ringmain.study.options.base import option
from ringmain.study.options.groups import DecompositionOptions, NetworkOptions
from ringmain.study.options.kinds import Ids


class AssessOptions(DecompositionOptions, NetworkOptions):
    """The options of paths and pressure, and those of the curve against failure probabilities."""

    heading = "More options"
    main = ("min_pressure", "source", "tanks_as_sources", "at")

    sensitivity: bool = option(True, "", "Compute the curve against the failure probabilities.")
    vary: Ids = option(
        (),
        "LINK",
        "A link whose probability that curve varies; repeat for several. All if not given.",
    )
