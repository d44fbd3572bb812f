"""From a document to a `Project`, or to all that is wrong with it."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import Any

from marshmallow import ValidationError

from lowpeak.service.project import limits
from lowpeak.service.project.calendar import Calendar
from lowpeak.service.project.faults import Fault, InvalidInput, pointer_to
from lowpeak.service.project.mixed_timeline import MixedTimeline, TooManyDays, timeline_of
from lowpeak.service.project.model import Activity, Mode, Project, Resource, WbsElement
from lowpeak.service.project.timeline import Timeline
from lowpeak.service.project.uncertainty import Estimate
from lowpeak.service.validation.demands import demand_of
from lowpeak.service.validation.known import KNOWN, Known
from lowpeak.service.validation.messages import faults_of
from lowpeak.service.validation.modes import mode_faults
from lowpeak.service.validation.options_schema import OptionsSchema
from lowpeak.service.validation.pins import pin_of
from lowpeak.service.validation.places import with_places
from lowpeak.service.validation.project_schema import ProjectSchema
from lowpeak.service.validation.references import References, objects_in
from lowpeak.service.validation.scalars import kind_of, time_or_moment
from lowpeak.service.validation.sizes import count_faults, magnitude_faults
from lowpeak.service.validation.times import (
    ACTIVITY_TIMES,
    AVAILABILITY_TIMES,
    PROJECT_TIMES,
    availability_of,
    ends_before_it_begins,
    tick_of,
)
from lowpeak.service.validation.uncertainty import risk_of, uncertainty_faults
from lowpeak.solver.searches.common.options import Options

_PROJECT_SCHEMA = ProjectSchema()
_OPTIONS_SCHEMA = OptionsSchema()


def load_options(document: Any, pointer: str = "") -> Options:
    options: Options = _OPTIONS_SCHEMA.load_or_refuse({} if document is None else document, pointer)
    return options


def refuse_oversized_search(project: Project, options: Options, pointer: str = "") -> None:
    """No time limit ends the runs, and an evolutionary algorithm holds a schedule for each member."""
    if project.is_uncertain and (options.runs or 0) > (most := limits.MAX_DRAWS // len(project.activities)):
        detail = f"With {len(project.activities):,} activities, there may be at most {most:,} runs."
        raise InvalidInput([Fault(pointer_to(pointer, "runs"), detail)])
    is_ga = options.algorithm == "ga"
    members = options.ga.population if is_ga else options.mbs_maea.rows * options.mbs_maea.columns
    if members * len(project.activities) > limits.MAX_GENES:
        most = limits.MAX_GENES // len(project.activities)
        detail = f"With {len(project.activities):,} activities, the population may be at most {most:,}."
        raise InvalidInput([Fault(pointer_to(pointer, "ga" if is_ga else "mbs-maea"), detail)])


def load_project(document: Any, pointer: str = "") -> Project:
    if not isinstance(document, dict):
        raise InvalidInput([Fault(pointer, f"A project must be a JSON object, not {kind_of(document)}.")])
    project = _like_the_known(document) or _read(document, pointer)
    faults = [*_part_calendar_faults(project, pointer), *uncertainty_faults(project, pointer)]
    if faults := faults + list(magnitude_faults(project, pointer)):
        raise InvalidInput(with_places(faults, document, pointer))
    return project


def _like_the_known(document: dict[str, Any]) -> Project | None:
    """Reads only what differs from the project that is being varied. None leaves it to be read in full."""
    if (known := KNOWN.get()) is None or (changed := known.changed_in(document)) is None:
        return None
    if changed and any(count_faults(document, "")):
        return None
    try:
        return known.with_changed(_read(known.excerpt(document, changed), "", known), changed)
    except InvalidInput:
        return None


def _read(document: dict[str, Any], pointer: str, known: Known | None = None) -> Project:
    # Counting comes first, so that an oversized project is refused without being read.
    if faults := list(count_faults(document, pointer)):
        raise InvalidInput(faults)

    try:
        data: Any = _PROJECT_SCHEMA.load(document)
    except ValidationError as error:
        data, faults = error.valid_data or {}, faults_of(error.messages, pointer)
    faults += _target_faults(document, pointer)
    references, timeline = References(document, pointer), Timeline()
    if known and not references.calendars_in_use <= known.calendars_in_use:
        raise InvalidInput(())
    if isinstance(data.get("calendar"), Calendar) or document.get("calendar") is None:
        try:
            timeline = known.project.timeline if known else _timeline(data, references.calendars_in_use)
        except TooManyDays as error:
            faults.append(Fault(pointer_to(pointer, "calendars"), str(error)))
        else:
            faults += _date_faults(document, timeline, pointer)
    faults += references.faults
    faults += mode_faults(document, pointer)
    if faults:
        faults.sort(key=lambda fault: _rank(fault.pointer.removeprefix(pointer)))
        raise InvalidInput(with_places(faults, document, pointer))
    return _project(data, timeline)


def _rank(pointer: str) -> tuple[int, int]:
    """Orders faults as a reader meets them: the project's own, then by resource, then by activity."""
    _, key, index, *_ = f"{pointer}//".split("/")
    rank = {"resources": 1, "activities": 2}.get(key, 0)
    return rank, int(index) if rank and index else -1


