"""Reads delimited text, such as CSV and TSV, and detects its delimiter."""

from __future__ import annotations

import csv
import io
import re
from itertools import islice

from ringmain.core.errors import InputError
from ringmain.read import limits
from ringmain.read.tables.sheet import Sheet
from ringmain.read.tables.vocabulary import count_fields

_DELIMITERS = ",;\t|"
_EXCEL_SEP_LINE = re.compile(r'"?sep=(?P<delimiter>.)"?\n', re.IGNORECASE)

# How many characters are looked at, so that a huge line or cell costs no more than a usual one.
_SAMPLE_OF_FILE = 100_000
_SAMPLE_OF_LINE = 10_000
_SAMPLE_OF_CELL = 2000


def read_delimited(text: str, file: str) -> Sheet:
    """Return the text as a sheet, whose rows are numbered by the line on which they start."""
    delimiter = _detect_delimiter(text)
    sheet = Sheet(file, delimiter=delimiter)
    sheet.check_size(text.count("\n"), text.count(delimiter))  # before the work of parsing it

    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            spans_lines = reader.line_num > line
            if spans_lines and _has_unclosed_quote(row, delimiter):
                raise csv.Error("a quotation mark is not closed")
            sheet.add_row(line, dict(enumerate(row)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{file}, line {line}: this row cannot be read ({error}). Check its quotes."
        ) from None
    return sheet


def _has_unclosed_quote(row: list[str], delimiter: str) -> bool:
    """Say whether a quoted cell runs on over lines that look like rows, and is no wrapped note."""
    # A further line in which a number follows a delimiter.
    like_a_row = re.compile(rf"\n[^\n]*{re.escape(delimiter)} *[0-9]*[.,]?[0-9][^\n]*(\n|$)")
    holds_rows = any(like_a_row.search(cell[:_SAMPLE_OF_CELL]) for cell in row)
    runs_to_end_of_file = row[-1].endswith("\n")
    return holds_rows or runs_to_end_of_file


def _detect_delimiter(text: str) -> str:
    """Return the delimiter that Excel's `sep=` line declares, else the one that fits best."""
    declared = _EXCEL_SEP_LINE.match(text)
    if declared and declared["delimiter"] in _DELIMITERS:
        return declared["delimiter"]
    filled_lines = filter(str.strip, text[:_SAMPLE_OF_FILE].split("\n"))
    top = [line[:_SAMPLE_OF_LINE] for line in islice(filled_lines, limits.MAX_TITLE_ROWS)]
    return max(_DELIMITERS, key=lambda delimiter: _fit(delimiter, top))


def _fit(delimiter: str, lines: list[str]) -> tuple[int, int]:
    """Rank a delimiter by the best header that it gives, and then by the lines that it splits."""
    rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    header_fields = max(map(count_fields, rows), default=0)
    split_rows = sum(len(row) > 1 for row in rows)
    return header_fields, split_rows
