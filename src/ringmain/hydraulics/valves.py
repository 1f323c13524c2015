"""All that the solver knows about each type of valve.

    Type  Its law, while it has a setting
    PRV   minor loss, no backflow, and a regulator that holds the head downstream
    PSV   minor loss, no backflow, and a regulator that holds the head upstream
    PBV   the PRESSURE_BREAKER shape, which `limits` makes passive where it would add head
    FCV   minor loss, and an upper bound on the flow
    TCV   minor loss, with the setting as its coefficient
    GPV   the VALVE_CURVE shape
    PCV   minor loss, with a coefficient that grows as the valve closes

To add a type of valve
----------------------
1. Give it a code in `ringmain.model.physics`. EPANET's toolkit reads the model, so the code is the
   one that the toolkit reports. Add its name to `VALVE_TYPES` in `ringmain.read.inp.valves`.
2. In `ringmain.epanet.physics`, give the dimension of its setting in `_SETTING_DIMENSIONS`, and any
   curve in `_link_curves`. If it blocks backflow, list it in `_ONE_WAY_TYPES` in
   `ringmain.epanet.contents`, and in `ringmain.epanet.passages`. Give its law to
   `ringmain.epanet.link_laws`, by which EPANET's states are verified.
3. Give it a law in `set_valve_law`, or in `_minor_loss` if it only throttles. A property that the
   law needs goes into `records.LINK`, which `assembly._build_links` fills. If rules can change its
   setting or test its status, see `setting_tolerance`, `status_with_setting` and
   `open_valve_status`. If its curve needs preparing, see `valve_curve`.
4. Only if no shape of law fits, add one to `laws.head_loss`. Its loss must not fall as the flow
   rises. Newton's method then tests its residual in every iteration, and needs no change unless
   the law is concave: see `_update_free_branch` in `newton`, and `_take_step` in `interior_point`.
5. Two other places treat a type specially, both the FCV: `ringmain.study.hydraulics` and
   `ringmain.analyses.supply.capacities`.
6. Add it to `VALVES` in `tests/support/random_models.py`, so that the tests compare it with EPANET,
   and a row of it to `AS_EPANET` in `tests/read/test_model_forms.py`. Give its law to the
   independent oracle too, in `benchmarks/residuals.py`.
"""

from __future__ import annotations

import math

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.units import FOOT
from ringmain.hydraulics.laws import (
    NO_REGULATOR,
    POWER_LAW,
    PRESSURE_BREAKER,
    REDUCING,
    SUSTAINING,
    VALVE_CURVE,
    interpolate,
    set_friction_law,
)
from ringmain.hydraulics.linearisation import AT_MAX_FLOW, AT_MIN_FLOW, OFF
from ringmain.model.physics import ACTIVE, FCV, GPV, OPEN, PBV, PCV, PRV, PSV, TCV
from ringmain.runtime.kernels import Record, Records, step

_SHUT_PCV_MINOR = 1e8 / FOOT**5  # as in EPANET
_MIN_PCV_FLOW_SHARE = 1e-6
_GPV_LINEAR_BELOW = 1e-6  # m³/s
_SETTING_TOLERANCE = 1e-3  # in feet or cubic feet a second, as in EPANET


@step
def set_valve_law(
    law: Record,
    valve: Record,
    setting: float,
    start_elevation: float,
    end_elevation: float,
    points: Records,
    tolerance: float,
) -> None:
    """Set the law of a valve that is not closed. A setting of NaN means that it is held open.

    The law arrives with no bounds and no regulator. Its other fields are left from the last call.
    """
    if valve.type == GPV:
        law.shape = VALVE_CURVE
        law.linear_below = _GPV_LINEAR_BELOW
        return

    law.shape = POWER_LAW
    minor = _minor_loss(law, valve, setting, points)
    set_friction_law(
        law, offset=0.0, resistance=0.0, exponent=2.0, minor=minor, tolerance=tolerance
    )
    if math.isnan(setting):
        return

    if valve.type == PRV:
        law.min_flow = 0.0
        law.regulator = REDUCING
        law.target_head = end_elevation + setting
    elif valve.type == PSV:
        law.min_flow = 0.0
        law.regulator = SUSTAINING
        law.target_head = start_elevation + setting
    elif valve.type == FCV:
        law.max_flow = setting  # it limits forward flow only
    elif valve.type == PBV and setting > 0:
        law.shape = PRESSURE_BREAKER
        law.offset = setting


@step
def _minor_loss(law: Record, valve: Record, setting: float, points: Records) -> float:
    """Return the coefficient of the flow squared in a valve's loss."""
    if valve.type == TCV and not math.isnan(setting):
        return float(setting * valve.minor_per_unit)
    if valve.type == PCV and setting < 100:
        if setting <= 0:
            return _SHUT_PCV_MINOR
        percent_flow, _ = interpolate(points, law.first_point, law.stop_point, setting)
        flow_share = min(max(percent_flow / 100, _MIN_PCV_FLOW_SHARE), 1.0)
        return float(min(valve.minor / flow_share**2, _SHUT_PCV_MINOR))
    return float(valve.minor)


@step
def open_valve_status(
    valve_type: int, law: Record, linearisation: Record, branch: Record, head: Floats, ordered: int
) -> int:
    """Return the status that rules see in a valve that is not shut: ACTIVE while it throttles."""
    if valve_type in (PRV, PSV) and law.regulator != NO_REGULATOR:
        if linearisation.mode != AT_MIN_FLOW:
            holds_target = linearisation.start_conductance != linearisation.end_conductance
        elif valve_type == PRV:  # at rest, so it loses no head unless it throttles
            holds_target = head[branch.start] > law.target_head
        else:
            holds_target = head[branch.end] < law.target_head
        return ACTIVE if holds_target else OPEN
    if valve_type == FCV:
        stops_all_flow = linearisation.mode == OFF and law.max_flow == 0
        return ACTIVE if linearisation.mode == AT_MAX_FLOW or stops_all_flow else OPEN
    return ordered


@step
def status_with_setting(valve_type: int, status: int) -> int:
    """Return the status of a valve once a rule has given it a setting.

    The heads decide that of a PRV, PSV or FCV. Any other valve follows the setting too, but if it
    was open or closed, EPANET's rules then see it as OPEN.
    """
    if valve_type in (PRV, PSV, FCV) or status == ACTIVE:
        return ACTIVE
    return OPEN


@step
def setting_tolerance(link_type: int) -> float:
    """Return the change in a link's setting that is too small for a rule to make."""
    if link_type == FCV:
        return _SETTING_TOLERANCE * FOOT**3
    if link_type in (PRV, PSV, PBV):
        return _SETTING_TOLERANCE * FOOT
    return _SETTING_TOLERANCE


def valve_curve(valve_type: int, curve: Floats | None) -> Floats | None:
    """Return the curve that a valve's law uses, given the one in the model, if any."""
    if valve_type == PCV:
        return _complete_opening_curve(curve)
    return curve


def _complete_opening_curve(curve: Floats | None) -> Floats:
    """Return a positional valve's curve of percent flow, from 0 to 100 percent open."""
    if curve is None:
        return np.array([(0.0, 0.0), (100.0, 100.0)])
    rows = curve.tolist()
    if curve[0, 0] > 0:
        rows.insert(0, [0.0, 0.0])
    last_opening, last_flow = curve[-1]
    if last_opening < 100:
        # Past the last point, EPANET follows the line from (1, 1) through that point.
        run = last_opening - 1 if last_opening != 1 else 1
        rows.append([100.0, last_flow + (100 - last_opening) * (last_flow - 1) / run])
    return np.array(rows)
