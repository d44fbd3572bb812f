"""Reads the small sheet in which a user gives prices, owned units and a due date."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from lowpeak.service.formats.decoding.detection import recognise
from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.options import NO_OPTIONS, ReadOptions
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.sheets.grids import Grid, grids_of
from lowpeak.service.formats.sheets.header_units import time_paid_for
from lowpeak.service.formats.sheets.header_words import PRICE_COLUMNS, PRICE_REMOVALS, PRICE_SETTINGS
from lowpeak.service.formats.sheets.headers import header_parts, header_row, roles_in
from lowpeak.service.formats.sheets.numbers import is_numeric
from lowpeak.service.formats.sheets.price_cells import PriceCells
from lowpeak.service.formats.sheets.price_leftovers import KNOWN_HEADERS, warn_of_leftovers
from lowpeak.service.formats.sheets.price_times import PlanTimes
from lowpeak.service.formats.sheets.table import BadCell, Row, Table
from lowpeak.service.formats.sheets.words import YES_OR_NO, folded
from lowpeak.service.planning.adjustments import Adjustments, AdjustmentsSchema
from lowpeak.service.planning.resource_names import lookup
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.phrases import quoted
from lowpeak.service.validation.messages import faults_of

#: The adjustment that each column gives.
_MEMBERS = {
    "price": "prices",
    "period_cost": "period_costs",
    "mobilisation_cost": "mobilisation_costs",
    "owned": "owned",
    "max": "max",
}
#: The label of a row that gives one activity a crew range.
_ACTIVITY = re.compile(r"(?i)activity (.+)")
_REMOVABLE = ("period_cost", "mobilisation_cost", "max", "due", "deadline", "tardiness_cost")


def read_price_sheet(
    data: bytes,
    *,
    options: ReadOptions = NO_OPTIONS,
    resources: Sequence[Document] | None = None,
    times: PlanTimes | None = None,
    warnings: ImportWarnings | None = None,
) -> Adjustments:
    """`resources` and `times` are the plan's. Given the first, the adjustments name resources by id."""
    grids = grids_of(data, recognise(data, options.encoding), _header_score)
    table = _find_table(grids)
    _check_shape(table)
    cells = PriceCells(table, options, times)
    sheet = _Sheet(table, cells, resources)
    adjustments = sheet.read()
    if warnings is not None:
        cells.warn_of_bare_rates(warnings)
        warn_of_leftovers(table, grids, sheet.cells_read, warnings)
    return adjustments


def setting_named(label: str) -> str | None:
    """The adjustment that a row such as `Due` or `Late cost per day` gives. None for a resource's row."""
    if folded(label) in PRICE_SETTINGS:
        return PRICE_SETTINGS[folded(label)]
    # What ends in square brackets is a resource with its id.
    is_late_cost = PRICE_SETTINGS.get(header_parts(label).name) == "tardiness_cost" and label[-1] != "]"
    return "tardiness_cost" if is_late_cost and time_paid_for(label) else None


def _header_score(cells: list[str]) -> int:
    roles = roles_in(cells, PRICE_COLUMNS)
    return len(roles) if "resource" in roles and len(roles) > 1 else 0


def _find_table(grids: Sequence[Grid]) -> Table:
    found = [(grid, row) for grid in grids if (row := header_row(grid, _header_score)) is not None]
    if not found:
        raise refusal(f"A price sheet needs a header with Resource and at least one of {KNOWN_HEADERS}.")
    scores = [_header_score(grid.rows[header]) for grid, header in found]
    grid, header = found[scores.index(max(scores))]
    return Table(grid, header, partial(roles_in, vocabulary=PRICE_COLUMNS))


def _check_shape(table: Table) -> None:
    if not table.rows:
        raise refusal("The price sheet has no rows under its header.")
    table.check_widths()
    if "price" not in table.columns:
        for column in table.free_columns():
            if any(map(is_numeric, table.filled(column))):
                table.fault(table.rows[0], column, f"This column is not known. Head it {KNOWN_HEADERS}.")
    table.raise_faults()


