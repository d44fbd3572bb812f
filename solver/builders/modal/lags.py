"""Keeps the links that an activity list takes no notice of: maximum lags, and beside those any leads.

When an activity is placed too late for one that stands before it in the list, that one's release is raised
and the pass goes back to it. From the order of a valid schedule, this ends with no start later than there.
"""

from typing import Any, NamedTuple

import numpy as np

from lowpeak.solver.builders.modal.steps import ready_after
from lowpeak.solver.builders.uneven.clock import FORWARDS
from lowpeak.solver.builders.uneven.links import Links, joined
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.model.network import Flags, Ints, Rows, sparse_rows
from lowpeak.solver.model.tables import Record, Table, fields, new_table

#: How often a pass goes back for one activity. What it then leaves broken is priced.
MOST_RETRIES = 20
#: How many activities it places again in all: so many for each that there is, and so many more.
REPEATS_EACH, MORE_REPEATS = 10, 500

#: `own` is its start in its own time.
_ACTIVITY = fields("is_pinned place release retries own")
#: Of all that stands before that place.
_PLACE = fields("makespan breach")
#: `breach` is by how many ticks the last pass broke them in all. No release is raised past `horizon`.
_COUNTS = fields("breach repeats horizon")


class Lags(NamedTuple):
    """One thread's scratch space."""

    #: By activity, and then again for a mirrored pass: the other end of each, and its code.
    pushers: Rows
    pushed: Rows
    activities: Table
    places: Table
    counts: Record


def new_lags(forwards: Links, backwards: Links, is_pinned: Flags, horizon: int) -> Lags:
    count = len(is_pinned)
    before, after, code, _ = joined(forwards, backwards)
    offset = np.repeat([0, count], len(forwards.value))
    return Lags(
        sparse_rows(2 * count, offset + after, before, code),
        sparse_rows(2 * count, offset + before, after, code),
        new_table(_ACTIVITY, count, is_pinned=is_pinned),
        new_table(_PLACE, count + 1),
        new_table(_COUNTS, 1, horizon=horizon)[0],
    )


@inner_kernel
def begin_lags(lags: Lags, order: Ints, release: Ints) -> None:
    for place, activity in enumerate(order):
        state = lags.activities[activity]
        state.place, state.release, state.retries = place, release[activity], 0
    lags.counts.repeats = 0


@inline_kernel
def lags_ready(profile: Any, starts: Ints, activity: int, mirror: int) -> int:
    """Its release, and what those before it in the list ask."""
    lags, row = profile.lags, profile.choice.rows[activity]
    links, state = lags.pushers, lags.activities[activity]
    entry, ready = activity + (0 if mirror == FORWARDS else len(starts)), state.release
    for link in range(links.begin[entry], links.begin[entry + 1]):
        other = np.uint64(links.index[np.uint64(link)])
        if lags.activities[other].place < state.place:
            start, finish = starts[other], starts[other] + profile.duration[other]
            ready = max(ready, ready_after(profile.loads, links.value[link], start, finish, row, mirror))
    return int(ready)


@inline_kernel
def place_to_go_on_from(profile: Any, starts: Ints, activity: int, mirror: int) -> int:
    """Once an activity has its start: the next place, or the first whose activity must now start later."""
    lags, start, finish = profile.lags, starts[activity], starts[activity] + profile.duration[activity]
    links, state, counts = lags.pushed, lags.activities[activity], lags.counts
    entry, back, breach = activity + (0 if mirror == FORWARDS else len(starts)), state.place + 1, 0
    may_retry = state.retries < MOST_RETRIES and counts.repeats < REPEATS_EACH * len(starts) + MORE_REPEATS
    for link in range(links.begin[entry], links.begin[entry + 1]):
        other = np.uint64(links.index[np.uint64(link)])
        pushed = lags.activities[other]
        if pushed.place > state.place:
            continue
        row = profile.choice.rows[other]
        ready = ready_after(profile.loads, links.value[link], start, finish, row, mirror)
        if ready > starts[other]:
            breach += ready - starts[other]
            if may_retry and ready <= counts.horizon and not pushed.is_pinned:
                pushed.release, back = max(pushed.release, ready), min(back, pushed.place)
    if back < state.place:
        state.retries, counts.repeats = state.retries + 1, counts.repeats + state.place - back
    else:
        so_far, following = lags.places[state.place], lags.places[back]
        following.makespan, following.breach = max(so_far.makespan, finish), so_far.breach + breach
        counts.breach = following.breach
    return int(back)
