"""Batches, and the labels and the priority of jobs."""

import csv
import io
import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import func, select, update

from lowpeak.service.store import attempts, deliveries, sweeping, tables
from lowpeak.service.store.attempts import Effort
from lowpeak.service.store.sharing import applied, difference
from tests.library.plans import XER
from tests.service.builders import plan, task
from tests.stack.client import example
from tests.stack.jobs import add, new_client, solve_all

EARLY = {"algorithm": "early-start"}
HOOK = {"url": "http://127.0.0.1/hook"}


def named(count):
    return [{"name": f"S{number}"} for number in range(count)]


@pytest.fixture
def post(api):
    def send(scenarios, headers=None, **members):
        body = {"project": example(), "options": EARLY, "scenarios": scenarios, **members}
        return api.post("/v1/batches", json={k: v for k, v in body.items() if v is not None}, headers=headers)

    return send


def count(database, table):
    with database.reading() as connection:
        return connection.scalar(select(func.count()).select_from(table))


def pointers(response):
    assert response.status_code == 422, response.text
    return [fault["pointer"] for fault in response.json["errors"]]


def test_each_scenario_is_the_job_that_its_members_would_make_alone(api, post, submit, database):
    first = example()["activities"][1]["id"]
    adjustments = [
        {},
        {"prices": {"crane": 1}, "due_factor": 1.3},
        {"activities": {first: {"duration": 9}}, "pins": {first: 4}},
        {"crew": {"min": 0.5, "max": 2}, "resources": ["crane"]},
        {"progress": {"date": 2, "activities": {first: {"start": 1}}}},
    ]
    scenarios = [{"name": str(n), "adjustments": each} for n, each in enumerate(adjustments)]
    scenarios.append({"name": "Level", "kind": "level", "options": {"seed": 3}, "metadata": {"own": 1}})
    response = post(scenarios, adjustments={"owned": {"crane": 1}}, tags=["t"], metadata={"run": 7})
    assert (response.status_code, response.json["status"]) == (202, "queued")
    jobs = response.json["jobs"]
    assert [(job["name"], job["queue_position"]) for job in jobs] == [
        (s["name"], n) for n, s in enumerate(scenarios, 1)
    ]
    assert (jobs[5]["kind"], jobs[5]["options"]) == ("level", {**EARLY, "seed": 3})
    assert [(job["metadata"], job["tags"]) for job in jobs[4:]] == [({"run": 7}, ["t"]), ({"own": 1}, ["t"])]
    alone = [submit(adjustments={"owned": {"crane": 1}, **each}).json for each in adjustments]
    solve_all(database)
    for job, single in zip(jobs, alone, strict=False):
        ours, its = (api.get(f"/v1/jobs/{each['id']}/project").json for each in (job, single))
        assert ours == its
        assert (
            api.get(f"/v1/jobs/{job['id']}").json["cost"] == api.get(f"/v1/jobs/{single['id']}").json["cost"]
        )
    batch = api.get(response.location).json
    assert (batch["status"], batch["counts"]["succeeded"]) == ("finished", 6)
    assert [job["id"] for job in api.get(f"/v1/jobs?batch={batch['id']}").json["jobs"]] == [
        j["id"] for j in jobs
    ][::-1]


def test_the_project_is_stored_once(post, database):
    post([{"name": str(n), "adjustments": {"prices": {"crane": n}}} for n in range(20)])
    with database.reading() as connection:
        own, shared = (
            connection.scalar(select(func.max(func.length(t.c.document))))
            for t in (tables.projects, tables.batch_projects)
        )
    assert own < shared / 8


@pytest.mark.parametrize("seed", range(30))
def test_a_difference_gives_back_what_it_was_made_of(seed):
    chance = random.Random(seed)

    def drawn(depth):
        kind = chance.choice(["list", "object", "plain"]) if depth else "plain"
        members = [drawn(depth - 1) for _ in range(chance.randint(0, 4) * (kind != "plain"))]
        plain = chance.choice([None, 2, "value", 3.5])
        return {"list": members, "object": dict(zip(["runs", "value", "c", "d"], members, strict=False))}.get(
            kind, plain
        )

    def varied(value):
        if isinstance(value, list) and chance.random() < 0.8:
            return [varied(item) for item in value if chance.random() < 0.8]
        if isinstance(value, dict) and chance.random() < 0.8:
            return {key: varied(item) for key, item in value.items() if chance.random() < 0.8} | {"new": None}
        return value if chance.random() < 0.7 else drawn(2)

    own = varied(shared := {"a": drawn(3), "b": drawn(3)})
    assert applied(shared, json.loads(json.dumps(difference(shared, own)))) == own


