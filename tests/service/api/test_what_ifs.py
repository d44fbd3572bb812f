"""A what-if is its parent's question, with only what was asked for changed."""

import io
import json

import pytest
from sqlalchemy import delete, select, update

from lowpeak.service.store.tables import costs, jobs, questions, schedules
from tests.service.builders import plan, task
from tests.service.planning.test_max_lags import closed, pouring, within
from tests.service.planning.test_modes import walls

QUICK = {"max_evaluations": 300, "threads": 1, "seed": 7}


def lifts(**changes):
    """One crane needs until Thursday 4 March, which is two days late. Two are done on time."""
    return {
        "calendar": {"start": "2027-03-01"},
        "due": "2027-03-02",
        "tardiness_cost": 100,
        "resources": [{"id": "crew", "name": "Crane", "unit_cost": 1000}],
        "activities": [task("north", 2, crew=1) | {"name": "North lift"}, task("south", 2, crew=1)],
        **changes,
    }


@pytest.fixture
def ask(api, solved):
    """Gives the job once it has ended, with its `project` and its `result`."""

    def post(**members):
        options = {} if "what_if" in members else {"options": QUICK}
        path = solved(api.post("/v1/jobs", json=options | members))
        return api.get(path).json | {part: api.get(f"{path}/{part}").json for part in ("project", "result")}

    return post


@pytest.fixture
def refusal(api):
    def post(**members):
        response = api.post("/v1/jobs", json=members)
        assert response.status_code == 422
        return {fault["pointer"]: fault["detail"] for fault in response.json["errors"]}

    return post


def dates(job):
    return {entry["id"]: entry["start_date"] for entry in job["result"]["schedule"]}


def changes(job):
    return [(change["field"], change.get("name"), change["was"], change["now"]) for change in job["changes"]]


def test_a_point_of_a_curve_keeps_its_finish_its_due_date_and_its_lateness(api, ask):
    curve = ask(project=lifts(), kind="curve")
    assert [point["cost"]["total"] for point in curve["result"]["points"]] == [2000, 1200]
    pin = {"pins": {"north": "2027-03-01"}}

    late = ask(what_if={"job": curve["id"], "point": 1}, adjustments=pin)
    assert late["cost"] == {"total": 1200, "resources": 1000, "tardiness": 200}
    assert (late["kind"], late["parent"], late["parent_point"]) == ("solve", curve["id"], 1)
    assert (late["options"], late["adjustments"]) == (QUICK, pin)
    assert changes(late) == [("point", None, None, "2027-03-04"), ("pin", "North lift", None, "2027-03-01")]

    soon = ask(what_if={"job": curve["id"], "point": 0}, adjustments=pin)
    assert (soon["cost"]["total"], soon["makespan"], soon["finish_date"]) == (2000, 2, "2027-03-02")
    of_point = api.get(f"/v1/jobs/{curve['id']}/project?point=0").json
    assert of_point == lifts(deadline="2027-03-02")


def test_the_kind_and_the_options_are_the_parents_unless_given_but_start_from_takes_neither(ask):
    curve = ask(project=lifts(), kind="curve")
    again = ask(what_if=curve["id"], options={"seed": 8})
    assert (again["kind"], again["options"]) == ("curve", QUICK | {"seed": 8})
    assert changes(again) == [("seed", None, 7, 8)]
    assert changes(ask(what_if=curve["id"], kind="solve")) == [("kind", None, "curve", "solve")]

    released = ask(start_from={"job": curve["id"], "point": 0}, options={"max_evaluations": 300})
    assert (released["kind"], released["options"]) == ("solve", {"max_evaluations": 300})
    assert released["project"] == lifts()


def test_given_limits_leave_the_files_units_out_and_so_do_the_what_ifs_of_such_a_job(ask):
    project = lifts(resources=[{"id": "crew", "unit_cost": 1, "from_file": {"max": 1}}])
    at_hand = ask(project=project, kind="level")
    assert (at_hand["makespan"], changes(at_hand)) == (4, [("limits", None, None, "file")])
    given = ask(project=project, kind="level", adjustments={"limits": "given"})
    assert (given["makespan"], changes(given)) == (2, [])
    assert ask(what_if=given["id"], adjustments={"pins": {"north": 0}})["makespan"] == 2
    assert ask(what_if=at_hand["id"], adjustments={"max": {"crew": None}})["makespan"] == 2
    assert ask(what_if=given["id"], adjustments={"limits": "file"})["makespan"] == 4


@pytest.mark.parametrize("limits", ["given", "file"])
def test_levelling_needs_no_date_whatever_its_limits_and_solving_still_does(ask, refusal, limits):
    undated = {key: value for key, value in lifts().items() if key not in ("due", "tardiness_cost")}
    assert ask(project=undated, kind="level", adjustments={"limits": limits})["makespan"] == 2
    assert "/project/due" in refusal(project=undated, adjustments={"limits": limits})


