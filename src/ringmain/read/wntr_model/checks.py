"""Refuses the options, patterns, curves and links that an input file would misstate.

Where the data are kept but `WNTRSimulator` computes with them otherwise than EPANET, a notice
says so.
"""

from __future__ import annotations

from typing import Any

from wntr.network import LinkStatus

from ringmain.read.log import Log
from ringmain.read.wntr_model.conditions import PRESSURE_VALVES, leaves

UNCONVERTED_PRESSURE_UNITS = ("KPA", "BAR", "FEET")
_UNSET_REQUIRED_PRESSURE = 0.1  # m; WNTR's default is 0.07, and a metric file's is 0.1


def check_model(model: Any, log: Log) -> None:
    """Record what must be refused or noted, apart from leaks, own pressures and controls."""
    _check_names(model, log)
    _check_pressure_options(model, log)
    _check_patterns(model, log)
    _check_curves(model, log)
    for name, pipe in model.pipes():
        if pipe.check_valve and pipe.initial_status == LinkStatus.Closed:
            message = "a pipe with a check valve cannot start closed. Set check_valve to False."
            log.error(f"WNTR model, pipe {name}", message)

    for name, tank in model.tanks():
        if tank.vol_curve is not None and not tank.diameter:
            message = "with a diameter of 0 its volume curve would not count. Give it any diameter."
            log.error(f"WNTR model, tank {name}", message)
        if tank.overflow:
            log.note("A full tank overflows as in EPANET, though WNTRSimulator shuts it", name)

    if model.sim_time:
        log.note(
            "The WNTR model has been simulated. It was read as it stands at time zero, "
            "as after reset_initial_values()"
        )
    for name, junction in model.junctions():
        if junction.emitter_coefficient:
            log.note("Emitters discharge as in EPANET, though WNTRSimulator ignores them", name)


def is_pressure_driven(model: Any) -> bool:
    """Return whether the model's own demand model is pressure-driven."""
    return model.options.hydraulic.demand_model in ("PDA", "PDD")


def required_pressure(model: Any) -> float | None:
    """Return the required pressure of the whole model in metres, or None if none was set."""
    required = float(model.options.hydraulic.required_pressure)
    return required if required > _UNSET_REQUIRED_PRESSURE else None


def _check_names(model: Any, log: Log) -> None:
    names = {
        "node": model.node_name_list,
        "link": model.link_name_list,
        "pattern": model.pattern_name_list,
        "curve": model.curve_name_list,
    }
    for kind, of_kind in names.items():
        for name in of_kind:
            if ";" in name or name.startswith(('"', "[")) or len(name.split()) != 1:
                message = 'a name cannot hold a blank or ";", or start with " or [. Rename it.'
                log.error(f"WNTR model, {kind} {name}", message)


def _check_pressure_options(model: Any, log: Log) -> None:
    options = model.options.hydraulic
    required = required_pressure(model)
    if required is not None and not is_pressure_driven(model):
        log.note(
            "The WNTR model is demand-driven, so options.hydraulic.required_pressure is not used. "
            'Set demand_model to "PDD" to use it'
        )
    if required is not None and is_pressure_driven(model) and required <= options.minimum_pressure:
        message = "required_pressure is not above minimum_pressure. Raise it."
        log.error("WNTR model, options.hydraulic", message)
    if options.specific_gravity != 1:
        log.note(
            "The specific gravity is not used, since WNTR holds every pressure as metres of head"
        )

    unit = options.inpfile_pressure_units
    if unit in UNCONVERTED_PRESSURE_UNITS and _states_a_pressure(model):
        log.error(
            "WNTR model, options.hydraulic",
            f"inpfile_pressure_units is {unit}, which WNTR does not convert, so the model's "
            "pressures may be in that unit or in metres. If they are in metres, set it to None. "
            "If the model was read from a file, pass the path of that file.",
        )


def _states_a_pressure(model: Any) -> bool:
    """Return whether a valve, a control or the law of demand has a pressure among its values."""
    if any(valve.valve_type in PRESSURE_VALVES for _, valve in model.valves()):
        return True
    has_law = required_pressure(model) or model.options.hydraulic.minimum_pressure
    if has_law and is_pressure_driven(model):
        return True
    for _, control in model.controls():
        for condition in leaves(control.condition):
            source = getattr(condition, "_source_obj", None)
            if getattr(source, "node_type", "") == "Junction":
                return True
    return False


def _check_patterns(model: Any, log: Log) -> None:
    time = model.options.time
    for name, pattern in model.patterns():
        if len(set(pattern.multipliers)) < 2 and pattern.wrap:
            continue
        place = f"WNTR model, pattern {name}"
        own_time = pattern.time_options or time
        if own_time.pattern_interpolation and pattern.wrap:
            log.error(
                place,
                "pattern_interpolation is not supported. "
                "Turn it off, and use a shorter pattern_timestep if you need one.",
            )
        if own_time.pattern_timestep != time.pattern_timestep:
            message = "it has a pattern_timestep of its own. Restate it in the model's time step."
            log.error(place, message)

    for name, reservoir in model.reservoirs():
        if time.pattern_start and reservoir.head_timeseries.pattern:
            log.note(
                "pattern_start shifts the head patterns of reservoirs as in EPANET, "
                "though WNTRSimulator shifts only demands",
                name,
            )


def _check_curves(model: Any, log: Log) -> None:
    """Check that each curve has the type of its use, from which WNTR takes its units."""
    uses = []
    for name, pump in model.head_pumps():
        curve = pump.get_pump_curve()
        uses.append((f"pump {name}", curve, "HEAD"))
        points = curve.points
        is_power_function = len(points) == 1 or (len(points) == 3 and points[0][0] == 0)
        if not is_power_function:
            log.note(
                "The points of a pump's curve are joined by straight lines as in EPANET, "
                "though WNTRSimulator fits one formula to them",
                name,
            )
    for name, tank in model.tanks():
        uses.append((f"tank {name}", tank.vol_curve, "VOLUME"))
    for name, valve in model.gpvs():
        uses.append((f"valve {name}", valve.headloss_curve, "HEADLOSS"))

    for user, curve, curve_type in uses:
        if curve is not None and curve.curve_type != curve_type:
            message = f'its curve {curve.name} is of another type. Add it as "{curve_type}".'
            log.error(f"WNTR model, {user}", message)
