"""Draws the example town and its workbook into src/ringmain/examples.

Ashcombe has four zones. River pumps feed the old town and its tank; a booster lifts water to the
hill and its tank; a reducing valve serves the harbour through one main; and a borehole helps the
eastern estate.

Coordinates and elevations are in metres, diameters in mm and demands in L/s. The streets come from
one stream of random numbers, and IDs are given in turn, so a change in the order of the calls
changes the town.
"""

import math
import random
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import networkx as nx

from ringmain.export.xlsx import add_sheet, new_workbook

FOLDER = Path(__file__).parents[1] / "src" / "ringmain" / "examples"
SEED = 11

# The factor on demand in each hour of the day
DAY_PATTERN = [
    0.6, 0.5, 0.45, 0.45, 0.5, 0.7, 1.2, 1.6,
    1.5, 1.25, 1.1, 1.1, 1.15, 1.1, 1.0, 1.0,
    1.1, 1.3, 1.45, 1.35, 1.15, 0.95, 0.8, 0.7,
]  # fmt: skip
HAZEN_WILLIAMS_C = {"Cast iron": 100, "Asbestos cement": 130, "Ductile iron": 125, "PVC": 145}

PIPE_CLASS_HEADERS = [
    "Material",
    "Min diameter (mm)",
    "Max diameter (mm)",
    "Breaks per km per year",
    "Repair time (h)",
]
PIPE_CLASSES = [
    ["Cast iron", None, 150, 0.42, 9],
    ["Cast iron", 200, None, 0.21, 20],
    ["Asbestos cement", None, None, 0.18, 10],
    ["Ductile iron", None, None, 0.05, 16],
    ["PVC", None, None, 0.04, 6],
]
# Failures a year and hours to repair, for the links that have figures of their own
PUMP_AND_VALVE_FAILURES = {
    "RiverPump1": (2, 48),
    "RiverPump2": (2, 48),
    "Booster": (1.5, 24),
    "WellPump": (1, 96),
    "HarbourPRV": (0.4, 12),
}
PIPE_FAILURES = {"BridgeMain": (0.3, 72)}

LITRES_PER_PERSON_A_DAY = 250
PEOPLE_PER_CUSTOMER = 2.4
# The critical customers by junction, with their weights. Each is one customer without residents.
CRITICAL_CUSTOMERS = {"Hospital": ("Ashcombe General Hospital", 5)}
# Each zone is what stays joined to one of its junctions when the mains between the zones are cut.
ZONES = {
    "Old town": "Works",
    "Hill": "BoosterOut",
    "Eastern estate": "Wellhead",
    "Harbour": "QuayOut",
}
ZONE_BOUNDARY_PIPES = ("EastMain",)  # the other boundaries are the booster and the reducing valve

JITTER = 18  # the most by which a junction strays from its grid, along each axis
CUL_DE_SAC_CHANCE = 0.45  # at each junction on the edge of a district
CUL_DE_SAC_LENGTH = 0.65  # in blocks


class Junction(NamedTuple):
    """A row of [JUNCTIONS]."""

    name: str
    elevation: float
    demand: float


class Pipe(NamedTuple):
    """A row of [PIPES], with the pipe's material and the points at which it bends."""

    name: str
    start: str
    end: str
    length: float
    diameter: int
    material: str
    vertices: list[tuple[int, int]]


class Town:
    """The network as it is being drawn."""

    def __init__(self):
        self.random = random.Random(SEED)
        self.coordinates = {}  # of every node, by ID
        self.junctions = []
        self.pipes = []

    def add_junction(self, x, y, elevation, demand=0.0, name=None):
        """Add a junction, and return its ID."""
        name = name or f"J{len(self.junctions) + 1}"
        self.coordinates[name] = (round(x), round(y))
        self.junctions.append(Junction(name, elevation, demand))
        return name

    def add_pipe(self, start, end, diameter, material, via=(), name=None):
        """Add a pipe that is as long as its route through the points `via`."""
        name = name or f"P{len(self.pipes) + 1}"
        route = [self.coordinates[start], *via, self.coordinates[end]]
        length = sum(map(math.dist, route, route[1:]))
        self.pipes.append(Pipe(name, start, end, length, diameter, material, list(via)))


