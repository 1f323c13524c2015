"""Writes the workbook."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from ringmain.analyses.template.by_asset import add_hazards, add_scores
from ringmain.analyses.template.costs import add_costs
from ringmain.analyses.template.customers import add_sources_and_customers
from ringmain.analyses.template.failures import add_failures
from ringmain.analyses.template.guide import add_guide
from ringmain.analyses.template.screening import assets_to_score
from ringmain.core.errors import InputError
from ringmain.core.files import staged
from ringmain.export.xlsx import new_workbook
from ringmain.study.contribution import Contributions
from ringmain.study.inputs import Assets, Model, load_inputs
from ringmain.study.options.groups import GisOptions


def run(
    model: Model,
    assets: Assets,
    options: GisOptions,
    path: str | PathLike[str],
    contributions: Contributions | None,
) -> Path:
    """Write a new workbook, and return its path. With `contributions`, the assets are screened."""
    inputs, _ = load_inputs(model, assets, options)
    network = inputs.network
    data = inputs.assets
    target = Path(path)
    if target.suffix.lower() != ".xlsx":
        target /= f"{Path(network.file.name).stem}.xlsx"
    if target.exists():
        raise InputError(
            f"{target}: this file exists, and may hold your data. Move it, or choose another --out."
        )
    to_score = assets_to_score(network, data, contributions)
    with staged(target.parent) as stage, new_workbook(stage / target.name) as book:
        add_failures(book, network, data)
        add_sources_and_customers(book, network, data)
        add_hazards(book, network, data)
        add_costs(book, network, data)
        add_scores(book, network, data, to_score)
        add_guide(book, network.units)
    return target
