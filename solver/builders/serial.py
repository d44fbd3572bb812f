"""Builds the schedule of an activity list under given capacities."""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.builders.grid import (
    GREATEST_WIDE_LOAD,
    NARROW,
    Grid,
    field_bits,
    grid_clear,
    grid_limit,
    grid_peak,
    grid_place,
    new_grid,
)
from lowpeak.solver.builders.steps import Steps, new_steps, steps_clear, steps_peak, steps_place
from lowpeak.solver.builders.uneven.clock import FORWARDS
from lowpeak.solver.kernels.jit import inline_kernel, lean_kernel
from lowpeak.solver.model.network import Ints, Network, Rows, every_gap, row_of_each
from lowpeak.solver.model.tables import Record, fields, new_record

#: The grid pays while it has at most this many cells for each demand, over the critical path.
CELLS_PER_DEMAND = 256
MOST_CELLS = 1 << 24
#: Of the schedule that a profile holds: its makespan, the bits of its fields in the grid (0 if it is on
#: steps), and how many of the grid's words and ticks hold any load.
EXTENT = fields("makespan bits words ticks")


class Profile(NamedTuple):
    """The load that a schedule puts on each resource. One thread's scratch space."""

    uses_grid: bool
    grid: Grid
    steps: Steps
    duration: Ints
    demands: Rows
    extent: Record


def new_profile(network: Network, horizon: int | None = None) -> Profile:
    users, resources = network.users, len(network.unit)
    horizon = longest_makespan(network) if horizon is None else horizon
    total = np.bincount(row_of_each(users), users.value, resources)
    uses_grid = bool(
        np.minimum(total, network.limit * network.unit).max(initial=0) <= GREATEST_WIDE_LOAD
        and resources * horizon <= MOST_CELLS
        and resources * network.critical_path <= CELLS_PER_DEMAND * len(users.index)
        and network.duration[users.index].sum() <= CELLS_PER_DEMAND * len(users.index)
    )
    grid = new_grid(network.demands, resources, horizon if uses_grid else 0)
    return Profile(
        uses_grid, grid, new_steps(users.begin), network.duration, network.demands, new_record(EXTENT)
    )


def longest_makespan(network: Network) -> int:
    """No serial schedule is longer, forwards or mirrored within the makespan of a forward one."""
    (before, after, gap), duration = every_gap(network), network.duration
    forwards, backwards = duration.copy(), duration.copy()
    np.maximum.at(forwards, before, gap)
    np.maximum.at(backwards, after, gap + duration[after] - duration[before])
    return network.critical_path + int(forwards.sum() + backwards.sum())


@lean_kernel
def serial_schedule(
    profile: Profile,
    predecessors: Rows,
    release: Ints,
    order: Ints,
    room: Ints,
    starts: Ints,
    mirror: int = FORWARDS,
) -> int:
    """Fills `starts` and returns the makespan. Latest starts are the caller's to check.

    An activity listed before its predecessor goes by what `starts` held for that one. `room` is each capacity
    times its unit: at least the resource's largest demand, and at most its limit. A plain problem is the same
    wherever it is mirrored.
    """
    makespan = 0
    clear_profile(profile, room)
    if profile.uses_grid:
        grid, bits = profile.grid, profile.extent.bits
        first_row, guards = (0, 0x80808080) if bits == NARROW else (len(order), 0x80008000)
        for activity in order:
            index = np.uint64(activity)
            ready, duration = _ready(predecessors, release, starts, activity), profile.duration[index]
            start = starts[index] = grid_place(grid, first_row + activity, guards, duration, ready)
            makespan = max(makespan, start + duration)
    else:
        for activity in order:
            ready, duration = _ready(predecessors, release, starts, activity), profile.duration[activity]
            starts[activity] = steps_place(profile.steps, profile.demands, activity, duration, room, ready)
            makespan = max(makespan, starts[activity] + duration)
    profile.extent.makespan = makespan
    return makespan


@inline_kernel
def clear_profile(profile: Profile, room: Ints) -> None:
    if profile.uses_grid:
        grid_clear(profile.grid, (len(room) * profile.extent.bits + 31) >> 5, profile.extent.makespan)
        profile.extent.bits = field_bits(room)
        grid_limit(profile.grid, room, profile.extent.bits)
    else:
        for resource in range(len(room)):
            steps_clear(profile.steps, resource)


@inline_kernel
def _ready(predecessors: Rows, release: Ints, starts: Ints, activity: int) -> int:
    # An unsigned index spares numba's test for a negative one.
    ready, link = release[np.uint64(activity)], np.uint64(predecessors.begin[np.uint64(activity)])
    while link < np.uint64(predecessors.begin[np.uint64(activity + 1)]):
        ready = max(ready, starts[np.uint64(predecessors.index[link])] + predecessors.value[link])
        link += np.uint64(1)
    return int(ready)


@lean_kernel
def read_peaks(profile: Profile, peaks: Ints) -> None:
    """The greatest load on each resource in the schedule built last, in units of demand."""
    for resource in range(len(peaks)):
        if profile.uses_grid:
            peaks[resource] = grid_peak(profile.grid, resource, profile.extent.bits, profile.extent.makespan)
        else:
            peaks[resource] = steps_peak(profile.steps, resource)
