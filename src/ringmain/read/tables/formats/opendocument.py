"""Reads OpenDocument spreadsheets as a stream, as rows and cells can repeat by the million."""

from __future__ import annotations

import re
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, iterparse

from ringmain.core.units import HOUR
from ringmain.read.tables.sheet import (
    DATE,
    UNCALCULATED,
    Cell,
    Duration,
    Percentage,
    Sheet,
    spreadsheet_error,
)

# XML namespaces
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"

_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
# Repeats are cut off at these.
_MAX_COLUMNS = 16_384
_MAX_SPACES = 1000


class _MergedCell(NamedTuple):
    sheet: Sheet
    column: int
    first_row: int
    last_row: int


def read_ods(content: IO[bytes], file: str) -> list[Sheet]:
    """Return the sheets in the `content.xml` of an ods file."""
    sheets: list[Sheet] = []
    merged_cells: list[_MergedCell] = []
    row = 1
    for event, element in iterparse(content, ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            sheets.append(Sheet(file, element.get(f"{_TABLE}name") or "Sheet"))
            row = 1
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            cells, row_spans = _read_row(element)
            repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            for column, span in row_spans.items():
                merged_cells.append(_MergedCell(sheets[-1], column, row, row + span - 1))
            if cells:
                for number in range(row, row + repeats):
                    sheets[-1].add_row(number, cells)
            row += repeats
            element.clear()
    for merged in merged_cells:
        merged.sheet.fill_down(merged.column, merged.first_row, merged.last_row)
    return sheets


def _read_row(row: Element) -> tuple[dict[int, Cell], dict[int, int]]:
    """Return, by column, the filled cells, and how many rows those merged downwards span."""
    cells: dict[int, Cell] = {}
    row_spans: dict[int, int] = {}
    column = 0
    for element in row:
        repeats = int(element.get(f"{_TABLE}number-columns-repeated", 1))
        cell = _read_cell(element)
        if cell != "":
            columns = range(column, min(column + repeats, _MAX_COLUMNS))
            cells |= dict.fromkeys(columns, cell)
            span = int(element.get(f"{_TABLE}number-rows-spanned", 1))
            if span > 1:
                row_spans[column] = span
        column += repeats
    return cells, row_spans


def _read_cell(element: Element) -> Cell:
    paragraphs = element.findall(f"{_TEXT}p")
    text = "\n".join(map(_text_within, paragraphs))
    if element.get(f"{_CALC}value-type") == "error":
        return spreadsheet_error(text)

    value_type = element.get(f"{_OFFICE}value-type")
    value = element.get(f"{_OFFICE}value")
    if value and value_type == "percentage":
        return Percentage(value)
    if value and value_type in ("float", "currency"):
        return float(value)
    if value_type == "date":
        return DATE

    duration = _DURATION.fullmatch(element.get(f"{_OFFICE}time-value", ""))
    if duration:
        hours, minutes, seconds = map(float, duration.groups())
        return Duration(hours * HOUR + minutes * 60 + seconds)
    if element.get(f"{_TABLE}formula") and value_type != "string" and not paragraphs:
        return UNCALCULATED
    return element.get(f"{_OFFICE}string-value") or text


def _text_within(element: Element) -> str:
    if element.tag == f"{_TEXT}s":  # a run of spaces
        count = int(element.get(f"{_TEXT}c", 1))
        return " " * min(count, _MAX_SPACES)
    parts = [element.text or ""]
    for child in element:
        parts.append(_text_within(child))
        parts.append(child.tail or "")
    return "".join(parts)
