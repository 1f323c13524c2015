"""Checks the [OPTIONS] section.

The hydraulic options are first collected, then checked against each other, and then written in a
fixed order. An option's value is a number more than 0, unless a table below says otherwise.
"""

from __future__ import annotations

from ringmain.core.units import FLOW_UNITS, METRIC_FLOWS, PRESSURE_UNITS
from ringmain.core.words import shorten
from ringmain.read.inp.draft import Draft, Token
from ringmain.read.inp.keywords import Keywords, is_keyword
from ringmain.read.inp.names import MAX_ID_BYTES
from ringmain.read.inp.nodes import sets_demand_multiplier
from ringmain.read.inp.non_hydraulic import note_ignored_file
from ringmain.read.inp.sections import Row
from ringmain.read.inp.settings import (
    match_key,
    note_skipped_setting,
    skip_unknown_setting,
    store_setting,
)
from ringmain.read.log import Fault
from ringmain.read.numbers import WITH_POINT

# Key -> spelling. Keys are matched and written in this order. EPANET must get the minimum pressure
# before the required pressure.
_KEYS = {
    "UNITS": "UNITs",
    "PRESSURE EXPONENT": "PRESSURE EXPonent",
    "PRESSURE": "PRESSURE",
    "HEADLOSS": "HEADLoss",
    "SPECIFIC GRAVITY": "SPECific GRAvity",
    "SPECIFIC VISCOSITY": "SPECific VISCosity",
    "VISCOSITY": "VISCosity",
    "TRIALS": "TRIALs",
    "ACCURACY": "ACCUracy",
    "UNBALANCED": "UNBAlanced",
    "PATTERN": "PATTern",
    "DEMAND MODEL": "DEMAND MODEL",
    "DEMAND MULTIPLIER": "DEMAND MULtiplier",
    "MINIMUM PRESSURE": "MINImum Pressure",
    "REQUIRED PRESSURE": "REQuired Pressure",
    "EMITTER EXPONENT": "EMITter EXponent",
    "EMITTER BACKFLOW": "EMITter BACKflow",
    "BACKFLOW ALLOWED": "BACKflow ALLOWed",
    "CHECKFREQ": "CHECKFREQ",
    "MAXCHECK": "MAXCHECK",
    "DAMPLIMIT": "DAMPLIMIT",
    "HEADERROR": "HEADERROR",
    "FLOWCHANGE": "FLOWCHANGE",
    "HTOL": "HTOL",
    "QTOL": "QTOL",
    "RQTOL": "RQTOL",
}
_SYNONYMS = {"SPECIFIC VISCOSITY": "VISCOSITY", "EMITTER BACKFLOW": "BACKFLOW ALLOWED"}
# The keys of which EPANET reads only the first word
_KEYS_BY_FIRST_WORD = {
    "DEMAND MULTIPLIER": "DEMAND",
    "SPECIFIC GRAVITY": "SPECific",
    "EMITTER EXPONENT": "EMITter",
    "MINIMUM PRESSURE": "MINImum",
    "REQUIRED PRESSURE": "REQuired",
}
_QUALITY_KEYS = {
    "QUALITY": "QUALity",
    "DIFFUSIVITY": "DIFFusivity",
    "TOLERANCE": "TOLERance",
    "SEGMENTS": "SEGMents",
}
_FILE_KEYS = {"HYDRAULICS": "HYDRaulics", "MAP": "MAP", "VERIFY": "VERIfy"}

# The options whose value is a keyword, may be 0, or is a number of trials
_CHOICES = {
    "UNITS": Keywords(*FLOW_UNITS, "SI"),
    "PRESSURE": Keywords(*PRESSURE_UNITS),
    "HEADLOSS": Keywords("H-W", "D-W", "C-M"),
    "DEMAND MODEL": Keywords("DDA", "PDA"),
    "BACKFLOW ALLOWED": Keywords("YES", "NO"),
    "UNBALANCED": Keywords("STOP", "CONTinue"),
}
_MAY_BE_ZERO = ("MINIMUM PRESSURE", "REQUIRED PRESSURE", "DAMPLIMIT", "HEADERROR", "FLOWCHANGE")
_TRIAL_COUNTS = ("TRIALS", "CHECKFREQ", "MAXCHECK")

_MOST_TRIALS = 1000
_LEAST_PRESSURE_RANGE = 0.1  # from the minimum to the required pressure, in the file's unit
_DEFAULT_PATTERN = "1"  # EPANET writes this ID whether or not such a pattern exists


def check_options(draft: Draft) -> bool:
    """Check and write the options, and return whether the model states a required pressure."""
    options = _Options(draft)
    draft.check_rows("OPTIONS", options.read_row)
    draft.check_rows("DEMANDS", options.read_demand_multiplier)
    options.check_foreign_unit_rows()
    options.check_units()
    options.check_pressure_range()
    options.write()
    return "REQUIRED PRESSURE" in options.values


