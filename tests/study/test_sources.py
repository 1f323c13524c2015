"""Which nodes count as sources."""

import numpy as np
import pytest

import ringmain
from models import CLEAN, edited, refusal
from ringmain.study.notes import Notes
from ringmain.study.snapshot import Snapshot
from ringmain.study.sources import choose_sources
from steps import ids_where, inputs_of


def choose(*tables, named=(), with_tanks=False, without=(), by_paths=True):
    """The IDs of the clean model's sources, and the assumption that names them."""
    inputs, notes = inputs_of(*tables), Notes()
    network = inputs.network
    sources = choose_sources(
        inputs,
        Snapshot(0, network.demand_at(0), in_words=""),
        notes,
        named=named,
        with_tanks=with_tanks,
        usable=~np.isin(network.links.ids, without),
        by_paths=by_paths,
    )
    assert ids_where(network.nodes, sources.is_source) == list(sources.ids)
    (assumption,) = notes.assumptions
    return sources.ids, assumption


@pytest.mark.parametrize(
    ("tables", "named", "source", "origin"),
    [
        (["Sources ID\nJ3"], ["J2"], "J2", "as given"),
        (["Sources ID\nJ3"], [], "J3", "from the asset data"),
        ([], [], "R1", "from the model"),
    ],
)
def test_option_beats_data_beats_model(tables, named, source, origin):
    assert choose(*tables, named=named, by_paths=False) == (
        (source,),
        f"Sources, {origin}: {source}.",
    )


def test_a_tank_is_storage_unless_asked_for_or_cut_off_from_the_reservoir():
    assert "Other tanks count as storage" in choose()[1]
    assert choose(with_tanks=True)[0] == ("R1", "T1")
    assert choose(without=["P2"])[0] == ("R1",)  # the loop through J5 and J4 still leads to T1
    assert choose(without=["P2", "P5"])[0] == ("R1", "T1")


def test_sources_that_check_reports(write):
    def sources(text=CLEAN, **options):
        return ringmain.check(write(text), **options).summary["sources"]

    assert sources() == ["R1"]
    assert sources(tanks_as_sources=True) == ["R1", "T1"]
    assert sources(source="J2") == ["J2"]
    assert sources(edited("J1 10 0", "J1 10 -3")) == ["J1", "R1"]
    assert sources(edited(add="[STATUS]\nPU1 CLOSED"), skip_closed=True) == ["R1", "T1"]
    assert "model.inp has no node R11. Did you mean R1?" in refusal(sources, source=["R11"])
