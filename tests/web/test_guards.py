"""Each guard, against a server of the test's own on loopback."""

import re

import pytest

from models import CLEAN, CLEAN_PATH, refusal
from ringmain.web import guards
from ringmain.web.runs import MAX_WAITING
from ringmain.web.server import listen
from serving import ENDLESS, serving


def stored(workspace):
    return set(workspace.glob("files/*"))


@pytest.mark.parametrize(
    "host",
    [
        "example.invalid",
        "localhost.example.invalid",
        "127.0.0.1.example.invalid:80",
        "localhost@example.invalid",
        "",
    ],
)
def test_foreign_host_is_refused(api, host):
    for path in (f"{api.address}/", f"{api.address}/static/app.js", "runs"):
        assert api.get(path, headers={"Host": host, "X-Soft-Errors": "1"}).status_code == 400


@pytest.mark.parametrize("host", ["localhost:1234", "LOCALHOST", "127.0.0.1", "[::1]:8642"])
def test_loopback_names_are_accepted(api, host):
    assert api.get("runs", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://example.invalid"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_cross_origin_writes_are_refused(api, workspace, headers):
    before = stored(workspace)
    for method, path in (("POST", "examples"), ("PUT", "draft"), ("DELETE", "runs/0")):
        assert api.request(method, path, headers=headers).status_code == 403
    assert stored(workspace) == before
    assert api.post("examples", headers={"Origin": api.address}).status_code == 201


def test_every_answer_has_a_strict_policy(api):
    for path in (f"{api.address}/", "runs", "nothing"):
        headers = api.get(path).headers
        policy = dict(rule.split(" ", 1) for rule in headers["content-security-policy"].split("; "))
        assert (policy["default-src"], policy["script-src"], policy["frame-ancestors"]) == (
            "'none'",
            "'self'",
            "'none'",
        )
        assert not re.search(r"unsafe|\*|http", headers["content-security-policy"])
        assert headers["x-content-type-options"] == "nosniff"
        assert "access-control-allow-origin" not in headers


def test_only_loopback_goes_without_a_token():
    assert [guards.token_for(host) for host in ("127.0.0.1", "localhost", "::1")] == [None] * 3
    tokens = [guards.token_for(host) for host in ("0.0.0.0", "::", "", "example.invalid")]
    assert len(set(tokens)) == 4
    assert min(map(len, tokens)) >= 32


def test_token_guards_every_route(tmp_path):
    with serving(tmp_path, token="secret") as api:
        paths = api.get("openapi.json", headers={"Authorization": "Bearer secret"}).json()["paths"]
        routes = [
            (method, re.sub(r"{\w+}", "0", path))
            for path, methods in paths.items()
            for method in methods
        ]
        routes += [
            ("get", path)
            for path in ("/", "/static/app.js", "/static/plotly.js", "/api/v1/openapi.json")
        ]
        assert len(routes) > 15
        for method, path in routes:
            for query in ({}, {"token": "wrong"}, {"token": "sécret"}):
                assert api.request(method, api.address + path, params=query).status_code == 401, (
                    path
                )
        home = api.get(f"{api.address}/", params={"token": "secret"})
        assert "HttpOnly; SameSite=Strict" in home.headers["set-cookie"]
        assert api.get("runs").status_code == 200  # by the cookie
        assert api.post("examples", headers={"Origin": "http://example.invalid"}).status_code == 403


@pytest.mark.parametrize("streamed", [False, True])
def test_upload_over_the_limit_leaves_nothing(api, workspace, monkeypatch, streamed):
    monkeypatch.setattr(guards, "MAX_FILE_BYTES", 2**20)
    before, parts = stored(workspace), [b"x" * 2**16] * 17
    answer = api.post(
        "files", params={"name": "a.inp"}, content=iter(parts) if streamed else b"".join(parts)
    )
    assert (answer.status_code, "limit of 1 MB" in answer.text) == (413, True)
    assert stored(workspace) == before
    assert (
        api.post("files", params={"name": "a.inp"}, content=iter(parts[1:])).json()["size"] == 2**20
    )


@pytest.mark.parametrize(
    "name",
    ["../../escape.inp", "..\\..\\escape.inp", "C:escape.inp", "escape\0.inp", "escape" * 100],
)
def test_file_name_never_becomes_a_path(api, workspace, name):
    key = api.start("check", {"model": api.upload(CLEAN, name)})
    assert api.until(key)["state"] == "done"
    assert not list(workspace.parent.glob("*escape*")) + list(workspace.rglob("*escape*"))


def test_paths_are_taken_nowhere(api):
    inputs = api.example()
    assert api.post("check", json={"model": str(CLEAN_PATH)}).status_code == 422
    assert (
        api.post(
            "runs", json={"analysis": "quake", **inputs, "options": {"shakemap": str(CLEAN_PATH)}}
        ).status_code
        == 404
    )
    key = api.until(api.start("check", inputs))["id"]
    for path in (
        f"runs/{key}/files/..%2Frun.json",
        f"runs/{key}/files/%2E%2E",
        f"{api.address}/static/..%2Fserver.py",
    ):
        assert api.get(path).status_code == 404


@pytest.mark.slow
def test_full_queue_answers_clearly(api):
    inputs = api.example()
    api.until(api.start("assess", inputs, **ENDLESS), "running")
    waiting = [api.start("check", inputs) for _ in range(MAX_WAITING)]
    answer = api.post("runs", json={"analysis": "check", **inputs})
    assert (answer.status_code, "runs are waiting already" in answer.text) == (429, True)
    assert api.post(f"runs/{waiting[0]}/cancel").json()["state"] == "cancelled"
    assert api.post("runs", json={"analysis": "check", **inputs}).status_code == 202


def test_port_in_use_is_explained(api):
    assert "Give another --port" in refusal(listen, "127.0.0.1", api.base_url.port)