def test_one_faulty_scenario_refuses_them_all_and_each_fault_is_placed(post, database):
    faulty = [
        {"name": "Sound"},
        {"name": "A", "adjustments": {"prices": {"no such": 1}}},
        {"name": "B", "options": {"time_limit": -1}},
        {"name": "C", "adjustments": {"deadline": "1999-01-01"}},
        {"name": "D", "adjustments": {"progress": {"date": 1, "activities": {"none": {"start": 0}}}}},
        {"name": "E", "adjustments": {"confidence": 0.8}},
    ]
    assert pointers(post(faulty)) == [
        "/scenarios/1/adjustments",
        "/scenarios/2/options/time_limit",
        "/scenarios/3",
        "/scenarios/4/adjustments/progress/activities/none",
        "/scenarios/5",
    ]
    assert pointers(post([{}])) == ["/scenarios/0/name"]
    assert pointers(post([])) == pointers(post(named(1001))) == pointers(post(None)) == ["/scenarios"]
    assert pointers(post(named(2), project=plan(task("a", -1)))) == ["/project/activities/0/duration"]
    assert count(database, tables.jobs) == count(database, tables.batches) == 0


def test_the_scenarios_may_give_the_prices_and_dates_that_the_project_lacks(post):
    bare = {"resources": [{"id": "crew"}], "activities": [task("a", 2, crew=1)]}
    whole = {"name": "Whole", "adjustments": {"prices": {"crew": 5}, "deadline": 9}}
    assert post([whole], project=bare).status_code == 202
    assert pointers(post([whole, {"name": "Bare"}], project=bare)) == ["/scenarios/1"] * 2


def test_the_operators_caps_hold(new_api, database):
    api = new_api(max_queued=5, max_time_limit=20)

    def send(scenarios):
        return api.post("/v1/batches", json={"project": example(), "scenarios": scenarios})

    assert pointers(send(named(6))) == ["/scenarios"]
    assert pointers(send([{"name": "Long", "options": {"time_limit": 21}}])) == [
        "/scenarios/0/options/time_limit"
    ]
    assert [send(named(3)).status_code for _ in range(2)] == [202, 429]
    assert count(database, tables.jobs) == 3


def test_keys_take_turns_and_a_key_s_own_jobs_go_by_priority(api, post, submit, database):
    scenarios = [job["id"] for job in post(named(3)).json["jobs"]]
    last, urgent = (submit(priority=priority).json["id"] for priority in (-1, 5))
    places = {job["id"]: job["queue_position"] for job in api.get("/v1/jobs").json["jobs"]}
    assert sorted(places, key=places.get) == [urgent, *scenarios, last] and max(places.values()) == 5
    other = add(database, new_client(database, "other"), priority=-9)
    claimed = [attempts.claim(database).job_id for _ in range(6)]
    assert other in claimed[:2] and [each for each in claimed if each != other] == [urgent, *scenarios, last]


def test_a_job_gives_back_its_name_and_metadata_and_is_listed_by_its_parent(api, submit, solved):
    metadata = {"a": {"é": "\u0000"}, "z": [1.5, None]}
    parent = api.get(solved(submit(name="March", metadata=metadata))).json
    assert (parent["name"], parent["metadata"]) == ("March", metadata)
    child = submit(project=None, start_from=parent["id"]).json
    assert [job["id"] for job in api.get(f"/v1/jobs?parent={parent['id']}").json["jobs"]] == [child["id"]]
    assert (child["name"], child["metadata"], child["priority"]) == (example()["name"], None, 0)
    for faulty in ({"metadata": []}, {"metadata": {"a": "x" * 5000}}, {"priority": 0.5}, {"name": 3}):
        assert pointers(submit(**faulty)) == [f"/{next(iter(faulty))}"]
    assert pointers(api.get("/v1/jobs?batch=nonsense")) == ["/query/batch"]


def test_a_retry_gets_the_same_batch(post, database):
    first, again = (post(named(2), {"Idempotency-Key": "k"}).json["id"] for _ in range(2))
    assert first == again and count(database, tables.jobs) == 2
    assert post(named(3), {"Idempotency-Key": "k"}).json["code"] == "idempotency_key_reused"


