"""What is stored survives a restart and a kill, and goes when it is deleted."""

import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest

import ringmain
from models import DATA, refusal
from ringmain.web.workspace import Workspace
from serving import ENDLESS, Client, serving

pytestmark = pytest.mark.slow


@contextmanager
def killed_afterwards(*arguments):
    command = [sys.executable, "-m", "ringmain", "serve", *arguments, "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            with Client(re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]) as api:
                yield api
        finally:
            server.kill()


def test_kill_in_mid_run_loses_no_finished_result(tmp_path):
    with killed_afterwards(ringmain.example(), "--workspace", "kept") as api:
        draft = api.get("draft").json()
        assert [file["name"] for file in (draft["model"], *draft["data"])] == [
            "town.inp",
            "town.xlsx",
        ]
        inputs = {"model": draft["model"]["id"]}
        done = api.until(api.start("check", inputs))
        result = api.get(f"runs/{done['id']}/files/result.json").content
        api.until(api.start("assess", inputs, **ENDLESS), "running")
        assert "another Ringmain serves" in refusal(Workspace, tmp_path / "kept")
    with serving(tmp_path / "kept", model=ringmain.example()) as api:
        cut_short, kept = api.get("runs").json()
        assert (cut_short["state"], kept, api.get("draft").json()) == ("interrupted", done, draft)
        assert api.get(f"runs/{done['id']}/files/result.json").content == result


def test_format_1_opens_whole(tmp_path):
    with serving(
        shutil.copytree(DATA / "released" / "format-1" / "workspace", tmp_path / "old")
    ) as api:
        (old,) = api.get("runs").json()
        assert old["finding"] in api.get(f"runs/{old['id']}/page").json()["findings"]
        assert api.get("draft").json()["values"] == {"assess": {"min_pressure": "25m"}}
        again = api.until(api.post("runs", json=old["order"]).json()["id"])
        compared = api.post("comparisons", json={"before": old["id"], "after": again["id"]}).json()
        assert api.until(compared["id"])["state"] == "done"


def test_later_format_is_refused_and_untouched(write, tmp_path):
    marker = write('{"format": 2}', "workspace.json")
    assert "Upgrade it" in refusal(Workspace, tmp_path)
    assert marker.read_text() == '{"format": 2}'


def test_deleting_a_run_frees_the_files_that_no_other_uses(api, workspace):
    inputs = api.example()
    first, second = (api.until(api.start("check", inputs))["id"] for _ in range(2))
    api.delete(f"runs/{first}")
    assert api.get(f"runs/{first}").status_code == 404
    assert (workspace / "files" / inputs["model"]).exists()
    api.delete(f"runs/{second}")
    assert list(workspace.glob("*/*")) == []
