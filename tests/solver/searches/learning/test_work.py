"""Whatever a learner draws from work must follow from the bounds that it blames, and from no more."""

import numba
import numpy as np
import pytest

from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.searches.auto.learners import Prover
from lowpeak.solver.searches.common.floors import Floors
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.learning.encoding import Encoding
from lowpeak.solver.searches.learning.explanation import explain
from lowpeak.solver.searches.learning.state import BITS, BY_WORK, TOP, WORK_TICKS
from lowpeak.solver.solve import solve
from tests.claims.projects import crowded_project, limited_project


@numba.njit
def explain_event(state, event):
    explain(state, event, state.event_literal[event])


def bounds_that_need_no_decision(state):
    literals = state["bound"].astype(np.int64)
    for event in reversed(range(1, state["events"])):
        if state["event_level"][event]:
            literals[state["event_literal"][event] >> BITS] = state["event_previous"][event]
    return literals


def overflow_without(problem, state, event):
    """By how much the work in its window would pass the room, if the event's literal were false."""
    explain_event(state, event)
    literals, literal = bounds_that_need_no_decision(state), int(state["event_literal"][event])
    opposite = ((literal >> BITS ^ 1) << BITS) + TOP + 1 - (literal & TOP)
    for given in (opposite, *state["causes"][: state["cause_count"]]):
        literals[given >> BITS] = max(literals[given >> BITS], given)
    least, most = literals[::2] & TOP, TOP - (literals[1::2] & TOP)
    resource, (begin, end) = (
        int(state["event_detail"][event]),
        divmod(state["event_place"][event], WORK_TICKS),
    )
    work = sum(
        activity.demands.get(resource, 0)
        * min(max(0, min(end, start + activity.duration) - max(begin, start)) for start in starts)
        for activity, *starts in zip(problem.activities, least, most, strict=False)
    )
    capacity = most[len(problem.activities) + 1 + resource]
    return work - capacity * problem.resources[resource].unit * (end - begin)


@pytest.mark.parametrize("make", [limited_project, crowded_project])
def test_the_bounds_that_it_blames_alone_overfill_the_window(make):
    overflows = []
    for seed in range(12):
        problem = compile_project(load_project(make(seed))).problem
        search = Search(problem, Options(time_limit=600, max_evaluations=1))
        known = solve(problem, Options(time_limit=600, max_evaluations=2000, threads=1))
        if known.schedule is None or not Encoding(search).can_hold:
            continue
        search.offer(known.schedule, "annealing")
        learner = Prover(search, Floors(search), Encoding(search))._ready_learner()
        state, pause = learner._state, 0
        while (
            pause < 200 and learner.find(known.cost - 1, pause := pause + 5) is None and not learner.exhausted
        ):
            events = slice(state["events"])
            is_by_work = (state["event_cause"][events] == BY_WORK) & (state["event_level"][events] > 0)
            overflows += [overflow_without(problem, state, event) for event in np.flatnonzero(is_by_work)]
    assert len(overflows) > 50 and min(overflows) > 0
