"""The learner's memory, and how it spells a bound as a literal.

The variables are the tasks' starts, each in its own time, then the makespan in periods, then the capacities.
Each has two views: `2 * variable` is its value, and the next is `TOP` less its value, so that an upper bound
is a lower bound of a view. A literal, `view << BITS | value`, says that the view is at least that value. Each
literal that the first bounds leave open has a slot, for what is kept about it.
"""

from typing import Any

import numpy as np

from lowpeak.solver.kernels.jit import inline_kernel
from lowpeak.solver.kernels.vectors import LANES, lanes_above

BITS = 17
TOP = (1 << BITS) - 1
MOST_VARIABLES = 1 << 30 - BITS
MOST_ENTRIES = 1 << 17
MOST_SLOTS = 1 << 23
LOAD_SPACE = 1 << 24
TABLE_SPACE = 1 << 22
CALENDAR_SPACE = 1 << 21
MOST_CLAUSES = 100_000
CLAUSE_SPACE = 1 << 22
WATCH_SPACE = 1 << 23
#: Slots are searched for the highest score in blocks of 2 to this power.
BLOCK_BITS = 4
#: Work is weighed tick by tick, so only where the horizon is shorter than this.
WORK_TICKS = 2048
NO_BUDGET = 1 << 62
NO_TABLE = -(1 << 30)

_VIEWS = 2 * MOST_VARIABLES
_SLOTS = MOST_SLOTS + LANES
#: Each narrows a window, and a window has two slots for each of its values.
_EVENTS = MOST_SLOTS // 2 + 2

#: Why a literal became true. The trail's `detail` is the link, the clause, the resource, or the group.
#: Its `place` is the tick of a load, the window of some work, or the view that a link pushes from.
DECIDED, BY_LINK, BY_CLAUSE, BY_BUDGET, BY_LOAD, BY_ALTERNATIVES, BY_WORK = range(7)

#: A clause is its size, the conflict at which it was last used, its count of levels, then its literals.
SIZE, USED, LEVELS, HEADER = range(4)

_EVENT = [(name, np.int32) for name in ("literal", "previous", "level", "cause", "detail", "place")]

# One record, not a tuple of arrays: kernels then hand each other a single pointer.
STATE = np.dtype(
    [
        # The problem.
        ("tasks", np.int64),
        ("resources", np.int64),
        ("duration", np.int32, MOST_VARIABLES),
        ("link_begin", np.uint32, _VIEWS + 1),
        ("link_step", np.int32, 2 * MOST_ENTRIES),  # as in `Pushes`
        ("link_table", np.int32, 2 * MOST_ENTRIES),
        ("link_view", np.uint32, 2 * MOST_ENTRIES),
        ("groups", np.int64),  # of alternatives
        ("alternative_begin", np.uint32, MOST_VARIABLES + 1),
        ("alternative_view", np.uint32, MOST_ENTRIES),
        ("alternative_step", np.int32, MOST_ENTRIES),  # the least of what a group's bounds imply is true
        ("alternative_table", np.int32, MOST_ENTRIES),
        ("tables", np.int32, TABLE_SPACE),
        ("calendar", np.int32, MOST_VARIABLES),  # by task: where its part of the next three begins
        ("tick_at", np.int32, CALENDAR_SPACE),  # by own time
        ("own_at", np.int32, CALENDAR_SPACE),  # by tick
        ("works", np.int8, CALENDAR_SPACE),
        ("demand_begin", np.uint32, MOST_VARIABLES + 1),
        ("demand_resource", np.uint32, MOST_ENTRIES),
        ("demand_amount", np.int32, MOST_ENTRIES),
        ("user_begin", np.uint32, MOST_VARIABLES + 1),
        ("user_task", np.uint32, MOST_ENTRIES),
        ("user_amount", np.int32, MOST_ENTRIES),
        ("unit", np.int32, MOST_VARIABLES),
        ("price", np.int64, MOST_VARIABLES),  # by variable, for each unit above `free`
        ("free", np.int64, MOST_VARIABLES),
        ("budget", np.int64),
        ("first_slot", np.int32, _VIEWS),  # by view: that of its first bound, and of every weaker literal
        ("slot_step", np.int32, _VIEWS),  # by view: from a literal to its slot
        ("slots", np.int64),
        # The partial schedule.
        ("bound", np.int32, _VIEWS),  # the strongest true literal of each view
        ("position", np.uint32, _SLOTS),  # the event that made a literal true
        ("events", np.int64),
        ("propagated", np.int64),
        *((f"event_{name}", kind, _EVENTS) for name, kind in _EVENT),
        ("level", np.int64),
        ("load", np.int32, LOAD_SPACE),  # what each resource must carry, wherever tasks start
        ("row", np.int64),  # the length of each resource's part of that
        ("grown_from", np.int32, MOST_VARIABLES),  # by resource: where its load may have a new peak
        ("grown_until", np.int32, MOST_VARIABLES),
        ("changed", np.uint8, MOST_VARIABLES),  # by resource
        ("budget_changed", np.bool_),
        ("is_exhausted", np.bool_),  # a clause is false at level 0
        ("weighs_work", np.bool_),
        ("load_changes", np.int64, (2, WORK_TICKS)),
        # Clauses.
        ("clauses", np.int32, CLAUSE_SPACE),
        ("clauses_end", np.int64),
        ("clause_count", np.int64),
        ("watch_begin", np.uint32, _SLOTS),
        ("watch_size", np.uint32, _SLOTS),
        ("watch_room", np.uint32, _SLOTS),
        ("watches", np.int32, WATCH_SPACE),  # pairs: a clause, and a literal that would satisfy it
        ("watches_end", np.int64),
        # The analysis of a conflict.
        ("causes", np.int32, _VIEWS + 2),
        ("cause_count", np.int64),
        ("needed_of_event", np.int32, _EVENTS),
        ("needed_of_view", np.int32, _VIEWS),
        ("learnt", np.int32, _VIEWS + 2),  # the pivot, each view, and one place to write ahead
        ("level_seen", np.int64, _EVENTS),
        ("candidate", np.uint32, MOST_VARIABLES),
        ("candidate_position", np.int64, MOST_VARIABLES),
        # Branching.
        ("score", np.float32, _SLOTS),
        ("block_score", np.float32, _SLOTS >> BLOCK_BITS),  # the highest in each block
        ("bump", np.float32),
        ("choice", np.int32, MOST_VARIABLES),  # each variable's open literal of highest score; 0 if stale
        ("guide", np.int32, MOST_VARIABLES),
        ("conflicts", np.int64),
        ("restarts", np.int64),
        ("next_restart", np.int64),
        ("next_forgetting", np.int64),
    ],
    align=True,
)
State = Any


