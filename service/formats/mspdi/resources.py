"""An MS Project resource's rates, and the dates on which it is there."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal

from service.formats.markup import Record
from service.formats.plan import Units

#: MS Project writes the ends of its own range of dates for "NA".
_DAWN_OF_TIME, _END_OF_TIME = datetime(1984, 1, 2), datetime(2049, 12, 31)


def is_work(resource: Record) -> bool:
    return resource["Type"] not in ("0", "2") and not resource.flag("IsCostResource")


def hourly_rate(resource: Record, table: str, now: datetime | None) -> Decimal:
    """In force then. A resource with one rate need not list it."""
    for rate in resource.each("Rates/Rate"):
        if rate["RateTable"] == (table or "0") and (now is None or now <= (rate.moment("RatesTo") or now)):
            return rate.number("StandardRate")
    return resource.number("StandardRate")


def has_later_rate(resource: Record, table: str, now: datetime | None) -> bool:
    rates = [rate for rate in resource.each("Rates/Rate") if rate["RateTable"] == (table or "0")]
    return (
        len({r.number("StandardRate") for r in rates if not now or (r.moment("RatesTo") or now) >= now}) > 1
    )


def availability(resource: Record) -> Iterator[Units]:
    """Outside its periods, a resource has no units."""
    periods = [
        (period.moment("AvailableFrom") or datetime.min, period.moment("AvailableTo") or datetime.max, units)
        for period in resource.each("AvailabilityPeriods/AvailabilityPeriod")
        for units in [period.number("AvailableUnits", default=1)]
    ] or [
        (
            resource.moment("AvailableFrom") or datetime.min,
            resource.moment("AvailableTo") or datetime.max,
            resource.number("MaxUnits"),
        )
    ]
    if not any(units for *_, units in periods):
        return  # Nobody filled the units in.
    reached: datetime | None = None
    for begin, end, units in sorted(periods):
        if begin > max(_DAWN_OF_TIME, reached or _DAWN_OF_TIME):
            yield Units(reached, begin, Decimal(0))
        if end >= _END_OF_TIME:
            yield Units(begin if begin > _DAWN_OF_TIME else None, None, units)
            return
        # A last day is written with its last minute, or with none.
        end += timedelta(minutes={(23, 59): 1, (0, 0): 24 * 60}.get((end.hour, end.minute), 0))
        yield Units(begin if begin > _DAWN_OF_TIME else None, end, units)
        reached = max(end, reached or end)
    yield Units(reached, None, Decimal(0))
