"""The state that EPANET solves at one moment."""

import numpy as np
import pytest

import ringmain
from models import CLEAN_PATH, column, edited
from ringmain.epanet import snapshot
from small_models import LINE


def test_node_behind_a_closed_pipe_draws_nothing_and_has_no_pressure(write):
    text = edited("500 150 120\n", "500 150 120 0 Closed\n", add="[EMITTERS]\nB 1", text=LINE)
    result = ringmain.check(write(text))
    assert np.isnan(column(result, "nodes", "pressure")["B"])
    assert column(result, "links", "flow")["P1"] == pytest.approx(0.004, rel=1e-4)


def test_unbalanced_model_is_retried_and_never_scored(write, monkeypatch):
    model = write(edited("Trials 40", "Trials 1"))
    assert ringmain.assess(model).summary["todini"] == pytest.approx(
        ringmain.assess(CLEAN_PATH).summary["todini"]
    )
    monkeypatch.setattr(snapshot, "_SETTINGS", ({},))
    result = ringmain.assess(model)
    assert result.summary["todini"] is None
    assert any("EPANET cannot solve" in notice for notice in result.notices)
