"""The record of an analysis, from which the command line, the app and the reference are made."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

from ringmain.runtime.parallel import running
from ringmain.study.options.base import Options
from ringmain.study.options.kinds import accepted_type

if TYPE_CHECKING:
    from ringmain.export.result import Result

Function = TypeVar("Function", bound=Callable[..., "Result"])


class Analysis(NamedTuple):
    """What the fronts need to know of an analysis."""

    function: Callable[..., Result]
    options: type[Options]
    question: str
    """That it answers, as the app asks it."""

    saves: bool
    """Whether its command writes files even without `--out`."""

    takes_diagram: bool
    """Whether it takes a block diagram in place of a model."""

    @property
    def about(self) -> str:
        """What it does, in one sentence: the first paragraph of its function's docstring."""
        paragraph = (self.function.__doc__ or "").partition("\n\n")[0]
        return " ".join(paragraph.split())


class Keyword(NamedTuple):
    """A keyword argument of a public function."""

    annotation: str
    default: Any
    description: str


# These are no options, so that neither a result nor a request to the app holds an address or path.
RUNNING_KEYWORDS = {
    "scheduler": Keyword(
        "str | object | None",
        None,
        "The address of a Dask scheduler, or a Client, to run the sweeps on.",
    ),
    "checkpoint": Keyword(
        "str | PathLike[str] | None", None, "A folder in which long sweeps save their progress."
    ),
    "resume": Keyword("bool", False, "Go on from the progress in that folder."),
}


def keywords_of(options: type[Options]) -> dict[str, Keyword]:
    """Describe a class of options as keyword arguments."""
    return {
        name: Keyword(accepted_type(field), field.default, field.description or "")
        for name, field in options.model_fields.items()
    }


def register(
    analyses: dict[str, Analysis],
    options: type[Options],
    question: str,
    *,
    saves: bool = True,
    takes_diagram: bool = False,
) -> Callable[[Function], Function]:
    """Make a decorator that lists a function in `analyses`, under its own name.

    The function then shows its options in its signature and its help, can run on a cluster, and
    can resume.
    """

    def decorate(function: Function) -> Function:
        @wraps(function)
        def public(*inputs: Any, **given: Any) -> Result:
            how_to_run = {name: given.pop(name) for name in RUNNING_KEYWORDS if name in given}
            with running(**how_to_run):
                return function(*inputs, **given)

        keywords = keywords_of(options) | RUNNING_KEYWORDS
        public.__signature__ = _signature(function, keywords)  # type: ignore[attr-defined]
        public.__doc__ = _docstring(function, keywords)
        analyses[function.__name__] = Analysis(public, options, question, saves, takes_diagram)
        return cast(Function, public)

    return decorate


def _signature(function: Function, keywords: dict[str, Keyword]) -> inspect.Signature:
    """Spell out `**options`, for `help` and for completion in a notebook."""
    signature = inspect.signature(function)
    parameters = [
        parameter
        for parameter in signature.parameters.values()
        if parameter.kind is not inspect.Parameter.VAR_KEYWORD
    ]
    for name, keyword in keywords.items():
        parameters.append(
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=keyword.default,
                annotation=keyword.annotation,
            )
        )
    return signature.replace(parameters=parameters)


def _docstring(function: Function, keywords: dict[str, Keyword]) -> str:
    lines = [inspect.cleandoc(function.__doc__ or ""), "", "Options:"]
    lines += [f"    {name}: {keyword.description}" for name, keyword in keywords.items()]
    return "\n".join(lines)
