"""The commands that compute a result. Their flags are made from the analyses' options."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter
from rich.console import Console

from ringmain.analyses.catalog import ANALYSES, compare
from ringmain.analyses.registry import Analysis
from ringmain.cli.config import merge_options
from ringmain.cli.parameters import (
    INPUT,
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
    chosen_data,
    chosen_model,
    flag_of,
    with_parameters,
)
from ringmain.cli.progress import TerminalReporter
from ringmain.core.errors import InputError
from ringmain.export.writer_processes import WriterProcess, start_writers
from ringmain.runtime.parallel import available_cores, running
from ringmain.runtime.progress import reporting_to
from ringmain.study.options.base import Options, flag_name

if TYPE_CHECKING:
    from ringmain.export.result import Result

_LARGE_MODEL = 200_000  # bytes, from which the result's files take long enough to share out
_MOST_WRITERS = 3

_Before = Annotated[Path, Parameter(group=INPUT, help="A result.json or its folder; or a model.")]
_After = Annotated[Path, Parameter(group=INPUT, help="The same, after the change.")]
_AnalysisName = Annotated[
    str | None,
    Parameter(
        group=INPUT,
        metavar="NAME",
        help="The analysis to run on two models; assess if not given. Its own flags can follow.",
    ),
]
_AfterData = Annotated[
    DataPaths, Parameter(help="Asset data for the second model, if it has its own.")
]


def analysis_command(name: str, analysis: Analysis) -> Callable[..., None]:
    """Make the command of an analysis, with a flag for each of its options."""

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
        path = chosen_model(model, use_example, is_diagram=analysis.takes_diagram)
        options = merge_options(name, config, flags)
        folder = out or Path(f"{path.stem}-{name}")
        writes_files = out is not None or (analysis.saves and not json)
        checkpoint = folder if writes_files or resume else None
        writer_count = _writer_count(path, options.get("workers")) if writes_files else 0
        with (
            start_writers(writer_count) as writers,
            running(scheduler, checkpoint, resume),
            reporting_to(TerminalReporter(quiet)),
        ):
            result = analysis.function(path, chosen_data(data, no_data), **options)
            _deliver(result, folder if writes_files else None, writers, json=json, quiet=quiet)

    model, use_example, *shared = _named_parameters(command)
    if analysis.takes_diagram:
        model = model.replace(name="diagram", annotation=DiagramPath)
        use_example = use_example.replace(annotation=UseDiagram)
    fields = analysis.options.model_fields
    general = list(Options.model_fields)
    specific = [option for option in fields if option not in general]
    flags = [flag_of(option, fields[option]) for option in specific + general]
    return with_parameters(command, [model, use_example, *shared, *flags])


def compare_command() -> Callable[..., None]:
    """Make `compare`, which takes the flags of every analysis but lists only `--units`."""

    def command(
        before: _Before,
        after: _After,
        /,
        *,
        analysis: _AnalysisName = None,
        data: DataPaths = None,
        after_data: _AfterData = None,
        no_data: NoData = False,
        config: Config = None,
        out: Out = None,
        json: Json = False,
        quiet: Quiet = False,
        scheduler: Scheduler = None,
        **flags: Any,
    ) -> None:
        """Show what got better and worse between two results, or between two models."""
        options = _options_to_compare(before, analysis, config, flags)
        if out is None and not json:
            out = _folder_of_comparison(after)
        with reporting_to(TerminalReporter(quiet)):
            result = compare(
                before,
                after,
                analysis,
                assets=chosen_data(data, no_data),
                after_assets=after_data,
                scheduler=scheduler,
                **options,
            )
            _deliver(result, out, writers=(), json=json, quiet=quiet)

    fields = {}
    for each in ANALYSES.values():
        fields.update(each.options.model_fields)
    flags = [flag_of(name, field, shown=name == "units") for name, field in fields.items()]
    return with_parameters(command, [*_named_parameters(command), *flags])


def _named_parameters(command: Callable[..., None]) -> list[inspect.Parameter]:
    parameters = inspect.signature(command, eval_str=True).parameters.values()
    return [parameter for parameter in parameters if parameter.kind is not parameter.VAR_KEYWORD]


def _options_to_compare(
    before: Path, analysis: str | None, config: Path | None, flags: dict[str, Any]
) -> dict[str, Any]:
    """Check the flags against the analysis that will run, and add those of a config file."""
    from ringmain.read.results import is_saved_result

    given = {name: value for name, value in flags.items() if value is not None}
    runs_models = not is_saved_result(before)
    if runs_models and not analysis:
        foreign = given.keys() - ANALYSES["assess"].options.model_fields.keys()
        if foreign:
            raise InputError(
                f"{flag_name(min(foreign))}: assess has no such option. Name the --analysis to run."
            )
    name = analysis or "assess"
    if name in ANALYSES and (runs_models or config):
        return merge_options(name, config, flags)
    return given


def _folder_of_comparison(after: Path) -> Path:
    named_after = after.absolute()
    if after.name == "result.json":
        named_after = named_after.parent
    return Path(f"{named_after.stem}-compare")


def _writer_count(model: Path, workers: object) -> int:
    """Decide how many processes should help to write the files."""
    is_large = os.path.isfile(model) and model.stat().st_size > _LARGE_MODEL
    if not is_large:
        return 0
    cores = Options.parse({"workers": workers}).workers or available_cores()
    return min(cores - 1, _MOST_WRITERS)


def _deliver(
    result: Result, out: Path | None, writers: Sequence[WriterProcess], *, json: bool, quiet: bool
) -> None:
    """Write the result's files if there is a folder for them, and print it."""
    from ringmain.export import folder, json_document, terminal

    written = folder.save(result, out, writers) if out else []
    if json:
        print(json_document.to_json(result.to_dict()))
    elif not quiet:
        console = Console(highlight=False)
        terminal.print_result(result, console)
        if written:
            terminal.print_paths(written, console)
