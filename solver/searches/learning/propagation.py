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
    implied,
    is_true,
    lower,
    own_time,
    slot_of,
    ticks_of,
    upper,
    variable_count,
    view_of,
    working_lanes,
)
from lowpeak.solver.searches.learning.trail import make_true
from lowpeak.solver.searches.learning.work import keep_work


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
            if not _keep_all_work(state):
                return False
            if state.propagated == state.events:
                return True


@inline_kernel
def _keep_all_work(state: State) -> bool:
    """Stops at the first thing that follows, as the cheaper rules should hear of it first."""
    for resource in range(state.resources if state.weighs_work else 0):
        if not keep_work(state, resource):
            return False
        if state.propagated < state.events:
            break
    return True


@inline_kernel
def _keep_alternatives(state: State) -> bool:
    """A summary starts no sooner than its first activity can, and finishes no later than its last can."""
    for group in range(state.groups):
        weakest = MOST_VARIABLES << BITS + 1
        for entry in range(state.alternative_begin[group], state.alternative_begin[group + 1]):
            step, table = state.alternative_step[entry], state.alternative_table[entry]
            weakest = min(weakest, implied(state, state.bound[state.alternative_view[entry]], step, table))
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
        pushed = implied(state, literal, state.link_step[link], state.link_table[link])
        if pushed > state.bound[state.link_view[link]] and not make_true(
            state, pushed, BY_LINK, link, literal >> BITS
        ):
            return False
    variable, is_upper = literal >> (BITS + 1), literal >> BITS & 1
    if variable < state.tasks:
        for entry in range(state.demand_begin[variable], state.demand_begin[variable + 1]):
            resource = state.demand_resource[entry]
            if not state.changed[resource]:
                level = _room(state, resource) - state.demand_amount[entry]
                if not _avoid_full_ticks(state, variable, resource, level):
                    return False
    elif not is_upper:
        state.budget_changed = True
    elif variable > state.tasks:
        state.changed[variable - state.tasks - 1] = True
    return True


@inline_kernel
def _first_lanes(count: int) -> int:
    return (1 << min(LANES, count)) - 1


@inline_kernel
def _keep_budget(state: State) -> bool:
    slack = state.budget
    for variable in range(state.tasks, variable_count(state)):
        slack -= state.price[variable] * max(0, lower(state, variable) - state.free[variable])
    if slack < 0:
        # The budget is spent whatever else holds, which is said by implying a literal that is never true.
        return make_true(state, at_least(0, TOP), BY_BUDGET, 0, 0)
    for variable in range(state.tasks, variable_count(state)):
        if state.price[variable]:
            most = max(lower(state, variable), state.free[variable]) + slack // state.price[variable]
            if most < upper(state, variable):
                make_true(state, at_most(variable, most), BY_BUDGET, 0, 0)
    return True


@inline_kernel
def _room(state: State, resource: int) -> int:
    return int(upper(state, capacity_variable(state, resource)) * state.unit[resource])


@inline_kernel
def _keep_capacity(state: State, resource: int) -> bool:
    capacity, unit = capacity_variable(state, resource), state.unit[resource]
    row, first, last = resource * state.row, state.grown_from[resource], state.grown_until[resource]
    state.grown_from[resource], state.grown_until[resource] = TOP, 0
    for tick in range(first, last, LANES):
        while True:
            over = lanes_above(state.load, row + tick, lower(state, capacity) * unit)
            if not over:
                break
            peak = tick + trailing_zeros(over)
            needed = min(ceil_div(state.load[row + peak], unit), upper(state, capacity) + 1)
            if not make_true(state, at_least(capacity, needed), BY_LOAD, resource, peak):
                return False
    room = _room(state, resource)
    for entry in range(state.user_begin[resource], state.user_begin[resource + 1]):
        task = state.user_task[entry]
        if not _avoid_full_ticks(state, task, resource, room - state.user_amount[entry]):
            return False
    return True


@inline_kernel
def _avoid_full_ticks(state: State, task: int, resource: int, level: int) -> bool:
    """Moves an end of the task's window off a tick that it works and whose load is above `level`."""
    earliest, latest = lower(state, task), upper(state, task)
    duration, calendar = state.duration[np.uint64(task)], state.calendar[np.uint64(task)]
    # The ticks that it covers wherever it starts already hold its own demand, so they are left out.
    span, row = min(duration, latest - earliest), resource * state.row
    if span <= 0:
        return True
    # From the inner ends outwards, which finds the longest move first.
    begin, end = ticks_of(state, calendar, earliest, earliest + span)
    while end > begin:
        first = max(begin, end - LANES)
        full = lanes_above(state.load, row + first, level) & working_lanes(state, calendar, first)
        full &= _first_lanes(end - first)
        if full:
            tick = first + 63 - leading_zeros(full)
            return make_true(
                state, at_least(task, own_time(state, calendar, tick) + 1), BY_LOAD, resource, tick
            )
        end -= LANES
    begin, end = ticks_of(state, calendar, latest + duration - span, latest + duration)
    while begin < end:
        full = lanes_above(state.load, row + begin, level) & working_lanes(state, calendar, begin)
        full &= _first_lanes(end - begin)
        if full:
            tick = begin + trailing_zeros(full)
            sooner = at_most(task, own_time(state, calendar, tick) - duration)
            return make_true(state, sooner, BY_LOAD, resource, tick)
        begin += LANES
    return True
