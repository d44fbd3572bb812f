import random
from dataclasses import replace

import pytest

from lowpeak.solver.model.problem import Link
from lowpeak.solver.model.timing import relaxed_timing
from lowpeak.solver.searches.auto.coarsening import coarse_period, rounded
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.solve import solve
from tests.solver.enumeration import random_problem, recount
from tests.solver.samples import generated, stretched


def jittered(problem, most):
    draw = random.Random(0)
    change = [draw.randint(-most, most) if activity.duration else 0 for activity in problem.activities]
    activities = [
        replace(a, duration=a.duration + c) for a, c in zip(problem.activities, change, strict=True)
    ]
    links = (Link(before, after, gap + change[before]) for before, after, gap, *_ in problem.links)
    return replace(problem, activities=tuple(activities), links=tuple(links))


def period_of(problem):
    return coarse_period(Search(problem, Options()).network)


@pytest.mark.parametrize("day", [480, 450, 1440])
def test_it_finds_the_working_day_under_a_few_minutes_of_noise(day):
    original = generated(60)
    problem = jittered(stretched(original, day), 5)
    coarse, _, is_exact = rounded(problem, period_of(problem))
    assert (coarse.activities, coarse.links, coarse.due) == (
        original.activities,
        original.links,
        original.due,
    )
    assert not is_exact


def test_durations_with_no_common_period_are_left_alone():
    assert period_of(jittered(stretched(generated(60), 480), 240)) is None


def test_a_date_between_two_periods_makes_the_rounding_inexact():
    problem = stretched(generated(60), 8)
    assert rounded(problem, 8.0).is_exact
    problem = replace(problem, due=problem.due + 1)
    assert not rounded(problem, 8.0).is_exact


@pytest.mark.sweep
def test_rounding_changes_no_optimum_and_breaks_no_rule():
    for seed in range(30):
        problem = jittered(stretched(random_problem(seed, 5), 480), 4)
        ours, theirs = (solve(problem, Options(name, time_limit=600)) for name in ("auto", "cp-sat"))
        assert (ours.status, ours.cost) == (theirs.status, theirs.cost), seed
        assert ours.starts is None or recount(problem, ours.starts) == ours.cost


def test_latest_dates_between_two_periods_are_cut_and_change_no_optimum():
    cut = 0
    for seed in range(60):
        whole = stretched(random_problem(seed, 5), 480)
        activities = (replace(a, finish_by=a.finish_by and a.finish_by + 479) for a in whole.activities)
        problem = replace(
            whole, activities=tuple(activities), deadline=whole.deadline and whole.deadline + 300
        )
        cut += problem != whole
        coarse, _, is_exact = rounded(problem, 480.0)
        days = random_problem(seed, 5)
        assert coarse.activities == days.activities, seed
        # A deadline before the end of the critical path is eased.
        if days.deadline is None or days.deadline >= relaxed_timing(days).critical_path:
            assert (coarse.deadline, is_exact) == (days.deadline, True), seed
        else:
            assert not is_exact, seed
        ours, theirs = (solve(problem, Options(name, time_limit=600)) for name in ("auto", "cp-sat"))
        assert (ours.status, ours.cost) == (theirs.status, theirs.cost), seed
    assert cut > 20


def test_no_date_is_cut_where_a_duration_is_not_whole():
    days = generated(30, hard=True)
    problem = jittered(stretched(days, 480), 4)
    coarse, _, is_exact = rounded(replace(problem, deadline=problem.deadline + 300), 480.0)
    assert (coarse.deadline, is_exact) == (days.deadline + 1, False)


def test_a_short_period_is_taken_only_if_it_is_exact():
    problem = stretched(generated(30), 2)
    assert rounded(problem, 2.0).is_exact
    assert rounded(replace(problem, due=problem.due + 1), 2.0) is None
    assert rounded(jittered(problem, 1), 2.0) is None
