"""Small random models with valves of every type, and controls and rules of every form."""

from typing import NamedTuple

import numpy as np

DURATION = 12 * 3600
VALVES = ("PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV")
_LINK_SECTIONS = ("PIPES", "PUMPS", "VALVES")
_FIRST_SECTIONS = ("JUNCTIONS", "RESERVOIRS", "TANKS", *_LINK_SECTIONS)
_RING = 6  # junctions
_CHORDS = ((0, 3), (1, 4), (2, 5))
_RELATIONS = ("<", "<=", ">", ">=", "BELOW", "ABOVE")

# Each link takes its settings from a short list, so that premises often meet them exactly.
_SETTINGS = {
    "PIPE": (0, 1),
    "PUMP": (0, 0.85, 1, 1.15),
    "PRV": (18, 27, 36, 60),
    "PSV": (5, 27, 36, 45),
    "PBV": (0, 1.5, 4),
    "FCV": (0, 1.5, 4, 30),
    "TCV": (0, 20, 400),
    "PCV": (0, 15, 50, 100),
}
_SETTING_DIMENSIONS = {"PRV": "pressure", "PSV": "pressure", "PBV": "pressure", "FCV": "flow"}

# How many of the model's units make a litre a second, a metre, or a millimetre of diameter
_SCALES = {
    "LPS": {"flow": 1, "length": 1, "pressure": 1, "diameter": 1},
    "GPM": {"flow": 16, "length": 3.25, "pressure": 1.4, "diameter": 0.04},
}

_HEAD_CURVES = {
    "ONE": ((20, 45),),
    "THREE": ((0, 62), (15, 50), (35, 20)),
    "MANY": ((0, 60), (12, 52), (25, 38), (45, 5)),
    "SMALL": ((5, 8),),
    "LOSS": ((0, 0), (5, 1), (20, 9)),
}
_PATTERNS = ("DAY 1 0.5 0.4 1.3 1.7 1.1", "WORKS 1 0 1.5", "SPEED 1 0.9 0 1.1", "TIDE 1 1.05 0.95")


class OperatedModel(NamedTuple):
    """The text of a model, and the links that are out from the start."""

    text: str
    failed: list[str]


def operated_model(seed):
    """Return a ring of streets with two sources and up to two tanks, and how it is operated."""
    return _Builder(seed).build()


