"""A copy of the model with a result as its initial quality, which EPANET can map and contour."""

from __future__ import annotations

from pathlib import Path

from ringmain.results.content import ModelCopy


def write_model(copy: ModelCopy, path: Path) -> None:
    text = copy.text
    # After a quoted ID EPANET reads past the end of the values, so blanks must follow them.
    rows = [
        f"{name} {value!r}" + (" ;" + " " * len(name) if '"' in name else "")
        for name, value in zip(text.portable_nodes, copy.quality.tolist(), strict=True)
    ]
    content = "\n".join([f"{text.portable}[QUALITY]", *rows, "", "[END]", ""])
    path.write_text(content, text.encoding, "replace", newline="\r\n")
