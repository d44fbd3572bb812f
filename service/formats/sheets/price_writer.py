"""Writes a plan's prices, limits and dates as a price sheet, to be filled in and read back."""

import io
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import zip_longest
from typing import Literal

from lowpeak.service.formats.decoding.values import FIRST_YEAR, LAST_YEAR
from lowpeak.service.formats.sheets.price_sheet import setting_named
from lowpeak.service.formats.sheets.price_times import (
    DIGITS_IN_EXCEL,
    PERIOD,
    periods_in,
    price_for,
    times_of,
)
from lowpeak.service.formats.sheets.table import cleaned
from lowpeak.service.formats.sheets.tables import Cell, Rows, csv_of
from lowpeak.service.formats.sheets.words import BLANKS
from lowpeak.service.planning.resource_names import lookup, name_of
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.model import Project
from lowpeak.service.project.money import Money, printed
from lowpeak.service.validation.scalars import iso_moment

SheetFormat = Literal["csv", "xlsx"]


def write_price_sheet(format: SheetFormat, project: Project, document: Document, original: Document) -> bytes:
    """Read with `original`, which is the plan before its adjustments, it gives what `document` has."""
    rows = _PriceRows(project, document, original).rows()
    if format == "xlsx":
        return _workbook(rows)
    return csv_of([[_digits(cell) if isinstance(cell, Decimal) else cell for cell in row] for row in rows])


class _PriceRows:
    def __init__(self, project: Project, document: Document, original: Document) -> None:
        self._project, self._document, self._original = project, document, original
        times = times_of(project.calendar, project.period_minutes)
        self._time = "day" if times else PERIOD
        self._periods = periods_in(self._time, times)

    def rows(self) -> Rows:
        formerly = self._original.get("resources", [])
        kept = {resource["id"]: resource for resource in self._document.get("resources", [])}
        headers: list[Cell] = ["Resource", "Price of a unit", f"A {self._time} on site", "Each arrival"]
        rows: Rows = [[*headers, "Owned", "At most", "Counts"]]
        for label, former in zip(_labels(formerly), formerly, strict=True):
            if resource := kept.get(former["id"]):
                rows.append([label, *self._terms(resource, former), "yes"])
            else:
                rows.append([label, None, None, None, None, None, "no"])
        if len(kept) == len(formerly):
            # Once that column is filled, a resource whose row is deleted would be left out of the plan.
            rows = [row[:-1] for row in rows]
        padding: list[Cell] = [None] * (len(rows[0]) - 2)
        rows += ([label, value, *padding] for label, value in self._settings())
        return _with_crew(rows, formerly, crew) if (crew := self._document.get("modes_from")) else rows

    def _terms(self, resource: Document, former: Document) -> list[Cell]:
        """A blank leaves a thing as the plan has it, so one that was taken away is spelt out."""
        had = {key for terms in (former, former.get("from_file") or {}) for key in terms if terms[key]}
        had |= {key for key in former if former[key] is not None}
        price, rate, arrival = (
            None if resource.get(key) is None else printed(Decimal(str(resource[key])))
            for key in ("unit_cost", "period_cost", "mobilisation_cost")
        )
        # The 1 that stands in for a missing price is left for the planner to fill in.
        is_placeholder = price == former.get("unit_cost") == 1 and "unit_cost" not in (
            former.get("from_file") or {}
        )
        return [
            None if is_placeholder else price,
            _or_removal(self._rate(rate), "period_cost" in had, "no rate"),
            _or_removal(arrival, "mobilisation_cost" in had, "no charge"),
            resource.get("owned"),
            _or_removal(resource.get("max"), former.get("max") is not None, "no limit"),
        ]

    def _settings(self) -> Iterator[tuple[str, Cell]]:
        document, original = self._document, self._original
        late_cost = None if document.get("tardiness_cost") is None else printed(self._project.tardiness_cost)
        # Beside a late cost, a blank due date would make the deadline a soft one.
        needs_due = original.get("due") is not None or late_cost is not None
        had_deadline = original.get("deadline") is not None
        yield "Deadline", _or_removal(self._moment("deadline"), had_deadline, "no date")
        yield "Due date", _or_removal(self._moment("due"), needs_due, "no date")
        had_late_cost = original.get("tardiness_cost") is not None
        yield f"Cost of a late {self._time}", _or_removal(self._rate(late_cost), had_late_cost, "no charge")

    def _rate(self, share: Money | None) -> Cell:
        if share is None:
            return None
        price = price_for(self._periods, share)
        return f"{_digits(Decimal(share))} a {PERIOD}" if price is None else price

    def _moment(self, key: str) -> Cell:
        given = self._document.get(key)
        if given is None:
            return None
        if not isinstance(given, str):
            days = Fraction(int(given)) / self._periods
            if self._project.period_minutes and (100 * days).denominator == 1:
                return f"day {printed(days)}"
            return f"{PERIOD} {int(given)}"
        moment = iso_moment(given)
        if not FIRST_YEAR < moment.year <= LAST_YEAR:
            tick = self._project.deadline or 0
            return f"{PERIOD} {self._project.due if key == 'due' else self._project.timeline.period_of(tick)}"
        if not isinstance(moment, datetime):
            return moment
        moment = moment.replace(second=0, microsecond=0)
        # A sheet's date with no time is the end of that day.
        return moment.date() - timedelta(days=1) if moment.time() == time.min else moment


