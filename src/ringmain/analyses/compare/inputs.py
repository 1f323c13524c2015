"""Takes two results, or makes them by running an analysis on two models."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, cast

from ringmain.analyses.registry import Analysis
from ringmain.core import words
from ringmain.core.errors import InputError, did_you_mean
from ringmain.export.result import Result, load_result
from ringmain.model.assets import AssetData
from ringmain.model.network import InputFile, Network
from ringmain.read.assets import files_beside, read_asset_files
from ringmain.read.files import read_file
from ringmain.read.model import read_network
from ringmain.read.results import is_saved_result
from ringmain.read.tables.rows.assets import OtherModelIds
from ringmain.runtime.parallel import running
from ringmain.study.inputs import Assets, Model, paths_of
from ringmain.study.options.base import Options, flag_name
from ringmain.study.options.groups import GisOptions

_OPTIONS_OF_RESULTS = ("units", "workers")  # which still mean something once both are computed


class Side(NamedTuple):
    """What the user gave for before, or for after."""

    subject: Result | Model
    assets: Assets

    @property
    def is_result(self) -> bool:
        """Whether it is a result, in memory or saved, and not a model."""
        return isinstance(self.subject, Result) or is_saved_result(self.subject)


class Pair(NamedTuple):
    """Two results of one analysis."""

    before: Result
    after: Result
    notices: Sequence[str] = ()


def two_results(
    before: Side,
    after: Side,
    name: str | None,
    options: Mapping[str, Any],
    *,
    analyses: Mapping[str, Analysis],
    scheduler: Any,
) -> Pair:
    """Load the two results, or run the analysis of this `name` on the two models."""
    if before.is_result and after.is_result:
        return _as_given(before, after, name, options)
    if before.is_result or after.is_result:
        _refuse_mixture(before, after)
    if after.assets is None:
        after = after._replace(assets=before.assets)
    with running(scheduler):
        analysis = _analysis_named(name or "assess", analyses)
        analysis.options.parse(options)  # so that a wrong option is refused before any reading
        if analysis.takes_diagram:
            return _of_diagrams(before, after, analysis, options)
        return _of_networks(before, after, analysis, options)


def _result_of(side: Side) -> Result:
    if isinstance(side.subject, Result):
        return side.subject
    return load_result(str(side.subject))


def _refuse_mixture(before: Side, after: Side) -> None:
    """A damaged result, or a mistyped folder, is the likelier fault. So that is named first."""
    result, other = (before, after) if before.is_result else (after, before)
    _result_of(result)
    if isinstance(other.subject, str | PathLike) and not Path(other.subject).exists():
        load_result(other.subject)
    raise InputError(
        "One of the two is a result, and the other is not. Give two results, or two models."
    )


def _as_given(before: Side, after: Side, name: str | None, options: Mapping[str, Any]) -> Pair:
    first = _result_of(before)
    second = _result_of(after)
    given = {**options, "data": before.assets, "after_data": after.assets}
    too_late = [
        flag_name(option)
        for option, value in given.items()
        if value is not None and option not in _OPTIONS_OF_RESULTS
    ]
    if too_late:
        raise InputError(
            f"{words.listing(too_late)}: the results are already computed. "
            "Leave that out, or give two models."
        )
    distinct_names = list(dict.fromkeys([first.analysis, second.analysis, name or first.analysis]))
    if len(distinct_names) > 1:
        raise InputError(
            "Only results of one analysis can be compared, "
            f"not those of {words.listing(distinct_names)}."
        )
    shown_units = second.shown_units.shown_as(Options.parse(options).units)
    return Pair(first, replace(second, shown_units=shown_units))


def _analysis_named(name: str, analyses: Mapping[str, Analysis]) -> Analysis:
    if name not in analyses:
        raise InputError(
            f"--analysis: there is no {name}.{did_you_mean(name, analyses)} "
            f"Choose from {', '.join(analyses)}."
        )
    return analyses[name]


def _of_diagrams(before: Side, after: Side, analysis: Analysis, options: Mapping[str, Any]) -> Pair:
    _, old_file = read_file(Path(cast("PathLike[str]", before.subject)))
    _, new_file = read_file(Path(cast("PathLike[str]", after.subject)))
    notices: list[str] = []
    old_data = _data_for(before, old_file, after, new_file, notices)
    new_data = _data_for(after, new_file, before, old_file, notices)
    return Pair(
        analysis.function(before.subject, old_data, **options),
        analysis.function(after.subject, new_data, **options),
        notices,
    )


def _of_networks(before: Side, after: Side, analysis: Analysis, options: Mapping[str, Any]) -> Pair:
    reading = GisOptions.parse({name: options.get(name) for name in GisOptions.model_fields})
    old = read_network(before.subject, encoding=reading.encoding)
    new = read_network(after.subject, encoding=reading.encoding)
    notices: list[str] = []

    def analyse(side: Side, network: Network, other_side: Side, other: Network) -> Result:
        data = _data_for(side, network.file, other_side, other.file, notices)
        if not isinstance(data, AssetData):
            data = read_asset_files(
                network,
                paths_of(data),
                reading.encoding,
                asked_for=side.assets is not None,
                foreign=_only_in(other, network),
                crs=reading.crs,
                repair_times_optional=analysis.function.__name__ == "risk",
                snap=reading.snap,
            )
        return analysis.function(network, data, **options)

    return Pair(analyse(before, old, after, new), analyse(after, new, before, old), notices)


def _data_for(
    side: Side, file: InputFile, other_side: Side, other_file: InputFile, notices: list[str]
) -> Assets:
    """Take the data that was given, else the files of the model's name, else the other model's."""
    if side.assets is not None:
        return side.assets
    own = files_beside(file)
    if own or other_side.assets is not None:
        return own
    borrowed = files_beside(other_file)
    if borrowed:
        notices.append(
            f"{file.name} has no data of its name, and was given {borrowed[0].name} too."
        )
    return borrowed


def _only_in(network: Network, other: Network) -> OtherModelIds:
    """Find the IDs that a table for both models may name, though `other` lacks them."""
    return OtherModelIds(
        set(network.links.ids) - set(other.links.ids),
        set(network.nodes.ids) - set(other.nodes.ids),
    )
