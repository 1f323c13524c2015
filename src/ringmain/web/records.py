"""What the JSON routes take and give, and what the workspace stores."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

Key = Annotated[str, Field(pattern=r"^[0-9a-f]{16}$", description="As the server gave it.")]
State = Literal["queued", "running", "done", "failed", "cancelled", "interrupted"]


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Problems(BaseModel):
    problems: list[str] = Field(description="One sentence for each fault, with its place.")


class StoredFile(BaseModel):
    id: Key
    name: str
    size: int


class Inputs(Request):
    model: Key = Field(description="The model, or for `blocks` the diagram.")
    data: list[Key] = Field([], max_length=50)
    options: dict[str, Any] = Field(
        {}, description="As in a config file. A file is given by its `id`."
    )


class Order(Inputs):
    analysis: str


class Comparison(Request):
    before: Key
    after: Key


class Failure(Inputs):
    assets: list[str] = Field([], description="Links, and nodes as `node:ID`, that fail together.")
    isolate: bool = Field(
        False, description="Close the valve segments around them, not just the assets."
    )


class Draft(Request):
    """What the user has chosen so far."""

    model: StoredFile | None = None
    data: list[StoredFile] = []
    encoding: str = ""
    crs: str = ""
    analysis: str = "assess"
    values: dict[str, dict[str, Any]] = Field(
        default={}, description="The state of each analysis's form."
    )


class Run(BaseModel):
    id: Key
    analysis: str
    subject: str
    created: str = Field(description="ISO 8601, in UTC.")
    order: Order | Comparison
    command: str
    state: State = "queued"
    task: str = Field("", description="What it is doing.")
    progress: float | None = Field(None, description="The share of that task which is done.")
    problems: list[str] = []
    finding: str = ""
    files: list[str] = []


class Page(BaseModel):
    """A result as the app shows it. Its content may change between releases; `result.json` does not."""

    html: str
    data: dict[str, Any]
    findings: list[str]
    notices: list[str]
    units: dict[str, str]