@inline_kernel
def at_least(variable: int, value: int) -> int:
    return (variable << (BITS + 1)) + value


@inline_kernel
def at_most(variable: int, value: int) -> int:
    return (variable << (BITS + 1)) + 2 * TOP + 1 - value


@inline_kernel
def negation(literal: int) -> int:
    return (literal ^ (2 * TOP + 1)) + 1


@inline_kernel
def view_of(literal: int) -> np.uint64:
    return np.uint64(literal) >> np.uint64(BITS)


@inline_kernel
def slot_of(state: State, literal: int) -> np.uint64:
    """Of a literal that was open at first."""
    return np.uint64(literal + state.slot_step[view_of(literal)])


@inline_kernel
def event_of(state: State, literal: int) -> np.uint64:
    """That made a literal true; 0 if it always was."""
    view = view_of(literal)
    return np.uint64(state.position[np.uint64(max(literal + state.slot_step[view], state.first_slot[view]))])


@inline_kernel
def is_true(state: State, literal: int) -> bool:
    return bool(state.bound[view_of(literal)] >= literal)


@inline_kernel
def lower(state: State, variable: int) -> int:
    return int(state.bound[np.uint64(2 * variable)] & TOP)


@inline_kernel
def upper(state: State, variable: int) -> int:
    return int(~state.bound[np.uint64(2 * variable + 1)] & TOP)


@inline_kernel
def capacity_variable(state: State, resource: int) -> int:
    return int(state.tasks + 1 + resource)


@inline_kernel
def variable_count(state: State) -> int:
    return int(state.tasks + 1 + state.resources)


@inline_kernel
def implied(state: State, literal: int, step: int, table: int) -> int:
    """By a link or an alternative."""
    return int(literal + step if table == NO_TABLE else state.tables[table + (literal & TOP)] + step)


# A task's `calendar` is 0 where it works every tick, and the tables are then not read.


@inline_kernel
def ticks_of(state: State, calendar: int, begin: int, end: int) -> tuple[int, int]:
    """The ticks that a range of own time spans. It must not be empty."""
    if not calendar:
        return begin, end
    return state.tick_at[calendar + begin], state.tick_at[calendar + end - 1] + 1


@inline_kernel
def own_time(state: State, calendar: int, tick: int) -> int:
    return int(state.own_at[calendar + tick]) if calendar else tick


@inline_kernel
def working_lanes(state: State, calendar: int, tick: int) -> int:
    """Bit `i` is set where it works `tick + i`."""
    return int(lanes_above(state.works, calendar + tick, 0)) if calendar else -1
