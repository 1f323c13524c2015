"""Chooses the columns whose headers are everyday words, such as "Zone", "Meters" or "Name".

Tables have such columns for many purposes, so one that is not read is no error, but a notice.
Columns are given by their positions, counted from 0.
"""

from __future__ import annotations

from ringmain.read.tables.headers import COLUMNS, COUNT_FIELDS, SECONDARY_FIELDS
from ringmain.read.tables.sheet import Sheet
from ringmain.read.tables.table_kinds import TableKind
from ringmain.read.tables.vocabulary import Header, compact

# The compact headers of a critical customer's name, the preferred one first.
CUSTOMER_NAME_HEADERS = (
    "criticalcustomername",
    "customername",
    "endusername",
    "facilityname",
    "sitename",
    "name",
    "customer",
)


def choose_secondary_columns(kind: TableKind, headers: dict[int, Header]) -> dict[int, Header]:
    """Return one column for each secondary field that this kind of table reads.

    A table may well have both "Zone" and "DMA". Then the spelling that is listed first is read.
    """
    chosen = {}
    for field in kind.values:
        columns = [column for column, header in headers.items() if header.field == field]
        if columns and field in SECONDARY_FIELDS:
            best = min(columns, key=lambda column: _rank_of_spelling(headers[column]))
            chosen[best] = headers[best]
    return chosen


def _rank_of_spelling(header: Header) -> int:
    """Return the place of a secondary header among the spellings of its field."""
    spellings = [compact(text) for text in COLUMNS[header.field]]
    return spellings.index(compact(header.text))


def without_counts_in_words(
    sheet: Sheet, header_row: int, headers: dict[int, Header]
) -> dict[int, Header]:
    """Leave out a column such as "Customers" that holds only words, and so describes them."""
    kept = {}
    for column, header in headers.items():
        body = (cells for number, cells in sheet.rows if number > header_row)
        values = [cells[column] for cells in body if column in cells]
        are_words = all(isinstance(value, str) and value.strip()[0].isalpha() for value in values)
        if not (header.field in COUNT_FIELDS and values and are_words):
            kept[column] = header
    return kept


def customer_name_column(key: int, texts: dict[int, str]) -> dict[int, Header]:
    """Return the column, if any, that names the customer in a table that says who is critical."""
    for wanted in CUSTOMER_NAME_HEADERS:
        for column, text in texts.items():
            if column != key and compact(text) == wanted:
                return {column: Header("name", "", text.strip())}
    return {}
