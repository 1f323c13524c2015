"""The intact state of a large model, tried on a small one by lowering the limits."""

import ringmain
from models import assert_same_state
from ringmain.hydraulics import sparsity
from ringmain.study import intact


def test_own_snapshot_in_the_other_order_equals_epanets(city, monkeypatch):
    by_epanet = ringmain.check(city, at="7h")
    monkeypatch.setattr(intact, "_MOST_LOOPS", 0)
    monkeypatch.setattr(sparsity, "_MOST_LOOPS", 0)
    own = ringmain.check(city, at="7h")
    assert "Ringmain's solver" in " ".join(own.presentation.assumptions)
    assert_same_state(own, by_epanet, rel=1e-3)  # the model's own accuracy
