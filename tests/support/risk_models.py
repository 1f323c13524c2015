"""Small networks whose year of failures is known in closed form."""

import math

import ringmain

# A tank of 36 m² that a flow-control valve fills, and from which the town draws 10 L/s.
_TANK = """
[JUNCTIONS]
In 0 0
Out 0 0
Town 0 10 {pattern}
[RESERVOIRS]
R 100
[TANKS]
T 50 {level} 0 12 {diameter} 0
[PIPES]
Feed R In 100 300 120
Inlet Out T 100 300 120
Outlet T Town 100 300 120
[VALVES]
V In Out 300 FCV {inflow}
[PATTERNS]
flat 1
day 0.5 1.5
[TIMES]
Duration 48:00
Hydraulic Timestep {step}
Pattern Timestep 12:00
[OPTIONS]
Units LPS
"""

# R - A - B - C in a line, and D on a branch from A
LINE = """
[JUNCTIONS]
A 0 1
B 0 2
C 0 3
D 0 4
[RESERVOIRS]
R 60
[PIPES]
RA R A 1000 300 120
AB A B 500 200 120
BC B C 250 200 120
AD A D 100 150 120
[OPTIONS]
Units LPS
"""

# A square with the reservoir at one corner
RING = """
[JUNCTIONS]
A 0 1
B 0 2
C 0 3
[RESERVOIRS]
R 60
[PIPES]
RA R A 500 200 120
AB A B 500 200 120
BC B C 500 200 120
CR C R 500 200 120
[OPTIONS]
Units LPS
"""

TWO_PUMPS = """
[JUNCTIONS]
Town 0 10
[RESERVOIRS]
R 0
[PUMPS]
Duty R Town HEAD curve
Standby R Town HEAD curve
[CURVES]
curve 20 50
[OPTIONS]
Units LPS
"""


def tank_town(hours_of_storage=4.0, inflow=10, pattern="flat", step="1:00"):
    """A metre of the tank holds an hour of the mean demand."""
    diameter = math.sqrt(4 * 36 / math.pi)
    return _TANK.format(
        level=hours_of_storage, diameter=diameter, inflow=inflow, pattern=pattern, step=step
    )


def year_of(write, model, failing, customers=None, more=(), **options):
    """Runs `risk`. `failing` holds failures a year and hours of repair; no other link fails."""
    path = write(model)
    links = ringmain.read_network(path).links.ids
    rows = [
        "{},{},{}".format(link, *failing.get(link, (0, 1))).removesuffix("None") for link in links
    ]
    header = "Link ID,Failures per year,Repair time (h)"
    data = [write("\n".join([header, *rows]), "failures.csv")]
    if customers:
        rows = [f"{node},{count}" for node, count in customers.items()]
        data.append(write("\n".join(["Node ID,Customers", *rows]), "customers.csv"))
    data += [write(text, f"more{index}.csv") for index, text in enumerate(more)]
    if not any("link,node" in text for text in more):
        options.setdefault("isolation", "links")
    return ringmain.risk(path, data, **options)


def by_id(result, table, column):
    return result.tables[table].set_index("id")[column].to_dict()


def all_text(result):
    view = result.presentation
    return " ".join([*view.findings, *view.assumptions, *result.notices])
