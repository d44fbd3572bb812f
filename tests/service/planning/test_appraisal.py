"""What a result says of its own worth."""

from decimal import Decimal

import pytest

from lowpeak.service.planning.completion import appraised, completed
from lowpeak.service.results.records import Appraisal
from lowpeak.service.validation.loading import load_project
from tests.service.builders import early, plan, solved, task
from tests.service.formats.files import early as early_of_file
from tests.service.formats.files import p6_task, p6_use, xer


def remarks(result):
    return {remark["code"]: remark["message"] for remark in result["remarks"]}


def two_jobs(**more):
    return plan(task("a", 2, crew=1), task("b", 2, crew=1), **more)


def test_a_pin_does_not_change_what_a_result_is_set_against():
    free = solved(two_jobs())["comparison"]
    pinned = solved(plan(task("a", 2, crew=1), task("b", 2, crew=1, start=7, pin={})))["comparison"]
    assert (free["against"], free["cost"]["total"], free["makespan"], free["saving"]) == (
        "early-start",
        20,
        2,
        10,
    )
    assert (pinned["cost"], pinned["makespan"], pinned["shift"]) == (free["cost"], 2, "7 periods later")


def test_a_point_s_proof_is_of_its_own_finish_and_of_resources_alone():
    first, last = solved(two_jobs(due=2, tardiness_cost=1), "curve")["points"]
    assert first["proof"]["message"] == "no schedule that finishes by then costs less in resources"
    assert (first["proof"]["bound"], last["proof"]["bound"], last["cost"]["total"]) == (20, 10, 12)


@pytest.mark.parametrize(("bound", "gap"), [("19.9999", 0.001), ("19.01", 0.05), ("17.9", 0.11), ("20", 0)])
def test_a_gap_is_rounded_up(bound, gap):
    result = early(two_jobs()) | {"lower_bound": Decimal(bound)}
    assert appraised(load_project(two_jobs()), result)["proof"]["gap"] == gap


def test_a_search_that_made_no_trial_asks_for_more_time():
    result = solved(two_jobs(), time_limit=1e-6, max_evaluations=None)
    assert result["search"]["evaluations"] == 0
    assert result["comparison"]["headline"] == "The search needs more time" and "no-trial" in remarks(result)
    assert early(two_jobs())["comparison"]["headline"] == "No saving"


def test_an_activity_that_alone_sets_a_capacity_is_named_and_a_wild_one_is_doubted():
    def with_demands(*demands):
        return early(plan(*(task(f"t{n}", 1, crew=units, start=n) for n, units in enumerate(demands))))

    assert "set_by" not in with_demands(3, 3)["usage"]["crew"]
    assert with_demands(3, 2)["usage"]["crew"]["set_by"] == "t0"
    assert "lone-demand" not in remarks(with_demands(3, 2))
    assert remarks(with_demands(4, 115))["lone-demand"].startswith("t1 alone needs 115 of crew, and no other")


def test_a_file_s_budget_stands_beside_the_cost_with_what_that_leaves_out():
    resources = [
        {"rsrc_id": 1, "rsrc_short_name": "CREW", "rsrc_name": "Crew", "rsrc_type": "RT_Labor"},
        {"rsrc_id": 2, "rsrc_short_name": "SAND", "rsrc_name": "Sand", "rsrc_type": "RT_Mat"},
    ]
    data = xer(
        [p6_task("A")],
        RSRC=resources,
        RSRCRATE=[{"rsrc_id": 1, "cost_per_qty": 10}],
        TASKRSRC=[p6_use("A", 1, target_cost=80), p6_use("A", 2, target_cost=500)],
        PROJCOST=[{"task_id": p6_task("A")["task_id"], "target_cost": 25}],
    )
    assert remarks(early_of_file(data))["budget"].startswith(
        "The file's budget is 605, beside 80 here. The cost here leaves out 500 of materials; 25 of expenses."
    )


def test_a_result_that_a_release_stored_gains_the_same_figures():
    result = solved(two_jobs())
    stored = {key: value for key, value in result.items() if key not in Appraisal.__annotations__}
    stored["usage"] = {
        "crew": {key: value for key, value in result["usage"]["crew"].items() if key != "cost"}
    }
    assert completed(load_project(two_jobs()), stored) == result
