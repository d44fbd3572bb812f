"""What a search does when a schedule contradicts one of its claims."""

from dataclasses import replace

import pytest

from lowpeak.solver import curve
from lowpeak.solver.model.network import ints
from lowpeak.solver.model.problem import Activity, Problem, Resource
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.auto.learners import Improver
from lowpeak.solver.searches.auto.turn import Turn
from lowpeak.solver.searches.common.floors import Floors
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.learning.encoding import Encoding

#: Side by side they cost 30, and one after another 10, which is also the evident bound.
LIFTS = Problem(tuple(Activity(name, 2, {0: 1}) for name in "abc"), (Resource("crane", 10),), deadline=6)

STEPS = {
    "schedule": lambda search: search.offer(Schedule(ints([0, 0, 2])), "test"),
    "tidied schedule": lambda search: search.settle_on(ints([0, 0, 2])),
    "bound": lambda search: search.raise_bound(21),
    "no schedule": lambda search: search.rule_out_below(None),
}


@pytest.mark.parametrize(
    "steps",
    [
        ("schedule", "bound"),
        ("bound", "schedule"),
        ("bound", "tidied schedule"),
        ("schedule", "no schedule"),
        ("no schedule", "schedule"),
    ],
    ids=" then ".join,
)
def test_the_schedule_stays_and_the_claim_gives_way_to_the_evident_bound(steps, false_claims):
    reports = []
    search = Search(LIFTS, Options(), reports.append)
    for step in steps:
        STEPS[step](search)
    search.raise_bound(20)
    search.rule_out_below(None)
    solution = search.solution()
    assert (solution.status, solution.cost, solution.lower_bound) == ("feasible", 20, 10)
    assert solution.is_disputed and solution.reason is None
    assert all(report.lower_bound <= report.cost for report in reports)
    assert len(false_claims()) == 1


def test_a_curve_holds_the_bounds_of_each_search_against_the_schedules_of_the_others(
    monkeypatch, false_claims
):
    def boastful(problem, options, **arguments):
        solution = sound(problem, options, **arguments)
        is_undated = problem.due is None and problem.deadline is None
        return replace(solution, lower_bound=20) if is_undated else solution

    sound = curve.solve
    monkeypatch.setattr(curve, "solve", boastful)
    points = curve.solve_curve(LIFTS, Options(time_limit=600))
    assert [(point.cost, point.lower_bound) for point in points] == [(30, 10), (20, 10), (10, 10)]
    assert all(point.is_disputed for point in points)
    assert false_claims()


def test_a_proof_is_about_the_cost_that_the_learner_read_though_another_thread_lowers_it():
    # Waiting is cheap: one after another, the lifts cost 10 and 6 for lateness.
    problem = replace(LIFTS, deadline=None, due=0, tardiness_cost=1)
    search = Search(problem, Options(time_limit=600))
    search.offer(Schedule(ints([0, 0, 2])), "test")

    class Overtaken(Floors):
        def horizon(self, *cost):
            search.offer(Schedule(ints([0, 2, 4])), "another thread")
            return super().horizon(*cost)

    improver = Improver(search, Overtaken(search), Encoding(search))
    improver.run(Turn(search, 600, 500))
    improver.report()
    assert (search.lower_bound, search.cost) == (16, 16)
