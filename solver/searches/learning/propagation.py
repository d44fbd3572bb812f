"""Draws what follows from links, alternatives, clauses, the budget and the load that must be carried."""

import numpy as np

from lowpeak.solver.kernels.arithmetic import ceil_div
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.kernels.vectors import LANES, lanes_above, leading_zeros, trailing_zeros
from lowpeak.solver.searches.learning.clauses import propagate_clauses
from lowpeak.solver.searches.learning.state import (
    BITS,
    BY_ALTERNATIVES,
    BY_BUDGET,
    BY_LINK,
    BY_LOAD,
    MOST_VARIABLES,
    TOP,
    State,
    at_least,
    at_most,
    capacity_variable,
    is_true,
    lower,
    slot_of,
    upper,
    variable_count,
    view_of,
)
from lowpeak.solver.searches.learning.trail import make_true


@inner_kernel
def propagate(state: State) -> bool:
    """Runs until nothing changes, the cheapest rules first. False at a conflict."""
    resource = 0
    while True:
        while state.propagated < state.events:
            state.propagated += 1
            if not _follow_event(state, state.propagated - 1):
                return False
        if state.budget_changed:
            state.budget_changed = False
            if not _keep_budget(state):
                return False
            continue
        for _ in range(state.resources):
            resource = resource + 1 if resource + 1 < state.resources else 0
            if state.changed[resource]:
                break
        if state.changed[resource]:
            state.changed[resource] = False
            if not _keep_capacity(state, resource):
                return False
        elif not _keep_alternatives(state):
            return False
        elif state.propagated == state.events:
            return True


@inline_kernel
def _keep_alternatives(state: State) -> bool:
    """A summary starts no sooner than its first activity can, and finishes no later than its last can."""
    for group in range(state.groups):
        weakest = MOST_VARIABLES << BITS + 1
        for entry in range(state.alternative_begin[group], state.alternative_begin[group + 1]):
            weakest = min(weakest, state.bound[state.alternative_view[entry]] + state.alternative_step[entry])
            if is_true(state, weakest):
                break
        if not is_true(state, weakest) and not make_true(state, weakest, BY_ALTERNATIVES, group, 0):
            return False
    return True


@inline_kernel
def _follow_event(state: State, event: int) -> bool:
    literal = state.event_literal[event]
    view = view_of(literal)
    first = state.event_previous[event] + 1
    while first <= literal:
        watched = lanes_above(state.watch_size, slot_of(state, first), 0) & _first_lanes(literal + 1 - first)
        while watched:
            if not propagate_clauses(state, first + trailing_zeros(watched)):
                return False
            watched &= watched - 1
        first += LANES
    if state.bound[view] > literal:
        return True
    for link in range(state.link_begin[view], state.link_begin[view + np.uint64(1)]):
        step = state.link_step[link]
        is_new = literal + step > state.bound[state.link_view[link]]
        if is_new and not make_true(state, literal + step, BY_LINK, step, 0):
            return False
    variable, is_upper = literal >> (BITS + 1), literal >> BITS & 1
    if variable < state.activities:
        for entry in range(state.demand_begin[variable], state.demand_begin[variable + 1]):
            resource = state.demand_resource[entry]
            if not state.changed[resource]:
                level = _room(state, resource) - state.demand_amount[entry]
                if not _avoid_full_periods(state, variable, resource, level):
                    return False
    elif not is_upper:
        state.budget_changed = True
    elif variable > state.activities:
        state.changed[variable - state.activities - 1] = True
    return True


@inline_kernel
def _first_lanes(count: int) -> int:
    return (1 << min(LANES, count)) - 1


@inline_kernel
def _keep_budget(state: State) -> bool:
    slack = state.budget
    for variable in range(state.activities, variable_count(state)):
        slack -= state.price[variable] * max(0, lower(state, variable) - state.free[variable])
    if slack < 0:
        # The budget is spent whatever else holds, which is said by implying a literal that is never true.
        return make_true(state, at_least(0, TOP), BY_BUDGET, -1, 0)
    for variable in range(state.activities, variable_count(state)):
        if state.price[variable]:
            most = max(lower(state, variable), state.free[variable]) + slack // state.price[variable]
            if most < upper(state, variable):
                make_true(state, at_most(variable, most), BY_BUDGET, variable, 0)
    return True


@inline_kernel
def _room(state: State, resource: int) -> int:
    return int(upper(state, capacity_variable(state, resource)) * state.unit[resource])


@inline_kernel
def _keep_capacity(state: State, resource: int) -> bool:
    capacity, unit = capacity_variable(state, resource), state.unit[resource]
    row, first, last = resource * state.row, state.grown_from[resource], state.grown_until[resource]
    state.grown_from[resource], state.grown_until[resource] = TOP, 0
    for period in range(first, last, LANES):
        while True:
            over = lanes_above(state.load, row + period, lower(state, capacity) * unit)
            if not over:
                break
            peak = period + trailing_zeros(over)
            needed = min(ceil_div(state.load[row + peak], unit), upper(state, capacity) + 1)
            if not make_true(state, at_least(capacity, needed), BY_LOAD, resource, peak):
                return False
    room = _room(state, resource)
    for entry in range(state.user_begin[resource], state.user_begin[resource + 1]):
        activity = state.user_activity[entry]
        if not _avoid_full_periods(state, activity, resource, room - state.user_amount[entry]):
            return False
    return True


@inline_kernel
def _avoid_full_periods(state: State, activity: int, resource: int, level: int) -> bool:
    """Moves each end of the activity's window off a period whose load is above `level`."""
    earliest, latest = lower(state, activity), upper(state, activity)
    duration = state.duration[np.uint64(activity)]
    # The periods that it covers wherever it starts already hold its own demand, so they are left out.
    span = min(duration, latest - earliest)
    row = resource * state.row
    # From the inner ends outwards, which finds the longest move first.
    while span > 0:
        within = _first_lanes(span)
        early, late = earliest + max(0, span - LANES), latest + duration - span
        full = lanes_above(state.load, row + early, level) & within
        if full:
            period = early + 63 - leading_zeros(full)
            return make_true(state, at_least(activity, period + 1), BY_LOAD, resource, period)
        full = lanes_above(state.load, row + late, level) & within
        if full:
            period = late + trailing_zeros(full)
            return make_true(state, at_most(activity, period - duration), BY_LOAD, resource, period)
        span -= LANES
    return True
