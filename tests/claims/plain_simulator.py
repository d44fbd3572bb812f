"""Plays a schedule out slot by slot, from docs/uncertainty.md. It shares no code with ours."""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise


class OneCalendar:
    """As the calendar judge's `Slots`, for a project with no dates."""

    length = 1

    def from_on(self, calendar, time):
        return range(time, 5000)

    def lagged(self, link, time):
        return time + link.get("lag", 0)


def _time(slots, given, *, is_end=False):
    return given if isinstance(given, int) else slots.finish(given) if is_end else slots.start(given)


def _loads(slots, activity, duration, start, finish):
    """By resource and slot. Offsets and lengths stretch with the duration."""
    loads, planned = defaultdict(Fraction), activity["duration"]
    for name, demand in activity.get("demands", {}).items() if planned else ():
        parts = (
            demand
            if isinstance(demand, list)
            else [demand if isinstance(demand, dict) else {"units": demand}]
        )
        calendar = parts[0].get("calendar", activity.get("calendar"))
        worked, levels = slots.from_on(calendar, start), [0] * planned
        for part in parts:
            offset = part.get("offset", 0)
            for period in range(offset, offset + part.get("duration", planned - offset)):
                levels[period] += Fraction(part["units"])
        edges = [n for n in range(planned + 1) if n in (0, planned) or levels[n] != levels[n - 1]]
        end, length = 0, duration * slots.length
        for first, last in (pair for pair in pairwise(edges) if levels[pair[0]]):
            begin = max(end, first * length // planned)
            end = min(length, max(begin + 1, last * length // planned))
            for slot in worked[begin:end]:
                loads[name, slot] += levels[first]
        lingering = sum(Fraction(part["units"]) for part in parts if "duration" not in part)
        for slot in worked[duration * slots.length :]:
            if slot >= finish:
                break
            loads[name, slot] += lingering
    return {key: units for key, units in loads.items() if units}


def _keeps(slots, link, before, span, activity):
    ready = slots.lagged(link, before[link.get("type", "FS")[0] == "F"])
    if link.get("type", "FS")[1] == "S":
        return span[0] >= ready
    if link.get("may_idle") and activity["duration"]:
        return slots.from_on(activity.get("calendar"), span[1])[0] >= ready
    return span[1] >= ready


def play_out(project, slots, order, capacities, durations, lost=()):
    """Each activity's start and finish, or None if some work can never be done.

    `order` has every activity after its predecessors. `lost` has rows of resource, units, begin and end.
    """
    by_id = {activity["id"]: activity for activity in project["activities"]}
    limits = [
        (r["id"], _time(slots, each["from"]), _time(slots, each.get("to", 10**6), is_end=True), each["units"])
        for r in project["resources"]
        for each in r.get("available", ())
    ]
    spans, used, last_start = {}, defaultdict(Fraction), defaultdict(int)
    for name, units, begin, end in lost:
        used.update({(name, slot): used[name, slot] + units for slot in range(begin, end)})

    def room(name, slot):
        return min(
            [capacities[name], *(n for of, begin, end, n in limits if of == name and begin <= slot < end)]
        )

    for activity in map(by_id.get, order):
        duration, calendar = durations[activity["id"]], activity.get("calendar")
        earliest = _time(slots, activity.get("not_before", 0))
        is_work = activity["duration"] or activity.get("milestone") == "start"
        for start in slots.from_on(calendar, earliest)[:400] if is_work else range(earliest, 4000):
            worked = slots.from_on(calendar, start)[: duration * slots.length]
            if len(slots.from_on(calendar, start)) <= duration * slots.length:
                return None
            span = start, worked[-1] + 1 if duration else start
            links = [
                {"id": each} if isinstance(each, str) else each for each in activity.get("predecessors", ())
            ]
            if not all(_keeps(slots, link, spans[link["id"]], span, activity) for link in links):
                continue
            loads = _loads(slots, activity, duration, *span)
            crews = [name for name, demand in activity.get("demands", {}).items() if demand and duration]
            if all(last_start[name] <= start for name in crews) and all(
                used[name, slot] + n <= room(name, slot) for (name, slot), n in loads.items()
            ):
                break
        else:
            return None
        spans[activity["id"]] = span
        for (name, slot), units in loads.items():
            used[name, slot] += units
        last_start.update(dict.fromkeys(crews, start))
    return spans
