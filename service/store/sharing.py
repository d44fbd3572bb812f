"""How a job's project differs from its batch's, so that what they share is stored once.

A difference is null where a value is the shared one, and else has one member:

    {"value": ...}               anything, whole
    {"members": {key: ...}}      an object, with a difference for each of its members
    {"runs": [[0, 7], ...]}      a list, of ranges of the shared one and of items that are `{"value": ...}`
"""

from typing import Any


def difference(shared: Any, own: Any) -> Any:
    if isinstance(shared, list) and isinstance(own, list) and own is not shared:
        return {"runs": _runs(shared, own)}
    if own is shared:
        return None
    if isinstance(shared, dict) and isinstance(own, dict):
        return {"members": {key: difference(shared.get(key), value) for key, value in own.items()}}
    return {"value": own}


def applied(shared: Any, change: Any) -> Any:
    if change is None:
        return shared
    if "members" in change:
        return {key: applied(shared.get(key), inner) for key, inner in change["members"].items()}
    if "runs" in change:
        runs = (shared[slice(*run)] if isinstance(run, list) else [run["value"]] for run in change["runs"])
        return [item for run in runs for item in run]
    return change["value"]


def _runs(shared: list[Any], own: list[Any]) -> list[Any]:
    """An adjustment leaves the very objects that it does not change, so those need no comparing."""
    places = {id(item): place for place, item in enumerate(shared)}
    runs: list[Any] = []
    for index, item in enumerate(own):
        place = places.get(id(item))
        if place is None and index < len(shared) and item == shared[index]:
            place = index
        if place is None:
            runs.append({"value": item})
        elif runs and isinstance(runs[-1], list) and runs[-1][1] == place:
            runs[-1][1] += 1
        else:
            runs.append([place, place + 1])
    return runs
