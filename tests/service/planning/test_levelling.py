from decimal import Decimal

import pytest

from lowpeak.service.intake import File, accept
from lowpeak.service.planning.adjustments import Adjustments
from lowpeak.service.project import exact_json
from tests.claims import calendar_judge, judge
from tests.claims.projects import crowded_project, uneven_project
from tests.service.builders import EXAMPLE, plan, solved, spans, task
from tests.service.formats import files
from tests.service.planning.tiny_projects import Enumeration, tiny_project


def one_crew(*activities, **more):
    return plan(*activities, resources=[{"id": "crew", "unit_cost": 10, "max": 1}], **more)


def test_level_sets_the_dates_aside_and_prices_what_it_finds():
    result = solved(one_crew(task("a", 3, crew=1), task("b", 2, crew=1), deadline=4), "level")
    assert (result["status"], result["makespan"], result["makespan_bound"]) == ("optimal", 5, 5)
    assert result["cost"] == {"total": 10, "resources": 10, "tardiness": 0}


def test_level_agrees_with_enumeration():
    for seed in range(80):
        document, _ = tiny_project(seed)
        undated = {key: value for key, value in document.items() if key != "deadline"} | {"deadline": 14}
        every, result = Enumeration(undated), solved(document, "level")
        if any(found["code"] == "fixed-overload" for found in result["warnings"]):
            assert not every.valid.any(), seed
        elif every.valid.any():
            assert result["makespan"] == result["makespan_bound"] == every.makespan[every.valid].min(), seed
        else:
            assert result["status"] == "infeasible" or result["makespan"] > 14, seed


def test_its_bound_holds_against_a_model_that_is_not_ours():
    for seed in range(2):
        result = solved(crowded_project(seed, 20), "level", max_evaluations=20_000, threads=2)
        raced = crowded_project(seed, 20, priced=False)
        assert judge.price(raced, result["schedule"]) == result["makespan"]
        assert judge.challenge(raced, result["makespan_bound"]) != "refuted"


def test_an_activity_that_alone_needs_too_much_is_named_with_the_way_out():
    result = solved(one_crew(task("lift", 3, crew=Decimal("1.5"))), "level")
    assert result["status"] == "infeasible"
    assert "lift" in result["reason"] and result["causes"][0]["remedies"][0]["to"] == 2


def test_fixed_work_may_pass_a_limit_and_the_rest_is_levelled_around_it():
    fixed = task("a", 3, crew=1, start=0), task("b", 5, crew=1, start=0)
    document = one_crew(*fixed, task("c", 2, crew=1), task("d", 2, crew=1))
    result = solved(document, "level")
    assert (result["status"], result["makespan"], result["capacities"]) == ("optimal", 9, {"crew": 2})
    (found,) = result["warnings"]
    assert (found["code"], found["weight"], found["activities"]) == ("fixed-overload", "high", ["a", "b"])
    assert "needs 2 of crew at period 0, where the limit is 1" in found["message"]
    waiting = next(entry for entry in result["schedule"] if entry["start"] == 5)
    assert waiting["held_by"] == [{"kind": "resource", "resource": "crew", "activities": ["b"]}]
    assert solved(document)["status"] == "infeasible"


def test_fixed_work_is_levelled_around_whatever_its_length():
    fixed = (task(name, 10**8, crew=1, start=0) for name in "abcdefgh")
    assert solved(one_crew(*fixed, task("next", 2, crew=1)), "level")["makespan"] == 10**8 + 2


def test_started_work_that_shares_a_crane_in_a_file_is_levelled_around():
    started = {"status_code": "TK_Active", "act_start_date": "2027-02-22 08:00"}
    tasks = [files.p6_task(code, 16, **started) for code in "AB"] + [files.p6_task("C", 8)]
    data = files.xer(tasks, TASKRSRC=[files.p6_use(code, 1) for code in "ABC"])
    project = accept(File("site.xer", data.encode()), adjustments=Adjustments(max={"CREW": 1}))
    result = solved(project.document, "level")
    assert result["schedule"][2]["start_date"] == "2027-03-03"
    assert [found["activities"] for found in result["warnings"]] == [["A", "B"]]


