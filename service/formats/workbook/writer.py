"""Writes a result as an Excel workbook: four sheets for programs, and then those for people."""

import io
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

import xlsxwriter

from lowpeak.service.formats.sheets import tables
from lowpeak.service.formats.sheets.tables import Cell, Rows
from lowpeak.service.formats.workbook import listings, overview, risk
from lowpeak.service.formats.workbook.comparison import Comparison
from lowpeak.service.formats.workbook.limits import MOST_ROW_HEIGHT, Fitting
from lowpeak.service.project.model import Project
from lowpeak.service.results.records import Scheduled

_BEFORE, _AFTER, _QUIET = "#E7B866", "#1A9A92", "#566570"
_WEEKS = "Usage by week"
#: By sheet, how many columns name its rows and so stay in view.
_FROZEN_COLUMNS = {"Activities": 2, _WEEKS: 1}
_CHARTED, _MOST_IN_COLUMNS, _MOST_ON_A_PAGE = 6, 500, 70
_CHART = {"width": 620, "height": 230}
_OVERVIEW_WIDTHS = (40, 17, 17, 14, 15, 15)


def write_workbook(project: Project, result: Scheduled) -> tuple[bytes, list[str]]:
    """With notes of what Excel could not hold as it was. Its Overview has them too."""
    output, both = io.BytesIO(), Comparison(project, result)
    order = overview.ranked_resources(both)
    renewable = {resource.id for resource in project.resources if resource.renewable}
    charted = [name for name in order if name in renewable][:_MOST_IN_COLUMNS]
    weeks = listings.usage_by_week(both, charted)
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        book = _Book(workbook)
        # These keep their places, as a program may know a sheet by its number.
        book.table("Schedule", tables.schedule(project, result))
        book.table("Capacities", tables.capacities(project, result))
        book.table("Usage", tables.usage(project, result))
        book.table("Summary", tables.summary(result))
        first, free_row = book.overview(both, order)
        book.table("Activities", listings.activities(both), for_people=True)
        if len(hire := listings.hire_plan(both)) > 1:
            book.table("Hire plan", hire, for_people=True)
        if charted:
            book.table(_WEEKS, weeks, for_people=True)
        if len(changes := listings.mode_changes(both)) > 1:
            book.table("Crews and modes", changes, for_people=True)
        if len(opened := listings.opened_links(both)) > 1:
            book.table("Opened links", opened, for_people=True)
        if len(moves := listings.moves_since(both)) > 1:
            book.table("Since last time", moves, for_people=True)
        if "risk" in result:
            book.table("Likely finishes", risk.likely_finishes(both, result["risk"]), for_people=True)
            book.table("What drives the risk", risk.drivers(both, result["risk"]), for_people=True)
        book.continue_tables()
        book.charts(first, both, weeks)
        notes = book.fitting.notes
        book.notes(first, free_row, notes)
        first.activate()
    return output.getvalue(), notes


