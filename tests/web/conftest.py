import pytest

from serving import serving


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    return tmp_path_factory.mktemp("workspace")


@pytest.fixture(scope="module")
def _server(workspace):
    with serving(workspace) as client:
        yield client


@pytest.fixture
def api(_server):
    """One server for the module, which each test leaves with no draft and no runs."""
    yield _server
    _server.put("draft", json={}).raise_for_status()
    for run in _server.get("runs").json():
        _server.delete(f"runs/{run['id']}").raise_for_status()