class _Options:
    """The hydraulic options that have been read so far."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.values: dict[str, str] = {}  # by key, as they will be written
        self._lines: dict[str, int] = {}
        self._foreign_unit_rows: list[Row] = []

    def read_row(self, row: Row) -> None:
        """Take in one row of [OPTIONS], whatever its kind."""
        draft = self._draft
        hydraulic_key = match_key(row.tokens, _KEYS)
        quality_key = match_key(row.tokens, _QUALITY_KEYS)
        if hydraulic_key:
            self._read_hydraulic_option(row, hydraulic_key)
        elif quality_key:
            _copy_quality_option(draft, row, quality_key)
        elif match_key(row.tokens, _FILE_KEYS):
            if len(row.tokens) > 1:
                note_ignored_file(draft, row)
        elif _is_foreign_unit_row(row):
            self._foreign_unit_rows.append(row)
        else:
            _refuse_lookalike(row)
            skip_unknown_setting(draft, row, _KEYS)

    def _read_hydraulic_option(self, row: Row, matched_key: str) -> None:
        """Store the row's value. A key that stands alone is skipped."""
        value_column = len(matched_key.split())
        key = _SYNONYMS.get(matched_key, matched_key)
        if len(row.tokens) > value_column:
            self._lines[key] = row.line
            value = _read_value(self._draft, row, key, value_column)
            store_setting(self._draft, row, self.values, key, value)
        elif not row.tokens[-1].isalpha():  # as in "Demand Multiplier:2"
            raise Fault(
                f"{shorten(' '.join(row.tokens))} lacks a value. "
                f"Write {key.title()}, a space and the value."
            )

    def read_demand_multiplier(self, row: Row) -> None:
        """Take in a row of [DEMANDS] if it is `MULTIPLY factor`."""
        draft = self._draft
        if not sets_demand_multiplier(draft, row):
            return
        draft.require(row, "MULTIPLY", "factor", most=2)
        factor = draft.number(row, 1, "the factor of MULTIPLY", above=0)
        multiplier = self.values.setdefault("DEMAND MULTIPLIER", factor)
        if float(multiplier) != float(factor):
            raise Fault(
                f"MULTIPLY {factor} contradicts the demand multiplier {multiplier} that the model "
                "also sets. Remove this row, and give the one that you mean in [OPTIONS]."
            )
        draft.note("read MULTIPLY in [DEMANDS] as the demand multiplier", row, factor)

    def check_foreign_unit_rows(self) -> None:
        """Skip rows such as "Flow Units LPS", which are errors unless Units says the same."""
        for row in self._foreign_unit_rows:
            unit = row.tokens[-1].upper()
            if self.values.get("UNITS") != unit:
                self._draft.error(
                    row.line,
                    f"in [OPTIONS], {shorten(' '.join(row.tokens))} is not a setting of EPANET. "
                    f"Write Units {unit}, or remove it.",
                )
            note_skipped_setting(self._draft, row)

    def check_units(self) -> None:
        """Assume GPM if no unit is given, and note a pressure unit that older versions ignore."""
        file = self._draft.file
        log = self._draft.log
        if "UNITS" not in self.values:
            log.note(f"{file} has no Units option, so GPM was assumed, with feet, inches and psi")
            self.values["UNITS"] = "GPM"
        if "PRESSURE" not in self.values:
            return

        flow_unit = self.values["UNITS"]
        pressure_unit = self.values["PRESSURE"]
        if flow_unit in METRIC_FLOWS:
            old_default = "METERS"
            was_honoured = pressure_unit in ("METERS", "KPA")
        else:
            old_default = "PSI"
            was_honoured = pressure_unit == "PSI"
        if not was_honoured:
            log.note(
                f"{file} has Pressure {pressure_unit} with Units {flow_unit}. "
                f"Its pressures were read in {pressure_unit}, as EPANET 2.3 does; "
                f"EPANET 2.2 and earlier read them in {old_default}"
            )

    def check_pressure_range(self) -> None:
        """Drop a required pressure too near the minimum. It is an error if the model uses it."""
        draft = self._draft
        if "REQUIRED PRESSURE" not in self.values:
            return
        minimum = float(self.values.get("MINIMUM PRESSURE", "0"))
        required = float(self.values["REQUIRED PRESSURE"])
        if required - minimum >= _LEAST_PRESSURE_RANGE:
            return

        if self.values.get("DEMAND MODEL") == "PDA":
            draft.error(
                self._lines["REQUIRED PRESSURE"],
                "in [OPTIONS], Required Pressure must exceed Minimum Pressure by "
                f"{_LEAST_PRESSURE_RANGE} or more. Raise it.",
            )
        else:
            draft.log.note(
                f"{draft.file}: skipped a Required Pressure that is too low; "
                "the model does not use it"
            )
        del self.values["REQUIRED PRESSURE"]

    def write(self) -> None:
        """Write the options. The default pattern is always stated, and comes last."""
        draft = self._draft
        for key in _KEYS:
            if key in self.values and key != "PATTERN":
                draft.write("OPTIONS", [key, self.values[key]])
        pattern_id = self.values.get("PATTERN", _DEFAULT_PATTERN)
        draft.write("OPTIONS", ["PATTERN", _find_default_pattern(draft, pattern_id)])


