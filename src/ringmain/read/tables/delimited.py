"""CSV and TSV."""

from __future__ import annotations

import csv
import io
import re
from itertools import islice

from ringmain.core.errors import InputError
from ringmain.read import limits
from ringmain.read.tables.layout import header_score
from ringmain.read.tables.sheet import Sheet

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)


def read_delimited(text: str, file: str) -> Sheet:
    """The delimiter is the one that Excel's `sep=` line declares, else the one that gives the best header."""
    declared = _DECLARED.match(text)
    delimiter = (
        declared[1]
        if declared and declared[1] in _DELIMITERS
        else _likeliest_delimiter(text[:100_000])
    )
    sheet = Sheet(file, delimiter=delimiter)
    sheet.add(
        text.count("\n"), {}, scanned=text.count(delimiter)
    )  # refuses a huge table before parsing it
    sheet.cells = 0
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num > line and _swallows_rows(row, delimiter):
                raise csv.Error("a quotation mark is not closed")
            sheet.add(line, dict(enumerate(row)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{file}, line {line}: this row cannot be read ({error}). Check its quotes."
        ) from None
    return sheet


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """Whether a quoted cell runs on over lines that look like rows, rather than holding a wrapped note."""
    like_a_row = re.compile(rf"\n[^\n]*{re.escape(delimiter)} *[0-9]*[.,]?[0-9][^\n]*(\n|$)")
    return any(like_a_row.search(cell[:2000]) for cell in row) or row[-1].endswith("\n")


def _likeliest_delimiter(start: str) -> str:
    def merit(delimiter: str) -> tuple[int, int]:
        lines = islice(filter(str.strip, start.split("\n")), limits.MAX_TITLE_ROWS)
        rows = list(
            csv.reader(
                (line[:10_000] for line in lines), delimiter=delimiter, skipinitialspace=True
            )
        )
        return max(map(header_score, rows), default=0), sum(len(row) > 1 for row in rows)

    return max(_DELIMITERS, key=merit)
