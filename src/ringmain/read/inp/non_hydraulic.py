"""Copies the sections that do not bear on hydraulics to the user's copy of the model.

A row that is faulty, or that names something which the model no longer has, is skipped with a
notice. It is never an error.
"""

from __future__ import annotations

from functools import cache
from itertools import islice

from ringmain.core import words
from ringmain.read.inp.draft import Draft, Token
from ringmain.read.inp.keywords import Keywords, is_keyword
from ringmain.read.inp.names import Name
from ringmain.read.inp.sections import Row
from ringmain.read.log import Fault

_SOURCE_TYPE = "CONCEN|MASS|SETPOINT|FLOWPACED"
_MIXING_MODEL = "MIXED|2COMP|FIFO|LIFO"
_REPORTED_VALUE = (
    "ELEVation|DEMAND|HEADLoss|HEAD|PRESSURE|QUALity|LENGTH|DIAMeter|FLOW|VELOcity|STATE|SETTING"
    "|REACTION|F-FACTOR"
)
# The forms that the rows of each section may have. The first that fits is taken. A field is one of:
#   <node>, <link>, <pump>, <pattern>, <curve>   the ID of such an object
#   <number>, <non-negative>, <word>             any such value
#   A|B                                          one of these keywords, spelled as in `keywords`
_FORMS = {
    "TAGS": [
        "NODE <node> <word>",
        "LINK <link> <word>",
    ],
    "QUALITY": [
        "<node> <non-negative>",
        "<word> <word> <non-negative>",
    ],
    "SOURCES": [
        "<node> <number>",
        f"<node> {_SOURCE_TYPE} <number>",
        f"<node> {_SOURCE_TYPE} <number> <pattern>",
        "<node> <number> <pattern>",
    ],
    "MIXING": [
        f"<node> {_MIXING_MODEL}",
        f"<node> {_MIXING_MODEL} <number>",
    ],
    "REACTIONS": [
        "ORDER BULK|TANK <number>",
        "ORDER WALL 0|1",
        "GLOBal BULK|WALL <number>",
        "LIMITing POTential|CONcentration <number>",
        "ROUGhness CORrelation <number>",
        "BULK|WALL <link> <number>",
        "TANK <node> <number>",
        "BULK|WALL|TANK <word> <word> <number>",
    ],
    "ENERGY": [
        "GLOBal PRICE|EFFIciency <non-negative>",
        "GLOBal PATTern <pattern>",
        "DEMANd CHARGE <non-negative>",
        "PUMP <pump> PRICE <non-negative>",
        "PUMP <pump> PATTern <pattern>",
        "PUMP <pump> EFFIciency <curve>",
    ],
    "REPORT": [
        "PAGEsize <non-negative>",
        "STATUS|SUMMary|MESSages|ENERgy YES|NO|FULL",
        "NODEs|LINKs ALL|NONE",
        "NODEs <node>",
        "LINKs <link>",
        f"{_REPORTED_VALUE} YES|NO",
        f"{_REPORTED_VALUE} BELOW|ABOVE|PRECision <number>",
    ],
    "BACKDROP": [
        "DIMensions <number> <number> <number> <number>",
        "UNITs <word>",
        "OFFSET <number> <number>",
    ],
}
_REPORT_LISTS = Keywords("NODE", "LINK")

_TITLE_LINES = 3
# In characters
_LONGEST_TITLE = 300
_LONGEST_COPIED_LINE = 150
_LONGEST_WORD = 60


class _UndefinedId(Exception):
    """A row names something that the model does not have. The argument is that ID."""


def copy_title(draft: Draft) -> str:
    """Copy the first lines of [TITLE], and return the first, or "" if there is none."""
    rows = islice(draft.sections.rows("TITLE"), _TITLE_LINES)
    titles = [" ".join(row.text[:_LONGEST_TITLE].split()) for row in rows]
    for title in titles:
        line = words.printable(title[:_LONGEST_COPIED_LINE])
        # With a square bracket the line could pass for the header of a section.
        draft.portable_lines["TITLE"].append(line.replace("[", "(").replace("]", ")"))
    return titles[0] if titles else ""


