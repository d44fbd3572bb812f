"""Plays a schedule out. Each activity starts as soon as its links, its turn and the capacities allow."""

from lowpeak.solver.builders.uneven.clock import FORWARDS
from lowpeak.solver.builders.uneven.links import link_ready
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel, lean_kernel
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.model.tables import Record
from lowpeak.solver.simulation.crews import await_turn, book, clear_crews, start_where_it_fits, unbook
from lowpeak.solver.simulation.draws import NOT_AT_ALL, Drawn
from lowpeak.solver.simulation.sequence import give_up_turn, line_up, restore_sequence
from lowpeak.solver.simulation.state import NONE, Play

#: How often a successor that stands before its predecessor is put off, before it gives up its turn.
_MOST_TRIES = 2


@lean_kernel
def play_all(play: Play, drawn: Drawn, date: int, finishes: Ints) -> None:
    """Fills `finishes`, and adds to the play's counts. A run is late if it ends after the `date`."""
    line_up(play)
    for node in play.nodes:
        node.last_critical = NONE
    for run in range(len(finishes)):
        finishes[run] = NEVER
        last = play_one(play, drawn, run)
        if last == NONE:
            continue
        finishes[run] = play.nodes[last].finish
        count_missed(play, drawn.durations[run])
        # Links that look back can make the causes a circle.
        while last != NONE and play.nodes[last].last_critical != run:
            node = play.nodes[last]
            node.critical, node.last_critical, last = node.critical + 1, run, node.cause
            if node.short_of != NONE and finishes[run] > date:
                crew = play.crews[node.short_of]
                crew.waits += 1


@inner_kernel
def play_one(play: Play, drawn: Drawn, run: int) -> int:
    """Returns the activity that finishes last, or `NONE` if one can never be done."""
    durations, onsets = drawn.durations[run], drawn.onsets[run]
    clear_crews(play, onsets)
    if len(onsets):
        for link in play.links:
            if link.risk != NONE:
                link.is_on = onsets[link.risk] != NOT_AT_ALL
    place, has_backed_up = 0, False
    while place < len(play.sequence):
        activity = play.sequence[place]
        if not _start(play, activity, durations):
            break
        place += 1
        row = _broken_link(play, activity, durations) if play.nodes[activity].looks_back else NONE
        if row != NONE:
            place, has_backed_up = _back_up(play, play.links[row], durations), True
    if has_backed_up:
        restore_sequence(play)
    return _last_to_finish(play) if place == len(play.sequence) else NONE


@inline_kernel
def _start(play: Play, activity: int, durations: Ints) -> bool:
    node = play.nodes[activity]
    time, node.cause, node.short_of = node.release, NONE, NONE
    if node.held > time:
        time, node.cause = node.held, node.holder
    for row in range(node.first_link, node.stop_link):
        link = play.links[row]
        if link.is_on and play.nodes[link.predecessor].place < node.place:
            ready = _ready(play, link, durations)
            if ready >= time:
                time, node.cause = ready, link.predecessor
    if not start_where_it_fits(play, node, await_turn(play, node, time), durations[activity]):
        return False
    book(play, activity)
    return True


@inline_kernel
def _ready(play: Play, link: Record, durations: Ints) -> int:
    before, after = play.nodes[link.predecessor], play.nodes[link.successor]
    duration = durations[link.successor] if after.duration else 0
    return link_ready(play.clock, FORWARDS, link.code, before.start, before.finish, after.calendar, duration)


@inner_kernel
def _broken_link(play: Play, activity: int, durations: Ints) -> int:
    """One to a successor that has started already."""
    node = play.nodes[activity]
    for row in range(node.first_out, node.stop_out):
        link = play.links[play.outgoing[row]]
        after = play.nodes[link.successor]
        if link.is_on and after.place < node.place and _ready(play, link, durations) > after.start:
            return int(play.outgoing[row])
    return NONE


@inner_kernel
def _back_up(play: Play, link: Record, durations: Ints) -> int:
    """Takes back all from the successor on, and returns the place to go on from."""
    after = play.nodes[link.successor]
    first, last = after.place, play.nodes[link.predecessor].place
    for place in range(last, first - 1, -1):
        unbook(play, play.sequence[place])
    link.tries += 1
    if link.tries <= _MOST_TRIES:
        after.held, after.holder = _ready(play, link, durations), link.predecessor
    else:
        # Putting it off only puts off its predecessor, which waits for it on some resource.
        for place in range(first, last + 1):
            play.nodes[play.sequence[place]].held = 0
        give_up_turn(play, first, last)
    return int(first)


@inline_kernel
def _last_to_finish(play: Play) -> int:
    last, finish = NONE, NONE
    for activity in play.sequence:
        if play.nodes[activity].finish >= finish:
            last, finish = activity, play.nodes[activity].finish
    return last


@inner_kernel
def count_missed(play: Play, durations: Ints) -> int:
    """Of the run in hand, the dates and maximum lags. It adds to each one's own count too."""
    missed = 0
    for node in play.nodes:
        if node.start > node.start_by or node.finish > node.finish_by:
            node.missed, missed = node.missed + 1, missed + 1
    for lag in play.max_lags:
        if _ready(play, lag, durations) > play.nodes[lag.successor].start:
            lag.missed, missed = lag.missed + 1, missed + 1
    return missed
