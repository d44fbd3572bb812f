"""Claims about projects with calendars, parts and availability, held against a model that is not ours."""

from collections import Counter
from functools import partial

import pytest

from lowpeak.solver.warming import warm_up
from tests.claims import calendar_judge
from tests.claims.projects import uneven_project, with_hire, with_lingering_parts
from tests.claims.test_claims import solved, verdict


def verdicts(make, seeds, **options):
    warm_up([options.get("algorithm", "auto")], uneven=True)
    counted = Counter()
    for seed in seeds:
        print("project", seed)  # Shown on a failure.
        project = make(seed)
        counted[
            verdict(project, [solved(project, **{"max_evaluations": 6000, **options})], calendar_judge)
        ] += 1
    return counted


def test_the_judge_refutes_a_bound_that_is_too_high_and_a_start_on_a_day_off():
    project = uneven_project(1)
    result = solved(project, max_evaluations=6000)
    assert calendar_judge.challenge(project, result["cost"]["total"] + 1) == "refuted"
    assert calendar_judge.price(project, result["schedule"]) == result["cost"]["total"]
    closed = project | {
        "calendar": project["calendar"] | {"holidays": [e["start_date"] for e in result["schedule"]]}
    }
    assert calendar_judge.price(closed, result["schedule"]) is None


@pytest.mark.parametrize(
    "kind", [{}, {"in_hours": True}, {"calendars": False}], ids=["days", "shifts", "one calendar"]
)
def test_claims_hold_on_small_projects(kind):
    counted = verdicts(partial(uneven_project, **kind), range(14))
    assert counted["optimal", "confirmed"] >= 7


@pytest.mark.parametrize("algorithm", ["auto", "cp-sat", "ga", "mbs-maea"])
def test_claims_hold_where_a_part_outlasts_its_duration_to_reach_the_finish(algorithm):
    def make(seed):
        project = with_lingering_parts(uneven_project(seed, (4, 6), in_hours=seed % 2))
        return with_hire(project, seed) if algorithm == "auto" and seed % 3 == 0 else project

    counted = verdicts(
        make, range(70, 82 if algorithm == "auto" else 75), algorithm=algorithm, max_evaluations=3000
    )
    assert sum(count for (claim, _), count in counted.items() if claim != "infeasible") >= 3


@pytest.mark.sweep
def test_claims_hold_at_15_to_40_activities():
    counted = verdicts(partial(uneven_project, size=(15, 40)), range(20, 25))
    assert sum(count for (claim, _), count in counted.items() if claim != "infeasible") >= 2


@pytest.mark.sweep
@pytest.mark.parametrize("algorithm", ["cp-sat", "ga", "mbs-maea"])
def test_every_algorithm_keeps_the_rules_and_mostly_finds_the_least_cost(algorithm):
    warm_up([algorithm], uneven=True)
    least = 0
    for seed in range(30, 38):
        project = uneven_project(seed, (5, 6), in_hours=seed % 2)
        result = solved(project, algorithm=algorithm, max_evaluations=3000)
        verdict(project, [result], calendar_judge)
        least += (
            bool(result["cost"]) and calendar_judge.challenge(project, result["cost"]["total"]) == "confirmed"
        )
    assert least >= 4


@pytest.mark.sweep
def test_hire_is_priced_and_bounded_truly():
    warm_up(["auto"], placing=True)

    def hired(seed):
        size = (15, 25) if seed % 5 == 0 else (5, 9)
        return with_hire(uneven_project(seed, size, in_hours=seed % 2, calendars=seed % 3), seed)

    counted = verdicts(hired, range(50, 60))
    assert counted["bound", "confirmed"] + counted["optimal", "confirmed"] >= 4


def test_each_point_of_a_curve_holds_for_its_finish():
    points = []
    for seed in (40, 41, 42):
        project = {key: value for key, value in uneven_project(seed).items() if key != "deadline"}
        project |= {"due": 1000, "tardiness_cost": 10_000}
        for point in solved(project, "curve", points=4, max_evaluations=20_000)["points"]:
            points.append(verdict(project | {"due": point["makespan"] or 0}, [point], calendar_judge))
    assert points.count(("optimal", "confirmed")) >= 3
