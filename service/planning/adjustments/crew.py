"""The adjustments of modes: `crew`, which makes them, and `modes`, which fixes one."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from lowpeak.service.planning.crew_sizes import Range, Sized, other_sizes
from lowpeak.service.planning.pins import by_id_of, unknown_activities
from lowpeak.service.planning.resource_names import name_of, resource_ids
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.model import AS_PLANNED, AT_ONCE, Activity, Demand, Part, Project
from lowpeak.service.project.money import printed
from lowpeak.service.project.phrases import UNDATED_DAY_MINUTES, listed, quoted
from lowpeak.service.results.lengths import periods_a_day
from lowpeak.service.validation.loading import load_project
from lowpeak.service.validation.references import objects_in


def merged_crew(earlier: Mapping[str, Any] | None, later: Mapping[str, Any]) -> Document:
    """A range of None is dropped."""
    merged = {**(earlier or {}), **later}
    for key in ("activities", "resources"):
        merged[key] = {**(earlier or {}).get(key, {}), **later.get(key, {})}
    return merged


def with_crew_sizes(document: Document, crew: Mapping[str, Any] | None) -> Document:
    """Its ranges add to those that the project has. With None, it has its planned crews again."""
    former = document.get("modes_from")
    plain = {key: value for key, value in document.items() if key != "modes_from"}
    plain["activities"] = [as_planned(activity) for activity in document["activities"]]
    if crew is None:
        return plain
    if faults := unknown_activities(crew.get("activities", ()), by_id_of(plain["activities"])):
        raise InvalidInput(faults)
    ids = resource_ids(crew.get("resources", ()), document.get("resources", ()))
    crew = {**crew, "resources": {ids[label]: given for label, given in crew.get("resources", {}).items()}}
    crew = _tidied(merged_crew(former if isinstance(former, dict) else None, crew))
    sizing = _Sizing(load_project({**plain, "due": None, "deadline": 0}), crew)
    activities = map(sizing.of, plain["activities"], sizing.project.activities, document["activities"])
    return {**plain, "modes_from": crew, "activities": list(activities)}


def has_crew_sizes(activity: Document) -> bool:
    return any(mode.get("id") == AS_PLANNED for mode in objects_in(activity, "modes")[:1])


def as_planned(activity: Document) -> Document:
    """Without what `crew` made of it."""
    if activity.get("may_wait") and activity.get("start") is None:
        return _renamed(activity, "not_before", "start")
    if not has_crew_sizes(activity):
        return activity
    own = {key: value for key, value in activity["modes"][0].items() if key in ("duration", "demands")}
    return {key: value for key, value in activity.items() if key not in ("modes", "mode")} | own


def with_fixed_modes(activities: list[Document], fixed: Mapping[str, str | None]) -> list[Document]:
    """None sets an activity free to have any of its modes."""
    by_id = by_id_of(activities)
    faults = unknown_activities(fixed, by_id)
    for name, mode in fixed.items():
        modes = by_id.get(name, {}).get("modes")
        known = (
            [str(each.get("id")) for each in modes if isinstance(each, dict)]
            if isinstance(modes, list)
            else []
        )
        if name in by_id and mode is not None and mode not in known:
            choice = f"It has {listed(map(quoted, known))}." if known else "It has none to choose from."
            faults.append(Fault("", f"{quoted(name_of(by_id[name]))} has no mode {quoted(mode)}. {choice}"))
    if faults:
        raise InvalidInput(faults)
    changed = {id(by_id[name]): {**by_id[name], "mode": mode} for name, mode in fixed.items()}
    return [changed.get(id(activity), activity) for activity in activities]


def _renamed(activity: Document, old: str, new: str) -> Document:
    return {new if key == old else key: value for key, value in activity.items() if key != new}


def _tidied(crew: Document) -> Document:
    for key in ("activities", "resources"):
        crew[key] = {name: given for name, given in crew[key].items() if given is not None}
    return {key: value for key, value in crew.items() if value}


def _range(given: Mapping[str, Any]) -> Range | None:
    return Range(Decimal(str(given["min"])), Decimal(str(given["max"]))) if "min" in given else None


class _Sizing:
    def __init__(self, project: Project, crew: Mapping[str, Any]) -> None:
        self.project, self._usual = project, _range(crew)
        self._by_activity, self._by_resource = (
            {name: found for name, given in crew.get(key, {}).items() if (found := _range(given))}
            for key in ("activities", "resources")
        )
        self._crews = {r.id for r in project.resources if (r.id, r.name) != AT_ONCE}
        self._days = {name: self._day(name) for name in (None, *project.calendars)}

    def _day(self, calendar: str | None) -> int:
        """Its periods, or 1 if they are not a whole number."""
        minutes = self.project.period_minutes
        periods = UNDATED_DAY_MINUTES / minutes if minutes else periods_a_day(self.project, calendar)
        return int(periods) if periods == int(periods) else 1

    def of(self, given: Document, activity: Activity, former: Document) -> Document:
        if activity.may_wait and activity.pin is None:
            # Smaller crews hold up its predecessors, and its tool has the rest of it wait for them.
            return _renamed(given, "start", "not_before")
        if activity.modes or not activity.may_change_crew or activity.id in self.project.summaries:
            return given
        crews = [name for name, demand in activity.demands.items() if demand and name in self._crews]
        own = self._by_activity.get(activity.id)
        ranges = {name: found for name in crews if (found := own or self._by_resource.get(name, self._usual))}
        binding = {} if own else {name: ranges[name] for name in crews if name in self._by_resource}
        if not ranges or not (sizes := other_sizes(activity, ranges, binding, self._days[activity.calendar])):
            return given
        modes = [{"id": AS_PLANNED, "duration": given["duration"], "demands": given["demands"]}]
        modes += (_written(activity, size) for size in sizes)
        fixed = {"mode": former["mode"]} if any(mode["id"] == former.get("mode") for mode in modes) else {}
        return {k: v for k, v in given.items() if k not in ("duration", "demands")} | {"modes": modes} | fixed


def _written(activity: Activity, size: Sized) -> Document:
    def part(given: Part) -> Document:
        members = {"units": printed(given.units), "offset": given.offset}
        members |= {} if given.lasts_to_finish else {"duration": given.duration}
        return members | ({} if given.calendar == activity.calendar else {"calendar": given.calendar})

    def demand(given: Demand) -> Any:
        return list(map(part, given)) if isinstance(given, tuple) else printed(given)

    demands = {name: demand(given) for name, given in (*size.demands.items(), *activity.uses.items())}
    return {"id": f"lasts-{size.duration}", "duration": size.duration, "demands": demands}