def test_a_note_that_nothing_limits_a_resource_goes_once_something_does(ask):
    def notes(job):
        return [found["resources"] for found in job["result"]["warnings"] if found["code"] == "no-limit"]

    free = ask(project=lifts(), kind="level")
    assert notes(free) == notes(ask(what_if=free["id"])) == [["crew"]]
    assert notes(ask(what_if=free["id"], adjustments={"max": {"crew": 1}})) == []


def test_removing_a_pin_restores_the_fixed_start_however_often_it_was_moved(ask, refusal):
    project = lifts()
    project["activities"][0]["start"] = "2027-03-02"
    job = first = ask(project=project)
    for day in ("2027-03-03", "2027-03-04"):
        job = ask(what_if=job["id"], adjustments={"pins": {"north": day, "south": day}})
        assert dates(job) == {"north": day, "south": day}
    assert [activity["pin"] for activity in job["project"]["activities"]] == [{"replaces": "2027-03-02"}, {}]

    freed = ask(what_if=job["id"], adjustments={"remove_pins": ["north", "south"]})
    assert freed["project"] == project
    assert changes(freed) == [("pin", "North lift", "2027-03-04", None), ("pin", "south", "2027-03-04", None)]
    dropped = ask(what_if=job["id"], adjustments={"constraints": {"north": {"start": None}}})
    assert not {"start", "pin"} & dropped["project"]["activities"][0].keys()
    assert refusal(what_if=first["id"], adjustments={"remove_pins": ["north"]}) == {
        "/adjustments": "'North lift' has no pin to remove."
    }


CALENDARS = {
    "days": {"calendar": {"start": "2027-03-01"}},
    "hours": {"calendar": {"start": "2027-03-01", "period": 240}},
    "several": {"calendar": {"start": "2027-03-01"}, "calendars": {"six": {"week": ["mon", "fri", "sat"]}}},
}


@pytest.mark.parametrize("calendars", CALENDARS)
@pytest.mark.parametrize("side", [None, "start", "finish"])
def test_a_pinned_milestone_keeps_its_date_and_moves_to_the_day_that_is_asked_for(ask, calendars, side):
    week = 10 if calendars == "hours" else 5
    marked = {"milestone": side} if side else {}
    activities = [task("build", week), task("done", 0, "build", **marked), task("open", 1, "done")]
    if calendars == "several":
        activities.append(task("other", 1, calendar="six"))
    first = ask(project=plan(*activities, **CALENDARS[calendars]), options={"algorithm": "early-start"})
    entry = first["result"]["schedule"][1]
    assert entry["start_date"][:10] == ("2027-03-08" if side == "start" else "2027-03-05")

    for here in (entry["start_date"], entry["start"]):
        if here == entry["start"] and calendars == "several":
            continue  # A period of one calendar cannot say where among several a time is.
        assert dates(ask(what_if=first["id"], adjustments={"pins": {"done": here}})) == dates(first)
    moved = ask(what_if=first["id"], adjustments={"pins": {"done": "2027-03-10"}})
    assert dates(moved)["done"][:10] == moved["changes"][0]["now"][:10] == "2027-03-10"
    assert dates(moved)["open"][:10] == ("2027-03-10" if side == "start" else "2027-03-11")


def test_a_job_says_what_its_price_sheet_and_adjustments_changed_and_hands_on_its_files_name(
    api, ask, solved
):
    project = lifts(calendar={"start": "2027-03-01", "period": "hour"})
    parts = {
        "file": (io.BytesIO(json.dumps(project).encode()), "plans/quay.json"),
        "prices": (io.BytesIO(b"resource,unit cost\nCrane,900\n"), "prices.csv"),
        "adjustments": json.dumps({"due": "2027-03-02T17:00", "tardiness_cost": 50, "owned": {"crew": 0}}),
        "options": json.dumps(QUICK),
    }
    first = api.get(solved(api.post("/v1/jobs", data=parts))).json
    assert changes(first) == [("tardiness_cost", None, 100, 50), ("unit_cost", "Crane", 1000, 900)]
    assert first["changes"][0]["periods_a_day"] == 8
    by_part = api.get(
        solved(api.post("/v1/jobs", data={"what_if": first["id"]}, content_type="multipart/form-data"))
    )
    assert first["file"] == by_part.json["file"] == "quay.json"
    assert ask(start_from=first["id"], project=lifts())["file"] is None


