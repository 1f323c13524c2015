"""OpenDocument spreadsheets, read as a stream: their rows and cells can repeat by the million."""

from __future__ import annotations

import re
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from ringmain.read.tables.sheet import (
    DATE,
    UNCALCULATED,
    Cell,
    Duration,
    Percentage,
    Sheet,
    spreadsheet_error,
)

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("office", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_MOST_COLUMNS = 16_384


def read_ods(content: IO[bytes], file: str) -> list[Sheet]:
    sheets: list[Sheet] = []
    merged: list[tuple[Sheet, int, int, int]] = []
    number = 0
    for event, element in iterparse(content, ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            sheets.append(Sheet(file, element.get(f"{_TABLE}name") or "Sheet"))
            number = 0
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            (cells, heights), repeats = (
                _row(element),
                int(element.get(f"{_TABLE}number-rows-repeated", 1)),
            )
            merged += [
                (sheets[-1], column, number + 1, number + height)
                for column, height in heights.items()
            ]
            for repeat in range(repeats if cells else 0):
                sheets[-1].add(number + repeat + 1, cells)
            number += repeats
            element.clear()
    for sheet, column, first, last in merged:
        sheet.fill_down(column, first, last)
    return sheets


def _row(row: Element) -> tuple[dict[int, Cell], dict[int, int]]:
    """By column: the cells, and the number of rows of those that are merged downwards."""
    cells: dict[int, Cell] = {}
    heights: dict[int, int] = {}
    column = 0
    for element in row:
        repeats = int(element.get(f"{_TABLE}number-columns-repeated", 1))
        if (cell := _cell(element)) != "":
            cells |= dict.fromkeys(range(column, min(column + repeats, _MOST_COLUMNS)), cell)
            if (height := int(element.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                heights[column] = height
        column += repeats
    return cells, heights


def _cell(element: Element) -> Cell:
    kind, text = (
        element.get(f"{_OFFICE}value-type"),
        "\n".join(map(_text, element.findall(f"{_TEXT}p"))),
    )
    if element.get(f"{_CALC}value-type") == "error":
        return spreadsheet_error(text)
    if kind in ("float", "currency", "percentage") and (value := element.get(f"{_OFFICE}value")):
        return Percentage(value) if kind == "percentage" else float(value)
    if kind == "date":
        return DATE
    if time := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", element.get(f"{_OFFICE}time-value", "")):
        return Duration(float(time[1]) * 3600 + float(time[2]) * 60 + float(time[3]))
    if element.get(f"{_TABLE}formula") and kind != "string" and element.find(f"{_TEXT}p") is None:
        return UNCALCULATED
    return element.get(f"{_OFFICE}string-value") or text


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), 1000)
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
