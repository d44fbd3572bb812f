"""The search for a date that is sure enough."""

from statistics import mean

import pytest

from benchmarks.uncertainty.peer import plain_finishes
from lowpeak.service.validation.loading import load_project
from tests.claims.projects import crowded_project, uneven_project, with_hire, with_max_lags, with_modes
from tests.service.builders import plan, solved, spans, task
from tests.service.planning.test_risk import HALF_EITHER_WAY, delay


def four_jobs(**more):
    """Two crews end at 20 as planned, which is as likely as not for each of them."""
    work = (task(name, 10, crew=1) for name in "abcd")
    return plan(*work, **{"deadline": 20, "uncertainty": HALF_EITHER_WAY} | more)


def test_a_surer_date_takes_more_crews_and_the_bound_stays_that_of_the_certain_problem():
    certain, sure = solved(four_jobs()), solved(four_jobs(confidence=0.8))
    assert (certain["capacities"], certain["status"]) == ({"crew": 2}, "optimal")
    assert certain["risk"]["on_time"] < 0.5
    assert (sure["capacities"], sure["status"], sure["lower_bound"]) == ({"crew": 3}, "feasible", 20)
    assert sure["risk"]["on_time"] >= 0.8 and sure["risk"]["sure_by"]["finish"] <= 20


def test_an_answer_that_is_sure_already_is_the_certain_one():
    certain, sure = solved(four_jobs(deadline=28)), solved(four_jobs(deadline=28, confidence=0.8))
    assert (sure["status"], spans(sure)) == ("optimal", spans(certain))


def test_with_no_deadline_it_is_the_due_date_that_must_be_sure():
    result = solved(four_jobs(deadline=None, due=20, tardiness_cost=0, confidence=0.8))
    assert result["capacities"] == {"crew": 3}


def risky_supply(**more):
    """Both orders end at 4. In the planned one, the crew stands idle while the supply is late."""
    work = (
        task("supply", 1),
        task("fit", 2, "supply", crew=1, planned_start=1),
        task("paint", 1, crew=1, not_before=1, planned_start=3),
    )
    return plan(*work, **{"deadline": 4, "risks": [delay(0.5, 1, "supply")], "confidence": 0.9} | more)


def test_a_better_order_can_be_all_that_it_takes():
    assert solved(risky_supply(confidence=None))["risk"]["on_time"] < 0.6
    result = solved(risky_supply())
    assert (result["cost"]["total"], result["risk"]["on_time"], spans(result)["paint"]) == (10, 1, (1, 2))


def test_level_gives_the_soonest_date_that_is_that_sure():
    result = solved(risky_supply(resources=[{"id": "crew", "unit_cost": 1, "max": 1}], deadline=1), "level")
    assert (result["risk"]["sure_by"]["finish"], result["risk"]["on_time"]) == (4, None)
    assert result["risk"]["headline"] == "90% sure by period 4"


def test_where_no_crews_can_it_gives_the_soonest_date_that_is_that_sure():
    result = solved(four_jobs(deadline=11, confidence=0.8))
    assert (result["status"], result["causes"][0]["kind"]) == ("infeasible", "confidence")
    assert result["reason"].startswith("No crews can make period 11 80% sure")
    assert result["soonest"]["remedies"] == [{"field": "deadline", "id": None, "to": 13}]
    assert solved(four_jobs(deadline=13, confidence=0.8))["risk"]["on_time"] >= 0.8


def test_where_only_limits_stand_in_the_way_it_claims_no_proof():
    result = solved(four_jobs(confidence=0.8, resources=[{"id": "crew", "unit_cost": 1, "max": 2}]))
    assert (result["status"], result["causes"][0]["remedies"]) == (
        "unknown",
        [{"field": "max", "id": "crew"}],
    )
    assert result["soonest"]["makespan"] == 24


def test_a_project_that_is_impossible_as_planned_keeps_its_own_reason():
    assert solved(four_jobs(deadline=9, confidence=0.8))["causes"][0]["kind"] == "deadline"


@pytest.mark.parametrize("algorithm", ["mbs-maea", "ga", "cp-sat", "early-start"])
def test_every_algorithm_meets_the_confidence(algorithm):
    assert solved(four_jobs(confidence=0.8), algorithm=algorithm)["risk"]["on_time"] >= 0.8


def crowded(seed):
    document = crowded_project(seed, limited=False) | {"due": None, "deadline": 10**4}
    path = solved(document, algorithm="early-start")["makespan"]
    return document | {"deadline": path * 3 // 2, "uncertainty": "typical", "confidence": 0.8}


@pytest.mark.parametrize("seed", range(3))
def test_the_chance_holds_for_a_plain_simulator_with_fresh_draws(seed):
    document = crowded(seed)
    result = solved(document, max_evaluations=10_000, threads=2)
    starts = {name: start for name, (start, _) in spans(result).items()}
    finishes = plain_finishes(load_project(document), starts, result["capacities"], 2000)
    assert mean(finish <= document["deadline"] for finish in finishes) >= 0.77
    assert result["lower_bound"] <= solved(document | {"confidence": None})["cost"]["total"]
    assert result["cost"]["total"] < result["baseline"]["cost"]["total"]


def test_a_run_with_a_count_of_evaluations_repeats():
    first, second = (solved(crowded(3), max_evaluations=5000, threads=2) for _ in range(2))
    assert (first["schedule"], first["risk"]) == (second["schedule"], second["risk"])


@pytest.mark.parametrize("more", [with_modes, with_hire, with_max_lags])
def test_it_holds_with_calendars_parts_and_each_further_rule(more):
    results = [
        solved(
            more(uneven_project(seed), seed) | {"uncertainty": "typical", "confidence": 0.7},
            max_evaluations=2000,
        )
        for seed in range(12)
    ]
    chances = [result["risk"]["on_time"] for result in results if result["schedule"]]
    assert len(chances) >= 2 and min(chances) >= 0.67