class _Book:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self.fitting = Fitting()
        #: The further sheets of tables that are too long for one, and whether each is for people.
        self._continued: list[tuple[str, Rows, bool]] = []
        self._remark = workbook.add_format({"text_wrap": True, "valign": "top", "font_color": _QUIET})
        self._head = workbook.add_format({"bold": True, "bottom": 1})
        wrapped = {"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"}
        self._wrapped_head = workbook.add_format(wrapped)
        self._figures_head = workbook.add_format(wrapped | {"align": "right"})
        self._dates = {
            date: workbook.add_format({"num_format": "yyyy-mm-dd"}),
            datetime: workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
        }

    def table(self, name: str, rows: Rows, *, for_people: bool = False) -> None:
        first, *further = self.fitting.sheets(name, rows)
        self._sheet(*first, for_people)
        self._continued += [(*sheet, for_people) for sheet in further]

    def continue_tables(self) -> None:
        """These come last, so that the other sheets keep their numbers."""
        for sheet in self._continued:
            self._sheet(*sheet)

    def _sheet(self, name: str, rows: Rows, for_people: bool) -> None:
        sheet = self._workbook.add_worksheet(name)
        for column, head in enumerate(rows[0]):
            cells = [row[column] for row in rows[1:1000] if column < len(row)]
            is_text = all(isinstance(cell, str | None) for cell in cells)
            style = self._head if not for_people else self._wrapped_head if is_text else self._figures_head
            self._write_cell(sheet, 0, column, head, style)
            # A filter's button takes room too.
            heading = min(14, len(str(head))) + 3 if for_people else len(str(head)) + 3
            sheet.set_column(
                column, column, min(60, max([heading, *(len(str(cell or "")[:70]) + 2 for cell in cells)]))
            )
        self._write_rows(sheet, 1, rows[1:])
        sheet.freeze_panes(1, _FROZEN_COLUMNS.get(name, 0))
        if name != "Summary":
            sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
        if for_people:
            sheet.set_row(0, 46 if name == _WEEKS else 32)
            sheet.set_tab_color(_AFTER)
        sheet.set_landscape()
        sheet.repeat_rows(0)
        if len(rows[0]) <= 16:
            sheet.fit_to_pages(1, 0)

    def overview(self, both: Comparison, order: Sequence[str]) -> tuple[Any, int]:
        """The sheet, and the first row under all that it holds."""
        sheet, style = self._workbook.add_worksheet("Overview"), self._workbook.add_format
        title = both.project.name or "Resource plan"
        self._write_cell(sheet, 0, 0, title, style({"bold": True, "font_size": 16}))
        self._write_cell(
            sheet,
            1,
            0,
            overview.headline(both),
            style({"bold": True, "font_size": 13, "font_color": "#0B7A75"}),
        )
        against = f"Against {both.label.lower()}. The change of the finish is in {both.unit}."
        self._write_cell(sheet, 2, 0, against, style({"font_color": _QUIET}))
        right = style({"bold": True, "bottom": 1, "align": "right"})
        numbers = style({"num_format": "#,##0"}), style({"num_format": "#,##0.00"})

        def write_figures(first: int, rows: Rows) -> int:
            for column, head in enumerate(rows[0]):
                self._write_cell(sheet, first, column, head or "", right if column else self._head)
            self._write_rows(sheet, first + 1, rows[1:], numbers)
            return first + len(rows)

        row = write_figures(4, overview.figures(both))
        row = self._write_remarks(sheet, row + 1, overview.remarks(both))
        row = write_figures(row + 1, overview.resources(both, order))
        for column, width in enumerate((*_OVERVIEW_WIDTHS, 3)):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_tab_color(_AFTER)
        sheet.set_landscape()
        # A break between pages would cut a chart in two.
        sheet.fit_to_pages(1, 1 if len(order) <= _MOST_ON_A_PAGE else 0)
        return sheet, row

    def notes(self, sheet: Any, free_row: int, notes: Sequence[str]) -> None:
        """At the foot of the Overview, with a pointer at its head."""
        if notes:
            pointer = (
                f"Excel cannot hold some cells as they are. The notes from row {free_row + 2} say which."
            )
            self._write_cell(sheet, 3, 0, pointer, self._workbook.add_format({"bold": True}))
            self._write_remarks(sheet, free_row + 1, notes)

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
            sheet.insert_chart(
                4, len(_OVERVIEW_WIDTHS) + 1, chart, {"y_offset": place * (_CHART["height"] + 10)}
            )

    def _write_remarks(self, sheet: Any, row: int, remarks: Iterable[str]) -> int:
        """Returns the row after the last."""
        for remark in remarks:
            sheet.merge_range(row, 0, row, len(_OVERVIEW_WIDTHS) - 1, "", self._remark)
            self._write_cell(sheet, row, 0, remark, self._remark)
            sheet.set_row(row, min(MOST_ROW_HEIGHT, 15 * (1 + len(remark) // sum(_OVERVIEW_WIDTHS))))
            row += 1
        return row

    def _write_rows(self, sheet: Any, first: int, rows: Rows, numbers: Sequence[Any] = (None, None)) -> None:
        """`numbers` are the styles of whole numbers and of fractions."""
        whole, fraction = numbers
        for number, row in enumerate(rows, first):
            for column, cell in enumerate(row):
                style = None
                if cell is not None and not isinstance(cell, str | date):
                    style = whole if cell == int(cell) else fraction
                self._write_cell(sheet, number, column, cell, style)

    def _write_cell(self, sheet: Any, row: int, column: int, cell: Cell, style: Any) -> None:
        cell = self.fitting.cell(cell, sheet.name, row, column)
        if isinstance(cell, str):
            # The library takes a string in <r> tags for rich text of its own making, and writes it unescaped.
            is_markup = cell.startswith("<r>") and cell.endswith("</r>")
            sheet.write_string(row, column, f"{cell} " if is_markup else cell, style)
        elif isinstance(cell, date):
            sheet.write_datetime(row, column, cell, self._dates[type(cell)])
        elif cell is not None:
            sheet.write_number(row, column, cell, style)
