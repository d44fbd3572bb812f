"""Faults in how the parts of a project name one another.

These checks read the raw document and pass over whatever has the wrong shape, so that a broken field
hides no fault elsewhere.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from lowpeak.service.project import limits
from lowpeak.service.project.cycles import cycle_fault, disjoint_cycles, spelt_cycle
from lowpeak.service.project.faults import Fault, pointer_to
from lowpeak.service.project.model import LINK_TYPES
from lowpeak.service.project.names import distinct_names
from lowpeak.service.project.outline import End, Nodes, Outline
from lowpeak.service.project.phrases import quoted, shortened, suggestion
from lowpeak.service.validation.demands import written_parts

#: How many ids may be compared in all, in search of the one that was meant.
_SUGGESTION_BUDGET = 20_000

_ENDS_OF_DATES = {
    "not_before": (End.START_GATE,),
    "finish_by": (End.FINISH_GATE,),
    "start": (End.START_GATE, End.FIRST_START),
}


class _Written(NamedTuple):
    """A link, with its ends as positions."""

    predecessor: int
    successor: int
    type: str
    where: tuple[object, ...]
    has_max_lag: bool


def objects_in(document: Mapping[str, Any], key: str) -> list[Mapping[str, Any]]:
    """A list's members, with an empty object in the place of anything else."""
    members = document.get(key)
    return [m if isinstance(m, dict) else {} for m in members] if isinstance(members, list) else []


def ways_of(activity: Mapping[str, Any]) -> Iterator[tuple[tuple[object, ...], Mapping[str, Any]]]:
    """What has a duration and demands, with its keys from the activity on: the activity, and each mode."""
    yield (), activity
    for place, mode in enumerate(objects_in(activity, "modes")):
        yield ("modes", place), {**mode, "calendar": activity.get("calendar")}


def names_in(members: Sequence[Mapping[str, Any]]) -> list[str]:
    """What a message calls each of them. Empty for one that has no id."""

    def text(value: object) -> str:
        return shortened(value) if isinstance(value, str) else ""

    ids = [text(member.get("id")) for member in members]
    names = distinct_names((key, text(each.get("name"))) for key, each in zip(ids, members, strict=True))
    return [names[key] if key else "" for key in ids]


