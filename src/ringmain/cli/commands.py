"""The commands. Those of the analyses are generated from their options."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import App, CycloptsError, Parameter
from rich.console import Console

from ringmain.analyses.catalog import ANALYSES, Analysis
from ringmain.cli.config import merge_options
from ringmain.cli.parameters import (
    INPUT,
    OUTPUT,
    SWITCH,
    Config,
    DataPaths,
    DiagramPath,
    Json,
    ModelPath,
    NoData,
    Out,
    Quiet,
    Resume,
    Scheduler,
    UseDiagram,
    UseExample,
    flag_of,
    with_parameters,
)
from ringmain.cli.progress import TerminalReporter
from ringmain.core.errors import InputError
from ringmain.core.version import __version__
from ringmain.examples import FILES, example
from ringmain.export.writer_processes import Helper, started
from ringmain.runtime.parallel import available_cores, running
from ringmain.runtime.progress import reporting_to
from ringmain.study.options.base import Options

if TYPE_CHECKING:
    from ringmain.export.result import Result

_LARGE = 200_000  # bytes
_ON_BOTH = "The analysis to run on two models; assess if not given. Its own flags can follow."


def dispatch(arguments: Sequence[str]) -> None:
    app = App(
        name="ringmain",
        help="Find where a water network is weak, from its EPANET model.\n\nTry: ringmain assess --example",
        version=__version__,
        help_format="plaintext",
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    for name, analysis in ANALYSES.items():
        summary = (analysis.function.__doc__ or "").partition("\n")[0]
        app.command(_analysis_command(name, analysis), name=name, help=summary)
    app.command(_compare_command(), name="compare")
    app.command(_template, name="template")
    app.command(_serve, name="serve")
    app.command(_example, name="example")
    try:
        app(list(arguments), exit_on_error=False, print_error=False)
    except CycloptsError as error:
        error.verbose = False
        raise InputError(f"{' '.join(str(error).split())} See --help.") from None


def _analysis_command(name: str, analysis: Analysis) -> Callable[..., None]:
    def command(
        model: ModelPath = None,
        /,
        *,
        use_example: UseExample = False,
        data: DataPaths = None,
        no_data: NoData = False,
        config: Config = None,
        out: Out = None,
        json: Json = False,
        quiet: Quiet = False,
        scheduler: Scheduler = None,
        resume: Resume = False,
        **flags: Any,
    ) -> None:
        path = _model(model, use_example, "works.txt" if analysis.takes_diagram else "town.inp")
        options = merge_options(name, config, flags)
        folder = out or Path(f"{path.stem}-{name}")
        out = folder if analysis.saves and not json else out
        with (
            _helpers(path, out, options) as helpers,
            running(scheduler, folder if out or resume else None, resume),
        ):
            _deliver(
                lambda: analysis.function(path, _data(data, no_data), **options),
                out,
                json,
                quiet,
                helpers,
            )

    fixed = list(inspect.signature(command, eval_str=True).parameters.values())[:-1]
    if analysis.takes_diagram:
        fixed[:2] = (
            fixed[0].replace(name="diagram", annotation=DiagramPath),
            fixed[1].replace(annotation=UseDiagram),
        )
    fields = sorted(
        analysis.options.model_fields.items(),
        key=lambda item: item[0] in ("encoding", "units", "workers"),
    )
    return with_parameters(command, [*fixed, *(flag_of(*field) for field in fields)])


def _compare_command() -> Callable[..., None]:
    def command(
        before: Annotated[
            Path, Parameter(group=INPUT, help="A result.json or its folder; or a model.")
        ],
        after: Annotated[Path, Parameter(group=INPUT, help="The same, after the change.")],
        /,
        *,
        analysis: Annotated[
            str | None, Parameter(group=INPUT, metavar="NAME", help=_ON_BOTH)
        ] = None,
        data: DataPaths = None,
        after_data: Annotated[
            DataPaths, Parameter(help="Asset data for the second model, if it has its own.")
        ] = None,
        no_data: NoData = False,
        config: Config = None,
        out: Out = None,
        json: Json = False,
        quiet: Quiet = False,
        scheduler: Scheduler = None,
        **flags: Any,
    ) -> None:
        """Show what got better and worse between two results, or between two models."""
        from ringmain.analyses.catalog import compare
        from ringmain.read.results import is_saved_result

        options = {name: value for name, value in flags.items() if value is not None}
        if (
            not analysis
            and not is_saved_result(before)
            and (odd := options.keys() - ANALYSES["assess"].options.model_fields.keys())
        ):
            raise InputError(
                f"--{min(odd).replace('_', '-')}: assess has no such option. Name the --analysis to run."
            )
        if (analysis or "assess") in ANALYSES and (config or not is_saved_result(before)):
            options = merge_options(analysis or "assess", config, flags)
        if out is None and not json:
            out = Path(
                f"{(after.absolute().parent if after.name == 'result.json' else after.absolute()).stem}-compare"
            )
        options |= {
            "assets": _data(data, no_data),
            "after_assets": after_data,
            "scheduler": scheduler,
        }
        _deliver(lambda: compare(before, after, analysis, **options), out, json, quiet)

    fields = {
        name: field
        for each in ANALYSES.values()
        for name, field in each.options.model_fields.items()
    }
    fixed = list(inspect.signature(command, eval_str=True).parameters.values())[:-1]
    return with_parameters(
        command,
        [*fixed, *(flag_of(name, field, shown=name == "units") for name, field in fields.items())],
    )


def _helpers(
    model: Path, out: Path | None, options: dict[str, Any]
) -> AbstractContextManager[list[Helper]]:
    """Only the files of a large model take long enough to share out."""
    is_large = out is not None and os.path.isfile(model) and model.stat().st_size > _LARGE
    workers = Options.parse({"workers": options.get("workers")}).workers or available_cores()
    return started(min(workers - 1, 3) * is_large)


def _deliver(
    compute: Callable[[], Result],
    out: Path | None,
    json: bool,
    quiet: bool,
    helpers: Sequence[Helper] = (),
) -> None:
    from ringmain.export import folder, terminal
    from ringmain.export import json_document as document

    with reporting_to(TerminalReporter(quiet)):
        result = compute()
        written = folder.save(result, out, helpers) if out else []
    if json:
        print(document.to_json(result.to_dict()))
    elif not quiet:
        console = Console(highlight=False)
        terminal.print_result(result, console)
        if written:
            terminal.print_paths(written, console)


def _template(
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
    from ringmain.analyses.catalog import template

    path = _model(model, use_example)
    with reporting_to(TerminalReporter(quiet)):
        written = template(
            path,
            out or f"{path.stem}-template",
            _data(data, no_data),
            encoding=encoding,
            crs=crs,
            snap=snap,
            screen=screen,
        )
    if not quiet:
        print(
            f"Wrote {written}\nFill it in, then pass it with --data, or keep it beside the model as {path.stem}.xlsx."
        )


def _serve(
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

    serve(model, host, port, workspace, not no_browser, lambda text: print(text, flush=True))


def _example(folder: Annotated[Path, Parameter(help="Where to put them.")] = Path(), /) -> None:
    """Copy the example town's model and workbook, and the block diagram of its waterworks, into a folder."""
    from ringmain.core.files import staged

    originals = [example().with_name(name) for name in FILES]
    if taken := [folder / file.name for file in originals if (folder / file.name).exists()]:
        raise InputError(f"{taken[0]}: this file exists. Move it, or name another folder.")
    with staged(folder) as stage:
        for file in originals:
            (stage / file.name).write_bytes(file.read_bytes())
    model = folder / example().name
    print(f"Wrote {', '.join(str(folder / name) for name in FILES)}\nNext: ringmain assess {model}")


def _model(model: Path | None, use_example: bool, name: str = "town.inp") -> Path:
    if (model is None) != use_example:
        noun = "model" if name.endswith(".inp") else "diagram"
        raise InputError(f"Name a {noun}, such as {name}, or give --example, but not both.")
    return model or example().with_name(name)


def _data(data: list[Path] | None, no_data: bool) -> list[Path] | None:
    return data or ([] if no_data else None)
