"""Lists the commands, and runs the one that is named."""

from __future__ import annotations

from collections.abc import Sequence

from cyclopts import App, CycloptsError

from ringmain.analyses.catalog import ANALYSES
from ringmain.cli.analyses import analysis_command, compare_command
from ringmain.cli.tools import example_command, serve_command, template_command
from ringmain.core.errors import InputError
from ringmain.core.version import __version__

_HELP = "Find where a water network is weak, from its EPANET model.\n\nTry: ringmain risk --example"


def dispatch(arguments: Sequence[str]) -> None:
    """Parse the arguments, and run their command. A wrong flag raises `InputError`."""
    app = App(
        name="ringmain",
        help=_HELP,
        version=__version__,
        help_format="plaintext",
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    for name, analysis in ANALYSES.items():
        app.command(analysis_command(name, analysis), name=name, help=analysis.about)
    app.command(compare_command(), name="compare")
    app.command(template_command, name="template")
    app.command(serve_command, name="serve")
    app.command(example_command, name="example")
    try:
        app(list(arguments), exit_on_error=False, print_error=False)
    except CycloptsError as error:
        error.verbose = False
        on_one_line = " ".join(str(error).split())
        raise InputError(f"{on_one_line} See --help.") from None
