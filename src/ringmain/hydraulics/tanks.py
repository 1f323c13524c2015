"""The volume and the level of a tank, and how they move in a time step."""

from __future__ import annotations

from ringmain.core.units import FOOT
from ringmain.hydraulics.laws import interpolate
from ringmain.hydraulics.records import SolverState, StaticModel
from ringmain.runtime.kernels import Record, Records, step

NEGLIGIBLE_FLOW = 1e-6 * FOOT**3  # m³/s; a tank with no more flow than this is at rest


@step
def volume_at_head(tank: Record, head: float, points: Records) -> float:
    """Return what a tank holds at a head, or at the nearer end of its curve."""
    first = tank.first_volume_point
    stop = tank.stop_volume_point
    head = min(max(head, points[first].x), points[stop - 1].x)
    volume, _ = interpolate(points, first, stop, head)
    return volume


@step
def seconds_to_limit(tank: Record, volume: float, inflow: float) -> float:
    """Return the time until a tank is full, or until it is empty if its inflow is negative."""
    limit = tank.max_volume if inflow > 0 else tank.min_volume
    return float((limit - volume) / inflow)


@step
def move_tank_levels(model: StaticModel, state: SolverState, seconds: int) -> None:
    """Fill or drain every tank at its last solved inflow, by Euler's method.

    A tank that comes within one second's flow of being full or empty becomes so.
    """
    system = state.system
    for row in range(len(model.storage)):
        tank = model.storage[row]
        node = model.junctions + row
        inflow = system.inflow[node]
        if not tank.is_tank or abs(inflow) <= NEGLIGIBLE_FLOW:
            continue
        volume = state.volumes[row] + inflow * seconds
        a_second_later = volume + inflow
        if inflow > 0 and a_second_later >= tank.max_volume:
            volume = tank.max_volume
        elif inflow < 0 and a_second_later <= tank.min_volume:
            volume = tank.min_volume
        head, _ = interpolate(system.points, tank.first_head_point, tank.stop_head_point, volume)
        state.volumes[row] = volume
        system.head[node] = head
