"""Anneals the distance from the plan, within a schedule's capacities and finish."""

import numpy as np

from lowpeak.solver.bounds.evident import free_capacities
from lowpeak.solver.builders.penalty import adapted_price
from lowpeak.solver.kernels.random import new_random
from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.placing.layout import Layout
from lowpeak.solver.searches.placing.loops import steady
from lowpeak.solver.searches.placing.shifting import load_schedule
from lowpeak.solver.searches.placing.state import new_state

#: Moves for each activity, how many events they may sweep in all, and how many make one step of cooling.
MOVES, EFFORT, BATCH = 1000, 200_000_000, 256
#: As parts of the mean duration.
HOTTEST, COLDEST = 2.0, 0.05
PENALTY_STEP, LEAST_PENALTY, MOST_PENALTY = 1.05, 0.1, 1e9


def nearest_the_plan(search: Search, layout: Layout, starts: Ints, until: float) -> Ints | None:
    """Starts that are nearer than those, if it finds any by that second.

    It begins from the plan and squeezes the overloads out. Work that a search has put in another order could
    not find its way back without passing through some.
    """
    recount, table = search.recount, layout.activities
    within = recount.planned_or(starts).clip(table["earliest"], table["latest"])
    first, record = ints(search.timing.mended(within.tolist())), ints([recount.distance(starts)])
    if recount.distance(within) >= record[0] or (first > table["latest"]).any():
        return None
    layout = layout._replace(resources=layout.resources.copy())
    layout.resources["most"] = np.maximum(recount.capacities(starts), free_capacities(search.network))
    state = new_state(layout, new_random(search.options.seed))
    load_schedule(layout, state, first)
    state.times["best"] = starts
    moves = min(MOVES * len(layout.movable), EFFORT // (1 + len(state.events)))
    scale, penalty, began = (
        max(1.0, float(layout.parts["duration"].sum() / max(1, len(layout.parts)))),
        1.0,
        search.seconds,
    )
    for done in range(0, moves, BATCH):
        spent = 0.0 if search.is_repeatable else (search.seconds - began) / max(1e-9, until - began)
        if search.seconds >= until or search.is_stopped:
            break
        temperature = scale * HOTTEST * (COLDEST / HOTTEST) ** max(done / moves, spent)
        is_within = steady(layout, state, BATCH, temperature, penalty, record)
        penalty = adapted_price(penalty, PENALTY_STEP, not is_within, LEAST_PENALTY, MOST_PENALTY)
    found: Ints = state.times["best"].copy()
    # Loads that were not cut at their breaks are counted roughly here.
    score, former = (recount.score(Schedule(each)) for each in (found, starts))
    return found if score is not None and (former is None or score < former) else None
