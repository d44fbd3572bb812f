"""What each resource carries in a run. Its users start in order, so all that has ended can be forgotten."""

from lowpeak.solver.builders.uneven.clock import Clock, own_time, time_at
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.model.calendars import ALWAYS
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.problem import NEVER, OVERHANG
from lowpeak.solver.model.tables import Record, Table
from lowpeak.solver.simulation.draws import NOT_AT_ALL
from lowpeak.solver.simulation.state import NONE, Play


@inline_kernel
def next_work(clock: Clock, calendar: int, time: int) -> int:
    return time_at(clock, calendar, own_time(clock, calendar, time))


@inline_kernel
def time_reaching(clock: Clock, calendar: int, own: int) -> int:
    """The first time that has an own time."""
    return time_at(clock, calendar, own - 1) + 1


@inline_kernel
def clear_crews(play: Play, onsets: Ints) -> None:
    """Lost units are booked, as if they were at work."""
    clock = play.clock
    for crew in play.crews:
        crew.over = crew.stop_booking = crew.first_booking
        crew.load, crew.last_start, crew.last_starter = 0, 0, NONE
    for loss in play.losses:
        begin = onsets[loss.risk]
        if begin != NOT_AT_ALL:
            end = time_reaching(clock, loss.calendar, own_time(clock, loss.calendar, begin) + loss.length)
            crew = play.crews[loss.resource]
            _add(play.bookings, crew, begin, end if loss.length else loss.end, loss.amount, ALWAYS, NONE)


@inline_kernel
def await_turn(play: Play, node: Record, time: int) -> int:
    """From that time on, when all before it have started, and its simple crews have room."""
    for row in range(node.first_part, node.stop_part):
        part = play.parts[row]
        crew = play.crews[part.resource]
        if not part.opens:
            continue
        part.over_before, part.load_before = crew.over, crew.load
        part.last_start_before, part.last_starter_before = crew.last_start, crew.last_starter
        if crew.last_start > time:
            time, node.cause, node.short_of = crew.last_start, crew.last_starter, NONE
        while crew.over < crew.stop_booking:
            booking = play.bookings[crew.over]
            if booking.end > time:
                if not crew.is_simple or crew.load + part.amount <= crew.room:
                    break
                time, node.cause, node.short_of = booking.end, booking.activity, part.resource
            crew.over, crew.load = crew.over + 1, crew.load - booking.amount
    return time


@inline_kernel
def start_where_it_fits(play: Play, node: Record, time: int, duration: int) -> bool:
    """Sets its start and finish, from that time on. False if a resource has gone for good."""
    clock = play.clock
    while time < NEVER:
        own = own_time(clock, node.calendar, time)
        node.start = node.finish = time = time_at(clock, node.calendar, own)
        if duration:
            own = own if node.works_on == node.calendar else own_time(clock, node.works_on, time)
            node.finish = time_reaching(clock, node.works_on, own + duration)
        for row in range(node.first_part, node.stop_part):
            part = play.parts[row]
            offset = _stretch_part(clock, play.parts, row, node, duration)
            is_clear = play.crews[part.resource].is_simple or part.first >= part.last
            free = NONE if is_clear else _end_of_clash(play, part, node)
            if free != NONE:
                if free < NEVER and offset:
                    free = time_reaching(clock, part.calendar, own_time(clock, part.calendar, free) - offset)
                time = max(time + 1, free)
                break
        else:
            return bool(node.finish < NEVER)
    return False


@inline_kernel
def _stretch_part(clock: Clock, parts: Table, row: int, node: Record, duration: int) -> int:
    """Sets its range of own time, in proportion to its activity's duration, and returns its offset.

    It keeps at least one tick, if the activity has one left for it.
    """
    part = parts[row]
    own, offset, end = own_time(clock, part.calendar, node.start), 0, duration
    if part.duration != node.duration:
        offset = int(part.offset * float(duration) / node.duration)
        offset = offset if part.opens else max(offset, parts[row - 1].last - own)
        end = min(
            duration, max(offset + 1, int((part.offset + part.duration) * float(duration) / node.duration))
        )
    part.first = own + offset
    part.last = own_time(clock, part.calendar, node.finish) if part.duration == OVERHANG else own + end
    return offset


