"""Reads the cells of a price sheet, and says how it took an amount that names no time."""

import re
from decimal import Decimal
from fractions import Fraction

from lowpeak.service.formats.options import ReadOptions
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.sheets.dates import Dates, is_count
from lowpeak.service.formats.sheets.money import money
from lowpeak.service.formats.sheets.numbers import Numbers
from lowpeak.service.formats.sheets.price_times import (
    PlanTimes,
    UnknownTime,
    amount_and_time,
    periods_in,
    share_of,
)
from lowpeak.service.formats.sheets.table import BadCell, Table
from lowpeak.service.project.money import Money, printed

_MULTIPLE = r"([0-9]{0,6}\.?[0-9]{1,6}(?: ?%)?)"
_CREW_RANGE = re.compile(rf"(?i){_MULTIPLE} *(?:to|:|-|\u2013) *{_MULTIPLE}")
MONEY_COLUMNS = ("price", "period_cost", "mobilisation_cost")


class PriceCells:
    """Each method raises `BadCell`."""

    def __init__(self, table: Table, options: ReadOptions, times: PlanTimes | None) -> None:
        amounts = (table.cell(row, column) for row in table.rows for column in MONEY_COLUMNS)
        undated = (cell for cell in amounts if not re.search(r"\d[./-]\d\d?[./-]\d", cell))
        self._numbers = Numbers(undated, options.decimal_mark, "")
        self._date_order, self._times = options.date_order, times
        #: By what it prices, the first amount that named no time.
        self._bare: dict[str, Decimal] = {}

    def amount(self, cell: str, header: str = "") -> Money:
        if amount_and_time(cell)[1]:
            raise BadCell("is for a length of time, and this is paid once. Put it under A day on site.")
        return printed(money(cell, self._numbers, header))

    def rate(self, cell: str, noun: str, header: str, time_in_header: str) -> Money:
        """For one period. The cell's own time comes before its header's."""
        text, time_in_cell = amount_and_time(cell)
        price = printed(money(text, self._numbers, header))
        if not (time := time_in_cell or time_in_header):
            if price:
                self._bare.setdefault(noun, Decimal(price))
            return price
        try:
            return share_of(price, periods_in(time, self._times))
        except UnknownTime as error:
            raise BadCell(f"cannot be used. {error}") from None
        except ValueError:
            raise BadCell("is too small a price.") from None

    def units(self, cell: str) -> int:
        if (count := self._numbers.amount(cell)) % 1:
            raise BadCell("is not a whole number.")
        return int(count)

    def crew_range(self, cell: str) -> dict[str, Money]:
        """Nobody multiplies a crew by thousands, so either mark is a decimal one."""
        if not (ends := _CREW_RANGE.fullmatch(cell.replace(",", "."))):
            raise BadCell("is no range. Write two multiples of the planned crew, such as 0.5 to 2.")
        least, most = (Decimal(end.rstrip("% ")) / (100 if "%" in end else 1) for end in ends.groups())
        if not 0 < least <= 1 <= most:
            raise BadCell(
                "does not hold the planned crew, which is 1. Write multiples of it, such as 0.5 to 2."
            )
        return {"min": printed(least), "max": printed(most)}

    def time(self, cell: str) -> Money | str:
        """A period, or an ISO date. `day 3` is the end of the third working day."""
        if period := re.fullmatch(r"(?i)period ([0-9]{1,10})", cell):
            return int(period[1])
        if days := re.fullmatch(r"(?i)day ([0-9][0-9.,]{0,12})", cell):
            if self._times is None:
                raise BadCell("counts days, but nothing says how long the plan's periods are.")
            return int(Fraction(self._numbers.number(days[1])) * periods_in("day", self._times))
        if is_count(cell):
            return printed(self._numbers.number(cell))
        return Dates([cell], self._date_order).read(cell).isoformat()

    def warn_of_bare_rates(self, warnings: ImportWarnings) -> None:
        """A planner thinks in days, so nothing need be said where a period is one."""
        times = self._times
        if times is None or times.period == times.day:
            return
        for noun, price in self._bare.items():
            a_day = Decimal(printed(round(Fraction(price) * times.day / times.period, 2)))
            warnings.add(
                "assumed-unit",
                f"The price sheet does not say what time its {noun} is for, so {price:,f} was read as for "
                f"{times.period_text}, which comes to {a_day:,f} a day. "
                f"If it is for a day, write '{price:f} a day'",
            )
