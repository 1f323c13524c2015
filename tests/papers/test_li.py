"""Every reproducible value of Li, Mazumder and Li (2022)."""

import csv
import json
import math
import re
from functools import cache

import numpy as np
import pytest

import ringmain
from models import DATA, column, packaged, shared
from ringmain.analyses.repair.metric_zones import cut_set_zones
from ringmain.scheduling.crews import Work, recovery
from ringmain.scheduling.plan import optimise, repair_index

PAPER = json.loads((DATA / "papers" / "li2022.json").read_text())
VALUES = {value["id"]: value for value in PAPER["values"]}
RECOVERY = PAPER["inputs"]["recovery"]
METRICS = {
    "trm": "farahmandfar_trm",
    "modified_trm": "modified_trm",
    "ebc_trm": "betweenness_trm",
    "mcs": "cut_set_trm",
}
PATHS = {"scenarios": 0, "sensitivity": False}


def rows(path):
    with path.open() as table:
        return list(csv.DictReader(table))


PIPES = {int(row["paper_pipe"]): row for row in rows(DATA / "papers" / "li_recovery_pipes.csv")}


@cache
def new_york(by_table=False):
    model = shared("reference/new_york_tunnels.inp")
    if by_table:
        return ringmain.quake(model, DATA / "papers" / "li_new_york_pgv.csv", **PATHS)
    return ringmain.quake(model, magnitude=5, epicentre=(4600, 4100), **PATHS)


def anytown(write, **options):
    nodes, pipes = (rows(shared(f"reference/li_anytown_{name}.csv")) for name in ("nodes", "pipes"))
    lines = [
        f"[JUNCTIONS]\n{n['node']} 0 {n['demand_gpm']}"
        if n["kind"] == "junction"
        else f"[RESERVOIRS]\n{n['node']} 99"
        for n in nodes
    ]
    lines += [
        "[PIPES]",
        *(
            f"{p['pipe']} {p['from_node']} {p['to_node']} {p['scaled_length_ft']} 24 99"
            for p in pipes
        ),
    ]
    return write("\n".join(lines)), pipes


def bellingham(write):
    """The paper merges parallel pipes, and counts no node without demand."""
    network, seen, lines = ringmain.read_network(shared("networks/WA1.inp")), set(), []
    nodes, links, drawing = (
        network.nodes,
        network.links,
        np.bincount(network.demands.node, network.demands.base, len(network.nodes)) > 0,
    )
    lines = [
        f"[JUNCTIONS]\n{name} 0 1" if drawing[k] else f"[RESERVOIRS]\n{name} 9"
        for k, name in enumerate(nodes.ids)
    ]
    for k in np.flatnonzero(links.kind == "pipe")[::-1]:  # of parallel pipes the last counts
        if (ends := frozenset((links.start[k], links.end[k]))) not in seen:
            lines.append(
                f"[PIPES]\n{links.ids[k]} {' '.join(nodes.ids[end] for end in ends)} {links.length[k]} 99 99"
            )
        seen.add(ends)
    return write("\n".join([*lines, "[OPTIONS]\nUnits LPS"]))


def table_1(write, town, figure):
    model = {
        "anytown": lambda: anytown(write)[0],
        "new_york": lambda: shared("reference/new_york_tunnels.inp"),
        "jilin": lambda: packaged("Jilin including water quality"),
        "bellingham": lambda: bellingham(write),
    }[town]()
    summary = ringmain.quake(model, pgv="1cm/s", order=1, **PATHS).summary
    return summary["mean_length"] / 1000 if figure == "mean_length_km" else summary[figure]


def of_anytown(write, metric, level=""):
    model, pipes = anytown(write)
    if metric == "nodes_of_degree_5":
        degrees = ringmain.indices(model).tables["nodes"]["degree"]
        return int((degrees == 5).sum())
    result = ringmain.quake(model, pgv="9cm/s", level=f"{level}cm/s", order=4, scenarios=0)
    assert len(pipes) == result.summary["pipes"]
    return result.tables["curves"][METRICS[metric]][0]


def damaged(labels):
    """Eq. 5 with the published enhancements: each is its pipe's own cut sets, and those that it shares."""
    hours = np.array([float(PIPES[label]["repair_time_h"]) for label in labels])
    chance = {
        label: -math.expm1(-float(row["repair_time_h"]) / RECOVERY["hours_per_break"])
        for label, row in PIPES.items()
    }
    sets = [(s, math.prod(map(chance.get, s))) for s in RECOVERY["shared_cut_sets_paper_labels"]]
    sets += [
        ([k], float(PIPES[k]["functionality_enhancement"]) - sum(p for s, p in sets if k in s))
        for k in labels
    ]
    sets.append(([], 1 - RECOVERY["initial_functionality"] - sum(p for _, p in sets)))
    members = np.array(
        [[*(labels.index(k) if k in labels else -1 for k in s), -1, -1, -1][:3] for s, _ in sets]
    )
    return cut_set_zones(members, np.array([p for _, p in sets]), len(labels)), Work(hours, 1)


