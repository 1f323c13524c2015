"""The vocabulary of column headers and of the Defaults sheet, in any case and spacing, with their units."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from ringmain.core.units import SPELLINGS
from ringmain.model.assets import PLACEHOLDERS
from ringmain.model.attack_scores import SCORES
from ringmain.model.costs import CURRENCY_CODES, ESTIMATES
from ringmain.read.log import Fault


def _with_ids(*nouns: str) -> list[str]:
    return [noun + suffix for noun in nouns for suffix in (" ID", "", " IDs", "s", "s ID", " name")]


_PROBABILITY = [
    "Probability",
    "Failure probability",
    "Probability of failure",
    "Unavailability",
    "Probabilities",
]
_DOWNTIME = [
    "Repair time",
    "Downtime",
    "Mean repair time",
    "Mean downtime",
    "Time to repair",
    "MTTR",
    "MDT",
]
_DOWNTIME += ["Mean time to repair", "Average repair time", "Average downtime", "Repair duration"]
_RATE = ["Break rate", "Failure rate", "Burst rate", "Lambda", "λ"]
COUNTS = ["Breaks", "Failures", "Bursts"]
_LOW, _HIGH = ("Min", "Minimum", "From"), ("Max", "Maximum", "To")
# Field -> its spellings; the first is the one to suggest.
COLUMNS = {
    "link": _with_ids("Link", "Pipe", "Element", "Asset", "Pump", "Valve", "Component"),
    "node": _with_ids("Node", "Tank", "Reservoir", "Junction"),
    "source": ["Sources ID", *_with_ids("Source", "Source node")],
    "customer": _with_ids("Critical customer", "Critical node", "End user"),
    "critical": ["Critical", "Is critical"],
    "weight": ["Weight", "Weights"],
    "id": ["ID"],
    "kind": ["Kind", "Asset kind", "Kind of asset", "Asset type", "Type"],
    "parameter": ["Parameter", "Parameters"],
    "value": ["Value", "Values"],
    "unit": ["Unit", "Units"],
    "probability": [*_PROBABILITY, "Prob", "Failure prob"],
    "availability": ["Availability"],
    "rate": [*_RATE, *COUNTS, *(f"Annual {name.lower()}" for name in _RATE + COUNTS)],
    "downtime": _DOWNTIME,
    "capacity": ["Capacity", "Link capacity", "Flow capacity"],
    "k1": ["K1", "K1 factor"],
    "pgv": ["PGV", "Peak ground velocity"],
    "median_pgv": ["Median PGV", "Fragility median", "PGV median"],
    "beta": ["Beta", "Fragility beta", "Dispersion"],
    "importance": ["Importance factor", "Importance", "IMF"],
    "breaks": ["Number of breaks", "Break count", "No of breaks", "Repairs", "Number of repairs"],
    "group": ["Group", "Failure group"],
    "condition": ["Condition", "Condition grade"],
    "age": ["Age"],
    "installed": ["Year installed", "Installed", "Install year", "Installation year", "Year laid", "Year built"],
    **{f"{short}_{noun}": [f"{word} {noun}" for word in names] + [f"{word} recovery {noun}" for word in names]
       for short, names in (("min", _LOW[:2]), ("likely", ("Likely", "Most likely")), ("max", _HIGH[:2]))
       for noun in ("cost", "time")},
    "repair_cost": ["Cost per repair"],
    "repair_cost_growth": ["Extra cost per"],
    "repair_speed": ["Repairs per day"],
    "replacement_cost": ["Replacement cost per"],
    "replacement_speed": ["Replaced per day"],
    "length": ["Length"],
    "material": ["Material", "Pipe material"],
    "min_diameter": [form for word in _LOW for form in (f"{word} diameter", f"Diameter {word.lower()}")],
    "max_diameter": [form for word in _HIGH for form in (f"{word} diameter", f"Diameter {word.lower()}")],
    "diameter": ["Diameter", "Diameter class", "Diameter range", "Nominal diameter", "Pipe diameter", "Dia", "DN",
                 "Size", "Pipe size"],
}  # fmt: skip
PARAMETERS = {
    **{f"{kind} probability": [f"{kind.title()} {name.lower()}" for name in _PROBABILITY[1::-1]]
       for kind in PLACEHOLDERS},
    **{f"{kind} downtime": [f"{kind.title()} {name.lower()}" for name in _DOWNTIME] for kind in PLACEHOLDERS},
    "downtime": _DOWNTIME,
    "k1": ["K1"],
    "currency": ["Currency"],
    "price_index": ["Price index"],
    "repair_spacing": ["Pipe length for each repair"],
    "excavation_cost": ["Excavation cost per"],
    "excavated_length": ["Length excavated for a repair"],
    "repair_crew_cost": ["Repair crew cost per"],
    "replacement_crew_cost": ["Replacement crew cost per"],
    "lost_revenue": ["Lost revenue per"],
    "format": ["Format version"],
    "pressure": ["Minimum pressure for Todini", "Minimum pressure", "Min pressure", "Service pressure"],
}  # fmt: skip

ATTRIBUTES = (
    *SCORES,
    "k1",
    "pgv",
    "median_pgv",
    "beta",
    "importance",
    "group",
    "condition",
    "age",
    "installed",
    *ESTIMATES,
)
OF_CLASSES = ("k1", "group")
PRICED_BY = dict.fromkeys(("excavation_cost", "replacement_cost", "repair_cost_growth"), "length")
PRICED_BY |= {"repair_crew_cost": "time", "replacement_crew_cost": "time", "lost_revenue": "volume"}

_SCORE = re.compile(
    r"\s*(?:score[\s_]*)?s[\s_]?(1[0-3]|[0-9])(?![0-9a-z]|[.,/-][0-9])", re.IGNORECASE
)
_DIMENSIONS = {"downtime": "time", "pressure": "pressure", "capacity": "flow", "length": "length"}
_DIMENSIONS |= (
    dict.fromkeys(("pgv", "median_pgv"), "velocity")
    | dict.fromkeys(ESTIMATES[3:], "time")
    | PRICED_BY
)
_DIMENSIONS |= dict.fromkeys(("repair_spacing", "excavated_length", "replacement_speed"), "length")
_PERCENT = ("%", "percent", "pct")
_LENGTH, _TIME = ("|".join(sorted(SPELLINGS[d], key=len, reverse=True)) for d in ("length", "time"))
_PER_LENGTH = rf"(?:per)?(?P<many>10+)?(?P<length>{_LENGTH})(?:1(?!0))?"
_PER_TIME = rf"(?:per)?(?P<time>{_TIME})1?"
_EVENTS = r"(?:1(?=per)|no|breaks|failures|bursts)?"
_RATES = [
    re.compile(_EVENTS + form)
    for form in (_PER_TIME, _PER_LENGTH + _PER_TIME, _PER_TIME + _PER_LENGTH)
]


class Header(NamedTuple):
    field: str
    unit: str = ""  # as `SPELLINGS` has it, or %, or the compact text of a rate's unit
    text: str = ""


def compact(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:200]).casefold().replace("/", "per")
    return re.sub(r"[^\w%‰‱]|_", "", text)


class Vocabulary:
    def __init__(self, fields: dict[str, list[str]]) -> None:
        self._fields = fields
        self._spellings = {
            compact(name): (field, name) for field, names in fields.items() for name in names
        }
        self._longest_first = sorted(self._spellings, key=len, reverse=True)

    def read(self, text: str) -> Header | None:
        """The field that a header names. It may end with a unit that suits the field, and nothing else."""
        if score := _SCORE.match(
            unicodedata.normalize("NFKC", text[:200])
        ):  # any words may follow its number
            return Header(f"s{score[1]}", "%" * ("%" in text), text.strip())
        short = compact(text)
        if "breaks" in self._fields and short in ("breaks", "failures", "bursts"):
            return Header("breaks", "", text.strip())
        for name in filter(short.startswith, self._longest_first):
            field, rest = self._spellings[name][0], short[len(name) :]
            unit = _unit(field.split()[-1], name, rest)
            if unit is not None:
                per_length = (
                    field == "rate" and (form := _rate_form(unit)) and "length" in form.groupdict()
                )
                return Header("length_rate" if per_length else field, unit, text.strip())
        return None

    def with_unit(self, header: Header, unit: str) -> Header | None:
        """The header with a unit that stands in a cell of its own; None if that is not a unit of it."""
        if not compact(unit):
            return header
        if not header.unit:
            return self.read(f"{header.text} ({unit.strip()})")
        if header.field.endswith("rate"):
            forms = [
                form and form.groupdict() for form in map(_rate_form, (header.unit, compact(unit)))
            ]
            return header if forms[0] == forms[1] else None
        alone = _unit(header.field.split()[-1], "", compact(unit))
        sizes = (
            SPELLINGS["pressure"]
            | SPELLINGS["length"]
            | SPELLINGS["time"]
            | SPELLINGS["flow"]
            | SPELLINGS["velocity"]
        )
        return (
            header if sizes.get(alone or "", alone) == sizes.get(header.unit, header.unit) else None
        )

    def nearest(self, text: str, similarity: float) -> tuple[str, str] | None:
        """The field and spelling that a header resembles, with or without its unit."""
        for typed in (compact(text), compact(re.split(r"[(\[/]|[ _]per[ _]", text)[0])):
            near = process.extractOne(
                typed,
                self._longest_first,
                scorer=OSA.normalized_similarity,
                score_cutoff=similarity,
            )
            if near:
                return self._spellings[near[0]]
        return None


def _unit(field: str, name: str, rest: str) -> str | None:
    if field == "rate" and name.startswith("annual"):
        return next(filter(_rate_form, (rest, f"{rest}peryear")), None)
    if name == "dn" and not rest:
        return "mm"
    if field == "rate":  # a bare "Breaks" is a count
        return rest if name.endswith("rate") or rest.startswith("per") or _rate_form(rest) else None
    if not rest:
        return ""
    if field == "age":
        return (
            ""
            if SPELLINGS["time"].get(rest.removeprefix("in")) == SPELLINGS["time"]["year"]
            else None
        )
    if field in (*ESTIMATES[:3], "repair_cost"):
        return rest if rest in CURRENCY_CODES else None
    if field in ("probability", "availability"):
        return (
            "%" if rest.removeprefix("in") in _PERCENT else "" if rest in ("0to1", "01") else None
        )
    dimension = _DIMENSIONS.get(field, "length" if "diameter" in field else "")
    return next(
        (unit for unit in (rest, rest.removeprefix("in")) if unit in SPELLINGS.get(dimension, ())),
        None,
    )


def _rate_form(unit: str) -> re.Match[str] | None:
    return next(filter(None, (form.fullmatch(unit) for form in _RATES)), None)


def rate_unit(header: Header) -> float:
    """The seconds that a rate is counted over, times the metres if it is counted by length."""
    found = _rate_form(header.unit)
    if not found:
        raise Fault(
            f'the header "{header.text}" does not say what the rate is counted over. Write it like '
            '"Breaks per km per year", "Breaks per mile per year" or "Failures per year".'
        )
    return SPELLINGS["time"][found["time"]] * rate_length(header)


def rate_length(header: Header) -> float:
    """The metres that a rate is counted over; 1 if it is not counted by length."""
    parts = found.groupdict() if (found := _rate_form(header.unit)) else {}
    return (
        SPELLINGS["length"][parts["length"]] * int(parts["many"] or 1) if "length" in parts else 1.0
    )


COLUMN_NAMES, PARAMETER_NAMES = Vocabulary(COLUMNS), Vocabulary(PARAMETERS)
