"""Learnt clauses: keeping them, propagating them by two watched literals, and forgetting them."""

import numpy as np

from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.searches.learning.state import (
    BY_CLAUSE,
    DECIDED,
    HEADER,
    LEVELS,
    SIZE,
    USED,
    WATCH_SPACE,
    State,
    is_true,
    negation,
    slot_of,
)
from lowpeak.solver.searches.learning.trail import make_true


@inner_kernel
def add_clause(state: State, size: int, levels: int) -> int:
    """Stores `state.learnt[:size]`, and watches its first two literals.

    There must be two, or propagation would swap a literal with the next clause's header. Neither may be
    false at level 0, as its watch would never fire. `add_at_root` sees to both.
    """
    clause = int(state.clauses_end)
    state.clauses[clause + SIZE], state.clauses[clause + LEVELS] = size, levels
    state.clauses[clause + USED] = state.conflicts
    for index in range(size):
        state.clauses[clause + HEADER + index] = state.learnt[index]
    state.clauses_end += HEADER + size
    state.clause_count += 1
    _watch(state, state.learnt[0], clause, state.learnt[1])
    _watch(state, state.learnt[1], clause, state.learnt[0])
    return clause


@inner_kernel
def add_at_root(state: State, size: int, levels: int, used: int) -> None:
    """Imposes `state.learnt[:size]` at level 0, whatever is already known of its literals."""
    undecided = 0
    for index in range(size):
        literal = state.learnt[index]
        if is_true(state, literal):
            return
        if not is_true(state, negation(literal)):
            state.learnt[undecided] = literal
            undecided += 1
    if undecided == 0:
        state.is_exhausted = True
    elif undecided == 1:
        make_true(state, state.learnt[0], DECIDED, 0, 0)
    else:
        state.clauses[add_clause(state, undecided, levels) + USED] = used


@inline_kernel
def _watch(state: State, literal: int, clause: int, blocker: int) -> None:
    trigger = slot_of(state, negation(literal))
    size = state.watch_size[trigger]
    if size == state.watch_room[trigger]:
        if state.watches_end + 2 * size + 8 > WATCH_SPACE:
            # A lost watch only hides an inference, until the restart that a full space brings on.
            return
        for index in range(size):
            state.watches[state.watches_end + index] = state.watches[state.watch_begin[trigger] + index]
        state.watch_begin[trigger], state.watch_room[trigger] = state.watches_end, 2 * size + 8
        state.watches_end += 2 * size + 8
    watch = state.watch_begin[trigger] + size
    state.watches[watch], state.watches[watch + np.uint64(1)] = clause, blocker
    state.watch_size[trigger] = size + 2


@inner_kernel
def propagate_clauses(state: State, trigger: int) -> bool:
    clauses, watches, falsified = state.clauses, state.watches, negation(trigger)
    one, two, slot = np.uint64(1), np.uint64(2), slot_of(state, trigger)
    begin = np.uint64(state.watch_begin[slot])
    end, kept, consistent = begin + state.watch_size[slot], begin, True
    for watch in range(begin, end, two):
        clause, blocker = watches[watch], watches[watch + one]
        if consistent and not is_true(state, blocker):
            first = np.uint64(clause + HEADER)
            blocker = clauses[first] ^ clauses[first + one] ^ falsified
            if not is_true(state, blocker):
                clauses[first], clauses[first + one] = blocker, falsified
                other, last = first + two, first + np.uint64(clauses[np.uint64(clause + SIZE)])
                while other < last and is_true(state, negation(clauses[other])):
                    other += one
                if other < last:
                    clauses[first + one], clauses[other] = clauses[other], falsified
                    _watch(state, clauses[first + one], clause, blocker)
                    continue
                consistent = make_true(state, blocker, BY_CLAUSE, clause, 0)
        watches[kept], watches[kept + one] = clause, blocker
        kept += two
    state.watch_size[slot] = kept - begin
    return consistent


@inner_kernel
def forget(state: State, patience: int) -> None:
    """Drops the clauses that are satisfied or have lain unused. Only at level 0."""
    clause, end = 0, state.clauses_end
    while clause < end:
        first, clause = clause + HEADER, clause + HEADER + state.clauses[clause + SIZE]
        for index in range(first, clause):
            slot = slot_of(state, negation(state.clauses[index]))
            state.watch_size[slot] = state.watch_room[slot] = 0
    clause = state.clauses_end = state.clause_count = state.watches_end = 0
    while clause < end:
        used, levels = state.clauses[clause + USED], state.clauses[clause + LEVELS]
        size = state.clauses[clause + SIZE]
        if levels == 0 or (state.conflicts - used) * levels * levels < patience:
            for index in range(size):
                state.learnt[index] = state.clauses[clause + HEADER + index]
            # It is written no later than where it stood, so the clauses still to be read are safe.
            add_at_root(state, size, levels, used)
        clause += HEADER + size
