"""Seeded models of any size: `python benchmarks/cities.py city 150000 city.inp`.

A `city` is a square of districts on a looped grid of trunk mains. Low districts hang on reducing
valves, and high ones on two pumps and a tank. Their streets are looped, with dead ends. A tenth of
the links form a dense downtown. A `grid` is one dense street grid.
"""

import itertools
import math
import random
import sys
from collections import defaultdict
from pathlib import Path

BLOCK, GRADE = 80.0, 75.0  # m: between crossings, and the head of the trunk mains
DAY = [0.6, 0.5, 0.5, 0.9, 1.4, 1.2, 1.1, 1.0, 1.1, 1.5, 1.3, 0.9]


class Model:
    def __init__(self, seed: int) -> None:
        self.random, self.xy = random.Random(seed), dict[str, tuple[float, float]]()
        self.rows: dict[str, list[str]] = defaultdict(list)

    @property
    def links(self) -> int:
        return sum(len(self.rows[section]) for section in ("PIPES", "PUMPS", "VALVES"))

    def add(self, section: str, *cells: object) -> None:
        self.rows[section].append(
            " ".join(f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells)
        )

    def node(self, section: str, x: float, y: float, *cells: object) -> str:
        self.xy[name := f"{section[0]}{len(self.rows[section]) + 1}"] = x, y
        self.add(section, name, *cells)
        self.add("COORDINATES", name, x, y)
        return name

    def junction(self, x: float, y: float, ground: float, draws: bool = True) -> str:
        demand = self.random.uniform(0.01, 0.07) if draws and self.random.random() < 0.85 else 0
        return self.node(
            "JUNCTIONS", x, y, ground + 3 * math.sin(x / 500) * math.cos(y / 700), demand, "Day"
        )

    def pipe(self, start: str, end: str, diameter: int, status: str = "Open") -> None:
        length, name = (
            max(math.dist(self.xy[start], self.xy[end]), 5.0),
            f"P{len(self.rows['PIPES']) + 1}",
        )
        self.add(
            "PIPES",
            name,
            start,
            end,
            length,
            diameter,
            self.random.choice((100, 120, 140)),
            0,
            status,
        )

    def streets(
        self, x: float, y: float, side: int, ground: float, looped: float, spacing: float
    ) -> list[list[str]]:
        """A random tree over a grid of crossings, and a share of the other links.

        Every sixth street is whole.
        """
        shake, places = (
            (1 - looped) * spacing / 4,
            [(i, j) for i in range(side) for j in range(side)],
        )
        at = {
            (i, j): self.junction(
                *(
                    a + spacing * k + self.random.uniform(-shake, shake)
                    for a, k in ((x, i), (y, j))
                ),
                ground,
            )
            for i, j in places
        }
        pairs = [(p, q) for p in places for q in ((p[0] + 1, p[1]), (p[0], p[1] + 1)) if q in at]
        mains = {(p, q) for p, q in pairs if (p[1] if p[1] == q[1] else p[0]) % 6 == 0}
        self.random.shuffle(pairs)
        leader = {place: place for place in places}

        def root(place: tuple[int, int]) -> tuple[int, int]:
            while leader[place] != place:
                leader[place] = leader[leader[place]]
                place = leader[place]
            return place

        for p, q in sorted(pairs, key=mains.__contains__, reverse=True):
            if (p, q) in mains or root(p) != root(q) or self.random.random() < looped:
                leader[root(p)] = root(q)
                self.pipe(
                    at[p], at[q], 250 if (p, q) in mains else self.random.choice((100, 150, 150))
                )
        return [[at[i, j] for j in range(side)] for i in range(side)]

    def reservoir(self, node: str) -> None:
        x, y = self.xy[node]
        self.pipe(self.node("RESERVOIRS", x - 2 * BLOCK, y - BLOCK, GRADE), node, 1000)

    def text(self, title: str) -> str:
        self.add("PATTERNS", "Day", *DAY)
        body = [line for section, rows in self.rows.items() for line in (f"[{section}]", *rows)]
        settings = [
            "[TIMES]",
            "Duration 24:00",
            "Pattern Timestep 2:00",
            "[OPTIONS]",
            "Units LPS",
            "[END]\n",
        ]
        return "\n".join(["[TITLE]", title, *body, *settings])


