"""The state that EPANET solves at one moment."""

import numpy as np
import pytest

import ringmain
from models import edited, epanet_after_reading
from ringmain.epanet import snapshot
from small_models import LINE


def test_node_behind_a_closed_pipe_draws_nothing_and_has_no_pressure(write):
    text = edited("500 150 120\n", "500 150 120 0 Closed\n", add="[EMITTERS]\nB 1", text=LINE)
    state = epanet_after_reading(write(text))
    assert np.isnan(state["head"]["B"])
    assert state["flow"]["P1"] == pytest.approx(0.004, rel=1e-4)


def test_unbalanced_model_is_retried_and_never_compared(write, monkeypatch):
    model = write(edited("Trials 40", "Trials 1"))
    result = ringmain.check(model)
    assert result.summary["epanet_agrees"]
    assert "got more trials" in " ".join(result.presentation.findings)

    monkeypatch.setattr(snapshot, "_SETTINGS", ({},))
    result = ringmain.check(model)
    assert result.summary["solved"]
    assert result.summary["epanet_solved"] is False
    assert result.summary["epanet_head_difference"] is None
    assert "EPANET 2.3 cannot solve" in " ".join(result.presentation.findings)
