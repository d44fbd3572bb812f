"""What MBS/MAEA and the GA have in common, run on a bare search so that no other stage helps them."""

from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lowpeak.solver.bounds.infeasibility import evident_reason
from lowpeak.solver.generator.instances import Parameters, generate
from lowpeak.solver.model.problem import Activity, Link, Problem, Resource
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.ga import run as ga
from lowpeak.solver.searches.ga.settings import GaSettings
from lowpeak.solver.searches.mbs import run as mbs
from lowpeak.solver.searches.mbs.settings import MaeaSettings

both = pytest.mark.parametrize("method", [mbs, ga], ids=["mbs-maea", "ga"])

SMALL = Options(time_limit=3600, mbs_maea=MaeaSettings(rows=4, columns=5), ga=GaSettings(population=20))


def generated(size):
    instance = generate(Parameters(size), 1)
    resources = tuple(Resource("", price) for price in instance.availabilities)
    return Problem(
        instance.activities, resources, instance.links, due=instance.critical_path, tardiness_cost=9
    )


def small(restart=True, **changes):
    own = {name: replace(getattr(SMALL, name), restart=restart) for name in ("mbs_maea", "ga")}
    return replace(SMALL, **own, **changes)


def searched(method, problem, options, **callbacks):
    search = Search(problem, options, **callbacks)
    method.run(search)
    return search


@both
@pytest.mark.parametrize("budget", [1, 19, 20, 21, 777, 3000])
def test_the_evaluation_budget_is_exact(method, budget):
    assert searched(method, generated(20), small(max_evaluations=budget)).evaluations == budget


@both
def test_the_seed_and_the_budget_decide_the_result(method):
    options = small(max_evaluations=500)
    found = [searched(method, generated(30), replace(options, seed=s)).starts.tolist() for s in (1, 1, 2)]
    assert found[0] == found[1] != found[2]


@both
def test_without_restarts_it_stops_after_its_generations(method):
    generations, search = [], Search(generated(20), small(restart=False))
    method.run(search, lambda: generations.append(search.evaluations))
    assert (len(generations), generations[0]) == (10, 20)
    assert 330 < search.evaluations <= 20 + 10 * (40 + 12)


@both
def test_restarts_go_on_from_the_same_first_run_and_report_each_improvement(method):
    once, costs = searched(method, generated(30), small(restart=False)), []
    options = small(max_evaluations=20_000)
    again = searched(method, generated(30), options, on_improvement=lambda found: costs.append(found.cost))
    assert costs == sorted(set(costs), reverse=True)
    assert once.cost in costs
    assert costs[-1] == again.cost < once.cost


@both
def test_evolution_beats_as_many_random_draws(method):
    options = Options(time_limit=3600, max_evaluations=7000)
    random = replace(options, mbs_maea=MaeaSettings(generations=0), ga=GaSettings(generations=0))
    assert searched(method, generated(60), options).cost < searched(method, generated(60), random).cost


@both
def test_it_stops_at_the_very_evaluation_that_meets_the_bound(method):
    found = []
    searched(method, generated(20), small(max_evaluations=2000), on_improvement=found.append)
    search = Search(generated(20), SMALL)
    search.raise_bound(found[-1].cost)
    method.run(search)
    assert search.evaluations == found[-1].evaluations


@both
def test_it_stops_when_the_time_is_up(method):
    assert searched(method, generated(20), small(time_limit=0.05)).seconds_left <= 0


@pytest.mark.parametrize(("method", "most"), [(mbs, 1), (ga, 6)], ids=["mbs-maea", "ga"])
def test_it_can_be_stopped_early_in_the_first_population_of_a_large_project(method, most):
    looks = iter([False] * 3)
    search = searched(
        method, generated(4000), Options(time_limit=3600), should_stop=lambda: next(looks, True)
    )
    assert search.evaluations <= most


@both
def test_the_length_of_a_period_changes_nothing(method):
    days, options = generated(20), small(max_evaluations=1000)
    seconds = replace(
        days,
        activities=tuple(replace(a, duration=a.duration * 86_400) for a in days.activities),
        resources=tuple(replace(r, unit_cost=r.unit_cost * 86_400) for r in days.resources),
        links=tuple(link._replace(lag=link.lag * 86_400) for link in days.links),
        due=days.due * 86_400,
    )
    assert (
        searched(method, seconds, options).starts == searched(method, days, options).starts * 86_400
    ).all()


@both
@pytest.mark.parametrize(
    ("resource", "rules", "cost"),
    [
        (Resource("", 10), {"due": 3, "tardiness_cost": 1}, 20 + 9),
        (Resource("", 10), {"deadline": 6}, 40),
        (Resource("", 10, owned=4), {"due": 3, "tardiness_cost": 1}, 3),
        (Resource("", 1, max=4), {"due": 3, "tardiness_cost": 100}, 4 + 300),
        (Resource("", 10, unit=4), {"due": 3, "tardiness_cost": 1}, 10 + 3),
        (Resource("", 10, max=3), {"deadline": 6}, None),
    ],
)
def test_four_equal_activities_are_levelled_as_far_as_the_rules_reward(method, resource, rules, cost):
    problem = Problem((Activity("", 3, {0: 2}),) * 4, (resource,), **rules)
    assert searched(method, problem, small(max_evaluations=500)).cost == cost


@both
@pytest.mark.parametrize("resources", [(), (Resource("idle", 5),)])
def test_one_activity_that_needs_nothing_starts_as_early_as_it_may(method, resources):
    problem = Problem((Activity("", 2, not_before=3),), resources, due=4, tardiness_cost=7)
    search = searched(method, problem, small(max_evaluations=200))
    assert (search.starts.tolist(), search.cost) == ([3], 7)


def mixed_rules(random):
    resources = tuple(
        Resource(
            "", random.randint(0, 9), random.randint(0, 2), random.choice([None, 4]), random.choice([1, 2])
        )
        for _ in range(random.randint(0, 3))
    )
    activities = tuple(
        Activity(
            "",
            random.randint(0, 4),
            {k: random.randint(0, 4) for k in range(len(resources))},
            not_before=random.choice([0, 0, 3]),
            finish_by=random.choice([None, None, None, 9]),
        )
        for _ in range(random.randint(1, 9))
    )
    links = tuple(Link(random.randrange(i), i, random.randint(-3, 4)) for i in range(1, len(activities), 2))
    return Problem(activities, resources, links, due=6, tardiness_cost=2, deadline=random.choice([None, 14]))


@both
@settings(max_examples=100, derandomize=True, deadline=None)
@given(random=st.randoms(use_true_random=True))
def test_fitness_ranks_schedules_as_their_true_cost_does_and_valid_ones_first(method, random):
    search, scores = Search(mixed_rules(random), small(max_evaluations=300)), []
    assume(evident_reason(search.timing) is None)
    search.offer = lambda schedule, _: scores.append(search.recount.score(schedule))
    method.run(search)
    costs = [score and score.cost for score in scores]
    valid = sorted(set(costs) - {None}, reverse=True)
    assert costs == [None] * costs.count(None) + valid
    assert valid or search.problem.resources


def test_self_learning_alone_improves_the_best_agent():
    idle = MaeaSettings(1, 1, 20, 0, 0, 0, self_learning_probability=0, restart=False)
    before, after = (
        searched(mbs, generated(30), replace(SMALL, mbs_maea=replace(idle, self_learning_probability=chance)))
        for chance in (0, 1)
    )
    assert (before.evaluations, after.evaluations) == (1, 1 + 20 * 12)
    assert after.cost < before.cost
