"""A real scheduler and two worker processes, all on loopback, give the local result."""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from distributed import Client

import ringmain
from models import packaged, refusal, run
from ringmain.runtime.parallel import running

pytestmark = pytest.mark.slow

TOWN = ringmain.example()
SCHEDULER = (
    "dask_scheduler",
    "--port",
    "0",
    "--no-dashboard",
    "--dashboard-address",
    "127.0.0.1:0",
)
WORKER = (
    "dask_worker",
    "--no-nanny",
    "--no-dashboard",
    "--dashboard-address",
    "127.0.0.1:0",
    "--nthreads",
    "2",
)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder, processes = tmp_path_factory.mktemp("cluster"), []
    file = folder / "scheduler.json"

    def start(program, *arguments):
        command = [
            sys.executable,
            "-m",
            f"distributed.cli.{program}",
            *arguments,
            "--host",
            "127.0.0.1",
            "--scheduler-file",
            file,
        ]
        processes.append(
            subprocess.Popen(
                command, cwd=folder, env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
            )
        )

    try:
        for program in (SCHEDULER, WORKER, WORKER):
            start(*program)
        while not (file.exists() and file.read_text().endswith("}")):
            assert processes[0].poll() is None
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield SimpleNamespace(address=address, client=client, workers=processes[1:])
    finally:
        for process in processes:
            process.kill()
            process.wait()


def tasks_done(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("assess", {"method": "sample"}),
        ("outages", {"facilities": True, "duration": "3h"}),
        ("outages", {"engine": "epanet"}),
        ("risk", {"starts": 1, "pairs": False}),
        ("indices", {}),
        ("rank", {"timing": "mean"}),
        ("supply", {"hydraulics": True, "samples": 3000, "budget": 1}),
        ("quake", {"pgv": "30cm/s", "damage": "leaks", "scenarios": 300}),
        ("resilience", {"hazard": "attack", "scenarios": 6000}),
    ],
)
def test_local_result(cluster, name, options):
    function, before = getattr(ringmain, name), tasks_done(cluster.client)
    assert (
        function(TOWN, scheduler=cluster.client, **options).to_dict()
        == function(TOWN, **options).to_dict()
    )
    assert tasks_done(cluster.client) > before


def test_network_travels_once_and_nothing_stays(cluster, monkeypatch):
    sent, register = [], cluster.client.register_plugin
    monkeypatch.setattr(
        cluster.client,
        "register_plugin",
        lambda payload, name: (sent.append((name, payload.content)), register(payload, name)),
    )
    ringmain.resilience(TOWN, hazard="attack", scenarios=6000, scheduler=cluster.client)
    assert len(sent) > 4
    assert [name.split()[2] for name, content in sent if b"[JUNCTIONS]" in content] == ["Network"]
    assert "ringmain" not in str(cluster.client.run(lambda dask_worker: list(dask_worker.plugins)))


def test_killed_worker_loses_nothing(cluster):
    arguments, before = (
        ("outages", packaged("Net6"), "--duration", "1h", "--json"),
        tasks_done(cluster.client),
    )
    with ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(run, *arguments, "--scheduler", cluster.address)
        while tasks_done(cluster.client) < before + 4 and not outcome.done():
            time.sleep(0.01)
        cluster.workers[0].kill()
        assert not outcome.done()
        found = outcome.result().json
    assert len(cluster.client.nthreads()) == 1
    assert found == run(*arguments).json


def test_bad_scheduler_is_explained():
    assert "no Dask scheduler answers" in refusal(
        ringmain.outages, TOWN, scheduler="nonsense://127.0.0.1"
    )
    assert "give an address" in refusal(ringmain.outages, TOWN, scheduler=8786)


def test_lost_scheduler_is_explained(cluster):
    with Client(cluster.address, set_as_default=False) as client, running(client):
        client.close()
        with pytest.raises(ringmain.RingmainError, match="scheduler was lost"):
            ringmain.outages(TOWN)
