"""The options of `blocks`."""

from __future__ import annotations

from ringmain.study.options.base import Options, option
from ringmain.study.options.kinds import File, RandomTime


class BlocksOptions(Options):
    """The buffer, and which cut sets to list."""

    heading = "More options"
    main = ("storage", "downstream")

    storage: RandomTime | None = option(
        None,
        "TIME",
        "How long a buffer lasts: a time such as 25h, or uniform(0h, 50h), triangular(0h, 25h, "
        "200h), exponential(25h), lognormal(25h, 10h) or discrete(0h = 0.1, 25h = 0.9).",
    )
    downstream: File | None = option(
        None,
        "FILE",
        "The diagram of what lies downstream of the buffer. If not given, nothing does.",
    )
    order: int | None = option(
        None, "N", "The most members of a cut set to list. Any if not given.", ge=1
    )
    cut_sets: int = option(
        10_000, "N", "How many of the most probable cut sets to list.", ge=1, le=10**6
    )

    @property
    def has_buffer(self) -> bool:
        """Whether there is a buffer: one with a storage time, or with something downstream."""
        return self.storage is not None or self.downstream is not None
