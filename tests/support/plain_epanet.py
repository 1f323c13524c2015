"""EPANET reading a file by itself, with none of our code in between: the oracle for the reader."""

import locale
import os

import epanet
import numpy as np

from epanet_loop import FLOWS


def solve(path, at=0):
    """Heads, required demands and flows by ID, in SI. None if EPANET refuses or fails to balance."""
    numeric = locale.setlocale(locale.LC_NUMERIC)
    _, project = epanet.EN_createproject()
    locale.setlocale(locale.LC_NUMERIC, numeric)

    def get(name, *arguments):
        return getattr(epanet, f"EN_{name}")(project, *arguments)[-1]

    try:
        if get("open", str(path), os.devnull, "") or get("openH"):
            return None
        get("settimeparam", 0, at)
        get("initH", 0)
        while (state := epanet.EN_runH(project))[1] < at:
            if not get("nextH"):
                return None
        if state[0] == 1 or state[0] >= 100 or state[1] != at:
            return None
        unit = get("getflowunits")
        nodes = [get("getnodeid", i + 1) for i in range(get("getcount", 0))]
        links = [get("getlinkid", i + 1) for i in range(get("getcount", 2))]
        return {
            "head": dict(
                zip(
                    nodes,
                    np.array(get("getnodevalues", 10)) * (0.3048 if unit < 5 else 1),
                    strict=True,
                )
            ),
            "demand": dict(
                zip(nodes, np.array(get("getnodevalues", 32)) * FLOWS[unit], strict=True)
            ),
            "quality": dict(zip(nodes, get("getnodevalues", 4), strict=True)),
            "flow": dict(zip(links, np.array(get("getlinkvalues", 8)) * FLOWS[unit], strict=True)),
        }
    finally:
        get("closeH")
        get("close")
        get("deleteproject")
