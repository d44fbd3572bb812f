"""Gives a task its new duration, and its assignments their new units."""

from collections.abc import Iterable
from decimal import Decimal

from lowpeak.service.formats.decoding.markup import Record
from lowpeak.service.formats.exporting.resizing import Resizing, plain_number
from lowpeak.service.formats.mspdi.assignments import Assigned
from lowpeak.service.formats.mspdi.elements import REMAINING_WORK, duration_of, minutes_in, update
from lowpeak.service.formats.plans.warnings import ImportWarnings

_WORK = ("Work", "RegularWork", "RemainingWork", "OvertimeWork", "RemainingOvertimeWork")


def resize_task(record: Record, resizing: Resizing, assignments: Iterable[Assigned]) -> None:
    duration, more, day = duration_of(resizing.minutes), Decimal(0), 0
    update(record.element, Duration=duration, ManualDuration=duration, RemainingDuration=duration)
    for assigned in assignments:
        more, day = more + _resize_assignment(assigned, resizing), assigned.day_minutes
    for name in (name for name in _WORK[:3] if record[name] and more):
        update(record.element, **{name: duration_of(max(Decimal(0), minutes_in(record, name, day) + more))})


def _resize_assignment(assigned: Assigned, resizing: Resizing) -> Decimal:
    """Returns the minutes of work that it gains. A material has a quantity for its units, and keeps it."""
    if assigned.is_material:
        return Decimal(0)
    record, held = assigned.record, assigned.held(assigned.resource or "", ImportWarnings())
    scaling = resizing.of(assigned.resource).scaling_of(held)

    def scale_work(owner: Record, name: str) -> None:
        if owner[name]:
            work = minutes_in(owner, name, assigned.day_minutes) * scaling.work
            update(owner.element, **{name: duration_of(work)})

    more = minutes_in(record, "Work", assigned.day_minutes) * (scaling.work - 1)
    # With no resource it is a placeholder, whose one unit lasts as long as the task.
    if assigned.resource is None:
        scaling, more = scaling._replace(units=Decimal(1)), Decimal(0)
    for name in _WORK:
        scale_work(record, name)
    for spread in record.each("TimephasedData"):
        if spread["Type"] == REMAINING_WORK:
            scale_work(spread, "Value")
    for name in (name for name in ("Units", "PeakUnits") if record[name]):
        update(record.element, **{name: plain_number(record.number(name) * scaling.units)})
    update(record.element, Delay=round(record.number("Delay") * scaling.delay))
    return more
