"""The summary for a terminal. Users' text is only ever passed as Text, which Rich reads no markup in."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ringmain.core.words import printable
from ringmain.export.rankings import headline, listed_figures, top_rows
from ringmain.results.content import ResultContent


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def print_result(result: ResultContent, console: Console) -> None:
    view = result.presentation
    console.print(Text.assemble(_text(view.title, "bold"), _text(f": {view.subject}"), "\n"))
    _bullets(console, view.findings, "-", "")
    figures = Table.grid(padding=(0, 2))
    for figure in headline(result):
        figures.add_row(
            _text(figure.label), _text(figure.value, "bold"), _text(figure.quality, "dim")
        )
    console.print(figures)
    console.print()
    for top in [*listed_figures(result), *(top_rows(result, ranking) for ranking in view.rankings)]:
        if not top.rows:
            continue
        sentences = [row.pop() for row in top.rows] if top.wide else []
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, header_style="dim")
        for heading, numeric in zip(top.headings[: len(top.rows[0])], top.numeric, strict=False):
            table.add_column(
                _text(heading), justify="right" if numeric else "left", overflow="fold"
            )
        for row in top.rows:
            table.add_row(*map(_text, row))
        console.print(_text(top.title, "bold"), table, "", sep="\n")
        if sentences:
            _bullets(
                console,
                [f"{row[1]}: {text}" for row, text in zip(top.rows, sentences, strict=True)],
                "-",
                "",
            )
    if result.notices:
        console.print(_text("Notices", "bold"))
        _bullets(console, result.notices, "!", "yellow")


def print_paths(paths: Sequence[Path], console: Console) -> None:
    first, others = paths[0], ", ".join(path.name for path in paths[1:])
    console.print(Text.assemble("Wrote ", _text(str(first), "bold")), soft_wrap=True)
    if others:
        console.print(_text(f"Beside it: {others}", "dim"))


def _bullets(console: Console, sentences: Iterable[str], mark: str, style: str) -> None:
    for sentence in sentences:
        if console.is_terminal:
            row = Table.grid(padding=(0, 1))
            row.add_column()
            row.add_column(overflow="fold", max_width=110)
            row.add_row(Text(mark, style), _text(sentence))
            console.print(row)
        else:  # one line each, for grep
            console.print(_text(f"{mark} {sentence}"), soft_wrap=True)
    console.print()
