"""Builds the schedule of an activity list under given capacities, forwards or mirrored."""

import numpy as np

from lowpeak.solver.builders.grid import NARROW, WHOLE, WIDE, grid_clear, grid_limit, grid_peak
from lowpeak.solver.builders.steps import steps_clear, steps_peak
from lowpeak.solver.builders.uneven.clock import FORWARDS, at, before, lateness_cost
from lowpeak.solver.builders.uneven.fitting import grid_book, grid_fit, steps_add, steps_fit, within_limits
from lowpeak.solver.builders.uneven.links import link_ready
from lowpeak.solver.builders.uneven.profile import UnevenProfile
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel, lean_kernel
from lowpeak.solver.model.network import Ints, Network, Rows
from lowpeak.solver.model.problem import NEVER

_ON_STEPS = 0


@lean_kernel
def uneven_schedule(
    profile: UnevenProfile,
    predecessors: Rows,
    release: Ints,
    order: Ints,
    room: Ints,
    starts: Ints,
    mirror: int,
) -> int:
    """As `serial_schedule`. Only a forward schedule is exact: a mirrored one serves to order the next."""
    is_retry = False
    while True:
        bits = begin_pass(profile, room, mirror, is_retry)
        makespan = _place_all(profile, predecessors, release, order, room, starts, mirror, bits, False)
        end_pass(profile, bits, makespan)
        if makespan < NEVER:
            return makespan
        is_retry = True


@inline_kernel
def begin_pass(profile: UnevenProfile, room: Ints, mirror: int, is_retry: bool) -> int:
    """Returns the bits of its fields. A pass that ran off the grid is tried again on steps."""
    bits = _ON_STEPS if is_retry else _field_bits(profile, room, mirror)
    _clear(profile, room, mirror, bits)
    return bits


@inline_kernel
def end_pass(profile: UnevenProfile, bits: int, makespan: int) -> None:
    if bits != _ON_STEPS:
        profile.extent.ticks = min(makespan, profile.grid.width)
    profile.extent.makespan, profile.extent.bits = makespan, bits


@lean_kernel
def shift_once(
    profile: UnevenProfile, predecessors: Rows, release: Ints, order: Ints, room: Ints, starts: Ints
) -> None:
    """Moves each activity of a valid schedule as early as it fits among all the others."""
    _clear(profile, room, FORWARDS, _ON_STEPS)
    for activity in order:
        own = before(profile.clock, FORWARDS, profile.calendar[activity], starts[activity])
        profile.duration[activity] = _finish(profile, FORWARDS, activity, own) - starts[activity]
        for block in range(profile.blocks.begin[activity], profile.blocks.begin[activity + 1]):
            steps_add(profile, FORWARDS, block, _block_start(profile, FORWARDS, activity, block, own), 1)
    _place_all(profile, predecessors, release, order, room, starts, FORWARDS, _ON_STEPS, True)


@lean_kernel
def uneven_peaks(profile: UnevenProfile, peaks: Ints) -> None:
    for resource in range(len(peaks)):
        if profile.extent.bits == _ON_STEPS:
            peaks[resource] = steps_peak(profile.steps, resource)
        else:
            peaks[resource] = grid_peak(profile.grid, resource, profile.extent.bits, profile.extent.makespan)


@inline_kernel
def uneven_lateness_cost(profile: UnevenProfile, network: Network) -> float:
    return lateness_cost(profile.clock, profile.lateness, profile.extent.makespan)


@inline_kernel
def _field_bits(profile: UnevenProfile, room: Ints, mirror: int) -> int:
    limits, greatest = profile.limits, 0
    for resource in range(len(room)):
        greatest = max(greatest, room[resource])
        for limit in range(limits.first[resource], limits.first[resource + 1]):
            # Such a limit depends on the load, which only steps can look up.
            if 0 < limits.given[limit].amount < room[resource]:
                return _ON_STEPS
    if not profile.uses_grid or mirror > profile.clock.width or greatest >> WHOLE - 1:
        return _ON_STEPS
    return WHOLE if greatest >> WIDE - 1 else WIDE if greatest >> NARROW - 1 else NARROW


