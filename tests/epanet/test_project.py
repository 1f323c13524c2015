"""The guard around EPANET's bindings."""

import pytest

import ringmain
from models import CLEAN_PATH
from ringmain.epanet.project import open_project


def test_bindings_that_corrupt_memory_are_refused():
    with (
        open_project(ringmain.read_network(CLEAN_PATH).text.engine) as project,
        pytest.raises(RuntimeError),
    ):
        project.call("getstatistic", 0)
