"""Prices for an hour, a day or a week, and what they come to for one period of a plan."""

import re
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from lowpeak.service.formats.plans.worktime import length_of, usual_hours
from lowpeak.service.formats.sheets.words import DAY, UNITS, folded
from lowpeak.service.project.calendar import Calendar
from lowpeak.service.project.limits import MAX_MONEY
from lowpeak.service.project.money import Money, printed
from lowpeak.service.project.phrases import counted, quoted

PERIOD = "period"
#: Of a share that has no end, such as a third. The page keeps as many.
_SHARE_DIGITS = 10
DIGITS_IN_EXCEL = 15
_WEEK = 5 * DAY
_AMOUNT_AND_TIME = re.compile(
    r"(?i)(.{0,60}?\d.{0,5}?) ?(?:/| (?:per|an?|pro|par|por|al) ) ?([^\W\d][^\d/]{0,20})"
)


class UnknownTime(ValueError):
    """Its text is a whole sentence."""


class PlanTimes(NamedTuple):
    """In working minutes."""

    period: int
    day: int
    week: int

    @property
    def period_text(self) -> str:
        if self.period % self.day == 0:
            return counted(self.period // self.day, "working day")
        if self.period % 60 == 0:
            return counted(self.period // 60, "working hour")
        return counted(self.period, "working minute")


def times_of(calendar: Calendar | None, period_minutes: int | None = None) -> PlanTimes | None:
    """`period_minutes` is that of a plan with no dates. None where nothing says how long a period is."""
    if calendar is None:
        return PlanTimes(period_minutes, DAY, _WEEK) if period_minutes else None
    day = length_of(usual_hours(calendar.week))
    if calendar.period_minutes is None:
        return PlanTimes(day, day, day * sum(map(bool, calendar.week)))
    return PlanTimes(calendar.period_minutes, day, sum(map(length_of, calendar.week)))


def amount_and_time(cell: str) -> tuple[str, str]:
    """Parts `1500 a day` or `$90/h`. The time is empty if the cell names none."""
    match = _AMOUNT_AND_TIME.fullmatch(cell)
    return (match[1].strip(), match[2].strip()) if match else (cell, "")


def periods_in(time: str, times: PlanTimes | None) -> Fraction:
    """`time` is a word such as `day`. Raises `UnknownTime`."""
    if folded(time) == PERIOD:
        return Fraction(1)
    minutes = UNITS.get(folded(time))
    if minutes is None or minutes > _WEEK:
        raise UnknownTime(
            f"One {quoted(time)} has no known length. Give the price for an hour, a day or a week."
        )
    if times is None:
        raise UnknownTime(
            f"The plan has no calendar, so one period of the plan need not be one {quoted(time)}. "
            "Give the price for a period, and say so: A period on site, or 1500 a period."
        )
    return Fraction({DAY: times.day, _WEEK: times.week}.get(minutes, minutes), times.period)


def share_of(price: Money, periods: Fraction) -> Money:
    """For one period, of a price for so many."""
    share = Fraction(price) / periods
    try:
        return printed(share)
    except ValueError:
        return printed(_rounded(share, _SHARE_DIGITS))


def price_for(periods: Fraction, share: Money) -> Money | None:
    """The shortest price for so many periods that has exactly this share. None if there is no such price."""
    whole = Fraction(share) * periods
    for digits in range(1, DIGITS_IN_EXCEL + 1):
        price = _rounded(whole, digits)
        if price > MAX_MONEY or int(price.as_tuple().exponent) < -_SHARE_DIGITS:
            break
        if share_of(price, periods) == share:
            return printed(price)
    return None


def _rounded(amount: Fraction, digits: int) -> Decimal:
    return Context(prec=digits).divide(amount.numerator, amount.denominator)
