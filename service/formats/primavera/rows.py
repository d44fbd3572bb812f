"""A row of one of Primavera's tables. Columns go by their names in XER."""

from abc import ABC, abstractmethod
from datetime import datetime
from decimal import Decimal

from lowpeak.service.formats.decoding import values

TABLES = """PROJECT PROJWBS SCHEDOPTIONS CALENDAR TASK TASKPRED TASKRSRC RSRC RSRCRATE RSRCCURVDATA ROLES
    ROLERATE SHIFTPER PROJCOST TASKMEMO""".split()  # noqa: SIM905
CONSTRAINT_COLUMNS = (("cstr_type", "cstr_date"), ("cstr_type2", "cstr_date2"))
#: By the name that P6 shows.
CONSTRAINT_TYPES = {
    "Start On": "CS_MSO",
    "Start On or Before": "CS_MSOB",
    "Start On or After": "CS_MSOA",
    "Finish On": "CS_MEO",
    "Finish On or Before": "CS_MEOB",
    "Finish On or After": "CS_MEOA",
    "As Late As Possible": "CS_ALAP",
    "Mandatory Start": "CS_MANDSTART",
    "Mandatory Finish": "CS_MANDFIN",
}
CONSTRAINT_NAMES = {code: name for name, code in CONSTRAINT_TYPES.items()}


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

    @abstractmethod
    def override(self, column: str, value: str) -> None:
        """From now on it reads so. Its file is not changed."""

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

    def override(self, column: str, value: str) -> None:
        pass


NO_ROW: Row = _NoRow(0)


def spelt(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M}"
