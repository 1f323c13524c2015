"""Random models with controls, rules and valves of every type, through time beside EPANET.

`python benchmarks/operation.py 5000` runs that many seeds. Where the two part, the cause is looked
for in EPANET's own run. Each cause is a row of the table of departures in docs/solver.md.
"""

import sys
import tempfile
from collections import Counter
from itertools import product
from pathlib import Path
from typing import NamedTuple

import epanet
import numpy as np

import epanet_loop as toolkit
import ringmain
from harness import row, table
from ringmain.epanet.physics import read_physics
from ringmain.hydraulics.solver import Solver
from ringmain.model import physics as codes

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
from operated_models import DURATION, operated_model

AGREES = "Agrees at every step"
UNEXPLAINED = "Unexplained"
UNSOLVED = "Unsolved, with pressure controls that give one link different orders"
TANK_AT_LIMIT = "Agrees once EPANET's full and empty tanks are put exactly at their limits"

SERVICE_PRESSURE = 20.0  # m
HEAD_GAP = 0.02  # m
FLOW_GAP = 1e-4  # m³/s
AT_LIMIT = 1e-4  # m from a tank's highest or lowest level
NO_FLOW = 2e-6  # m³/s; EPANET's closed links leak less

# The toolkit's codes
SETTING = 12
INNER_STATUS = 16
LEVEL = 8
MIN_LEVEL = 20
MAX_LEVEL = 21
MAX_VOLUME = 25
DEMAND_MULTIPLIER = 4
CHECK_FREQUENCY = 15
MAX_CHECK = 16
DAMPING_LIMIT = 17
SHUT_BY_TANK = 1
CLOSED = 2
OPEN = 3

# Changes that should not matter: to the path of EPANET's iterations, and to its rounding
NUDGES = (
    {DEMAND_MULTIPLIER: 1.0002},
    {DEMAND_MULTIPLIER: 0.9998},
    {CHECK_FREQUENCY: 1, MAX_CHECK: 100},
    {DAMPING_LIMIT: 0.01},
)


class Step(NamedTuple):
    """One of EPANET's states, in SI. Both programs number the nodes and the links alike."""

    head: np.ndarray
    outflow: np.ndarray
    flow: np.ndarray
    status: np.ndarray
    setting: np.ndarray  # in the model's units


class Comparison(NamedTuple):
    """How one model fared."""

    verdict: str  # AGREES, UNEXPLAINED, or the cause of the first difference
    steps: int  # that agreed before it
    time: int  # of that difference, or of the end


def compare(path, failed=(), duration=DURATION):
    """Run a model in both programs, and compare every moment at which both have a step."""
    network = ringmain.read_network(path)
    physics = read_physics(network)
    ours = our_run(network, physics, failed, duration)
    steps, _, time = first_difference(ours, epanet_run(path, failed, duration), duration)
    if time is None:
        return Comparison(AGREES, steps, duration)

    theirs = epanet_run(path, failed, duration, exact_tanks=True)
    steps, since, time = first_difference(ours, theirs, duration)
    if time is None:
        return Comparison(TANK_AT_LIMIT, steps, duration)
    parting = Parting(network, physics, ours, theirs, since, time)
    if time > max(ours, default=-1):
        cause = UNSOLVED if parting.has_opposed_controls() else UNEXPLAINED
        return Comparison(cause, steps, time)
    if time > max(theirs, default=-1):
        return Comparison("EPANET does not converge", steps, time)

    cause = parting.cause()
    if cause is None and is_unsteady(path, failed, duration, theirs, time):
        cause = "EPANET's result turns on its rounding or its iterations"
    return Comparison(cause or UNEXPLAINED, steps, time)


def first_difference(ours, theirs, duration):
    """Return how many steps agree, the time of the last, and that of the first difference, if any.

    A run that ends early differs at the other's next step.
    """
    steps = 0
    since = 0
    for time in sorted(ours.keys() & theirs.keys()):
        if not is_same_state(*ours[time], theirs[time]):
            return steps, since, time
        steps += 1
        since = time
    if since == duration:
        return steps, since, None
    early_end = min(max(ours, default=-1), max(theirs, default=-1))
    return steps, since, min(time for time in (*ours, *theirs, duration) if time > early_end)


