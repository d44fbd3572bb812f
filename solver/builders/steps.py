"""Each resource's load as a list of steps, whose cost does not depend on the length of a period."""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.model.network import Ints, Rows
from lowpeak.solver.model.problem import NEVER


class Steps(NamedTuple):
    """Step `j` has `load[j]` from `time[j]` to `time[j + 1]`. A resource's steps are `first[r]` to `last[r]`,
    and the last begins at `NEVER`."""

    time: Ints
    load: Ints
    first: Ints
    last: Ints
    #: By resource, the step that was looked at last. The next activity is usually near it.
    cursor: Ints


def new_steps(bookings: Ints) -> Steps:
    """`bookings` is the running total, by resource, of how many there can be."""
    edges = 2 * (bookings + np.arange(len(bookings)))
    time, load = np.zeros((2, edges[-1]), np.int64)
    return Steps(time, load, edges[:-1], edges[:-1].copy(), edges[:-1].copy())


@inline_kernel
def steps_clear(steps: Steps, resource: int) -> None:
    first = steps.first[resource]
    steps.time[first], steps.time[first + 1] = 0, NEVER
    steps.load[first] = steps.load[first + 1] = 0
    steps.cursor[resource], steps.last[resource] = first, first + 1


@inline_kernel
def steps_peak(steps: Steps, resource: int) -> int:
    peak = 0
    for step in range(steps.first[resource], steps.last[resource]):
        peak = max(peak, steps.load[step])
    return peak


@inline_kernel
def steps_place(steps: Steps, demands: Rows, activity: int, duration: int, room: Ints, ready: int) -> int:
    """Books the activity at the first start from `ready` at which it fits, and returns that start."""
    start = steps_first_fit(steps, demands, activity, duration, room, ready)
    for entry in range(demands.begin[activity], demands.begin[activity + 1]):
        steps_book(steps, demands.index[entry], demands.value[entry], start, start + duration)
    return start


@inline_kernel
def steps_first_fit(steps: Steps, demands: Rows, activity: int, duration: int, room: Ints, ready: int) -> int:
    first, last = demands.begin[activity], demands.begin[activity + 1]
    start, entry, agreeing = ready, first, 0
    while agreeing < last - first:
        resource = demands.index[entry]
        fit = _first_fit(steps, resource, room[resource] - demands.value[entry], start, duration)
        agreeing = agreeing + 1 if fit == start else 1
        start, entry = fit, entry + 1 if entry + 1 < last else first
    return start


@inline_kernel
def steps_seek(steps: Steps, resource: int, moment: int) -> int:
    """Moves the cursor to the step that holds a moment."""
    time, step = steps.time, steps.cursor[resource]
    while time[step] > moment:
        step -= 1
    while time[step + 1] <= moment:
        step += 1
    steps.cursor[resource] = step
    return int(step)


@inline_kernel
def _first_fit(steps: Steps, resource: int, level: int, start: int, duration: int) -> int:
    """Leaves the cursor on the step that holds the start it returns."""
    time = steps.time
    holder = step = steps_seek(steps, resource, start)
    while time[step] < start + duration:
        step += 1
        if steps.load[step - 1] > level:
            start, holder = time[step], step
    steps.cursor[resource] = holder
    return start


@inline_kernel
def steps_book(steps: Steps, resource: int, amount: int, start: int, finish: int) -> None:
    """The cursor must be on the step that holds the start."""
    step = steps.cursor[resource]
    if steps.time[step] < start:
        _split(steps, resource, step, start)
        step += 1
    while steps.time[step] < finish:
        if steps.time[step + 1] > finish:
            _split(steps, resource, step, finish)
        steps.load[step] += amount
        step += 1


@inline_kernel
def steps_add_load(steps: Steps, resource: int, change: int, start: int, finish: int) -> None:
    """Load that is taken off leaves no step behind, so it can be booked elsewhere any number of times."""
    steps_seek(steps, resource, start)
    steps_book(steps, resource, change, start, finish)
    if change < 0:
        _join(steps, resource, finish)
        _join(steps, resource, start)


@inner_kernel
def _join(steps: Steps, resource: int, moment: int) -> None:
    step = steps_seek(steps, resource, moment)
    if step > steps.first[resource] and steps.load[step] == steps.load[step - 1]:
        for moved in range(step, steps.last[resource]):
            steps.time[moved], steps.load[moved] = steps.time[moved + 1], steps.load[moved + 1]
        steps.last[resource], steps.cursor[resource] = steps.last[resource] - 1, step - 1


@inline_kernel
def _split(steps: Steps, resource: int, step: int, moment: int) -> None:
    for moved in range(steps.last[resource], step - 1, -1):
        steps.time[moved + 1], steps.load[moved + 1] = steps.time[moved], steps.load[moved]
    steps.time[step + 1] = moment
    steps.last[resource] += 1
