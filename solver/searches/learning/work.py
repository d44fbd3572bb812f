"""Reasons from work: what can be done neither before a window of time nor after it must fit into it.

The window that is tried leaves out the opening and the close of the project, for as long as they must leave
the resource idle. Only for a plain problem, whose tasks work every tick and end by the makespan.
"""

import numpy as np

from lowpeak.solver.kernels.arithmetic import ceil_div
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.searches.learning.state import (
    BY_WORK,
    WORK_TICKS,
    State,
    at_least,
    at_most,
    capacity_variable,
    lower,
    upper,
)
from lowpeak.solver.searches.learning.trail import make_true

OPENING, CLOSE = range(2)


@inner_kernel
def keep_work(state: State, resource: int) -> bool:
    """Raises the capacity to what the window needs, or else keeps a task from crowding it."""
    capacity, unit = capacity_variable(state, resource), state.unit[resource]
    makespan, room = upper(state, state.tasks), lower(state, capacity) * unit
    work = _push_outwards(state, resource, makespan)
    idle_before, begin = _most_idle(state, OPENING, makespan >> 1, room)
    idle_after, close = _most_idle(state, CLOSE, makespan >> 1, room)
    excess, end = work + idle_before + idle_after - room * makespan, makespan - close
    if end <= begin:
        return True
    if excess > 0:
        needed = lower(state, capacity) + ceil_div(excess, unit * (end - begin))
        raised = at_least(capacity, min(needed, upper(state, capacity) + 1))
        return make_true(state, raised, BY_WORK, resource, begin * WORK_TICKS + end)
    slack = (upper(state, capacity) * unit - room) * (end - begin) - excess
    narrowed = _crowding_task(state, resource, begin, end, slack)
    return not narrowed or make_true(state, narrowed, BY_WORK, resource, begin * WORK_TICKS + end)


@inline_kernel
def _push_outwards(state: State, resource: int, makespan: int) -> int:
    """Notes how the load changes from each end inwards, with every task as near that end as it can be.

    Returns the resource's work.
    """
    half, changes, work = makespan >> 1, state.load_changes, 0
    for tick in range(half + 1):
        changes[OPENING, tick] = changes[CLOSE, tick] = 0
    for entry in range(state.user_begin[resource], state.user_begin[resource + 1]):
        task, amount = state.user_task[entry], state.user_amount[entry]
        duration, head = state.duration[task], lower(state, task)
        tail = max(0, makespan - upper(state, task) - duration)
        work += amount * duration
        changes[OPENING, np.uint64(min(half, head))] += amount
        changes[OPENING, np.uint64(min(half, head + duration))] -= amount
        changes[CLOSE, np.uint64(min(half, tail))] += amount
        changes[CLOSE, np.uint64(min(half, tail + duration))] -= amount
    return work


@inline_kernel
def _most_idle(state: State, side: int, longest: int, room: int) -> tuple[int, int]:
    """The most room that must go unused from that end inwards, and over how many ticks."""
    load = idle = most = length = 0
    for tick in range(longest):
        load += state.load_changes[side, tick]
        idle += room - load
        if idle > most:
            most, length = idle, tick + 1
    return most, length


@inline_kernel
def _crowding_task(state: State, resource: int, begin: int, end: int, slack: int) -> int:
    """A bound that keeps a task from bringing more than the slack into the window. 0 if none could."""
    for entry in range(state.user_begin[resource], state.user_begin[resource + 1]):
        task, amount = state.user_task[entry], state.user_amount[entry]
        duration = state.duration[task]
        if amount * duration <= slack:
            continue
        before = min(duration, begin - lower(state, task))
        if amount * before > slack:
            latest = begin - before + slack // amount
            if latest < upper(state, task):
                return at_most(task, latest)
        after = min(duration, upper(state, task) + duration - end)
        if amount * after > slack:
            earliest = end + after - slack // amount - duration
            if earliest > lower(state, task):
                return at_least(task, earliest)
    return 0