def _target_faults(document: Mapping[str, Any], pointer: str) -> Iterator[Fault]:
    for index, resource in enumerate(objects_in(document, "resources")):
        if (
            resource
            and all(resource.get(key) is None for key in ("period_cost", "mobilisation_cost"))
            and "unit_cost" not in resource
        ):
            yield Fault(
                pointer_to(pointer, "resources", index, "unit_cost"), "Missing data for required field."
            )
    if document.get("due") is None and document.get("deadline") is None:
        detail = "A project needs a deadline, a due date with a cost for being late, or both."
        yield Fault(pointer_to(pointer, "due"), detail)
    elif document.get("due") is not None and document.get("tardiness_cost") is None:
        detail = "Missing: a due date needs a cost for being late. For a date that must hold, set a deadline."
        yield Fault(pointer_to(pointer, "tardiness_cost"), detail)


def _date_faults(document: Mapping[str, Any], timeline: Timeline, pointer: str) -> Iterator[Fault]:
    owners: list[tuple[tuple[object, ...], Mapping[str, Any], tuple[str, ...]]] = [
        ((), document, PROJECT_TIMES)
    ]
    for index, activity in enumerate(objects_in(document, "activities")):
        owners.append((("activities", index), activity, ACTIVITY_TIMES))
        if isinstance(activity.get("pin"), dict):
            owners.append((("activities", index, "pin"), activity["pin"], ("replaces",)))
    for path, dates in _ranges(document):
        owners.append((path, dates, AVAILABILITY_TIMES))
        with suppress(ValidationError):  # Reported for the one date.
            if ends_before_it_begins(
                time_or_moment(dates.get("from")), time_or_moment(dates.get("to")), timeline
            ):
                yield Fault(pointer_to(pointer, *path, "to"), "The range ends before it begins.")
    for where, owner, keys in owners:
        for key in keys:
            if not isinstance(owner.get(key), str):
                continue
            try:
                moment = time_or_moment(owner[key])
            except ValidationError:
                continue  # The schema has reported it.
            try:
                tick_of(moment, key, timeline)
            except ValidationError as error:
                yield from faults_of(error.messages, pointer_to(pointer, *where, key))


def _ranges(document: Mapping[str, Any]) -> Iterator[tuple[tuple[object, ...], Mapping[str, Any]]]:
    """Whatever has a `from` and a `to`, with its keys."""
    for index, resource in enumerate(objects_in(document, "resources")):
        for place, dates in enumerate(objects_in(resource, "available")):
            yield ("resources", index, "available", place), dates
    for index, risk in enumerate(objects_in(document, "risks")):
        if isinstance(risk.get("loss"), dict):
            yield ("risks", index, "loss"), risk["loss"]


def _timeline(data: dict[str, Any], in_use: Collection[str]) -> Timeline:
    """Of the calendars that could be read."""
    others = data.get("calendars") or {}
    chosen = {
        name: calendar
        for name, calendar in others.items()
        if name in in_use and isinstance(calendar, Calendar)
    }
    return timeline_of(data.get("calendar"), chosen)