def _read_value(draft: Draft, row: Row, key: str, column: int) -> str:
    """Return the checked value of a hydraulic option."""
    what = key.title()
    if key == "PATTERN":
        return row.tokens[column]
    if key in _CHOICES:
        choice = _CHOICES[key].require(row.tokens[column], what)
        if choice == "CONTINUE" and len(row.tokens) > column + 1:
            extra_trials = _read_trials(draft, row, column + 1, "the number of extra trials", 0)
            return f"{choice} {extra_trials}"
        return "LPS" if choice == "SI" else choice
    if key in _MAY_BE_ZERO:
        return draft.number(row, column, what, least=0)
    if key in _TRIAL_COUNTS:
        return _read_trials(draft, row, column, what, least=1)

    value = draft.number(row, column, what, above=0)
    if key == "RQTOL" and float(value) >= 1:
        raise Fault(f"RQTOL is {value}. It must be less than 1.")
    return value


def _read_trials(draft: Draft, row: Row, column: int, what: str, least: int) -> str:
    """Return a number of trials, rounded down, and capped with a notice."""
    typed = draft.number(row, column, what, least=least)
    if float(typed) > _MOST_TRIALS:
        draft.note(f"capped the solver's trials at {_MOST_TRIALS:,}", row, typed)
        return str(_MOST_TRIALS)
    return str(int(float(typed)))


def _is_foreign_unit_row(row: Row) -> bool:
    """Return whether a row gives the flow unit in another program's words, as "Flow Units LPS"."""
    *key_words, value = row.tokens
    return "UNIT" in "".join(key_words).upper() and value.upper() in FLOW_UNITS


def _refuse_lookalike(row: Row) -> None:
    """Raise a `Fault` for an unknown key that EPANET would take for one of its own.

    It takes "Demand Factor 2" as the demand multiplier, for example.
    """
    key = match_key(row.tokens, _KEYS_BY_FIRST_WORD)
    if key is None or len(row.tokens) <= 2:
        return
    if WITH_POINT.fullmatch(row.tokens[2].replace(",", ".")):
        typed = shorten(" ".join(row.tokens[:2]))
        raise Fault(
            f"{typed} is not a setting, though EPANET would take it for {key.title()}. "
            f"Did you mean {key.title()}? If not, remove it."
        )


def _copy_quality_option(draft: Draft, row: Row, key: str) -> None:
    """Write a water-quality option to the user's copy only, or skip it if it is faulty."""
    if len(row.tokens) == 1:
        return
    values = _quality_values(draft, key, row.tokens[1:3])
    if values:
        draft.write("OPTIONS", [key, *values], to_engine=False)
    else:
        what = "skipped water-quality options that are stale or faulty"
        draft.note(what, row, " ".join(row.tokens[:3]))


def _quality_values(draft: Draft, key: str, typed: list[str]) -> list[Token]:
    """Return those of the one or two values of a water-quality option that can be kept."""
    first = typed[0]
    if key != "QUALITY":
        is_usable = WITH_POINT.fullmatch(first[:30]) and not first.startswith("-")
        return [first] if is_usable else []
    if is_keyword(first, "TRACE"):
        node_id = typed[1] if len(typed) > 1 else ""
        node = draft.nodes.by_text.get(node_id)
        return ["TRACE", node] if node else []
    # NONE, AGE, or the name of a chemical and its unit
    return [word[:MAX_ID_BYTES] for word in typed if word.isprintable() and " " not in word]


def _find_default_pattern(draft: Draft, text: str) -> Token:
    """Return the default pattern. If it is not defined, return an ID that no pattern has.

    EPANET then keeps demands without a pattern constant. With no such option at all, it would use
    the pattern called 1.
    """
    pattern = draft.patterns.by_text.get(text)
    if pattern is not None:
        pattern.used = True
        return pattern
    if text != _DEFAULT_PATTERN:
        draft.log.note(
            f"{draft.file}: the default pattern {text[:60]} is not defined, "
            "so demands without a pattern are constant"
        )
    unused_id = _DEFAULT_PATTERN
    while unused_id in draft.patterns.by_text:
        unused_id += "0"
    return unused_id