def _with_crew(rows: Rows, resources: Sequence[Document], crew: Document) -> Rows:
    def spelt(given: Document | None) -> Cell:
        return f"{given['min']} to {given['max']}" if given and "min" in given else None

    cells = ["Crew range", *(spelt(crew.get("resources", {}).get(resource["id"])) for resource in resources)]
    blank: list[Cell] = [None] * (len(rows[0]) - 1)
    more = {"Crew range": crew} | {
        f"Activity {name}": given for name, given in crew.get("activities", {}).items()
    }
    return [
        *([*row, cell] for row, cell in zip_longest(rows, cells)),
        *([label, *blank, spelt(given)] for label, given in more.items() if spelt(given)),
    ]


def _or_removal(value: Cell, was_there: bool, words: str) -> Cell:
    return words if value is None and was_there else value


def _labels(resources: Sequence[Document]) -> Iterator[str]:
    """A name, with the id in brackets where the name alone would be read as something else."""
    names = [cleaned(name_of(resource)) for resource in resources]
    ids, _ = lookup(names, resources)
    for name, resource in zip(names, resources, strict=True):
        is_clear = ids.get(name) == resource["id"] and not setting_named(name) and name.lower() not in BLANKS
        yield name if is_clear else f"{name} [{resource['id']}]"


def _digits(amount: Decimal) -> str:
    """With three decimals, 1.250 could be taken for thousands."""
    text = f"{amount:f}"
    return f"{text}0" if len(text.partition(".")[2]) == 3 else text


def _workbook(rows: Rows) -> bytes:
    import xlsxwriter  # Slow to import.

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        sheet, bold = workbook.add_worksheet("Prices"), workbook.add_format({"bold": True})
        day, instant = (workbook.add_format({"num_format": f}) for f in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm"))
        sheet.set_column(0, 0, 36)
        sheet.set_column(1, len(rows[0]) - 1, 17)
        sheet.freeze_panes(1, 1)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    sheet.write_string(row, column, cell, None if row else bold)
                elif isinstance(cell, date):
                    sheet.write_datetime(row, column, cell, instant if isinstance(cell, datetime) else day)
                elif cell is not None and len(Decimal(cell).as_tuple().digits) > DIGITS_IN_EXCEL:
                    sheet.write_string(row, column, _digits(Decimal(cell)))
                elif cell is not None:
                    sheet.write_number(row, column, float(cell))
    return output.getvalue()
