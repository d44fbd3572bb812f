"""Turns a conflict into a clause, by its first unique implication point."""

from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.searches.learning.branching import reward
from lowpeak.solver.searches.learning.clauses import add_clause
from lowpeak.solver.searches.learning.explanation import explain
from lowpeak.solver.searches.learning.state import (
    BY_CLAUSE,
    DECIDED,
    USED,
    State,
    event_of,
    negation,
    view_of,
)
from lowpeak.solver.searches.learning.trail import backtrack, make_true


@inner_kernel
def learn_from_conflict(state: State) -> bool:
    """Jumps back to where the new clause forces a literal, and sets it. False if nothing is left to try."""
    event = state.events
    explain(state, event, state.event_literal[event])
    state.causes[state.cause_count] = negation(state.event_literal[event])
    state.cause_count += 1
    level = 0
    for index in range(state.cause_count):
        level = max(level, _level_of(state, state.causes[index]))
    if level == 0:
        return False

    size, pending = 1, 0
    while True:
        if state.event_cause[event] == BY_CLAUSE:
            state.clauses[state.event_detail[event] + USED] = state.conflicts
        for index in range(state.cause_count):
            literal = state.causes[index]
            source, view = event_of(state, literal), view_of(literal)
            if state.event_level[source] == level:
                pending += state.needed_of_event[source] == 0
                state.needed_of_event[source] = max(state.needed_of_event[source], literal)
            elif state.event_level[source] > 0:
                state.learnt[size] = view
                size += state.needed_of_view[view] == 0
                state.needed_of_view[view] = max(state.needed_of_view[view], literal)
        event -= 1
        while not state.needed_of_event[event]:
            event -= 1
        pivot, state.needed_of_event[event] = state.needed_of_event[event], 0
        reward(state, pivot)
        pending -= 1
        if not pending:
            break
        explain(state, event, pivot)

    size = _write_clause(state, pivot, size)
    levels = 1
    for index in range(1, size):
        level = _level_of(state, negation(state.learnt[index]))
        levels += state.level_seen[level] != state.conflicts
        state.level_seen[level] = state.conflicts
        if level > _level_of(state, negation(state.learnt[1])):
            state.learnt[1], state.learnt[index] = state.learnt[index], state.learnt[1]
    if size == 1:
        backtrack(state, 0)
        return make_true(state, state.learnt[0], DECIDED, 0, 0)
    backtrack(state, _level_of(state, negation(state.learnt[1])))
    return make_true(state, state.learnt[0], BY_CLAUSE, add_clause(state, size, levels), 0)


@inline_kernel
def _level_of(state: State, literal: int) -> int:
    return int(state.event_level[event_of(state, literal)])


@inline_kernel
def _write_clause(state: State, pivot: int, size: int) -> int:
    """Turns the views in `state.learnt` into the clause's literals, less those that the others imply."""
    needed = state.needed_of_view
    needed[view_of(pivot)] = pivot
    for index in range(1, size):
        literal = needed[state.learnt[index]]
        source = event_of(state, literal)
        if literal == pivot:
            continue
        reward(state, literal)
        if state.event_cause[source] != DECIDED:
            explain(state, int(source), literal)
            needed[view_of(literal)] = 0
            for cause in range(state.cause_count):
                if needed[view_of(state.causes[cause])] < state.causes[cause]:
                    needed[view_of(literal)] = literal
                    break
    needed[view_of(pivot)] = 0
    state.learnt[0], kept = negation(pivot), 1
    for index in range(1, size):
        view = state.learnt[index]
        if needed[view]:
            state.learnt[kept], needed[view] = negation(needed[view]), 0
            kept += 1
    return kept
