"""Writes the keyword types of the public functions, from the declarations of their options.

A type checker cannot derive them: it sees an option's converted value, not what a user may write.
"""

import textwrap
from pathlib import Path

from ringmain.analyses.catalog import ANALYSES
from ringmain.analyses.registry import RUNNING_KEYWORDS, Keyword, keywords_of

MODULE = Path(__file__).parents[1] / "src" / "ringmain" / "analyses" / "keywords.py"
LINE_LENGTH = 100
HEADER = '''"""The keyword arguments of the public functions, for editors and type checkers.

Written by tools/make_keywords.py from the options' declarations. Do not edit it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Literal, TypedDict
'''


def typed_dict(command: str, keywords: dict[str, Keyword]) -> str:
    """Write the class for one function, with each description where an editor will show it."""
    lines = [
        f"class {command.title()}Keywords(TypedDict, total=False):",
        f'    """The keyword arguments of `{command}`."""',
        "",
    ]
    for name, keyword in keywords.items():
        declaration = f"    {name}: {keyword.annotation}"
        if len(declaration) > LINE_LENGTH:
            declaration = f"    {name}: (\n        {keyword.annotation}\n    )"
        lines.append(declaration)
        if keyword.description:
            docstring = f'"""{keyword.description}"""'
            lines.append(textwrap.indent(textwrap.fill(docstring, LINE_LENGTH - 8), "    "))
    return "\n".join(lines)


def keywords_of_any_analysis() -> dict[str, Keyword]:
    """`compare` passes its keywords on to whichever analysis it runs."""
    types: dict[str, list[str]] = {}
    for analysis in ANALYSES.values():
        for name, keyword in keywords_of(analysis.options).items():
            alternatives = types.setdefault(name, [])
            annotation = keyword.annotation.removesuffix(" | None")
            if annotation not in alternatives:
                alternatives.append(annotation)
    return {
        name: Keyword(" | ".join([*alternatives, "None"]), None, "")
        for name, alternatives in types.items()
    }


def source() -> str:
    """Return the text of the module."""
    classes = [
        typed_dict(command, keywords_of(analysis.options) | RUNNING_KEYWORDS)
        for command, analysis in ANALYSES.items()
    ]
    classes.append(typed_dict("compare", keywords_of_any_analysis()))
    return "\n\n\n".join([HEADER.rstrip(), *classes]) + "\n"


if __name__ == "__main__":
    MODULE.write_text(source(), "utf-8", newline="\n")
