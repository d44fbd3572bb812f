"""Decide, propagate, learn; restart now and then."""

from lowpeak.solver.kernels.jit import inline_kernel, lean_kernel
from lowpeak.solver.model.network import Ints
from lowpeak.solver.searches.learning.analysis import learn_from_conflict
from lowpeak.solver.searches.learning.branching import decay, next_decision
from lowpeak.solver.searches.learning.clauses import add_at_root, forget
from lowpeak.solver.searches.learning.propagation import propagate
from lowpeak.solver.searches.learning.state import (
    CLAUSE_SPACE,
    DECIDED,
    MOST_CLAUSES,
    WATCH_SPACE,
    State,
    at_least,
    capacity_variable,
    lower,
    upper,
    variable_count,
)
from lowpeak.solver.searches.learning.trail import add_load, backtrack, make_true

#: Exhausted: no schedule fits the budget.
PAUSED, FOUND, EXHAUSTED = range(3)

#: In conflicts. A clause may lie unused for `PATIENCE` over the square of its count of levels.
RESTART_UNIT, FORGET_EVERY, PATIENCE = 100, 2000, 50_000
#: A call pauses once its decisions, times the variables and demands, come to this: a few milliseconds.
EFFORT = 1_000_000


@lean_kernel
def begin(state: State, floors: Ints) -> None:
    """Books what the windows already force. `floors[m, r]` is the least capacity for a makespan of `m`.

    A floor may be above the capacity's upper bound, and then rules that makespan out.
    """
    for task in range(state.tasks):
        add_load(state, task, upper(state, task), lower(state, task) + state.duration[task], 1)
    for resource in range(floors.shape[1]):
        capacity = capacity_variable(state, resource)
        for makespan in range(lower(state, state.tasks), upper(state, state.tasks)):
            if floors[makespan, resource] > max(floors[makespan + 1, resource], lower(state, capacity)):
                state.learnt[0] = at_least(state.tasks, makespan + 1)
                state.learnt[1] = at_least(capacity, floors[makespan, resource])
                add_at_root(state, 2, 0, 0)


@lean_kernel
def explore(state: State, pause: int, budget: int) -> int:
    """Looks for a schedule that costs at most `budget`, which must never rise from one call to the next."""
    if budget < state.budget:
        backtrack(state, 0)
        state.budget, state.budget_changed = budget, True
    decisions = 1 + EFFORT // (variable_count(state) + int(state.demand_begin[state.tasks]))
    while not state.is_exhausted:
        if not propagate(state):
            state.conflicts += 1
            state.is_exhausted = state.level == 0 or not learn_from_conflict(state)
            decay(state)
            if _is_crowded(state):
                # Or a run of conflicts could fill the space before the restart that clears it.
                backtrack(state, 0)
        elif state.conflicts >= pause or not decisions:
            return PAUSED
        elif state.conflicts >= state.next_restart or _is_crowded(state):
            _restart(state)
        else:
            decision = next_decision(state)
            if not decision:
                return FOUND
            state.level, decisions = state.level + 1, decisions - 1
            make_true(state, decision, DECIDED, 0, 0)
    return EXHAUSTED


@inline_kernel
def _is_crowded(state: State) -> bool:
    return bool(
        state.clause_count > MOST_CLAUSES
        or state.clauses_end > CLAUSE_SPACE // 2
        or state.watches_end > WATCH_SPACE // 2
    )


@inline_kernel
def _restart(state: State) -> None:
    backtrack(state, 0)
    state.restarts += 1
    state.next_restart = state.conflicts + RESTART_UNIT * _luby(state.restarts)
    patience = PATIENCE
    # It ends, as at no patience only the floors' clauses stay, and those are too few to crowd.
    while state.conflicts >= state.next_forgetting or _is_crowded(state):
        forget(state, patience)
        patience //= 2
        state.next_forgetting = state.conflicts + FORGET_EVERY


@inline_kernel
def _luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ... from index 1."""
    while True:
        power = 1
        while 2 * power <= index:
            power *= 2
        if index == 2 * power - 1:
            return power
        index -= power - 1
