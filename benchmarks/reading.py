"""How reading grows from 16,000 to 160,000 links, beside WNTR's reader."""

import sys
import tempfile
from pathlib import Path

from harness import row, table, whole_process

# Job -> (set-up, the statement that is measured)
JOBS = {
    "Model, Ringmain": ("from ringmain import read_network", "read_network(model)"),
    "Model, WNTR": ("import wntr", "wntr.network.WaterNetworkModel(model)"),
    "Model and CSV": ("from ringmain import *", "read_assets(read_network(model), model[:-3] + 'csv')"),
    "Model and xlsx": (
        "from ringmain import *; import openpyxl",
        "read_assets(read_network(model), model[:-3] + 'xlsx')",
    ),
    "All of `check`": ("from ringmain import check; import ringmain.analyses.check", "check(model, [])"),
}


def write_town(links, path):
    """A comb of streets with a cross link at every fourth node, and a break rate for each pipe."""
    from ringmain.core.workbook import add_sheet, new_workbook

    side = int((links / 1.25) ** 0.5)
    ends = [(i - 1, i) if i % side else (i - side, i) for i in range(1, side * side)]
    ends += [(i - side, i) for i in range(side, side * side) if i % side % 4 == 3]
    ends += [(i - side, i) for i in range(side, side * side) if i % side % 4 == 1][: links - 1 - len(ends)]
    lines = [
        "[JUNCTIONS]",
        *(f"J{i} {i % 7} 0.001" for i in range(side * side)),
        "[RESERVOIRS]",
        "R 80",
        "[PIPES]",
    ]
    lines += [
        "Main R J0 10 900 120",
        *(f"P{k} J{a} J{b} 100 300 120 0 Open" for k, (a, b) in enumerate(ends)),
    ]
    lines += [
        "[COORDINATES]",
        "R -100 0",
        *(f"J{i} {i % side * 100} {i // side * 100}" for i in range(side * side)),
    ]
    path.write_text("\n".join([*lines, "[OPTIONS]", "Units LPS", "[END]"]))
    header, rows = (
        ["Link ID", "Breaks per km per year", "Repair time (h)"],
        [[f"P{k}", 0.2, 8] for k in range(len(ends))],
    )
    path.with_suffix(".csv").write_text("\n".join(",".join(map(str, cells)) for cells in [header, *rows]))
    with new_workbook(path.with_suffix(".xlsx")) as book:
        add_sheet(book, "Links", header, rows)


def cost(setup, statement, model):
    """Seconds and megabytes beyond those of starting up, the least of three runs."""

    def least(code):
        return map(min, zip(*(whole_process("-c", code) for _ in range(3)), strict=True))

    start = f"{setup}; model = {str(model)!r}"
    return [loaded - idle for loaded, idle in zip(least(f"{start}; {statement}"), least(start), strict=True)]


if len(sys.argv) > 1:
    write_town(int(sys.argv[1]), Path(sys.argv[2]))
else:
    with tempfile.TemporaryDirectory() as folder:
        models = {links: Path(folder, f"town{links}.inp") for links in (16_000, 160_000)}
        for (
            links,
            model,
        ) in models.items():  # in another process, since a child's peak memory starts at its parent's
            whole_process(__file__, links, model)
        table("Job", "16,000 links", "160,000 links", "Growth in time", "Growth in memory")
        for name, job in JOBS.items():
            small, large = (cost(*job, model) for model in models.values())
            costs = [f"{seconds:.1f} s, {megabytes:.0f} MB" for seconds, megabytes in (small, large)]
            row(name, *costs, *(f"{b / a:.1f}" for a, b in zip(small, large, strict=True)))
