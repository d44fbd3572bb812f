"""The adjustment of an activity's duration and demands."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from marshmallow import ValidationError

from lowpeak.service.planning.adjustments.crew import as_planned, with_crew_sizes
from lowpeak.service.planning.adjustments.lengths import Duration, Refused, calendars_of, whole_periods
from lowpeak.service.planning.pins import by_id_of, unknown_activities
from lowpeak.service.planning.resource_names import name_of, resource_ids
from lowpeak.service.project.arithmetic import ceil_div
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.limits import DEMAND_DECIMALS, MAX_PERIODS
from lowpeak.service.project.money import printed
from lowpeak.service.project.phrases import quoted
from lowpeak.service.validation.demands import DemandField
from lowpeak.service.validation.fields import ById, StrictSchema, about


class _DemandAsGiven(DemandField):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        super()._deserialize(value, *args, **kwargs)
        return value


class WorkSchema(StrictSchema):
    duration = Duration()
    demands = ById(
        _DemandAsGiven(), metadata=about("By a resource's id or name. 0 drops one, and others stay.")
    )


def with_work(document: Document, wanted: Mapping[str, Mapping[str, Any]]) -> Document:
    """Crew sizes are made afresh, from the work as it now is."""
    by_id = by_id_of(document["activities"])
    if faults := unknown_activities(wanted, by_id):
        raise InvalidInput(faults)
    ids = resource_ids(
        (r for each in wanted.values() for r in each.get("demands", ())), document.get("resources", ())
    )
    summaries, changed = {str(activity.get("parent")) for activity in document["activities"]}, {}
    for name, work in wanted.items():
        try:
            if name in summaries:
                raise Refused("is set by the activities under it, as it is a summary.")
            changed[id(by_id[name])] = _reworked(document, by_id[name], work, ids)
        except Refused as error:
            faults.append(Fault("", f"The work of {quoted(name_of(by_id[name]))} {error}"))
    if faults:
        raise InvalidInput(faults)
    adjusted = {**document, "activities": [changed.get(id(each), each) for each in document["activities"]]}
    return with_crew_sizes(adjusted, {}) if document.get("modes_from") else adjusted


def _reworked(
    document: Document, given: Document, work: Mapping[str, Any], ids: Mapping[str, str]
) -> Document:
    activity = as_planned(given)
    if activity.get("modes"):
        raise Refused("is in its modes. Send the project with those changed.")
    if (duration := work.get("duration")) is not None:
        if isinstance(duration, str):
            duration = whole_periods(calendars_of(document, activity), duration, activity.get("calendar"))
        activity = lasting(activity, duration)
    if "demands" in work:
        demands = {**(activity.get("demands") or {}), **{ids[r]: each for r, each in work["demands"].items()}}
        activity = {**activity, "demands": {name: demand for name, demand in demands.items() if demand}}
    return activity


def lasting(activity: Document, duration: int, *, is_remainder: bool = False) -> Document:
    """Its parts and its estimate change in proportion. A remainder has the last of its parts instead."""
    before = activity.get("duration")
    changed = {**activity, "duration": duration}
    if type(before) is not int or before <= 0 or before == duration:
        return changed
    try:
        parts = {
            name: DemandField().deserialize(each) for name, each in (activity.get("demands") or {}).items()
        }
        estimate = {end: Fraction(length) for end, length in (activity.get("estimate") or {}).items()}
    except (ValidationError, AttributeError, TypeError, ValueError):
        return changed  # Loading the project will say what is wrong.
    for name, demand in parts.items():
        if isinstance(demand, list):
            moved = (_moved(part, before, duration, is_remainder=is_remainder) for part in demand)
            changed["demands"] = {**changed["demands"], name: list(filter(None, moved)) or 0}
    if estimate:
        scaled = {end: round(length * duration / before, DEMAND_DECIMALS) for end, length in estimate.items()}
        changed["estimate"] = {
            end: printed(min(length, Fraction(MAX_PERIODS))) for end, length in scaled.items()
        }
    return changed


def _moved(part: Mapping[str, Any], before: int, after: int, *, is_remainder: bool) -> Document | None:
    begin = part.get("offset") or 0
    end = begin + part["duration"] if part.get("duration") else before
    if is_remainder and after < before:
        begin, end = max(0, begin - before + after), end - before + after
    else:
        # Both ends round alike, so that parts that met do not come to overlap.
        begin, end = (ceil_div(time * after, before) for time in (begin, end))
        begin = max(0, min(begin, end - 1))
    if begin >= end:
        return None
    units: Decimal = part["units"]
    return {**part, "units": printed(units), "offset": begin} | (
        {"duration": end - begin} if part.get("duration") else {}
    )