@inner_kernel
def _clear(profile: UnevenProfile, room: Ints, mirror: int, bits: int) -> None:
    if bits == _ON_STEPS:
        for resource in range(len(room)):
            steps_clear(profile.steps, resource)
    else:
        grid_clear(profile.grid, profile.extent.words, profile.extent.ticks)
        grid_limit(profile.grid, room, bits)
        profile.extent.words = (len(room) * bits + 31) >> 5
    given, met, first = profile.limits.given, profile.limits.met, profile.limits.first
    for resource in range(len(room)):
        for limit in range(first[resource], first[resource + 1]):
            begin, end, place = given[limit].begin, given[limit].end, limit
            if mirror != FORWARDS:
                begin, end = mirror - end, mirror - begin
                place = first[resource] + first[resource + 1] - 1 - limit
            met[place].begin, met[place].end, met[place].amount = max(0, begin), end, given[limit].amount


@inner_kernel
def _place_all(
    profile: UnevenProfile,
    predecessors: Rows,
    release: Ints,
    order: Ints,
    room: Ints,
    starts: Ints,
    mirror: int,
    bits: int,
    is_booked: bool,
) -> int:
    """Returns the makespan, or `NEVER` on running off the grid."""
    makespan = 0
    for activity in order:
        index = np.uint64(activity)
        if is_booked:
            own = before(profile.clock, mirror, profile.calendar[index], starts[index])
            for block in range(profile.blocks.begin[index], profile.blocks.begin[activity + 1]):
                steps_add(profile, mirror, block, _block_start(profile, mirror, activity, block, own), -1)
        ready = ready_time(profile, predecessors, starts, profile.duration, activity, activity, mirror)
        own, start, finish = first_fit(profile, bits, mirror, activity, room, max(ready, release[index]))
        if finish >= NEVER:
            return NEVER
        book(profile, bits, mirror, activity, own, start, finish, 1)
        starts[index], profile.duration[index], makespan = start, finish - start, max(makespan, finish)
    return makespan


@inline_kernel
def ready_time(
    profile: UnevenProfile, links: Rows, starts: Ints, duration: Ints, activity: int, row: int, mirror: int
) -> int:
    """The profile knows the activity as `row`. `starts` and `duration` go by activity."""
    calendar, own = profile.calendar[np.uint64(row)], profile.own_duration[np.uint64(row)]
    ready, link = 0, np.uint64(links.begin[np.uint64(activity)])
    while link < np.uint64(links.begin[np.uint64(activity + 1)]):
        other, code = np.uint64(links.index[link]), links.value[link]
        start, finish = starts[other], starts[other] + duration[other]
        ready = max(ready, link_ready(profile.clock, mirror, code, start, finish, calendar, own))
        link += np.uint64(1)
    return ready


@inline_kernel
def ready_after(profile: UnevenProfile, code: int, start: int, finish: int, row: int, mirror: int) -> int:
    """By one link, from its predecessor's start and finish."""
    calendar, own = profile.calendar[np.uint64(row)], profile.own_duration[np.uint64(row)]
    return link_ready(profile.clock, mirror, code, start, finish, calendar, own)


@inline_kernel
def first_fit(
    profile: UnevenProfile, bits: int, mirror: int, activity: int, room: Ints, ready: int
) -> tuple[int, int, int]:
    """Its start in its own time, and its start and finish. The finish is `NEVER` if it runs off the grid."""
    clock, blocks, index = profile.clock, profile.blocks, np.uint64(activity)
    calendar, first, last = (
        profile.calendar[index],
        blocks.begin[index],
        blocks.begin[np.uint64(activity + 1)],
    )
    first_row = (bits >> 4) * len(blocks.calendar)
    guards = 0x80808080 if bits == NARROW else 0x80008000 if bits == WIDE else 0x80000000
    if bits != _ON_STEPS and profile.is_simple[index]:
        own = before(clock, mirror, calendar, ready)
        return grid_fit(profile, mirror, first, first_row + first, guards, own)
    # A start milestone stands where work goes on, as on Monday morning. Backwards, work stops there.
    closes = int(mirror != FORWARDS and profile.own_duration[index] == 0)
    own, block, agreeing = before(clock, mirror, calendar, ready - closes), first, 0
    has_limits = profile.limits.first[-1] > 0
    while agreeing < last - first:
        wanted = _block_start(profile, mirror, activity, block, own)
        fit = free = wanted
        if blocks.duration[np.uint64(block)]:
            if bits == _ON_STEPS:
                free = steps_fit(profile, mirror, block, room, wanted)
            else:
                free, _, _ = grid_fit(profile, mirror, block, first_row + block, guards, wanted)
                if free == NEVER:
                    return NEVER, NEVER, NEVER
            fit = within_limits(profile, mirror, block, room, free) if has_limits else free
        if fit == wanted:
            agreeing += 1
        elif blocks.calendar[np.uint64(block)] == calendar:
            own, agreeing = own + fit - wanted, int(fit == free)
        else:
            # From a later start an overhang may be shorter, and fit where this one does not.
            fit = wanted + 1 if blocks.is_overhang[block] else fit
            own, agreeing = _own_start_for(profile, mirror, activity, block, fit), 0
        block = block + 1 if block + 1 < last else first
    start = at(clock, mirror, calendar, own) + closes
    return own, start, _finish(profile, mirror, activity, own) if profile.own_duration[index] else start


