"""Projects that are too large: by their counts, or by sums that could overflow the solver's 64 bits."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import cache, partial
from math import ceil
from typing import Any

from lowpeak.service.project import limits
from lowpeak.service.project.faults import Fault, pointer_to
from lowpeak.service.project.mixed_timeline import MixedTimeline
from lowpeak.service.project.model import Activity, Part, Project
from lowpeak.service.project.phrases import quoted
from lowpeak.service.project.timeline import Name, Timeline
from lowpeak.service.project.uncertainty import Delay
from lowpeak.service.validation.calendar_schema import days_in
from lowpeak.service.validation.known import of_its_activities
from lowpeak.service.validation.references import objects_in, ways_of


def count_faults(document: Mapping[str, Any], pointer: str) -> Iterator[Fault]:
    activities, resources = objects_in(document, "activities"), objects_in(document, "resources")
    others = document["calendars"] if isinstance(document.get("calendars"), dict) else {}

    ways = [way for activity in activities for _, way in ways_of(activity)]

    def size(members: Any) -> int:
        return len(members) if isinstance(members, list | dict) else 0

    def demands(given: Any) -> int:
        if not isinstance(given, dict):
            return size(given)
        return sum(len(demand) or 1 if isinstance(demand, list) else 1 for demand in given.values())

    for key, things, count, most in (
        ("resources", "resources", len(resources), limits.MAX_RESOURCES),
        ("wbs", "WBS elements", size(document.get("wbs")), limits.MAX_ACTIVITIES),
        ("activities", "activities", len(activities), limits.MAX_ACTIVITIES),
        ("activities", "links", sum(size(a.get("predecessors")) for a in activities), limits.MAX_LINKS),
        ("activities", "demands", sum(demands(way.get("demands")) for way in ways), limits.MAX_DEMANDS),
        ("activities", "modes", len(ways) - len(activities), limits.MAX_MODES),
        (
            "resources",
            "ranges of availability",
            sum(size(r.get("available")) for r in resources),
            limits.MAX_AVAILABILITY,
        ),
        ("risks", "risks", size(document.get("risks")), limits.MAX_RISKS),
        ("calendars", "more calendars", len(others), limits.MAX_CALENDARS),
    ):
        if count > most:
            detail = f"A project may have at most {most:,} {things}, and this one has {count:,}."
            yield Fault(pointer_to(pointer, key), detail)

    calendars: dict[tuple[str, ...], Any] = {("calendars", name): each for name, each in others.items()}
    calendars["calendar",] = document.get("calendar")
    days = 0
    for path, calendar in calendars.items():
        for key in ("holidays", "extra_days") if isinstance(calendar, dict) else ():
            if size(calendar.get(key)) > limits.MAX_CALENDAR_DAYS:
                detail = f"A calendar may have at most {limits.MAX_CALENDAR_DAYS:,} holidays and extra days."
                yield Fault(pointer_to(pointer, *path, key), detail)
            elif isinstance(calendar.get(key), list):
                days += sum(map(days_in, calendar[key]))
    if days > limits.MAX_CALENDAR_REACH and others:
        detail = (
            f"All calendars together may have at most {limits.MAX_CALENDAR_REACH:,} holidays and extra days."
        )
        yield Fault(pointer_to(pointer, "calendars"), detail)


def magnitude_faults(project: Project, pointer: str) -> Iterator[Fault]:
    """Though each number is within its limit."""
    horizon, unit = _horizon(project), "ticks" if project.timeline.is_mixed else "periods"
    if horizon > limits.MAX_HORIZON:
        yield Fault(
            pointer_to(pointer, "activities"),
            f"End to end, the durations and lags come to {horizon:,} {unit}, and the horizon may be at most "
            f"{limits.MAX_HORIZON:,}. Use a longer period.",
        )
        return
    parts, totals, stretches = of_its_activities(project, "demands", partial(_demands, project))
    for index, resource in enumerate(project.resources):
        if totals[resource.id] * horizon > limits.MAX_WORK:
            yield Fault(
                pointer_to(pointer, "resources", index),
                f"All demand for {quoted(resource.name or resource.id)}, times a horizon of {horizon:,} "
                f"{unit}, passes the limit of {limits.MAX_WORK:.0e}. Use a longer period or a larger unit.",
            )
        elif totals[resource.id] * horizon > limits.MAX_FINE_WORK and _is_too_fine(
            project, parts[resource.id]
        ):
            yield Fault(
                pointer_to(pointer, "resources", index),
                f"The demands for {quoted(resource.name or resource.id)} have more than two decimals, and "
                f"times their durations they pass {limits.MAX_FINE_WORK:.0e}. "
                "Round them, or use a longer period.",
            )
    if stretches > limits.MAX_STRETCHES:
        yield Fault(
            pointer_to(pointer, "activities"),
            f"Demands on resources that work on several calendars cover about {stretches:,} unbroken "
            f"stretches of work, and may cover at most {limits.MAX_STRETCHES:,}. Check the durations.",
        )


def _demands(project: Project) -> tuple[dict[str, list[Part]], Counter[str], int]:
    """By resource, its parts and their units in all; and how many stretches of work they cover."""
    timeline = project.timeline
    parts: dict[str, list[Part]] = defaultdict(list)
    totals: Counter[str] = Counter()
    for activity in project.work_in_each_mode:
        for resource_id, part in activity.parts():
            parts[resource_id].append(_at_its_longest(timeline, activity, part))
            totals[resource_id] += int(part.units) + 1
    return parts, totals, _stretches(timeline, parts) if isinstance(timeline, MixedTimeline) else 0


def _at_its_longest(timeline: Timeline, activity: Activity, part: Part) -> Part:
    """Roughly, by the regular weeks of the two calendars."""
    if not (part.lasts_to_finish and isinstance(timeline, MixedTimeline)):
        return part
    wider, own = timeline.ticks_a_cycle(part.calendar), timeline.ticks_a_cycle(activity.calendar)
    return part._replace(duration=activity.duration * wider // own - part.offset)


def _horizon(project: Project) -> int:
    key = ("length", project.uncertainty, project.risks)
    latest, length = of_its_activities(project, key, partial(_latest_and_length, project))
    return max(project.timeline.time_of(project.due or 0), project.deadline or 0, latest) + length


def _latest_and_length(project: Project) -> tuple[int, int]:
    """Of its activities: the latest of their dates, and their durations and lags end to end."""
    timeline = project.timeline
    latest = max(time or 0 for a in project.activities for time in (a.not_before, a.finish_by, a.start))

    @cache
    def span(calendar: Name, periods: int) -> int:
        if not isinstance(timeline, MixedTimeline):
            return max(0, periods)
        return (
            abs(periods) * timeline.ticks_a_period // timeline.ticks_a_cycle(calendar) + 1
        ) * timeline.cycle

    lags = (max([0, *(span(link.calendar, link.lag) for link in a.predecessors)]) for a in project.activities)
    delays: Counter[str] = Counter()
    for delay in (risk.effect for risk in project.risks if isinstance(risk.effect, Delay)):
        delays.update(dict.fromkeys(delay.activities, delay.duration))

    def at_most(activity: Activity) -> int:
        periods = max(mode.duration for mode in activity.modes or [activity])
        return (
            ceil(periods * project.spread_of(activity)[1]) + delays[activity.id]
            if project.is_uncertain
            else periods
        )

    longest = (span(a.calendar, at_most(a)) for a in project.work)
    # A maximum lag below 0 keeps its ends apart too.
    leads = (span(link.calendar, -min(0, link.max_lag or 0)) for _, link in project.lagged_links)
    return latest, sum(longest) + sum(lags) + sum(leads)


def _is_too_fine(project: Project, parts: list[Part]) -> bool:
    work = sum((part.units * part.duration for part in parts), Decimal(0)) * project.timeline.ticks_a_period
    return work > limits.MAX_FINE_WORK and any(part.units * 100 % 1 for part in parts)


def _stretches(timeline: MixedTimeline, parts: Mapping[str, list[Part]]) -> int:
    """At the rate of each calendar's regular week."""
    weekly = [sum(end > timeline.repeats_from for _, end in table) for table in timeline.tables]
    key, ticks_a_cycle = cache(timeline.key), cache(timeline.ticks_a_cycle)
    return sum(
        part.duration * timeline.ticks_a_period * weekly[key(part.calendar)] // ticks_a_cycle(part.calendar)
        for each in parts.values()
        if len({key(part.calendar) for part in each}) > 1
        for part in each
    )
