from tests.service.formats.files import column, early, unmarked
from tests.service.formats.uneven_plans import random_xer


def test_a_plan_on_several_calendars_is_levelled_downloaded_and_gone_on_from(served):
    client, members = (
        served.client,
        {"options": '{"max_evaluations": 500}', "adjustments": '{"due_factor": 1.5}'},
    )
    job_id = client.post("/v1/jobs", files={"file": ("plan.xer", random_xer(0))}, data=members).json()["id"]
    assert client.await_job(job_id)["status"] == "succeeded"
    result = client.get(f"/v1/jobs/{job_id}/result").json()
    assert result["cost"]["total"] < result["baseline"]["cost"]["total"]
    written = client.get(f"/v1/jobs/{job_id}/result?format=xer").content
    assert column(early(unmarked(written)), "start_date") == column(result, "start_date")
    for format in ("csv", "xlsx", "mspdi", "html"):
        assert client.get(f"/v1/jobs/{job_id}/result?format={format}").status_code == 200

    again = client.post(
        "/v1/jobs", json={"start_from": job_id, "options": {"algorithm": "early-start"}}
    ).json()["id"]
    client.await_job(again)
    assert client.get(f"/v1/jobs/{again}/result").json()["schedule"] == result["schedule"]
