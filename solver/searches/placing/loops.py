"""The loops that Python calls."""

import math

from lowpeak.solver.builders.modal.table import other_row
from lowpeak.solver.builders.uneven.clock import lateness_cost, own_time, time_at
from lowpeak.solver.builders.uneven.links import MAXIMUM
from lowpeak.solver.kernels.jit import inline_kernel, lean_kernel
from lowpeak.solver.kernels.random import below, uniform
from lowpeak.solver.model.network import Floats, Ints
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.model.tables import Table
from lowpeak.solver.searches.placing.layout import UNPLANNED, Layout
from lowpeak.solver.searches.placing.moves import propose
from lowpeak.solver.searches.placing.odds import weigh
from lowpeak.solver.searches.placing.pull import outwards
from lowpeak.solver.searches.placing.shifting import appraise, conclude, drop, ready, shift
from lowpeak.solver.searches.placing.state import UNMOVED, State
from lowpeak.solver.searches.placing.summaries import keeps_alternatives
from lowpeak.solver.searches.placing.switching import keeps_links, switch_mode

#: Costs are whole numbers, and an excess is at least a millionth. Less than this is rounding.
NOTHING = 1e-7
#: The most work, times the events that there are, for a move of several activities that only tidies.
#: Events on a grid count too: long pushes there would nearly treble the time, and gain nothing.
TIDYING_EFFORT = 2_000_000
#: The part of the moves that change a mode, where every activity has several.
SWITCHING = 0.25


@lean_kernel
def anneal(
    layout: Layout,
    state: State,
    moves: int,
    temperature: float,
    penalty: float,
    record: Floats,
    odds: Table,
    pulls: Table,
) -> bool:
    """Keeps in `BEST` any valid schedule that beats the record. Returns whether it ends on a valid one."""
    cost, excess = lateness_cost(layout.clock, layout.lateness, state.counts.makespan), state.counts.excess
    cost, flexible = cost + state.counts.outlay, layout.modes.flexible
    for resource in range(len(state.costs)):
        cost, excess = cost + state.costs[resource].cost, excess + state.costs[resource].excess
    is_record, switching = False, SWITCHING * len(flexible) / max(1, len(flexible), len(layout.movable))
    for _ in range(moves):
        if len(flexible) and (not len(layout.movable) or uniform(state.random) < switching):
            activity = flexible[below(state.random, len(flexible))]
            row = other_row(layout.modes, activity, state.choice.rows[activity], state.random)
            switch_mode(layout, state, activity, row, below(state.random, 2) == 1)
        else:
            is_late = lateness_cost(layout.clock, layout.lateness, state.counts.makespan) > 0
            propose(layout, state, is_late, False)
        if not state.counts.moved:
            continue
        is_valid = not len(state.anchors) or keeps_alternatives(layout, state, True)
        is_valid = is_valid and (not layout.may_break_links or keeps_links(layout, state))
        work, reach = weigh(layout, state)
        if not is_valid or uniform(state.random) > odds[reach].chance:
            drop(layout, state)
            continue
        dearer, further, makespan, distance = appraise(layout, state)
        change = dearer + penalty * further
        felt = change + outwards(pulls, state)
        is_kept = felt <= 0 or felt < -temperature * math.log(1 - uniform(state.random))
        odds[reach].gain += max(0.0, -change)
        odds[reach].work += work
        # A record is copied only when it is about to be left.
        if is_kept and is_record and (dearer > 0 or further > 0):
            _keep_best(state)
            is_record = False
        conclude(layout, state, is_kept, makespan, distance)
        if is_kept:
            cost, excess = cost + dearer, excess + further
            if cost < record[0] and excess < NOTHING:
                record[0], is_record = cost, True
    if is_record:
        _keep_best(state)
    return bool(excess < NOTHING)


@lean_kernel
def steady(
    layout: Layout, state: State, moves: int, temperature: float, penalty: float, record: Ints
) -> bool:
    """As `anneal`, but of the distance from the plan. It heeds no cost, so the limits must stand for that."""
    excess, is_record = 0.0, False
    for resource in range(len(state.costs)):
        excess += state.costs[resource].excess
    for _ in range(moves):
        propose(layout, state, False, True)
        if not (state.counts.moved and _may_appraise(layout, state, True)):
            continue
        _, further, makespan, distance = appraise(layout, state)
        change = distance - state.counts.distance + penalty * further
        is_kept = change <= 0 or change < -temperature * math.log(1 - uniform(state.random))
        if is_kept and is_record and (change > 0 or further > 0):
            _keep_best(state)
            is_record = False
        conclude(layout, state, is_kept, makespan, distance)
        if is_kept:
            excess += further
            if distance < record[0] and excess < NOTHING:
                record[0], is_record = distance, True
    if is_record:
        _keep_best(state)
    return bool(excess < NOTHING)


