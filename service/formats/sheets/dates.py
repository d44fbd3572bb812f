"""Dates as people and spreadsheets spell them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from lowpeak.service.formats.decoding.values import FIRST_YEAR, LAST_YEAR, hour_of_day
from lowpeak.service.formats.sheets.cell_words import NO_DATE
from lowpeak.service.formats.sheets.numbers import plain
from lowpeak.service.formats.sheets.table import BadCell
from lowpeak.service.formats.sheets.words import MONTHS, folded

_TIME = re.compile(
    r"(?:T|\b)(\d\d?):(\d\d)(?::\d\d(?:\.\d+)?)?\s*(?:([ap])\.? ?m\b\.?)?\s*(?:Z|UTC|[-+]\d\d:?\d\d)?", re.I
)
_SERIAL = re.compile(r"[2-7][0-9]{4}(?:[.,][0-9]+)?")
_EXCEL_DAY_ZERO = datetime(1899, 12, 30)
_NOT_A_DATE = "is not a date such as 2026-03-31."
_LONGEST = 60


class _Readings(NamedTuple):
    day_first: date | None
    month_first: date | None


def _either_way(found: date | None) -> _Readings:
    return _Readings(found, found)


def is_count(cell: str) -> bool:
    """A number of periods, which is too small or too large to be a spreadsheet's number for a date."""
    return bool(re.fullmatch(r"[0-9]{1,7}(?:[.,][0-9]+)?", cell)) and not _SERIAL.fullmatch(cell)


def is_date(cell: str) -> bool:
    return len(cell) <= _LONGEST and not cell.isdigit() and any(_readings(cell))


def could_be_date(cell: str) -> bool:
    """Under a header that calls for one, a spreadsheet's number for a date is one too."""
    return 0 < len(cell) <= _LONGEST and any(_readings(cell))


def is_no_date(cell: str) -> bool:
    return folded(cell) in NO_DATE


def is_marked_actual(cell: str) -> bool:
    """P6 puts an A after a date that has happened."""
    return bool(re.search(r"(?:[0-9 ]|[AP]M)A ?\*?$", cell[-5:]))


class Dates:
    """Reads 01/02/2026 by what the sheet's other dates show of their order, and never by a guess."""

    def __init__(self, cells: Iterable[str], order: str | None) -> None:
        shown = {
            "dmy" if readings.day_first else "mdy"
            for readings in (_readings(cell[:_LONGEST]) for cell in cells)
            if bool(readings.day_first) != bool(readings.month_first)
        }
        self._is_mixed = order is None and len(shown) > 1
        self._order = order or (shown.pop() if len(shown) == 1 else None)

    def read(self, cell: str) -> date:
        """A `datetime` only if the cell has a time other than midnight."""
        day_first, month_first = _readings(cell) if len(cell) <= _LONGEST else (None, None)
        if not (day_first or month_first):
            raise BadCell(_NOT_A_DATE)
        if day_first != month_first and self._order is None:
            cause = (
                "stands among dates of both orders"
                if self._is_mixed
                else "could have the day or the month first"
            )
            way_out = "Say which order the dates have, or write them like 2026-03-31."
            raise BadCell(f"{cause}. {way_out}", read_options={"date_order": "dmy"})
        found = month_first if self._order == "mdy" else day_first
        if found is None:
            raise BadCell(f"is no date with the {'month' if self._order == 'mdy' else 'day'} first.")
        return found


@lru_cache(maxsize=4096)
def _readings(cell: str) -> _Readings:
    text = plain(cell)
    if _SERIAL.fullmatch(text):
        minutes = round(float(text.replace(",", ".")) * 24 * 60)
        moment = _EXCEL_DAY_ZERO + timedelta(minutes=minutes)
        return _either_way(moment if minutes % (24 * 60) else moment.date())
    clock = (0, 0)
    if match := _TIME.search(text):
        hour = hour_of_day(int(match[1]), match[3])
        clock, text = (hour, int(match[2])), text[: match.start()] + " " + text[match.end() :]
    if compact := re.fullmatch(r"\s*(\d{4})(\d\d)(\d\d)\s*", text):
        text = "-".join(compact.groups())
    numbers = re.findall(r"[0-9]+", text)
    # The last such word, since Spanish "mar" is also a Tuesday.
    months = [MONTHS[word] for word in map(folded, re.findall(r"[^\W\d_]+", text)) if word in MONTHS]

    def built(year: str, month: str | int, day: str) -> date | None:
        full = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900)
        try:
            found = datetime(full, int(month), int(day), *clock)
        except (ValueError, OverflowError):
            return None
        is_sound = len(year) in (2, 4) and FIRST_YEAR <= full <= LAST_YEAR
        return (found if any(clock) else found.date()) if is_sound else None

    if len(numbers) == 2 and months:
        year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
        return _either_way(built(year, months[-1], day))
    if len(numbers) != 3:
        return _Readings(None, None)
    first, second, third = numbers
    if len(first) == 4 or re.search("[年년]", text):
        return _either_way(built(first, second, third))
    day_first = built(third, second, first)
    # No country that parts a date with points puts the month first.
    return _Readings(day_first, day_first if f"{first}." in text else built(third, first, second))
