"""Chooses the next decision: the literal most involved in recent conflicts, set as the guide has it."""

import numpy as np

from solver.kernels.jit import inline_kernel, lean_kernel
from solver.searches.learning.state import (
    BITS,
    TOP,
    State,
    at_least,
    at_most,
    lower,
    negation,
    upper,
    variable_count,
)

DECAY, RESCALE_AT = 0.98, 1e30


@inline_kernel
def reward(state: State, literal: int) -> None:
    if literal >> BITS & 1:
        literal = negation(literal)
    state.score[np.uint64(literal)] += state.bump
    state.choice[np.uint64(literal >> (BITS + 1))] = 0


@inline_kernel
def decay(state: State) -> None:
    state.bump /= DECAY
    if state.bump > RESCALE_AT:
        for literal in range(variable_count(state) << (BITS + 1)):
            # Flushing keeps scores clear of subnormal numbers, which are slow.
            state.score[literal] = state.score[literal] / RESCALE_AT if state.score[literal] > 1 else 0
        state.bump /= RESCALE_AT


@lean_kernel
def next_decision(state: State) -> int:
    """0 once every start is fixed."""
    best, best_score, first = 0, np.float32(0), -1
    for variable in range(variable_count(state)):
        least, most = lower(state, variable), upper(state, variable)
        if least == most:
            continue
        if variable < state.activities and (first < 0 or least < lower(state, first)):
            first = variable
        if not at_least(variable, least) < state.choice[variable] <= at_least(variable, most):
            state.choice[variable] = _highest_scoring(state, at_least(variable, least + 1), most - least)
        choice = state.choice[variable]
        if state.score[np.uint64(choice)] > best_score:
            best, best_score = choice, state.score[np.uint64(choice)]
    if first < 0:
        return 0
    if not best:
        return at_most(first, lower(state, first))
    return best if state.guide[best >> (BITS + 1)] >= best & TOP else negation(best)


@inline_kernel
def _highest_scoring(state: State, first: int, count: int) -> int:
    best, best_score = first, np.float32(0)
    for literal in range(first, first + count):
        if state.score[np.uint64(literal)] > best_score:
            best, best_score = literal, state.score[np.uint64(literal)]
    return best
