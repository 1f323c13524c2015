"""The records that the kernels work on: the static model, and the solver's state.

A pair of fields `first_x` and `stop_x` gives a range of rows in another table, as a slice does.
"""

from __future__ import annotations

from typing import NamedTuple

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.hydraulics.connectivity import SearchTree
from ringmain.hydraulics.factorisation import Factors
from ringmain.hydraulics.linearisation import System
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.runtime.kernels import Records, record_type

SECONDS_PER_DAY = 86_400
NO_OUTLET = -1
NO_PATTERN = 0  # the constant pattern, whose multiplier is 1
NEVER = 2**62  # a time
DRAINED_MARGIN = 500.0  # m over `Limits.drained_head`, under which a node counts as drained

# Values of `Limits.policy`
IGNORE = 0
RECORD = 1
ENFORCE = 2

# The properties from which a link's law is made. Those of a pump hold at full speed.
LINK = record_type(
    resistance="f8",  # of a constant-power pump: its power, as head times flow
    exponent="f8",
    minor="f8",  # the coefficient of the flow squared in the minor loss
    minor_per_unit="f8",  # what a loss coefficient of 1 adds to `minor`
    shutoff_head="f8",
    fixed_area_leak="f8",  # the coefficient of pressure^0.5 at each end that is a junction
    variable_area_leak="f8",  # the same for pressure^1.5
    typical_flow="f8",
    speed_pattern="i4",
    type="u1",  # a code of `ringmain.model.physics`
)

NODE = record_type(
    elevation="f8",
    # Delivery begins at `zero_pressure`, and grows as a power until it is full after the range.
    zero_pressure="f8",
    pressure_range="f8",
    pressure_exponent="f8",
    # Each of these is NO_OUTLET where the node has none.
    demand_branch="i4",
    leak_branch="i4",  # the fixed-area leak; the variable-area leak is the next branch
    burst_branch="i4",
    first_category="i4",
    stop_category="i4",
)

DEMAND_CATEGORY = record_type(base_demand="f8", pattern="i4")

# A leak at a junction, which is open from the time `start` to just before `end`
TIMED_LEAK = record_type(coefficient="f8", elevation="f8", start="i8", end="i8", branch="i8")

# A tank or a reservoir
STORAGE = record_type(
    head="f8",  # of a tank at the start, or of a reservoir before its pattern is applied
    min_volume="f8",
    max_volume="f8",
    top_up="f8",  # a flow into a tank from outside the network
    head_pattern="i4",
    first_volume_point="i4",  # a tank's curve of volume by head
    stop_volume_point="i4",
    first_head_point="i4",  # a tank's curve of head by volume
    stop_head_point="i4",
    is_tank="?",  # whether its level moves
    overflows="?",
)

# These three have the fields of their namesakes in `ringmain.model.physics`, in the same order.
CONTROL = record_type(kind="i4", link="i4", status="i4", setting="f8", node="i4", threshold="f8")
PREMISE = record_type(
    is_or="?", variable="i4", subject="i4", relation="i4", status="i4", value="f8", margin="f8"
)
ACTION = record_type(link="i4", status="i4", setting="f8")

RULE = record_type(
    first_premise="i4",
    stop_premise="i4",
    first_then="i4",  # among the actions; the THEN actions stop where the ELSE actions begin
    first_else="i4",
    stop_else="i4",
)

LINK_STATE = record_type(
    setting="f8",  # as ordered by the model, a pattern, a control or a rule; NaN for none
    chosen_action="i4",  # scratch: the action that the rules have chosen for it
    status="u1",  # as ordered
    actual_status="u1",  # as the heads made it in the last time step, or as ordered since
    failed="?",  # a failed link is closed, whatever is ordered
    awaits_repair="?",  # a failed link that keeps its orders, to follow them once it is mended
    is_decided="?",  # scratch: a pressure control that takes precedence has dealt with it
    in_outage="?",  # scratch for `change_outage`, and False at all other times
)

# A node, with its new floor, or else a branch
EXEMPTION = record_type(time="i8", place="i8", is_node="?", floor="f8")

CREST_STATUS = record_type(
    may_be_dry="?",  # whether the last solution has a junction below its floor, or a spill
    may_spill="?",  # whether a link has begun to spill since the base state
    one_at_a_time="?",  # whether only one junction may get its spills in each round
)


class Clock(NamedTuple):
    """The model's time options, in seconds."""

    start_time_of_day: int  # at time zero
    pattern_start: int
    pattern_step: int
    hydraulic_step: int
    report_step: int
    rule_step: int


class ControlTables(NamedTuple):
    """The simple controls and the rules."""

    controls: Records  # CONTROL
    pressure_controls: Ints  # the indices of the controls that watch a junction
    rules: Records  # RULE, with the highest priority first
    premises: Records  # PREMISE
    actions: Records  # ACTION
    changing_links: Ints  # those whose law can change with time, or whose status a rule tests


class Limits(NamedTuple):
    """The physical limits that `limits` and `crests` keep, and the places that they look at."""

    policy: int  # what to do where an emitter, a breaker or a crest breaks its limit
    floor: Floats  # by node: the lowest head at which water passes; -inf at a fixed head
    is_exempt: Bools  # by branch
    # These three are written to under RECORD, and only then.
    node_breach: Ints  # the time of each place's first breach, or NEVER
    branch_breach: Ints
    lowest_head: Floats  # by node, in a breach
    exemptions: Records  # EXEMPTION: those that `grant_exemptions` makes in the course of a run
    emitters: Ints  # the branches of those that the model lets draw water in
    breakers: Ints
    power_pumps: Ints
    ceiling: float  # the highest head that a constant-power pump or a well gives
    drained_head: float  # far under any other: that of a zone which nothing can feed
    wells: Ints  # the demand branches whose demand can be negative
    working_head: Floats  # by well: what it holds while it is throttled, at least
    unthrottled_head: Floats  # by well: the offset of its law until then
    service_head: Floats  # by node: the head at which a customer is served


class Scratch(NamedTuple):
    """What is known of the crests in the present state, and room for the limits' searches."""

    crests: Records  # one CREST_STATUS
    is_wet: Bools  # by node
    in_zone: Bools  # by node, with the ground; all false between searches
    queue: Ints


class StaticModel(NamedTuple):
    """All that no outage and no time step changes. Threads share it."""

    nodes: Records  # NODE
    links: Records  # LINK
    storage: Records  # STORAGE; row k is the node k places after the last junction
    demand_categories: Records  # DEMAND_CATEGORY
    timed_leaks: Records  # TIMED_LEAK
    pattern_bounds: Ints  # pattern p is pattern_factors[pattern_bounds[p]:pattern_bounds[p + 1]]
    pattern_factors: Floats
    operation: ControlTables
    clock: Clock
    sparsity: Sparsity
    junctions: int  # how many there are
    limits: Limits


class SolverState(NamedTuple):
    """All that the solver changes. The base state is that of the intact network at the snapshot."""

    system: System
    factors: Factors
    search_tree: SearchTree
    iterates: Records  # ITERATE, by branch: room for the interior-point method
    scratch: Scratch
    links: Records  # LINK_STATE
    volumes: Floats  # by row of `StaticModel.storage`
    multipliers: Floats  # by pattern, at the present time