def our_run(network, physics, failed, duration):
    """Return the heads and outflows of every solved step, by time."""
    law = codes.DemandLaw.uniform(len(network.nodes), SERVICE_PRESSURE)
    solver = Solver(network, physics, law, 0, 1e-6, epanet_physics=True)
    outage = np.array([network.links.index[name] for name in failed], np.int64)
    return {
        int(states.time[step]): (states.head[step], states.outflow[step])
        for states in solver.history(outage, duration)
        for step in np.flatnonzero(states.solved)
    }


def epanet_run(path, failed, duration, options=(), *, exact_tanks=False):
    """Return EPANET's steps by time, at the accuracy at which it gets furthest."""
    longest = {}
    for accuracy in (1e-6, 1e-5, 1e-4):
        settings = {toolkit.TRIALS: 200, toolkit.ACCURACY: accuracy, **dict(options)}
        steps = _run_at(path, failed, duration, settings, exact_tanks)
        if duration in steps:
            return steps
        longest = max(longest, steps, key=len)
    return longest


def _run_at(path, failed, duration, options, exact_tanks):
    steps = {}
    with toolkit.failed(path, failed, SERVICE_PRESSURE, duration) as model:
        for option, value in options.items():
            model("setoption", option, value)
        for name in failed:  # a closed pump has no speed
            link = model("getlinkindex", name)
            if model.types[link - 1] == toolkit.PUMP:
                model("setlinkvalue", link, toolkit.INITIAL_SETTING, 0.0)
                model("setlinkvalue", link, toolkit.INITIAL_STATUS, 0.0)
        model("initH", 0)
        while True:
            code, time = epanet.EN_runH(model.project)
            if code == 1 or code >= 100:
                return steps
            steps[time] = _read_step(model)
            if not model("nextH"):
                return steps
            if exact_tanks:
                _put_tanks_at_limits(model)


def _put_tanks_at_limits(model):
    """Set the level of each tank that is within a second's flow of being full or empty."""
    cube = model.length_unit**3
    inflow = model.node_values(toolkit.INFLOW) * model.flow_unit
    a_second_later = model.node_values(toolkit.VOLUME) * cube + inflow
    capacity = model.node_values(MAX_VOLUME) * cube
    is_full = (inflow > 0) & (a_second_later >= capacity)
    is_empty = (inflow < 0) & (a_second_later <= model.node_values(toolkit.MIN_VOLUME) * cube)
    for node in np.flatnonzero((capacity > 0) & (is_full | is_empty)).tolist():
        limit = MAX_LEVEL if is_full[node] else MIN_LEVEL
        level = model("getnodevalue", node + 1, limit)
        # With both set from one number, rounding cannot leave the level short of its limit.
        inwards = -1e-9 if is_full[node] else 1e-9
        model("setnodevalue", node + 1, LEVEL, level + inwards)
        model("setnodevalue", node + 1, limit, level + inwards)


def _read_step(model):
    # The inner status of a pump is given as shut whenever a trickle leaks back through it.
    is_open_pump = (model.types == toolkit.PUMP) & (model.link_values(toolkit.STATUS) > 0)
    return Step(
        head=model.node_values(toolkit.HEAD) * model.length_unit,
        outflow=model.node_values(toolkit.INFLOW) * model.flow_unit,
        flow=model.link_values(toolkit.FLOW) * model.flow_unit,
        status=np.where(is_open_pump, OPEN, model.link_values(INNER_STATUS)),
        setting=model.link_values(SETTING),
    )


def is_same_state(head, outflow, step):
    """Compare a state with one of EPANET's. A head counts only where water passes."""
    is_wet = ~np.isnan(head) & ((np.abs(step.outflow) > NO_FLOW) | (np.abs(outflow) > NO_FLOW))
    heads_agree = np.abs(head - step.head)[is_wet].max(initial=0) <= HEAD_GAP
    return heads_agree and np.abs(outflow - step.outflow).max() <= FLOW_GAP