@inline_kernel
def _end_of_clash(play: Play, part: Record, node: Record) -> int:
    """`NONE` if the part has room. Or else when its first lack of room ends, with the cause in `node`."""
    clock, crew, calendar = play.clock, play.crews[part.resource], part.calendar
    time, end = time_at(clock, calendar, part.first), time_reaching(clock, calendar, part.last)
    while time < end:
        room, room_until, row = crew.room, NEVER, _next_limit(play.limits, crew, time)
        if row < crew.stop_limit:
            limit = play.limits[row]
            room_until = limit.begin if time < limit.begin else limit.end
            room = room if time < limit.begin else min(room, limit.amount)
        # From the last to end, so that the one that leaves no room is the one to wait for.
        load, holder, free, rises, has_breaks = part.amount, NONE, NEVER, room_until, False
        row = crew.stop_booking - 1
        while load <= room and row >= crew.over and play.bookings[row].end > time:
            booking, row = play.bookings[row], row - 1
            works_from = max(time, booking.begin)
            is_other = booking.calendar != calendar and booking.calendar != ALWAYS
            if is_other:
                works_from = next_work(clock, booking.calendar, works_from)
            if works_from > time:
                rises = min(rises, works_from)
            else:
                load, holder, free = load + booking.amount, booking.activity, booking.end
                has_breaks = has_breaks or is_other
        if load > room:
            node.cause, node.short_of = holder, part.resource if room == crew.room else NONE
            if load <= crew.room and room_until < free:
                node.cause, free = NONE, room_until
            return _first_break(clock, play.bookings, crew, calendar, time, free) if has_breaks else free
        if rises >= end:
            break
        time = next_work(clock, calendar, rises)
    return NONE


@inline_kernel
def _next_limit(limits: Table, crew: Record, time: int) -> int:
    """The first that has not ended."""
    first, stop = crew.first_limit, crew.stop_limit
    while first < stop:
        middle = (first + stop) >> 1
        if limits[middle].end <= time:
            first = middle + 1
        else:
            stop = middle
    return int(first)


@inner_kernel
def _first_break(clock: Clock, bookings: Table, crew: Record, calendar: int, time: int, before: int) -> int:
    """When work that is under way on another calendar first stops, if that is `before` then."""
    for row in range(crew.over, crew.stop_booking):
        booking = bookings[row]
        if booking.calendar == calendar or not booking.begin <= time < booking.end:
            continue
        idle = time - own_time(clock, booking.calendar, time)
        working = time + 1
        if working - own_time(clock, booking.calendar, working) != idle:
            continue
        while working < before:
            middle = (working + before + 1) >> 1
            if middle - own_time(clock, booking.calendar, middle) == idle:
                working = middle
            else:
                before = middle - 1
    return before


@inline_kernel
def book(play: Play, activity: int) -> None:
    clock, node = play.clock, play.nodes[activity]
    for row in range(node.first_part, node.stop_part):
        part = play.parts[row]
        crew = play.crews[part.resource]
        crew.last_start, crew.last_starter = node.start, activity
        if part.first < part.last:
            begin, end = (
                time_at(clock, part.calendar, part.first),
                time_reaching(clock, part.calendar, part.last),
            )
            _add(play.bookings, crew, begin, end, part.amount, part.calendar, activity)


@inline_kernel
def unbook(play: Play, activity: int) -> None:
    """It must be the last that was booked."""
    node = play.nodes[activity]
    for row in range(node.first_part, node.stop_part):
        part = play.parts[row]
        crew = play.crews[part.resource]
        if part.opens:
            crew.over, crew.load = part.over_before, part.load_before
            crew.last_start, crew.last_starter = part.last_start_before, part.last_starter_before
            kept = crew.over
            for other in range(crew.over, crew.stop_booking):
                if play.bookings[other].activity != activity:
                    _copy(play.bookings[other], play.bookings[kept])
                    kept += 1
            crew.stop_booking = kept


@inline_kernel
def _add(
    bookings: Table, crew: Record, begin: int, end: int, amount: int, calendar: int, activity: int
) -> None:
    row = crew.stop_booking
    while row > crew.over and bookings[row - 1].end > end:
        _copy(bookings[row - 1], bookings[row])
        row -= 1
    booking = bookings[row]
    booking.begin, booking.end, booking.amount = begin, end, amount
    booking.calendar, booking.activity = calendar, activity
    crew.stop_booking, crew.load = crew.stop_booking + 1, crew.load + amount


@inline_kernel
def _copy(source: Record, target: Record) -> None:
    target.begin, target.end, target.amount = source.begin, source.end, source.amount
    target.calendar, target.activity = source.calendar, source.activity