def _feed(model: Model, zone: str, trunks: tuple[str, str], crossings: list[list[str]]) -> None:
    last = (len(crossings) - 1) // 6 * 6
    for trunk, inlet in zip(trunks, (crossings[0][0], crossings[last][0]), strict=True):
        if zone == "level":
            model.pipe(trunk, inlet, 400)
            continue
        (x, y), name = (
            model.xy[trunk],
            f"{len(model.rows['PUMPS']) + len(model.rows['VALVES']) + 1}",
        )
        before = model.junction((x + model.xy[inlet][0]) / 2, y + BLOCK / 2, 20, draws=False)
        model.pipe(trunk, before, 300)
        if zone == "low":
            model.add("VALVES", f"V{name}", before, inlet, 300, "PRV", 42, 0)
        else:
            model.add("PUMPS", f"U{name}", before, inlet, "HEAD Lift")
    if zone == "high":
        x, y = model.xy[top := crossings[last][last]]
        model.pipe(top, model.node("TANKS", x + 30, y + 30, 100, 4, 0.5, 8, 14, 0), 300)


def city(links: int, seed: int = 0) -> str:
    model, across = Model(seed), max(2, round(math.sqrt(links / 1500)))
    side = int(math.sqrt(0.9 * links / (across**2 - 1) / 1.6))
    width, corners = (side + 2) * BLOCK, list(itertools.product(range(across + 1), repeat=2))
    trunk = {(i, j): model.junction(i * width, j * width, 20, draws=False) for i, j in corners}
    for i, j in corners:
        for other in filter(trunk.__contains__, ((i + 1, j), (i, j + 1))):
            model.pipe(trunk[i, j], trunk[other], 800)
        if i % 4 == j % 4 == 0 or i == j == across:
            model.reservoir(trunk[i, j])
    model.add("CURVES", "Lift", 0.015 * side**2, 32)
    districts, suburbs = {}, []
    for i, j in itertools.product(range(across), repeat=2):
        downtown = i == j == across // 2
        zone = "level" if downtown else ("high", "low", "level", "level")[(i + 2 * j + i * j) % 4]
        ground, size = (
            {"high": 60, "low": 5, "level": 25}[zone],
            int(math.sqrt(links / 20)) if downtown else side,
        )
        x, y = i * width + BLOCK, j * width + BLOCK
        crossings = model.streets(x, y, size, ground, 1 if downtown else 0.3, BLOCK * side / size)
        _feed(model, zone, (trunk[i, j], trunk[i + 1, j]), crossings)
        districts[i, j] = zone, crossings
        suburbs += [] if downtown else [(node, ground) for street in crossings for node in street]
        if i:  # a boundary valve is shut between two zones
            other, before = districts[i - 1, j]
            model.pipe(
                before[-1][len(before) // 2],
                crossings[0][size // 2],
                150,
                "Open" if other == zone else "Closed",
            )
    while model.links < links:
        (node, ground), angle = model.random.choice(suburbs), model.random.uniform(0, 2 * math.pi)
        x, y = model.xy[node]
        model.pipe(
            node, model.junction(x + 30 * math.cos(angle), y + 30 * math.sin(angle), ground), 80
        )
    return model.text(f"A generated city of {model.links:,} links")


def grid(links: int, seed: int = 0) -> str:
    model, side = Model(seed), round(math.sqrt(links / 2))
    crossings = model.streets(0, 0, side, 25, 1, BLOCK)
    for i, j in itertools.product(range(0, side, 72), repeat=2):
        model.reservoir(crossings[i][j])
    return model.text(f"A generated street grid of {model.links:,} links")


if __name__ == "__main__":
    Path(sys.argv[3]).write_text({"city": city, "grid": grid}[sys.argv[1]](int(sys.argv[2])))
