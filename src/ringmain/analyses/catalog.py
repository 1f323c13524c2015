"""The list of analyses, and the public function of each. An analysis loads its code when it is called."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

from ringmain.analyses.assess.options import AssessOptions
from ringmain.analyses.blocks.options import BlocksOptions
from ringmain.analyses.indices.options import IndicesOptions
from ringmain.analyses.outages.options import OutagesOptions
from ringmain.analyses.quake.options import QuakeOptions
from ringmain.analyses.rank.options import RankOptions
from ringmain.analyses.reliability.options import ReliabilityOptions
from ringmain.analyses.repair.options import RepairOptions
from ringmain.analyses.resilience.options import ResilienceOptions
from ringmain.analyses.supply.options import SupplyOptions
from ringmain.runtime.parallel import running
from ringmain.study.options import NetworkOptions, Options

if TYPE_CHECKING:
    from os import PathLike

    from ringmain.export.result import Result
    from ringmain.study.inputs import Assets, Model

Function = TypeVar("Function", bound=Callable[..., "Result"])


class Analysis(NamedTuple):
    function: Callable[..., Result]
    options: type[Options]
    saves: bool  # writes its files even without --out
    takes_diagram: bool  # in place of a model
    question: str  # that it answers


ANALYSES: dict[str, Analysis] = {}
# These are no options, so that neither a result nor a request to the app ever holds an address or a path.
_RUNNING: dict[str, tuple[Any, str | None]] = {
    "scheduler": (None, "The address of a Dask scheduler, or a Client, to run the sweeps on."),
    "checkpoint": (None, "A folder in which long sweeps save their progress."),
    "resume": (False, "Go on from the progress in that folder."),
}


def _analysis(
    options: type[Options], question: str = "", *, saves: bool = True, takes_diagram: bool = False
) -> Callable[[Function], Function]:
    """List a function, show its options in its signature and its help, and let it run on a cluster and resume."""

    def register(function: Function) -> Function:
        @wraps(function)
        def public(*inputs: Any, **given: Any) -> Result:
            with running(**{name: given.pop(name) for name in _RUNNING if name in given}):
                return function(*inputs, **given)

        signature = inspect.signature(function)
        fields = {
            name: (field.default, field.description) for name, field in options.model_fields.items()
        } | _RUNNING
        keywords = [
            inspect.Parameter(n, inspect.Parameter.KEYWORD_ONLY, default=f[0])
            for n, f in fields.items()
        ]
        inputs = list(signature.parameters.values())[:2]
        public.__signature__ = signature.replace(parameters=inputs + keywords)  # type: ignore[attr-defined]
        described = "\n".join(
            f"    {name}: {description}" for name, (_, description) in fields.items()
        )
        public.__doc__ = f"{inspect.cleandoc(function.__doc__ or '')}\n\nOptions:\n{described}"
        ANALYSES[function.__name__] = Analysis(public, options, saves, takes_diagram, question)
        return cast(Function, public)

    return register


@_analysis(AssessOptions, "Where is my network weak?")
def assess(network: Model, assets: Assets = None, **options: Any) -> Result:
    """Find where a network is weak: spare pressure, reachability and critical links.

    Computes the Todini index, connectivity, every node's reachability and every link's criticality
    (STOP-IT D4.1, Eq. 1 and 3 to 5). `network` is a path, a Network or a WNTR model. `assets` is a path,
    several, or AssetData; by default the workbook that has the model's name, and `[]` for none.

    >>> import ringmain
    >>> result = ringmain.assess(ringmain.example(), min_pressure="25m")
    >>> result.summary["method"]
    'exact'
    """
    from ringmain.analyses.assess.run import run

    return run(network, assets, AssessOptions.parse(options))


@_analysis(OutagesOptions, "Who loses water when something fails?")
def outages(network: Model, assets: Assets = None, **options: Any) -> Result:
    """Find who loses water when a link, tank, source or valve segment fails.

    Solves pressure-driven hydraulics for every outage, at the snapshot or through a `duration`. Takes the same
    inputs as `assess`.

    >>> import ringmain
    >>> result = ringmain.outages(ringmain.example(), fail=["BridgeMain"], duration="12h")
    >>> result.summary["unsolved"]
    0
    """
    from ringmain.analyses.outages.run import run

    return run(network, assets, OutagesOptions.parse(options))


@_analysis(IndicesOptions, "How much does it have to spare?")
def indices(network: Model, assets: Assets = None, **options: Any) -> Result:
    """Compute resilience indices, topological measures and Maiolo's pipe vulnerability.

    The surrogates of STOP-IT Table 1 are given for the intact network and with each link out, and the measures
    of its Table 2 for the whole graph. Takes the same inputs as `assess`.

    >>> import ringmain
    >>> ringmain.indices(ringmain.example()).summary["edges"]
    362
    """
    from ringmain.analyses.indices.run import run

    return run(network, assets, IndicesOptions.parse(options))


@_analysis(ReliabilityOptions, "How often are customers cut off, and why?")
def reliability(network: Model, assets: Assets = None, **options: Any) -> Result:
    """Find how often and how long end users lose every path to a source, and why.

    Computes unavailability, interruptions a year, minimal cut sets and every component's importance (STOP-IT D4.1,
    section 3.4.2 and Appendix A) from the whole model. Takes the same inputs as `assess`.

    >>> import ringmain
    >>> ringmain.reliability(ringmain.example(), node="Hospital").tables["cut_sets"]["members"][0]
    ['P347']
    """
    from ringmain.analyses.reliability.run import run

    return run(network, assets, ReliabilityOptions.parse(options))


@_analysis(SupplyOptions, "Can the pipes carry every demand?")
def supply(network: Model, assets: Assets = None, **options: Any) -> Result:
    """Find the probability that the links can carry every demand, and which of them limit it.

    This is the probability of sufficient supply of Wagner, Shamir and Marks (1988). Takes the same inputs as `assess`.

    >>> import ringmain
    >>> summary = ringmain.supply(ringmain.example()).summary
    >>> summary["lower_bound"] <= summary["sufficient_supply"] <= summary["upper_bound"]
    True
    """
    from ringmain.analyses.supply.run import run

    return run(network, assets, SupplyOptions.parse(options))


@_analysis(RankOptions, "Which assets should we protect first?")
def rank(network: Model, assets: Assets = None, **options: Any) -> Result:
    """Rank every pipe, pump, valve, tank and source for protection, as a risk register.

    An asset's total is the consequence of its failure, by hydraulics and by paths, times its likelihood, from attack
    scores and its failure rate (STOP-IT D4.1, Eq. 6 to 14). Takes the same inputs as `assess`.

    >>> import ringmain
    >>> first = ringmain.rank(ringmain.example()).tables["assets"].iloc[0]
    >>> bool(first["total"] == first["contribution"] * first["inherent"])
    True
    """
    from ringmain.analyses.rank.run import run

    return run(network, assets, RankOptions.parse(options))


@_analysis(QuakeOptions, "What would an earthquake do?")
def quake(network: Model, assets: Assets = None, **options: Any) -> Result:
    """Find what an earthquake damages, and how much of the demand is still served.

    Computes the four metrics of Li, Mazumder and Li (2022), and beside them connectivity and sampled hydraulics. Takes
    the same inputs as `assess`, and the shaking: `pgv`, `magnitude` and `epicentre`, `shakemap`, or a table.

    >>> import ringmain
    >>> summary = ringmain.quake(ringmain.example(), pgv="23cm/s", sensitivity=False).summary
    >>> summary["connectivity"] < summary["betweenness_trm"]
    True
    """
    from ringmain.analyses.quake.run import run

    return run(network, assets, QuakeOptions.parse(options))


@_analysis(RepairOptions, "In what order should we repair?")
def repair(network: Model, assets: Assets = None, **options: Any) -> Result:
    """Schedule repairs for one or more crews, in the order that loses least service.

    The damage is listed, or drawn from an earthquake as in `quake`. The repair index of Li, Mazumder and Li (2022) and
    simpler orders stand beside the optimised one.

    >>> import ringmain
    >>> result = ringmain.repair(ringmain.example(), damaged=["P1", "P344", "P346"])
    >>> result.tables["repairs"]["id"].iloc[-1]
    'P1'
    """
    from ringmain.analyses.repair.run import run

    return run(network, assets, RepairOptions.parse(options))


@_analysis(ResilienceOptions, "Would we recover within our limits?")
def resilience(network: Model, assets: Assets = None, **options: Any) -> Result:
    """Find how likely a flood, ageing, an attack or an earthquake is to stay within limits of damage, time and cost.

    This is the ERASMUS method of Gay (2013), with every scenario solved. Takes the same inputs as `assess`.

    >>> import ringmain
    >>> summary = ringmain.resilience(ringmain.example(), hazard="flood", scenarios=200).summary
    >>> summary["unsolved"], summary["robustness"] < summary["weighted_robustness"]
    (0, True)
    """
    from ringmain.analyses.resilience.run import run

    return run(network, assets, ResilienceOptions.parse(options))


@_analysis(BlocksOptions, "How reliable is a works or pumping station?", takes_diagram=True)
def blocks(diagram: str | PathLike[str], components: Assets = None, **options: Any) -> Result:
    """Solve a reliability block diagram: cut sets, unavailability, failures a year and the effect of storage.

    `diagram` is a text file in the `:=` notation of STOP-IT D4.1, Appendix B. `components` is a table of failure
    data, or several; by default the one that has the diagram's name.

    >>> import ringmain
    >>> summary = ringmain.blocks(ringmain.example().with_name("works.txt")).summary
    >>> summary["unavailability"] <= summary["unavailability_bound"]
    True
    """
    from ringmain.analyses.blocks.run import run

    return run(diagram, components, BlocksOptions.parse(options))


@_analysis(NetworkOptions, "Are the model and its data in order?", saves=False)
def check(network: Model, assets: Assets = None, **options: Any) -> Result:
    """Validate a model and its asset data, and say what was read.

    Takes the same inputs as `assess`, and raises `InputError` with every fault that it finds.

    >>> import ringmain
    >>> ringmain.check(ringmain.example()).summary["tanks"]
    2
    """
    from ringmain.analyses.check.run import run

    return run(network, assets, NetworkOptions.parse(options))
