"""The move that gives an activity another mode."""

from lowpeak.solver.builders.uneven.clock import own_time, time_at
from lowpeak.solver.kernels.jit import inner_kernel
from lowpeak.solver.searches.placing.layout import Layout
from lowpeak.solver.searches.placing.shifting import (
    due,
    finish_of,
    ready,
    shift,
    start_to_finish_by,
    take_row,
)
from lowpeak.solver.searches.placing.state import State


@inner_kernel
def switch_mode(layout: Layout, state: State, activity: int, row: int, keeps_finish: bool) -> None:
    """It keeps its start or its finish, and pushes what is linked to it. It must open a move."""
    times, given, counts = state.times[activity], layout.activities[activity], state.counts
    counts.switched, counts.former_row = activity, state.choice.rows[activity]
    times.former, state.moved[0], counts.moved = times.start, activity, 1
    take_row(layout, state, activity, row)
    start = start_to_finish_by(layout, activity, times.finish) if keeps_finish else times.start
    start = max(given.earliest, min(start, given.latest, layout.modes.rows[row].latest))
    times.start = time_at(layout.clock, given.calendar, own_time(layout.clock, given.calendar, start))
    times.finish = finish_of(layout, activity, times.start)
    for links, is_before in ((layout.predecessors, True), (layout.successors, False)):
        for link in range(links.begin[activity], links.begin[activity + 1]):
            other, code = links.index[link], links.value[link]
            time = (
                due(layout, state, other, activity, code)
                if is_before
                else ready(layout, state, activity, other, code)
            )
            if time < state.times[other].start if is_before else time > state.times[other].start:
                shift(layout, state, other, time)


@inner_kernel
def keeps_links(layout: Layout, state: State) -> bool:
    """And its dates. Of the move in hand."""
    times, before, after = state.times, layout.predecessors, layout.successors
    for moved in state.moved[: state.counts.moved]:
        if len(state.choice.rows) and times[moved].start > layout.modes.rows[state.choice.rows[moved]].latest:
            return False
        for link in range(before.begin[moved], before.begin[moved + 1]):
            if times[moved].start < ready(layout, state, before.index[link], moved, before.value[link]):
                return False
        for link in range(after.begin[moved], after.begin[moved + 1]):
            if times[after.index[link]].start < ready(
                layout, state, moved, after.index[link], after.value[link]
            ):
                return False
    return True
