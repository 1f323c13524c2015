"""The options of `check`."""

from __future__ import annotations

from ringmain.study.options.groups import NetworkOptions


class CheckOptions(NetworkOptions):
    """`check` reads and settles all that `assess` would, and has no options of its own."""

    main = ("directed",)
