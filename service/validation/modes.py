"""Faults of modes, and of resources that are used up. These checks read the raw document."""

from collections.abc import Iterator, Mapping
from typing import Any

from lowpeak.service.project.faults import Fault, pointer_to
from lowpeak.service.project.phrases import listed, quoted
from lowpeak.service.validation.demands import part_faults
from lowpeak.service.validation.references import objects_in, ways_of

_NOT_OF_USED_UP = ("period_cost", "mobilisation_cost", "available")


def mode_faults(document: Mapping[str, Any], pointer: str) -> Iterator[Fault]:
    used_up = set()
    for index, resource in enumerate(objects_in(document, "resources")):
        if resource.get("renewable") is not False:
            continue
        used_up.add(str(resource.get("id")))
        for key in (key for key in _NOT_OF_USED_UP if resource.get(key) not in (None, [])):
            detail = (
                "A resource that is used up has no stay and no dates: only `unit_cost`, `owned` and `max`."
            )
            yield Fault(pointer_to(pointer, "resources", index, key), detail)
    activities = objects_in(document, "activities")
    summaries = {parent for activity in activities if isinstance(parent := activity.get("parent"), str)}
    for index, activity in enumerate(activities):
        where = f"{pointer}/activities/{index}"
        yield from _list_faults(activity, where, is_summary=str(activity.get("id")) in summaries)
        for keys, way in ways_of(activity):
            yield from part_faults(way, pointer_to(where, *keys))
            demands = way.get("demands")
            for name in used_up.intersection(demands) if isinstance(demands, dict) else ():
                if isinstance(way["demands"][name], dict | list):
                    detail = "Must be a number: of a resource that is used up, a demand is the total."
                    yield Fault(pointer_to(where, *keys, "demands", name), detail)


def _list_faults(activity: Mapping[str, Any], pointer: str, *, is_summary: bool) -> Iterator[Fault]:
    modes, fixed = objects_in(activity, "modes"), activity.get("mode")
    if activity.get("modes") is None:
        if isinstance(fixed, str):
            yield Fault(pointer_to(pointer, "mode"), "The activity has no `modes` for this to name.")
        return
    if beside := [f"`{key}`" for key in ("duration", "demands") if activity.get(key) not in (None, {})]:
        detail = f"Give `modes` or {' and '.join(beside)}, not both. Each mode has its own."
        yield Fault(pointer_to(pointer, "modes"), detail)
    if is_summary:
        yield Fault(
            pointer_to(pointer, "modes"), "A summary has no modes. Give them to the activities under it."
        )
    places: dict[str, int] = {}
    for place, mode in enumerate(modes):
        if isinstance(name := mode.get("id"), str) and places.setdefault(name, place) != place:
            first = pointer_to(pointer, "modes", places[name])
            detail = f"The id {quoted(name)} is repeated: {first} has it too."
            yield Fault(pointer_to(pointer, "modes", place, "id"), detail)
    if isinstance(fixed, str) and places and fixed not in places:
        detail = f"There is no mode {quoted(fixed)}. The activity has {listed(map(quoted, places))}."
        yield Fault(pointer_to(pointer, "mode"), detail)
