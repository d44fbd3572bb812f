"""A learner gets a budget that a known schedule keeps. Nothing that it learns may exclude that schedule."""

import random

import numpy as np
import pytest

from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.model.network import ints
from lowpeak.solver.model.problem import Activity, Link, Problem, Resource
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.auto.learners import Improver
from lowpeak.solver.searches.common.floors import Floors
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.learning.encoding import Encoding
from lowpeak.solver.searches.learning.learner import Learner
from lowpeak.solver.searches.learning.state import BITS, HEADER, SIZE, TOP
from lowpeak.solver.solve import solve
from tests.claims.projects import crowded_project, limited_project

CONFLICTS = 2500


class Witness:
    def __init__(self, values):
        views = np.column_stack((values, TOP - values)).ravel()
        #: The strongest literal of each view that holds in the schedule.
        self._strongest = (np.arange(len(views)) << BITS) + views
        self._checked = self._forgetting = 0

    def check(self, state):
        """Looks at what is new since the last call, or at everything once clauses have been moved."""
        if state["next_forgetting"] != self._forgetting:
            self._checked, self._forgetting = 0, state["next_forgetting"]
        clauses = state["clauses"]
        while self._checked < state["clauses_end"]:
            literals = clauses[self._checked + HEADER :][: clauses[self._checked + SIZE]]
            assert len(literals) >= 2, "a clause is too short to be watched"
            assert self._holds(literals).any(), "a clause excludes the schedule"
            self._checked += HEADER + len(literals)
        events = slice(1, state["events"])
        facts = state["event_literal"][events][state["event_level"][events] == 0]
        assert self._holds(facts).all(), "a bound at level 0 excludes the schedule"

    def _holds(self, literals):
        return literals <= self._strongest[literals >> BITS]


def conflicts_witnessed(project):
    problem = compile_project(load_project(project)).problem
    search = Search(problem, Options(time_limit=600, max_evaluations=1))
    known = solve(problem, Options(time_limit=600, max_evaluations=10_000, threads=1))
    if known.starts is None or not Encoding(search).can_hold:
        return 0
    floors = Floors(search)
    floors.raise_bound()
    improver = Improver(search, floors, Encoding(search))
    improver._budget = known.cost
    learner = improver._ready_learner()
    if not improver.is_complete:
        return 0
    assert improver._look_near(learner, ints(known.starts)) == known.cost
    state = learner._state
    witness = Witness(state["guide"][: state["tasks"] + 1 + state["resources"]].astype(np.int64))
    improver._look_near(learner, search.network.earliest)
    for pause in range(CONFLICTS):
        found = learner.find(known.cost, pause)
        witness.check(learner._state)
        assert not learner.exhausted
        if found is not None:
            assert search.recount.score(Schedule(found)).cost <= known.cost
            break
    return learner.conflicts


def unlimited_project(seed):
    """No `max`, but one crew is so dear that the budget alone rules out the shortest makespans."""
    project = crowded_project(seed, 20, limited=False) | {"due": 0, "tardiness_cost": 20}
    project["resources"][0]["unit_cost"] = 900
    return project


def in_hours(seed):
    """The horizon is thousands of periods, and no longer period divides the durations."""
    project, draw = crowded_project(seed, priced=bool(seed % 2)), random.Random(seed)
    for activity in project["activities"]:
        activity["duration"] = 40 * activity["duration"] + draw.randrange(40)
    return project | {"due": 40 * project["due"]}


def on_calendars(seed):
    project, draw = crowded_project(seed, priced=bool(seed % 2)), random.Random(seed)
    week = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
    for activity in project["activities"]:
        activity["calendar"] = draw.choice([None, "six", "late"])
    project["resources"][0]["available"] = [{"from": "2027-03-10", "to": "2027-03-16", "units": 8}]
    calendars = {"six": {"week": week[:6]}, "late": {"week": week[2:]}}
    return project | {"calendar": {"start": "2027-03-01"}, "calendars": calendars}


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("make", "projects"),
    [
        pytest.param(limited_project, 30, id="every rule"),
        pytest.param(crowded_project, 10, id="prices and limits"),
        pytest.param(lambda seed: crowded_project(seed, priced=False), 10, id="fixed crews"),
        pytest.param(unlimited_project, 10, id="no max"),
        pytest.param(in_hours, 8, id="long horizon"),
        pytest.param(on_calendars, 8, id="calendars, parts and availability"),
    ],
)
def test_nothing_learnt_excludes_a_schedule_within_the_budget(make, projects):
    conflicts = [conflicts_witnessed(make(seed)) for seed in range(projects)]
    assert max(conflicts) > 2000, "clauses are forgotten only after that many"


def test_nor_does_what_is_learnt_from_work(monkeypatch):
    monkeypatch.setattr(Improver, "weighs_work", True)
    assert max(conflicts_witnessed(unlimited_project(seed)) for seed in range(8)) > 500


def test_a_learner_whose_links_do_not_fit_its_horizon_has_nothing_to_search():
    activities = tuple(Activity(name, 3, {0: 1}) for name in "abc")
    problem = Problem(activities, (Resource("crew", 1),), (Link(0, 1, 3), Link(1, 2, 3)))
    for horizon, is_exhausted in ((8, True), (9, False)):
        search = Search(problem, Options())
        learner = Learner(Encoding(search), np.ones((horizon + 1, 1), np.int64), search.network.limit)
        assert learner.exhausted == is_exhausted
