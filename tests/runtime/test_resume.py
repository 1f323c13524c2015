"""A killed run goes on to the same result, and only with the same inputs."""

import hashlib
import json
import os
import pickle
import subprocess
import sys
import time
from itertools import count
from pathlib import Path

import pytest

import ringmain
from models import packaged, refusal, run
from ringmain.hydraulics.solver import Solver
from ringmain.runtime import checkpoint

pytestmark = pytest.mark.slow

NET6 = packaged("Net6")


@pytest.fixture
def stopped(monkeypatch):
    """Runs an analysis that saves at every step, and is interrupted in its tenth batch. Counts the batches."""
    monkeypatch.setattr(checkpoint, "INTERVAL", 0)
    monkeypatch.setattr(checkpoint, "_WORK_PER_SAVE", 0)
    solve, calls = Solver.snapshots, []

    def interrupt(function, *inputs, **options):
        turns = count()

        def snapshots(*arguments, **more):
            calls.append(1)
            if next(turns) == 10:
                raise KeyboardInterrupt
            return solve(*arguments, **more)

        monkeypatch.setattr(Solver, "snapshots", snapshots)
        with pytest.raises(KeyboardInterrupt):
            function(*inputs, checkpoint="out", workers=1, **options)
        return calls

    return interrupt


def test_after_a_kill():
    arguments = ["outages", str(packaged("ky4")), "--duration", "12h", "--out", "out"]
    eager = "import sys, ringmain.runtime.checkpoint as c, ringmain.cli; c.INTERVAL = 0; ringmain.cli.main(sys.argv[1:])"
    with subprocess.Popen([sys.executable, "-c", eager, *arguments, "--workers", "1"]) as process:
        while process.poll() is None and not list(Path("out").glob(".progress/*.state")):
            time.sleep(0.01)
        process.kill()
    assert not Path("out/result.json").exists()
    changed = run(*arguments, "--resume", "--min-pressure", "31m")
    assert (changed.code, "--min-pressure changed" in changed.err) == (2, True)
    assert "going on from" in run(*arguments, "--resume").err
    assert json.loads(Path("out/result.json").read_text()) == run(*arguments[:-2], "--json").json
    assert not Path("out/.progress").exists()


@pytest.mark.parametrize(
    ("name", "options"),
    [("outages", {}), ("indices", {}), ("rank", {}), ("quake", {"pgv": "20cm/s", "scenarios": 400, "sensitivity": False}), ("resilience", {"scenarios": 400})],
)  # fmt: skip
def test_same_result_from_less_work(stopped, name, options):
    function = getattr(ringmain, name)
    calls = stopped(function, NET6, **options)
    calls.clear()
    resumed, rest = function(NET6, checkpoint="out", resume=True, workers=2, **options), len(calls)
    assert resumed.to_dict() == function(NET6, **options).to_dict()
    assert rest <= len(calls) - rest - 7


def test_changed_files_are_refused(stopped, write):
    model, data = write(NET6.read_bytes()), write("Link ID,Probability\nLINK-1,0.01", "d.csv")
    matrix = write("Scenario,Failed\n" + "".join(f"{k},LINK-{k}\n" for k in range(1, 500)), "m.csv")
    stopped(ringmain.resilience, model, data, matrix=matrix)
    for path, named in (
        (model, "the model"),
        (data, "the asset data"),
        (matrix, "a file that an option names"),
    ):
        before = path.read_bytes()
        path.write_bytes(before + b"\n")
        assert f"{named} changed" in refusal(
            ringmain.resilience, model, data, matrix=matrix, checkpoint="out", resume=True
        )
        path.write_bytes(before)


def test_a_saved_state_is_checked_and_runs_no_code(stopped):
    class Command:
        def __reduce__(self):
            return os.mkdir, ("made",)

    stopped(ringmain.outages, NET6)
    (state,), content = Path("out").glob(".progress/*.state"), pickle.dumps(Command())
    for damaged in (state.read_bytes()[:-9], hashlib.sha256(content).digest() + content):
        state.write_bytes(damaged)
        assert "is damaged" in refusal(ringmain.outages, NET6, checkpoint="out", resume=True)
    assert not Path("made").exists()


def test_without_progress_it_starts_from_the_beginning():
    outcome = run("outages", "--example", "--resume", "--json")
    assert (outcome.json["summary"]["unsolved"], "No progress is saved" in outcome.err) == (0, True)
