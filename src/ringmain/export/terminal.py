"""The summary of a result for a terminal.

Users' text is only ever passed to Rich as `Text`, in which it reads no markup.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ringmain.core.words import printable
from ringmain.export.display.rankings import TextTable, headline_figures, summary_lists, top_rows
from ringmain.results.content import ResultContent


def print_result(result: ResultContent, console: Console) -> None:
    """Print the findings, the headline figures, the lists and rankings, and the notices."""
    presentation = result.presentation
    title = _text(presentation.title, "bold")
    subject = _text(f": {presentation.subject}")
    console.print(Text.assemble(title, subject, "\n"))
    _print_bullets(console, presentation.findings)
    _print_headline(console, result)

    rankings = [top_rows(result, ranking) for ranking in presentation.rankings]
    for table in summary_lists(result) + rankings:
        if table.rows:
            _print_table(console, table)

    if result.notices:
        console.print(_text("Notices", "bold"))
        _print_bullets(console, result.notices, mark="!", style="yellow")


def print_paths(paths: Sequence[Path], console: Console) -> None:
    """Print the whole path of the first file written, and the names of the others."""
    first = _text(str(paths[0]), "bold")
    console.print(Text.assemble("Wrote ", first), soft_wrap=True)
    others = ", ".join(path.name for path in paths[1:])
    if others:
        console.print(_text(f"Beside it: {others}", "dim"))


def _print_headline(console: Console, result: ResultContent) -> None:
    grid = Table.grid(padding=(0, 2))
    for figure in headline_figures(result):
        grid.add_row(_text(figure.label), _text(figure.value, "bold"), _text(figure.quality, "dim"))
    console.print(grid)
    console.print()


def _print_table(console: Console, table: TextTable) -> None:
    """Print a table. The last column of a wide one holds sentences, which go under it."""
    column_count = len(table.headings)
    if table.wide:
        column_count -= 1

    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, header_style="dim")
    for column in range(column_count):
        heading = _text(table.headings[column])
        grid.add_column(
            heading, justify="right" if table.numeric[column] else "left", overflow="fold"
        )
    for row in table.rows:
        cells = [_text(cell) for cell in row[:column_count]]
        grid.add_row(*cells)
    console.print(_text(table.title, "bold"), grid, "", sep="\n")

    if table.wide:
        sentences = [f"{name}: {sentence}" for _, name, *_, sentence in table.rows]
        _print_bullets(console, sentences)


def _print_bullets(
    console: Console, sentences: Iterable[str], mark: str = "-", style: str = ""
) -> None:
    for sentence in sentences:
        if console.is_terminal:
            # A grid wraps the sentence with a hanging indent.
            grid = Table.grid(padding=(0, 1))
            grid.add_column()
            grid.add_column(overflow="fold", max_width=110)
            grid.add_row(Text(mark, style), _text(sentence))
            console.print(grid)
        else:
            # In a pipe or a file each sentence keeps to one line, for grep.
            console.print(_text(f"{mark} {sentence}"), soft_wrap=True)
    console.print()


def _text(text: str, style: str = "") -> Text:
    """Return text that can neither hold markup nor steer the terminal."""
    return Text(printable(text), style)