def test_a_long_list_of_changes_is_cut_and_counted(ask):
    names = [f"t{number}" for number in range(30)]
    job = ask(project=plan(*map(task, names)), adjustments={"pins": dict.fromkeys(names, 1)})
    assert (len(job["changes"]), job["change_count"]) == (20, 30)


def test_availability_is_replaced_or_lifted(ask, refusal):
    away = {"crew": [{"from": "2027-03-01", "to": "2027-03-02", "units": 0}]}
    first = ask(project=lifts(), adjustments={"available": away})
    assert min(dates(first).values()) == "2027-03-03"
    lifted = ask(what_if=first["id"], adjustments={"available": {"Crane": []}})
    assert (min(dates(lifted).values()), changes(lifted)) == ("2027-03-01", [("available", "Crane", 1, 0)])
    assert list(refusal(what_if=first["id"], adjustments={"available": {"crew": [{"from": 1}]}})) == [
        "/adjustments/available/crew/0/units"
    ]


def test_a_what_if_that_cannot_be_derived_is_refused_at_its_cause_alone(ask, refusal):
    job = ask(project=lifts())["id"]
    tight = lifts(resources=[{"id": "crew", "unit_cost": 1, "max": 0}])
    impossible = ask(project=tight, kind="curve")["id"]
    assert list(refusal(what_if="nothing")) == ["/what_if"]
    assert list(refusal(what_if={"point": 1})) == ["/what_if/job"]
    assert list(refusal(what_if={"job": job, "point": 0})) == ["/what_if/point"]
    assert list(refusal(what_if={"job": impossible, "point": 0})) == ["/what_if/point"]
    assert list(refusal(what_if=job, project=lifts(), start_from=job)) == ["/project", "/start_from"]
    assert list(refusal(what_if=job, options=[])) == ["/options"]


def test_a_job_of_an_earlier_release_has_its_finish_and_takes_a_what_if(api, ask, database):
    job = ask(project=lifts(), kind="curve")
    summary = {"status": "optimal", "cost": job["cost"], "capacities": job["capacities"], "points": 2}
    with database.writing() as connection:
        connection.execute(delete(questions))
        connection.execute(update(jobs).values(summary=summary))
    (listed,) = api.get("/v1/jobs").json["jobs"]
    assert (listed["makespan"], listed["finish_date"]) == (4, "2027-03-04")
    assert listed["adjustments"] is listed["changes"] is listed["file"] is None
    assert ask(what_if={"job": job["id"], "point": 1})["cost"] == job["cost"]


def test_a_maximum_lag_stays_through_later_what_ifs_until_it_is_dropped(ask, refusal):
    first = ask(project=pouring())
    close = ask(what_if={"job": first["id"]}, adjustments={"max_lags": closed()})
    assert (dates(close)["cure"], changes(close)) == ("2027-03-03", [("max_lag", "Cure", None, 0)])
    dearer = ask(what_if={"job": close["id"]}, adjustments={"prices": {"crew": 50}})
    assert dates(dearer)["cure"] == "2027-03-03"
    assert dates(ask(what_if={"job": dearer["id"]}, adjustments={"max_lags": closed(None)})) == dates(first)
    assert list(refusal(project=pouring(within("pour", 0, lag=1)))) == [
        "/project/activities/2/predecessors/0/max_lag"
    ]


def test_a_job_begins_from_the_modes_that_it_is_given_and_sql_has_them(ask, database):
    project = json.loads(json.dumps(walls(max=7), default=float))
    first = ask(project=project)
    options = {"algorithm": "ga", "max_evaluations": 1}
    again = ask(project=project, options=options, start_from={"starts": first["result"]["schedule"]})
    assert (again["cost"], again["result"]["search"]["stage"]) == (first["cost"], "start")
    with database.reading() as connection:
        assert set(connection.scalars(select(costs.c.modes))) == {30}
        assert set(connection.scalars(select(schedules.c.mode))) == {"cast", "precast"}


def test_a_freeze_is_refused_where_the_earlier_job_has_none_of_the_activities(ask, refusal):
    other = ask(project=plan(task("other", 2, crew=1)))
    told = refusal(project=lifts(), start_from=other["id"], adjustments={"freeze": "2027-03-03"})
    assert "Nothing has a date to be frozen at" in told["/adjustments/freeze"]


def test_a_maximum_lag_is_a_change_beside_progress(ask):
    project = plan(task("a", 2, crew=1), task("b", 2, "a", crew=1), task("c", 2, "b", crew=1))
    lag = {"predecessor": "b", "successor": "c", "max_lag": 1}
    progress = {"date": 1, "activities": {"a": {"start": 0}}}
    job = ask(project=project, adjustments={"progress": progress, "max_lags": [lag]})
    assert changes(job) == [("progress", None, None, 1), ("max_lag", "c", None, 1)]
