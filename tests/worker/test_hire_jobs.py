import sqlite3
from contextlib import closing

from tests.service.builders import plan, task

OPTIONS = {"max_evaluations": 2000}


def answered(client, **members):
    job_id = client.post("/v1/jobs", json={"options": OPTIONS, **members}).json()["id"]
    assert client.await_job(job_id)["status"] == "succeeded"
    return job_id, client.result(job_id)


def test_a_what_if_on_hire_is_solved_and_can_be_queried_in_sql(served):
    work = task("a", 2, crew=1, planned_start=0), task("b", 2, crew=1, planned_start=12)
    first, _ = answered(served.client, project=plan(*work, calendar={"start": "2027-03-01"}))
    terms = {"prices": {"crew": 0}, "period_costs": {"crew": 100}, "mobilisation_costs": {"crew": 300}}
    job_id, result = answered(served.client, start_from=first, adjustments=terms | {"pins": ["a", "b"]})
    assert result["cost"]["total"] == result["planned"]["cost"]["total"] == 1000
    with closing(sqlite3.connect(served.folder / "lowpeak.db")) as database:
        split = "SELECT work, idle, mobilisation FROM costs WHERE job_id = ?"
        assert [database.execute(split, [job]).fetchone() for job in (first, job_id)] == [
            (None,) * 3,
            (400, 0, 600),
        ]
        stays = "SELECT resource, units, start, finish_date FROM hires WHERE job_id = ? ORDER BY position"
        assert database.execute(stays, [job_id]).fetchall() == [
            ("crew", 1, 0, "2027-03-02"),
            ("crew", 1, 12, "2027-03-18"),
        ]
    for format in ("csv", "xlsx", "mspdi&order=links", "html"):
        assert served.client.get(f"/v1/jobs/{job_id}/result?format={format}").status_code == 200


def test_a_level_job_takes_an_instances_availability_and_needs_no_date(served):
    instance = "5 1\n4\n0 0 3 2 3 4\n2 2 1 5\n3 2 1 5\n4 2 1 5\n0 0 0\n"
    job = served.client.post("/v1/jobs", files={"file": ("a.rcp", instance)}, data={"kind": "level"}).json()
    assert served.client.await_job(job["id"])["kind"] == "level"
    result = served.client.result(job["id"])
    assert (result["makespan"], result["makespan_bound"], result["capacities"]) == (5, 5, {"R1": 4})

    undated = {
        "resources": [{"id": "crew", "unit_cost": 1, "max": 1}],
        "activities": [task(n, 2, crew=1) for n in "ab"],
    }
    assert answered(served.client, kind="level", project=undated)[1]["makespan"] == 4


def test_a_negative_price_or_a_contrary_pin_is_refused_with_its_place(served):
    project = plan(task("a", 5), task("b", 1, "a"))
    for terms, pointer in (
        ({"period_costs": {"crew": -1}}, "/adjustments/period_costs/crew"),
        ({"pins": {"b": 2}}, "/adjustments"),
    ):
        refusal = served.client.post("/v1/jobs", json={"project": project, "adjustments": terms})
        assert (refusal.status_code, refusal.json()["errors"][0]["pointer"]) == (422, pointer)
