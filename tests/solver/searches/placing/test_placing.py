"""Placing counts only what a move changes. The exact recount judges its running totals."""

import numpy as np
import pytest

from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.kernels.random import new_random
from lowpeak.solver.model.pricing import cost_of
from lowpeak.solver.model.problem import Activity, Link, Problem, Resource
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.placing.layout import new_layout
from lowpeak.solver.searches.placing.loops import anneal, settle
from lowpeak.solver.searches.placing.odds import LEAST_CHANCE, new_odds, revise
from lowpeak.solver.searches.placing.pull import new_pulls
from lowpeak.solver.searches.placing.shifting import appraise, conclude, load_schedule, shift
from lowpeak.solver.searches.placing.state import new_state
from tests.claims.projects import (
    limited_project,
    uneven_project,
    with_hire,
    with_lingering_parts,
    with_phases,
)

PROJECTS = {
    "plain": limited_project,
    "summaries": lambda seed: with_phases(limited_project(seed), seed),
    "uneven": lambda seed: uneven_project(seed, (8, 14), in_hours=seed % 2),
    "lingering parts": lambda seed: with_lingering_parts(uneven_project(seed, (8, 14), in_hours=seed % 2)),
}


def loaded(problem, starts=None):
    search = Search(problem, Options())
    layout = new_layout(search, 2 * search.anchored_timing.critical_path + 10, 10**6)
    state = new_state(layout, new_random(1))
    load_schedule(layout, state, search.early_starts if starts is None else np.array(starts))
    return search, layout, state


def chain_on_a_crane(**more):
    activities = tuple(Activity(name, 2, {0: 1}, **more) for name in "abc")
    links = (Link(0, 1, 0, from_finish=True), Link(1, 2, 1, from_finish=True))
    return Problem(activities, (Resource("crane", 0, period_cost=10),), links, deadline=12)


@pytest.mark.parametrize("with_grids", [False, True], ids=["events", "grids"])
@pytest.mark.parametrize("kind", PROJECTS)
def test_after_any_moves_it_keeps_the_links_and_knows_its_cost(kind, with_grids, monkeypatch):
    fewest_events = 1 if with_grids else 10**6
    monkeypatch.setattr("lowpeak.solver.searches.placing.layout.FEWEST_EVENTS_FOR_A_GRID", fewest_events)
    verdicts, grids = set(), 0
    for seed in range(10):
        project = with_hire(PROJECTS[kind](seed), seed)
        if with_grids:
            project["resources"][0] |= {"available": [], "mobilisation_cost": None}
        search, layout, state = loaded(compile_project(load_project(project)).problem)
        pulls, grids = new_pulls(layout, search.network.critical_path), grids + bool(len(state.grid))
        for _ in range(20 if search.anchored_timing.keeps_dates else 0):
            is_within = anneal(layout, state, 100, 5.0, 10.0, np.array([np.inf]), new_odds(), pulls)
            starts = state.times["start"].copy()
            score = search.recount.score(Schedule(starts))
            assert is_within == (score is not None), seed
            assert state.counts["makespan"] == search.recount.makespan(starts)
            lateness = cost_of(search.problem, 0 * search.network.unit, state.counts["makespan"])
            assert score is None or score.cost == state.costs["cost"].sum() + lateness, seed
            verdicts.add(is_within)
    assert verdicts == {True, False} and bool(grids) == with_grids


@pytest.mark.parametrize(
    ("starts", "activity", "time", "pushed"),
    [([0, 2, 5], 0, 3, [3, 5, 8]), ([0, 2, 5], 0, 99, [5, 7, 10]), ([4, 6, 10], 2, 7, [2, 4, 7])],
    ids=["later", "as far as the deadline lets it", "earlier"],
)
def test_a_shift_pushes_what_is_linked_and_can_be_taken_back(starts, activity, time, pushed):
    _, layout, state = loaded(chain_on_a_crane(), starts)
    costs, places = state.costs["cost"].copy(), state.places["key"].copy()
    shift(layout, state, activity, time)
    assert state.times["start"].tolist() == pushed
    dearer, _, makespan, distance = appraise(layout, state)
    assert (dearer, makespan) == (10 * (pushed[2] - pushed[0] - starts[2] + starts[0]), pushed[2] + 2)
    conclude(layout, state, False, makespan, distance)
    assert state.times["start"].tolist() == starts
    assert (state.costs["cost"] == costs).all() and (state.places["key"] == places).all()


def test_settling_slides_work_earlier_only_where_that_costs_nothing():
    _, layout, state = loaded(chain_on_a_crane(), [4, 6, 10])
    while settle(layout, state, np.arange(3)):
        pass
    assert state.times["start"].tolist() == [4, 6, 9]


def test_one_activity_slides_back_however_much_work_that_takes():
    crews = tuple(Resource(str(index), 0, period_cost=10) for index in range(3000))
    handover = Activity("handover", 2, dict.fromkeys(range(len(crews)), 1))
    _, layout, state = loaded(Problem((handover,), crews, ()), [10])
    settle(layout, state, np.arange(1))
    assert state.times["start"].tolist() == [0]


def test_far_moves_are_tried_less_while_they_gain_less_for_their_work():
    odds = new_odds()
    odds["work"], odds["gain"][:2] = 10_000, (10**6, 500_000)
    revise(odds, 1)
    assert odds["chance"][:3] == pytest.approx([1, 0.5, LEAST_CHANCE])
