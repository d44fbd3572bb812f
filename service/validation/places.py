"""Says what a pointer into a project stands for, to a planner who has never seen its JSON."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from lowpeak.service.project.faults import Fault
from lowpeak.service.project.phrases import shortened
from lowpeak.service.validation.references import names_in, objects_in

#: A field that is not here is called by its own name.
_FIELDS = {
    "due": "due date",
    "tardiness_cost": "cost of being late",
    "unit_cost": "price of a unit",
    "period_cost": "price of time on site",
    "mobilisation_cost": "price of an arrival",
    "owned": "units owned",
    "max": "limit",
    "available": "availability",
    "from_file": "what its file says",
    "not_before": "earliest start",
    "finish_by": "latest finish",
    "start": "fixed start",
    "planned_start": "planned start",
    "parent": "summary",
    "wbs": "WBS",
}
_MEMBERS = {"activities": "Activity", "resources": "Resource", "wbs": "WBS element", "risks": "Risk"}


def with_places(faults: Iterable[Fault], document: Mapping[str, Any], pointer: str) -> list[Fault]:
    """`pointer` is the document's own. It passes over whatever has the wrong shape."""
    members = {key: objects_in(document, key) for key in _MEMBERS}
    names = {key: _names(members[key], noun) for key, noun in _MEMBERS.items()}

    def place(path: Sequence[str]) -> str:
        if not path:
            return ""
        key, *inner = path
        if not (inner and members.get(key)):
            label = _FIELDS.get(key, shortened(key))
            return label[:1].upper() + label[1:]
        index = int(inner[0])
        name = names[key][index]
        return f"{name}, {_label(members[key][index], inner[1])}" if len(inner) > 1 else name

    return [replace(f, place=place(f.pointer.removeprefix(pointer).split("/")[1:])) for f in faults]


def _label(member: Mapping[str, Any], field: str) -> str:
    if field == "start" and member.get("pin") is not None:
        return "pin"
    return _FIELDS.get(field, shortened(field))


def _names(members: Sequence[Mapping[str, Any]], noun: str) -> list[str]:
    numbered = enumerate(names_in(members), 1)
    return [f"{noun} '{name}'" if name else f"{noun} number {number:,}" for number, name in numbered]
