"""Draws the example town and its workbook into src/ringmain/examples.

Ashcombe has four zones. River pumps feed the old town and its tank; a booster lifts water to the hill and
its tank; a reducing valve serves the harbour through one main; and a borehole helps the eastern estate.
"""

import math
import random
from pathlib import Path

import networkx as nx

from ringmain.export.xlsx import add_sheet, new_workbook

FOLDER = Path(__file__).parents[1] / "src" / "ringmain" / "examples"
DAY = [0.6, 0.5, 0.45, 0.45, 0.5, 0.7, 1.2, 1.6, 1.5, 1.25, 1.1, 1.1,
       1.15, 1.1, 1.0, 1.0, 1.1, 1.3, 1.45, 1.35, 1.15, 0.95, 0.8, 0.7]  # fmt: skip
CLASSES = [
    ["Cast iron", None, 150, 0.42, 9],
    ["Cast iron", 200, None, 0.21, 20],
    ["Asbestos cement", None, None, 0.18, 10],
    ["Ductile iron", None, None, 0.05, 16],
    ["PVC", None, None, 0.04, 6],
]
dice = random.Random(11)
places, junctions, pipes, bends = {}, [], [], []


def junction(x, y, elevation, demand=0.0, name=None):
    name = name or f"J{len(junctions) + 1}"
    places[name] = (round(x), round(y))
    junctions.append(f"{name} {elevation:.1f} {demand:.2f}")
    return name


def pipe(a, b, diameter, material, via=(), name=None):
    name = name or f"P{len(pipes) + 1}"
    route = [places[a], *via, places[b]]
    length = sum(map(math.dist, route, route[1:]))
    roughness = {"Cast iron": 100, "Asbestos cement": 130, "Ductile iron": 125, "PVC": 145}[
        material
    ]
    pipes.append((name, f"{name} {a} {b} {length:.0f} {diameter} {roughness} 0 Open", material))
    bends.extend(f"{name} {x} {y}" for x, y in via)


def district(origin, size, angle, ground, material, loops, main):
    """Streets on a bent grid, with a main along its middle row and column and closes at its edges."""
    columns, rows = size

    def place(i, j):
        u, v = 135 * i + 30 * math.sin(j * 0.8), 125 * j + 9 * (i - columns / 2) ** 2
        x, y = u * math.cos(angle) - v * math.sin(angle), u * math.sin(angle) + v * math.cos(angle)
        return origin[0] + x + dice.uniform(-18, 18), origin[1] + y + dice.uniform(-18, 18)

    def on_main(a, b):
        return a[1] == b[1] == rows // 2 or a[0] == b[0] == columns // 2

    streets = nx.grid_2d_graph(columns, rows)
    names = {at: junction(*place(*at), ground(*at), dice.uniform(0.1, 0.45)) for at in streets}
    for a, b in streets.edges:
        streets.edges[a, b]["weight"] = 0 if on_main(a, b) else dice.random()
    tree = nx.minimum_spanning_tree(streets)
    for a, b in streets.edges:
        if tree.has_edge(a, b) or dice.random() < loops:
            pipe(
                names[a],
                names[b],
                main if on_main(a, b) else dice.choice([100, 100, 150]),
                material,
            )
    for (i, j), name in names.items():
        step = (i == columns - 1) - (i == 0), (j == rows - 1) - (j == 0)
        if any(step) and j != rows // 2 and i != columns // 2 and dice.random() < 0.45:
            end = junction(
                *place(i + 0.65 * step[0], j + 0.65 * step[1]),
                ground(i, j),
                dice.uniform(0.05, 0.2),
            )
            pipe(name, end, 80, "PVC")
    return names


old = district(
    (900, 1150), (11, 8), 0.10, lambda i, j: 20 + 0.5 * i + 2.0 * j, "Cast iron", 0.62, 250
)
hill = district(
    (1000, 2750), (8, 5), -0.12, lambda i, j: 58 + 0.6 * i + 3.5 * j, "Asbestos cement", 0.4, 150
)
east = district((3150, 1450), (7, 6), 0.30, lambda i, j: 24 + 1.2 * i + 1.5 * j, "PVC", 0.45, 150)
harbour = district(
    (2250, 50), (9, 4), 0.16, lambda i, j: 3 + 0.2 * i + 1.5 * j, "Cast iron", 0.5, 150
)

