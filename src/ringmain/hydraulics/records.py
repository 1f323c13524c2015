"""The records that the kernels work on: the plant, which never changes, and its condition, which does."""

from __future__ import annotations

from typing import NamedTuple

from ringmain.core.arrays import Floats, Ints
from ringmain.hydraulics.connectivity import Search
from ringmain.hydraulics.linear import Factors, Sparsity
from ringmain.hydraulics.system import System
from ringmain.runtime.kernels import Records, record_type

LINK = record_type(
    resistance="f8",  # of a constant-power pump: its power
    exponent="f8",
    minor="f8",
    minor_unit="f8",  # what a loss coefficient of 1 adds to `minor`
    shutoff="f8",
    leak_fixed="f8",
    leak_growing="f8",
    typical="f8",
    pattern="i4",
    type="u1",
)
# The branches are -1 where the junction has none. The second leak follows the first.
NODE = record_type(
    elevation="f8", demand="i4", leak="i4", burst="i4", first_category="i4", last_category="i4"
)
CATEGORY = record_type(base="f8", pattern="i4")
STORE = record_type(  # a tank or reservoir
    head="f8",
    empty="f8",
    full="f8",
    pattern="i4",
    first="i4",
    middle="i4",
    last="i4",
    moves="?",
    overflows="?",
)  # its points give volume by head from `first`, and head by volume from `middle`
CONTROL = record_type(kind="i4", link="i4", status="i4", setting="f8", node="i4", threshold="f8")
PREMISE = record_type(
    is_or="?", variable="i4", subject="i4", relation="i4", status="i4", value="f8", margin="f8"
)
ACTION = record_type(link="i4", status="i4", setting="f8")
RULE = record_type(
    first="i4", last="i4", then="i4", otherwise="i4", end="i4"
)  # of premises, then of actions
# `status` and `setting` are what was ordered. `seen` is the status that the heads gave the link.
SWITCH = record_type(setting="f8", status="u1", seen="u1", failed="?", ruled="?", listed="?")


class Clock(NamedTuple):
    start: int  # the time of day at time zero
    pattern_start: int
    pattern_step: int
    hydraulic_step: int
    report_step: int
    rule_step: int


class Operations(NamedTuple):
    controls: Records
    premises: Records
    actions: Records
    rules: Records  # the highest priority first
    links: Ints  # those whose law can change with time
    pressure_controls: Ints


class Plant(NamedTuple):
    """Junctions come first among the nodes, and links first among the branches."""

    nodes: Records
    links: Records
    stores: Records
    categories: Records
    first_factor: Ints  # by pattern
    pattern_factors: Floats
    operations: Operations
    clock: Clock
    sparsity: Sparsity
    least_pressure: float  # at which delivery begins
    pressure_range: float  # over which it becomes full


class Condition(NamedTuple):
    system: System
    factors: Factors
    search: Search
    barriers: Records
    switches: Records  # by link
    volume: Floats  # by store
    multipliers: Floats  # by pattern, at the present time
