"""Improves the order of a play-out, on a few runs, under fixed capacities."""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel, lean_kernel
from lowpeak.solver.kernels.random import Random, below, uniform
from lowpeak.solver.model.network import Ints
from lowpeak.solver.simulation.draws import Drawn
from lowpeak.solver.simulation.play import count_missed, play_one
from lowpeak.solver.simulation.sequence import line_up
from lowpeak.solver.simulation.state import NONE, Play

#: The share of moves that put an activity ahead of one that it waited for. The rest are blind.
_AIMED = 0.7
#: A trial is judged after so many runs, and dropped once it lags by this share of a finish.
_FIRST_FEW, _LAG = 4, 0.01
_MOST_WAITS = 512


class _Scratch(NamedTuple):
    #: The best order so far.
    order: Ints
    #: By run, under that order.
    finishes: Ints
    #: Rows of an activity on the way to a finish, and the other user of a resource that it waited for.
    waits: Ints


def reorder(play: Play, planned: Drawn, drawn: Drawn, moves: int, random: Random) -> None:
    """Leaves in the play an order whose finishes add up to no more, and that misses no more dates."""
    finishes = np.zeros(len(drawn.durations), np.int64)
    scratch = _Scratch(play.order.copy(), finishes, np.zeros((_MOST_WAITS, 2), np.int64))
    _reorder(play, planned, drawn, scratch, moves, random)
    play.order[:] = scratch.order


@lean_kernel
def _reorder(play: Play, planned: Drawn, drawn: Drawn, scratch: _Scratch, moves: int, random: Random) -> None:
    line_up(play)
    if play_one(play, planned, 0) == NONE:
        return
    missed, waits = count_missed(play, planned.durations[0]), _take_stock(play, drawn, scratch)
    for _ in range(moves if waits > 0 else 0):
        _copy(scratch.order, play.order)
        _move(play.order, scratch.waits[below(random, waits)], random)
        line_up(play)
        if play_one(play, planned, 0) == NONE or count_missed(play, planned.durations[0]) > missed:
            continue
        # A result is a schedule, so only an order of starts will do.
        if _sort_by_start(play, scratch.order) and _is_better(play, drawn, scratch):
            _copy(play.order, scratch.order)
            waits = _take_stock(play, drawn, scratch)
            if waits <= 0:
                return


@inner_kernel
def _take_stock(play: Play, drawn: Drawn, scratch: _Scratch) -> int:
    """Fills the finishes and the waits, and returns how many of those there are."""
    waits = 0
    for run in range(len(scratch.finishes)):
        activity = play_one(play, drawn, run)
        if activity == NONE:
            return NONE
        scratch.finishes[run] = play.nodes[activity].finish
        for _ in range(len(play.order)):
            cause = play.nodes[activity].cause
            if cause == NONE or waits == _MOST_WAITS:
                break
            if not _is_linked(play, cause, activity):
                scratch.waits[waits, 0], scratch.waits[waits, 1] = activity, cause
                waits += 1
            activity = cause
    return waits


@inline_kernel
def _is_linked(play: Play, before: int, after: int) -> bool:
    for row in range(play.nodes[after].first_link, play.nodes[after].stop_link):
        if play.links[row].predecessor == before:
            return True
    return False


@inline_kernel
def _move(order: Ints, wait: Ints, random: Random) -> None:
    """A move past a link does no harm, as the play-out then puts the successor behind."""
    waiter, holder = _place_of(order, wait[0]), _place_of(order, wait[1])
    beyond = int(uniform(random) ** 3 * len(order) / 4)
    if uniform(random) >= _AIMED:
        source = below(random, len(order))
        target = source + (beyond + 1) * (2 * below(random, 2) - 1)
    elif below(random, 2):
        source, target = waiter, holder - beyond
    else:
        source, target = holder, waiter + beyond
    target, activity = max(0, min(len(order) - 1, target)), order[source]
    step = 1 if target > source else -1
    for place in range(source, target, step):
        order[place] = order[place + step]
    order[target] = activity


@inline_kernel
def _place_of(order: Ints, activity: int) -> int:
    place = 0
    while order[place] != activity:
        place += 1
    return place


@inline_kernel
def _sort_by_start(play: Play, former: Ints) -> bool:
    """By the starts of the run in hand. Returns whether the order then differs from the former."""
    order, nodes = play.order, play.nodes
    for first in range(1, len(order)):
        place, activity = first, order[first]
        while place and (nodes[order[place - 1]].start, order[place - 1]) > (nodes[activity].start, activity):
            order[place] = order[place - 1]
            place -= 1
        order[place] = activity
    for place in range(len(order)):  # noqa: SIM110
        if order[place] != former[place]:
            return True
    return False


@inner_kernel
def _is_better(play: Play, drawn: Drawn, scratch: _Scratch) -> bool:
    line_up(play)
    runs, lag = len(scratch.finishes), 0
    for run in range(runs):
        last = play_one(play, drawn, run)
        if last == NONE:
            return False
        lag += play.nodes[last].finish - scratch.finishes[run]
        if run + 1 >= _FIRST_FEW and lag > _LAG * scratch.finishes[run] * (1 - (run + 1) / runs):
            return False
        if run + 1 == 3 * _FIRST_FEW and lag == 0:
            return False
    return lag < 0


@inline_kernel
def _copy(source: Ints, target: Ints) -> None:
    for place in range(len(source)):
        target[place] = source[place]
