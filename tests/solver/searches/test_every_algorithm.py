"""What a caller may rely on, whichever algorithm it names."""

from dataclasses import replace

import pytest

from lowpeak.solver.model.network import ints
from lowpeak.solver.model.problem import Activity, Link, Problem, Resource
from lowpeak.solver.model.reason import Clash, Overrun, Oversized
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.timing import early_starts
from lowpeak.solver.searches.common.options import ALGORITHMS, Options
from lowpeak.solver.solve import solve
from tests.solver.enumeration import optimum, random_problem, recount
from tests.solver.samples import generated, stretched

searching = pytest.mark.parametrize("algorithm", [name for name in ALGORITHMS if name != "early-start"])
every = pytest.mark.parametrize("algorithm", ALGORITHMS)


def counted(algorithm, evaluations=1500, **options):
    return Options(algorithm, time_limit=600, max_evaluations=evaluations, **options)


@every
def test_nothing_it_says_is_untrue_of_tiny_problems_with_every_rule(algorithm):
    statuses = set()
    for seed in range(120):
        problem = random_problem(seed, 2 + seed % 3)
        best, solution = optimum(problem), solve(problem, counted(algorithm, 300))
        statuses.add(solution.status)
        if solution.starts is None:
            assert solution.status == "unknown" or (best is None and solution.reason), seed
        else:
            assert solution.lower_bound <= best <= solution.cost == recount(problem, solution.starts), seed
            assert (solution.status == "optimal") == (solution.lower_bound == solution.cost), seed
    assert {"optimal", "infeasible"} <= statuses


@searching
def test_no_activity_could_start_earlier_at_no_cost(algorithm):
    for seed in range(40):
        problem = random_problem(seed, 8)
        solution = solve(problem, counted(algorithm, 300))
        for index, start in enumerate(solution.starts or ()):
            for earlier in range(start):
                moved = [*solution.starts[:index], earlier, *solution.starts[index + 1 :]]
                cost = recount(problem, moved)
                # A move may trade one resource for another, but never keeps within the same capacities.
                assert cost is None or needs_more(problem, moved, solution.starts), (seed, index)


def needs_more(problem, starts, original):
    for index, resource in enumerate(problem.resources):
        alone = tuple(
            replace(r, unit_cost=r.unit_cost * (k == index)) for k, r in enumerate(problem.resources)
        )
        priced = replace(problem, resources=alone, tardiness_cost=0)
        if resource.unit_cost and recount(priced, starts) > recount(priced, original):
            return True
    return False


@searching
@pytest.mark.parametrize("factor", [1, 1000])
def test_it_beats_the_baseline_and_reports_each_improvement(algorithm, factor):
    problem, costs = stretched(generated(20), factor), []
    solution = solve(problem, counted(algorithm), on_improvement=lambda best: costs.append(best.cost))
    assert solution.cost == recount(problem, solution.starts) <= costs[-1] < costs[0]
    assert costs[0] == recount(problem, early_starts(problem))
    assert costs == sorted(costs, reverse=True)


@searching
@pytest.mark.parametrize("threads", [1, 2, 3])
def test_the_same_seed_and_budget_give_the_same_result(algorithm, threads):
    problem, options = generated(40), counted(algorithm, 4000, seed=5, threads=threads)
    first, second = (replace(solve(problem, options), seconds=0) for _ in range(2))
    assert first == second
    assert 0 < first.evaluations <= 4000


@searching
@pytest.mark.parametrize("factor", [1, 1000])
def test_it_stops_when_asked_and_keeps_its_best(algorithm, factor):
    problem, costs = stretched(generated(60), factor), []
    solution = solve(
        problem,
        Options(algorithm, time_limit=600),
        on_improvement=lambda best: costs.append(best.cost),
        should_stop=lambda: len(set(costs)) > 2,
    )
    assert solution.status == "feasible" and solution.seconds < 600
    assert solution.cost == recount(problem, solution.starts) <= costs[-1] < costs[0]


@every
def test_a_time_limit_too_short_to_search_still_gives_a_schedule(algorithm):
    problem = generated(60)
    solution = solve(problem, Options(algorithm, time_limit=1e-9))
    assert solution.starts == tuple(early_starts(problem))


@every
def test_it_never_ends_worse_than_the_starts_it_is_given(algorithm):
    problem = generated(40)
    good = solve(problem, counted("auto", 5000))
    assert solve(problem, counted(algorithm, 20), initial=good.schedule).cost <= good.cost


@searching
def test_starts_that_break_the_rules_are_only_a_guide(algorithm):
    problem = generated(20, hard=True)
    scattered = Schedule(ints(10**7 * (index % 2) for index in range(20)))
    solution = solve(problem, counted(algorithm), initial=scattered)
    assert solution.cost == recount(problem, solution.starts)


@every
def test_a_failing_callback_ends_the_search(algorithm):
    def fail(best):
        if algorithm == "early-start" or best.stage != "early-start":
            raise OSError("disk full")

    with pytest.raises(OSError, match="disk full"):
        solve(generated(60), Options(algorithm, time_limit=600), on_improvement=fail)


@every
def test_an_overrun_deadline_is_blamed_on_the_last_activity(algorithm):
    activities = tuple(Activity(name, 3) for name in ("dig", "paint", "pour", "cure"))
    problem = Problem(activities, (), (Link(0, 2, 3), Link(2, 3, 4)), deadline=9)
    solution = solve(problem, counted(algorithm))
    assert solution.status == "infeasible"
    assert solution.reason == (Overrun(activity=3, finish=10, is_of_deadline=True),)


@every
def test_a_demand_above_the_max_is_blamed_on_its_activity(algorithm):
    problem = Problem((Activity("lift", 1, {0: 5}),), (Resource("crane", 1, max=2, unit=2),), deadline=9)
    assert solve(problem, counted(algorithm)).reason == (Oversized(resource=0, activity=0, amount=5),)


@every
def test_fixed_activities_that_clash_are_named(algorithm):
    fixed = [Activity(name, 3, {0: 1}, start, start + 3) for name, start in (("a", 0), ("b", 3), ("c", 5))]
    solution = solve(Problem(tuple(fixed), (Resource("crane", 1, max=1),), deadline=20), counted(algorithm))
    assert solution.reason == (Clash(resource=0, activities=(1, 2), amount=2, time=5),)


def test_early_start_says_unknown_rather_than_pass_a_max():
    lifts = (Activity("a", 2, {0: 1}), Activity("b", 2, {0: 1}))
    problem = Problem(lifts, (Resource("crane", 1, max=1),), deadline=4)
    assert solve(problem, counted("early-start")).status == "unknown"


@searching
def test_prices_beyond_64_bits_stay_exact(algorithm):
    problem = generated(10)
    problem = replace(
        problem,
        resources=tuple(replace(r, unit_cost=r.unit_cost * 10**30 + 1) for r in problem.resources),
        tardiness_cost=problem.tardiness_cost * 10**30,
    )
    solution = solve(problem, counted(algorithm))
    assert solution.lower_bound <= solution.cost == recount(problem, solution.starts)
    assert solution.cost < recount(problem, early_starts(problem))
