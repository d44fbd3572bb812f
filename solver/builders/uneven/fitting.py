"""Where a block first fits, and booking it there. Its place is in the own time of its calendar."""

import numpy as np

from lowpeak.solver.builders.grid import BOOKED_AT_ONCE, smeared
from lowpeak.solver.builders.steps import Steps, steps_add_load, steps_seek
from lowpeak.solver.builders.uneven.clock import Clock, at, before, last_unbroken, works_from
from lowpeak.solver.builders.uneven.profile import UnevenProfile
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.kernels.vectors import (
    LANES,
    add_to_chosen_lanes,
    lanes_above,
    lanes_carrying,
    leading_zeros,
    trailing_zeros,
)
from lowpeak.solver.model.calendars import ALWAYS
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.problem import NEVER


@inline_kernel
def grid_fit(
    profile: UnevenProfile, mirror: int, block: int, row: int, guards: int, own: int
) -> tuple[int, int, int]:
    """Its place, and its begin and its finish on the axis. All are `NEVER` if it runs off the grid."""
    grid, clock, demands = profile.grid, profile.clock, profile.grid.demands
    calendar, duration = profile.blocks.calendar[np.uint64(block)], profile.blocks.duration[np.uint64(block)]
    first, last = np.uint64(demands.begin[np.uint64(row)]), np.uint64(demands.begin[np.uint64(row + 1)])
    origin = works_from(clock, mirror, calendar)
    scanned, finish = at(clock, mirror, calendar, own), at(clock, mirror, calendar, own + duration - 1) + 1
    while scanned < finish:
        if finish + LANES > grid.width:
            return NEVER, NEVER, NEVER
        works, blocked, entry = lanes_above(clock.works, origin + scanned, 0), 0, first
        while entry < last:
            word = demands.index[entry]
            added = grid.bias[np.uint64(word)] + demands.value[entry]
            blocked |= lanes_carrying(grid.load, word * grid.width + scanned, added, guards)
            entry += np.uint64(1)
        blocked &= works
        # A block spans at least its duration, so only these starts can fit.
        hopeful = works & ~smeared(blocked, duration) | 1 << LANES
        while trailing_zeros(blocked) < min(finish - scanned, LANES):
            passed = 64 - leading_zeros(blocked & (1 << min(finish - scanned, LANES)) - 1)
            passed += trailing_zeros(hopeful >> passed)
            blocked = blocked >> passed << passed
            own = before(clock, mirror, calendar, scanned + passed)
            finish = at(clock, mirror, calendar, own + duration - 1) + 1
        scanned += LANES
    return own, at(clock, mirror, calendar, own), finish


@inline_kernel
def grid_book(
    profile: UnevenProfile, mirror: int, block: int, row: int, begin: int, finish: int, sign: int
) -> None:
    grid, clock, demands = profile.grid, profile.clock, profile.grid.demands
    origin = works_from(clock, mirror, profile.blocks.calendar[np.uint64(block)])
    entry = np.uint64(demands.begin[np.uint64(row)])
    while entry < np.uint64(demands.begin[np.uint64(row + 1)]):
        word, time = demands.index[entry] * grid.width, begin
        while time < finish:
            count = min(finish - time, BOOKED_AT_ONCE)
            add_to_chosen_lanes(
                grid.load, word + time, count, sign * demands.value[entry], clock.works, origin + time
            )
            time += BOOKED_AT_ONCE
        entry += np.uint64(1)


@inline_kernel
def steps_fit(profile: UnevenProfile, mirror: int, block: int, room: Ints, own: int) -> int:
    demands = profile.blocks.demands
    calendar, duration = profile.blocks.calendar[block], profile.blocks.duration[block]
    first, last = demands.begin[block], demands.begin[block + 1]
    entry, agreeing = first, 0
    while agreeing < last - first:
        resource = demands.index[entry]
        level = room[resource] - demands.value[entry]
        fit = _first_below(
            profile.steps, profile.clock, mirror, calendar, resource, level, own, duration, 0, NEVER
        )
        agreeing = agreeing + 1 if fit == own else 1
        own, entry = fit, entry + 1 if entry + 1 < last else first
    return own


@inline_kernel
def _first_below(
    steps: Steps,
    clock: Clock,
    mirror: int,
    calendar: int,
    resource: int,
    level: int,
    own: int,
    duration: int,
    begin: int,
    end: int,
) -> int:
    """The first place at which no working tick between `begin` and `end` has a load above the level."""
    finish = at(clock, mirror, calendar, own + duration - 1) + 1
    step = steps_seek(steps, resource, max(begin, at(clock, mirror, calendar, own)))
    while steps.time[step] < min(end, finish):
        if steps.load[step] > level:
            past = before(clock, mirror, calendar, min(end, steps.time[step + 1]))
            if past > max(own, before(clock, mirror, calendar, max(begin, steps.time[step]))):
                own, finish = past, at(clock, mirror, calendar, past + duration - 1) + 1
        step += 1
    return own


@inline_kernel
def steps_add(profile: UnevenProfile, mirror: int, block: int, own: int, sign: int) -> None:
    steps, clock, demands = profile.steps, profile.clock, profile.blocks.demands
    calendar, last = profile.blocks.calendar[block], own + profile.blocks.duration[block] - 1
    for entry in range(demands.begin[block], demands.begin[block + 1]):
        resource, first = demands.index[entry], own
        while first <= last:
            begin = at(clock, mirror, calendar, first)
            unbroken = last
            if profile.is_mixed[resource]:
                unbroken = last_unbroken(clock, mirror, calendar, ALWAYS, first, last)
            end = at(clock, mirror, calendar, unbroken) + 1
            steps_add_load(steps, resource, sign * demands.value[entry], begin, end)
            first = unbroken + 1


@inner_kernel
def within_limits(profile: UnevenProfile, mirror: int, block: int, room: Ints, own: int) -> int:
    """Moves past each limit that the block would break, but for one that is too low for ever."""
    clock, demands, met = profile.clock, profile.blocks.demands, profile.limits.met
    calendar, duration = profile.blocks.calendar[block], profile.blocks.duration[block]
    for entry in range(demands.begin[block], demands.begin[block + 1]):
        resource = demands.index[entry]
        first, last = profile.limits.first[resource], profile.limits.first[resource + 1]
        stop, start = last, at(clock, mirror, calendar, own)
        while first < stop:
            middle = (first + stop) >> 1
            first, stop = (middle + 1, stop) if met[middle].end <= start else (first, middle)
        for limit in range(first, last):
            begin, end, level = met[limit].begin, met[limit].end, met[limit].amount - demands.value[entry]
            if begin > at(clock, mirror, calendar, own + duration - 1):
                break
            if level < 0 and end < NEVER:
                past = before(clock, mirror, calendar, end)
                own = past if past > max(own, before(clock, mirror, calendar, begin)) else own
            elif level >= 0 and met[limit].amount < room[resource]:
                own = _first_below(
                    profile.steps, clock, mirror, calendar, resource, level, own, duration, begin, end
                )
    return own
