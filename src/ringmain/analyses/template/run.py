"""Writes a workbook for asset data, filled with the model's IDs."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from ringmain.analyses.template.attributes import add_costs, add_hazards, add_scores
from ringmain.analyses.template.failures import add_failures
from ringmain.analyses.template.guide import add_guide
from ringmain.analyses.template.screening import screened
from ringmain.core.errors import InputError
from ringmain.core.files import staged
from ringmain.export.xlsx import new_workbook
from ringmain.study.inputs import Assets, Model, load
from ringmain.study.options.groups import GisOptions


def template(
    network: Model,
    path: str | PathLike[str],
    assets: Assets = None,
    *,
    encoding: str | None = None,
    crs: str | None = None,
    snap: str | float | None = None,
    screen: bool = True,
) -> Path:
    """Write a workbook to fill in with failure data, and return its path.

    `path` is an .xlsx file, or a folder in which the workbook gets the model's name. An existing file is never
    replaced. The values of `assets`, as `assess` would find them, are carried over. To `screen` is to put the assets
    with the largest contribution first on the scoring sheet.
    """
    model, data = load(network, assets, encoding, crs, GisOptions.parse({"snap": snap}).snap)
    target = Path(path)
    if target.suffix.lower() != ".xlsx":
        target /= f"{Path(model.file.name).stem}.xlsx"
    if target.exists():
        raise InputError(
            f"{target}: this file exists, and may hold your data. Move it, or choose another --out."
        )
    order = screened(model, data, screen)
    with staged(target.parent) as stage, new_workbook(stage / target.name) as book:
        add_failures(book, model, data)
        add_hazards(book, model, data)
        add_costs(book, model, data)
        add_scores(book, model, data, order)
        add_guide(book)
    return target
