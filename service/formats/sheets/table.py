"""The rows under a sheet's header. It names the row and column of whatever is wrong in them."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, cached_property
from typing import NamedTuple
from unicodedata import normalize

from lowpeak.service.formats.decoding.refusal import file_fault, refusal
from lowpeak.service.formats.decoding.sizes import MAX_CELL_TEXT, MAX_CELLS, check_size
from lowpeak.service.formats.sheets.cell_words import MEASURES
from lowpeak.service.formats.sheets.grids import Grid, TypedNumber
from lowpeak.service.formats.sheets.header_words import JUDGED_BY_CELLS
from lowpeak.service.formats.sheets.headers import Roles, field_name, roles_in
from lowpeak.service.formats.sheets.words import BLANKS, ELAPSED_UNITS, TOTALS, UNITS, folded
from lowpeak.service.project import limits
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.phrases import quoted
from lowpeak.service.project.ways_out import ReadExample

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
#: Any number of columns may have one of these.
_SHARED_ROLES = ("demand", "ignore", "blocked_by", "blocking")
_SHORT_TEXT = 30
#: In a row of units, what stands under a count, a date or money. Folding leaves nothing of a currency's sign.
_NO_UNIT = re.compile(r"nos?|nr|#|people|men|date|[dmy]{6,9}|usd|eur|gbp|")


class BadCell(ValueError):
    """Its text completes the sentence "'3 dys' ..."."""

    def __init__(self, text: str, read_options: ReadExample | None = None) -> None:
        super().__init__(text)
        self.read_options = read_options


class Row(NamedTuple):
    #: As a spreadsheet shows it.
    number: int
    cells: list[str]

    @property
    def is_total(self) -> bool:
        return folded(next(filter(None, self.cells))) in TOTALS


def cleaned(cell: str) -> str:
    if isinstance(cell, TypedNumber) or not cell:
        return cell
    text = " ".join(
        (cell if cell.isascii() else normalize("NFC", cell.translate(_INVISIBLE))).replace("\n", "\0").split()
    )
    text = text.replace("\0", "\n").strip()
    # The two ways to keep a spreadsheet from taking text for a formula or a number.
    if text.startswith("'") and text[1:2] in ("=", "+", "-", "@"):
        return text[1:]
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


class Table:
    def __init__(self, grid: Grid, header: int, roles_of: Callable[[list[str]], Roles]) -> None:
        self.grid = grid
        self.headers = [" ".join(cleaned(cell).split()) for cell in grid.rows[header]]
        #: By column, the unit that stands in a row of its own under the header.
        self._units: dict[int, str] = {}
        self._faults: list[Fault] = []
        self.columns: dict[str, int] = {}
        self.roles = roles_of(self.headers)
        #: Its tasks may lack dates, and its links may lead to tasks that were not exported.
        self.is_tracker = self.roles.pop("tracker", None) is not None
        #: Without the columns that reading adds.
        self.width = len(self.headers)
        #: By each column that reading adds, the one that it was made from.
        self.shown_as: dict[int, int] = {}
        #: The columns whose cells, and not their header alone, gave them their role.
        self.adopted: set[int] = set()
        #: The columns whose role the user should be asked to confirm.
        self.guessed: set[int] = set()
        #: Further lists of resources, to which the column of units does not apply.
        self.more_resources: list[int] = []
        #: Headed as units, but not read as such.
        self.doubted_units: int | None = None
        for role, (best, *others) in self.roles.items():
            if role in _SHARED_ROLES:
                continue
            self.columns[role] = best
            if others and folded(self.headers[others[0]]) == folded(self.headers[best]):
                self.fault(
                    Row(header + 1, []),
                    others[0],
                    "Another column has this header too. Rename or delete one.",
                )
        self.rows: list[Row] = []
        #: The row at which another table begins, if one does.
        self.ends_at: int | None = None
        self._read_rows(header)
        self._take_units_row()
        check_size(len(self.rows) * len(self.headers), MAX_CELLS, "cells")
        self.check_text()

    def check_text(self, *more: int) -> None:
        """A workbook's cells share their texts, but reading a column makes a copy for each."""
        if self.grid.separator:
            return
        read = {*self.columns.values(), *more}
        read.update(column for role in self.roles.keys() - {"ignore"} for column in self.roles[role])
        sizes = {column: sum(len(self.text(row, column)) for row in self.rows) for column in read}
        if sum(sizes.values()) > MAX_CELL_TEXT:
            column = max(sizes, key=sizes.__getitem__)
            raise refusal(
                f"The columns to be read hold {sum(sizes.values()):,} characters, and the limit is "
                f"{MAX_CELL_TEXT:,}. Most are in column {letters_of(column)} ({self.header(column)[:80]}). "
                "Shorten its cells, or say that it is not to be used.",
                read_options={"columns": {letters_of(column): "ignore"}},
            )

    def _read_rows(self, header: int) -> None:
        named = [header for header in self.headers if header]
        after_gap = False
        # The cells that share a long text go on sharing it.
        cleaned_once = cache(cleaned)
        for number, raw in enumerate(self.grid.rows[header + 1 :], header + 2):
            cells = [cleaned_once(cell) if len(cell) > _SHORT_TEXT else cleaned(cell) for cell in raw]
            filled = [cell for cell in cells if cell]
            if after_gap and filled != named and len(filled) > 2 and filled[:2] == named[:2]:
                self.ends_at = number
                return
            after_gap = not filled
            if filled and filled != named:
                self.rows.append(Row(number, cells))
        if self.rows and self.rows[-1].is_total:
            self.rows.pop()

    def _take_units_row(self) -> None:
        if not self.rows or any(self.cell(self.rows[0], role) for role in ("id", "name", "task", "resource")):
            return
        cells = {n: text.strip("()[]") for n in range(self.width) if (text := self.cell(self.rows[0], n))}
        units = {n: text for n, text in cells.items() if not _NO_UNIT.fullmatch(folded(text))}
        known = (UNITS, ELAPSED_UNITS, MEASURES, {"%"})
        # With no header above it, M is a chart's Monday.
        if all(self.headers[n] and any(folded(units[n]) in words for words in known) for n in units):
            self._units = units
            del self.rows[0]

    def headed(self, vocabulary: Mapping[str, str]) -> Roles:
        return roles_in(list(map(field_name, self.headers[: self.width])), vocabulary)

    @cached_property
    def stand_ins(self) -> Roles:
        """The columns whose header gives them a role if their cells fit it."""
        return self.headed(JUDGED_BY_CELLS)

    def free_columns(self) -> list[int]:
        shared = (column for role in _SHARED_ROLES for column in self.roles.get(role, ()))
        taken = {*self.columns.values(), *self.more_resources, *shared}
        return [column for column in range(self.width) if column not in taken]

    def adopt(self, role: str, column: int) -> None:
        self.columns[role] = column
        self.adopted.add(column)

    def cell(self, row: Row, column: str | int) -> str:
        """Empty where there is no such column, and for the usual ways to write nothing."""
        text = self.text(row, column)
        return "" if len(text) <= _SHORT_TEXT and text.lower() in BLANKS else text

    def text(self, row: Row, column: str | int) -> str:
        index = self._index(column)
        return row.cells[index] if index is not None and index < len(row.cells) else ""

    def header(self, column: str | int) -> str:
        """With its unit. Empty where there is no such column."""
        index = self._index(column)
        if index is None or index >= len(self.headers):
            return ""
        return (
            f"{self.headers[index]} ({self._units[index]})" if index in self._units else self.headers[index]
        )

    def _index(self, column: str | int) -> int | None:
        return column if isinstance(column, int) else self.columns.get(column)

    def filled(self, *columns: str | int) -> Iterator[str]:
        known = [column for column in columns if self._index(column) is not None]
        return (text for column in known for row in self.rows if (text := self.cell(row, column)))

    def fault(
        self, row: Row, column: str | int, detail: str, read_options: ReadExample | None = None
    ) -> None:
        where = f"Sheet {quoted(self.grid.name)}, row" if self.grid.name else "Row"
        where += f" {row.number}"
        if (index := self._index(column)) is not None:
            header = self.header(index)
            where += f", column {letters_of(self.shown_as.get(index, index))}" + (
                f" ({header[:80]})" if header else ""
            )
        self._faults.append(file_fault(f"{where}: {detail}", read_options))
        if len(self._faults) >= limits.MAX_FAULTS:
            self.raise_faults()

    @contextmanager
    def reading(self, row: Row, column: str | int) -> Iterator[str]:
        """Notes a bad cell and goes on, so that one refusal lists them all."""
        try:
            yield self.cell(row, column)
        except BadCell as error:
            self.fault(row, column, f"{quoted(self.text(row, column))} {error}", error.read_options)

    def raise_faults(self) -> None:
        if self._faults:
            raise InvalidInput(self._faults)

    def check_widths(self) -> None:
        """A separator that was not quoted moves the rest of its row one column on."""
        width = max((index + 1 for index, header in enumerate(self.headers) if header), default=0)
        is_even = 2 * sum(len(row.cells) == len(self.headers) for row in self.rows) >= len(self.rows)
        for row in self.rows if self.grid.separator else ():
            if any(row.cells[len(self.headers) :]) or (
                is_even and len(row.cells) > len(self.headers) == width
            ):
                self.fault(
                    row,
                    len(self.headers),
                    f"The row has {len(row.cells)} cells and the header has {len(self.headers)}. "
                    f"Put quotation marks around any cell that holds {quoted(self.grid.separator)}.",
                )


def letters_of(index: int) -> str:
    return (letters_of(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
