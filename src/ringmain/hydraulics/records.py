"""The records that the kernels work on: the static model, and the solver's state.

A pair of fields `first_x` and `stop_x` gives a range of rows in another table, as a slice does.
"""

from __future__ import annotations

from typing import NamedTuple

from ringmain.core.arrays import Floats, Ints
from ringmain.hydraulics.connectivity import SearchTree
from ringmain.hydraulics.factorisation import Factors
from ringmain.hydraulics.linearisation import System
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.runtime.kernels import Records, record_type

SECONDS_PER_DAY = 86_400
NO_OUTLET = -1
NO_PATTERN = 0  # the constant pattern, whose multiplier is 1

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
    # Each of these is NO_OUTLET where the node has none.
    demand_branch="i4",
    leak_branch="i4",  # the fixed-area leak; the variable-area leak is the next branch
    burst_branch="i4",
    first_category="i4",
    stop_category="i4",
)

DEMAND_CATEGORY = record_type(base_demand="f8", pattern="i4")

# A tank or a reservoir
STORAGE = record_type(
    head="f8",  # of a tank at the start, or of a reservoir before its pattern is applied
    min_volume="f8",
    max_volume="f8",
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
    status="u1",  # as ordered
    actual_status="u1",  # as the heads made it in the last time step
    failed="?",  # a failed link is closed, whatever is ordered
    is_decided="?",  # scratch: a control or rule that takes precedence has dealt with it
    in_outage="?",  # scratch for `change_outage`, and False at all other times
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


class StaticModel(NamedTuple):
    """All that no outage and no time step changes. Threads share it."""

    nodes: Records  # NODE
    links: Records  # LINK
    storage: Records  # STORAGE; row k is the node k places after the last junction
    demand_categories: Records  # DEMAND_CATEGORY
    pattern_bounds: Ints  # pattern p is pattern_factors[pattern_bounds[p]:pattern_bounds[p + 1]]
    pattern_factors: Floats
    operation: ControlTables
    clock: Clock
    sparsity: Sparsity
    junctions: int  # how many there are
    min_pressure: float  # at which delivery begins
    pressure_range: float  # over which delivery becomes full


class SolverState(NamedTuple):
    """All that the solver changes. The base state is that of the intact network at the snapshot."""

    system: System
    factors: Factors
    search_tree: SearchTree
    iterates: Records  # ITERATE, by branch: room for the interior-point method
    links: Records  # LINK_STATE
    volumes: Floats  # by row of `StaticModel.storage`
    multipliers: Floats  # by pattern, at the present time