class District(NamedTuple):
    """Streets on a bent grid, with a main along its middle row and its middle column."""

    origin: tuple[int, int]
    columns: int
    rows: int
    angle: float  # radians
    elevation: Callable[[int, int], float]  # by column and row
    material: str
    loop_chance: float  # that a street has a pipe, if the district is connected without it
    main_diameter: int

    def position(self, column, row, generator):
        """Return the coordinates of a point of the grid, with a random offset."""
        along = 135 * column + 30 * math.sin(row * 0.8)
        across = 125 * row + 9 * (column - self.columns / 2) ** 2
        x = along * math.cos(self.angle) - across * math.sin(self.angle)
        y = along * math.sin(self.angle) + across * math.cos(self.angle)
        origin_x, origin_y = self.origin
        return (
            origin_x + x + generator.uniform(-JITTER, JITTER),
            origin_y + y + generator.uniform(-JITTER, JITTER),
        )

    def is_main(self, start, end):
        """Return whether the street between two points of the grid carries a main."""
        start_column, start_row = start
        end_column, end_row = end
        in_middle_row = start_row == end_row == self.rows // 2
        in_middle_column = start_column == end_column == self.columns // 2
        return in_middle_row or in_middle_column


OLD_TOWN = District(
    origin=(900, 1150),
    columns=11,
    rows=8,
    angle=0.10,
    elevation=lambda column, row: 20 + 0.5 * column + 2.0 * row,
    material="Cast iron",
    loop_chance=0.62,
    main_diameter=250,
)
HILL = District(
    origin=(1000, 2750),
    columns=8,
    rows=5,
    angle=-0.12,
    elevation=lambda column, row: 58 + 0.6 * column + 3.5 * row,
    material="Asbestos cement",
    loop_chance=0.4,
    main_diameter=150,
)
EASTERN_ESTATE = District(
    origin=(3150, 1450),
    columns=7,
    rows=6,
    angle=0.30,
    elevation=lambda column, row: 24 + 1.2 * column + 1.5 * row,
    material="PVC",
    loop_chance=0.45,
    main_diameter=150,
)
HARBOUR = District(
    origin=(2250, 50),
    columns=9,
    rows=4,
    angle=0.16,
    elevation=lambda column, row: 3 + 0.2 * column + 1.5 * row,
    material="Cast iron",
    loop_chance=0.5,
    main_diameter=150,
)


def add_district(town, district):
    """Draw a district, and return the IDs of its grid's junctions by column and row."""
    streets = nx.grid_2d_graph(district.columns, district.rows)
    junctions = {}
    for column, row in streets:
        x, y = district.position(column, row, town.random)
        demand = town.random.uniform(0.1, 0.45)
        junctions[column, row] = town.add_junction(x, y, district.elevation(column, row), demand)
    add_street_pipes(town, district, streets, junctions)
    add_culs_de_sac(town, district, junctions)
    return junctions


def add_street_pipes(town, district, streets, junctions):
    """Lay pipes along a random spanning tree that holds the mains, and along some other streets."""
    for start, end in streets.edges:
        weight = 0 if district.is_main(start, end) else town.random.random()
        streets.edges[start, end]["weight"] = weight
    tree = nx.minimum_spanning_tree(streets)

    for start, end in streets.edges:
        has_pipe = tree.has_edge(start, end) or town.random.random() < district.loop_chance
        if not has_pipe:
            continue
        if district.is_main(start, end):
            diameter = district.main_diameter
        else:
            diameter = town.random.choice([100, 100, 150])
        town.add_pipe(junctions[start], junctions[end], diameter, district.material)


