"""The learner alone, from no schedule at all, so that no other stage can hide a wrong clause."""

from dataclasses import replace
from fractions import Fraction

import pytest

from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.bounds.infeasibility import evident_reason
from lowpeak.solver.model.problem import Activity, Link, Problem, Resource
from lowpeak.solver.searches.auto.learners import Improver
from lowpeak.solver.searches.auto.turn import Turn
from lowpeak.solver.searches.common.floors import Floors
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.learning.encoding import Encoding
from lowpeak.solver.solve import solve
from tests.claims import calendar_judge
from tests.claims.projects import uneven_project
from tests.solver.enumeration import optimum, random_problem
from tests.solver.samples import generated


def learnt(problem):
    """None where the learner is not meant for the problem."""
    search = Search(problem, Options(time_limit=600))
    if evident_reason(search.timing) or not Encoding(search).can_hold:
        return None
    improver = Improver(search, Floors(search), Encoding(search))
    while improver.is_ready and not search.finished:
        search.count(improver.run(Turn(search, 600, 500)))
        improver.report()
    return search.solution() if improver.is_complete else None


def test_it_agrees_with_enumeration():
    problems = [random_problem(seed, 4) for seed in range(150)]
    solved = [(problem, solution) for problem in problems if (solution := learnt(problem))]
    assert len(solved) > 100
    for problem, solution in solved:
        assert solution.status in ("optimal", "infeasible")
        assert solution.cost == optimum(problem)


@pytest.mark.parametrize("longest", [5, 70, 3000], ids=["short", "longer than a vector", "thousands"])
def test_it_agrees_with_cp_sat_on_every_rule(longest):
    problems = [random_problem(seed, 8, longest) for seed in range(60)]
    solved = [(problem, solution) for problem in problems if (solution := learnt(problem))]
    assert len(solved) > 20
    for problem, solution in solved:
        assert solution.cost == solve(problem, Options("cp-sat", 600)).cost


@pytest.mark.parametrize(
    "kind", [{}, {"in_hours": True}, {"calendars": False}], ids=["days", "shifts", "one calendar"]
)
def test_with_calendars_parts_and_availability_its_claims_hold_against_a_model_that_is_not_ours(kind):
    proved = 0
    for seed in range(100, 125):
        compiled = compile_project(load_project(project := uneven_project(seed, **kind)))
        if solution := learnt(compiled.problem):
            print("project", seed)  # Shown on a failure.
            assert solution.status in ("optimal", "infeasible") and not solution.is_disputed
            cost = None if solution.cost is None else Fraction(solution.cost, compiled.money_scale)
            assert calendar_judge.challenge(project, cost) == "confirmed"
            proved += solution.status == "optimal"
    assert proved >= 10


def test_it_agrees_with_cp_sat_after_forgetting_clauses():
    conflicts = []
    for seed in range(4):
        problem = generated(16, seed, hard=bool(seed % 2))
        solution = learnt(problem)
        conflicts.append(solution.evaluations)
        assert solution.cost == solve(problem, Options("cp-sat", 600)).cost
    assert max(conflicts) > 2000


def pairs(count, duration):
    """A chain of milestones, with two activities side by side between each and the next."""
    activities, links = [Activity("start", 0, {})], []
    for _ in range(count):
        before = len(activities) - 1
        activities += [
            Activity("a", duration, {0: 1}),
            Activity("b", duration + 1, {0: 1}),
            Activity("end", 0, {}),
        ]
        for index in (before + 1, before + 2):
            links += [Link(before, index, 0), Link(index, before + 3, activities[index].duration)]
    return Problem(tuple(activities), (Resource("crew", 7),), tuple(links))


@pytest.mark.parametrize(("spare", "crews"), [(0, 1), (-1, 2)])
def test_it_proves_a_plan_of_a_thousand_activities_and_thousands_of_periods(spare, crews):
    solution = learnt(replace(pairs(340, 5), deadline=340 * 11 + spare))
    assert (solution.status, solution.cost) == ("optimal", 7 * crews)


def test_a_learner_that_holds_part_of_the_horizon_claims_nothing():
    problem = pairs(3, 30_000)
    search = Search(problem, Options(time_limit=600))
    improver = Improver(search, Floors(search), Encoding(search))
    while improver.is_ready:
        improver.run(Turn(search, 600, 500))
        improver.report()
    # One crew needs 180,003 periods, which is more than a literal can say.
    assert (search.cost, search.lower_bound, improver.is_complete) == (14, 0, False)
    assert solve(problem, Options(time_limit=600)).cost == 7
