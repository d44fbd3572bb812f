"""No schedule: every cause is named at once, in names and dates, with a remedy that works."""

from copy import deepcopy

import pytest

from lowpeak.service.planning.checks import check_project
from lowpeak.service.results.schemas import CheckSchema, ResultSchema
from lowpeak.service.validation.loading import load_project
from tests.claims.projects import limited_project, uneven_project
from tests.service.builders import early, plan, solved, task

MARCH = {"start": "2027-03-01"}
CRANE = {"id": "crew", "name": "Crane", "unit_cost": 10, "max": 1}


def messages(result):
    return [cause["message"] for cause in result["causes"]]


def remedied(document, remedies):
    document = deepcopy(document)
    for remedy in (each for each in remedies if "to" in each):
        members = document["resources" if remedy["field"] == "max" else "activities"]
        owner = document if remedy["id"] is None else next(m for m in members if m["id"] == remedy["id"])
        owner[remedy["field"]] = remedy.get("to_date", remedy["to"])
    return document


def test_causes_of_every_kind_are_named_at_once():
    document = plan(
        task("1", 2, name="Dig", demands={"E01": 1.828571}),
        task("2", 2, name="Backfill", demands={"E01": 1.5}),
        task("3", 3, "1", name="Pour", finish_by="2027-03-03"),
        task("4", 1, "3", name="Strike", start="2027-03-04"),
        task("5", 1, name="North lift", crew=1, start="2027-03-02", pin={}),
        task("6", 1, name="South lift", crew=1, start="2027-03-02"),
        task("7", 3, name="Pump out", demands={"P": 1}),
        resources=[
            {"id": "E01", "name": "Excavator", "unit_cost": 1, "max": 1},
            {"id": "P", "name": "Pump", "unit_cost": 1, "available": [{"from": "2027-03-03", "units": 0}]},
            CRANE,
        ],
        calendar=MARCH,
        deadline="2027-03-05",
    )
    result = early(document)
    assert messages(result) == [
        "Dig needs 1.83 of Excavator, but the limit is 1. Another activity passes it.",
        "Activity Pump out needs 1 of Pump. Less than that is available from 3 Mar 2027 on, and it cannot be "
        "done before.",
        "The project cannot finish before 8 Mar 2027, but the deadline is 5 Mar 2027. "
        "That is set by Dig, then Pour, then Strike.",
        "Pour cannot finish before 5 Mar 2027, but must finish by 3 Mar 2027. It waits for Dig.",
        "Strike has its start fixed at 4 Mar 2027, but cannot start before 8 Mar 2027. "
        "It waits for Dig, then Pour.",
        "Their dates force North lift, South lift to run together at 2 Mar 2027. "
        "They need 2 of Crane, but the limit is 1.",
    ]
    assert result["reason"] == " ".join([*messages(result), result["smaller_crews"]["message"]])
    assert result["causes"][0] | {"message": ""} == {
        "kind": "demand",
        "message": "",
        "activities": ["1", "2"],
        "resources": ["E01"],
        "remedies": [{"field": "max", "id": "E01", "to": 2}],
    }
    assert {"field": "start", "id": "5"} in result["causes"][-1]["remedies"]
    check = check_project(load_project(document))
    assert check["causes"] == result["causes"]
    assert not ResultSchema().validate(result) and not CheckSchema().validate(check)


def test_levelling_names_every_resource_that_one_activity_passes_and_one_change_cures_them():
    resources = [{"id": f"r{n}", "unit_cost": 1, "max": 1} for n in range(23)]
    document = plan(*(task(f"a{n}", demands={f"r{n}": n + 1.5}) for n in range(23)), resources=resources)
    causes = solved(document, "level")["causes"]
    assert [cause["resources"] for cause in causes] == [[f"r{n}"] for n in range(23)]
    remedies = [remedy for cause in causes for remedy in cause["remedies"]]
    assert solved(remedied(document, remedies), "level")["status"] == "optimal"


def test_a_long_chain_is_told_by_its_ends_and_by_the_pin_that_holds_it_back():
    chain = [task(f"t{n}", 1, f"t{n - 1}", name=f"Storey {n}") for n in range(1, 15)]
    first = task("t0", name="Footings", start="2027-03-08", pin={})
    (cause,) = early(plan(first, *chain, calendar=MARCH, deadline="2027-03-19"))["causes"]
    assert cause["message"].endswith(
        "That is set by a chain of 15 activities, from Footings to Storey 14. "
        "Footings is pinned at 8 Mar 2027."
    )
    assert len(cause["activities"]) == 15
    assert cause["remedies"] == [
        {"field": "deadline", "id": None, "to": 20, "to_date": "2027-03-26"},
        {"field": "start", "id": "t0"},
    ]


def test_a_date_that_is_missed_for_want_of_a_resource_names_it():
    away = CRANE | {"available": [{"from": 0, "to": 5, "units": 0}]}
    (cause,) = early(plan(task("lift", crew=1, finish_by=3), resources=[away]))["causes"]
    assert cause["message"].endswith("lift must wait until enough of Crane is available.")
    assert {"field": "available", "id": "crew"} in cause["remedies"]


def test_a_clash_is_named_only_if_it_outlasts_the_raising_of_the_limit_for_one_activity():
    def kinds(small):
        work = task("big", crew=2.5, start=0), task("small", crew=small, start=0)
        return [cause["kind"] for cause in early(plan(*work, resources=[CRANE]))["causes"]]

    assert (kinds(0.5), kinds(1)) == (["demand"], ["demand", "clash"])


def test_the_soonest_finish_gives_the_dates_that_allow_it():
    work = [task(name, 2, crew=1, finish_by="2027-03-05") for name in "abc"]
    document = plan(*work, resources=[CRANE], calendar=MARCH, deadline="2027-03-05")
    result = solved(document)
    assert messages(result) == ["No order of the activities keeps every date with at most 1 of Crane."]
    soonest = result["soonest"]
    assert (soonest["finish_date"], len(soonest["activities"])) == ("2027-03-08", 1)
    assert solved(remedied(document, soonest["remedies"]))["finish_date"] == "2027-03-08"


def test_a_search_that_proves_nothing_offers_every_limit_and_date():
    result = early(plan(task("a", crew=1), task("b", crew=1, finish_by=9), resources=[CRANE]))
    (cause,) = result["causes"]
    assert (result["status"], cause["kind"]) == ("unknown", "search")
    assert [remedy["field"] for remedy in cause["remedies"]] == ["max", "deadline", "finish_by"]


@pytest.mark.parametrize("make", [lambda seed: limited_project(seed, summaries=True), uneven_project])
def test_the_remedies_remove_the_causes_that_they_are_given_for(make):
    cured = 0
    for seed in range(60):
        document = make(seed) | {"deadline": 4}
        for resource in document["resources"]:
            resource["max"] = 1
        causes = check_project(load_project(document)).get("causes", [])
        eased = remedied(document, [remedy for cause in causes for remedy in cause["remedies"]])
        left = check_project(load_project(eased)).get("causes", [])
        # Dates that are eased no further than they must be may force work together.
        assert {cause["kind"] for cause in left} <= {"clash", "availability"}, seed
        cured += len(causes) > 1
    assert cured > 30