def add_culs_de_sac(town, district, junctions):
    """Add short dead ends that point outward from the district's edge, but not from its mains."""
    for (column, row), junction in junctions.items():
        column_step = outward_step(column, district.columns)
        row_step = outward_step(row, district.rows)
        is_on_edge = column_step != 0 or row_step != 0
        is_on_main = row == district.rows // 2 or column == district.columns // 2
        if is_on_edge and not is_on_main and town.random.random() < CUL_DE_SAC_CHANCE:
            x, y = district.position(
                column + CUL_DE_SAC_LENGTH * column_step,
                row + CUL_DE_SAC_LENGTH * row_step,
                town.random,
            )
            demand = town.random.uniform(0.05, 0.2)
            dead_end = town.add_junction(x, y, district.elevation(column, row), demand)
            town.add_pipe(junction, dead_end, 80, "PVC")


def outward_step(index, count):
    """Return -1 for the first of `count` rows or columns, 1 for the last, and 0 for the others."""
    if index == 0:
        return -1
    if index == count - 1:
        return 1
    return 0


def draw_town():
    """Draw the four districts, and the mains that join them to each other and to their sources."""
    town = Town()
    old = add_district(town, OLD_TOWN)
    hill = add_district(town, HILL)
    east = add_district(town, EASTERN_ESTATE)
    harbour = add_district(town, HARBOUR)
    town.coordinates["River"] = (40, 1330)
    town.coordinates["Borehole"] = (4250, 2620)
    town.coordinates["TownTank"] = (2150, 2500)
    town.coordinates["HillTank"] = (1620, 3560)

    # From the river to the old town and its tank
    works = town.add_junction(190, 1400, 12, name="Works")
    bend = town.add_junction(520, 1690, 20)
    town.add_pipe(works, bend, 300, "Ductile iron", via=[(330, 1600)], name="RisingMain")
    town.add_pipe(bend, old[0, 4], 300, "Ductile iron")
    fork = town.add_junction(1500, 2330, 42)
    town.add_pipe(old[5, 7], fork, 250, "Ductile iron")
    town.add_pipe(fork, "TownTank", 250, "Ductile iron", via=[(1850, 2370)], name="TownInlet")

    # Through the booster to the hill and its tank
    booster_in = town.add_junction(1490, 2440, 44, name="BoosterIn")
    town.add_pipe(fork, booster_in, 150, "Ductile iron")
    booster_out = town.add_junction(1500, 2540, 45, name="BoosterOut")
    town.add_pipe(booster_out, hill[4, 0], 150, "Asbestos cement", name="HillMain")
    town.add_pipe(hill[4, 4], "HillTank", 150, "Ductile iron", name="HillInlet")

    # From the old town and the borehole to the eastern estate
    east_route = [(2550, 2030), (2850, 1990)]
    town.add_pipe(old[10, 4], east[0, 3], 200, "Ductile iron", via=east_route, name="EastMain")
    wellhead = town.add_junction(4130, 2520, 38, name="Wellhead")
    town.add_pipe(wellhead, east[6, 3], 150, "PVC", via=[(4060, 2280)])

    # Over the bridge and through the reducing valve to the harbour
    bank = town.add_junction(1680, 880, 14)
    town.add_pipe(old[5, 0], bank, 200, "Cast iron")
    quay_in = town.add_junction(2020, 560, 8, name="QuayIn")
    bridge_route = [(1760, 720), (1900, 680)]
    town.add_pipe(bank, quay_in, 200, "Cast iron", via=bridge_route, name="BridgeMain")
    quay_out = town.add_junction(2110, 510, 8, name="QuayOut")
    town.add_pipe(quay_out, harbour[0, 2], 200, "Cast iron")

    hospital = town.add_junction(3720, 1330, 22, demand=1.8, name="Hospital")
    town.add_pipe(east[3, 0], hospital, 150, "PVC")
    add_farm_lane(town, hill[7, 2])
    return town


