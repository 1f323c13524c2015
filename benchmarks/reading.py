"""Reading a city of 150,000 links, with a break rate for every pipe, beside WNTR's reader.

Start-up is taken off.
"""

import tempfile

from harness import generated, measured, whole_process

WRITE = """
import pandas, ringmain
ids = [name for name in ringmain.read_network(model).links.ids if name[0] == "P"]
table = pandas.DataFrame({"Link ID": ids, "Breaks per km per year": 0.2, "Repair time (h)": 8})
table.to_csv(model + ".csv", index=False), table.to_excel(model + ".xlsx", index=False)
"""


def cost(setup, statement, model):
    start = f"{setup}; model = {str(model)!r}"
    loaded, idle = (
        min(whole_process("-c", code) for _ in range(2))
        for code in (f"{start}; {statement}", start)
    )
    return loaded[0] - idle[0], loaded[1] - idle[1]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        models = [generated("city", links, folder) for links in (15_000, 150_000)]
        for model in models:
            whole_process("-c", f"model = {str(model)!r}{WRITE}")
        peer = cost("import wntr", "wntr.network.WaterNetworkModel(model)", models[1])
        for what, statement in (
            ("The model", "read_network(model)"),
            ("The model and a CSV file", "read_assets(read_network(model), model + '.csv')"),
            ("The model and a workbook", "read_assets(read_network(model), model + '.xlsx')"),
        ):
            small, large = (
                cost("from ringmain import *; import openpyxl", statement, model)
                for model in models
            )
            time, memory = (after / before for before, after in zip(small, large, strict=True))
            remark = f"From 15,000 links, time grows {time:.1f}-fold and memory {memory:.1f}-fold"
            beside = (f"WNTR, in {peer[1]:.0f} MB", peer[0]) if what == "The model" else ("", None)
            measured(f"{what}, 150,000 links", large[0], *beside, remark, large[1])
