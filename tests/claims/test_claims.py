"""Every `optimal`, `infeasible` and `lower_bound`, held against other seeds and a model that is not ours."""

import random
from collections import Counter
from functools import partial

import pytest

from lowpeak.service.planning.search_process import SearchProcess
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.validation.loading import load_options, load_project
from lowpeak.solver.warming import warm_up
from tests.claims import judge
from tests.claims.judge import challenge, price
from tests.claims.projects import crowded_project, in_finer_periods, limited_project, with_phases


def solved(project, kind="solve", **options):
    """In a process of its own, so that a search that never returns fails the test in place of hanging it."""
    options = load_options({"threads": 2, "time_limit": 60, "max_evaluations": 40_000, **options})
    warm_up([options.algorithm])
    with SearchProcess(options.algorithm) as process:
        result = solve_project(load_project(project), options, kind=kind, process=process)
    codes = {found["code"] for point in result.get("points", [result]) for found in point["warnings"]}
    assert codes <= {"costly-dates"}
    return result


def verdict(project, results, judge=judge):
    """Fails on a false claim. Otherwise gives the strongest claim, and whether the judge could confirm it."""
    scheduled = [result for result in results if result["schedule"]]
    if any(result["status"] == "infeasible" for result in results):
        assert not scheduled
        claim, bound = "infeasible", None
    else:
        bound = max(result["lower_bound"] for result in results)
        claim = "optimal" if any(result["status"] == "optimal" for result in results) else "bound"
    for result in scheduled:
        assert bound <= result["cost"]["total"] == judge.price(project, result["schedule"])
    found = judge.challenge(project, bound)
    assert found != "refuted"
    return claim, found


def verdicts(make, seeds, searches=2, **options):
    counted = Counter()
    for seed in seeds:
        print("project", seed)  # Shown on a failure.
        project = make(seed)
        counted[verdict(project, [solved(project, seed=n, **options) for n in range(searches)])] += 1
    return counted


def test_the_judge_refutes_a_bound_that_is_a_cent_too_high_and_a_schedule_that_passes_a_max():
    project = limited_project(1)
    result = solved(project)
    assert challenge(project, result["cost"]["total"]) == "confirmed"
    assert challenge(project, result["cost"]["total"] + 0.011) == challenge(project, None) == "refuted"
    tight = project | {"resources": [resource | {"max": 1} for resource in project["resources"]]}
    assert price(tight, result["schedule"]) is None


@pytest.mark.parametrize(
    "project",
    [
        pytest.param(crowded_project(3, priced=False), id="no false optimum"),
        pytest.param(crowded_project(14, priced=False), id="no bound above its own cost"),
        pytest.param(crowded_project(0), id="it ends"),
    ],
)
def test_where_limits_rule_out_the_shortest_makespans(project):
    verdict(project, [solved(project, seed=seed, max_evaluations=60_000) for seed in range(2)])


@pytest.mark.sweep
def test_claims_hold_with_every_rule():
    assert verdicts(limited_project, range(24))["optimal", "confirmed"] >= 10


@pytest.mark.sweep
def test_a_deadline_is_impossible_only_if_it_is_before_the_soonest_finish_within_the_limits():
    counted = Counter()
    for seed in range(8):
        project = crowded_project(seed, 15 + seed, priced=False)
        soonest = solved(project)["makespan"]
        for deadline in (soonest - 1, soonest):
            dated = project | {"deadline": deadline, "due": deadline}
            claim, found = verdict(dated, [solved(dated, seed=1)])
            assert deadline < soonest or claim != "infeasible"
            counted[claim, found] += 1
    assert counted["infeasible", "confirmed"] >= 5


@pytest.mark.sweep
@pytest.mark.parametrize("priced", [True, False], ids=["prices and limits", "fixed crews"])
def test_claims_hold_where_limits_set_the_finish(priced):
    counted = verdicts(lambda seed: crowded_project(seed, 15 + 2 * seed, priced=priced), range(10))
    assert counted["optimal", "confirmed"] >= 3


@pytest.mark.sweep
def test_claims_hold_where_any_activity_may_open_or_close_a_summary():
    counted = verdicts(partial(limited_project, summaries=True), range(30, 42), 1, max_evaluations=8000)
    assert counted["optimal", "confirmed"] >= 3


@pytest.mark.sweep
def test_the_order_of_rows_changes_no_proved_cost():
    proved = 0
    for seed in range(10):
        project, draw = with_phases(limited_project(seed), seed), random.Random(seed)
        results = []
        for _ in range(3):
            draw.shuffle(project["activities"])
            results.append(solved(project))
        verdict(project, results)
        costs = [result["cost"]["total"] for result in results if result["status"] == "optimal"]
        assert len(set(costs)) <= 1, seed
        proved += len(costs) == 3
    assert proved >= 4


@pytest.mark.sweep
@pytest.mark.parametrize("jitter", [0, 1], ids=["exactly rounded", "roughly rounded"])
def test_claims_hold_on_a_long_horizon(jitter):
    def make(seed):
        return in_finer_periods(limited_project(seed), 60, jitter)

    counted = verdicts(make, range(50, 60), 1, max_evaluations=8000)
    assert counted["optimal", "confirmed"] >= 2


def test_the_claims_of_cp_sat_hold():
    counted = verdicts(limited_project, range(60, 75), 1, algorithm="cp-sat", max_evaluations=1500)
    assert counted["optimal", "confirmed"] >= 3


@pytest.mark.parametrize("algorithm", ["auto", "cp-sat"])
def test_claims_hold_wherever_the_time_limit_cuts_a_search_short(algorithm):
    for seed in range(75, 80):
        project = limited_project(seed, summaries=seed % 2)
        limits = (0.001, 0.004, 0.015, 0.06, 0.2)
        verdict(
            project,
            [solved(project, algorithm=algorithm, time_limit=t, max_evaluations=None) for t in limits],
        )


def test_the_bound_of_each_point_of_a_curve_holds_for_its_finish():
    counted = Counter()
    for seed in range(4):
        project = crowded_project(seed, 16 + seed) | {"due": 10_000}
        for point in solved(project, "curve", points=5, max_evaluations=60_000)["points"]:
            counted[verdict(project | {"deadline": point["makespan"]}, [point])] += 1
    assert counted["optimal", "confirmed"] >= 5