def add_farm_lane(town, start):
    """Add a winding branch of seven farms, with a spur at every second one."""
    previous = start
    for number in range(7):
        x = 2230 + 165 * number
        y = 3080 + 110 * math.sin(number * 0.9)
        farm = town.add_junction(x, y, 66 - number, demand=town.random.uniform(0.05, 0.2))
        town.add_pipe(previous, farm, 80, "Asbestos cement")
        if number % 2 == 1:
            farm_x, farm_y = town.coordinates[farm]
            spur = town.add_junction(farm_x + 40, farm_y + 170, 68 - number, demand=0.1)
            town.add_pipe(farm, spur, 50, "PVC")
        previous = farm


def network_sections(town):
    """Return the rows of the sections that hold the nodes and links."""
    junctions = [";ID Elevation Demand"]
    for junction in town.junctions:
        junctions.append(f"{junction.name} {junction.elevation:.1f} {junction.demand:.2f}")
    pipes = [";ID Start End Length Diameter Roughness MinorLoss Status"]
    for pipe in town.pipes:
        roughness = HAZEN_WILLIAMS_C[pipe.material]
        pipes.append(
            f"{pipe.name} {pipe.start} {pipe.end} {pipe.length:.0f} {pipe.diameter} "
            f"{roughness} 0 Open"
        )
    return {
        "JUNCTIONS": junctions,
        "RESERVOIRS": [";ID Head", "River 10", "Borehole 18"],
        "TANKS": [
            ";ID Elevation Initial Minimum Maximum Diameter MinVolume",
            "TownTank 68 3.5 0.5 6 22 0",
            "HillTank 104 2.5 0.5 5 12 0",
        ],
        "PIPES": pipes,
        "PUMPS": [
            "RiverPump1 River Works HEAD RiverCurve",
            "RiverPump2 River Works HEAD RiverCurve",
            "Booster BoosterIn BoosterOut HEAD BoosterCurve",
            "WellPump Borehole Wellhead HEAD WellCurve",
        ],
        "VALVES": ["HarbourPRV QuayIn QuayOut 150 PRV 36 0"],
    }


def operation_sections():
    """Return the rows of the sections that say how the network is run and solved."""
    patterns = []
    for hour in range(0, len(DAY_PATTERN), 8):
        factors = " ".join(str(factor) for factor in DAY_PATTERN[hour : hour + 8])
        patterns.append(f"Day {factors}")
    return {
        "PATTERNS": patterns,
        "CURVES": ["RiverCurve 36 66", "BoosterCurve 17 40", "WellCurve 9 56"],
        "CONTROLS": [
            "LINK RiverPump2 OPEN IF NODE TownTank BELOW 3",
            "LINK RiverPump2 CLOSED IF NODE TownTank ABOVE 5.2",
            "LINK Booster OPEN IF NODE HillTank BELOW 2",
            "LINK Booster CLOSED IF NODE HillTank ABOVE 4.5",
        ],
        "TIMES": [
            "Duration 48:00",
            "Hydraulic Timestep 1:00",
            "Pattern Timestep 1:00",
            "Pattern Start 9:00",
            "Start ClockTime 9 AM",
        ],
        "OPTIONS": ["Units LPS", "Headloss H-W", "Pattern Day", "Accuracy 0.0001"],
    }


def map_sections(town):
    """Return the rows of the sections that say where things are drawn."""
    vertices = []
    for pipe in town.pipes:
        vertices.extend(f"{pipe.name} {x} {y}" for x, y in pipe.vertices)
    vertices.extend(["RiverPump2 70 1430", "RiverPump2 140 1460"])  # apart from RiverPump1
    return {
        "COORDINATES": [f"{name} {x} {y}" for name, (x, y) in town.coordinates.items()],
        "VERTICES": vertices,
    }