class References:
    def __init__(self, document: Mapping[str, Any], pointer: str) -> None:
        self._pointer = pointer
        self._activities = objects_in(document, "activities")
        self._comparisons_left = _SUGGESTION_BUDGET
        self.faults: list[Fault] = []
        resources = self._positions(objects_in(document, "resources"), "resources")
        self._position = self._positions(self._activities, "activities")
        if isinstance(document.get("resources", []), list):
            self._check_demands(resources)
        outline = self._outline()
        self._check_links(outline, objects_in(document, "risks"))
        #: Those that some work, lag or demand runs on.
        self.calendars_in_use: set[str] = set()
        self._check_calendars(document, outline)
        self._check_wbs(objects_in(document, "wbs"))

    def _add(self, detail: str, *keys: object) -> None:
        if len(self.faults) <= limits.MAX_FAULTS:
            self.faults.append(Fault(pointer_to(self._pointer, *keys), detail))

    def _add_unknown(self, kind: str, name: str, known: Collection[str], *keys: object) -> None:
        if len(self.faults) > limits.MAX_FAULTS:
            return
        self._comparisons_left -= len(known)
        hint = suggestion(name, known) if self._comparisons_left >= 0 else ""
        self._add(f"There is no {kind} {quoted(name)}.{hint}", "activities", *keys)

    def _name(self, index: int) -> str:
        return self._names[index] or f"(activity {index})"

    @cached_property
    def _names(self) -> list[str]:
        return names_in(self._activities)

    def _positions(self, members: list[Mapping[str, Any]], key: str) -> dict[str, int]:
        positions: dict[str, int] = {}
        for index, member in enumerate(members):
            name = member.get("id")
            if isinstance(name, str) and positions.setdefault(name, index) != index:
                first = pointer_to(self._pointer, key, positions[name])
                self._add(f"The id {quoted(name)} is repeated: {first} has it too.", key, index, "id")
        return positions

    def _check_wbs(self, elements: list[Mapping[str, Any]]) -> None:
        positions, depths = self._positions(elements, "wbs"), [1] * len(elements)
        for index, element in enumerate(elements):
            if not isinstance(parent := element.get("parent"), str):
                continue
            if positions.get(parent, index) >= index:
                self._add(f"No earlier element has the id {quoted(parent)}.", "wbs", index, "parent")
                continue
            depths[index] = depths[positions[parent]] + 1
            if depths[index] == limits.MAX_OUTLINE_DEPTH + 1:
                self._add(f"Elements may be nested at most {limits.MAX_OUTLINE_DEPTH} deep.", "wbs", index)
        for index, activity in enumerate(self._activities):
            if isinstance(name := activity.get("wbs"), str) and name not in positions:
                self._add_unknown("WBS element", name, positions, index, "wbs")

    def _check_demands(self, resources: Collection[str]) -> None:
        for index, activity in enumerate(self._activities):
            for keys, way in ways_of(activity):
                demands = way.get("demands")
                for name in demands if isinstance(demands, dict) else ():
                    if name not in resources:
                        self._add_unknown("resource", str(name), resources, index, *keys, "demands", name)

    def _check_calendars(self, document: Mapping[str, Any], outline: Outline) -> None:
        known = document.get("calendars") or {}
        if not isinstance(known, dict):
            return
        if known and document.get("calendar") is None:
            self._add(
                "Missing: `calendars` needs the default calendar, which sets the start and the period.",
                "calendar",
            )
        for index, activity in enumerate(self._activities):
            links = (
                (("predecessors", place), link)
                for place, link in enumerate(objects_in(activity, "predecessors"))
            )
            parts = (
                ((*keys, *more), part) for keys, way in ways_of(activity) for more, part in written_parts(way)
            )
            for keys, owner in (((), activity), *links, *parts):
                if not isinstance(name := owner.get("calendar"), str) or not name:
                    continue
                if name not in known:
                    self._add_unknown("calendar", name, known, index, *keys, "calendar")
                elif keys[:1] == ("predecessors",) or not outline.is_summary(index):
                    self.calendars_in_use.add(name)

    def _outline(self) -> Outline:
        named = [name if isinstance(name := a.get("parent"), str) else None for a in self._activities]
        parents = [None if name is None else self._position.get(name) for name in named]
        summaries = set(parents)
        for index, (activity, name) in enumerate(zip(self._activities, named, strict=True)):
            if name and name not in self._position:
                self._add_unknown("activity", name, self._position, index, "parent")
            has_length = activity.get("duration") is not None or activity.get("modes") is not None
            if activity and not has_length and index not in summaries:
                detail = "Missing: only a summary needs no duration. A milestone has 0."
                self._add(detail, "activities", index, "duration")

        arcs = [(index, parent) for index, parent in enumerate(parents) if parent is not None]
        for loop in disjoint_cycles(len(parents), arcs) if arcs else ():
            names = spelt_cycle(map(self._name, [*loop, loop[0]]))
            self._add(f"The parents form a cycle: {names}.", "activities", loop[0], "parent")
        outline = Outline(parents)
        too_deep = [index for index, depth in outline.depth.items() if depth > limits.MAX_OUTLINE_DEPTH]
        if too_deep:
            detail = f"Summaries may be nested at most {limits.MAX_OUTLINE_DEPTH} deep."
            self._add(detail, "activities", too_deep[0], "parent")
        return outline

    def _links(self, risks: Sequence[Mapping[str, Any]]) -> Iterator[_Written]:
        """Those that name an activity. All of the risks may happen at once, so their links count too."""
        for index, activity in enumerate(self._activities):
            links = activity.get("predecessors")
            for place, link in enumerate(links if isinstance(links, list) else ()):
                is_object = isinstance(link, dict)
                name, kind = (link.get("id"), link.get("type")) if is_object else (link, "FS")
                if not isinstance(name, str):
                    continue
                if name in self._position:
                    has_max_lag = is_object and link.get("max_lag") is not None
                    where = ("activities", index, "predecessors", place)
                    yield _Written(
                        self._position[name], index, kind if kind in LINK_TYPES else "FS", where, has_max_lag
                    )
                else:
                    self._add_unknown("activity", name, self._position, index, "predecessors", place)
        for index, link in enumerate(risk.get("link") for risk in risks):
            names = (
                [link.get(end) for end in ("predecessor", "successor")] if isinstance(link, dict) else [None]
            )
            if all(isinstance(name, str) and name in self._position for name in names):
                predecessor, successor = (self._position[str(name)] for name in names)
                yield _Written(predecessor, successor, "FS", ("risks", index, "link"), False)

    def _check_links(self, outline: Outline, risks: Sequence[Mapping[str, Any]]) -> None:
        nodes = Nodes(outline, len(self._activities))
        written_at: dict[tuple[int, int], tuple[object, ...]] = {}
        for predecessor, successor, kind, where, has_max_lag in self._links(risks):
            if predecessor == successor:
                name = self._name(successor)
                self._add(f"The links form a cycle: {name} -> {name}. It cannot follow itself.", *where)
            elif outline.contains(predecessor, successor) or outline.contains(successor, predecessor):
                summary, member = sorted((predecessor, successor), key=outline.depth.__getitem__)
                self._add(
                    f"{self._name(summary)} is a summary that holds {self._name(member)} and takes its "
                    "dates from it, so a link between them is a cycle. Link an activity inside it instead.",
                    *where,
                )
            else:
                written_at.setdefault(nodes.linked(predecessor, successor, kind), where)
                if has_max_lag:
                    nodes.linked_back(predecessor, successor, kind)

        for index, activity in enumerate(self._activities):
            for key, ends in _ENDS_OF_DATES.items() if outline.is_summary(index) else ():
                for end in ends if activity.get(key) is not None else ():
                    nodes.at(index, end)
        if len(written_at) + sum(outline.size(summary) for summary, _ in nodes.ends) > limits.MAX_LINKS:
            self._add(
                f"A project may have at most {limits.MAX_LINKS:,} links, and each linked or dated end of a "
                "summary counts once for every activity under it.",
                "activities",
            )
            return

        arcs = [*written_at, *(arc for _, ties in nodes.ties() for arc in ties)]
        for cycle in disjoint_cycles(len(nodes.owners), arcs):
            closed = [*cycle, cycle[0]]
            places = [written_at[arc] for arc in pairwise(closed) if arc in written_at]
            owners = [owner for owner, _ in groupby(nodes.owners[node] for node in closed)]
            detail = cycle_fault(map(self._name, owners), has_summary=any(map(outline.is_summary, owners)))
            self._add(detail, *next((where for where in places if where[0] == "risks"), places[-1]))
