"""With its modes chosen, a problem is an ordinary one."""

import random
from dataclasses import replace

import pytest

from lowpeak.solver.model.network import ints
from lowpeak.solver.model.problem import Activity, Link, Mode, Problem, Resource
from lowpeak.solver.model.recount import Recount
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.timing import early_starts
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.solve import solve
from tests.solver.enumeration import random_problem, recount

PLASTER = Problem(
    (Activity("plaster", 4, {0: 6}, other_modes=(Mode(6, {0: 4}),)), Activity("paint", 1)),
    (Resource("plasterer", 100),),
    (Link(0, 1, 0, from_finish=True),),
    deadline=9,
)


def test_a_schedule_is_counted_as_if_its_activities_had_no_other_mode():
    verdicts = set()
    for seed in range(200):
        draw, plain = random.Random(seed), random_problem(seed, 6)
        offered, chosen, modes = list(plain.activities), list(plain.activities), {}
        for index, activity in enumerate(plain.activities):
            if activity.duration:
                others = [Mode(draw.randint(1, 4), {0: draw.randint(1, 4)}) for _ in range(2)]
                offered[index] = replace(activity, other_modes=tuple(others))
                if (place := draw.randint(-1, 1)) >= 0:
                    duration, demands, _ = others[place]
                    chosen[index], modes[index] = replace(activity, duration=duration, demands=demands), place
        problem, ordinary = (replace(plain, activities=tuple(each)) for each in (offered, chosen))
        assert problem.in_modes(modes) == ordinary
        for starts in (early_starts(plain), early_starts(ordinary)):
            score = Recount(problem).score(Schedule(ints(starts), modes))
            assert (score and score.cost) == recount(ordinary, starts), seed
            verdicts.add(score is None)
    assert verdicts == {True, False}


def test_the_best_schedule_keeps_its_modes_through_tidying_and_into_the_solution():
    search = Search(PLASTER, Options())
    assert search.offer(Schedule(ints([0, 4])), "test")
    assert not search.offer(Schedule(ints([0, 4]), {0: 0}), "test")
    assert search.offer(Schedule(ints([1, 8]), {0: 0}), "test")
    search.settle_on(ints([0, 6]))
    solution = search.solution()
    assert (solution.schedule, solution.cost) == (Schedule(ints([0, 6]), {0: 0}), 400)


def test_a_search_claims_nothing_about_modes_that_it_was_not_given():
    with pytest.raises(ValueError, match="No search chooses modes"):
        solve(PLASTER, Options("early-start"))
    assert solve(PLASTER.in_modes({0: 0}), Options("early-start")).lower_bound == 400
