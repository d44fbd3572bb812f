"""A busy resource's load, tick by tick. A move then costs its length, and not the events that it passes."""

import numpy as np
from numpy.typing import NDArray

from lowpeak.solver.kernels.arithmetic import ceil_div
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.kernels.vectors import (
    ADDED_LANES,
    GREATEST_LOAD,
    LANES,
    add_to_lanes,
    lanes_above,
    leading_zeros,
    trailing_zeros,
)
from lowpeak.solver.model.tables import Record

Grid = NDArray[np.int32]


@inline_kernel
def has_grid(resource: Record) -> bool:
    return bool(resource.first_tick < resource.stop_tick)


@inline_kernel
def book(grid: Grid, resource: Record, begin: int, end: int, amount: int) -> None:
    tick, stop = resource.first_tick + begin, resource.first_tick + end
    while tick < stop:
        add_to_lanes(grid, tick, min(ADDED_LANES, stop - tick), amount)
        tick += ADDED_LANES


@inner_kernel
def peak_and_stays(grid: Grid, resource: Record, period: int) -> tuple[int, float]:
    """The greatest number of units, and the periods on site of those that are not owned."""
    unit, first = resource.unit, resource.first_tick
    tick, peak, periods = first, resource.owned, 0.0
    while tick < resource.stop_tick:
        above = lanes_above(grid, tick, min(GREATEST_LOAD, peak * unit))
        if above:
            arrival = tick + trailing_zeros(above)
            units = ceil_div(grid[arrival], unit)
            periods -= (units - peak) * float((arrival - first) // period)
            peak = units
        else:
            tick += LANES
    gone = resource.owned
    while gone < peak and resource.period_price:
        above = lanes_above(grid, tick - LANES, gone * unit)
        if above:
            last = tick - LANES + 63 - leading_zeros(above)
            units = ceil_div(grid[last], unit)
            periods += (units - gone) * float(ceil_div(last + 1 - first, period))
            gone = units
        else:
            tick -= LANES
    return peak, periods


@inner_kernel
def overload(grid: Grid, resource: Record) -> float:
    room, excess = resource.most * resource.unit, 0
    for tick in range(np.uint64(resource.first_tick), np.uint64(resource.stop_tick)):
        excess += max(0, grid[tick] - room)
    return float(excess)
