"""Says, when asked, which earlier literals made a literal true."""

import numpy as np

from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.searches.learning.state import (
    BITS,
    BY_ALTERNATIVES,
    BY_BUDGET,
    BY_CLAUSE,
    BY_LINK,
    BY_WORK,
    HEADER,
    NO_TABLE,
    SIZE,
    TOP,
    WORK_TICKS,
    State,
    at_least,
    at_most,
    capacity_variable,
    event_of,
    implied,
    is_true,
    negation,
    own_time,
    variable_count,
    view_of,
)


@inner_kernel
def explain(state: State, event: int, literal: int) -> None:
    """Fills `state.causes` with literals, true before the event, that imply this one of its literals."""
    state.cause_count = 0
    cause, detail = state.event_cause[event], state.event_detail[event]
    if cause == BY_LINK:
        _blame_push(
            state, literal, state.event_place[event], state.link_step[detail], state.link_table[detail]
        )
    elif cause == BY_CLAUSE:
        for index in range(detail + HEADER + 1, detail + HEADER + state.clauses[detail + SIZE]):
            _blame(state, negation(state.clauses[np.uint64(index)]))
    elif cause == BY_ALTERNATIVES:
        for entry in range(state.alternative_begin[detail], state.alternative_begin[detail + 1]):
            step, table = state.alternative_step[entry], state.alternative_table[entry]
            _blame_push(state, literal, state.alternative_view[entry], step, table)
    elif cause == BY_WORK:
        _explain_work(state, event, literal, detail, state.event_place[event])
    elif cause == BY_BUDGET:
        _explain_budget(state, event, literal)
    else:
        _explain_load(state, event, literal, detail, state.event_place[event])


@inline_kernel
def _blame(state: State, literal: int) -> None:
    state.causes[np.uint64(state.cause_count)] = literal
    state.cause_count += state.event_level[event_of(state, literal)] > 0


@inline_kernel
def _blame_push(state: State, literal: int, view: int, step: int, table: int) -> None:
    """Blames the weakest literal of that view that implies this one."""
    if table == NO_TABLE:
        _blame(state, literal - step)
        return
    weakest, enough = state.first_slot[view] - state.slot_step[view], state.bound[view]
    while weakest < enough:
        middle = (weakest + enough) >> 1
        if implied(state, middle, step, table) >= literal:
            enough = middle
        else:
            weakest = middle + 1
    _blame(state, enough)


@inline_kernel
def _bound_before(state: State, event: int, any_literal: int) -> int:
    literal = state.bound[view_of(any_literal)]
    while event_of(state, literal) >= np.uint64(event):
        literal = state.event_previous[event_of(state, literal)]
    return int(literal)


