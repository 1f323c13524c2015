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

_OFFICE, _TABLE, _TEXT = (f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("office", "table", "text"))
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_MOST_COLUMNS = 16_384


def read_ods(content: IO[bytes], file: str) -> list[Sheet]:
    sheets: list[Sheet] = []
    number = 0
    for event, element in iterparse(content, ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            sheets.append(Sheet(file, element.get(f"{_TABLE}name") or "Sheet"))
            number = 0
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            cells, repeats = _row(element), int(element.get(f"{_TABLE}number-rows-repeated", 1))
            for repeat in range(repeats if cells else 0):
                sheets[-1].add(number + repeat + 1, cells)
            number += repeats
            element.clear()
    return sheets


def _row(row: Element) -> dict[int, Cell]:
    cells: dict[int, Cell] = {}
    column = 0
    for element in row:
        repeats = int(element.get(f"{_TABLE}number-columns-repeated", 1))
        if (cell := _cell(element)) != "":
            cells |= dict.fromkeys(range(column, min(column + repeats, _MOST_COLUMNS)), cell)
        column += repeats
    return cells


def _cell(element: Element) -> Cell:
    kind, text = element.get(f"{_OFFICE}value-type"), "\n".join(map(_text, element.findall(f"{_TEXT}p")))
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