class _Sheet:
    def __init__(self, table: Table, cells: PriceCells, resources: Sequence[Document] | None) -> None:
        self._table, self._cells, self._resources = table, cells, resources
        #: The row's number and the column of each.
        self.cells_read: set[tuple[int, int]] = set()
        self._given: dict[str, Any] = {member: {} for member in _MEMBERS.values()}
        #: By the keys that lead to a value in the adjustments, the cell that gave it.
        self._places: dict[tuple[str, ...], tuple[Row, str | int]] = {}
        self._included: list[str] = []

    def read(self) -> Adjustments:
        rows = self._rows_by_label()
        ids, unknown = self._ids_of([label for label in rows if not setting_named(label)])
        for label, row in rows.items():
            if setting := setting_named(label):
                self._read_setting(row, label, setting)
            elif label in ids:
                self._read_resource(row, ids[label])
            elif (activity := _ACTIVITY.fullmatch(label)) and self._table.cell(row, "crew"):
                self._read_crew(row, "activities", activity[1])
            elif self._says_something(row):
                self._table.fault(row, "resource", unknown[label])
        self._table.raise_faults()
        if any(self._table.filled("counts")):
            if not self._included:
                raise refusal("By the price sheet, no resource counts. Give a row to each one that does.")
            self._given["resources"] = self._included
        self._check_values()
        adjustments: Adjustments = AdjustmentsSchema().load_or_refuse(self._given)
        return adjustments

    def _rows_by_label(self) -> dict[str, Row]:
        rows: dict[str, Row] = {}
        for row in self._table.rows:
            label = str(self._table.text(row, "resource"))
            if not label:
                self._table.fault(row, "resource", "The row names no resource.")
            elif rows.setdefault(label, row) is not row:
                self._table.fault(row, "resource", f"{quoted(label)} is also in row {rows[label].number}.")
        return rows

    def _ids_of(self, labels: Sequence[str]) -> tuple[dict[str, str], dict[str, str]]:
        """By label, its id or else why it has none. `Name [id]` is how the page tells namesakes apart."""
        if self._resources is None:
            return {label: label for label in labels}, {}
        ids, unknown = lookup(labels, self._resources)
        known = {resource["id"] for resource in self._resources}
        for label in unknown:
            in_brackets = (label[mark.end() : -1] for mark in re.finditer(r"\[", label[:3000]))
            if label.endswith("]") and (found := next(filter(known.__contains__, in_brackets), None)):
                ids[label] = found
        return ids, unknown

    def _says_something(self, row: Row) -> bool:
        if any(self._table.cell(row, column) for column in (*_MEMBERS, "crew")):
            return True
        return any(self._table.filled("counts")) and self._counts(row)

    @contextmanager
    def _reading(self, row: Row, column: str | int) -> Iterator[str]:
        index = column if isinstance(column, int) else self._table.columns.get(column)
        if index is not None:
            self.cells_read.add((row.number, index))
        with self._table.reading(row, column) as text:
            yield text

    def _counts(self, row: Row) -> bool:
        with self._reading(row, "counts") as text:
            if folded(text or "yes") not in YES_OR_NO:
                raise BadCell("is neither yes nor no.")
            return YES_OR_NO[folded(text or "yes")]
        return False

    def _read_resource(self, row: Row, resource: str) -> None:
        for column, member in _MEMBERS.items():
            with self._reading(row, column) as text:
                if text:
                    value = self._value(column, text, self._table.header(column))
                    self._give((member, resource), value, row, column)
        self._read_crew(row, "resources", resource)
        if self._counts(row):
            self._included.append(resource)

    def _read_crew(self, row: Row, kind: str, name: str) -> None:
        with self._reading(row, "crew") as text:
            if text:
                self._give(("crew", kind, name), self._cells.crew_range(text), row, "crew")

    def _read_setting(self, row: Row, label: str, setting: str) -> None:
        """Its value stands under Price, or else in the cell after its name."""
        column: str | int = "price" if self._table.cell(row, "price") else self._table.columns["resource"] + 1
        column = "crew" if setting == "crew" and self._table.cell(row, "crew") else column
        with self._reading(row, column) as text:
            if text and setting == "crew":
                for end, multiple in self._cells.crew_range(text).items():
                    self._give((setting, end), multiple, row, column)
            elif text:
                self._give((setting,), self._value(setting, text, label), row, column)

    def _value(self, kind: str, text: str, heading: str) -> Any:
        if kind in _REMOVABLE and folded(text) in PRICE_REMOVALS:
            return None
        if kind in ("owned", "max"):
            return self._cells.units(text)
        if kind in ("due", "deadline"):
            return self._cells.time(text)
        if kind == "period_cost":
            return self._cells.rate(text, "hire", heading, time_paid_for(heading))
        if kind == "tardiness_cost":
            return self._cells.rate(text, "late cost", heading, time_paid_for(heading))
        return self._cells.amount(text, heading)

    def _give(self, keys: tuple[str, ...], value: Any, row: Row, column: str | int) -> None:
        """Two rows may mean one thing: a resource by its name and by its id, or `Due` and `Due date`."""
        holder = self._given
        for key in keys[:-1]:
            holder = holder.setdefault(key, {})
        if holder.setdefault(keys[-1], value) != value:
            raise BadCell(f"differs from what row {self._places[keys][0].number} says of the same.")
        self._places[keys] = row, column

    def _check_values(self) -> None:
        """Finds what would be refused later, while its cell is still known."""
        for fault in faults_of(AdjustmentsSchema().validate(self._given)):
            keys = tuple(key.replace("~1", "/").replace("~0", "~") for key in fault.pointer.split("/")[1:])
            self._table.fault(*self._places.get(keys, (self._table.rows[0], "resource")), fault.detail)
        self._table.raise_faults()
