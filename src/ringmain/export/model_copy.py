"""A copy of the model with a result as its initial quality, which EPANET can map and contour."""

from __future__ import annotations

from pathlib import Path

from ringmain.results.content import ModelCopy


def write_model(copy: ModelCopy, path: Path) -> None:
    """Write the model with a new [QUALITY] section, in its encoding and with Windows line ends."""
    text = copy.text
    lines = [f"{text.portable}[QUALITY]"]
    for node, value in zip(text.portable_node_ids, copy.quality.tolist(), strict=True):
        line = f"{node} {value!r}"
        if '"' in node:
            # After a quoted ID EPANET reads past the end of the values, so blanks must follow them.
            line += " ;" + " " * len(node)
        lines.append(line)
    content = "\n".join(lines) + "\n\n[END]\n"
    path.write_text(content, text.encoding, errors="replace", newline="\r\n")