def resilience_obtained(labels):
    """The tables credit each repair from its start."""
    zones, work = damaged(labels)
    found = recovery(zones, work, np.arange(len(labels)))
    return np.diff(found.times) @ found.levels[1:], found.levels[-1] * found.times[-1] - found.loss


def best_sequence(case):
    labels = sorted(RECOVERY["cases"][case - 1])
    zones, work = damaged(labels)
    by_index = repair_index(zones, work.time, np.ones(len(labels))).order
    assert list(optimise(zones, zones, work, [np.arange(len(labels))], 0, 0).best.order) == list(
        by_index
    )
    return [labels[job] for job in by_index]


def computed(name, write):
    first, *rest = name.split("/")
    if first == "table1":
        return table_1(write, *rest)
    if first == "table2":
        pipe = rest[0].removeprefix("pipe")
        return 100 * (
            new_york(True).summary["mean_pgv"]
            if pipe == "mean_cm_s"
            else column(new_york(), "links", "pgv")[pipe]
        )
    if first == "new_york":
        return new_york(True).summary[METRICS[rest[0]]]
    if first == "anytown":
        return of_anytown(write, *rest)
    if first == "tables3-7":
        zones, work = damaged([int(rest[1].removeprefix("pipe"))])
        return repair_index(zones, work.time, np.ones(1)).rate[0]
    if case := re.fullmatch(r"case(\d)", first):
        return best_sequence(int(case[1]))
    as_printed, at_completion = resilience_obtained([int(label) for label in rest[0].split("-")])
    assert at_completion == pytest.approx(VALUES[name]["credited_at_completion"], abs=1e-7)
    return as_printed


@pytest.mark.parametrize(
    "name", [name for name, value in VALUES.items() if value["status"] == "reproduced"]
)
def test_reproduced_value(name, write):
    found, value = computed(name, write), VALUES[name]
    assert found == pytest.approx(value["published"], abs=value["tolerance"])
    assert found == pytest.approx(
        value["recomputed"], rel=2e-5
    )  # Anytown's lengths are in whole feet


def test_new_york_from_the_epicentre_and_its_cut_sets():
    summary, value = new_york().summary, VALUES["new_york/mcs"]
    assert [round(summary[METRICS[name]], 3) for name in ("trm", "modified_trm", "ebc_trm")] == [
        0.513,
        0.923,
        0.932,
    ]
    summary = new_york(True).summary
    assert (summary["cut_set_trm"], summary["connectivity"]) == pytest.approx(
        (value["recomputed"], value["exact_connectivity"]), abs=1e-8
    )
    assert summary["cut_sets"] == sum(value["cut_sets_by_order"].values())
    assert any("coordinates disagree" in notice for notice in new_york().notices)


def test_the_sum_over_all_cut_sets_of_anytown_is_flagged(write):
    result = ringmain.quake(anytown(write)[0], pgv="14cm/s", order=12, **PATHS)
    assert VALUES["anytown/mcs/14"]["with_all_cut_sets"] - 1e-5 < result.summary["cut_set_trm"] < 0
    assert not result.summary["cut_set_is_probability"]
    assert any("no probability" in notice for notice in result.notices)


def test_the_papers_recovery_runs_on_anytown(write):
    """Its pipe labels are unpublished, so this checks the definitions: Eq. 11 by Eq. 5, and 17 hours a break."""
    model, options = anytown(write)[0], {"pgv": "14cm/s", "order": 4}
    before = ringmain.quake(model, **options, **PATHS)
    result = ringmain.repair(
        model, damaged=["1", "7", "30"], functionality="cut-set", expected=True, **options
    )
    assert result.summary["initial_functionality"] == pytest.approx(
        VALUES["anytown/mcs/14"]["recomputed"], rel=2e-5
    )
    for job in result.tables["repairs"].itertuples():
        after = ringmain.quake(model, write(f"Link ID,K1\n{job.id},0", "k.csv"), **options, **PATHS)
        assert job.enhancement == pytest.approx(
            after.summary["cut_set_trm"] - before.summary["cut_set_trm"]
        )
        assert job.repair_time == pytest.approx(
            17 * 3600 * column(before, "links", "expected_repairs")[job.id]
        )
