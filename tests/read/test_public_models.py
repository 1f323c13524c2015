"""Every public model at hand is assessed, or refused for a true fault, and agrees with plain EPANET."""

import re

import numpy as np
import pytest

import plain_epanet
import ringmain
from models import SHARED, epanet_after_reading, package_folder, refusal
from ringmain.export.model_copy import write_model

FOLDERS = {
    "epyt": package_folder("epyt"),
    "wntr": package_folder("wntr"),
    "shared": SHARED / "networks",
}
MODELS = {
    f"{owner}/{path.name}": path
    for owner, folder in FOLDERS.items()
    for path in sorted(folder.rglob("*.inp"))
}
FAULTY = {
    "epyt/Net1broken.inp": "node ID 2 is used twice",
    "wntr/bad_times.inp": "0:00:00:00 is not a time",
    "wntr/bad_values.inp": "node node1, which is not defined",
}


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_public_model(name, tmp_path):
    path = MODELS[name]
    if name in FAULTY:
        assert FAULTY[name] in refusal(ringmain.read_network, path)
        return
    network = ringmain.read_network(path)
    result = ringmain.assess(network, [], sensitivity=False)
    assert len(result.tables["links"]) == len(network.links)
    assert result.summary["method"] != "sampled"
    assert result.tables["nodes"]["reachability_error"].max() <= 1e-8

    ours, theirs = ringmain.check(network, []), plain_epanet.solve(path)
    assert ours.summary["solved"]
    if theirs is None:
        return
    nodes = ours.tables["nodes"]
    junctions = nodes[nodes["kind"] == "junction"]
    known = [
        i in theirs["demand"] for i in junctions["id"]
    ]  # the bindings garble IDs that are not UTF-8
    assert sum(known) >= len(known) - 1
    demands = [theirs["demand"][i] for i in junctions["id"][known]]
    assert junctions["demand"][known].tolist() == pytest.approx(demands, rel=1e-8, abs=1e-15)
    # EPANET's own answer is wrong where it feeds cut-off nodes, or misreads a pump's kilowatts.
    as_read = epanet_after_reading(network)
    dry = [node for node, head in as_read["head"].items() if np.isnan(head)]
    feeds_dry_nodes = nodes["demand"][nodes["id"].isin(dry)].any()
    misread = (network.units.metric and network.text.pump_power) or feeds_dry_nodes
    links = ours.tables["links"]
    for link in links["id"][links["start_node"].isin(dry) | links["end_node"].isin(dry)]:
        as_read["flow"][link] = np.nan
    for figure in () if misread else ("head", "flow"):
        found = {
            i: v for i, v in as_read[figure].items() if i in theirs[figure] and not np.isnan(v)
        }
        assert found == pytest.approx({i: theirs[figure][i] for i in found}, abs=1e-5), figure

    write_model(result.model_copy, tmp_path / "copy.inp")
    copy = plain_epanet.solve(tmp_path / "copy.inp")
    assert copy["head"] == pytest.approx(theirs["head"], abs=1e-5)
    assert not re.search(r"(?im)^\s*file\b", (tmp_path / "copy.inp").read_text("latin-1"))


@pytest.mark.parametrize(
    "name",
    ["wntr/Net3.inp", "epyt/BWSN_Network_1.inp", "epyt/MICROPOLIS_v1.inp", "epyt/L-TOWN.inp"],
)
def test_controls_and_rules_act_as_in_plain_epanet_over_time(name):
    heads = epanet_after_reading(MODELS[name], 23 * 3600)["head"]
    theirs = plain_epanet.solve(MODELS[name], 23 * 3600)["head"]
    assert heads == pytest.approx(theirs, abs=1e-6)
