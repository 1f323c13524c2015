"""Outages in EPANET's toolkit, with none of Ringmain's code.

It is the peer of the benchmarks and the oracle of the tests.
"""

import locale
import os
from contextlib import contextmanager

import epanet
import numpy as np

# Cubic metres a second in each flow unit, from the definitions of the units
FLOWS = [0.028316846592, 6.30901964e-5, 0.0438126364, 0.0526167824, 0.0142764102,
         1e-3, 1e-3 / 60, 1 / 86.4, 1 / 3600, 1 / 86400, 1.0]  # fmt: skip
NODES, LINKS, CONTROLS, RULES = 0, 2, 5, 6
ELEVATION, INFLOW, HEAD, MIN_VOLUME, VOLUME, DEMAND_FLOW, FULL_DEMAND = 0, 9, 10, 18, 24, 31, 32
DURATION, HYDRAULIC_STEP = 0, 1
INITIAL_STATUS, INITIAL_SETTING, FLOW, STATUS, PATTERN, POWER, LEAK_AREA, LEAK_EXPANSION = (
    4,
    5,
    8,
    11,
    15,
    18,
    26,
    27,
)
CHECK_VALVE, PIPE, PUMP = range(3)
TRIALS, ACCURACY, EXTRA_TRIALS, PRESSURE_UNITS, METRES = 0, 1, 14, 25, 2
ACCURACIES = (1e-5, 1e-4, 1e-3)


class Epanet:
    """A model that is pressure-driven up to `pressure` metres. Links and nodes count from 1."""

    def __init__(self, path, pressure=20.0):
        numeric = locale.setlocale(locale.LC_NUMERIC)
        self.project = epanet.EN_createproject()[1]
        locale.setlocale(locale.LC_NUMERIC, numeric)
        assert self("open", str(path), os.devnull, "") < 100
        self("setreport", "MESSAGES NO")
        self("setstatusreport", 0)
        unit = self("getflowunits")
        self.flow_unit, self.length_unit = FLOWS[unit], 0.3048 if unit < 5 else 1.0
        self.nodes = [self("getnodeid", i + 1) for i in range(self("getcount", NODES))]
        self.links = [self("getlinkid", i + 1) for i in range(self("getcount", LINKS))]
        self.types = np.array([self("getlinktype", i + 1) for i in range(len(self.links))])
        for pump in (np.flatnonzero(self.types == PUMP) + 1).tolist():
            if unit >= 5 and (
                power := self("getlinkvalue", pump, POWER)
            ):  # EPANET 2.3 converts kilowatts twice
                self("setlinkvalue", pump, POWER, power * 0.7457)
        self("setoption", PRESSURE_UNITS, METRES)
        self("setdemandmodel", 1, 0.0, pressure, 0.5)
        self("setoption", EXTRA_TRIALS, 0)
        self.controlled = {
            self.all("getcontrol", k + 1)[1] for k in range(self("getcount", CONTROLS))
        }

    def __call__(self, name, *arguments):
        return getattr(epanet, f"EN_{name}")(self.project, *arguments)[-1]

    def all(self, name, *arguments):
        return getattr(epanet, f"EN_{name}")(self.project, *arguments)[1:]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for name in ("closeH", "close", "deleteproject"):
            self(name)

    def node_values(self, what):
        return np.array(self("getnodevalues", what))

    def link_values(self, what):
        return np.array(self("getlinkvalues", what))

    def fail_for_good(self, links):
        """Close links so that no control, rule or pattern reopens them.

        The solver must be closed.
        """
        for control in range(self("getcount", CONTROLS), 0, -1):
            if self.all("getcontrol", control)[1] in links:
                self("deletecontrol", control)
        for rule in range(1, self("getcount", RULES) + 1):
            for part, count in zip(("then", "else"), self.all("getrule", rule)[1:3], strict=True):
                for action in range(1, count + 1):
                    if (link := self.all(f"get{part}action", rule, action)[0]) in links:
                        self(f"set{part}action", rule, action, link, 2, -1e10)
        for link in links:
            if self.types[link - 1] == CHECK_VALVE:
                self("setlinktype", link, PIPE, 0)
                self.types[link - 1] = PIPE
            for what in (PATTERN, LEAK_AREA, LEAK_EXPANSION, INITIAL_STATUS):
                self("setlinkvalue", link, what, 0.0)

    def solve(self, *, fresh=False):
        """Whether it converged. An unbalanced solution is only a warning."""
        self("initH", 10 * fresh)
        code = epanet.EN_runH(self.project)[0]
        return code != 1 and code < 100

    def solve_tightly(self):
        """At the tightest accuracy at which it converges in 200 trials."""
        self("setoption", TRIALS, 200)
        for accuracy in ACCURACIES:
            self("setoption", ACCURACY, accuracy)
            if self.solve(fresh=True):
                return True
        return False

    def is_running_dry(self):
        left = (self.node_values(VOLUME) - self.node_values(MIN_VOLUME)) * self.length_unit**3
        return ((left > 0) & (left < -self.node_values(INFLOW) * self.flow_unit)).any()

    def served(self):
        required = self.node_values(FULL_DEMAND).clip(0)
        return (
            self.node_values(DEMAND_FLOW).clip(0, required).sum() / required.sum()
            if required.any()
            else 1.0
        )

    def state(self):
        """In SI, by ID."""
        return {
            "served": self.served(),
            "head": dict(zip(self.nodes, self.node_values(HEAD) * self.length_unit, strict=True)),
            "delivered": dict(
                zip(self.nodes, self.node_values(DEMAND_FLOW) * self.flow_unit, strict=True)
            ),
            "flow": dict(zip(self.links, self.link_values(FLOW) * self.flow_unit, strict=True)),
        }

    @contextmanager
    def closed(self, link):
        """Close a plain pipe for a while, with the solver open."""
        before = self("getlinkvalue", link, INITIAL_STATUS)
        self("setlinkvalue", link, INITIAL_STATUS, 0)
        yield
        self("setlinkvalue", link, INITIAL_STATUS, before)