@inline_kernel
def _explain_budget(state: State, event: int, literal: int) -> None:
    capped, excess = literal >> (BITS + 1), -state.budget - 1
    for variable in range(state.tasks, variable_count(state)):
        least = _bound_given(state, event, 2 * variable, negation(literal))
        excess += state.price[variable] * max(0, (least & TOP) - state.free[variable])
    for variable in range(state.tasks, variable_count(state)):
        least = _bound_before(state, event, at_least(variable, 0))
        paid = (least & TOP) - state.free[variable]
        if variable != capped and paid > 0 and state.price[variable]:
            spared = min(paid, excess // state.price[variable])
            excess -= spared * state.price[variable]
            if spared < paid:
                _blame(state, least - spared)


@inline_kernel
def _explain_load(state: State, event: int, literal: int, resource: int, tick: int) -> None:
    """Blames as few of the tasks that cover the tick as overload it, sparing the latest first."""
    variable, capacity = literal >> (BITS + 1), capacity_variable(state, resource)
    unit, count, load = state.unit[resource], 0, 0
    for entry in range(state.user_begin[resource], state.user_begin[resource + 1]):
        task = state.user_task[entry]
        begun, unfinished = _covering(state, task, tick)
        if task == variable:
            load += state.user_amount[entry]
            _blame(state, begun if literal >> BITS & 1 else unfinished)
        elif is_true(state, begun) & is_true(state, unfinished) and _works(state, task, tick):
            since = np.int64(max(event_of(state, begun), event_of(state, unfinished)))
            if since < event:
                state.candidate[count], state.candidate_position[count] = entry, since
                load += state.user_amount[entry]
                count += 1
    ceiling = _bound_given(state, event, 2 * capacity + 1, negation(literal))
    excess = load - (~ceiling & TOP) * unit - 1
    while True:
        spared, latest = -1, 0
        for index in range(count):
            if (
                state.user_amount[state.candidate[index]] <= excess
                and state.candidate_position[index] > latest
            ):
                spared, latest = index, state.candidate_position[index]
        if state.event_level[latest] == 0:
            break
        excess -= state.user_amount[state.candidate[spared]]
        count -= 1
        state.candidate[spared] = state.candidate[count]
        state.candidate_position[spared] = state.candidate_position[count]
    for index in range(count):
        begun, unfinished = _covering(state, state.user_task[state.candidate[index]], tick)
        _blame(state, begun)
        _blame(state, unfinished)
    if variable != capacity:
        _blame(state, max(ceiling - excess // unit, at_most(capacity, TOP)))


@inline_kernel
def _covering(state: State, task: int, tick: int) -> tuple[int, int]:
    own = own_time(state, state.calendar[np.uint64(task)], tick)
    return at_most(task, own), at_least(task, max(0, own + 1 - state.duration[np.uint64(task)]))


@inline_kernel
def _works(state: State, task: int, tick: int) -> bool:
    calendar = state.calendar[np.uint64(task)]
    return bool(not calendar or state.works[calendar + tick])


@inner_kernel
def _explain_work(state: State, event: int, literal: int, resource: int, window: int) -> None:
    """Blames the bounds that keep work in the window, but for those without which it still overflows."""
    begin, end, denied = window // WORK_TICKS, window % WORK_TICKS, negation(literal)
    ceiling = _bound_given(state, event, 2 * capacity_variable(state, resource) + 1, denied)
    if ceiling != denied:
        _blame(state, ceiling)
    room = (~ceiling & TOP) * state.unit[resource] * (end - begin)
    excess = _work_within(state, event, denied, resource, begin, end) - room - 1
    for entry in range(state.user_begin[resource], state.user_begin[resource + 1]):
        task, amount = state.user_task[entry], state.user_amount[entry]
        duration = state.duration[task]
        for side, inside in enumerate((at_least(task, begin), at_most(task, end - duration))):
            known = _bound_given(state, event, 2 * task + side, denied)
            outside = _ticks_outside(inside, known, duration)
            if known != denied and outside < duration:
                freed = amount * (_ticks_outside(inside, _root_bound(state, known), duration) - outside)
                if freed <= excess:
                    excess -= freed
                else:
                    _blame(state, inside - outside)


@inline_kernel
def _work_within(state: State, event: int, supposed: int, resource: int, begin: int, end: int) -> int:
    """What the bounds before the event keep in the window, if that literal were true as well."""
    work = 0
    for entry in range(state.user_begin[resource], state.user_begin[resource + 1]):
        task, amount = state.user_task[entry], state.user_amount[entry]
        duration = state.duration[task]
        work += amount * duration
        for side, inside in enumerate((at_least(task, begin), at_most(task, end - duration))):
            known = _bound_given(state, event, 2 * task + side, supposed)
            work -= amount * _ticks_outside(inside, known, duration)
    return work


@inline_kernel
def _ticks_outside(inside: int, known: int, duration: int) -> int:
    """`inside` would keep the whole task within one edge of the window, and `known` is its true bound."""
    return min(duration, max(0, inside - known))


@inline_kernel
def _bound_given(state: State, event: int, view: int, supposed: int) -> int:
    """Of a view before the event, if that literal were true as well."""
    return supposed if supposed >> BITS == view else _bound_before(state, event, view << BITS)


@inline_kernel
def _root_bound(state: State, true_literal: int) -> int:
    """The strongest of its view, up to itself, that needs no decision."""
    while state.event_level[event_of(state, true_literal)]:
        true_literal = state.event_previous[event_of(state, true_literal)]
    return int(true_literal)
