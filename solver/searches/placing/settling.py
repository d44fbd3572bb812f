"""The last step under hire or with a plan: of equal costs, the soonest and the least moved."""

import numpy as np

from lowpeak.solver.bounds.evident import free_capacities
from lowpeak.solver.kernels.random import new_random
from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.finishing.plain_shift import plain_shift
from lowpeak.solver.searches.placing.layout import (
    UNPLANNED,
    Layout,
    events_without_a_grid,
    grid_sizes,
    new_layout,
)
from lowpeak.solver.searches.placing.loops import restore, settle, wander
from lowpeak.solver.searches.placing.shifting import load_schedule
from lowpeak.solver.searches.placing.state import new_state
from lowpeak.solver.searches.placing.steadying import nearest_the_plan

MOST_EVENTS = 400_000
#: What settling takes for each part, and for each pair of parts on a resource that has no grid.
SECONDS_A_PART, SECONDS_A_PAIR = 3e-5, 1.4e-6
#: Random moves for each activity, and how many events they may sweep in all.
MOVES, EFFORT = 400, 100_000_000
#: Settling goes on this long past the time limit, so that even a search that was stopped is tidy.
GRACE_SECONDS = 0.05
#: Under hire much work stands late for nothing until it is swept back, so that may go on for longer.
SWEEPING_GRACE_SECONDS = 0.9
#: Passes over all activities, and how many events they may sweep in all.
MOST_PASSES, PASSING_EFFORT, CHUNK = 50, 2_000_000_000, 64


def seconds_for_settling(search: Search) -> float:
    """Under hire the search moves much for nothing. Without a grid, each step back sweeps a whole profile."""
    parts = np.diff(search.recount.parts.begin)
    without_grid = parts[grid_sizes(search, 2 * parts, search.network.critical_path) == 0]
    sweeps = SECONDS_A_PART * float(parts.sum()) + SECONDS_A_PAIR * float(without_grid @ without_grid)
    return search.setup_seconds + sweeps


def settle_starts(search: Search) -> None:
    if search.starts is None:
        return
    if search.recount.distance(search.starts) and not search.problem.has_hire:
        _keep_the_planned_order(search, search.starts)
    layout = new_layout(search, search.recount.makespan(search.starts), MOST_EVENTS)
    count = len(search.starts)
    if not len(layout.movable):
        return
    if not search.problem.has_hire:
        layout = _no_further(layout, search.starts)
    state, limit = new_state(layout, new_random(search.options.seed)), search.options.time_limit
    load_schedule(layout, state, search.starts)
    ends = min(limit, search.seconds + limit * (0.3 if search.problem.has_hire else 0.1)) + GRACE_SECONDS
    sweeps_end = ends + SWEEPING_GRACE_SECONDS * search.problem.has_hire
    passes = min(MOST_PASSES, 1 + PASSING_EFFORT // (1 + count * events_without_a_grid(layout)))

    def sweep() -> None:
        for _ in range(passes):
            order = search.network.order[
                np.argsort(state.times["start"][search.network.order], kind="stable")
            ]
            if state.counts["distance"]:
                # Work that stands before its plan can go back only once what follows it has.
                order = np.concatenate((order[::-1], order))
            chunks = (order[first : first + CHUNK] for first in range(0, len(order), CHUNK))
            if not sum(settle(layout, state, chunk) for chunk in chunks if search.seconds < sweeps_end):
                return

    sweep()
    if state.counts["distance"] and not search.problem.has_hire:
        until = (search.seconds + ends) / 2
        if (nearer := nearest_the_plan(search, layout, state.times["start"].copy(), until)) is not None:
            load_schedule(layout, state, nearer)
    wants_sooner = search.problem.has_hire and state.counts["makespan"] > search.network.critical_path
    if (wants_sooner or state.counts["distance"]) and search.seconds < ends:
        moves = min(MOVES * len(layout.movable), EFFORT // (1 + len(state.events)))
        halfway = (search.seconds + ends) / 2
        for _ in range(0, moves, 16 * CHUNK):
            if search.seconds < halfway and not search.is_stopped:
                wander(layout, state, 16 * CHUNK, bool(wants_sooner))
        sweep()
    search.settle_on(state.times["start"].copy())


def _no_further(layout: Layout, starts: Ints) -> Layout:
    """No activity may go further from its plan than the furthest has, though that would spare the others."""
    table = layout.activities
    has_plan = table["planned"] != UNPLANNED
    planned = table["planned"][has_plan]
    reach = np.abs(starts[has_plan] - planned).max(initial=0)
    table["earliest"][has_plan] = np.maximum(table["earliest"][has_plan], planned - reach)
    table["latest"][has_plan] = np.minimum(table["latest"][has_plan], planned + reach)
    return layout._replace(may_break_links=True)


def _keep_the_planned_order(search: Search, best: Ints) -> None:
    """The plan may fit the best schedule's capacities with no more than a shift."""
    wanted = np.maximum(search.network.earliest, search.recount.planned_or(search.network.earliest))
    capacities = np.maximum(search.recount.capacities(best), free_capacities(search.network))
    first = Schedule(ints(search.timing.mended(wanted.tolist())))
    search.settle_on(plain_shift(search, first, capacities).starts)


def settle_modes(search: Search) -> None:
    """Under hire: puts activities back in their own modes wherever another gains nothing."""
    best, modes = search.best, search.modes
    if best is None or modes is None or not best.modes:
        return
    layout = new_layout(search, search.makespan or 0, MOST_EVENTS)
    state, own = new_state(layout, new_random(search.options.seed)), modes.rows_of({})
    load_schedule(layout, state, best.starts, modes.rows_of(best.modes))
    changed = ints(activity for activity in best.modes if not modes.number[own[activity]])
    for _ in range(MOST_PASSES):
        if not restore(layout, state, changed, own) or search.seconds > search.options.time_limit:
            break
    search.prefer(search.schedule_of(state.times["start"].copy(), state.choice.rows), search.stage or "")