places |= {
    "River": (40, 1330),
    "Borehole": (4250, 2620),
    "TownTank": (2150, 2500),
    "HillTank": (1620, 3560),
}
works = junction(190, 1400, 12, name="Works")
pipe(works, bend := junction(520, 1690, 20), 300, "Ductile iron", [(330, 1600)], "RisingMain")
pipe(bend, old[0, 4], 300, "Ductile iron")
pipe(old[5, 7], fork := junction(1500, 2330, 42), 250, "Ductile iron")
pipe(fork, "TownTank", 250, "Ductile iron", [(1850, 2370)], "TownInlet")
pipe(fork, suction := junction(1490, 2440, 44, name="BoosterIn"), 150, "Ductile iron")
pipe(
    junction(1500, 2540, 45, name="BoosterOut"), hill[4, 0], 150, "Asbestos cement", name="HillMain"
)
pipe(hill[4, 4], "HillTank", 150, "Ductile iron", name="HillInlet")
pipe(old[10, 4], east[0, 3], 200, "Ductile iron", [(2550, 2030), (2850, 1990)], "EastMain")
pipe(junction(4130, 2520, 38, name="Wellhead"), east[6, 3], 150, "PVC", [(4060, 2280)])
pipe(old[5, 0], bank := junction(1680, 880, 14), 200, "Cast iron")
pipe(
    bank,
    junction(2020, 560, 8, name="QuayIn"),
    200,
    "Cast iron",
    [(1760, 720), (1900, 680)],
    "BridgeMain",
)
pipe(junction(2110, 510, 8, name="QuayOut"), harbour[0, 2], 200, "Cast iron")
pipe(east[3, 0], junction(3720, 1330, 22, 1.8, "Hospital"), 150, "PVC")
lane = hill[7, 2]
for n in range(7):
    farm = junction(2230 + 165 * n, 3080 + 110 * math.sin(n * 0.9), 66 - n, dice.uniform(0.05, 0.2))
    pipe(lane, farm, 80, "Asbestos cement")
    if n % 2:
        pipe(farm, junction(places[farm][0] + 40, places[farm][1] + 170, 68 - n, 0.1), 50, "PVC")
    lane = farm

sections = {
    "TITLE": ["Ashcombe, an example town", "An invented network that comes with Ringmain."],
    "JUNCTIONS": [";ID Elevation Demand", *junctions],
    "RESERVOIRS": [";ID Head", "River 10", "Borehole 18"],
    "TANKS": [";ID Elevation Initial Minimum Maximum Diameter MinVolume",
              "TownTank 68 3.5 0.5 6 22 0", "HillTank 104 2.5 0.5 5 12 0"],
    "PIPES": [";ID Start End Length Diameter Roughness MinorLoss Status", *(row for _, row, _ in pipes)],
    "PUMPS": ["RiverPump1 River Works HEAD RiverCurve", "RiverPump2 River Works HEAD RiverCurve",
              f"Booster {suction} BoosterOut HEAD BoosterCurve", "WellPump Borehole Wellhead HEAD WellCurve"],
    "VALVES": ["HarbourPRV QuayIn QuayOut 150 PRV 36 0"],
    "PATTERNS": [f"Day {' '.join(map(str, DAY[i : i + 8]))}" for i in (0, 8, 16)],
    "CURVES": ["RiverCurve 36 66", "BoosterCurve 17 40", "WellCurve 9 56"],
    "CONTROLS": ["LINK RiverPump2 OPEN IF NODE TownTank BELOW 3", "LINK RiverPump2 CLOSED IF NODE TownTank ABOVE 5.2",
                 "LINK Booster OPEN IF NODE HillTank BELOW 2", "LINK Booster CLOSED IF NODE HillTank ABOVE 4.5"],
    "TIMES": ["Duration 48:00", "Hydraulic Timestep 1:00", "Pattern Timestep 1:00", "Pattern Start 9:00",
              "Start ClockTime 9 AM"],
    "OPTIONS": ["Units LPS", "Headloss H-W", "Pattern Day", "Accuracy 0.0001"],
    "COORDINATES": [f"{name} {x} {y}" for name, (x, y) in places.items()],
    "VERTICES": [*bends, "RiverPump2 70 1430", "RiverPump2 140 1460"],
}  # fmt: skip
text = "".join(f"[{name}]\n" + "\n".join(rows) + "\n\n" for name, rows in sections.items())
(FOLDER / "town.inp").write_text(text + "[END]\n", newline="\n")

machines = [["RiverPump1", 2, 48], ["RiverPump2", 2, 48], ["Booster", 1.5, 24], ["WellPump", 1, 96],
            ["HarbourPRV", 0.4, 12], ["BridgeMain", 0.3, 72]]  # fmt: skip
with new_workbook(FOLDER / "town.xlsx") as book:
    defaults = [["Minimum pressure for Todini (m)", 25], ["Format version", 1]]
    add_sheet(book, "Defaults", ["Parameter", "Value"], defaults, widths=[34])
    rows = [[name, None, rate, hours] for name, rate, hours in machines if name != "BridgeMain"]
    rows += [
        [name, material, *next((m[1:] for m in machines if m[0] == name), [])]
        for name, _, material in pipes
    ]
    headers = ["Link ID", "Material", "Failures per year", "Repair time (h)"]
    add_sheet(
        book,
        "Elements probabilities",
        headers,
        rows,
        widths=[16, 18],
        formats=[{"num_format": "@"}],
    )
    headers = [
        "Material",
        "Min diameter (mm)",
        "Max diameter (mm)",
        "Breaks per km per year",
        "Repair time (h)",
    ]
    add_sheet(book, "Pipe classes", headers, CLASSES, widths=[18])
    add_sheet(
        book,
        "Sources",
        ["Sources ID", "Probability", "Repair time (h)"],
        [["River", 0.0005, 36], ["Borehole", 0.002, 120]],
    )
    add_sheet(
        book, "Customers", ["Node ID", "Critical", "Weight"], [["Hospital", "yes", 5]], widths=[16]
    )
    # Two pipes in three have a valve at one end, so that a burst takes a few streets with it.
    valves = [[name, row.split()[1 + k % 3]] for k, (name, row, _) in enumerate(pipes) if k % 3 < 2]
    add_sheet(book, "Isolation valves", ["Link ID", "Node ID"], valves, widths=[16, 16])