def test_its_one_webhook_falls_due_when_the_last_jobs_end_even_at_one_moment(api, post, database):
    batch = post(named(8), webhook=HOOK).json
    claimed = [attempts.claim(database) for _ in range(8)]
    attempts.conclude(database, claimed[0], Effort(0, 0), "failed", None)
    assert api.get(f"/v1/batches/{batch['id']}").json["status"] == "running"
    assert api.post(f"/v1/batches/{batch['id']}/webhook/resend").json["code"] == "not_ended"
    with ThreadPoolExecutor(7) as pool:
        list(
            pool.map(
                lambda each: attempts.conclude(database, each, Effort(0, 0), "failed", None), claimed[1:]
            )
        )
    assert deliveries.claim_delivery(database, 60, (), ()).subject_id == batch["id"]
    assert deliveries.claim_delivery(database, 60, (), ()) is None


def test_a_batch_finishes_when_its_last_job_is_deleted_or_an_earlier_release_ends_it(api, post, database):
    deleted, ended = (post(named(1)) for _ in range(2))
    api.delete(f"/v1/jobs/{deleted.json['jobs'][0]['id']}")
    with database.writing() as connection:
        connection.execute(update(tables.jobs).values(status="failed"))
    sweeping.finish_batches(database)
    assert [batch["status"] for batch in api.get("/v1/batches").json["batches"]] == ["finished"] * 2
    assert api.get("/v1/batches?limit=1").json["next"] == ended.json["id"]


def test_it_is_cancelled_expires_and_is_deleted_as_a_whole(api, post, database):
    cancelled, deleted = post(named(3)), post(named(2), webhook=HOOK)
    assert api.post(f"{cancelled.location}/cancel").json["counts"]["cancelled"] == 3
    api.post(f"/v1/jobs/{deleted.json['jobs'][0]['id']}/cancel")
    sweeping.expire(database, keep_days=0)
    assert api.get(cancelled.location).json["code"] == "no_such_batch" and count(database, tables.jobs) == 2
    assert api.delete(deleted.location).status_code == 204
    assert deliveries.claim_delivery(database, 60, (), ()) is None
    assert [count(database, table) for table in (tables.jobs, tables.batch_projects, tables.batches)] == [
        0,
        0,
        0,
    ]


def test_the_table_has_a_row_for_each_scenario(api, post, database):
    scenarios = [
        {"name": "=Dear", "adjustments": {"prices": {"crew": 0.1}}},
        {"name": "Late", "adjustments": {"deadline": 1}},
    ]
    location = post(scenarios, project=plan(task("a", 2, crew=3))).location
    solve_all(database)
    rows = api.get(f"{location}/table").json["rows"]
    assert [(r["name"], r["result_status"], r["cost"], r["capacities"]) for r in rows] == [
        ("=Dear", "optimal", 0.3, {"crew": 3}),
        ("Late", "infeasible", None, {}),
    ]
    rows = csv.DictReader(io.StringIO(api.get(f"{location}/table?format=csv").text))
    assert [(r["name"], r["cost"], r["capacity:crew"]) for r in rows] == [
        ("'=Dear", "0.3", "3"),
        ("Late", "", ""),
    ]


def test_its_file_takes_the_results_of_scenarios_that_keep_its_work(api, database):
    first = api.post("/v1/checks", data={"file": (io.BytesIO(XER.read_bytes()), "a.xer")}).json["project"][
        "activities"
    ][0]["id"]
    scenarios = [
        {"name": "Same"},
        {"name": "Longer", "adjustments": {"activities": {first: {"duration": 9}}, "deadline": 99}},
    ]
    parts = {"scenarios": json.dumps(scenarios), "options": json.dumps(EARLY), "name": "12", "priority": "2"}
    batch = api.post("/v1/batches", data={"file": (io.BytesIO(XER.read_bytes()), "a.xer"), **parts}).json
    solve_all(database)
    assert [(job["file"], job["priority"], "xer" in job["formats"]) for job in batch["jobs"]] == [
        ("a.xer", 2, True),
        ("a.xer", 2, False),
    ]
    answers = [api.get(f"/v1/jobs/{job['id']}/result/xer") for job in batch["jobs"]]
    assert batch["name"] == "12" and answers[0].data.startswith(b"ERMHDR") and answers[1].status_code == 422


def test_its_jobs_start_from_an_earlier_job_and_can_be_started_from(api, post, submit, solved, database):
    parent = api.get(
        solved(
            submit(project=plan(task("a", 2, crew=1), task("b", 2, crew=1)), start_from={"starts": {"b": 2}})
        )
    ).json
    (job,) = post(named(1), project=None, options=None, what_if=parent["id"]).json["jobs"]
    solve_all(database)
    child = solved(submit(project=None, start_from=job["id"]))
    for path in (f"/v1/jobs/{job['id']}", child):
        result = api.get(f"{path}/result").json
        assert (result["capacities"], result["since"]["moves"]) == ({"crew": 1}, [])
    assert (job["parent"], job["options"]) == (parent["id"], EARLY)
