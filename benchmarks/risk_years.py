"""Many years of random failures and repairs in EPANET, beside the year that `risk` computes.

The simulation shares no code with Ringmain. It is one unbroken run of a small town, in which links
fail at random, overlap as they happen to, and find the tank as earlier failures left it.
"""

import sys
import tempfile
from pathlib import Path

import epanet
import numpy as np

import ringmain
from epanet_loop import DEMAND_FLOW, DURATION, ELEVATION, FULL_DEMAND, HEAD, STATUS, Epanet
from harness import row, table

# A timer stops the second pump by day. The tank floats on the ring, and is full each morning.
TOWN = """
[JUNCTIONS]
S1 0 0
S2 0 0
W 0 0
A 10 6 day
B 12 8 day
C 15 5 day
D 8 7 day
E 25 3 day
[RESERVOIRS]
R 5
[TANKS]
T 55 3.5 0 4 9 0
[PIPES]
Out1 S1 W 1 300 120
Out2 S2 W 1 300 120
Main W A 1500 250 120
AB A B 600 200 120
BC B C 600 150 120
AD A D 700 150 120
DC D C 700 100 120
CE C E 400 100 120
Riser B T 300 200 120
[PUMPS]
U1 R S1 HEAD curve
U2 R S2 HEAD curve
[CURVES]
curve 34 60
[PATTERNS]
day 0.5 0.4 0.4 0.4 0.5 0.8 1.3 1.6 1.5 1.2 1.1 1.1
day 1.1 1.0 1.0 1.0 1.1 1.3 1.5 1.4 1.2 1.0 0.9 0.7
[CONTROLS]
LINK U2 CLOSED AT CLOCKTIME 7 AM
LINK U2 OPEN AT CLOCKTIME 10 PM
[TIMES]
Duration 24:00
Hydraulic Timestep 0:15
[OPTIONS]
Units LPS
"""
CUSTOMERS = {"A": 800, "B": 1100, "C": 700, "D": 900, "E": 400}
# Failures a year, and hours of repair
FAILURES = {
    "U1": (5, 20),
    "U2": (5, 20),
    "Main": (1.5, 9),
    "AB": (2, 8),
    "BC": (3, 6),
    "AD": (3, 6),
    "DC": (3, 6),
    "CE": (2, 5),
    "Riser": (1, 8),
}
# A failed pump is stood in for by its outlet, which no control reopens.
CLOSED_FOR = {"U1": "Out1", "U2": "Out2"}
HOURS = 365 * 24


def computed(folder):
    """The summary of `risk` for the town."""
    model = Path(folder, "town.inp")
    model.write_text(TOWN)
    rows = [f"{link},{rate},{hours}" for link, (rate, hours) in FAILURES.items()]
    rows += [f"{link},0,1" for link in CLOSED_FOR.values()]
    failures = Path(folder, "failures.csv")
    failures.write_text("\n".join(["Link ID,Failures per year,Repair time (h)", *rows]))
    customers = Path(folder, "customers.csv")
    rows = [f"{node},{count}" for node, count in CUSTOMERS.items()]
    customers.write_text("\n".join(["Node ID,Customers", *rows]))
    options = {"isolation": "links", "starts": 24, "at": "48h", "recovery": "48h"}
    return ringmain.risk(model, [failures, customers], **options).summary


def simulated(folder, years, seed=0):
    """By year: the minutes without water for each customer, and the cubic metres lost."""
    model = Path(folder, "simulated.inp")
    model.write_text(TOWN)
    random = np.random.default_rng(seed)
    with Epanet(model) as town:
        town("settimeparam", DURATION, HOURS * 3600)
        town("openH")
        return np.array([_one_year(town, random) for _ in range(years)])


def _one_year(town, random):
    changes = {}  # by second: the links to close or to open
    for link, (rate, hours) in FAILURES.items():
        is_out = np.zeros(HOURS + hours + 1, int)
        for start in random.integers(0, HOURS, random.poisson(rate)):
            is_out[start : start + hours] = 1
        index = town("getlinkindex", CLOSED_FOR.get(link, link))
        for hour in np.flatnonzero(np.diff(is_out, prepend=0)).tolist():
            changes.setdefault(hour * 3600, []).append((index, 1 - is_out[hour]))

    customers = np.array([CUSTOMERS.get(node, 0) for node in town.nodes])
    elevation = town.node_values(ELEVATION)
    town("initH", 0)
    now = 0
    steps = []
    while True:
        for index, status in changes.get(now, ()):
            town("setlinkvalue", index, STATUS, float(status))
        epanet.EN_runH(town.project)
        state = [town("getnodevalues", what) for what in (HEAD, FULL_DEMAND, DEMAND_FLOW)]
        step = town("nextH")
        if not step:
            break
        steps.append((step, state))
        now += step

    seconds = np.array([step for step, _ in steps])
    head, required, delivered = np.array([state for _, state in steps]).transpose(1, 0, 2)
    without_water = (head - elevation < 3) @ customers / customers.sum()
    lost = (required - delivered)[:, customers > 0].sum(axis=1) * town.flow_unit
    return seconds @ without_water / 60, seconds @ lost


def interval(values):
    """The mean, and the reach of its 95 % interval."""
    return values.mean(), 1.96 * values.std(ddof=1) / np.sqrt(len(values))


if __name__ == "__main__":
    years = int(sys.argv[1]) if sys.argv[1:] else 1000
    with tempfile.TemporaryDirectory() as folder:
        ours = computed(folder)
        minutes, volumes = simulated(folder, years).T
    table("Figure", "`risk`", f"{years:,} years in EPANET, with a 95 % interval")
    for label, name, values in (
        ("Minutes without water", "minutes_per_customer", minutes),
        ("Volume lost, m³", "volume_lost_per_year", volumes),
    ):
        row(label, f"{ours[name]:,.0f}", "{:,.0f} ± {:,.0f}".format(*interval(values)))
    reach = 1.96 * np.sqrt(0.05 * 0.95 / years)
    low, middle, high = np.quantile(minutes, [0.95 - reach, 0.95, min(0.95 + reach, 1)])
    bad_year = ours["bad_year_minutes_per_customer"]
    row("Minutes in a bad year", f"{bad_year:,.0f}", f"{middle:,.0f} ({low:,.0f} to {high:,.0f})")
