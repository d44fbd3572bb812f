"""Each resource's load, period by period. The faster profile where durations are short.

Neighbouring resources share a 32-bit word, so one addition books them all. The top bit of each field is a
guard: a bias that fills the field up to its capacity makes any excess carry into it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lowpeak.solver.kernels.jit import inline_kernel
from lowpeak.solver.kernels.vectors import LANES, add_to_lanes, lanes_carrying, trailing_zeros
from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.network import Ints, Rows, row_of_each

#: The bits of a field. A schedule is built in narrow fields if every capacity fits one.
NARROW, WIDE, WHOLE = 8, 16, 32
GREATEST_NARROW_LOAD, GREATEST_WIDE_LOAD = (1 << NARROW - 1) - 1, (1 << WIDE - 1) - 1
#: How many periods one addition books. Most activities are shorter.
BOOKED_AT_ONCE = 16
#: By duration, the shifts that spread a bit over that many.
_SPREADS = np.array([[np.clip(d - s, 0, s) for s in (1, 2, 4, 8, 16)] for d in range(LANES + 1)], np.uint8)


class Grid(NamedTuple):
    #: Word `w` at period `t` is `load[w * width + t]`.
    load: NDArray[np.uint32]
    width: int
    #: Word and packed amounts: a row for each activity in narrow fields, then rows for each wider field.
    demands: Rows
    #: By word.
    bias: Ints


def new_grid(demands: Rows, resources: int, horizon: int, fields: Sequence[int] = (NARROW, WIDE)) -> Grid:
    count, words = len(demands.begin) - 1, ceil_div(resources * fields[-1], 32)
    activity, keys, amounts = row_of_each(demands), [], []
    for packing, bits in enumerate(fields):
        word, shift = np.divmod(demands.index * bits, 32)
        keys.append((packing * count + activity) * words + word)
        amounts.append(np.minimum(demands.value, (1 << bits - 1) - 1) << shift)
    key, entry = np.unique(np.concatenate(keys), return_inverse=True)
    packed = np.zeros(len(key), np.int64)
    np.add.at(packed, entry, np.concatenate(amounts))
    begin = np.searchsorted(key, np.arange(len(fields) * count + 1) * words).astype(np.int64)
    width, rows = horizon + 2 * LANES, Rows(begin, key % max(1, words), packed)
    return Grid(np.zeros(words * width, np.uint32), width, rows, np.zeros(words, np.int64))


@inline_kernel
def field_bits(room: Ints) -> int:
    bits = NARROW
    for capacity in room:
        bits = WIDE if capacity > GREATEST_NARROW_LOAD else bits
    return bits


@inline_kernel
def grid_clear(grid: Grid, words: int, until: int) -> None:
    for word in range(words):
        row = grid.load[word * grid.width :]
        for period in range(until):
            row[period] = 0


@inline_kernel
def grid_limit(grid: Grid, room: Ints, bits: int) -> None:
    for word in range(len(grid.bias)):
        grid.bias[word] = 0
    for resource in range(len(room)):
        word, shift = resource * bits >> 5, resource * bits & 31
        grid.bias[word] += max(0, (1 << bits - 1) - 1 - room[resource]) << shift


@inline_kernel
def grid_peak(grid: Grid, resource: int, bits: int, until: int) -> int:
    row, shift = grid.load[(resource * bits >> 5) * grid.width :], resource * bits & 31
    peak, field = np.uint32(0), np.uint32((1 << bits) - 1 << shift)
    for period in range(until):
        peak = max(peak, np.uint32(row[period] & field))
    return int(peak) >> shift


@inline_kernel
def grid_place(grid: Grid, row: int, guards: int, duration: int, ready: int) -> int:
    """Books a row of demands at the first start from `ready` at which it fits, and returns that start."""
    start = grid_first_fit(grid, row, guards, duration, ready)
    grid_add(grid, row, duration, start, 1)
    return start


@inline_kernel
def grid_first_fit(grid: Grid, row: int, guards: int, duration: int, ready: int) -> int:
    demands = grid.demands
    first, last = np.uint64(demands.begin[np.uint64(row)]), np.uint64(demands.begin[np.uint64(row + 1)])
    start = scanned = ready
    while scanned < start + duration:
        blocked, entry = 0, first
        while entry < last:
            word = demands.index[entry]
            added = grid.bias[np.uint64(word)] + demands.value[entry]
            blocked |= lanes_carrying(grid.load, word * grid.width + scanned, added, guards)
            entry += np.uint64(1)
        # The free run that began before these lanes may end in them.
        if start == scanned or (blocked and start + duration > scanned + trailing_zeros(blocked)):
            start = scanned + trailing_zeros(~smeared(blocked, duration))
        scanned += LANES
    return start


@inline_kernel
def grid_add(grid: Grid, row: int, duration: int, start: int, sign: int) -> None:
    demands = grid.demands
    first, last = np.uint64(demands.begin[np.uint64(row)]), np.uint64(demands.begin[np.uint64(row + 1)])
    while first < last:
        index, left = demands.index[first] * grid.width + start, duration
        while left > 0:
            add_to_lanes(grid.load, index, min(left, BOOKED_AT_ONCE), sign * demands.value[first])
            index, left = index + BOOKED_AT_ONCE, left - BOOKED_AT_ONCE
        first += np.uint64(1)


@inline_kernel
def smeared(blocked: int, duration: int) -> int:
    """Bit `i` is set where any of the bits `i` to `i + duration - 1` is."""
    for step in range(5):
        blocked |= blocked >> (_SPREADS[np.uint64(min(duration, LANES)), step] & 63)
    return blocked
