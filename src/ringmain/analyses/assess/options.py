"""The options of `assess`."""

from __future__ import annotations

from ringmain.study.options import DecompositionOptions, Ids, NetworkOptions, option


class AssessOptions(DecompositionOptions, NetworkOptions):
    heading = "More options"
    main = ("min_pressure", "source", "tanks_as_sources", "at")

    sensitivity: bool = option(True, "", "Compute the curve against the failure probabilities.")
    vary: Ids = option(
        (),
        "LINK",
        "A link whose probability that curve varies; repeat for several. All if not given.",
    )
