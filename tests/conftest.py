import pytest
from hypothesis import HealthCheck, settings

import cities
import ringmain
from models import written

pytest.register_assert_rewrite("published")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a file of the test's folder, and returns its path."""

    def write(content, name="model.inp", encoding="utf-8"):
        return written(content, tmp_path / name, encoding)

    return write


@pytest.fixture
def city(write):
    return ringmain.read_network(write(cities.city(4000)))
