"""A move: new starts for some activities, and for whatever their links push. It can be taken back."""

import numpy as np

from lowpeak.solver.builders.modal.table import switch
from lowpeak.solver.builders.uneven.clock import FORWARDS, lateness_cost, own_time, time_at
from lowpeak.solver.builders.uneven.links import FROM_FINISH, link_due, link_ready
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel, lean_kernel
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.searches.placing.layout import UNPLANNED, Layout
from lowpeak.solver.searches.placing.profiles import OF_ALL, OF_NONE, OF_THOSE_WITHOUT_A_GRID, lay_out, price
from lowpeak.solver.searches.placing.state import NO_ACTIVITY, UNMOVED, State

#: Times the activities. In some modes a cycle of lags would push for ever, and the move is then dropped.
MOST_VISITS = 4


@inline_kernel
def finish_of(layout: Layout, activity: int, start: int) -> int:
    calendar, duration = layout.activities[activity].calendar, layout.activities[activity].duration
    if not (calendar and duration):
        return int(start + duration)
    return time_at(layout.clock, calendar, own_time(layout.clock, calendar, start) + duration - 1) + 1


@inline_kernel
def start_to_finish_by(layout: Layout, activity: int, time: int) -> int:
    calendar, duration = layout.activities[activity].calendar, layout.activities[activity].duration
    if not duration:
        return time
    return time_at(layout.clock, calendar, own_time(layout.clock, calendar, time) - duration)


@inline_kernel
def ready(layout: Layout, state: State, before: int, after: int, code: int) -> int:
    """As `Rules.ready`."""
    ends, successor = state.times[np.uint64(before)], layout.activities[np.uint64(after)]
    return link_ready(
        layout.clock, FORWARDS, code, ends.start, ends.finish, successor.calendar, successor.duration
    )


@inline_kernel
def due(layout: Layout, state: State, before: int, after: int, code: int) -> int:
    """As `Rules.due`."""
    ends, successor = state.times[np.uint64(after)], layout.activities[np.uint64(after)]
    time = link_due(layout.clock, code, ends.start, ends.finish, successor.calendar, successor.duration)
    return start_to_finish_by(layout, before, time) if code & FROM_FINISH else time


@lean_kernel
def shift(layout: Layout, state: State, activity: int, time: int) -> None:
    """To that time, or as near as its dates allow, pushing what is linked to it."""
    is_later, queue = time > state.times[activity].start, state.queue
    links = layout.successors if is_later else layout.predecessors
    head, tail = 0, _push(layout, state, activity, time, is_later, 0)
    visits = MOST_VISITS * len(queue) if layout.may_break_links else NEVER
    while state.times[queue[head]].is_queued:
        source, head = queue[head], head + 1 if head + 1 < len(queue) else 0
        state.times[source].is_queued, visits = False, visits - 1
        for link in range(links.begin[source], links.begin[source + 1] if visits > 0 else 0):
            other, code = links.index[np.uint64(link)], links.value[np.uint64(link)]
            if is_later:
                time = ready(layout, state, source, other, code)
            else:
                time = due(layout, state, other, source, code)
            tail = _push(layout, state, other, time, is_later, tail)


@inline_kernel
def _push(layout: Layout, state: State, activity: int, time: int, is_later: bool, tail: int) -> int:
    """Moves it if the time lies that way, and queues it. Returns the queue's new tail."""
    times, given = state.times[np.uint64(activity)], layout.activities[np.uint64(activity)]
    if time <= times.start if is_later else time >= times.start:
        return tail
    time, back = min(max(time, given.earliest), given.latest), 0 if is_later else 1
    time = time_at(layout.clock, given.calendar, own_time(layout.clock, given.calendar, time + back) - back)
    if time == times.start:
        return tail
    if times.former == UNMOVED:
        times.former, state.moved[state.counts.moved] = times.start, activity
        state.counts.moved += 1
    times.start, times.finish = time, finish_of(layout, activity, time)
    if times.is_queued:
        return tail
    times.is_queued, state.queue[tail] = True, activity
    return tail + 1 if tail + 1 < len(state.queue) else 0


@inner_kernel
def take_row(layout: Layout, state: State, activity: int, row: int) -> None:
    """Gives it that mode's duration and parts, and leaves its times and events as they are."""
    given = layout.activities[activity]
    switch(layout.modes, state.choice, activity, row)
    given.duration = layout.modes.rows[row].duration
    for slot in range(given.stop_part - given.first_part):
        part, filling = (
            layout.parts[given.first_part + slot],
            layout.fillings.table[layout.fillings.first[row] + slot],
        )
        part.duration, part.amount, part.offset = filling.duration, filling.amount, filling.offset