@contextmanager
def failed(path, ids, pressure=20.0, duration=0):
    """The model with some links out, ready to solve."""
    with Epanet(path, pressure) as model:
        model.fail_for_good({model("getlinkindex", name) for name in ids})
        model("settimeparam", DURATION, duration)
        model("openH")
        yield model


def outage(path, ids=(), pressure=20.0):
    """The state at time zero with some links out; None if EPANET does not converge."""
    with failed(path, ids, pressure) as model:
        return model.state() if model.solve_tightly() else None


def history(path, ids, duration, pressure=20.0, *, as_it_is=False):
    """The time and state of every step; None if one does not converge.

    EPANET lets a tank with under half a second's water supply for a whole step. Unless it is run
    `as_it_is`, that step is cut to a second.
    """
    for accuracy in ACCURACIES:
        with failed(path, ids, pressure, duration) as model:
            model("setoption", TRIALS, 200)
            model("setoption", ACCURACY, accuracy)
            model("initH", 0)
            steps, usual = {}, model("gettimeparam", HYDRAULIC_STEP)
            while (ran := epanet.EN_runH(model.project))[0] != 1 and ran[0] < 100:
                steps[ran[1]] = model.state()
                model(
                    "settimeparam",
                    HYDRAULIC_STEP,
                    usual if as_it_is or not model.is_running_dry() else 1,
                )
                if not model("nextH"):
                    return steps
    return None


def sweep(path, pressure=20.0):
    """The served fraction with each link out, by ID; NaN where EPANET does not converge."""
    served = {}
    with failed(path, (), pressure) as model:
        leaks = model.link_values(LEAK_AREA) + model.link_values(LEAK_EXPANSION)
        for link, name in enumerate(model.links, start=1):
            if (
                model.types[link - 1] == PIPE
                and link not in model.controlled
                and not leaks[link - 1]
            ):
                with model.closed(link):
                    served[name] = model.served() if model.solve_tightly() else np.nan
            else:
                served[name] = (outage(path, [name], pressure) or {"served": np.nan})["served"]
    return served
