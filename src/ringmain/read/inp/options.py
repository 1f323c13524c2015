"""The [OPTIONS] section."""

from __future__ import annotations

from ringmain.core.units import FLOW_UNITS, METRIC_FLOWS, PRESSURE_UNITS
from ringmain.core.words import shorten
from ringmain.read.inp.draft import Draft, Token, choose, keyword
from ringmain.read.inp.elements import is_multiply
from ringmain.read.inp.keys import match_key, remember, unknown_key
from ringmain.read.inp.sections import Row
from ringmain.read.log import Fault
from ringmain.read.numbers import WITH_POINT

# Key -> spelling. The order is that of the tidied model, where the minimum pressure must come first.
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
    **{
        key: key
        for key in (
            "CHECKFREQ",
            "MAXCHECK",
            "DAMPLIMIT",
            "HEADERROR",
            "FLOWCHANGE",
            "HTOL",
            "QTOL",
            "RQTOL",
        )
    },
}
_BY_FIRST_WORD = {
    key: _KEYS[key].split()[0]
    for key in (
        "DEMAND MULTIPLIER",
        "SPECIFIC GRAVITY",
        "EMITTER EXPONENT",
        "MINIMUM PRESSURE",
        "REQUIRED PRESSURE",
    )
}
_SYNONYMS = {"SPECIFIC VISCOSITY": "VISCOSITY", "EMITTER BACKFLOW": "BACKFLOW ALLOWED"}
_CHOICES = {
    "UNITS": " ".join([*FLOW_UNITS, "SI"]),
    "PRESSURE": " ".join(PRESSURE_UNITS),
    "HEADLOSS": "H-W D-W C-M",
    "DEMAND MODEL": "DDA PDA",
    "BACKFLOW ALLOWED": "YES NO",
    "UNBALANCED": "STOP CONTinue",
}
_MAY_BE_ZERO = ("MINIMUM PRESSURE", "REQUIRED PRESSURE", "DAMPLIMIT", "HEADERROR", "FLOWCHANGE")
_COUNTS = ("TRIALS", "CHECKFREQ", "MAXCHECK")
_MOST_TRIALS = 1000
_NOT_HYDRAULIC = {
    "QUALITY": "QUALity",
    "DIFFUSIVITY": "DIFFusivity",
    "TOLERANCE": "TOLERance",
    "SEGMENTS": "SEGMents",
}
_FILES = {"HYDRAULICS": "HYDRaulics", "MAP": "MAP", "VERIFY": "VERIfy"}


def check_options(draft: Draft) -> bool:
    """Returns whether the model states a required pressure."""
    options: dict[str, list[str]] = {}
    lines: dict[str, int] = {}
    foreign_units: list[Row] = []  # such as Flow Units LPS

    def read(draft: Draft, row: Row) -> None:
        if key := match_key(row.tokens, _KEYS):
            at, key = len(key.split()), _SYNONYMS.get(key, key)
            if len(row.tokens) > at:
                lines[key] = row.line
                remember(draft, row, options, key, _value(draft, row, key, at))
            elif not row.tokens[-1].isalpha():
                raise Fault(
                    f"{shorten(' '.join(row.tokens))} lacks a value. Write {key.title()}, a space and the value."
                )
        elif key := match_key(row.tokens, _NOT_HYDRAULIC):
            _quality_option(draft, row, key)
        elif match_key(row.tokens, _FILES):
            if len(row.tokens) > 1:
                draft.note("ignored the files that the model names", row)
        elif "UNIT" in "".join(row.tokens[:-1]).upper() and row.tokens[-1].upper() in FLOW_UNITS:
            foreign_units.append(row)
        else:
            _refuse_lookalike(row)
            unknown_key(draft, row, _KEYS)

    def read_multiply(draft: Draft, row: Row) -> None:
        if not is_multiply(draft, row):
            return
        draft.require(row, "MULTIPLY", "factor", most=2)
        factor = draft.number(row, 1, "the factor of MULTIPLY", above=0)
        if float(options.setdefault("DEMAND MULTIPLIER", [factor])[0]) != float(factor):
            raise Fault(
                f"MULTIPLY {factor} contradicts the demand multiplier {options['DEMAND MULTIPLIER'][0]} that the "
                "model also sets. Remove this row, and give the one that you mean in [OPTIONS]."
            )
        draft.note("read MULTIPLY in [DEMANDS] as the demand multiplier", row, factor)

    draft.check_rows("OPTIONS", read)
    draft.check_rows("DEMANDS", read_multiply)
    for row in foreign_units:
        unit = row.tokens[-1].upper()
        if options.get("UNITS") != [unit]:
            message = f"{shorten(' '.join(row.tokens))} is not a setting of EPANET. Write Units {unit}, or remove it."
            draft.error(row.line, f"in [OPTIONS], {message}")
        draft.note("skipped settings in [OPTIONS] that EPANET lacks", row, " ".join(row.tokens[:4]))
    _check_units(draft, options)
    _check_pressures(draft, options, lines)
    default_pattern = _default_pattern(draft, options.pop("PATTERN", ["1"])[0])
    for key in _KEYS:
        if key in options:
            draft.write("OPTIONS", [key, *options[key]])
    draft.write("OPTIONS", ["PATTERN", default_pattern])
    return "REQUIRED PRESSURE" in options


