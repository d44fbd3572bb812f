import pytest

from lowpeak.service.planning.checks import check_project
from lowpeak.service.results.schemas import CheckSchema
from lowpeak.service.validation.loading import load_project
from tests.service.builders import early, faults, link, plan, task


def test_the_critical_chain_runs_through_summaries_by_their_activities():
    inside = task("short", 1, parent="S"), task("long", 4, parent="S")
    document = plan(
        task("x", 2), {"id": "S", "predecessors": ["x"]}, *inside, task("end", 0, "S"), task("aside")
    )
    answer = check_project(load_project(document))
    assert (answer["critical_path"], answer["critical_activities"]) == (6, ["x", "long", "end"])
    assert answer["baseline"] == early(document)["baseline"]
    assert "schedule" not in answer


def test_a_date_that_even_the_earliest_starts_miss_is_warned_of():
    [warning] = check_project(load_project(plan(task("a", 5), deadline=4)))["warnings"]
    assert warning["code"] == "infeasible"
    assert "cannot finish before period 5, but the deadline is period 4" in warning["message"]


def test_a_supplied_schedule_is_priced_and_each_broken_rule_is_named():
    document = plan(
        task("a", 3, crew=1, not_before=1),
        task("b", 2, link("a", "FF", 1), crew=1, start=2),
        task("c", 9, finish_by=5),
        resources=[{"id": "crew", "unit_cost": 10, "max": 1}],
        due=7,
        tardiness_cost=3,
        deadline=8,
    )
    answer = check_project(load_project(document), {"a": 0, "b": 1, "c": 0})
    priced = answer["schedule"]
    assert (priced["valid"], priced["cost"]["total"], priced["capacities"]) == (False, 26, {"crew": 2})
    assert {rule["rule"]: rule["message"] for rule in priced["broken_rules"]} == {
        "not_before": "a starts at period 0, but may not start before period 1.",
        "start": "b starts at period 1, but its start is fixed at period 2.",
        "link": "b finishes at period 3, but its FF link from a allows period 4 at the earliest.",
        "finish_by": "c finishes at period 9, but must finish by period 5.",
        "max": "The schedule needs 2 of crew, whose limit is 1. Its peak is made by a, b.",
        "deadline": "The project finishes at period 9, but its deadline is period 8. Too late: c.",
    }
    assert not CheckSchema().validate(answer)


def test_a_result_s_schedule_or_dates_may_be_supplied():
    document = plan({"id": "S"}, task("a", 2, crew=1, parent="S"), calendar={"start": "2027-03-01"})
    project = load_project(document)
    assert check_project(project, early(document)["schedule"])["schedule"]["valid"]
    assert check_project(project, {"a": "2027-03-08"})["schedule"]["makespan"] == 7


@pytest.mark.parametrize(
    ("schedule", "pointers"),
    [
        ({"a": 0, "z": 1}, {"/schedule/z", "/schedule"}),
        ({"a": -1, "b": True}, {"/schedule/a", "/schedule/b"}),
        ({"a": 0, "b": "2027-03-01"}, {"/schedule/b"}),
        ([{"id": "a", "start": 0}, {"id": "b", "start": 0}, {"id": "a", "start": 1}], {"/schedule/2"}),
        ([{"id": "a"}, 3], {"/schedule/0/start", "/schedule/1"}),
        ("soon", {"/schedule"}),
    ],
)
def test_a_faulty_schedule_is_refused_by_pointer(schedule, pointers):
    project = load_project(plan(task("a"), task("b")))
    assert set(faults(schedule, lambda schedule: check_project(project, schedule))) == pointers


def test_with_a_calendar_the_due_date_and_the_deadline_are_dated_by_their_last_working_day():
    document = plan(task("a", 2), calendar={"start": "2027-03-01"}, deadline=5)
    answer = check_project(load_project(document))
    assert (answer["due_date"], answer["deadline_date"]) == (None, "2027-03-05")
