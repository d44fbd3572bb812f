from dataclasses import replace
from itertools import pairwise

import pytest

from lowpeak.solver.curve import solve_curve
from lowpeak.solver.model.problem import Activity, Problem, Resource
from lowpeak.solver.model.timing import relaxed_timing
from lowpeak.solver.searches.common.options import ALGORITHMS, Options
from lowpeak.solver.solve import solve
from tests.solver.enumeration import recount
from tests.solver.samples import generated


def shape(problem, points):
    undated = replace(problem, due=None, deadline=None)
    for point in points:
        assert point.lower_bound <= point.cost == recount(undated, point.starts)
    ends = [max(s + a.duration for s, a in zip(p.starts, problem.activities, strict=True)) for p in points]
    return list(zip(ends, (point.cost for point in points), strict=True))


def six_lifts(**limits):
    lifts = tuple(Activity(str(index), 2, {0: 1}) for index in range(6))
    return Problem(lifts, (Resource("crane", 10, **limits),), deadline=4)


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({}, [(2, 60), (4, 30), (6, 20), (12, 10)]),
        ({"max": 4}, [(4, 30), (6, 20), (12, 10)]),
        ({"owned": 2}, [(2, 40), (4, 10), (6, 0)]),
        ({"owned": 9}, [(2, 0)]),
    ],
)
def test_it_runs_from_the_soonest_finish_to_where_waiting_saves_nothing(limits, expected):
    problem = six_lifts(**limits)
    points = solve_curve(problem, Options(time_limit=600))
    assert shape(problem, points) == expected
    assert {point.status for point in points} == {"optimal"}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_point_is_later_and_cheaper_than_the_last(algorithm):
    problem, seen = generated(20), []
    points = solve_curve(problem, Options(algorithm, 600, 8000, points=8), on_points=seen.append)
    for curve in (shape(problem, curve) for curve in (*seen, points)):
        assert all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(curve))
    assert shape(problem, points)[0][0] == relaxed_timing(problem).critical_path
    assert (1 if algorithm == "early-start" else 3) <= len(points) <= 8
    assert points[-1].evaluations <= 8000


def test_the_same_seed_and_budget_give_the_same_curve():
    first, second = (solve_curve(generated(30), Options("auto", 600, 20_000)) for _ in range(2))
    assert [point.starts for point in first] == [point.starts for point in second]


def test_stopping_keeps_the_points_so_far():
    problem, seen = generated(60), [[]]
    options = Options(time_limit=600, max_evaluations=200_000)
    points = solve_curve(problem, options, on_points=seen.append, should_stop=lambda: len(seen[-1]) >= 4)
    assert len(shape(problem, points)) >= 4
    assert points[-1].evaluations < 100_000


def test_an_impossible_project_has_one_point_that_says_why():
    (point,) = solve_curve(six_lifts(max=0), Options())
    assert point.status == "infeasible" and [fact.resource for fact in point.reason] == [0] * 6


def test_a_curve_that_a_latest_date_cuts_short_says_what_would_be_cheaper_without_it():
    problem = six_lifts()
    dated = tuple(replace(lift, finish_by=6) for lift in problem.activities)
    points = solve_curve(replace(problem, activities=dated), Options(time_limit=600))
    cost, late = points[-1].costly_dates
    assert (points[-1].cost, cost, len(late)) == (20, 10, 3)
    assert solve_curve(problem, Options(time_limit=600))[-1].costly_dates is None


def test_a_first_search_that_gets_nowhere_does_not_cut_the_curve_short(monkeypatch):
    """As on a busy machine, where its few milliseconds pass before it has begun."""
    asked = []

    def starved_at_first(problem, options, **others):
        asked.append(problem)
        return solve(problem, replace(options, time_limit=0) if len(asked) == 1 else options, **others)

    monkeypatch.setattr("lowpeak.solver.curve.solve", starved_at_first)
    problem = six_lifts()
    assert shape(problem, solve_curve(problem, Options(time_limit=600))) == [
        (2, 60),
        (4, 30),
        (6, 20),
        (12, 10),
    ]
