"""Claims about projects with modes, held against models that are not ours."""

import random
from collections import Counter

import pytest

from lowpeak.solver.warming import warm_up
from tests.claims import calendar_judge, judge
from tests.claims.projects import limited_project, uneven_project, with_hire, with_modes, with_phases
from tests.claims.test_claims import solved, verdict


def small(seed):
    project = limited_project(seed)
    del project["activities"][8 + seed % 5 :]
    return project


def with_fixed_starts(project, seed):
    draw = random.Random(seed)
    for activity in draw.sample(project["activities"], 2):
        activity["start"] = draw.randint(0, 8) + 8 * len(activity["predecessors"])
    return project


def verdicts(make, seeds, its_judge, **options):
    warm_up([options.get("algorithm", "auto")], uneven=its_judge is calendar_judge, placing=True, modal=True)
    counted = Counter()
    for seed in seeds:
        print("project", seed)  # Shown on a failure.
        project = make(seed)
        counted[verdict(project, [solved(project, **{"max_evaluations": 5000, **options})], its_judge)] += 1
    return counted


def test_the_judge_refutes_a_bound_that_holds_only_for_the_planners_own_modes():
    def challenged(project):
        own = [a | {"modes": a["modes"][:1]} if "modes" in a else a for a in project["activities"]]
        return judge.challenge(
            project, solved(project | {"activities": own}, max_evaluations=5000)["lower_bound"]
        )

    assert "refuted" in (challenged(with_modes(small(seed), seed, priced=False)) for seed in range(5))


@pytest.mark.parametrize(
    "make",
    [
        lambda seed: with_modes(small(seed), seed),
        lambda seed: with_modes(small(seed), seed, priced=False),
        lambda seed: with_modes(with_phases(small(seed), seed), seed),
        lambda seed: with_modes(with_fixed_starts(small(seed), seed), seed),
    ],
    ids=["priced", "free", "summaries", "fixed starts"],
)
def test_claims_hold_over_all_modes(make):
    assert verdicts(make, range(8), judge)["optimal", "confirmed"] >= 3


@pytest.mark.sweep
def test_claims_hold_at_15_to_40_activities():
    counted = verdicts(lambda seed: with_modes(limited_project(seed), seed), range(10, 16), judge)
    assert counted.total() - counted["infeasible", "confirmed"] >= 3


@pytest.mark.sweep
@pytest.mark.parametrize("kind", [{}, {"in_hours": True}, {"calendars": False}])
def test_claims_hold_with_calendars_parts_and_availability(kind):
    counted = verdicts(lambda seed: with_modes(uneven_project(seed, **kind), seed), range(7), calendar_judge)
    assert counted["optimal", "confirmed"] >= 1


@pytest.mark.sweep
def test_hire_is_priced_and_bounded_truly():
    def hired(seed):
        return with_modes(with_hire(uneven_project(seed), seed), seed, priced=seed % 2)

    counted = verdicts(hired, range(50, 58), calendar_judge)
    assert counted.total() - counted["infeasible", "confirmed"] >= 4


@pytest.mark.sweep
@pytest.mark.parametrize("algorithm", ["mbs-maea", "ga", "cp-sat"])
def test_every_algorithm_chooses_modes(algorithm):
    def summarised(seed):
        return with_modes(with_phases(small(seed), seed), seed)

    plain = verdicts(summarised, range(20, 24), judge, algorithm=algorithm)
    uneven = verdicts(
        lambda s: with_modes(uneven_project(s), s), range(4), calendar_judge, algorithm=algorithm
    )
    assert (plain + uneven).total() - (plain + uneven)["infeasible", "confirmed"] >= 4
