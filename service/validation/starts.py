"""Reads the starts that a user supplies, to be priced or to begin a search from."""

from contextlib import suppress
from datetime import date
from typing import Any

from marshmallow import EXCLUDE, ValidationError

from lowpeak.service.project.faults import Fault, InvalidInput, pointer_to
from lowpeak.service.project.former import Former
from lowpeak.service.project.limits import MAX_ACTIVITIES, MAX_HORIZON
from lowpeak.service.project.model import Activity, Project
from lowpeak.service.project.phrases import listed, quoted
from lowpeak.service.project.timeline import Stretch, Timeline
from lowpeak.service.validation.bulk_fields import Records, RecordSchema
from lowpeak.service.validation.fields import ById, Text, Time, about
from lowpeak.service.validation.messages import faults_of
from lowpeak.service.validation.scalars import iso_moment
from lowpeak.service.validation.times import tick_of


class _EntrySchema(RecordSchema):
    class Meta:
        # A result's schedule may be sent back as it is, with its finishes and dates.
        unknown = EXCLUDE

    id = Text(required=True)
    start = Time(MAX_HORIZON, required=True)


#: For a request schema's field that `load_starts` will read.
STARTS_METADATA = about(
    "Starts by activity id, or a result's `schedule`. A start is a period or an ISO date. "
    "Only a schedule can give modes.",
    type=["object", "array"],
    additionalProperties={"type": ["integer", "string"]},
    items={"type": "object", "required": ["id", "start"]},
)


def load_starts(
    document: Any, project: Project, pointer: str = "", *, complete: bool = False
) -> dict[str, int]:
    """Reads `{id: start}` or `[{"id", "start"}]` as ticks. Unless `complete`, any ids will do."""
    known = {activity.id: activity for activity in project.activities}
    timeline = project.timeline
    starts: dict[str, int] = {}
    faults: list[Fault] = []
    for index, (where, name, time) in enumerate(_entries(document, pointer)):
        if name in starts:
            faults.append(Fault(where, f"{quoted(name)} has a start already."))
        elif complete and name not in known:
            faults.append(Fault(where, f"There is no activity {quoted(name)}."))
        try:
            starts[name] = tick_of(time, "start", timeline)
            if timeline.is_mixed and name in known:
                dated = _dated_start(document[index], time, timeline) if isinstance(document, list) else None
                starts[name] = _on_its_day(known[name], starts[name], timeline) if dated is None else dated
        except ValidationError as error:
            starts[name] = 0
            faults += faults_of(error.messages, where)
    missing = [a.id for a in project.activities if a.id not in starts and a.id not in project.summaries]
    if complete and missing:
        faults.append(Fault(pointer, f"The schedule has no start for {listed(map(quoted, missing))}."))
    if faults:
        raise InvalidInput(faults)
    return {name: start for name, start in starts.items() if name in known}


def load_modes(
    document: Any, project: Project, pointer: str = "", *, complete: bool = False
) -> dict[str, str]:
    """Of a document that `load_starts` has read. Unless `complete`, a mode that is gone is passed over."""
    known = {activity.id: [mode.id for mode in activity.modes] for activity in project.activities}
    modes, faults = {}, []
    for index, entry in enumerate(document if isinstance(document, list) else ()):
        name, mode = entry["id"], entry.get("mode")
        if mode in known.get(name, ()):
            modes[name] = mode
        elif complete and mode is not None:
            choice = f"It has {listed(map(quoted, known[name]))}." if known[name] else "It has none."
            faults.append(
                Fault(pointer_to(pointer, index, "mode"), f"{quoted(name)} has no such mode. {choice}")
            )
    if faults:
        raise InvalidInput(faults)
    return modes


def load_former(document: Any, project: Project, pointer: str = "") -> Former:
    """As `load_starts`. The result of another export is read by its dates, as its periods may differ."""
    starts, modes = load_starts(document, project, pointer), load_modes(document, project)
    if not isinstance(document, list):
        return Former(starts, modes)
    timeline, entries = project.timeline, [entry for entry in document if entry["id"] in starts]
    dated = _dated_spans(entries, timeline)
    differing = sum(timeline.period_of(dated[e["id"]][0]) != e["start"] for e in entries if e["id"] in dated)
    # A few that differ have been edited by hand, and their dates left behind.
    if 2 * differing > len(entries):
        starts |= {name: start for name, (start, _) in dated.items()}
    finishes = {}
    for entry in entries:
        name, finish = entry["id"], entry.get("finish")
        if name in dated:
            start, end = dated[name]
            if timeline.period_of(start) == timeline.period_of(starts[name]):
                finishes[name] = end
        elif type(finish) is int and type(entry["start"]) is int and entry["start"] <= finish <= MAX_HORIZON:
            finishes[name] = timeline.time_of(finish)
    for activity in project.work if timeline.is_mixed else ():
        if activity.opens_work and activity.id in starts:
            starts[activity.id] = timeline.next_work(activity.calendar, starts[activity.id])
    return Former(starts, modes, finishes)


def _dated_spans(entries: list[dict[str, Any]], timeline: Timeline) -> dict[str, Stretch]:
    """Of those whose dates can be read. A milestone's one date may be the end of that day."""
    spans: dict[str, Stretch] = {}
    ends = {str((e.get("finish"), e.get("finish_date"))) for e in entries if e.get("finish") != e["start"]}
    for entry in entries if timeline.axis else ():
        with suppress(ValidationError):
            start = tick_of(iso_moment(entry.get("start_date")), "planned_start", timeline)
            finish = tick_of(iso_moment(entry.get("finish_date")), "to", timeline)
            if "milestone" in entry:
                start = finish = finish if entry["milestone"] == "finish" else start
            elif entry.get("finish") == entry["start"] and not timeline.is_mixed:
                start = finish = finish if str((entry["finish"], entry["finish_date"])) in ends else start
            spans[entry["id"]] = start, finish
    return spans


def _dated_start(entry: dict[str, Any], period: int | date, timeline: Timeline) -> int | None:
    """A period of the default calendar cannot say where other work starts. Its date can, if the two agree."""
    with suppress(ValidationError):
        key = "finish_by" if entry.get("milestone") == "finish" else "start"
        tick = tick_of(iso_moment(entry.get("start_date")), key, timeline)
        if timeline.period_of(tick) == period:
            return tick
    return None


def _on_its_day(activity: Activity, start: int, timeline: Timeline) -> int:
    """A start waits for its own calendar's shift, but not for another day."""
    assert timeline.axis is not None
    working = timeline.next_work(activity.calendar, start) if activity.opens_work else start
    with suppress(OverflowError):
        if timeline.axis.start_of(working).date() == timeline.axis.start_of(start).date():
            return working
    return start


def _entries(document: Any, pointer: str) -> list[tuple[str, str, int | date]]:
    try:
        if not isinstance(document, dict | list):
            raise ValidationError("Must be an object of starts by activity id, or a result's schedule.")
        if len(document) > MAX_ACTIVITIES:
            raise ValidationError(f"May hold at most {MAX_ACTIVITIES:,} starts.")
        if isinstance(document, dict):
            by_id = ById(Time(MAX_HORIZON)).deserialize(document)
            return [(pointer_to(pointer, name), name, time) for name, time in by_id.items()]
        entries: Any = Records(_EntrySchema).deserialize(document)
        return [
            (pointer_to(pointer, index), entry["id"], entry["start"]) for index, entry in enumerate(entries)
        ]
    except ValidationError as error:
        raise InvalidInput(faults_of(error.messages, pointer)) from None
