"""The commands that compute no result: `template`, `serve` and `example`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from ringmain.analyses.catalog import template
from ringmain.cli.parameters import (
    INPUT,
    OUTPUT,
    SWITCH,
    DataPaths,
    ModelPath,
    NoData,
    Quiet,
    UseExample,
    chosen_data,
    chosen_model,
)
from ringmain.cli.progress import TerminalReporter
from ringmain.core.errors import InputError
from ringmain.core.files import staged
from ringmain.examples import FILES, example
from ringmain.runtime.progress import reporting_to


def template_command(
    model: ModelPath = None,
    /,
    *,
    use_example: UseExample = False,
    data: DataPaths = None,
    no_data: NoData = False,
    encoding: Annotated[
        str | None, Parameter(group=INPUT, metavar="NAME", help="Encoding of text files.")
    ] = None,
    crs: Annotated[
        str | None, Parameter(group=INPUT, help="The model's reference system, to place GIS data.")
    ] = None,
    snap: Annotated[
        str | None, Parameter(group=INPUT, help="How far a GIS feature may lie from its asset.")
    ] = None,
    out: Annotated[
        Path | None,
        Parameter(group=OUTPUT, help="An .xlsx file, or a folder. Default: MODEL-template."),
    ] = None,
    screen: Annotated[
        bool,
        Parameter(group=OUTPUT, help="Rank the assets, to list the top ones first for scoring."),
    ] = True,
    quiet: Quiet = False,
) -> None:
    """Write a workbook for failure data and scores, filled with the model's IDs."""
    path = chosen_model(model, use_example)
    with reporting_to(TerminalReporter(quiet)):
        written = template(
            path,
            out or f"{path.stem}-template",
            chosen_data(data, no_data),
            encoding=encoding,
            crs=crs,
            snap=snap,
            screen=screen,
        )
    if not quiet:
        print(f"Wrote {written}")
        print(
            "Fill it in, then pass it with --data, "
            f"or keep it beside the model as {path.stem}.xlsx."
        )


def serve_command(
    model: ModelPath = None,
    /,
    *,
    port: Annotated[
        int | None, Parameter(metavar="N", help="Default: 8642, or any free one if that is taken.")
    ] = None,
    host: Annotated[
        str, Parameter(metavar="ADDRESS", help="Any but a loopback address needs an access token.")
    ] = "127.0.0.1",
    no_browser: Annotated[bool, SWITCH, Parameter(help="Do not open the browser.")] = False,
    workspace: Annotated[
        Path | None,
        Parameter(metavar="DIR", help="Folder for uploads and runs. Default: in your user data."),
    ] = None,
) -> None:
    """Use every analysis from a browser, on this machine."""
    from ringmain.web.server import serve

    serve(model, host, port, workspace, not no_browser, partial(print, flush=True))


def example_command(
    folder: Annotated[Path, Parameter(help="Where to put them.")] = Path(), /
) -> None:
    """Copy the example town's model and workbook, and the block diagram of its waterworks, into a
    folder.
    """
    copies = [folder / name for name in FILES]
    for copy in copies:
        if copy.exists():
            raise InputError(f"{copy}: this file exists. Move it, or name another folder.")
    with staged(folder) as stage:
        for name in FILES:
            original = example().with_name(name)
            (stage / name).write_bytes(original.read_bytes())
    print(f"Wrote {', '.join(map(str, copies))}")
    print(f"Next: ringmain assess {folder / example().name}")