class _Builder:
    """Draws the parts of one model."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.units = self.pick(*_SCALES)
        self.rows = {name: [] for name in _FIRST_SECTIONS}
        self.kinds = {}  # of the links that controls and rules may name
        self.tanks = []

    def build(self):
        self.add_streets()
        self.add_sources()
        for number in range(self.pick(1, 1, 2)):
            self.add_tank(f"T{number}")
        for _ in range(self.pick(0, 1, 2, 4)):
            self.add("CONTROLS", self.control())
        for number in range(self.pick(0, 2, 3, 5)):
            self.add_rule(number)
        self.add_curves_and_options()
        sections = [f"[{name}]\n" + "\n".join(rows) for name, rows in self.rows.items()]
        links = [row.split()[0] for name in _LINK_SECTIONS for row in self.rows[name]]
        failed = self.random.choice(links, self.pick(0, 0, 0, 1, 1, 3), replace=False).tolist()
        return OperatedModel("\n".join([*sections, "[END]\n"]), failed)

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def chance(self, probability):
        return self.random.random() < probability

    def scaled(self, value, dimension):
        return f"{value * _SCALES[self.units].get(dimension, 1):.6g}"

    def between(self, low, high, dimension):
        return self.scaled(round(self.random.uniform(low, high), 2), dimension)

    def junction(self):
        return f"J{self.random.integers(_RING)}"

    def setting(self, kind):
        return self.scaled(self.pick(*_SETTINGS[kind]), _SETTING_DIMENSIONS.get(kind))

    def add(self, section, *fields):
        self.rows.setdefault(section, []).append(" ".join(map(str, fields)))

    def add_streets(self):
        for number in range(_RING):
            demand = self.between(0.5, 4, "flow")
            pattern = self.pick("DAY", "DAY", "WORKS")
            self.add("JUNCTIONS", f"J{number}", self.between(0, 25, "length"), demand, pattern)
        ring = [(number, (number + 1) % _RING) for number in range(_RING)]
        for number, ends in enumerate([*ring, *_CHORDS]):
            start, end = (f"J{node}" for node in self.random.permutation(ends))
            if self.chance(0.3):
                self.add_station(number, start, end)
            elif ends in ring or self.chance(0.5):
                status = self.pick("CV", "Closed") if self.chance(0.12) else "Open"
                self.add_pipe(f"P{number}", start, end, status)

    def add_pipe(self, name, start, end, status="Open", *, is_operated=True):
        length = self.between(100, 900, "length")
        diameter = self.scaled(self.pick(100, 150, 200), "diameter")
        self.add("PIPES", name, start, end, length, diameter, self.pick(90, 130), 0, status)
        if is_operated:
            self.kinds[name] = "CV" if status == "CV" else "PIPE"

    def add_station(self, number, start, end):
        """Put a valve or a pump between two pipes.

        EPANET does not let regulating valves meet each other, or a tank.
        """
        inlet = f"A{number}"
        outlet = f"B{number}"
        for node in (inlet, outlet):
            self.add("JUNCTIONS", node, self.between(0, 20, "length"), 0)
        self.add_pipe(f"In{number}", start, inlet, is_operated=False)
        if self.chance(0.1):
            self.add_pump(f"Booster{number}", inlet, outlet, "SMALL")
        else:
            self.add_valve(f"V{number}", inlet, outlet, self.pick(*VALVES))
        self.add_pipe(f"Out{number}", outlet, end, is_operated=False)

    def add_valve(self, name, start, end, kind):
        setting = "LOSS" if kind == "GPV" else self.setting(kind)
        curve = self.pick("", "OPENING") if kind == "PCV" else ""
        diameter = self.scaled(100, "diameter")
        self.add("VALVES", name, start, end, diameter, kind, setting, self.pick(0.5, 4), curve)
        self.kinds[name] = kind
        if self.chance(0.25):
            self.add("STATUS", name, self.order(name))

    def add_sources(self):
        self.add("RESERVOIRS", "Low", self.scaled(10, "length"))
        self.add("RESERVOIRS", "High", self.between(42, 56, "length"), self.pick("", "TIDE"))
        self.add_pipe("Trunk", "High", "J3", self.pick("CV", "Open"))
        for number in range(self.pick(1, 1, 2)):
            self.add_pump(f"U{number}", "Low", self.junction(), self.pick("ONE", "THREE", "MANY"))

    def add_pump(self, name, start, end, curve):
        speed = self.pick("", "", "", "SPEED 0.85", "SPEED 0", "PATTERN SPEED")
        self.add("PUMPS", name, start, end, "HEAD", curve, speed)
        self.kinds[name] = "PUMP"
        if self.chance(0.2):
            self.add("STATUS", name, self.order(name))

    def add_tank(self, name):
        floor = self.between(38, 50, "length")
        levels = [self.scaled(level, "length") for level in (self.pick(0.5, 2, 4, 6), 0.5, 6)]
        diameter = self.between(5, 10, "length")
        curve = self.pick("*", "*", "VOLUME")
        self.add("TANKS", name, floor, *levels, diameter, 0, curve, self.pick("NO", "NO", "YES"))
        self.tanks.append(name)
        ends = self.random.permutation([name, self.junction()])
        if self.chance(0.15):
            self.add_valve(f"Inlet{name}", *ends, self.pick("TCV", "TCV", "PCV", "GPV", "PBV"))
        else:
            self.add_pipe(f"Riser{name}", *ends)

    def link(self, *, to_operate):
        """Draw a link. Pumps, valves and the links of tanks are the most likely."""
        names = [name for name, kind in self.kinds.items() if kind != "CV" or not to_operate]
        weights = np.array([1 if name.startswith("P") else 4 for name in names])
        return str(self.random.choice(names, p=weights / weights.sum()))

    def order(self, link):
        kind = self.kinds[link]
        if kind == "GPV" or self.chance(0.85 if kind == "PIPE" else 0.5):
            return self.pick("OPEN", "CLOSED")
        return self.setting(kind)

    def time(self):
        return f"{self.random.integers(12)}:{self.pick('00', '00', '15', '30', '37')}"

    def clock_time(self):
        return f"{self.random.integers(1, 13)}:{self.pick('00', '45')} {self.pick('AM', 'PM')}"

    def control(self):
        link = self.link(to_operate=True)
        side = self.pick("ABOVE", "BELOW")
        by_time = f"AT TIME {self.time()}"
        by_level = f"IF NODE {self.pick(*self.tanks)} {side} {self.between(0.6, 5.9, 'length')}"
        by_pressure = f"IF NODE {self.junction()} {side} {self.between(15, 50, 'pressure')}"
        by_clock = f"AT CLOCKTIME {self.clock_time()}"
        condition = self.pick(by_time, by_time, by_clock, by_level, by_level, by_pressure)
        return f"LINK {link} {self.order(link)} {condition}"

    def add_rule(self, number):
        self.add("RULES", "RULE", number)
        self.add("RULES", "IF", self.premise())
        for _ in range(self.pick(0, 0, 1, 2)):
            self.add("RULES", self.pick("AND", "OR"), self.premise())
        for clause in ("THEN", "ELSE")[: self.pick(1, 2)]:
            self.add("RULES", clause, self.action())
            if self.chance(0.3):
                self.add("RULES", "AND", self.action())
        if self.chance(0.5):
            self.add("RULES", "PRIORITY", self.pick(1, 2, 2.5))
        if self.chance(0.04):
            self.add("RULES", "DISABLED")

    def action(self):
        link = self.link(to_operate=True)
        order = "ACTIVE" if self.chance(0.06) else self.order(link)
        return f"LINK {link} {'STATUS' if order.isalpha() else 'SETTING'} IS {order}"

    def premise(self):
        draw = self.pick(
            self.status_premise,
            self.status_premise,
            self.setting_premise,
            self.time_premise,
            self.hydraulic_premise,
            self.hydraulic_premise,
        )
        return draw()

    def status_premise(self):
        status = 1 if self.chance(0.02) else self.pick("OPEN", "CLOSED", "ACTIVE")
        return f"LINK {self.link(to_operate=False)} STATUS {self.pick('IS', 'NOT')} {status}"

    def setting_premise(self):
        link = self.link(to_operate=False)
        kind = self.kinds[link]
        value = self.pick(3, 90, 110) if kind in ("PIPE", "CV", "GPV") else self.setting(kind)
        return f"LINK {link} SETTING {self.pick('=', '<>', *_RELATIONS)} {value}"

    def time_premise(self):
        relation = self.pick("=", "<>", *_RELATIONS)
        return self.pick(
            f"SYSTEM TIME {relation} {self.time()}",
            f"SYSTEM CLOCKTIME {relation} {self.clock_time()}",
        )

    def hydraulic_premise(self):
        tank = self.pick(*self.tanks)
        variable, low, high, dimension = self.pick(
            (f"TANK {tank} LEVEL", 0.6, 5.9, "length"),
            (f"TANK {tank} PRESSURE", 0.6, 5.9, "pressure"),
            (f"TANK {tank} DEMAND", -8, 8, "flow"),
            (f"TANK {tank} {self.pick('FILLTIME', 'DRAINTIME')}", 0.5, 6, None),
            (f"NODE {self.junction()} PRESSURE", 15, 50, "pressure"),
            (f"NODE {self.junction()} HEAD", 40, 58, "length"),
            (f"NODE {self.junction()} DEMAND", 0.5, 4, "flow"),
            (f"LINK {self.link(to_operate=False)} FLOW", 0.5, 12, "flow"),
            ("SYSTEM DEMAND", 6, 22, "flow"),
        )
        return f"{variable} {self.pick(*_RELATIONS)} {self.between(low, high, dimension)}"

    def add_curves_and_options(self):
        for name, points in _HEAD_CURVES.items():
            for flow, head in points:
                self.add("CURVES", name, self.scaled(flow, "flow"), self.scaled(head, "length"))
        for opening, flow in ((20, 5), (60, 40), (100, 100)):
            self.add("CURVES", "OPENING", opening, flow)
        cube = _SCALES[self.units]["length"] ** 3
        for level, volume in ((0, 0), (2, 60), (4, 250), (7, 400)):
            self.add("CURVES", "VOLUME", self.scaled(level, "length"), volume * cube)
        self.rows["PATTERNS"] = list(_PATTERNS)
        self.add("TIMES", "Duration", DURATION // 3600)
        self.add("TIMES", "Hydraulic Timestep", self.pick("0:20", "0:30", "1:00"))
        self.add("TIMES", "Pattern Timestep", self.pick("1:00", "2:00"))
        self.add("TIMES", "Pattern Start", self.pick("0:00", "0:00", "2:00"))
        self.add("TIMES", "Rule Timestep", self.pick("0:06", "0:07", "0:15"))
        self.add("TIMES", "Start ClockTime", self.pick(0, 5, 21))
        self.add("OPTIONS", "Units", self.units)