def _project(data: dict[str, Any], timeline: Timeline) -> Project:
    summaries = {fields.get("parent") for fields in data["activities"]}
    used_up = {fields["id"] for fields in data.get("resources", ()) if fields.get("renewable") is False}
    data.pop("modes_from", None)

    def given(fields: dict[str, Any], times: tuple[str, ...] = ()) -> dict[str, Any]:
        return {
            key: tick_of(value, key, timeline) if key in times else value
            for key, value in fields.items()
            if value is not None
        }

    def mode(fields: dict[str, Any], calendar: str | None) -> Mode:
        duration, loaded = fields.get("duration") or 0, fields.get("demands") or {}
        demands = {
            name: demand_of(each, duration, calendar) for name, each in loaded.items() if name not in used_up
        }
        uses = {name: total for name, total in loaded.items() if name in used_up and total}
        return Mode(fields["id"], duration, demands, uses, fields.get("cost") or Decimal(0))

    def activity(fields: dict[str, Any]) -> Activity:
        fields["predecessors"] = tuple(fields.get("predecessors") or ())
        is_summary = fields["id"] in summaries
        if is_summary:
            fields["calendar"] = None
        modes = tuple(mode(each, fields.get("calendar")) for each in fields.pop("modes", None) or ())
        own = modes[0] if modes else mode(fields, fields.get("calendar"))
        fields |= {"duration": own.duration, "demands": own.demands, "uses": own.uses, "cost": own.cost}
        fields |= {"modes": modes, "fixed_mode": fields.get("mode"), "mode": own.id if modes else None}
        fields["pin"] = pin_of(fields, timeline)
        if fields.get("estimate"):
            fields["estimate"] = Estimate(**fields["estimate"])
        made = Activity(**given(fields, ACTIVITY_TIMES))
        if not (timeline.is_mixed and (made.opens_work or is_summary)):
            return made
        start, planned, own_start = (
            None if time is None else timeline.next_work(made.calendar, time)
            for time in (made.start, made.planned_start, made.own_start)
        )
        pin = None if made.pin is None else made.pin._replace(replaces=own_start)
        return replace(made, start=start, planned_start=planned, pin=pin)

    def resource(fields: dict[str, Any]) -> Resource:
        fields["available"] = availability_of(
            (
                tick_of(each["begin"], "from", timeline),
                None if each.get("end") is None else tick_of(each["end"], "to", timeline),
                each["units"],
            )
            for each in fields.get("available") or ()
        )
        terms = fields.pop("from_file", None) or {}
        is_rated = "period_cost" in terms or "mobilisation_cost" in terms
        return Resource(**given(fields), in_file=terms.get("max"), is_rated=is_rated)

    data["activities"] = tuple(map(activity, data["activities"]))
    data["resources"] = tuple(map(resource, data.get("resources", ())))
    data["wbs"] = tuple(WbsElement(**fields) for fields in data.get("wbs", ()))
    data["risks"] = tuple(risk_of(each, timeline) for each in data.get("risks") or ())
    members = given(data, PROJECT_TIMES)
    if "calendar" in members:
        members.pop("period_minutes", None)
    if "due" in members:
        members["due"] = timeline.worked(None, members["due"]) // timeline.ticks_a_period
    return Project(**members, timeline=timeline)


def _part_calendar_faults(project: Project, pointer: str) -> Iterator[Fault]:
    if not isinstance(project.timeline, MixedTimeline):
        return
    covers, known = cache(project.timeline.covers), KNOWN.get()
    for index, activity in known.new_in(project) if known else enumerate(project.activities):
        for place, way in enumerate(activity.in_each_mode() if activity.id not in project.summaries else ()):
            others = {
                (name, part.calendar) for name, part in way.parts() if part.calendar != activity.calendar
            }
            keys = ("activities", index, *(("modes", place) if activity.modes else ()), "demands")
            for name in sorted(name for name, calendar in others if not covers(calendar, activity.calendar)):
                yield Fault(
                    pointer_to(pointer, *keys, name),
                    "Its calendar must work whenever the activity's does, or it could outlast the activity.",
                )
