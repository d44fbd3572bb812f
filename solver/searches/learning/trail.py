"""Tightening bounds, and taking them back."""

import numpy as np

from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.kernels.vectors import ADDED_LANES, add_to_chosen_lanes, add_to_lanes
from lowpeak.solver.searches.learning.state import (
    BITS,
    State,
    is_true,
    lower,
    negation,
    slot_of,
    ticks_of,
    upper,
    view_of,
)


@inner_kernel
def make_true(state: State, literal: int, cause: int, detail: int, place: int) -> bool:
    """Makes a literal true that is not yet. If it is false, leaves it just past the trail and says so."""
    event, view = np.uint64(state.events), view_of(literal)
    previous = state.bound[view]
    state.event_literal[event], state.event_previous[event] = literal, previous
    state.event_level[event], state.event_cause[event] = state.level, cause
    state.event_detail[event], state.event_place[event] = detail, place
    if is_true(state, negation(literal)):
        return False
    state.events += 1
    state.bound[view] = literal
    for implied in range(slot_of(state, previous + 1), slot_of(state, literal) + np.uint64(1)):
        state.position[implied] = event
    _book(state, literal, previous, 1)
    return True


@inner_kernel
def backtrack(state: State, level: int) -> None:
    while state.event_level[state.events - 1] > level:
        state.events -= 1
        literal, previous = state.event_literal[state.events], state.event_previous[state.events]
        _book(state, literal, previous, -1)
        state.bound[view_of(literal)] = previous
        state.choice[view_of(literal) >> np.uint64(1)] = 0
    if level < state.level:
        # Every earlier level had been propagated to its end.
        state.level, state.propagated = level, state.events
        for resource in range(state.resources):
            state.changed[resource] = False


@inline_kernel
def _book(state: State, literal: int, previous: int, sign: int) -> None:
    """Adds or removes the own time that the task must cover under `literal` but not under `previous`."""
    task = literal >> (BITS + 1)
    if task >= state.tasks:
        return
    begin, end = upper(state, task), lower(state, task) + state.duration[task]
    if literal >> BITS & 1:
        end = min(end, begin + literal - previous)
    else:
        begin = max(begin, end - literal + previous)
    add_load(state, task, begin, end, sign)


@inline_kernel
def add_load(state: State, task: int, begin: int, end: int, sign: int) -> None:
    if begin >= end:
        return
    calendar = state.calendar[np.uint64(task)]
    begin, end = ticks_of(state, calendar, begin, end)
    for entry in range(state.demand_begin[task], state.demand_begin[task + 1]):
        resource, amount = state.demand_resource[entry], sign * state.demand_amount[entry]
        row, tick = resource * state.row, begin
        while tick < end:
            count = min(ADDED_LANES, end - tick)
            if calendar:
                add_to_chosen_lanes(state.load, row + tick, count, amount, state.works, calendar + tick)
            else:
                add_to_lanes(state.load, row + tick, count, amount)
            tick += ADDED_LANES
        if sign > 0:
            state.changed[resource] = True
            state.grown_from[resource] = min(state.grown_from[resource], begin)
            state.grown_until[resource] = max(state.grown_until[resource], end)
