"""An open EPANET project, behind a thin wrapper that turns error codes into exceptions.

Five bindings of epanet-plus 0.3.1 misread their arguments and can corrupt memory, and its NumPy getters
leak. `Project.call` refuses them all.
"""

from __future__ import annotations

import locale
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path
from typing import Any

import epanet
import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.errors import RingmainError

_UNSAFE = frozenset(
    {"getstatistic", "copyreport", "getdemandindex", "setheadcurveindex", "setpremisevalue"}
    | {"getnodevalues_NPY", "getlinkvalues_NPY", "solveH"}  # solveH writes into the working folder
)
_FIRST_ERROR = 100  # lower codes are warnings
UNBALANCED = 1


class NodeValue(IntEnum):
    ELEVATION = 0
    PATTERN = 2
    EMITTER = 3
    LEVEL = 8  # at the start
    DEMAND = 9  # of a tank or reservoir: its net inflow
    HEAD = 10
    TANK_DIAMETER = 17
    MIN_VOLUME = 18
    VOLUME_CURVE = 19
    MIN_LEVEL = 20
    MAX_LEVEL = 21
    VOLUME = 24
    OVERFLOWS = 26
    DEMAND_FLOW = 31  # delivered to customers, without emitters and leakage


class LinkValue(IntEnum):
    DIAMETER = 0
    LENGTH = 1
    ROUGHNESS = 2
    MINOR_LOSS = 3
    INITIAL_STATUS = 4
    INITIAL_SETTING = 5
    FLOW = 8
    STATUS = 11
    SETTING = 12
    PATTERN = 15
    INNER_STATUS = 16  # meant for pumps, but given for every link
    PUMP_POWER = 18
    HEAD_CURVE = 19
    GPV_CURVE = 24
    PCV_CURVE = 25
    LEAK_AREA = 26
    LEAK_EXPANSION = 27


class Count(IntEnum):
    PATTERNS = 3
    CONTROLS = 5
    RULES = 6


class Option(IntEnum):
    TRIALS = 0
    ACCURACY = 1
    EMITTER_EXPONENT = 3
    DEMAND_MULTIPLIER = 4
    HEADLOSS = 7
    SPECIFIC_GRAVITY = 12
    VISCOSITY = 13
    EXTRA_TRIALS = 14
    CHECK_FREQUENCY = 15
    MAX_CHECK = 16
    DAMP_LIMIT = 17
    DEFAULT_PATTERN = 23
    EMITTER_BACKFLOW = 24
    PRESSURE_UNITS = 25


class Time(IntEnum):
    DURATION = 0
    HYDRAULIC_STEP = 1
    PATTERN_STEP = 3
    PATTERN_START = 4
    REPORT_STEP = 5
    RULE_STEP = 7
    START_CLOCK = 10


class EpanetError(RingmainError):
    """EPANET returned an error. `details` holds the lines of its report where it refused a model."""

    def __init__(self, message: str, details: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.details = details


class Project:
    def __init__(self, handle: int) -> None:
        self._handle = handle
        self.warning = 0  # of the last call

    def call(self, name: str, *arguments: Any) -> Any:
        """Call `EN_name`, and return its one output, or a list of them."""
        if name in _UNSAFE:
            raise RuntimeError(f"EN_{name} is not safe to call")
        code, *outputs = getattr(epanet, f"EN_{name}")(self._handle, *arguments)
        if code >= _FIRST_ERROR:
            raise EpanetError(epanet.EN_geterror(code)[1])
        self.warning = code
        return outputs[0] if len(outputs) == 1 else outputs

    def node_values(self, what: NodeValue) -> Floats:
        return np.array(self.call("getnodevalues", what), dtype=np.float64)

    def link_values(self, what: LinkValue) -> Floats:
        return np.array(self.call("getlinkvalues", what), dtype=np.float64)


@contextmanager
def open_project(text: str) -> Iterator[Project]:
    """Open a model from memory, so that no path of the user's ever reaches EPANET."""
    with _new_project() as project:
        try:
            _load(project, text, os.devnull)
        except EpanetError as error:
            raise EpanetError(str(error), _report_on(text)) from None
        project.call("setreport", "MESSAGES NO")
        yield project


@contextmanager
def _new_project() -> Iterator[Project]:
    numeric = locale.setlocale(locale.LC_NUMERIC)
    _, handle = epanet.EN_createproject()
    locale.setlocale(
        locale.LC_NUMERIC, numeric
    )  # creating a project switches it for the whole process
    try:
        yield Project(handle)
    finally:
        epanet.EN_close(handle)  # deleting alone leaves the report of a refused model open
        epanet.EN_deleteproject(handle)


def _load(project: Project, text: str, report: str) -> None:
    if "[JUNCTIONS]" in text:
        project.call("openfrombuffer", text, "", report, "")
        return
    with (
        tempfile.TemporaryDirectory() as folder
    ):  # only the reader of files accepts a model of tanks alone
        Path(folder, "model.inp").write_text(text, "ascii")
        project.call("open", str(Path(folder, "model.inp")), report, "")


def _report_on(text: str) -> tuple[str, ...]:
    """Why EPANET refuses a model. It says so only in its report file, which is complete once closed."""
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.txt")
        try:
            with _new_project() as project:
                _load(project, text, str(report))
        except (EpanetError, UnicodeError):
            pass
        lines = report.read_text("latin-1").splitlines() if report.exists() else []
    return tuple(filter(None, map(str.strip, lines)))
