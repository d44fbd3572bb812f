"""Tiny problems with modes, against trying every mode and every start."""

import random
from dataclasses import replace
from itertools import product

import pytest

from lowpeak.solver.curve import solve_curve
from lowpeak.solver.model.mode_rows import ModeRows
from lowpeak.solver.model.network import ints
from lowpeak.solver.model.problem import Activity, Link, Mode, Problem, Resource
from lowpeak.solver.model.recount import Recount
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.timing import early_starts, relaxed_timing
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.solve import solve
from tests.solver.enumeration import optimum, random_problem, recount

PLASTER = Problem(
    (Activity("plaster", 4, {0: 6}, other_modes=(Mode(6, {0: 4}), Mode(2, {0: 12}))), Activity("paint", 1)),
    (Resource("plasterer", 100),),
    (Link(0, 1, 0, from_finish=True),),
    deadline=9,
)
SHORT = Options(time_limit=600, max_evaluations=3000, threads=1)


def problem_with_modes(seed, size):
    draw, plain = random.Random(seed), random_problem(seed, size)
    stock = len(plain.resources)

    def mode():
        demands = {draw.randrange(stock): draw.randint(1, 4)}
        return Mode(draw.randint(1, 4), demands, (), {stock: draw.randint(0, 3)}, draw.choice([0, 0, 2]))

    activities = tuple(
        replace(a, uses={stock: draw.randint(0, 3)}, other_modes=(mode(),)) if a.duration else a
        for a in plain.activities
    )
    links = tuple(
        k._replace(from_finish=draw.random() < 0.5, to_finish=draw.random() < 0.4) for k in plain.links
    )
    used_up = Resource("stock", draw.choice([0, 2]), max=draw.choice([None, size, size + 2]))
    return replace(plain, activities=activities, links=links, resources=(*plain.resources, used_up))


def choices(problem):
    """Each choice of modes that uses no more than there is, with the problem it leaves and its outlay."""
    for numbers in product(*(range(1 + len(a.other_modes)) for a in problem.activities)):
        pairs = list(zip(problem.activities, numbers, strict=True))
        ways = [a.other_modes[n - 1] if n else a for a, n in pairs]
        activities = (
            replace(a, duration=w.duration, demands=w.demands) for (a, _), w in zip(pairs, ways, strict=True)
        )
        stock, total = problem.resources[-1], sum(sum(way.uses.values()) for way in ways)
        outlay = stock.unit_cost * total + sum(way.cost for way in ways)
        modes = {index: number for index, number in enumerate(numbers) if number}
        yield (
            modes,
            replace(problem, activities=tuple(activities)),
            None if total > (stock.max or total) else outlay,
        )


def test_a_schedule_is_counted_in_its_modes_and_lies_in_the_windows_of_them_all():
    verdicts = set()
    for seed in range(100):
        problem = problem_with_modes(seed, 5)
        timing, rows = relaxed_timing(problem), ModeRows(problem)
        for modes, chosen, outlay in choices(problem):
            starts = early_starts(problem.in_modes(modes))
            score, cost = Recount(problem).score(Schedule(ints(starts), modes)), recount(chosen, starts)
            assert (score and score.cost) == (None if cost is None or outlay is None else cost + outlay), seed
            verdicts.add(score is None)
            if score is not None:
                assert rows.modes_of(rows.rows_of(modes)) == modes
                for windows in (timing, rows.timing):
                    assert (ints(windows.earliest) <= starts).all() and (ints(windows.latest) >= starts).all()
    assert verdicts == {True, False}


@pytest.mark.parametrize("algorithm", ["auto", "cp-sat"])
def test_the_optimum_is_that_of_enumeration(algorithm):
    statuses = set()
    for seed in range(40):
        problem = problem_with_modes(seed, 4)
        costs = [
            cost + outlay
            for _, chosen, outlay in choices(problem)
            if outlay is not None and (cost := optimum(chosen)) is not None
        ]
        solution = solve(problem, replace(SHORT, algorithm=algorithm))
        assert (solution.status, solution.cost) == (
            ("optimal", min(costs)) if costs else ("infeasible", None)
        ), seed
        statuses.add(solution.status)
    assert len(statuses) == 2


@pytest.mark.parametrize("algorithm", ["auto", "mbs-maea", "ga", "cp-sat"])
def test_a_smaller_crew_is_chosen_where_it_saves_and_not_where_it_is_free(algorithm):
    options = replace(SHORT, algorithm=algorithm)
    saving = solve(PLASTER, options)
    assert (saving.schedule, saving.cost) == (Schedule(ints([0, 6]), {0: 1}), 400)
    tied = replace(PLASTER, activities=(*PLASTER.activities, Activity("more", 9, {0: 14})))
    tied = replace(tied, resources=(Resource("plasterer", 100, owned=30),))
    assert solve(tied, options, initial=Schedule(ints([0, 6, 0]), {0: 1})).schedule.modes == {}


def test_under_hire_a_crew_changes_to_keep_its_units_busy():
    jobs = (
        Activity("a", 2, {0: 2}),
        Activity("b", 1, {0: 4}, other_modes=(Mode(2, {0: 2}),)),
        Activity("c", 2, {0: 2}),
    )
    hired = (Resource("gang", 5, period_cost=1),)
    problem = Problem(jobs, hired, (Link(0, 1, 0, True), Link(1, 2, 0, True)), deadline=6)
    solution = solve(problem, SHORT)
    assert (solution.schedule.modes, solution.cost) == ({1: 1}, 22)


def test_a_curve_runs_from_the_largest_crew_to_the_smallest():
    points = solve_curve(PLASTER, Options(time_limit=600))
    assert [(point.schedule.modes, point.cost) for point in points] == [
        ({0: 2}, 1200),
        ({}, 600),
        ({0: 1}, 400),
    ]
