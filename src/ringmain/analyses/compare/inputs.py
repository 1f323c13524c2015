"""Takes two results, or runs an analysis on two models."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ringmain.analyses.catalog import ANALYSES
from ringmain.analyses.compare.run import run
from ringmain.core import words
from ringmain.core.errors import InputError, did_you_mean
from ringmain.export.result import Result, load_result
from ringmain.model.assets import AssetData
from ringmain.read.assets import files_beside, read_tables
from ringmain.read.model import read_network
from ringmain.read.results import is_saved_result
from ringmain.read.tables.rows import Foreign
from ringmain.runtime.parallel import running
from ringmain.study.inputs import Assets, Model, paths_of
from ringmain.study.options.base import Options


def compare(
    before: Result | Model, after: Result | Model, analysis: str | None = None, *, assets: Assets = None,
    after_assets: Assets = None, scheduler: Any = None, **options: Any,
) -> Result:  # fmt: skip
    """Show what got better and worse between two results, or between two models.

    A result is a `Result`, a `result.json` or its folder. Models go through `analysis`, by default `assess`, with the
    `options`. `assets` serve both, unless there are `after_assets`; by default each has the file of its name, and a
    model without one takes the other's.

    >>> import ringmain
    >>> town = ringmain.example()
    >>> result = ringmain.compare(ringmain.assess(town), ringmain.assess(town, tanks_as_sources=True))
    >>> result.tables["figures"].set_index("id").loc["connectivity", "verdict"]
    'better'
    """
    saved = [isinstance(one, Result) or is_saved_result(one) for one in (before, after)]
    if not any(saved):
        with running(scheduler):
            return run(
                *_analyse(before, after, analysis or "assess", assets, after_assets, options)
            )
    results = [
        one if isinstance(one, Result) else load_result(str(one))
        for one, is_saved in zip((before, after), saved, strict=True)
        if is_saved
    ]
    if len(results) == 1:
        other = after if saved[0] else before
        if isinstance(other, str | PathLike) and not Path(other).exists():
            load_result(other)
        raise InputError(
            "One of the two is a result, and the other is not. Give two results, or two models."
        )
    given = options | {"data": assets, "after_data": after_assets}
    if surplus := [
        name
        for name, value in given.items()
        if value is not None and name not in ("units", "workers")
    ]:
        flags = words.listing([f"--{name.replace('_', '-')}" for name in surplus])
        raise InputError(
            f"{flags}: the results are already computed. Leave that out, or give two models."
        )
    first, second = results
    if (
        len(names := dict.fromkeys([first.analysis, second.analysis, analysis or first.analysis]))
        > 1
    ):
        raise InputError(
            f"Only results of one analysis can be compared, not those of {words.listing(list(names))}."
        )
    return run(
        first,
        replace(second, shown_units=second.shown_units.shown_as(Options.parse(options).units)),
    )


def _analyse(
    before: Model,
    after: Model,
    name: str,
    assets: Assets,
    after_assets: Assets,
    options: dict[str, Any],
) -> tuple[Result, Result, list[str]]:
    if name not in ANALYSES:
        raise InputError(
            f"--analysis: there is no {name}.{did_you_mean(name, ANALYSES)} Choose from {', '.join(ANALYSES)}."
        )
    analysis = ANALYSES[name]
    parsed, given = (
        analysis.options.parse(options),
        (assets, assets if after_assets is None else after_assets),
    )
    encoding, placing = (
        parsed.encoding,
        {name: getattr(parsed, name, None) for name in ("crs", "snap")},
    )
    if analysis.takes_diagram:
        from ringmain.read.files import read_file

        subjects: list[Any] = [before, after]
        files = [read_file(Path(subject))[1] for subject in subjects]
    else:
        subjects = [read_network(model, encoding=encoding) for model in (before, after)]
        files = [network.file for network in subjects]
    beside = [
        files_beside(file) if data is None else [] for file, data in zip(files, given, strict=True)
    ]
    results, notices = [], []
    for side, subject in enumerate(subjects):
        data: Any = given[side]
        if data is None:
            data = beside[side] or beside[1 - side]
            if data and not beside[side]:
                notices.append(
                    f"{files[side].name} has no data of its name, and was given {data[0].name} too."
                )
        if not (analysis.takes_diagram or isinstance(data, AssetData)):
            other = subjects[1 - side]
            foreign = Foreign(
                {*other.links.ids} - {*subject.links.ids}, {*other.nodes.ids} - {*subject.nodes.ids}
            )
            data = read_tables(
                subject,
                paths_of(data),
                encoding,
                asked_for=not beside[side] and given[side] is not None,
                foreign=foreign,
                **placing,
            )
        results.append(analysis.function(subject, data, **options))
    return results[0], results[1], notices
