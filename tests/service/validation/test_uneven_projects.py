"""Calendars, parts and availability as a project writes them."""

from decimal import Decimal

import pytest

from lowpeak.service.planning.checks import check_project
from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.validation.loading import load_project
from lowpeak.service.validation.starts import load_starts
from tests.service.builders import early, faults, link, plan, task

EVERY_DAY = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
CALENDARS = {"calendar": {"start": "2027-03-01"}, "calendars": {"all": {"week": EVERY_DAY}, "same": {}}}


def crew(**more):
    return [{"id": "crew", "unit_cost": 10, **more}]


def dates(result):
    return {entry["id"]: (entry["start_date"][5:], entry["finish_date"][5:]) for entry in result["schedule"]}


@pytest.mark.parametrize(
    ("activity", "more", "pointer", "words"),
    [
        (task("a", calendar="al"), {}, "/activities/1/calendar", "no calendar 'al'. Did you mean 'all'"),
        (
            task("a", 1, link("z") | {"calendar": "x"}),
            {},
            "/activities/1/predecessors/0/calendar",
            "no calendar",
        ),
        (
            task("a", crew={"units": 1, "calendar": "x"}),
            {},
            "/activities/1/demands/crew/calendar",
            "no calendar",
        ),
        (task("a"), {"calendars": {"never": {"week": []}}}, "/calendars/never/week", "one working day"),
        (task("a"), {"calendars": {"never": {"hours": []}}}, "/calendars/never/hours", "some hours"),
        (task("a"), {"calendars": {"own": {"start": "2027-03-01"}}}, "/calendars/own/start", "Unknown field"),
        (task("a"), {"calendar": None}, "/calendar", "needs the default"),
        (task("a", 3, crew={"units": 1, "offset": 3}), {}, "/activities/1/demands/crew", "outside"),
        (
            task("a", 3, crew=[{"units": 1, "offset": 1, "duration": 3}]),
            {},
            "/activities/1/demands/crew/0",
            "outside",
        ),
        (task("a", 3, crew={"units": 1, "offset": -1}), {}, "/activities/1/demands/crew/offset", "negative"),
        (task("a", 3, crew={"offset": 1}), {}, "/activities/1/demands/crew/units", "Missing"),
        (
            task("a", crew={"units": 1, "calendar": None}, calendar="all"),
            {},
            "/activities/1/demands/crew",
            "outlast",
        ),
        (
            task("a", crew=[{"units": 1}, {"units": 1, "calendar": "all"}]),
            {},
            "/activities/1/demands/crew/1",
            "same",
        ),
        (
            task("a"),
            {"resources": crew(available=[{"units": 1}])},
            "/resources/0/available/0/from",
            "Missing",
        ),
        (
            task("a"),
            {"resources": crew(available=[{"from": "2027-03-07", "to": "2027-03-06", "units": 1}])},
            "/resources/0/available/0/to",
            "ends before",
        ),
        (
            task("a", calendar="far"),
            {"calendars": {"far": {"holidays": ["9999-01-04"]}}},
            "/calendars",
            "at most",
        ),
        (task("a"), {"calendars": {str(n): {} for n in range(1001)}}, "/calendars", "at most 1,000"),
        (task("a", 10**8, crew=1, calendar="all"), {}, "/activities", "stretches"),
    ],
)
def test_a_fault_has_its_pointer(activity, more, pointer, words):
    found = faults(plan(task("z", crew=1), activity, **{**CALENDARS, **more}))
    assert list(found) == [pointer]
    assert words in found[pointer]


def test_calendars_that_work_the_same_time_and_whole_parts_make_a_plain_problem():
    document = plan(
        task("a", 2, crew=[{"units": 1}, {"units": 2, "duration": 2}], calendar="same"), **CALENDARS
    )
    problem = compile_project(load_project(document)).problem
    assert not problem.is_uneven
    assert problem.activities[0].demands == {0: 3}


@pytest.mark.parametrize(("units", "unit"), [("0.333333", 3), ("0.333334", 500_000), ("0.125", 8)])
def test_a_demand_that_was_rounded_down_from_a_simple_fraction_is_counted_as_that(units, unit):
    assert (
        compile_project(load_project(plan(task("a", crew=Decimal(units))))).problem.resources[0].unit == unit
    )


def test_results_count_periods_of_the_default_calendar_and_dates_say_the_rest():
    cure = task("cure", 2, "pour", calendar="all")
    result = early(
        plan(task("pour", 5), cure, task("done", 0, "cure"), task("strike", 1, "cure"), **CALENDARS)
    )
    assert [(entry["start"], entry["finish"]) for entry in result["schedule"]] == [
        (0, 5),
        (5, 5),
        (5, 5),
        (5, 6),
    ]
    assert list(dates(result).values())[1:] == [("03-06", "03-07"), ("03-07", "03-07"), ("03-08", "03-08")]


def test_a_deadline_as_a_period_admits_the_weekend_and_as_a_date_does_not():
    work = [task("z"), task("a", 7, calendar="all")]
    assert early(plan(*work, **CALENDARS, deadline=5))["finish_date"] == "2027-03-07"
    assert early(plan(*work, **CALENDARS, deadline="2027-03-05"))["status"] == "infeasible"


def test_a_schedule_that_is_sent_back_is_read_by_its_dates():
    work = [
        task("a", 6, calendar="all"),
        task("m", 0, "a"),
        task("b", 1, "m", calendar="all"),
        task("c", 1, "b"),
    ]
    document = plan(*work, **CALENDARS)
    project, schedule = load_project(document), early(document)["schedule"]
    assert load_starts(schedule, project) == {"a": 0, "m": 6, "b": 6, "c": 7}
    assert check_project(project, schedule)["schedule"]["valid"]
    assert load_starts([schedule[3] | {"start": 6}], project) == {"c": 8}


def test_a_check_names_a_start_on_a_day_off_and_a_resource_that_is_not_there():
    short = crew(
        available=[{"from": "2027-03-02", "to": "2027-03-03", "units": 1.5}, {"from": 0, "units": 5}]
    )
    project = load_project(
        plan(task("a", 3, crew=2, calendar="all"), task("b"), **CALENDARS, resources=short)
    )
    broken = check_project(project, {"a": 0, "b": "2027-03-06"})["schedule"]["broken_rules"]
    assert [(rule["rule"], rule["activities"]) for rule in broken] == [
        ("calendar", ["b"]),
        ("available", ["a"]),
    ]
    assert broken[1]["message"] == "At 2 Mar 2027, crew has 1.5 available, and 2 is needed by a."


def test_work_that_can_never_have_its_resource_gets_a_reason():
    result = early(plan(task("a", 3, crew=2), resources=crew(available=[{"from": 2, "units": 1}])))
    assert result["reason"].startswith(
        "Activity a needs 2 of crew. Less than that is available from period 2 on"
    )
