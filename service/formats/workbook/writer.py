"""Writes a result as an Excel workbook: four sheets for programs, and then those for people."""

import io
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

import xlsxwriter

from service.formats.markup import xml_text
from service.formats.sheets import tables
from service.formats.sheets.tables import Rows
from service.formats.workbook import listings, overview
from service.formats.workbook.comparison import Comparison
from service.project.model import Project
from service.results.records import Scheduled

_BEFORE, _AFTER, _QUIET = "#E7B866", "#1A9A92", "#566570"
_WEEKS = "Usage by week"
_CHARTED, _MOST_IN_COLUMNS, _MOST_ON_A_PAGE = 6, 500, 70
_CHART = {"width": 620, "height": 230}
_OVERVIEW_WIDTHS = (44, 17, 17, 12)


def write_workbook(project: Project, result: Scheduled) -> bytes:
    output, both = io.BytesIO(), Comparison(project, result)
    order = overview.ranked_resources(both)
    weeks = listings.usage_by_week(both, order[:_MOST_IN_COLUMNS])
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        book = _Book(workbook)
        # These keep their places, as a program may know a sheet by its number.
        book.table("Schedule", tables.schedule(project, result))
        book.table("Capacities", tables.capacities(project, result))
        book.table("Usage", tables.usage(project, result))
        book.table("Summary", tables.summary(result))
        first = book.overview(both, order)
        book.table("Activities", listings.activities(both), for_people=True)
        if len(hire := listings.hire_plan(both)) > 1:
            book.table("Hire plan", hire, for_people=True)
        if order:
            book.table(_WEEKS, weeks, for_people=True)
        book.charts(first, both, weeks)
        first.activate()
    return output.getvalue()


class _Book:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._head = workbook.add_format({"bold": True, "bottom": 1})
        wrapped = {"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"}
        self._wrapped_head = workbook.add_format(wrapped)
        self._figures_head = workbook.add_format(wrapped | {"align": "right"})
        self._dates = {
            date: workbook.add_format({"num_format": "yyyy-mm-dd"}),
            datetime: workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
        }

    def table(self, name: str, rows: Rows, *, for_people: bool = False) -> None:
        sheet = self._workbook.add_worksheet(name)
        self._write(sheet, 0, rows, self._wrapped_head if for_people else self._head)
        for column, head in enumerate(rows[0]):
            cells = [row[column] for row in rows[1:1000] if column < len(row)]
            if for_people and not all(isinstance(cell, str | None) for cell in cells):
                _write_text(sheet, 0, column, str(head), self._figures_head)
            # A filter's button takes room too.
            heading = min(14, len(str(head))) + 3 if for_people else len(str(head)) + 3
            sheet.set_column(
                column, column, min(60, max([heading, *(len(str(cell or "")[:70]) + 2 for cell in cells)]))
            )
        sheet.freeze_panes(1, 2 * (name == "Activities") + (name == _WEEKS))
        if name != "Summary":
            sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
        if for_people:
            sheet.set_row(0, 46 if name == _WEEKS else 32)
            sheet.set_tab_color(_AFTER)
        sheet.set_landscape()
        sheet.repeat_rows(0)
        if len(rows[0]) <= 16:
            sheet.fit_to_pages(1, 0)

    def overview(self, both: Comparison, order: Sequence[str]) -> Any:
        sheet, style = self._workbook.add_worksheet("Overview"), self._workbook.add_format
        _write_text(sheet, 0, 0, both.project.name or "Resource plan", style({"bold": True, "font_size": 16}))
        _write_text(
            sheet,
            1,
            0,
            overview.headline(both),
            style({"bold": True, "font_size": 13, "font_color": "#0B7A75"}),
        )
        against = f"Against {both.label.lower()}. The change of the finish is in {both.unit}."
        _write_text(sheet, 2, 0, against, style({"font_color": _QUIET}))
        right = style({"bold": True, "bottom": 1, "align": "right"})
        whole, fraction = style({"num_format": "#,##0"}), style({"num_format": "#,##0.00"})
        row = self._write(sheet, 4, overview.figures(both), self._head, right, (whole, fraction)) + 1
        note = style({"text_wrap": True, "valign": "top", "font_color": _QUIET})
        for remark in overview.remarks(both):
            sheet.merge_range(row, 0, row, 3, "", note)
            _write_text(sheet, row, 0, remark, note)
            sheet.set_row(row, 15 * (1 + len(remark) // sum(_OVERVIEW_WIDTHS)))
            row += 1
        self._write(sheet, row + 1, overview.resources(both, order), self._head, right, (whole, fraction))
        for column, width in enumerate((*_OVERVIEW_WIDTHS, 3)):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_tab_color(_AFTER)
        sheet.set_landscape()
        # A break between pages would cut a chart in two.
        sheet.fit_to_pages(1, int(len(order) <= _MOST_ON_A_PAGE))
        return sheet

    def charts(self, sheet: Any, both: Comparison, weeks: Rows) -> None:
        """Of the first resources, week by week, before and after."""
        count, last = (len(weeks[0]) - 1) // 2, len(weeks) - 1
        for place in range(min(count, _CHARTED)):
            chart = self._workbook.add_chart({"type": "column"})
            for column, name, colour in (
                (1 + count + place, both.label, _BEFORE),
                (1 + place, "This schedule", _AFTER),
            ):
                cells = {"categories": [_WEEKS, 1, 0, last, 0], "values": [_WEEKS, 1, column, last, column]}
                chart.add_series({"name": name, **cells, "fill": {"color": colour}, "gap": 40})
            # By its cell, as a name that begins with = would be taken for a formula.
            chart.set_title({"name": [_WEEKS, 0, 1 + place], "name_font": {"size": 11}})
            is_dated = isinstance(weeks[1][0], date)
            chart.set_x_axis(
                {"text_axis": True, "num_format": "d mmm yy" if is_dated else "0", "num_font": {"size": 8}}
            )
            chart.set_y_axis(
                {
                    "name": "Units at once",
                    "name_font": {"bold": False},
                    "major_gridlines": {"visible": True, "line": {"color": "#E9EDEF"}},
                }
            )
            chart.set_legend({"position": "bottom"})
            chart.set_size(_CHART)
            sheet.insert_chart(4, 5, chart, {"y_offset": place * (_CHART["height"] + 10)})

    def _write(
        self,
        sheet: Any,
        first: int,
        rows: Rows,
        head: Any,
        right: Any = None,
        numbers: Sequence[Any] = (None, None),
    ) -> int:
        """Returns the row after the last."""
        for number, row in enumerate(rows, first):
            for column, cell in enumerate(row):
                if number == first:
                    _write_text(sheet, number, column, str(cell or ""), (column and right) or head)
                elif isinstance(cell, str):
                    _write_text(sheet, number, column, cell, None)
                elif isinstance(cell, date):
                    sheet.write_datetime(number, column, cell, self._dates[type(cell)])
                elif cell is not None:
                    sheet.write_number(number, column, cell, numbers[bool(cell % 1)])
        return first + len(rows)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    # The library takes a string in <r> tags for rich text of its own making, and writes it unescaped.
    is_markup = text.startswith("<r>") and text.endswith("</r>")
    sheet.write_string(row, column, xml_text(f"{text} " if is_markup else text), style)
