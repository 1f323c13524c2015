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

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_FOREIGN_LINE = re.compile(rb"(?<![^\r\n])[^\r\n\x80-\xff]*+[\x80-\xff][^\r\n]*")
_NAMES = {"gb18030": "GBK", "cp932": "Shift JIS", "cp950": "Big5", "cp949": "Korean"}


class Decoded(NamedTuple):
    text: str
    encoding: str


def check_encoding(name: str) -> str:
    try:
        b"    ".decode(name)
        " ".encode(name, "replace")  # which codecs of domain names refuse
    except (LookupError, ValueError):
        raise InputError(
            f"There is no text encoding called {name}. Try one like cp1252, gbk or utf-16."
        ) from None
    return codecs.lookup(name).name


def decode(data: bytes, file: str, log: Log, encoding: str | None = None) -> Decoded:
    """A byte-order mark decides, then `encoding`, then the look of the bytes."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    wide = _wide_encoding(data)
    chosen = marked or (wide if wide and encoding in (None, "utf-16") else encoding)
    if chosen and (chosen != "utf-8" or encoding == "utf-8"):
        text = _strictly(data, chosen, file)
    elif _is_utf8(data):
        text, chosen = data.decode(), "utf-8"
    else:
        text, chosen = _by_guess(data, file, log)
    # DOS editors end a file with Ctrl-Z, and joining files leaves their marks inside.
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    return Decoded(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), chosen)


def table_encoding(data: bytes, ids: Sequence[str], stated: str | None) -> str | None:
    """The encoding of a table that is not Unicode: one that spells the model's IDs, else the stated one."""
    if _wide_encoding(data) or data.isascii():
        return None
    sample = b"\n".join(_foreign_lines(data))[:100_000]
    foreign = list(islice((name for name in ids if not name.isascii()), 2000))

    def hits(page: str) -> int:
        text = sample.decode(page, "replace")
        return 0 if "\ufffd" in text[:-1] else sum(name in text for name in foreign)

    stated = None if stated and stated.startswith("utf") else stated
    best = max(["utf-8", *filter(None, [stated]), guess_code_page(sample), *CODE_PAGES], key=hits)
    return best if hits(best) else None if _is_utf8(data) else stated


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero byte of every ASCII character."""
    even, odd = data[0:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) * 8 < min(len(data), 4000) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _strictly(data: bytes, encoding: str, file: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError(
            f"{file}, line {line}: this is not {encoding} text. Name the right encoding with --encoding, "
            "or save the file again as UTF-8."
        ) from None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _foreign_lines(data: bytes) -> list[bytes]:
    return [found[0][:2000] for found in islice(_FOREIGN_LINE.finditer(data), 2000)]


def _by_guess(data: bytes, file: str, log: Log) -> tuple[str, str]:
    lines = _foreign_lines(data)
    legacy = [line for line in lines if not _is_utf8(line)]
    mixed = 2 * len(legacy) <= len(lines)
    page = guess_code_page(b"\n".join(legacy if mixed else lines))
    name = f"{page} ({_NAMES[page]})" if page in _NAMES else f"{page} (Windows-{page[2:]})"
    remedy = "If names look wrong, give the encoding with --encoding"
    if mixed:
        log.note(f"{file} is UTF-8 but for some lines, which were read as {name}. {remedy}")
        mended = _FOREIGN_LINE.sub(
            lambda m: m[0] if _is_utf8(m[0]) else _leniently(m[0], page).encode(), data
        )
        return mended.decode(), "utf-8"
    log.note(f"{file} is not Unicode, and was read as {name}. {remedy}")
    return _leniently(data, page), page


def _leniently(data: bytes, page: str) -> str:
    """Bytes that the code page lacks are spelled out, which keeps different IDs different."""
    return data.decode(page, "backslashreplace")