@inline_kernel
def _end_switch(layout: Layout, state: State, is_kept: bool) -> None:
    counts = state.counts
    if counts.switched != NO_ACTIVITY:
        if not is_kept:
            take_row(layout, state, counts.switched, counts.former_row)
        counts.switched, counts.outlay, counts.excess = (
            NO_ACTIVITY,
            state.choice.sums.outlay,
            state.choice.sums.excess,
        )


@inline_kernel
def drop(layout: Layout, state: State) -> None:
    """Takes back a move that has not been appraised."""
    _end_switch(layout, state, False)
    for activity in state.moved[: state.counts.moved]:
        times = state.times[activity]
        times.start, times.former = times.former, UNMOVED
        times.finish = finish_of(layout, activity, times.start)
    state.counts.moved = 0


@lean_kernel
def appraise(layout: Layout, state: State) -> tuple[float, float, int, int]:
    """Of the move in hand: its change in cost and in excess, and the new makespan and distance."""
    counts = state.counts
    makespan, distance, was_last = counts.makespan, counts.distance, counts.switched != NO_ACTIVITY
    for activity in state.moved[: counts.moved]:
        times, given = state.times[activity], layout.activities[activity]
        makespan = max(makespan, times.finish)
        was_last |= finish_of(layout, activity, times.former) == counts.makespan
        if given.planned != UNPLANNED:
            distance += abs(times.start - given.planned) - abs(times.former - given.planned)
        lay_out(layout, state, activity, OF_THOSE_WITHOUT_A_GRID)
        for part in range(given.first_part, given.stop_part):
            resource = layout.parts[part].resource
            if not state.costs[resource].is_touched:
                state.costs[resource].is_touched, state.touched[counts.touched] = True, resource
                counts.touched += 1
    if was_last and makespan == counts.makespan:
        makespan = 0
        for activity in range(len(state.times)):
            makespan = max(makespan, state.times[activity].finish)
    clock, lateness, excess = layout.clock, layout.lateness, state.choice.sums.excess - counts.excess
    cost = lateness_cost(clock, lateness, makespan) - lateness_cost(clock, lateness, counts.makespan)
    cost += state.choice.sums.outlay - counts.outlay
    for resource in state.touched[: counts.touched]:
        costs = state.costs[resource]
        costs.new_cost, costs.new_excess = price(layout, state, resource)
        cost, excess = cost + (costs.new_cost - costs.cost), excess + (costs.new_excess - costs.excess)
    return cost, excess, makespan, distance


@lean_kernel
def conclude(layout: Layout, state: State, is_kept: bool, makespan: int, distance: int) -> None:
    """Keeps the move that was appraised, or takes it back."""
    counts = state.counts
    _end_switch(layout, state, is_kept)
    for activity in state.moved[: counts.moved]:
        times = state.times[activity]
        if not is_kept:
            times.start, times.finish = times.former, finish_of(layout, activity, times.former)
        lay_out(layout, state, activity, OF_ALL if is_kept else OF_THOSE_WITHOUT_A_GRID)
        times.former = UNMOVED
    for resource in state.touched[: counts.touched]:
        costs = state.costs[resource]
        costs.is_touched = False
        if is_kept:
            costs.cost, costs.excess = costs.new_cost, costs.new_excess
    counts.moved = counts.touched = 0
    if is_kept:
        counts.makespan, counts.distance = makespan, distance


def load_schedule(layout: Layout, state: State, starts: Ints, rows: Ints | None = None) -> None:
    """The starts must keep the links and lie in the layout's windows. `rows` are its modes."""
    times, places, resources = state.times, state.places, layout.resources
    times["start"] = times["best"] = starts
    _lay_out_all(layout, state, state.choice.rows.copy() if rows is None else rows)
    state.counts["outlay"], state.counts["excess"] = state.choice.sums["outlay"], state.choice.sums["excess"]
    resource = np.repeat(np.arange(len(resources)), resources["stop_place"] - resources["first_place"])
    places[:] = places[np.lexsort((places["key"], resource))]
    state.events["place"] = np.argsort(places["event"])
    _price_all(layout, state)
    planned = layout.activities["planned"]
    state.counts["makespan"] = times["finish"].max()
    state.counts["distance"] = np.abs(planned - starts)[planned != UNPLANNED].sum()


@lean_kernel
def _lay_out_all(layout: Layout, state: State, rows: Ints) -> None:
    for activity, row in enumerate(rows):
        take_row(layout, state, activity, row)
        state.times[activity].best_row = row
    for activity in range(len(state.times)):
        state.times[activity].finish = finish_of(layout, activity, state.times[activity].start)
        lay_out(layout, state, activity, OF_NONE)


@lean_kernel
def _price_all(layout: Layout, state: State) -> None:
    for resource in range(len(state.costs)):
        state.costs[resource].cost, state.costs[resource].excess = price(layout, state, resource)