def _refuse_lookalike(row: Row) -> None:
    """EPANET reads only the first word of these keys, so it takes Demand Factor 2 as the multiplier."""
    key = match_key(row.tokens, _BY_FIRST_WORD)
    if key and len(row.tokens) > 2 and WITH_POINT.fullmatch(row.tokens[2].replace(",", ".")):
        raise Fault(
            f"{shorten(' '.join(row.tokens[:2]))} is not a setting, though EPANET would take it for {key.title()}. "
            f"Did you mean {key.title()}? If not, remove it."
        )


def _value(draft: Draft, row: Row, key: str, at: int) -> list[str]:
    if key == "PATTERN":
        return [row.tokens[at]]
    if key in _CHOICES:
        choice = choose(row.tokens[at], _CHOICES[key], key.title())
        if choice == "CONTINUE" and len(row.tokens) > 2:
            return [
                choice,
                _count(draft, row, draft.number(row, 2, "the number of extra trials", least=0)),
            ]
        return ["LPS" if choice == "SI" else choice]
    if key in _MAY_BE_ZERO:
        return [draft.number(row, at, key.title(), least=0)]
    if key in _COUNTS:
        return [_count(draft, row, draft.number(row, at, key.title(), least=1))]
    value = draft.number(row, at, key.title(), above=0)
    if key == "RQTOL" and float(value) >= 1:
        raise Fault(f"RQTOL is {value}. It must be less than 1.")
    return [value]


def _count(draft: Draft, row: Row, value: str) -> str:
    if float(value) > _MOST_TRIALS:
        draft.note(f"capped the solver's trials at {_MOST_TRIALS:,}", row, value)
    return str(int(min(float(value), _MOST_TRIALS)))


def _quality_option(draft: Draft, row: Row, key: str) -> None:
    """Only the user's copy of the model gets these."""
    values: list[Token] = [
        token[:31] for token in row.tokens[1:3] if token.isprintable() and " " not in token
    ]
    if key == "QUALITY" and keyword("".join(row.tokens[1:2]), "TRACE"):
        node = draft.nodes.by_text.get("".join(row.tokens[2:3]))
        values = ["TRACE", node] if node else []
    elif key != "QUALITY":
        values = [
            value
            for value in row.tokens[1:2]
            if WITH_POINT.fullmatch(value[:30]) and value[0] != "-"
        ]
    if values:
        draft.write("OPTIONS", [key, *values], engine=False)
    elif len(row.tokens) > 1:
        draft.note(
            "skipped water-quality options that are stale or faulty", row, " ".join(row.tokens[:3])
        )


def _check_units(draft: Draft, options: dict[str, list[str]]) -> None:
    if "UNITS" not in options:
        draft.log.note(
            f"{draft.file} has no Units option, so GPM was assumed, with feet, inches and psi"
        )
    flow = options.setdefault("UNITS", ["GPM"])[0]
    honoured = ("METERS", "KPA") if flow in METRIC_FLOWS else ("PSI",)
    if (pressure := options.get("PRESSURE", honoured)[0]) not in honoured:
        draft.log.note(
            f"{draft.file} has Pressure {pressure} with Units {flow}. Its pressures were read in {pressure}, "
            f"as EPANET 2.3 does; EPANET 2.2 and earlier read them in {honoured[0]}"
        )


def _check_pressures(draft: Draft, options: dict[str, list[str]], lines: dict[str, int]) -> None:
    low = float(options.get("MINIMUM PRESSURE", ["0"])[0])
    if "REQUIRED PRESSURE" not in options or float(options["REQUIRED PRESSURE"][0]) - low >= 0.1:
        return
    if options.get("DEMAND MODEL") == ["PDA"]:
        message = (
            "in [OPTIONS], Required Pressure must exceed Minimum Pressure by 0.1 or more. Raise it."
        )
        draft.error(lines["REQUIRED PRESSURE"], message)
    else:
        draft.log.note(
            f"{draft.file}: skipped a Required Pressure that is too low; the model does not use it"
        )
    del options["REQUIRED PRESSURE"]


def _default_pattern(draft: Draft, text: str) -> Token:
    if text in draft.patterns.by_text:
        return draft.find(draft.patterns, text, "")
    if text != "1":  # which EPANET writes whether or not it exists
        draft.log.note(
            f"{draft.file}: the default pattern {text[:60]} is not defined, so demands without a pattern are constant"
        )
    absent = "1"
    while absent in draft.patterns.by_text:
        absent += "0"
    return absent