@pytest.mark.parametrize("kind", [{}, {"in_hours": True}], ids=["days", "shifts"])
def test_levelling_around_fixed_work_agrees_with_a_model_that_is_not_ours(kind):
    overloaded = 0
    for seed in range(12):
        document = uneven_project(seed, (5, 7), **kind)
        for activity in document["activities"]:
            activity.pop("finish_by", None)
            if activity["duration"] and not activity["predecessors"] and "not_before" not in activity:
                activity["start"] = "2027-03-04"
        for resource in document["resources"]:
            resource["max"] = 4
        result = solved(document, "level", max_evaluations=6000)
        raced = {key: value for key, value in document.items() if key != "deadline"}
        raced |= {"due": 0, "tardiness_cost": 1, "is_levelled": True}
        raced["resources"] = [resource | {"unit_cost": 0} for resource in document["resources"]]
        assert calendar_judge.challenge(raced, result.get("makespan_bound")) != "refuted", seed
        if result["schedule"]:
            assert calendar_judge.price(raced, result["schedule"]) == result["makespan"], seed
            overloaded += any(found["code"] == "fixed-overload" for found in result["warnings"])
    assert overloaded >= 3


def test_where_limits_and_deadline_cannot_both_hold_the_reason_gives_the_soonest_finish():
    document = one_crew(task("a", 3, crew=1), task("b", 2, crew=1), deadline=4)
    result = solved(document | {"calendar": {"start": "2027-03-01"}})
    assert result["status"] == "infeasible"
    assert "The soonest finish within the limits is 5 Mar 2027" in result["reason"]


def test_of_equal_costs_the_soonest_finish_is_given():
    result = solved(exact_json.loads(EXAMPLE.read_bytes()), max_evaluations=200_000, threads=2)
    assert (result["status"], result["makespan"]) == ("optimal", 55)
    for seed in range(80):
        document, _ = tiny_project(seed)
        every = Enumeration(document)
        if every.valid.any():
            cheapest = every.valid & (every.cents == every.cents[every.valid].min())
            assert solved(document)["makespan"] == every.makespan[cheapest].min(), seed


def test_a_latest_date_that_keeps_the_cost_up_is_named():
    work = task("a", 3, crew=1, finish_by=3), task("b", 3, crew=1, finish_by=4), task("c", finish_by=50)
    result = solved(plan(*work))
    (found,) = result["warnings"]
    assert (result["cost"]["total"], found["code"]) == (20, "costly-dates")
    assert "can cost 10" in found["message"] and len(found["activities"]) == 1
    eased = [
        {k: v for k, v in a.items() if k != "finish_by" or a["id"] not in found["activities"]} for a in work
    ]
    assert solved(plan(*eased))["cost"]["total"] == 10
    assert not solved(plan(*eased))["warnings"]


def test_a_plan_is_priced_and_its_broken_rules_are_named():
    work = (
        task("a", 3, crew=1, planned_start=0),
        task("b", 2, "a", crew=1, planned_start=2),
        task("c", 1, "b"),
    )
    planned = solved(plan(*work))["planned"]
    assert (planned["valid"], planned["cost"]["total"], planned["makespan"]) == (False, 20, 5)
    assert [(rule["rule"], rule["activities"]) for rule in planned["broken_rules"]] == [("link", ["a", "b"])]
    assert "planned" not in solved(plan(task("a")))


def test_work_stays_on_its_plan_where_that_costs_nothing_and_ends_no_later():
    work = [task("long", 10), task("a", 2, crew=1, planned_start=6), task("b", 2, crew=1, planned_start=3)]
    work += [task("clash", 2, crew=1, planned_start=6), task("late", 2, planned_start=20)]
    starts = {name: start for name, (start, _) in spans(solved(plan(*work))).items()}
    assert (starts["b"], starts["late"] <= 8) == (3, True)
    assert [starts["a"], starts["clash"]].count(6) == 1


def test_no_search_ends_dearer_than_a_valid_plan_and_early_start_ignores_it():
    document = crowded_project(3)
    best = solved(document, max_evaluations=20_000)
    for activity, entry in zip(document["activities"], best["schedule"], strict=True):
        activity["planned_start"] = entry["start"]
    for algorithm in ("auto", "ga", "mbs-maea", "cp-sat"):
        again = solved(document, algorithm=algorithm, max_evaluations=20, seed=5)
        assert again["planned"]["valid"]
        assert again["cost"]["total"] <= again["planned"]["cost"]["total"] == best["cost"]["total"]
    work = task("a", 2, crew=1, planned_start=0), task("b", 2, crew=1, planned_start=2)
    assert spans(solved(plan(*work), algorithm="early-start")) == {"a": (0, 2), "b": (0, 2)}
