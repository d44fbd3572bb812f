"""Keeps each resource's events in order, and prices them."""

import numpy as np

from lowpeak.solver.builders.uneven.clock import FORWARDS, last_unbroken, own_time, time_at
from lowpeak.solver.kernels.arithmetic import ceil_div
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.model.problem import OVERHANG
from lowpeak.solver.model.tables import Record, Table
from lowpeak.solver.searches.placing.grid import book, has_grid, overload, peak_and_stays
from lowpeak.solver.searches.placing.layout import Layout
from lowpeak.solver.searches.placing.state import State

#: Whose events `lay_out` keeps in order. A resource with a grid can wait to see whether the move is kept.
OF_NONE, OF_THOSE_WITHOUT_A_GRID, OF_ALL = range(3)


@inline_kernel
def lay_out(layout: Layout, state: State, activity: int, order: int) -> None:
    """Puts its load where its start has it."""
    clock, times = layout.clock, state.times[activity]
    for index in range(layout.activities[activity].first_part, layout.activities[activity].stop_part):
        part = layout.parts[index]
        resource, calendar = layout.resources[part.resource], part.calendar
        low, high = (resource.first_place, resource.stop_place) if order else (len(state.places), 0)
        own = own_time(clock, calendar, times.start) + part.offset
        stop = own_time(clock, calendar, times.finish) if part.duration == OVERHANG else own + part.duration
        for event in range(part.first_event, part.stop_event, 2):
            # Events that are left over change nothing, and wait at the end.
            amount, begin, end = part.amount if own < stop else 0, own, stop
            if calendar != resource.calendar:
                first, last = min(own, stop - 1), stop - 1
                if event + 2 < part.stop_event:
                    last = last_unbroken(clock, FORWARDS, calendar, resource.calendar, first, last)
                begin = own_time(clock, resource.calendar, time_at(clock, calendar, first))
                end, own = own_time(clock, resource.calendar, time_at(clock, calendar, last)) + 1, last + 1
            if has_grid(resource):
                _rebook(state, resource, event, begin, end, amount)
            if not has_grid(resource) or order != OF_THOSE_WITHOUT_A_GRID:
                _set(state, event, 2 * begin + 1, amount, low, high)
                _set(state, event + 1, 2 * end, -amount, low, high)


@inline_kernel
def _rebook(state: State, resource: Record, event: int, begin: int, end: int, amount: int) -> None:
    booked = state.booked[np.uint64(event >> 1)]
    if (begin, end, amount) != (booked.begin, booked.end, booked.amount):
        book(state.grid, resource, booked.begin, booked.end, -booked.amount)
        book(state.grid, resource, begin, end, amount)
        booked.begin, booked.end, booked.amount = begin, end, amount


@inline_kernel
def _set(state: State, event: int, key: int, change: int, low: int, high: int) -> None:
    """And sorts it in among the places from `low` up to `high`."""
    places, place = state.places, state.events[np.uint64(event)].place
    step = 1 if key > places[np.uint64(place)].key else -1
    while low <= place + step < high and (key - places[np.uint64(place + step)].key) * step > 0:
        hole, other = places[np.uint64(place)], places[np.uint64(place + step)]
        hole.key, hole.change, hole.event = other.key, other.change, other.event
        state.events[np.uint64(hole.event)].place = place
        place += step
    hole = places[np.uint64(place)]
    hole.key, hole.change, hole.event, state.events[np.uint64(event)].place = key, change, event, place


@inline_kernel
def price(layout: Layout, state: State, index: int) -> tuple[float, float]:
    """Its cost, and by how many units times ticks it passes its max and its availability."""
    resource, period = layout.resources[index], layout.lateness.period
    places = state.places[resource.first_place : resource.stop_place]
    unit, owned = resource.unit, resource.owned
    if has_grid(resource):
        peak, periods = peak_and_stays(state.grid, resource, period)
        cost = resource.peak_price * (peak - owned) + resource.period_price * periods
        return cost, overload(state.grid, resource) / unit if peak > resource.most else 0.0
    # A unit that never leaves arrives when the load first reaches it, and goes when it last does.
    level, peak, covered, periods = 0, owned, owned * unit, 0.0
    for place in range(len(places)):
        level += places[place].change
        if level > covered:
            units = ceil_div(level, unit)
            periods -= (units - peak) * float((places[place].key >> 1) // period)
            peak, covered = units, units * unit
    cost = resource.peak_price * (peak - owned)
    if resource.period_price and resource.return_price < np.inf:
        cost += _with_returns(places, state.idle, resource, period)
    elif resource.period_price:
        gone, covered, place = owned, owned * unit, len(places)
        while gone < peak:
            place -= 1
            level -= places[np.uint64(place)].change
            if level > covered:
                units = ceil_div(level, unit)
                periods += (units - gone) * float(ceil_div(places[place].key >> 1, period))
                gone, covered = units, units * unit
        cost += resource.period_price * periods
    limits = layout.limits[resource.first_limit : resource.stop_limit]
    if peak <= resource.most and not len(limits):
        return cost, 0.0
    return cost, _excess(places, limits, resource.most * unit) / unit


@inner_kernel
def _with_returns(places: Table, idle: Table, resource: Record, period: int) -> float:
    """As `model.hire` counts it."""
    unit, owned, rate = resource.unit, resource.owned, resource.period_price
    level, needed, waiting, cost = 0, owned, 0, 0.0
    for place in range(len(places)):
        level += places[place].change
        rise = max(owned, level if unit == 1 else ceil_div(level, unit)) - needed
        if not rise:
            continue
        now = places[place].key >> 1
        if period > 1:
            now = now // period if rise > 0 else ceil_div(now, period)
        needed, cost = needed + rise, cost - rate * rise * now
        if rise < 0:
            idle[waiting].units, idle[waiting].since = -rise, now
            waiting += 1
        while rise > 0 and waiting:
            last = idle[waiting - 1]
            units = min(rise, last.units)
            cost += units * min(rate * (now - last.since), resource.return_price)
            last.units, rise = last.units - units, rise - units
            if not last.units:
                waiting -= 1
    return cost


@inner_kernel
def _excess(places: Table, limits: Table, room: int) -> float:
    level, limit, excess = 0, 0, 0.0
    for place in range(len(places) - 1):
        level += places[place].change
        begin, end = places[place].key >> 1, places[place + 1].key >> 1
        excess += float(max(0, level - room)) * (end - begin)
        while limit < len(limits) and limits[limit].end <= begin:
            limit += 1
        met = limit
        while met < len(limits) and limits[met].begin < end:
            overlap = min(end, limits[met].end) - max(begin, limits[met].begin)
            excess += float(max(0, level - limits[met].amount)) * overlap
            met += 1
    return excess
