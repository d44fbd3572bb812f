"""A row of one of Primavera's tables. Columns go by their names in XER."""

from abc import ABC, abstractmethod
from datetime import datetime
from decimal import Decimal

from lowpeak.service.formats.decoding import values

TABLES = """PROJECT PROJWBS SCHEDOPTIONS CALENDAR TASK TASKPRED TASKRSRC RSRC RSRCRATE RSRCCURVDATA ROLES
    ROLERATE SHIFTPER PROJCOST""".split()  # noqa: SIM905


class Row(ABC):
    __slots__ = ("line",)

    def __init__(self, line: int) -> None:
        #: From 1.
        self.line = line

    @abstractmethod
    def __getitem__(self, column: str) -> str:
        """Empty where the table has no such column, as in the files of older versions."""

    @abstractmethod
    def has(self, column: str) -> bool: ...

    def label(self, column: str) -> str:
        """What its own file calls a column."""
        return column

    def text(self, column: str) -> str:
        return self[column]

    def number(self, column: str) -> Decimal:
        text = self[column]
        return values.number(text, f"On line {self.line}, {self.label(column)}") if text else Decimal(0)

    def moment(self, *columns: str) -> datetime | None:
        """The first of the columns that holds a date."""
        for column in columns:
            text = self[column]
            if text and (found := values.moment(text, f"On line {self.line}, {self.label(column)}")):
                return found
        return None


class _NoRow(Row):
    def __getitem__(self, column: str) -> str:
        return ""

    def has(self, column: str) -> bool:
        return False


NO_ROW: Row = _NoRow(0)