def is_unsteady(path, failed, duration, theirs, until):
    """Return whether a slight nudge makes EPANET differ from itself by a time."""
    for options in NUDGES:
        nudged = epanet_run(path, failed, duration, options, exact_tanks=True)
        for time in nudged.keys() & theirs.keys():
            step = nudged[time]
            if time <= until and not is_same_state(step.head, step.outflow, theirs[time]):
                return True
    return False


class Parting:
    """Two runs up to their first difference, and the signs of each known departure in them.

    The `recent` steps are EPANET's, from the last that agreed. The `earlier` ones go from the
    start, for causes whose effect can lie hidden in a status.
    """

    def __init__(self, network, physics, ours, theirs, since, time):
        self.network = network
        self.physics = physics
        self.start = network.links.start
        self.end = network.links.end
        self.recent = [step for moment, step in theirs.items() if since <= moment <= time]
        self.earlier = [step for moment, step in theirs.items() if moment <= time]
        heads = [head for moment, (head, _) in ours.items() if moment <= time]
        self.our_head = heads[-1] if heads else np.zeros(len(network.nodes))
        self.was_cut_off = np.isnan([self.our_head, *heads]).any(axis=0)
        self.premises = [premise for rule in physics.rules for premise in rule.premises]
        self.pressure_controls = [
            control
            for control in physics.controls
            if control.node != codes.NO_NODE and network.nodes.kind[control.node] == "junction"
        ]

    def cause(self):
        """Name the first departure of which there is a sign, if any."""
        signs = {
            "A PBV or GPV at a full or empty tank": self.valve_ignores_tank,
            "EPANET's flows do not balance": self.is_unbalanced,
            "EPANET runs a pump backwards": self.pump_runs_backwards,
            "Water enters a full tank, or leaves an empty one": self.tank_passes_limit,
            "A pressure control on a GPV, or on the setting of a PCV": self.control_is_ignored,
            "Backflow through a PBV has two states": self.breaker_is_reversed,
            "A control or rule watches a junction that is cut off": self.watches_cut_off,
            "The status of a link in which nothing flows": self.status_is_undecided,
            "A pressure control fires on an unfinished iteration": self.control_fires_early,
        }
        return next((name for name, is_seen in signs.items() if is_seen()), None)

    def has_opposed_controls(self):
        """Two pressure controls can undo each other."""
        orders = {(each.link, each.status, str(each.setting)) for each in self.pressure_controls}
        return len(orders) > len({link for link, _, _ in orders})

    def valve_ignores_tank(self):
        """A tank has shut a valve whose law takes no notice of that."""
        is_of_type = np.isin(self.physics.link_type, (codes.PBV, codes.GPV))
        return any((step.status[is_of_type] == SHUT_BY_TANK).any() for step in self.recent)

    def is_unbalanced(self):
        """The flows at a node do not add up."""
        nodes = len(self.network.nodes)
        for step in self.recent:
            enters = np.bincount(self.end, step.flow, nodes)
            leaves = np.bincount(self.start, step.flow, nodes)
            if np.abs(enters - leaves - step.outflow).max() > FLOW_GAP / 2:
                return True
        return False

    def pump_runs_backwards(self):
        """A pump that counts as open has a backflow."""
        is_pump = self.physics.link_type == codes.PUMP
        return any((step.flow[is_pump] < -NO_FLOW).any() for step in self.recent)

    def tank_passes_limit(self):
        """A full tank fills, or an empty one drains."""
        for tank, step in product(self.physics.tanks, self.recent):
            inflow = step.outflow[tank.node]
            is_full = step.head[tank.node] > tank.high - AT_LIMIT and not tank.overflows
            is_empty = step.head[tank.node] < tank.low + AT_LIMIT
            if (is_full and inflow > NO_FLOW) or (is_empty and inflow < -NO_FLOW):
                return True
        return False

    def control_is_ignored(self):
        """The condition is met of a pressure control that EPANET does not carry out."""
        for control in self.pressure_controls:
            link_type = self.physics.link_type[control.link]
            sets_opening = link_type == codes.PCV and control.status == codes.ACTIVE
            is_met = any(_is_met(control, step.head) for step in self.earlier)
            if is_met and (link_type == codes.GPV or sets_opening):
                return True
        return False

    def breaker_is_reversed(self):
        """EPANET's valve adds head to a backflow, where ours loses head."""
        step = self.recent[-1]
        our_drop = self.our_head[self.start] - self.our_head[self.end]
        their_drop = step.head[self.start] - step.head[self.end]
        is_reversed = (step.flow < 0) & (their_drop > HEAD_GAP) & (our_drop < their_drop - HEAD_GAP)
        return is_reversed[self.physics.link_type == codes.PBV].any()

    def watches_cut_off(self):
        """A junction whose pressure is tested has been cut off."""
        by_head = (codes.HEAD, codes.GRADE, codes.LEVEL, codes.PRESSURE)
        watched = [premise.subject for premise in self.premises if premise.variable in by_head]
        watched += [control.node for control in self.pressure_controls]
        return self.was_cut_off[watched].any()

    def status_is_undecided(self):
        """A link that the heads can shut is tested or operated, and only a trickle decides."""
        physics = self.physics
        tanks = [tank.node for tank in physics.tanks]
        by_heads = (codes.CHECK_VALVE, codes.PUMP, codes.PRV, codes.PSV, codes.FCV)
        meets_tank = np.isin(self.start, tanks) | np.isin(self.end, tanks)
        can_shut = np.isin(physics.link_type, by_heads) | meets_tank
        meets_cut_off = self.was_cut_off[self.start] | self.was_cut_off[self.end]
        links = [premise.subject for premise in self.premises if premise.status != codes.NO_STATUS]
        links += physics.operated_links
        for step in self.earlier:
            is_level = np.abs(step.head[self.start] - step.head[self.end]) < HEAD_GAP
            is_idle = (np.abs(step.flow) < NO_FLOW) & (meets_cut_off | is_level)
            if (can_shut & is_idle)[links].any():
                return True
        return False

    def control_fires_early(self):
        """A link took a control's order, whose condition our solution does not meet."""
        for control in self.pressure_controls:
            status = np.array([step.status[control.link] for step in self.earlier])
            setting = np.array([step.setting[control.link] for step in self.earlier])
            has_order = (status == CLOSED) == (control.status == codes.CLOSED)
            changed = np.append(False, (np.diff(status) != 0) | (np.diff(setting) != 0))
            changed[0] = len(changed) == 1 or self.physics.status[control.link] != control.status
            unmet = [not _is_met(control, step.head) for step in self.earlier]
            unmet[-1] |= not _is_met(control, self.our_head)
            if (has_order & changed & unmet).any():
                return True
        return False


def _is_met(control, head):
    """Return whether the condition of a pressure control holds."""
    if control.kind == codes.ABOVE:
        return head[control.node] >= control.threshold
    return head[control.node] <= control.threshold


def compare_seed(seed, folder):
    """Compare the programs on one random model, which is written into a folder."""
    model = operated_model(seed)
    path = Path(folder, f"operated{seed}.inp")
    path.write_text(model.text)
    return compare(path, model.failed)


def main(seeds):
    """Print how many of the first seeds have each outcome."""
    with tempfile.TemporaryDirectory() as folder:
        comparisons = [compare_seed(seed, folder) for seed in range(seeds)]
    table("Outcome", "Models", "Steps that agreed", "First seeds")
    for verdict, count in Counter(found.verdict for found in comparisons).most_common():
        chosen = [seed for seed, found in enumerate(comparisons) if found.verdict == verdict]
        steps = sum(comparisons[seed].steps for seed in chosen)
        row(
            verdict,
            count,
            steps,
            " ".join(map(str, chosen[:12])),
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5000)
