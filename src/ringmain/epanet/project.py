"""An open EPANET project, behind a thin wrapper that turns error codes into exceptions.

Five bindings of epanet-plus 0.3.1 misread their arguments and can corrupt memory, and its NumPy
getters leak. `Project.call` refuses them all.
"""

from __future__ import annotations

import locale
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from pathlib import Path
from typing import Any

import epanet
import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.core.errors import RingmainError

_MISREAD_ARGUMENTS = frozenset(
    {"getstatistic", "copyreport", "getdemandindex", "setheadcurveindex", "setpremisevalue"}
)
_LEAK_MEMORY = frozenset({"getnodevalues_NPY", "getlinkvalues_NPY"})
_WRITE_IN_WORKING_FOLDER = frozenset({"solveH"})
_UNSAFE = _MISREAD_ARGUMENTS | _LEAK_MEMORY | _WRITE_IN_WORKING_FOLDER

_FIRST_ERROR = 100  # lower codes are warnings
UNBALANCED = 1  # the warning that a solution did not converge


class NodeValue(IntEnum):
    """The toolkit's codes for the properties of a node."""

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
    MAX_VOLUME = 25
    OVERFLOWS = 26
    EMITTER_FLOW = 29
    DEMAND_FLOW = 31  # delivered to customers, without emitters and leakage
    FULL_DEMAND = 32  # what customers ask for


class LinkValue(IntEnum):
    """The toolkit's codes for the properties of a link."""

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


class InnerStatus(IntEnum):
    """The values of `LinkValue.INNER_STATUS` that matter here."""

    CLOSED = 2  # lower values are links that the heads or a tank have shut for now
    OPEN = 3  # higher values are valves with a setting, and pumps beyond their curves
    CANNOT_REGULATE = 7  # a pressure valve that EPANET has opened, as its matrix was singular


class Count(IntEnum):
    """The toolkit's codes for what `getcount` can count."""

    PATTERNS = 3
    CONTROLS = 5
    RULES = 6


class Option(IntEnum):
    """The toolkit's codes for the options of an analysis."""

    TRIALS = 0
    ACCURACY = 1
    EMITTER_EXPONENT = 3
    DEMAND_MULTIPLIER = 4
    HEAD_ERROR = 5
    FLOW_CHANGE = 6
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
    """The toolkit's codes for the time parameters, which are in seconds."""

    DURATION = 0
    HYDRAULIC_STEP = 1
    PATTERN_STEP = 3
    PATTERN_START = 4
    REPORT_STEP = 5
    RULE_STEP = 7
    START_CLOCK = 10


class EpanetError(RingmainError):
    """EPANET returned an error. If it refused a model, `details` holds the lines of its report."""

    def __init__(self, message: str, details: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.details = details


class Project:
    """A model that is open in the toolkit. `open_project` makes one."""

    def __init__(self, handle: int) -> None:
        self._handle = handle
        self.warning = 0  # the code of the last call that raised no error

    def call(self, name: str, *arguments: Any) -> Any:
        """Call `EN_name`, and return its one output, or a list of them."""
        if name in _UNSAFE:
            raise RuntimeError(f"EN_{name} is not safe to call")
        function = getattr(epanet, f"EN_{name}")
        code, *outputs = function(self._handle, *arguments)
        if code >= _FIRST_ERROR:
            _, message = epanet.EN_geterror(code)
            raise EpanetError(message)
        self.warning = code
        return outputs[0] if len(outputs) == 1 else outputs

    def node_values(self, what: NodeValue) -> Floats:
        """Return one property of every node, in the model's units."""
        return np.array(self.call("getnodevalues", what), dtype=np.float64)

    def link_values(self, what: LinkValue) -> Floats:
        """Return one property of every link, in the model's units."""
        return np.array(self.call("getlinkvalues", what), dtype=np.float64)

    def link_types(self, links: int) -> Ints:
        """Return the types of the first `links` links, as codes of `ringmain.model.physics`."""
        types = [self.call("getlinktype", number) for number in range(1, links + 1)]
        return np.array(types, dtype=np.int64)


@contextmanager
def open_project(text: str) -> Iterator[Project]:
    """Open a model from memory, so that no path of the user's ever reaches EPANET."""
    with _new_project() as project:
        try:
            _load(project, text, os.devnull)
        except EpanetError as error:
            raise EpanetError(str(error), _refusal_report(text)) from None
        project.call("setreport", "MESSAGES NO")
        yield project


@contextmanager
def _new_project() -> Iterator[Project]:
    """Create an empty project, and delete it afterwards."""
    # Creating a project switches the numeric locale for the whole process.
    numeric_locale = locale.setlocale(locale.LC_NUMERIC)
    _, handle = epanet.EN_createproject()
    locale.setlocale(locale.LC_NUMERIC, numeric_locale)
    try:
        yield Project(handle)
    finally:
        epanet.EN_close(handle)  # deleting alone leaves the report of a refused model open
        epanet.EN_deleteproject(handle)


def _load(project: Project, text: str, report_path: str) -> None:
    """Read the text of a model into an empty project."""
    if "[JUNCTIONS]" in text:
        project.call("openfrombuffer", text, "", report_path, "")
        return
    # Only the reader of files accepts a model of tanks alone.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.inp")
        path.write_text(text, "ascii")
        project.call("open", str(path), report_path, "")


def _refusal_report(text: str) -> tuple[str, ...]:
    """Return the lines in which EPANET says why it refuses a model.

    It says so only in its report file, which is complete once the project is closed.
    """
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.txt")
        with suppress(EpanetError, UnicodeError), _new_project() as project:
            _load(project, text, str(report))
        if not report.exists():
            return ()
        lines = [line.strip() for line in report.read_text("latin-1").splitlines()]
    return tuple(line for line in lines if line)
