"""Chooses the next decision: the literal most involved in recent conflicts, set as the guide has it."""

import numpy as np

from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.searches.learning.state import (
    BITS,
    BLOCK_BITS,
    TOP,
    State,
    at_least,
    at_most,
    lower,
    negation,
    slot_of,
    upper,
    variable_count,
)

DECAY, RESCALE_AT = 0.98, 1e30


@inline_kernel
def reward(state: State, literal: int) -> None:
    if literal >> BITS & 1:
        literal = negation(literal)
    slot = slot_of(state, literal)
    block = slot >> np.uint64(BLOCK_BITS)
    state.score[slot] += state.bump
    state.block_score[block] = max(state.block_score[block], state.score[slot])
    state.choice[np.uint64(literal >> (BITS + 1))] = 0


@inline_kernel
def decay(state: State) -> None:
    state.bump /= DECAY
    if state.bump > RESCALE_AT:
        for block in range((state.slots >> BLOCK_BITS) + 1):
            if state.block_score[block]:
                state.block_score[block] = _rescaled(state.block_score[block])
                for slot in range(block << BLOCK_BITS, block + 1 << BLOCK_BITS):
                    state.score[slot] = _rescaled(state.score[slot])
        state.bump /= RESCALE_AT


@inline_kernel
def _rescaled(score: float) -> float:
    # Flushing keeps scores clear of subnormal numbers, which are slow.
    return score / RESCALE_AT if score > 1 else 0.0


@inner_kernel
def next_decision(state: State) -> int:
    """0 once every start is fixed."""
    best, best_score, first = 0, np.float32(0), -1
    for variable in range(variable_count(state)):
        least, most = lower(state, variable), upper(state, variable)
        if least == most:
            continue
        if variable < state.tasks and (first < 0 or least < lower(state, first)):
            first = variable
        if not at_least(variable, least) < state.choice[variable] <= at_least(variable, most):
            state.choice[variable] = _highest_scoring(state, at_least(variable, least + 1), most - least)
        choice = state.choice[variable]
        if state.score[slot_of(state, choice)] > best_score:
            best, best_score = choice, state.score[slot_of(state, choice)]
    if first < 0:
        return 0
    if not best:
        return at_most(first, lower(state, first))
    return best if state.guide[best >> (BITS + 1)] >= best & TOP else negation(best)


@inline_kernel
def _highest_scoring(state: State, first: int, count: int) -> int:
    begin = best = int(np.int64(slot_of(state, first)))
    end, best_score = begin + count, np.float32(0)
    for block in range(begin >> BLOCK_BITS, (end - 1 >> BLOCK_BITS) + 1):
        if state.block_score[np.uint64(block)] > best_score:
            for slot in range(max(begin, block << BLOCK_BITS), min(end, block + 1 << BLOCK_BITS)):
                if state.score[np.uint64(slot)] > best_score:
                    best, best_score = slot, state.score[np.uint64(slot)]
    return first + best - begin
