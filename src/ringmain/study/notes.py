"""What the steps of an analysis have to tell the reader of its result."""

from __future__ import annotations

from dataclasses import dataclass, field

from ringmain.model.network import InputFile


@dataclass
class Notes:
    """The one value that steps add to. Everything in it ends up in the result.

    Work that runs in the parallel map must not write here, since it may run on another machine.
    """

    notices: list[str] = field(default_factory=list)
    """Sentences on what was repaired, guessed or left out, which the user should check."""

    findings: list[str] = field(default_factory=list)
    """Sentences on faults of the model that shape the figures. They follow the analysis's own."""

    assumptions: list[str] = field(default_factory=list)
    """Sentences on what the figures rest on."""

    files: list[InputFile] = field(default_factory=list)
    """Every file that was read."""

    options_in_si: dict[str, float | None] = field(default_factory=dict)
    """Options that have a unit or a fallback, by name, as they were understood."""

    unsupplied: set[int] = field(default_factory=set)
    """The nodes that get no water even in the intact network."""