@inline_kernel
def book(
    profile: UnevenProfile,
    bits: int,
    mirror: int,
    activity: int,
    own: int,
    start: int,
    finish: int,
    sign: int,
) -> None:
    """With a sign of -1, it takes the booking back."""
    clock, blocks = profile.clock, profile.blocks
    first, first_row = blocks.begin[np.uint64(activity)], (bits >> 4) * len(blocks.calendar)
    if bits != _ON_STEPS and profile.is_simple[np.uint64(activity)]:
        grid_book(profile, mirror, first, first_row + first, start, finish, sign)
        return
    for block in range(first, blocks.begin[np.uint64(activity + 1)]):
        place = _block_start(profile, mirror, activity, block, own)
        if bits == _ON_STEPS:
            steps_add(profile, mirror, block, place, sign)
        else:
            begin = at(clock, mirror, blocks.calendar[block], place)
            end = at(clock, mirror, blocks.calendar[block], place + blocks.duration[block] - 1) + 1
            grid_book(profile, mirror, block, first_row + block, begin, end, sign)


@inline_kernel
def _finish(profile: UnevenProfile, mirror: int, activity: int, own: int) -> int:
    calendar, duration = profile.calendar[np.uint64(activity)], profile.own_duration[np.uint64(activity)]
    return at(profile.clock, mirror, calendar, own + max(0, duration - 1)) + int(duration > 0)


@inline_kernel
def _block_start(profile: UnevenProfile, mirror: int, activity: int, block: int, own: int) -> int:
    """Its offset counts from the activity's true start, which is its finish when mirrored.

    An overhang gets the duration that it has there, or none when mirrored.
    """
    blocks, clock, calendar = profile.blocks, profile.clock, profile.calendar[np.uint64(activity)]
    offset, its_calendar = blocks.offset[np.uint64(block)], blocks.calendar[np.uint64(block)]
    if mirror != FORWARDS:
        own += profile.own_duration[np.uint64(activity)]
        offset = -offset - blocks.duration[np.uint64(block)]
    if its_calendar == calendar:
        return int(own + offset)
    closes = int(mirror != FORWARDS)
    place = before(clock, mirror, its_calendar, at(clock, mirror, calendar, own - closes) + closes) + offset
    if blocks.is_overhang[block]:
        end = before(clock, mirror, its_calendar, _finish(profile, mirror, activity, own))
        blocks.duration[block] = end - place if mirror == FORWARDS else 0
    return int(place)


@inline_kernel
def _own_start_for(profile: UnevenProfile, mirror: int, activity: int, block: int, place: int) -> int:
    """The activity's first start that puts a block on another calendar at that place or later."""
    blocks, clock, calendar = profile.blocks, profile.clock, profile.calendar[activity]
    if mirror == FORWARDS:
        time = at(clock, mirror, blocks.calendar[block], place - blocks.offset[block])
        return before(clock, mirror, calendar, time)
    time = at(
        clock, mirror, blocks.calendar[block], place + blocks.offset[block] + blocks.duration[block] - 1
    )
    return int(before(clock, mirror, calendar, time) + 1 - profile.own_duration[activity])
