"""Reads the mark by which a fixed start is a pin."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime
from typing import Any, Literal

from lowpeak.service.project.model import Pin
from lowpeak.service.project.timeline import Timeline
from lowpeak.service.validation.fields import StrictSchema, Time, about
from lowpeak.service.validation.times import tick_of


class PinSchema(StrictSchema):
    replaces = Time(allow_none=True, metadata=about("The fixed start that it has again when it is unpinned."))


def pin_of(activity: Mapping[str, Any], timeline: Timeline) -> Pin | None:
    """`activity` is as its schema loads it. With no `start`, there is nothing to mark."""
    mark, start = activity.get("pin"), activity.get("start")
    if mark is None or start is None:
        return None
    replaced = mark.get("replaces")
    return Pin(None if replaced is None else tick_of(replaced, "replaces", timeline), _side(start, timeline))


def _side(start: int | date, timeline: Timeline) -> Literal["start", "finish"] | None:
    """A date is a morning. A time of day closes work if the next work begins later than that."""
    if isinstance(start, int) or timeline.axis is None:
        return None
    if isinstance(start, datetime):
        tick = tick_of(start, "start", timeline)
        with suppress(OverflowError):
            is_that_day = timeline.axis.iso(tick, is_finish=True).startswith(start.date().isoformat())
            if is_that_day and timeline.axis.start_of(tick) > start:
                return "finish"
    return "start"
