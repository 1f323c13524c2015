"""The processes that share the writing of a large model's files."""

from pathlib import Path

import pytest

import ringmain
from models import run
from ringmain.cli import analyses as commands
from ringmain.export import folder, writer_processes


def contents(path):
    return {
        file.name: file.read_bytes() for file in Path(path).iterdir() if file.suffix != ".xlsx"
    }  # which has a date


@pytest.mark.slow
def test_writers_write_the_same_files(monkeypatch):
    monkeypatch.setattr(commands, "_LARGE_MODEL", 0)
    for workers in (1, 3):
        assert run("outages", "--example", "--workers", workers, "--out", workers).code == 0
    assert contents("1") == contents("3")


def test_dead_writer_loses_no_file():
    result = ringmain.check(ringmain.example())
    with writer_processes.start_writers(1) as (writer,):
        writer.stop()
        assert [path.name for path in folder.save(result, Path("a"), [writer])] == [
            path.name for path in result.save("b")
        ]
