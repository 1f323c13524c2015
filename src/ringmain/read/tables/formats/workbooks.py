"""Tells xlsx, xls and ods apart by their content, and reports a workbook that cannot be read."""

from __future__ import annotations

import io
import warnings
import zipfile

from ringmain.core.errors import InputError
from ringmain.read.limits import MAX_UNPACKED_BYTES
from ringmain.read.tables.formats.excel import read_xls, read_xlsx
from ringmain.read.tables.formats.opendocument import read_ods
from ringmain.read.tables.sheet import Sheet

_ZIP_SIGNATURE = b"PK\x03\x04"  # xlsx and ods
_COMPOUND_FILE_SIGNATURE = b"\xd0\xcf\x11\xe0"  # xls


def is_workbook(data: bytes) -> bool:
    """Say whether a file starts as a workbook does."""
    return data.startswith((_ZIP_SIGNATURE, _COMPOUND_FILE_SIGNATURE))


def read_workbook(data: bytes, file: str) -> list[Sheet]:
    """Return every sheet of a workbook. Raises `InputError` if it is damaged or too large."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that we do not read
            if data.startswith(_COMPOUND_FILE_SIGNATURE):
                return read_xls(data, file)
            return _read_zipped(data, file)
    except InputError:
        raise
    except Exception as error:  # the parsers raise whatever a damaged file leads them to
        reason = str(error)[:100]
        raise InputError(
            f"{file}: the workbook cannot be read; it may be damaged or have a password "
            f"({reason}). Save it again as .xlsx without one, or as CSV."
        ) from None


def _read_zipped(data: bytes, file: str) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        unpacked_bytes = sum(member.file_size for member in package.infolist())
        if unpacked_bytes > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{file}: unpacked, the workbook is larger than the limit of "
                f"{MAX_UNPACKED_BYTES // 2**20} MB. "
                "Remove the sheets that are not needed, or save the table as CSV."
            )
        if "content.xml" in package.namelist():
            with package.open("content.xml") as content:
                return read_ods(content, file)
        return read_xlsx(data, package, file)