def copy_non_hydraulic_sections(draft: Draft) -> tuple[str, ...]:
    """Copy the labels and the sound rows of the sections in `_FORMS`. Return each link's tag."""
    link_tags = [""] * len(draft.links.by_text)
    for section, forms in _FORMS.items():
        fields_by_form = [form.split() for form in forms]
        for typed_row in draft.sections.rows(section):
            for row in _simplify(draft, typed_row):
                tidied = _fit_first_form(draft, row, fields_by_form)
                if tidied is None:
                    continue
                if section != "QUALITY":  # the copy gets new initial qualities
                    draft.write(section, tidied)
                if section == "TAGS" and tidied[0] == "LINK":
                    _, link_id, tag = row.tokens
                    link_tags[draft.links.by_text[link_id].index] = tag

    for row in draft.sections.rows("LABELS"):
        label = row.text.replace("\t", " ").strip()
        draft.portable_lines["LABELS"].append(words.printable(label[:_LONGEST_COPIED_LINE]))

    file_row = draft.sections.first_row("FILES")
    if file_row is not None:
        note_ignored_file(draft, file_row)
    roughness_row = draft.sections.first_row("ROUGHNESS")
    if roughness_row is not None:
        draft.note("ignored [ROUGHNESS], as EPANET 2 does", roughness_row)
    return tuple(link_tags)


def note_ignored_file(draft: Draft, row: Row) -> None:
    """Record that a row names a file. No such file is read or written, or named in the copy."""
    draft.note("ignored the files that the model names", row)


def _simplify(draft: Draft, row: Row) -> list[Row]:
    """Return the rows that stand for a row, each with a fixed number of fields.

    A file name is dropped, each node or link in a report's list gets its own row, a source loses
    its placeholder for a pattern, and the words of a tag become one token.
    """
    tokens = row.tokens
    if row.section in ("REPORT", "BACKDROP") and is_keyword(tokens[0], "FILE"):
        if len(tokens) > 1:
            note_ignored_file(draft, row)
        return []
    if row.section == "REPORT" and _REPORT_LISTS.match(tokens[0]):
        return [row._replace(tokens=[tokens[0], listed]) for listed in tokens[1:]]
    if row.section == "SOURCES" and tokens[-1] == "*":
        return [row._replace(tokens=tokens[:-1])]
    if row.section == "TAGS" and len(tokens) > 3:
        tag = " ".join(tokens[2:])
        return [row._replace(tokens=[*tokens[:2], tag])]
    return [row]


def _fit_first_form(draft: Draft, row: Row, fields_by_form: list[list[str]]) -> list[Token] | None:
    """Return the row as tidied by the first form that fits it, or else None, with a notice."""
    undefined_id = ""
    for fields in fields_by_form:
        if len(fields) != len(row.tokens):
            continue
        try:
            return [_fit_field(draft, row, column, field) for column, field in enumerate(fields)]
        except _UndefinedId as undefined:
            if not undefined_id:
                undefined_id = str(undefined)
        except Fault:
            pass
    reason = "name something undefined" if undefined_id else "cannot be read"
    draft.note(f"skipped rows of [{row.section}] that {reason}", row, undefined_id)
    return None


def _fit_field(draft: Draft, row: Row, column: int, field: str) -> Token:
    """Return a column as tidied for one field of a form, or raise `Fault` or `_UndefinedId`."""
    typed = row.tokens[column]
    if not field.startswith("<"):
        keyword = _keywords(field).match(typed)
        if keyword is None:
            raise Fault
        return keyword
    if field == "<number>":
        return draft.number(row, column, "a value")
    if field == "<non-negative>":
        return draft.number(row, column, "a value", least=0)
    if field == "<word>":
        return _as_one_word(typed)

    name = _look_up(draft, field, typed)
    if name is None:
        raise _UndefinedId(typed)
    return name


@cache
def _keywords(field: str) -> Keywords:
    return Keywords(*field.split("|"))


def _look_up(draft: Draft, field: str, typed: str) -> Name | None:
    """Return the object with this ID that a field such as <node> asks for, if there is one."""
    if field == "<node>":
        return draft.nodes.by_text.get(typed)
    if field == "<pattern>":
        return draft.patterns.by_text.get(typed)
    if field == "<curve>":
        return draft.curves.by_text.get(typed)
    link = draft.links.by_text.get(typed)
    if field == "<pump>" and link is not None and link.kind != "pump":
        return None
    return link


def _as_one_word(typed: str) -> str:
    """Return text that EPANET reads as one token, with underscores for what would end a token."""
    text = words.printable(typed[:_LONGEST_WORD])
    parts = text.replace(";", " ").replace('"', " ").split()
    return "_".join(parts) or "_"
