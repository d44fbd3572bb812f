"""The uneven builder against a tick-by-tick one, on the grid and on steps, in its tables and past them."""

from dataclasses import replace

import numpy as np
import pytest

from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.bounds.evident import least_capacities
from lowpeak.solver.builders.uneven.clock import FORWARDS, new_clock
from lowpeak.solver.builders.uneven.profile import new_uneven_profile
from lowpeak.solver.builders.uneven.serial import shift_once, uneven_peaks, uneven_schedule
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from tests.claims.projects import uneven_project, with_lingering_parts

HORIZON = 4000


def search_of(seed):
    document = uneven_project(seed, (12, 25), in_hours=seed % 2)
    document = with_lingering_parts(document) if seed % 3 == 0 else document
    problem = compile_project(load_project(document)).problem
    # Without limits that never end, every activity fits somewhere.
    resources = (
        replace(r, max=None, available=tuple(a for a in r.available if a.end < NEVER))
        for r in problem.resources
    )
    return Search(replace(problem, resources=tuple(resources)), Options())


def tick_by_tick(search, room):
    problem, rules, starts = search.problem, search.timing.rules, {}
    calendars = problem.calendars
    working = [
        np.flatnonzero(np.diff(calendars.before_each(c, np.arange(HORIZON)))) for c in range(len(calendars))
    ]

    def ticks_of(part, start, finish):
        ticks = working[part.calendar]
        return ticks[(start <= ticks) & (ticks < finish)][part.offset :][: part.duration or None]

    free = np.repeat(room[:, None], HORIZON, axis=1)
    for row, resource in zip(free, problem.resources, strict=True):
        for begin, end, amount in resource.available:
            row[begin:end] = np.minimum(row[begin:end], amount)
    for index in search.network.order:
        links = (
            rules.ready(link, starts[link.predecessor]) for link in problem.links if link.successor == index
        )
        ready, own = (
            max([search.network.earliest[index], *links]),
            working[problem.activities[index].calendar],
        )
        for start in own[own >= ready].tolist():
            held = [
                (p, ticks_of(p, start, rules.finish(index, start)))
                for p in problem.activities[index].all_parts()
            ]
            if all((free[part.resource, ticks] >= part.amount).all() for part, ticks in held):
                break
        for part, ticks in held:
            free[part.resource, ticks] -= part.amount
        starts[index] = start
    return [starts[index] for index in range(len(starts))]


@pytest.mark.parametrize(("width", "uses_grid"), [(2048, True), (2048, False), (110, True), (8, False)])
def test_each_activity_starts_at_the_first_tick_that_fits(width, uses_grid):
    fields = set()
    for seed in range(16):
        search = search_of(seed)
        network, links = search.network, search.builder.new_anchored().predecessors
        profile = new_uneven_profile(search.recount, network, new_clock(search.problem.calendars, width))
        profile = profile._replace(uses_grid=uses_grid and profile.uses_grid)
        starts, peaks = network.earliest.copy(), network.unit.copy()
        for spare in (0, 1, 200):
            room = (least_capacities(network) + spare) * network.unit
            makespan = uneven_schedule(
                profile, links, network.earliest, network.order, room, starts, FORWARDS
            )
            assert (starts.tolist(), makespan) == (
                tick_by_tick(search, room),
                search.recount.makespan(starts),
            )
            uneven_peaks(profile, peaks)
            assert (-(-peaks // network.unit) == search.recount.capacities(starts)).all()
            fields.add(profile.extent["bits"])
    assert fields == {0} if not uses_grid else len(fields) >= 3


def test_a_shift_to_the_left_keeps_a_late_schedule_valid_and_delays_nothing():
    for seed in range(16):
        problem = search_of(seed).problem
        undated = tuple(replace(activity, finish_by=None) for activity in problem.activities)
        search = Search(replace(problem, activities=undated, deadline=None), Options())
        network, links, profile = (
            search.network,
            search.builder.new_anchored().predecessors,
            search.builder.new_profile(),
        )
        room, starts = least_capacities(network) * network.unit, network.earliest.copy()
        uneven_schedule(profile, links, network.earliest + 30, network.order, room, starts, FORWARDS)
        late = starts.copy()
        shift_once(profile, links, network.earliest, network.order, room, starts)
        assert (starts <= late).all() and (starts < late).any()
        assert search.recount.score(Schedule(starts)).cost <= search.recount.score(Schedule(late)).cost
