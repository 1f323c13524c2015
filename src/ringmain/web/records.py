"""What the JSON routes take and give, and what the workspace stores.

The names of these classes and of their fields are part of the interface, and are in saved
workspaces, so they cannot change. Their docstrings and descriptions appear in openapi.json.
"""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

# The random name that the server gives to an upload or a run.
Key = Annotated[str, Field(pattern=r"^[0-9a-f]{16}$", description="As the server gave it.")]

# A run is "interrupted" if the server stopped before it had ended.
State = Literal["queued", "running", "done", "failed", "cancelled", "interrupted"]

ControlKind = Literal["flag", "choice", "text", "file"]


class RequestBody(BaseModel):
    """The base of all that a client sends. A field that is not known is refused."""

    model_config = ConfigDict(extra="forbid")


class Problems(BaseModel):
    """The answer to a request that was refused."""

    problems: list[str] = Field(description="One sentence for each fault, with its place.")


class StoredFile(BaseModel):
    """An upload in the workspace."""

    id: Key
    name: str = Field(description="What the user calls it. It is never used as a path.")
    size: int = Field(description="In bytes.")


class Control(BaseModel):
    """One option of an analysis, as a form shows it."""

    name: str = Field(description="Its key in `options`.")
    label: str = Field(description="What the form calls it.")
    help: str = Field(description="The same text as in `--help`.")
    kind: ControlKind = Field(description="A tick box, a menu, a text box, or an upload.")
    many: bool = Field(description="Whether it takes a list.")
    default: bool | str = Field(description="As the user would type it; empty if there is none.")
    choices: list[str] = Field(description="The values that a `choice` can take.")
    dimension: str = Field(description="Of a bare number, which is in the model's own unit.")
    pick: str = Field(description="What a click on the map gives it: node, link, asset or point.")
    group: str = Field(description="The heading that it stands under. Empty for the main options.")


class Form(BaseModel):
    """An analysis with its options."""

    name: str = Field(description="The name of its command.")
    question: str = Field(description="The question that it answers.")
    about: str = Field(description="One sentence on what it does.")
    takes_diagram: bool = Field(description="Whether it reads a block diagram instead of a model.")
    controls: list[Control] = Field(description="Its options, the main ones first.")


class Inputs(RequestBody):
    """The files and options of an analysis."""

    model: Key = Field(description="The model, or for `blocks` the diagram.")
    data: list[Key] = Field(default=[], max_length=50, description="The files of asset data.")
    options: dict[str, Any] = Field(
        default={}, description="As in a config file. A file is given by its `id`."
    )


class Order(Inputs):
    """A request to run an analysis."""

    analysis: str = Field(description="The name of its command, such as `assess`.")


class Comparison(RequestBody):
    """A request to compare two finished runs of one analysis."""

    before: Key = Field(description="The `id` of the run to compare with.")
    after: Key = Field(description="The `id` of the run whose changes are judged.")


class Failure(Inputs):
    """A what-if question: who loses water if these assets fail?"""

    assets: list[str] = Field(
        default=[], description="Links, and nodes as `node:ID`, that fail together."
    )
    isolate: bool = Field(
        default=False, description="Close the valve segments around them, not just the assets."
    )


class Draft(RequestBody):
    """What the user has chosen so far. The server keeps it, so that it survives a reload."""

    model: StoredFile | None = Field(default=None, description="The EPANET model.")
    data: list[StoredFile] = Field(default=[], description="The files of asset data.")
    encoding: str = Field(default="", description="Of text files. If empty, it is detected.")
    crs: str = Field(default="", description="The model's reference system, such as EPSG:27700.")
    analysis: str = Field(default="assess", description="The analysis whose form is open.")
    values: dict[str, dict[str, Any]] = Field(
        default={},
        description="The state of each analysis's form. Names that start with $ are not options.",
    )


class Run(BaseModel):
    """An analysis or a comparison that is queued, is running or has ended."""

    id: Key
    analysis: str = Field(description="The name of its command; `compare` for a comparison.")
    subject: str = Field(description="The name of the model's file, or of those compared.")
    created: str = Field(description="ISO 8601, in UTC.")
    order: Order | Comparison = Field(description="The request that started it.")
    command: str = Field(description="The command line that does the same.")
    state: State = Field(
        default="queued", description="`interrupted` if the server stopped before it had ended."
    )
    task: str = Field(default="", description="What it is doing.")
    progress: float | None = Field(
        default=None, description="The share of that task which is done."
    )
    problems: list[str] = Field(default=[], description="Why it failed or was interrupted.")
    finding: str = Field(default="", description="The first finding of its result.")
    files: list[str] = Field(default=[], description="The names of the files that it wrote.")


class Page(BaseModel):
    """A result as the app shows it.

    Its content may change between releases; `result.json` does not.
    """

    html: str = Field(description="The sections of the report.")
    data: dict[str, Any] = Field(description="What the scripts draw into those sections.")
    findings: list[str] = Field(description="The conclusions, the most important first.")
    notices: list[str] = Field(description="What may bear on the figures.")
    units: dict[str, str] = Field(description="The unit that is shown for each dimension.")
