"""Why each activity starts when it does, and how far it could slip. Every other activity stands still."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from lowpeak.service.planning.compilation import Compiled
from lowpeak.service.planning.headroom import Headroom
from lowpeak.service.project.model import Project, Resource
from lowpeak.service.results.checker import Audit
from lowpeak.service.results.records import Holder, Why
from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.calendars import ALWAYS
from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.parts import Parts
from lowpeak.solver.model.problem import NEVER, Limit, Link
from lowpeak.solver.model.timing import Timing, early_starts


class Explanation(NamedTuple):
    by_activity: dict[str, Why]
    #: Up to the last to finish, activities that each wait for the one before: by a link, or for its resource.
    finish_chain: list[str]


class _OwnSpans(NamedTuple):
    """By part, in its own time."""

    begin: Ints
    end: Ints


class Reasons:
    """For the schedules of one project."""

    def __init__(self, project: Project, compiled: Compiled, timing: Timing) -> None:
        self._project, self._compiled, self._timing, self._problem = (
            project,
            compiled,
            timing,
            compiled.problem,
        )
        self._rules, self._calendars, self._leaves = (
            timing.rules,
            self._problem.calendars,
            len(compiled.leaf_ids),
        )
        self._parts = Parts(self._problem)
        self._into: dict[int, list[Sequence[Link]]] = defaultdict(list)
        self._out_of: dict[int, list[Sequence[Link]]] = defaultdict(list)
        links = (*self._problem.links, *self._problem.max_lags)
        self._structure_of = {
            node: number for number, members in enumerate(timing.propagation.structures) for node in members
        }
        #: A maximum lag may lead from the end of one summary back to that of another, against their order.
        self._gates = [node for node in timing.order if node >= self._leaves] * (
            1 + bool(self._problem.max_lags)
        )
        for group in (*((link,) for link in links), *self._problem.alternatives):
            for node in {link.successor for link in group}:
                self._into[node].append(group)
            for node in {link.predecessor for link in group}:
                self._out_of[node].append(group)

    @cached_property
    def _earliest(self) -> Sequence[int]:
        """By links and dates alone."""
        problem = self._problem
        if not (problem.alternatives or any(resource.available for resource in problem.resources)):
            return self._timing.earliest
        return early_starts(
            replace(problem, resources=tuple(replace(r, available=()) for r in problem.resources))
        )

    def of(self, solution_starts: Sequence[int], audited: Audit) -> Explanation:
        starts, parts = list(solution_starts), self._parts
        own = _OwnSpans(parts.own_starts(ints(starts)), parts.own_ends(ints(starts)))
        loads, owner = parts.loads(*own)
        room = Headroom(self._problem, parts, loads, self._capacities(audited))
        last_starts = self._last_starts(starts, audited.end, self._slips(room, own))
        previous = ints(self._working_by(node, start - 1) for node, start in enumerate(starts))
        blocked = dict(self._shortages(room, own, previous))
        gates = self._gates_at_their_earliest(starts)
        dearer: dict[int, tuple[int, int]] = {}
        if self._problem.has_hire:
            on_site = Headroom(self._problem, parts, loads, self._on_site(audited))
            # Among units that are on site anyway, a tick makes no difference. The whole way back may.
            for target in (self._first_chances(gates), previous):
                dearer.update(self._shortages(on_site, own, target))
        by_resource = np.argsort(loads.resource, kind="stable")
        bounds = np.searchsorted(loads.resource[by_resource], np.arange(len(self._problem.resources) + 1))

        def users_in_the_way(node: int) -> list[int]:
            resource, tick = blocked[node]
            entries = by_resource[bounds[resource] : bounds[resource + 1]]
            entries = entries[(loads.begin[entries] <= tick) & (tick < loads.end[entries])]
            return [user for user in parts.activity[owner[entries]].tolist() if user != node]

        def awaited(node: int) -> list[int]:
            pushers = dict(self._pushers(node, int(previous[node]), gates))
            is_held = node in blocked and starts[node] > self._earliest[node]
            return self._untied(node, pushers) or (users_in_the_way(node) if is_held else []) or list(pushers)

        def linked(others: list[int], is_by_lag: Mapping[int, bool]) -> list[Holder]:
            kinds: tuple[Literal["predecessor", "successor"], ...] = ("predecessor", "successor")
            ids = self._compiled.leaf_ids
            return [
                {"kind": kind, "activities": names}
                for kind in kinds
                if (names := [ids[other] for other in others if is_by_lag[other] == (kind == "successor")])
            ]

        def holders(node: int) -> list[Holder]:
            pushers = dict(self._pushers(node, int(previous[node]), gates))
            late = [pusher for pusher in pushers if starts[pusher] > self._earliest[pusher]]
            if self._untied(node, late):
                return linked(late, pushers)
            if node in blocked:
                names = [self._compiled.leaf_ids[user] for user in users_in_the_way(node)]
                return [
                    {
                        "kind": "resource",
                        "resource": self._project.resources[blocked[node][0]].id,
                        "activities": names,
                    }
                ]
            aim = self._problem.activities[node].planned
            # An earlier schedule may have taken the place of the plan.
            is_plans = aim == self._project.work[node].planned_start
            if is_plans and starts[node] == aim:
                return [{"kind": "plan", "activities": []}]
            if pushers:
                # If none is late, they hold back the finish of its summary, which another closes at first.
                return linked(late or list(pushers), pushers)
            if node in dearer:
                return [
                    {
                        "kind": "hire",
                        "resource": self._project.resources[dearer[node][0]].id,
                        "activities": [],
                    }
                ]
            is_short_of_plan = is_plans and starts[node] < (aim or 0)
            return [{"kind": "plan" if is_short_of_plan else "start", "activities": []}]

        found: dict[str, Why] = {}
        for node, name in enumerate(self._compiled.leaf_ids):
            delay = ceil_div(
                self._own_ticks(node, self._earliest[node], starts[node]), self._calendars.period
            )
            slack = self._own_ticks(node, starts[node], last_starts[node]) // self._calendars.period
            found[name] = {
                "delay": max(0, delay),
                "held_by": holders(node) if delay > 0 else [],
                "float": slack,
            }
        return Explanation(found | self._of_summaries(found, audited), self._chain(starts, awaited))

    def _untied(self, node: int, others: Iterable[int]) -> list[int]:
        """Those that it cannot push in turn. The rest may be held by this very activity, and say less."""
        return [other for other in others if self._structure_of[other] != self._structure_of[node]]

    def _chain(self, starts: list[int], awaited: Callable[[int], list[int]]) -> list[str]:
        finishes = [self._rules.finish(node, starts[node]) for node in range(self._leaves)]
        order = (node for node in reversed(self._timing.order) if node < self._leaves)
        chain = {(node := max(order, key=finishes.__getitem__)): None}
        # Of several, the one that finishes nearest its start.
        while others := [other for other in awaited(node) if other not in chain]:
            chain[
                node := min(others, key=lambda other: (abs(finishes[other] - starts[node]), starts[other]))
            ] = None
        return [self._compiled.leaf_ids[node] for node in reversed(chain)]

    def _own_ticks(self, node: int, begin: int, end: int) -> int:
        """A milestone that may stand anywhere is measured on the default calendar."""
        activity, calendars = self._problem.activities[node], self._calendars
        calendar = activity.calendar if self._project.work[node].opens_work else calendars.period_calendar
        return calendars.before(calendar, end) - calendars.before(calendar, begin)

    def _working_by(self, node: int, time: int) -> int:
        calendar = self._problem.activities[node].calendar
        return (
            time
            if calendar == ALWAYS
            else self._calendars.at(calendar, self._calendars.before(calendar, time + 1) - 1)
        )

    def _capacities(self, audited: Audit) -> dict[int, list[list[Limit]]]:
        return {
            index: [
                [Limit(0, NEVER, self._capacity(given, audited) * resource.unit)],
                [*resource.available],
            ]
            for index, (given, resource) in enumerate(
                zip(self._project.resources, self._problem.resources, strict=True)
            )
        }

    @staticmethod
    def _capacity(resource: Resource, audited: Audit) -> int:
        """Where fixed work passes a max, other work still has only that."""
        needed = audited.usage[resource.id].capacity
        return needed if resource.max is None else min(needed, resource.max)

    def _on_site(self, audited: Audit) -> dict[int, list[list[Limit]]]:
        limits = {}
        for index, (given, resource) in enumerate(
            zip(self._project.resources, self._problem.resources, strict=True)
        ):
            if resource.period_cost:
                stays = audited.hire[given.id].stays
                hired = (
                    {0: 0} | {stay.finish: 0 for stay in stays} | {stay.start: stay.units for stay in stays}
                )
                times = sorted(hired)
                ends = zip(times, [*times[1:], NEVER], strict=True)
                limits[index] = [
                    [Limit(a, b, (min(resource.owned, 1 << 30) + hired[a]) * resource.unit) for a, b in ends]
                ]
        return limits

    def _first_short(self, room: Headroom, own: _OwnSpans, since: Ints, until: Ints) -> Ints:
        """By part: the first own time in a range at which it would not fit. Its activity makes way."""
        parts = self._parts
        short = room.first_short(np.arange(len(since)), since, parts.amount)
        # Parts of one activity on one resource are neighbours here.
        kin = parts.resource * len(self._problem.activities) + parts.activity
        family = np.cumsum(np.diff(kin, prepend=-1) != 0)
        edges = np.searchsorted(family, np.arange(1, family.max(initial=0) + 2))
        for part in np.flatnonzero((np.diff(edges)[family - 1] > 1) & (short < until)).tolist():
            time, amount = since[part : part + 1], parts.amount[part : part + 1]
            for other in range(edges[family[part] - 1], edges[family[part]] + 1):
                is_last = other == edges[family[part]]
                begin, end = (NEVER, NEVER) if is_last else (own.begin[other], own.end[other])
                short[part] = room.first_short(ints([part]), time, amount)[0]
                if short[part] < begin or is_last:
                    break
                short[part] = room.first_short(
                    ints([part]), np.maximum(time, begin), amount - parts.amount[other]
                )[0]
                if short[part] < end:
                    break
                time = np.maximum(time, end)
        return short

    def _slips(self, room: Headroom, own: _OwnSpans) -> list[int]:
        """By node, the last start before it meets a resource that has no room."""
        parts, last = self._parts, np.full(len(self._problem.activities), NEVER)
        calendars, since, starts_on = self._calendars, own.end.copy(), parts.activity_calendar
        is_open = np.ones(len(since), np.bool_)
        while is_open.any():
            short = self._first_short(room, own, since, np.where(is_open, NEVER, 0))
            met = np.flatnonzero(is_open & (short < NEVER))
            calendar, offset = parts.calendar[met], parts.offset[met]
            clear = parts.starts_to_end_by(met, short[met])
            start = calendars.at_each(starts_on[met], calendars.before_each(starts_on[met], clear + 1))
            # A part on a wider calendar than its activity's may leap over the shortage.
            since[met] = calendars.before_each(calendar, start) + offset
            is_hit = since[met] <= short[met]
            np.minimum.at(last, parts.activity[met[is_hit]], start[is_hit] - 1)
            is_open[:] = False
            is_open[met[~is_hit & (start <= last[parts.activity[met]])]] = True
        slips: list[int] = last.tolist()
        return slips

    def _shortages(
        self, room: Headroom, own: _OwnSpans, sooner: Ints
    ) -> Iterator[tuple[int, tuple[int, int]]]:
        """Of each activity that cannot have that sooner start: a resource that has no room, and when."""
        parts = self._parts
        moved_to, until = parts.own_starts(sooner), np.minimum(own.begin, parts.own_ends(sooner))
        short = self._first_short(room, own, np.maximum(0, moved_to), until)
        ticks = self._calendars.at_each(parts.calendar, np.minimum(short, until))
        met = np.flatnonzero(short < until)
        places = zip(parts.resource[met].tolist(), ticks[met].tolist(), strict=True)
        return zip(parts.activity[met].tolist(), places, strict=True)

    def _last_starts(self, starts: list[int], end: int, slips: list[int]) -> list[int]:
        """The ends of summaries are no work, so they give way as far as they can."""
        rules, places, last = self._rules, starts.copy(), starts.copy()

        def allowed(node: int) -> int:
            date = self._problem.activities[node].finish_by
            limit = rules.start_to_finish_by(node, NEVER if date is None else date)
            for group in self._out_of.get(node, ()):
                # A link of a group binds only if no other keeps the group.
                others = (link for link in group if link.predecessor != node)
                if not any(
                    rules.ready(link, places[link.predecessor]) <= places[link.successor] for link in others
                ):
                    limit = min(
                        limit, max(rules.due(k, places[k.successor]) for k in group if k.predecessor == node)
                    )
            return limit

        for node in reversed(self._gates):
            places[node] = allowed(node)
        for node in range(self._leaves):
            limit = min(allowed(node), rules.start_to_finish_by(node, end), slips[node])
            last[node] = self._working_by(node, limit)
        return last

    def _gates_at_their_earliest(self, starts: list[int]) -> list[int]:
        places = starts.copy()
        for node in self._gates:
            places[node] = self._ready(node, places)
        return places

    def _ready(self, node: int, places: list[int]) -> int:
        groups = self._into.get(node, ())
        ready = (min(self._rules.ready(link, places[link.predecessor]) for link in group) for group in groups)
        return max([self._problem.activities[node].not_before, *ready])

    def _first_chances(self, places: list[int]) -> Ints:
        """By node: as far back towards its planned start as its links allow."""
        planned = {node: activity.planned_start or 0 for node, activity in enumerate(self._project.work)}
        return ints(
            min(place, max(self._ready(node, places), planned.get(node, 0)))
            for node, place in enumerate(places)
        )

    def _pushers(self, node: int, time: int, places: list[int]) -> Iterator[tuple[int, bool]]:
        """The activities that forbid that start, through the ends of summaries; and if by a maximum lag."""
        rules = self._rules
        for group in self._into.get(node, ()):
            if all(
                rules.ready(k, places[k.predecessor]) > (time if k.successor == node else places[k.successor])
                for k in group
            ):
                for link in (link for link in group if link.successor == node):
                    before = link.predecessor
                    if before >= self._leaves:
                        further = self._pushers(before, places[before] - 1, places)
                        yield from ((other, is_by_lag or link.is_maximum) for other, is_by_lag in further)
                    else:
                        yield before, link.is_maximum

    def _of_summaries(self, found: dict[str, Why], audited: Audit) -> dict[str, Why]:
        """A summary has the delay and the holders of its first activity, and the least float of any."""
        parents = {activity.id: activity.parent for activity in self._project.activities}
        summaries: dict[str, Why] = {}
        for activity in (
            sorted(self._project.work, key=lambda a: audited.spans[a.id].start)
            if self._project.summaries
            else ()
        ):
            why, parent = found[activity.id], activity.parent
            while parent is not None and (
                parent not in summaries or why["float"] < summaries[parent]["float"]
            ):
                summaries[parent] = {**summaries.get(parent, why), "float": why["float"]}
                parent = parents[parent]
        return summaries
