"""The tab-separated tables of a Primavera XER file."""

import re

from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.decoding.sizes import MAX_LINES, check_size
from lowpeak.service.formats.primavera.rows import TABLES, Row


class XerRow(Row):
    __slots__ = ("_cells", "columns", "header_line")

    def __init__(self, columns: dict[str, int], cells: list[str], line: int, header_line: int) -> None:
        super().__init__(line)
        self.columns, self._cells, self.header_line = columns, cells, header_line

    @property
    def width(self) -> int:
        return max(self.columns.values()) + 1

    def __getitem__(self, column: str) -> str:
        index = self.columns.get(column, len(self._cells))
        return self._cells[index].strip() if index < len(self._cells) else ""

    def has(self, column: str) -> bool:
        return column in self.columns

    def override(self, column: str, value: str) -> None:
        if (index := self.columns.get(column)) is not None:
            self._cells += [""] * (index + 1 - len(self._cells))
            self._cells[index] = value

    def text(self, column: str) -> str:
        return self[column].replace('""', '"').replace("\x7f\x7f", " ")


def lines_of(text: str) -> list[str]:
    """With their endings. `str.splitlines` would also split at characters that names may hold."""
    check_size(max(text.count("\n"), text.count("\r")), MAX_LINES, "lines")
    return re.findall(r"[^\n]*\n|[^\n]+" if "\n" in text.rstrip() else r"[^\r]*\r|[^\r]+", text)


def read_tables(text: str) -> tuple[dict[str, list[XerRow]], bool]:
    """The tables that are read, and whether the file has its end mark."""
    tables: dict[str, list[XerRow]] = {name: [] for name in TABLES}
    table, columns = "", dict[str, int]()
    has_end, header_line, width = False, 0, 0
    for number, line in enumerate(lines_of(text), 1):
        mark = line.lstrip()[:2]
        if mark == "%T":
            table, columns = line.strip()[2:].strip().upper(), {}
        elif mark == "%E":
            table, has_end = "", True
        elif table not in tables or not mark:
            continue
        elif mark == "%F":
            columns = {name.strip().lower(): index for index, name in enumerate(line.rstrip().split("\t"))}
            header_line, width = number, max(columns.values()) + 1
        elif mark == "%R" and columns:
            cells = line.rstrip().split("\t")
            if len(cells) > width and table in ("PROJWBS", "PROJCOST", "TASKMEMO"):
                cells = cells[:width]  # They bind nothing, so a tab in a name is no reason to refuse a plan.
            elif len(cells) > width:
                raise refusal(f"Line {number} has more values than the table {table} has columns.")
            tables[table].append(XerRow(columns, cells, number, header_line))
        elif table in ("TASK", "TASKPRED", "TASKRSRC", "CALENDAR"):
            # Other tables have notes, which may run over several lines.
            raise refusal(
                f"Line {number} is no row of the table {table}. The file is damaged: export it again."
            )
    return tables, has_end