@lean_kernel
def wander(layout: Layout, state: State, moves: int, wants_sooner: bool) -> None:
    """Takes any move that is no worse: by cost, then by finish, then by distance from the plan."""
    for _ in range(moves):
        propose(layout, state, wants_sooner, True)
        if state.counts.moved:
            _keep_unless_worse(layout, state, 0, True)


@lean_kernel
def settle(layout: Layout, state: State, activities: Ints) -> int:
    """Slides each as near its plan as costs nothing, or with none as early. Returns how many moved."""
    times, table, links, moved = state.times, layout.activities, layout.predecessors, 0
    for activity in activities:
        began, goal = times[activity].start, table[activity].planned
        if goal != UNPLANNED and goal != began:
            shift(layout, state, activity, goal)
            _keep_unless_worse(layout, state, 1, True)
        least_gain = int(goal != UNPLANNED)
        if goal < times[activity].start:
            goal = max(goal, table[activity].earliest)
            for link in range(links.begin[activity], links.begin[activity + 1]):
                # What a maximum lag ties it to comes along.
                if not links.value[link] & MAXIMUM:
                    goal = max(goal, ready(layout, state, links.index[link], activity, links.value[link]))
            calendar = table[activity].calendar
            goal = time_at(layout.clock, calendar, own_time(layout.clock, calendar, goal))
            goal = min(goal, times[activity].start)
        way = 1 if goal > times[activity].start else -1
        step = way * (goal - times[activity].start)
        while step > 0:
            start = times[activity].start
            shift(layout, state, activity, start + way * step)
            _keep_unless_worse(layout, state, least_gain, False)
            has_moved = times[activity].start != start
            step = min(way * (goal - times[activity].start), 2 * step if has_moved else int(step > 1))
        moved += times[activity].start != began
    return moved


@lean_kernel
def restore(layout: Layout, state: State, activities: Ints, own_rows: Ints) -> int:
    """Gives each its own mode again, unless that is worse. Returns how many it gave."""
    restored = 0
    for activity in activities:
        for keeps_finish in range(2):
            if state.choice.rows[activity] != own_rows[activity]:
                switch_mode(layout, state, activity, own_rows[activity], keeps_finish == 1)
                _keep_unless_worse(layout, state, -NEVER, False)
                restored += state.choice.rows[activity] == own_rows[activity]
    return restored


@inline_kernel
def _may_appraise(layout: Layout, state: State, may_mend: bool) -> bool:
    """If the move in hand breaks a rule, or is too much work for one that only tidies, it is dropped."""
    is_valid = keeps_alternatives(layout, state, may_mend)
    is_valid = is_valid and (not layout.may_break_links or keeps_links(layout, state))
    most = TIDYING_EFFORT // (1 + len(state.events))
    is_valid = is_valid and (state.counts.moved == 1 or weigh(layout, state)[0] <= most)
    if not is_valid:
        drop(layout, state)
    return is_valid


@inline_kernel
def _keep_unless_worse(layout: Layout, state: State, least_gain: int, may_mend: bool) -> None:
    """`least_gain` is how much nearer the plan it must come, if nothing else is gained."""
    if not _may_appraise(layout, state, may_mend):
        return
    dearer, further, makespan, distance = appraise(layout, state)
    later = makespan - state.counts.makespan
    is_kept = dearer < -0.5 or later < 0 or distance + least_gain <= state.counts.distance
    conclude(layout, state, is_kept and further < NOTHING and dearer < 0.5 and later <= 0, makespan, distance)


@inline_kernel
def _keep_best(state: State) -> None:
    """The schedule from before the move in hand."""
    times = state.times
    for activity in range(len(times)):
        former = times[activity].former
        times[activity].best = times[activity].start if former == UNMOVED else former
    for activity, row in enumerate(state.choice.rows):
        times[activity].best_row = state.counts.former_row if activity == state.counts.switched else row
