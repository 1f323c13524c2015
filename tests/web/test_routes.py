"""The JSON routes give what the commands give."""

import io
import shlex

import openpyxl
import pytest

import ringmain
from models import CLEAN, column, edited, run
from ringmain.analyses.catalog import ANALYSES
from serving import ENDLESS

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("analysis", "options"),
    [
        ("assess", {"min_pressure": "30m", "source": ["River"], "sensitivity": False}),
        ("outages", {"fail": ["BridgeMain"], "duration": "6h"}),
        ("resilience", {"hazard": "flood", "scenarios": 100, "seed": 3}),
    ],
)
def test_result_equals_that_of_the_command_shown(api, analysis, options):
    done = api.until(api.start(analysis, api.example(), **options))
    assert run("example").code == 0
    assert (
        api.get(f"runs/{done['id']}/files/result.json").json()
        == run(*shlex.split(done["command"])[1:], "--json").json
    )
    assert all(api.get(f"runs/{done['id']}/files/{name}").content for name in done["files"])


def test_what_if_equals_outages(api):
    inputs, assets = api.example(), ["BridgeMain", "P12"]
    answer = api.post("what-if", json={**inputs, "assets": assets}).json()
    row = ringmain.outages(ringmain.example(), fail=assets).tables["combination"].iloc[0]
    assert row["shortfall"] > 0
    for name in ("shortfall", "served_fraction", "nodes_cut_off"):
        assert answer[name] == pytest.approx(row[name])
    assert api.post("what-if", json=inputs).json()["shortfall"] == 0
    assert "BridgeMain?" in api.post("what-if", json={**inputs, "assets": ["BridgeMian"]}).text


def test_what_if_isolates_a_segment_as_outages_does(api):
    result, inputs = ringmain.outages(ringmain.example(), segments=True), api.example()
    segments = result.tables["segments"].set_index("id")
    for link, segment in list(column(result, "links", "segment").items())[::25]:
        answer = api.post("what-if", json={**inputs, "assets": [link], "isolate": True}).json()
        assert answer["shortfall"] == pytest.approx(segments.loc[segment, "shortfall"], abs=1e-9)
        assert sorted(answer["valves_to_close"]) == sorted(segments.loc[segment, "valves_to_close"])


def test_every_option_has_a_control(api):
    found = {
        form["name"]: {control["name"] for control in form["controls"]}
        for form in api.get("analyses").json()
    }
    assert found == {
        name: set(analysis.options.model_fields) for name, analysis in ANALYSES.items()
    }


def test_openapi_describes_versioned_routes(api):
    described = api.get("openapi.json").json()
    assert all(path.startswith("/api/v1/") for path in described["paths"])
    assert {"Order", "Run", "Problems"} <= described["components"]["schemas"].keys()


def test_faults_name_the_users_file(api):
    broken = {"model": api.upload(edited("[PIPES]", "[PIPES]\nPX J1 J44 10 100 100"), "north.inp")}
    for problems in (
        api.post("check", json=broken).json()["problems"],
        api.until(api.start("assess", broken))["problems"],
    ):
        assert problems[0].startswith("north.inp, line ")
    answer = api.post("runs", json={"analysis": "assess", **broken, "options": {"tolerance": "x"}})
    assert (answer.status_code, answer.json()["problems"][0][:11]) == (422, "tolerance: ")


def test_template_has_the_models_ids(api):
    book = openpyxl.load_workbook(
        io.BytesIO(api.get("template", params={"model": api.upload(CLEAN)}).content)
    )
    assert "PU1" in [cell.value for cell in book["Elements probabilities"]["A"]]


def test_dead_job_leaves_the_server_standing(api):
    inputs = api.example()
    doomed, following = api.start("assess", inputs, **ENDLESS), api.start("check", inputs)
    while api.until(doomed, "running")["progress"] is None:
        assert api.get("runs").status_code == 200
    api.runs.worker.process.kill()
    assert "stopped without a result" in api.until(doomed)["problems"][0]
    assert api.until(following)["state"] == "done"
