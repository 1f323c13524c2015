"""Turns the bytes of a text file into text with plain line ends, and says what it had to assume."""

from __future__ import annotations

import codecs
import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from ringmain.core.errors import InputError
from ringmain.read.codepages import CODE_PAGES, guess_code_page
from ringmain.read.log import Log

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_COMMON_NAMES = {"gb18030": "GBK", "cp932": "Shift JIS", "cp950": "Big5", "cp949": "Korean"}
_NON_ASCII_LINE = re.compile(rb"(?<![^\r\n])[^\r\n\x80-\xff]*+[\x80-\xff][^\r\n]*")

# How much of a file, and of a model's IDs, a guess rests on
_SAMPLE_LINES = 2000
_SAMPLE_LINE_BYTES = 2000
_SAMPLE_IDS = 2000
_TABLE_SAMPLE_BYTES = 100_000
_UTF16_SAMPLE_BYTES = 4000


class Decoded(NamedTuple):
    """The text of a file, with a line feed at each line's end, and the encoding it was read in."""

    text: str
    encoding: str


def check_encoding(name: str) -> str:
    """Return Python's own name for a text encoding, or raise `InputError` if there is none."""
    try:
        b"    ".decode(name)
        " ".encode(name, "replace")  # which codecs of domain names refuse
    except (LookupError, ValueError):
        raise InputError(
            f"There is no text encoding called {name}. Try one like cp1252, gbk or utf-16."
        ) from None
    return codecs.lookup(name).name


def decode(data: bytes, file: str, log: Log, encoding: str | None = None) -> Decoded:
    """Decode a text file. A byte-order mark decides, then `encoding`, then the look of the bytes.

    A guessed code page gets a notice. Raises `InputError` if the bytes do not fit an encoding that
    is known or stated.
    """
    known = _known_encoding(data, encoding)
    if known:
        text = _decode_strictly(data, known, file)
        encoding = known
    elif _is_utf8(data):
        text = data.decode()
        encoding = "utf-8"
    else:
        text, encoding = _decode_by_guess(data, file, log)

    text = text.replace("\ufeff", "")  # joining files leaves their byte-order marks inside
    text = text.rstrip("\x1a\x00")  # DOS editors end a file with Ctrl-Z
    for line_end in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_end, "\n")
    return Decoded(text, encoding)


def table_encoding(data: bytes, ids: Sequence[str], stated: str | None) -> str | None:
    """Return the encoding to give `decode` for a table, or None to let it decide.

    That is the encoding in which the table holds most of the model's non-ASCII `ids`. If it holds
    none in any, and is not Unicode, it is the `stated` code page.
    """
    if _unmarked_utf16(data) or data.isascii():
        return None
    if stated and stated.startswith("utf"):
        stated = None
    sample = b"\n".join(_non_ascii_lines(data))[:_TABLE_SAMPLE_BYTES]
    non_ascii_ids = list(islice((name for name in ids if not name.isascii()), _SAMPLE_IDS))

    def count_ids_found(encoding: str) -> int:
        text = sample.decode(encoding, "replace")
        if "\ufffd" in text[:-1]:  # the end of the sample may have split the last character
            return 0
        return sum(name in text for name in non_ascii_ids)

    candidates = ["utf-8"]  # of those that tie, the earliest wins
    if stated:
        candidates.append(stated)
    candidates += [guess_code_page(sample), *CODE_PAGES]
    best = max(candidates, key=count_ids_found)
    if count_ids_found(best) > 0:
        return best
    return None if _is_utf8(data) else stated


def _known_encoding(data: bytes, stated: str | None) -> str | None:
    """Return the encoding that the whole file must be in, or None if it has to be guessed."""
    for mark, marked in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            # A file that is only marked as UTF-8 may still have lines in a code page.
            may_be_mixed = marked == "utf-8" and stated != "utf-8"
            return None if may_be_mixed else marked
    if stated in (None, "utf-16"):  # neither gives a byte order
        return _unmarked_utf16(data) or stated
    return stated


def _unmarked_utf16(data: bytes) -> str | None:
    """Return the byte order of UTF-16 that the bytes show, or None if they are not UTF-16.

    Every ASCII character has a zero byte there, and always on the same side.
    """
    sample = data[:_UTF16_SAMPLE_BYTES]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    fewer, more = sorted((even_zeros, odd_zeros))
    has_many_zeros = more * 8 >= len(sample)
    is_one_sided = more >= fewer * 4
    if not (has_many_zeros and is_one_sided):
        return None
    return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"


def _decode_strictly(data: bytes, encoding: str, file: str) -> str:
    """Decode the bytes, or raise `InputError` with the first line that does not fit."""
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        position = getattr(error, "start", 0)  # not every codec gives one
        line = data[:position].count(b"\n") + 1
        raise InputError(
            f"{file}, line {line}: this is not {encoding} text. "
            "Name the right encoding with --encoding, or save the file again as UTF-8."
        ) from None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _non_ascii_lines(data: bytes) -> list[bytes]:
    """Return a sample of the lines that hold a byte outside ASCII."""
    lines = islice(_NON_ASCII_LINE.finditer(data), _SAMPLE_LINES)
    return [line[0][:_SAMPLE_LINE_BYTES] for line in lines]


def _decode_by_guess(data: bytes, file: str, log: Log) -> tuple[str, str]:
    """Return the text and the encoding of a file that is not valid UTF-8.

    If at least half of its non-ASCII lines are UTF-8, only the others are read in a code page.
    """
    lines = _non_ascii_lines(data)
    legacy_lines = [line for line in lines if not _is_utf8(line)]
    is_mostly_utf8 = 2 * len(legacy_lines) <= len(lines)
    page = guess_code_page(b"\n".join(legacy_lines if is_mostly_utf8 else lines))

    common_name = _COMMON_NAMES.get(page, f"Windows-{page.removeprefix('cp')}")
    read_as = f"read as {page} ({common_name})"
    remedy = "If names look wrong, give the encoding with --encoding"
    if not is_mostly_utf8:
        log.note(f"{file} is not Unicode, and was {read_as}. {remedy}")
        return _decode_leniently(data, page), page

    def to_utf8(found: re.Match[bytes]) -> bytes:
        line = found[0]
        return line if _is_utf8(line) else _decode_leniently(line, page).encode()

    log.note(f"{file} is UTF-8 but for some lines, which were {read_as}. {remedy}")
    return _NON_ASCII_LINE.sub(to_utf8, data).decode(), "utf-8"


def _decode_leniently(data: bytes, page: str) -> str:
    """Spell out the bytes that the code page lacks, which keeps different IDs different."""
    return data.decode(page, "backslashreplace")
