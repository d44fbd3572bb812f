"""Estimates, risks and a confidence, held against the project that they are of."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from lowpeak.service.project.faults import Fault, pointer_to
from lowpeak.service.project.model import Project
from lowpeak.service.project.phrases import quoted, suggestion
from lowpeak.service.project.timeline import Timeline
from lowpeak.service.project.uncertainty import Delay, ExtraLink, Loss, Risk
from lowpeak.service.validation.times import tick_of

#: Each takes a pass over all ids.
_MOST_SUGGESTIONS = 10
_NOTHING_UNCERTAIN = (
    "Nothing in the project is uncertain. Give it an uncertainty, such as 'typical', or estimates or risks."
)


def risk_of(loaded: Mapping[str, Any], timeline: Timeline) -> Risk:
    effect: Delay | Loss | ExtraLink
    if "delay" in loaded:
        effect = Delay(tuple(loaded["delay"]["activities"]), loaded["delay"]["duration"])
    elif "loss" in loaded:
        begin, end = (
            tick_of(loaded["loss"]["begin"], "from", timeline),
            tick_of(loaded["loss"]["end"], "to", timeline),
        )
        effect = Loss(**loaded["loss"] | {"begin": begin, "end": end})
    else:
        effect = ExtraLink(**loaded["link"])
    return Risk(loaded["probability"], effect)


def uncertainty_faults(project: Project, pointer: str) -> Iterator[Fault]:
    if project.confidence is not None and not project.is_uncertain:
        yield Fault(pointer_to(pointer, "confidence"), _NOTHING_UNCERTAIN)
    yield from _estimate_faults(project, pointer)
    ids = _Ids(project)
    for index, (_, effect) in enumerate(project.risks):
        for keys, detail in _risk_faults(project, effect, ids):
            if detail:
                yield Fault(pointer_to(pointer, "risks", index, *keys), detail)


def _estimate_faults(project: Project, pointer: str) -> Iterator[Fault]:
    for index, activity in enumerate(project.activities):
        if (estimate := activity.estimate) is None:
            continue
        where, duration = pointer_to(pointer, "activities", index, "estimate"), activity.duration
        if activity.id in project.summaries:
            yield Fault(where, "A summary has no estimate. Give them to the activities under it.")
        elif not duration and estimate.max:
            yield Fault(where, "A milestone has no duration to vary. A risk can delay it.")
        elif estimate.min > duration:
            yield Fault(pointer_to(where, "min"), f"Must be at most the duration, which is {duration:,}.")
        elif estimate.max < duration:
            yield Fault(pointer_to(where, "max"), f"Must be at least the duration, which is {duration:,}.")


class _Ids:
    """Each method says what is wrong with an id, if anything is."""

    def __init__(self, project: Project) -> None:
        self._summaries, self._suggestions = project.summaries, 0
        self._activities = {activity.id for activity in project.activities}
        self._is_renewable = {resource.id: resource.renewable for resource in project.resources}

    def of_work(self, name: str) -> str | None:
        if name in self._summaries:
            return f"{quoted(name)} is a summary. Name an activity under it."
        return None if name in self._activities else self._unknown("activity", name, self._activities)

    def of_crew(self, name: str) -> str | None:
        if name not in self._is_renewable:
            return self._unknown("resource", name, self._is_renewable)
        return None if self._is_renewable[name] else f"{quoted(name)} is used up, so it has no units to lose."

    def _unknown(self, kind: str, name: str, known: Collection[str]) -> str:
        self._suggestions += 1
        hint = suggestion(name, sorted(known)) if self._suggestions <= _MOST_SUGGESTIONS else ""
        return f"There is no {kind} {quoted(name)}.{hint}"


def _risk_faults(
    project: Project, effect: Delay | Loss | ExtraLink, ids: _Ids
) -> Iterator[tuple[tuple[object, ...], str | None]]:
    if isinstance(effect, Delay):
        first: dict[str, int] = {}
        for place, name in enumerate(effect.activities):
            is_repeated = first.setdefault(name, place) != place
            yield (
                ("delay", "activities", place),
                f"{quoted(name)} is repeated." if is_repeated else ids.of_work(name),
            )
    elif isinstance(effect, Loss):
        yield ("loss", "resource"), ids.of_crew(effect.resource)
        timeline = project.timeline
        periods = (
            timeline.worked(None, effect.end) - timeline.worked(None, effect.begin)
        ) // timeline.ticks_a_period
        if (effect.duration or 0) > periods:
            yield ("loss", "duration"), f"Must be at most {periods:,}, the periods from `from` to `to`."
    else:
        yield ("link", "predecessor"), ids.of_work(effect.predecessor)
        yield ("link", "successor"), ids.of_work(effect.successor)
