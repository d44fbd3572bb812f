"""From a document to a `Project`, or to all that is wrong with it."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from marshmallow import ValidationError

from service.project import limits
from service.project.calendar import Calendar
from service.project.faults import Fault, InvalidInput, pointer_to
from service.project.model import Activity, Project, Resource
from service.project.phrases import quoted
from service.validation.messages import faults_of
from service.validation.options_schema import OptionsSchema
from service.validation.periods import ACTIVITY_TIMES, PROJECT_TIMES, period_of
from service.validation.project_schema import ProjectSchema
from service.validation.references import References, objects_in
from service.validation.scalars import kind_of, time_or_moment
from solver.searches.options import Options

_PROJECT_SCHEMA = ProjectSchema()
_OPTIONS_SCHEMA = OptionsSchema()


def load_options(document: Any, pointer: str = "") -> Options:
    options: Options = _OPTIONS_SCHEMA.load_or_refuse({} if document is None else document, pointer)
    return options


def refuse_oversized_search(project: Project, options: Options, pointer: str = "") -> None:
    """The evolutionary algorithms hold a whole schedule for each member of their population."""
    is_ga = options.algorithm == "ga"
    members = options.ga.population if is_ga else options.mbs_maea.rows * options.mbs_maea.columns
    if members * len(project.activities) > limits.MAX_GENES:
        most = limits.MAX_GENES // len(project.activities)
        detail = f"With {len(project.activities):,} activities, the population may be at most {most:,}."
        raise InvalidInput([Fault(pointer_to(pointer, "ga" if is_ga else "mbs-maea"), detail)])


def load_project(document: Any, pointer: str = "") -> Project:
    if not isinstance(document, dict):
        raise InvalidInput([Fault(pointer, f"A project must be a JSON object, not {kind_of(document)}.")])
    # Counting comes first, so that an oversized project is refused without being read.
    if faults := list(_count_faults(document, pointer)):
        raise InvalidInput(faults)

    try:
        data: Any = _PROJECT_SCHEMA.load(document)
    except ValidationError as error:
        data, faults = error.valid_data or {}, faults_of(error.messages, pointer)
    faults += _target_faults(document, pointer)
    calendar = data.get("calendar")
    if isinstance(calendar, Calendar) or document.get("calendar") is None:
        faults += _date_faults(document, calendar, pointer)
    faults += References(document, pointer).faults
    if faults:
        raise InvalidInput(sorted(faults, key=lambda fault: _place(fault.pointer.removeprefix(pointer))))

    project = _project(data, calendar)
    if faults := list(_magnitude_faults(project, pointer)):
        raise InvalidInput(faults)
    return project


def _place(pointer: str) -> tuple[int, int]:
    """Orders faults as a reader meets them: the project's own, then by resource, then by activity."""
    _, key, index, *_ = f"{pointer}//".split("/")
    rank = {"resources": 1, "activities": 2}.get(key, 0)
    return rank, int(index) if rank and index else -1


def _count_faults(document: Mapping[str, Any], pointer: str) -> Iterator[Fault]:
    activities = objects_in(document, "activities")

    def total(key: str) -> int:
        return sum(len(members) for a in activities if isinstance(members := a.get(key), (list, dict)))

    for key, things, count, most in (
        ("resources", "resources", len(objects_in(document, "resources")), limits.MAX_RESOURCES),
        ("activities", "activities", len(activities), limits.MAX_ACTIVITIES),
        ("activities", "links", total("predecessors"), limits.MAX_LINKS),
        ("activities", "demands", total("demands"), limits.MAX_DEMANDS),
    ):
        if count > most:
            detail = f"A project may have at most {most:,} {things}, and this one has {count:,}."
            yield Fault(pointer_to(pointer, key), detail)
    calendar = document.get("calendar")
    for key in ("holidays", "extra_days") if isinstance(calendar, dict) else ():
        if len(objects_in(document["calendar"], key)) > limits.MAX_CALENDAR_DAYS:
            detail = f"A calendar may have at most {limits.MAX_CALENDAR_DAYS:,} holidays and extra days."
            yield Fault(pointer_to(pointer, "calendar", key), detail)


def _target_faults(document: Mapping[str, Any], pointer: str) -> Iterator[Fault]:
    if document.get("due") is None and document.get("deadline") is None:
        detail = "A project needs a due date (`due`, with a `tardiness_cost`), a `deadline`, or both."
        yield Fault(pointer_to(pointer, "due"), detail)
    elif document.get("due") is not None and document.get("tardiness_cost") is None:
        detail = "Missing: `due` needs the price of a late period. For a date that must hold, use `deadline`."
        yield Fault(pointer_to(pointer, "tardiness_cost"), detail)


def _date_faults(document: Mapping[str, Any], calendar: Calendar | None, pointer: str) -> Iterator[Fault]:
    owners: list[tuple[tuple[object, ...], Mapping[str, Any], tuple[str, ...]]] = [
        ((), document, PROJECT_TIMES)
    ]
    owners += [
        (("activities", i), a, ACTIVITY_TIMES) for i, a in enumerate(objects_in(document, "activities"))
    ]
    for path, owner, keys in owners:
        for key in keys:
            if not isinstance(owner.get(key), str):
                continue
            try:
                moment = time_or_moment(owner[key])
            except ValidationError:
                continue  # The schema has reported it.
            try:
                period_of(moment, key, calendar)
            except ValidationError as error:
                yield from faults_of(error.messages, pointer_to(pointer, *path, key))


def _project(data: dict[str, Any], calendar: Calendar | None) -> Project:
    def given(fields: dict[str, Any], times: tuple[str, ...] = ()) -> dict[str, Any]:
        return {
            key: period_of(value, key, calendar) if key in times else value
            for key, value in fields.items()
            if value is not None
        }

    def activity(fields: dict[str, Any]) -> Activity:
        fields["predecessors"] = tuple(fields.get("predecessors") or ())
        return Activity(**given(fields, ACTIVITY_TIMES))

    data["activities"] = tuple(map(activity, data["activities"]))
    data["resources"] = tuple(Resource(**given(fields)) for fields in data.get("resources", ()))
    return Project(**given(data, PROJECT_TIMES))


def _magnitude_faults(project: Project, pointer: str) -> Iterator[Fault]:
    """Sums that could overflow the solver's 64-bit integers, though each number is within its limit."""
    work = [activity for activity in project.activities if activity.id not in project.summaries]
    dates = [time or 0 for a in project.activities for time in (a.not_before, a.finish_by, a.start)]
    horizon = max(project.due or 0, project.deadline or 0, *dates) + sum(a.duration for a in work)
    horizon += sum(max([0, *(link.lag for link in a.predecessors)]) for a in project.activities)
    if horizon > limits.MAX_HORIZON:
        yield Fault(
            pointer_to(pointer, "activities"),
            f"End to end, the durations and lags come to {horizon:,} periods, and the horizon may be at most "
            f"{limits.MAX_HORIZON:,}. Use a longer period.",
        )
        return
    totals: Counter[str] = Counter()
    for activity in work:
        for resource_id, amount in activity.demands.items():
            totals[resource_id] += int(amount) + 1
    for index, resource in enumerate(project.resources):
        if totals[resource.id] * horizon > limits.MAX_WORK:
            yield Fault(
                pointer_to(pointer, "resources", index),
                f"All demand for {quoted(resource.id)}, times a horizon of {horizon:,} periods, passes "
                f"the limit of {limits.MAX_WORK:.0e}. Use a longer period or a larger unit.",
            )