def write_model(town, path):
    """Write the town as an EPANET input file."""
    sections = {
        "TITLE": ["Ashcombe, an example town", "An invented network that comes with Ringmain."],
        **network_sections(town),
        **operation_sections(),
        **map_sections(town),
    }
    lines = []
    for name, rows in sections.items():
        lines.extend([f"[{name}]", *rows, ""])
    lines.append("[END]")
    path.write_text("\n".join(lines) + "\n", newline="\n")


def link_rows(town):
    """Return a row for each link: its ID, its material, and any failure figures of its own."""
    rows = [[name, None, *figures] for name, figures in PUMP_AND_VALVE_FAILURES.items()]
    for pipe in town.pipes:
        figures = PIPE_FAILURES.get(pipe.name, ())
        rows.append([pipe.name, pipe.material, *figures])
    return rows


def isolation_valve_rows(town):
    """Give two pipes in three a valve at one end, so that a burst takes a few streets with it."""
    rows = []
    for number, pipe in enumerate(town.pipes):
        if number % 3 == 0:
            rows.append([pipe.name, pipe.start])
        elif number % 3 == 1:
            rows.append([pipe.name, pipe.end])
    return rows


def zones_by_node(town):
    """Return the zone of every node that has a pipe."""
    pipes = [pipe for pipe in town.pipes if pipe.name not in ZONE_BOUNDARY_PIPES]
    graph = nx.Graph((pipe.start, pipe.end) for pipe in pipes)
    zones = {}
    for zone, junction in ZONES.items():
        zones |= dict.fromkeys(nx.node_connected_component(graph, junction), zone)
    return zones


def customer_rows(town):
    """Return a row for each junction, with as many people as its mean demand supplies."""
    zones = zones_by_node(town)
    mean_factor = sum(DAY_PATTERN) / len(DAY_PATTERN)
    rows = []
    for junction in town.junctions:
        zone = zones[junction.name]
        if junction.name in CRITICAL_CUSTOMERS:
            name, weight = CRITICAL_CUSTOMERS[junction.name]
            rows.append([junction.name, 1, 0, zone, "yes", weight, name])
            continue
        litres_a_day = round(junction.demand, 2) * mean_factor * 86_400
        people = round(litres_a_day / LITRES_PER_PERSON_A_DAY)
        rows.append([junction.name, round(people / PEOPLE_PER_CUSTOMER), people, zone])
    return rows


def write_workbook(town, path):
    """Write the town's asset data."""
    with new_workbook(path) as book:
        defaults = [["Minimum pressure for Todini (m)", 25], ["Format version", 1]]
        add_sheet(book, "Defaults", ["Parameter", "Value"], defaults, widths=[34])
        add_sheet(
            book,
            "Elements probabilities",
            ["Link ID", "Material", "Failures per year", "Repair time (h)"],
            link_rows(town),
            widths=[16, 18],
            formats=[{"num_format": "@"}],
        )
        add_sheet(book, "Pipe classes", PIPE_CLASS_HEADERS, PIPE_CLASSES, widths=[18])
        sources = [["River", 0.0005, 36], ["Borehole", 0.002, 120]]
        add_sheet(book, "Sources", ["Sources ID", "Probability", "Repair time (h)"], sources)
        add_sheet(
            book,
            "Customers",
            ["Node ID", "Customers", "Population", "Zone", "Critical", "Weight", "Name"],
            customer_rows(town),
            widths=[16, 12, 12, 16, 12, 12, 28],
        )
        valves = isolation_valve_rows(town)
        add_sheet(book, "Isolation valves", ["Link ID", "Node ID"], valves, widths=[16, 16])


def main():
    """Write the model and its workbook."""
    town = draw_town()
    write_model(town, FOLDER / "town.inp")
    write_workbook(town, FOLDER / "town.xlsx")


if __name__ == "__main__":
    main()
