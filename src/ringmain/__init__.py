"""Ringmain tells a water utility where its network is weak.

>>> import ringmain
>>> result = ringmain.assess(ringmain.example())
>>> sorted(result.tables)
['failure_sensitivity', 'links', 'nodes', 'pressure_sensitivity']
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ringmain.core.errors import InputError, OutputError, RingmainError
from ringmain.core.version import __version__

if TYPE_CHECKING:
    from ringmain.analyses.catalog import (
        assess,
        blocks,
        check,
        compare,
        indices,
        outages,
        quake,
        rank,
        reliability,
        repair,
        resilience,
        risk,
        supply,
        template,
    )
    from ringmain.examples import example
    from ringmain.export.result import Result, load_result
    from ringmain.model.assets import AssetData
    from ringmain.model.network import Network
    from ringmain.read.assets import read_assets
    from ringmain.read.model import read_network

# Names are loaded on first use, so that `ringmain --help` does not wait for NumPy. Those that are
# not listed here are functions of the catalog.
_HOMES = {
    "AssetData": "model.assets",
    "Network": "model.network",
    "Result": "export.result",
    "example": "examples",
    "load_result": "export.result",
    "read_assets": "read.assets",
    "read_network": "read.model",
}
__all__ = [
    "AssetData",
    "InputError",
    "Network",
    "OutputError",
    "Result",
    "RingmainError",
    "__version__",
    "assess",
    "blocks",
    "check",
    "compare",
    "example",
    "indices",
    "load_result",
    "outages",
    "quake",
    "rank",
    "read_assets",
    "read_network",
    "reliability",
    "repair",
    "resilience",
    "risk",
    "supply",
    "template",
]


if not TYPE_CHECKING:  # a type checker that saw this would accept any name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'ringmain' has no attribute {name!r}")
        home = _HOMES.get(name, "analyses.catalog")
        return getattr(_import_module(f"ringmain.{home}"), name)


def __dir__() -> list[str]:
    return __all__
