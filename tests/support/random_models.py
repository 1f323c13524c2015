"""Small random models that use all of EPANET's hydraulic features."""

import numpy as np

ROUGHNESS = {"H-W": (90, 140), "D-W": (0.01, 2), "C-M": (0.009, 0.015)}
CURVES = """[CURVES]
ONE 30 45
THREE 0 60\nTHREE 25 48\nTHREE 50 20
MANY 5 58\nMANY 20 50\nMANY 40 35\nMANY 70 5
TWO 0 55\nTWO 60 10
LOSS 0 0\nLOSS 5 1\nLOSS 20 9
OPENING 20 5\nOPENING 60 40\nOPENING 100 100
VOLUME 0 0\nVOLUME 2 60\nVOLUME 4 250\nVOLUME 7 400
"""
PATTERNS = "[PATTERNS]\nDAY 1 0.5 0.4 1.3 1.7 1.1\nSPEED 1 0.9 0 1.1\nTIDE 1 1.05 0.95\n"
PUMPS = ("HEAD ONE", "HEAD THREE", "HEAD MANY", "HEAD TWO", "POWER 12")
VALVES = ("PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV")


def random_model(seed, *, side=4, operated=False):
    """A street grid between a pumped reservoir, a high one and a tank. `operated` adds controls and rules."""
    random = np.random.default_rng(seed)
    between, chance = random.uniform, lambda p: random.random() < p

    def pick(*choices):
        return choices[random.integers(len(choices))]

    formula, size = pick(*ROUGHNESS), side * side
    rows = {name: [] for name in ("JUNCTIONS", "PIPES", "VALVES", "EMITTERS", "LEAKAGE", "STATUS")}
    for k in range(size):
        demand = 0 if chance(0.2) else -1 if chance(0.03) else between(0.5, 5)
        rows["JUNCTIONS"].append(f"J{k} {between(0, 30):.2f} {demand:.3f} DAY")
        if chance(0.08):
            rows["EMITTERS"].append(f"J{k} {between(0.05, 0.4):.3f}")

    def pipe(name, start, end, status="Open"):
        sizes = f"{between(100, 700):.0f} {pick(100, 150, 200)} {between(*ROUGHNESS[formula]):.4f} {pick(0, 0, 8)}"
        rows["PIPES"].append(f"{name} {start} {end} {sizes} {status}")
        if chance(0.08):
            rows["LEAKAGE"].append(f"{name} {between(1, 8):.2f} {pick(0, 0.05)}")

    streets = [(k, k + 1) for k in range(size) if (k + 1) % side] + [
        (k, k + side) for k in range(size - side)
    ]
    for k, (a, b) in enumerate(streets):
        if chance(0.15):  # between two pipes, since EPANET does not let valves meet
            kind = pick(*VALVES)
            setting = {"PBV": between(1, 5), "FCV": between(1, 8), "GPV": "LOSS"}.get(
                kind, between(15, 45)
            )
            curve = pick("", "OPENING") if kind == "PCV" else ""
            rows["JUNCTIONS"] += [f"{end}{k} {between(0, 20):.2f} 0" for end in "AB"]
            rows["VALVES"].append(f"V{k} A{k} B{k} 100 {kind} {setting} {pick(0.5, 4)} {curve}")
            rows["STATUS"] += [f"V{k} {pick('Open', 'Closed')}"] * chance(0.15)
            pipe(f"P{k}", f"J{a}", f"A{k}")
            pipe(f"Q{k}", f"B{k}", f"J{b}")
        elif not chance(0.1) or a < side:
            pipe(
                f"P{k}",
                f"J{a}",
                f"J{b}",
                "CV" if chance(0.08) else "Closed" if chance(0.03) else "Open",
            )
        else:
            pipe(f"P{k}", f"J{b}", f"J{a}")
    pipe("Riser", f"J{size - 1}", "T")
    pipe("Trunk", "High", f"J{side - 1}", pick("CV", "Open"))
    level = pick(0.5, 3, 3, 6)
    junctions, *links = (
        f"[{name}]\n" + "".join(f"{row}\n" for row in lines) for name, lines in rows.items()
    )
    return (
        f"{junctions}[RESERVOIRS]\nLow 10\nHigh {between(40, 55):.2f} {pick('', 'TIDE')}\n"
        f"[TANKS]\nT {between(40, 50):.2f} {level} 0.5 6 9 0 {pick('*', 'VOLUME')} {pick('NO', 'NO', 'YES')}\n"
        f"[PUMPS]\nU Low J0 {pick(*PUMPS)} {pick('', '', 'SPEED 0.9', 'SPEED 1.1', 'PATTERN SPEED')}\n"
        f"{''.join(links)}{CURVES}{PATTERNS}{_operations(pick, between) if operated else ''}"
        f"[TIMES]\nDuration 24:00\nHydraulic Timestep 0:20\nPattern Timestep 2:00\nStart ClockTime {pick(0, 5, 21)}\n"
        f"[OPTIONS]\nUnits LPS\nHeadloss {formula}\nEmitter Exponent {pick(0.5, 0.8, 1.2)}\n"
        f"Backflow Allowed NO\nViscosity {pick(1, 1.3)}\n[END]\n"
    )


def _operations(pick, between):
    low, high, hour = f"{between(1, 2.5):.2f}", f"{between(3.5, 5.5):.2f}", int(between(1, 11))
    return pick(
        f"[CONTROLS]\nLINK U OPEN IF NODE T BELOW {low}\nLINK U CLOSED IF NODE T ABOVE {high}\n",
        f"[CONTROLS]\nLINK U 0.8 AT TIME {hour}:10\nLINK U CLOSED AT CLOCKTIME {hour}:25 PM\nLINK U 1 AT CLOCKTIME 2 AM\n",
        f"[RULES]\nRULE 1\nIF TANK T LEVEL BELOW {low}\nTHEN PUMP U STATUS IS OPEN\n"
        f"RULE 2\nIF TANK T LEVEL ABOVE {high}\nTHEN PUMP U STATUS IS CLOSED\n",
        f"[RULES]\nRULE 1\nIF SYSTEM CLOCKTIME >= {hour} AM\nAND SYSTEM CLOCKTIME < {hour} PM\nOR TANK T LEVEL <= {low}\n"
        "THEN PUMP U SETTING IS 1.15\nELSE PUMP U SETTING IS 0.85\n",
        f"[RULES]\nRULE 1\nIF SYSTEM TIME >= {hour}\nTHEN PUMP U STATUS IS CLOSED\nPRIORITY 1\n"
        "RULE 2\nIF SYSTEM DEMAND > 45\nTHEN PUMP U STATUS IS OPEN\nPRIORITY 5\n",
        f"[RULES]\nRULE 1\nIF JUNCTION J5 PRESSURE BELOW 25\nAND PUMP U STATUS IS OPEN\nTHEN PUMP U SETTING IS 1.2\n"
        f"RULE 2\nIF LINK Riser FLOW ABOVE 12\nAND SYSTEM TIME > {hour}\nTHEN LINK Riser STATUS IS CLOSED\n",
        f"[RULES]\nRULE 1\nIF TANK T FILLTIME BELOW {hour / 4}\nTHEN PUMP U STATUS IS CLOSED\n"
        f"RULE 2\nIF TANK T DRAINTIME BELOW {hour / 4}\nTHEN PUMP U STATUS IS OPEN\n",
    )
