"""Input past a limit is refused quickly, by a process whose memory and processor time are capped."""

import os
import subprocess
import sys
import zipfile

import pytest

from models import CLEAN_PATH, edited

pytestmark = pytest.mark.slow

resource = pytest.importorskip("resource")


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    command = [sys.executable, "-m", "ringmain", "check", *map(str, arguments)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, preexec_fn=cap, env=environment, capture_output=True, text=True)
    assert done.returncode == 2, done.stderr
    return done.stderr


def test_file_over_256_mb(write):
    os.truncate(path := write("[PIPES]\n"), 256 * 2**20 + 1)
    assert "limit of 256 MB" in capped(path)
    assert "limit of 256 MB" in capped(CLEAN_PATH, "--data", path)


def test_more_than_500_000_links(write):
    rows = "".join(f"X{i} J1 J2 10 100 100\n" for i in range(500_000 - 7))
    assert "limit of 500,000 links" in capped(write(edited(add=f"[PIPES]\n{rows}")))


def test_flood_of_faulty_rows(write):
    assert "further errors not listed" in capped(
        write(edited(add="[DEMANDS]\n" + "nowhere 1\n" * 3_000_000))
    )


def test_workbook_that_unpacks_to_too_much(tmp_path):
    with zipfile.ZipFile(
        tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as package:
        package.writestr("xl/worksheets/sheet1.xml", bytes(257 * 2**20))
    assert "unpacked, the workbook is larger than the limit" in capped(
        CLEAN_PATH, "--data", "a.xlsx"
    )


def test_spreadsheet_that_repeats_a_cell_without_end(tmp_path):
    names = 'xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0" xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0"'
    cell = '<t:table-cell t:number-columns-repeated="999999999" o:value-type="float" o:value="1"/>'
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as package:
        row = f'<t:table-row t:number-rows-repeated="999999999">{cell}</t:table-row>'
        package.writestr("content.xml", f"<t:table {names}>{row}</t:table>")
    assert "more than the limit" in capped(CLEAN_PATH, "--data", "a.ods")


def test_table_with_too_many_rows(write):
    assert "limit of 1,048,576 rows" in capped(
        CLEAN_PATH, "--data", write("Link,Prob\n" + "P1,0\n" * 2**21, "a.csv")
    )
