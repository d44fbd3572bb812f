"""Algorithm 1: turns a moving block sequence into a schedule.

An activity is a block as wide as its duration and as high as its greatest demand. X is time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lowpeak.solver.kernels.jit import inline_kernel, lean_kernel, pasted_kernel
from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.network import Ints, Network, row_of_each

#: The move mode of each activity.
MoveModes = NDArray[np.int8]

NO_BLOCK = -1


class Axis(NamedTuple):
    """Where the blocks lie along one axis, by activity."""

    size: Ints
    low: Ints
    high: Ints
    #: The placed blocks by rising `high`: the paper's LtoR along X, and its BtoT along Y.
    by_high: Ints


class Floorplan(NamedTuple):
    x: Axis
    y: Axis
    #: The placed blocks by rising start, for counting peaks.
    by_start: Ints
    #: One number: how many blocks the sorted lists hold. Blocks that take no room are left out.
    placed: Ints


def new_floorplan(network: Network) -> Floorplan:
    demands = network.demands
    height, *x, y_low, y_high, y_by_high, by_start = np.zeros((8, len(network.duration)), np.int64)
    # Heights are in capacity units, scaled by the finest unit so that they stay whole.
    scaled = ceil_div(demands.value * network.unit.max(initial=1), network.unit[demands.index])
    np.maximum.at(height, row_of_each(demands), scaled)
    y = Axis(height, y_low, y_high, y_by_high)
    return Floorplan(Axis(network.duration, *x), y, by_start, np.zeros(1, np.int64))


@lean_kernel
def place_blocks(
    network: Network, plan: Floorplan, order: Ints, modes: MoveModes, first: int, last: int
) -> None:
    """Places `order[first:last]`, so that a long sequence can be decoded a piece at a time."""
    x, y, links = plan.x, plan.y, network.predecessors
    if first == 0:
        plan.placed[0] = 0
    for place in range(first, last):
        block = order[place]
        max_t = network.earliest[block]
        for link in range(links.begin[block], links.begin[block + 1]):
            max_t = max(max_t, x.low[links.index[link]] + links.value[link])
        if y.size[block] == 0:
            _put(x, block, max_t)
            continue
        mode = modes[block]
        while True:
            _move(plan, block, mode, max_t)
            if mode == 0 or x.low[block] <= network.latest[block]:
                break
            # Beyond the paper: a block that would miss a hard date starts as early as it can instead.
            mode = 0
        placed = plan.placed[0]
        _insert(x.by_high, x.high, placed, block)
        _insert(y.by_high, y.high, placed, block)
        _insert(plan.by_start, x.low, placed, block)
        plan.placed[0] = placed + 1


@pasted_kernel
def initial_position(plan: Floorplan, block: int, mode: int, max_t: int) -> tuple[int, int]:
    x, y, placed = plan.x, plan.y, plan.placed[0]
    box_rx = x.high[x.by_high[placed - 1]] if placed else 0
    box_ty = y.high[y.by_high[placed - 1]] if placed else 0
    if mode == 0:
        return max_t, box_ty
    if mode == 1:
        return max(max_t, box_rx), 0
    if mode == 2:
        return max(max_t, box_rx - x.size[block]), box_ty
    return max(max_t, box_rx), max(0, box_ty - y.size[block])


@inline_kernel
def _move(plan: Floorplan, block: int, mode: int, max_t: int) -> None:
    """The four move rules. Mode 2 acts as mode 0 where it starts at `max_t`."""
    x, y, placed = plan.x, plan.y, plan.placed[0]
    left, bottom = initial_position(plan, block, mode, max_t)
    _put(x, block, left)
    _put(y, block, bottom)
    # Not a literal, for which numba would compile each callee again.
    ground = min(0, bottom)
    if mode == 0:
        _push(y, x, placed, block, ground)
    elif mode == 1:
        _push(x, y, placed, block, max_t)
    elif mode == 2:
        _slide(y, x, placed, block, ground, max_t)
    else:
        _slide(x, y, placed, block, max_t, ground)


@inline_kernel
def _slide(first: Axis, second: Axis, placed: int, block: int, first_stop: int, second_stop: int) -> None:
    """Moves a block along `first` whenever it can, and along `second` only until it can again."""
    while True:
        cover = _push(first, second, placed, block, first_stop)
        # The paper's CoverLeftX - width, or CoverBottomY - height: where the block clears what stopped it.
        clear = -1 if cover == NO_BLOCK else second.low[cover] - second.size[block]
        _push(second, first, placed, block, max(clear, second_stop))
        if second.low[block] != clear:
            return


@inline_kernel
def _push(along: Axis, across: Axis, placed: int, block: int, stop: int) -> int:
    """Moves a block to CoverTopY or CoverRightX, but not past `stop`. Returns the block that it met."""
    position, low, high = along.low[block], across.low[block], across.high[block]
    # Bisect past most of the edges that lie behind the block.
    ahead, behind = 0, placed
    while behind - ahead > 16:
        middle = (ahead + behind) // 2
        if along.high[along.by_high[middle]] > position:
            behind = middle
        else:
            ahead = middle
    for rank in range(behind - 1, -1, -1):
        other = along.by_high[rank]
        edge = along.high[other]
        if edge <= stop:
            break
        if (edge <= position) & (across.low[other] < high) & (across.high[other] > low):
            _put(along, block, edge)
            return int(other)
    _put(along, block, stop)
    return NO_BLOCK


@inline_kernel
def _put(axis: Axis, block: int, low: int) -> None:
    axis.low[block] = low
    axis.high[block] = low + axis.size[block]


@inline_kernel
def _insert(blocks: Ints, key: Ints, placed: int, block: int) -> None:
    rank, value = placed, key[block]
    while rank > 0 and key[blocks[rank - 1]] > value:
        blocks[rank] = blocks[rank - 1]
        rank -= 1
    blocks[rank] = block
