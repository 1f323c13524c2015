"""Reads the rows of a table about a network into facts."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from ringmain.core.words import shorten
from ringmain.model.assets import WORKBOOK_FORMAT
from ringmain.model.costs import CURRENCY_CODES, Costs, PipeCosts
from ringmain.model.network import Network
from ringmain.read.log import Fault, Log
from ringmain.read.tables.attributes import kind_of, read_attribute
from ringmain.read.tables.cells import ANSWERS, text_of
from ringmain.read.tables.costs import read_price
from ringmain.read.tables.facts import SLACK, Fact, Facts, PipeClass, Subject
from ringmain.read.tables.headers import ATTRIBUTES, PARAMETER_NAMES, Header, compact
from ringmain.read.tables.ids import Ids
from ringmain.read.tables.layout import DAMAGE, DIAMETERS, Table, header_score
from ringmain.read.tables.reader import TableReader
from ringmain.read.tables.sheet import Cell

_OF_NODES = ("tank", "reservoir", "junction")
_ANY = ("", "any", "all", "other", "others", "default")
_RANGE = re.compile(
    r"(?P<low>[0-9.,]+\s*[a-z\"]*?)\s*(?:-|–|to)\s*(?P<high>[0-9.,]+\s*(?P<unit>[a-z\"]*))"
)
_LIMIT = re.compile(r"(?P<sign><=|>=|<|>|≤|≥)\s*(?P<value>.+)|(?P<from>.+)\+")


class Foreign(NamedTuple):
    """The IDs that only another model has, which shares the tables. Rows that name them are skipped."""

    links: set[str]
    nodes: set[str]


class RowReader(TableReader):
    def __init__(
        self, network: Network, facts: Facts, log: Log, foreign: Foreign | None = None
    ) -> None:
        super().__init__(network.units, facts, log)
        self._network, self._foreign = network, foreign
        self._links = Ids("link", network.links.index, network.text.encoding, log)
        self._nodes = Ids("node", network.nodes.index, network.text.encoding, log)

    def read(self, table: Table) -> int:
        self._last_material, self._attributes = (
            "",
            [field for field in table.columns if field in ATTRIBUTES],
        )
        return super().read(table)

    def _note_currency(self) -> None:
        if self._header.field.endswith("cost") and self._header.unit in CURRENCY_CODES:
            self._record(
                "costs",
                "code",
                "",
                self._header.unit.upper(),
                f'the currency of "{self._header.text}"',
            )

    def _is_name(self, text: str) -> bool:
        return text in self._network.links.index or text in self._network.nodes.index

    def _length(self, subject: int, name: str, cells: dict[int, Cell]) -> float:
        return float(self._network.links.length[subject])

    def _read_row(self, cells: dict[int, Cell]) -> None:
        table = self._table
        if table.kind == "classes":
            pipe_class = self._pipe_class(cells)
            self._read_failure("classes", pipe_class, "this class", cells)
            return self._read_attributes("classes", pipe_class, "this class", cells)
        if table.kind == "pipe costs":
            return self._read_pipe_costs(cells)
        if table.kind == "defaults":
            return self._read_default(cells)
        if (kind := self._kind_named(text_of(cells[table.key]).strip(), cells)) is not None:
            return self._read_kind(kind, cells)
        if foreign := self._foreign_name(cells):
            return self._log.note(
                f"{table.sheet}: rows that name what only the other model has", foreign
            )
        group, index = self._subject(cells[table.key], cells)
        elements = self._network.links if group == "links" else self._network.nodes
        name = f"{elements.kind[index]} {shorten(elements.ids[index])}"
        if (
            (stated := self._stated_kind(cells))
            and stated != elements.kind[index]
            and self._attributes
        ):
            raise Fault(f"{name} is no {stated}. Correct the ID or the kind.")
        if table.kind == "valves":
            return self._read_valve(index, name, cells)
        if group == "nodes":
            self._read_customer(index, name, cells)
        if table.kind == "sources":
            self._record(group, "source", index, 1.0, name)
        if group == "links" and (material := self._cell(cells, "material")) is not None:
            self._record(
                group, "material", index, text_of(material).strip(), f"the material of {name}"
            )
        if (capacity := self._cell(cells, "capacity")) is not None:
            if group != "links":
                raise Fault(f"{name} has no capacity. Give it to the links that leave it.")
            what = f"the capacity of {name}"
            self._record(
                group,
                "capacity",
                index,
                self._values.quantity(capacity, self._header, "flow", what),
                what,
            )
        if self._cell(cells, "length_rate") is not None and elements.kind[index] != "pipe":
            raise Fault(f'{name} has no length. Give its rate in a table with "Failures per year".')
        self._read_failure(group, index, name, cells)
        self._read_attributes(group, index, name, cells)

    def _foreign_name(self, cells: dict[int, Cell]) -> str:
        if not self._foreign:
            return ""
        (links, nodes), kind, name = (
            self._foreign,
            self._table.kind,
            text_of(cells[self._table.key]).strip(),
        )
        if kind == "valves":
            node = text_of(cells.get(self._table.columns["node"][0], "")).strip()
            return name if name in links or node in nodes else ""
        if (
            kind == "links"
            and self._stated_kind(cells) not in _OF_NODES
            and (name in links or name in self._network.links.index)
        ):
            return name if name in links else ""
        return name if name in nodes else ""

    def _stated_kind(self, cells: dict[int, Cell]) -> str | None:
        columns = self._table.columns
        return kind_of(text_of(cells.get(columns["kind"][0], ""))) if "kind" in columns else None

    def _kind_named(self, text: str, cells: dict[int, Cell]) -> str | None:
        """The kind of asset that a row is about, if it is not about one asset."""
        if self._table.kind != "kinds":
            is_all = self._table.kind in ("links", "nodes") and compact(text).startswith(
                ("all", "default")
            )
            if not is_all or self._is_name(text) or (kind := kind_of(text)) is None:
                return None
            if (cell := self._cell(cells, "kind")) is None:
                return kind
            if (stated := kind_of(text_of(cell))) is None or (kind and stated not in ("", kind)):
                raise Fault(
                    f'"{shorten(text_of(cell))}" is not a kind that fits "{text}". Correct it, or leave it empty.'
                )
            return kind or stated
        if (kind := kind_of(text)) is None:
            raise Fault(
                f"{shorten(text)} is no kind of asset. Write pipe, pump, valve, tank, reservoir or all."
            )
        return kind

    def _read_kind(self, kind: str, cells: dict[int, Cell]) -> None:
        name = f"all {kind or 'asset'}s"
        for field in ("material", "capacity", "critical", "weight"):
            if self._cell(cells, field) is not None:
                raise Fault(
                    f'"{self._header.text}" cannot be given for {name} at once. Name each of them.'
                )
        if self._cell(cells, "length_rate") is not None and kind != "pipe":
            raise Fault(
                f'only pipes have a length. Give the rate of {name} under "Failures per year".'
            )
        self._read_failure("kinds", kind, name, cells)
        self._read_attributes("kinds", kind, name, cells)

    def _read_attributes(
        self, group: str, subject: Subject, name: str, cells: dict[int, Cell]
    ) -> None:
        for field in self._attributes:
            if (cell := self._cell(cells, field)) is not None:
                self._record(
                    group, field, subject, *read_attribute(self._values, cell, self._header, name)
                )
                self._note_currency()

    def _read_valve(self, link: int, name: str, cells: dict[int, Cell]) -> None:
        links, ids = self._network.links, self._network.nodes.ids
        ends, cell = (int(links.start[link]), int(links.end[link])), self._cell(cells, "node")
        node = None if cell is None else self._nodes.find(cell, str(self._table.sheet))
        if node not in ends and self._foreign and any(self._foreign):
            return self._log.note(
                f"{self._table.sheet}: valves at a node where their link does not end in this model",
                name,
            )
        if node not in ends:
            choices = " or ".join(shorten(ids[end]) for end in ends)
            raise Fault(f"a valve on {name} must sit at one of its ends. Name {choices}.")
        label = text_of(self._cell(cells, "name") or "").strip()
        return self._record(
            "links",
            "valve at start" if node == ends[0] else "valve at end",
            link,
            label,
            f"the valve on {name}",
        )

    def _read_customer(self, node: int, name: str, cells: dict[int, Cell]) -> None:
        answer = (
            "yes" if self._table.kind == "critical customers" else self._cell(cells, "critical")
        )
        if answer is not None:
            critical = ANSWERS.get(compact(text_of(answer)))
            if critical is None:
                raise Fault(
                    f"{shorten(text_of(answer))} does not say whether {name} is critical. Write yes or no."
                )
            if critical and self._network.nodes.kind[node] != "junction":
                raise Fault(
                    f"{name} cannot be a critical customer. Name the junction that serves the customer."
                )
            self._record("nodes", "critical", node, float(critical), f"whether {name} is critical")
        if (cell := self._cell(cells, "weight")) is not None:
            self._record(
                "nodes",
                "weight",
                node,
                self._values.rate(cell, f"the weight of {name}"),
                f"the weight of {name}",
            )

    def _subject(self, cell: Cell, cells: dict[int, Cell]) -> tuple[str, int]:
        sheet, kind = str(self._table.sheet), self._stated_kind(cells)
        if self._table.kind == "valves":
            return "links", self._links.find(cell, sheet)
        by_link = self._table.kind == "links" or (
            self._table.kind == DAMAGE and self._table.key_header.field != "node"
        )
        if not by_link or kind in _OF_NODES:
            return "nodes", self._nodes.find(cell, sheet)
        if (link := self._links.look_up(cell, sheet)) is not None:
            twin = self._network.nodes.index.get(self._network.links.ids[link])
            if not kind and twin is not None and self._network.nodes.kind[twin] != "junction":
                what = 'IDs of both a link and a tank or reservoir were taken as the link, for want of a column "Kind"'
                if (self._attributes or self._table.kind == DAMAGE) and not compact(
                    self._table.key_header.text
                ).startswith(("link", "pipe")):
                    self._log.note(f"{sheet}: {what}", text_of(cell))
            return "links", link
        node = self._network.nodes.index.get(text_of(cell).strip())
        if node is None:
            raise self._links.unknown(cell)
        if self._network.nodes.kind[node] == "junction":
            raise Fault(
                f'{shorten(text_of(cell))} is a junction, not a link. List it in a table headed "Node ID".'
            )
        self._log.note(
            f"{sheet}: IDs that are not links were taken as tanks or reservoirs", text_of(cell)
        )
        return "nodes", node

    def _read_default(self, cells: dict[int, Cell]) -> None:
        typed = text_of(cells[self._table.key])
        parameter = PARAMETER_NAMES.read(typed)
        if parameter is None:
            if header_score(cells.values()) > 1:
                raise Fault("a second table starts here. Give each table its own sheet or file.")
            if near := PARAMETER_NAMES.nearest(typed, 0.75):
                raise Fault(
                    f'the parameter "{shorten(typed)}" is not known. Did you mean {near[1]}?'
                )
            return self._log.note(
                f"{self._table.sheet}: parameters that were not used", shorten(typed)
            )
        if (unit := self._cell(cells, "unit")) is not None:
            parameter = PARAMETER_NAMES.with_unit(parameter, text_of(unit))
            if parameter is None:
                raise Fault(
                    f'{shorten(text_of(unit))} is no unit of "{typed}". Correct it, or leave it empty.'
                )
        if (cell := self._cell(cells, "value")) is None:
            return None
        what = f'"{typed.strip()}"'
        if parameter.field in Costs._fields:
            return self._record(
                "costs", "value", parameter.field, read_price(self._values, cell, parameter), what
            )
        if parameter.field in ATTRIBUTES:
            return self._record(
                "kinds",
                parameter.field,
                "",
                *read_attribute(self._values, cell, parameter, "all assets"),
            )
        if parameter.field == "format":
            value = self._values.rate(cell, what)
            if value > WORKBOOK_FORMAT:
                raise Fault(
                    f"the workbook has format {value:g}, which is newer than this Ringmain. Upgrade it."
                )
        elif parameter.field.endswith("probability"):
            value = self._values.probability(cell, parameter, what)
        else:
            value = self._values.quantity(
                cell, parameter, "pressure" if parameter.field == "pressure" else "time", what
            )
        self._record("defaults", "value", parameter.field, value, what)

    def _read_pipe_costs(self, cells: dict[int, Cell]) -> None:
        cell = self._cell(cells, "max_diameter")
        is_last = cell is None or compact(text_of(cell)) in _ANY
        diameter = (
            math.inf
            if cell is None or is_last
            else self._values.quantity(cell, self._header, "diameter", "the diameter")
        )
        for field in PipeCosts._fields[1:]:
            if (cell := self._cell(cells, field)) is not None:
                price = read_price(self._values, cell, self._header)
                self._record(
                    "pipe costs", field, diameter, price, f'"{self._header.text}" for this diameter'
                )
                self._note_currency()

    def _pipe_class(self, cells: dict[int, Cell]) -> PipeClass:
        material = self._cell(cells, "material")
        if material is not None:
            self._last_material = text_of(material)
        elif self._last_material:
            what = "rows without a material were applied to any material; fill it in if the one above is meant"
            self._log.note(f"{self._table.sheet}: {what}", f"row {self._row}")
        low, high = 0.0, math.inf
        for field in DIAMETERS:
            cell = self._cell(cells, field)
            if cell is None or compact(text_of(cell)) in _ANY:
                continue
            least, most = self._diameters(cell, self._header)
            low = max(low, least) if field != "max_diameter" else low
            high = min(high, most) if field != "min_diameter" else high
        if low > high:
            raise Fault("the smallest diameter of the class is larger than its largest. Swap them.")
        name = "" if material is None else compact(text_of(material))
        found = PipeClass("" if name in _ANY else name, low, high)
        if found.material:
            typed = Fact(self._last_material.strip(), self._table.sheet, self._row, self._column)
            self._facts.of("classes", "material").setdefault(found, typed)
        return found

    def _diameters(self, cell: Cell, header: Header) -> tuple[float, float]:
        """The ends of `150`, `100-200`, `<150` or `300+`."""

        def size(text: Cell) -> float:
            return self._values.quantity(text, header, "diameter", "the diameter")

        text = cell.lower().strip() if isinstance(cell, str) else ""
        text = re.sub(r"dn ?([0-9]+)(?: ?mm)?", r"\1mm", re.sub(r"^up to", "<=", text))
        if span := _RANGE.fullmatch(text):
            low = span["low"] if span["low"].rstrip()[-1].isalpha() else span["low"] + span["unit"]
            return size(low) * (1 - SLACK), size(span["high"]) * (1 + SLACK)
        if limit := _LIMIT.fullmatch(text):
            value, sign = size(limit["value"] or limit["from"]), limit["sign"] or ">="
            edge = value * (1 + SLACK if sign in ("<=", "≤", ">") else 1 - SLACK)
            return (0.0, edge) if sign[0] in "<≤" else (edge, math.inf)
        value = size(text or cell)
        return value * (1 - SLACK), value * (1 + SLACK)
