"""`lowpeak serve` with one worker process, and searches that really do not return."""

import json

import psutil
import pytest

from lowpeak.service.store.endings import MAX_STALLS
from tests.stack.client import network
from tests.stack.deployments import Served
from tests.stack.processes import SABOTAGED, alive, eventually
from tests.stack.sabotage.sitecustomize import BOASTS, DIES, SPINS_IN_A_KERNEL, SPINS_WITH_THE_GIL


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    # A loss that the sweeper had to find would take longer than any test waits.
    settings = SABOTAGED | {"LOWPEAK_STALL_SECONDS": "600"}
    with Served(tmp_path_factory.mktemp("stuck") / "data", "--workers", 1, settings=settings) as running:
        yield running


def submit(service, seed, time_limit, **more):
    return service.client.submit(network(), algorithm="auto", seed=seed, time_limit=time_limit, **more)


def await_gain(service, job_id):
    """Returns the process of the search, once the job has stored a schedule that beats the early starts."""
    service.client.await_job(job_id, lambda job: job["cost"])
    eventually(lambda: service.client.result(job_id)["search"]["stage"] != "early-start")
    return max(service.children_running("lowpeak.worker.solvers"), key=lambda process: len(process.parents()))


def codes(result):
    return [warning["code"] for warning in result["warnings"]]


def errors_logged(service, job_id):
    entries = [json.loads(line) for line in service.output().splitlines() if line.startswith("{")]
    return [e["message"] for e in entries if (e.get("job_id"), e["level"]) == (job_id, "error")]


def assert_is_a_checked_gain(service, result):
    starts = {entry["id"]: entry["start"] for entry in result["schedule"]}
    check = service.client.post("/v1/checks", json={"project": network(), "schedule": starts}).json()
    assert check["schedule"]["valid"]
    assert result["lower_bound"] < result["cost"]["total"] == check["schedule"]["cost"]["total"]
    assert result["cost"]["total"] < result["baseline"]["cost"]["total"]


@pytest.mark.parametrize("seed", [SPINS_IN_A_KERNEL, SPINS_WITH_THE_GIL], ids=["kernel", "GIL"])
def test_a_search_that_outlives_its_limit_is_ended_and_the_next_job_is_solved(service, receiver, seed):
    client = service.client
    stuck, following = submit(service, seed, 1, webhook=receiver.webhook), submit(service, 0, 0.2)
    process = await_gain(service, stuck)
    assert client.await_job(following)["status"] == "succeeded"
    assert not alive([process])

    job, result = client.job(stuck), client.result(stuck)
    assert (job["status"], job["attempts"], codes(result)) == ("succeeded", 1, ["search-overran"])
    assert_is_a_checked_gain(service, result)
    assert receiver.await_calls(stuck)[0].verified()["data"]["cost"] == result["cost"]
    assert "search-overran" in errors_logged(service, stuck)[0]
    assert not codes(client.result(following))


@pytest.mark.parametrize(("method", "suffix"), [("POST", "/cancel"), ("DELETE", "")])
def test_a_stuck_search_that_is_no_longer_wanted_frees_its_worker(service, method, suffix):
    client = service.client
    stuck, following = submit(service, SPINS_WITH_THE_GIL, 86_400), client.submit()
    process = await_gain(service, stuck)
    client.request(method, f"/v1/jobs/{stuck}{suffix}")
    assert client.await_job(following)["status"] == "succeeded"
    assert not alive([process])
    if method == "POST":
        assert client.job(stuck)["status"] == "cancelled"
        assert_is_a_checked_gain(service, client.result(stuck))


def test_a_frozen_search_is_ended_too(service):
    job_id = submit(service, 0, 3, threads=1)
    process = await_gain(service, job_id)
    process.suspend()
    assert service.client.await_job(job_id)["status"] == "succeeded"
    assert codes(service.client.result(job_id)) == ["search-overran"]
    assert not psutil.pid_exists(process.pid)


def test_a_curve_that_is_stuck_in_its_first_search_keeps_a_point(service):
    job_id = submit(service, SPINS_WITH_THE_GIL, 3, kind="curve")
    assert service.client.await_job(job_id)["status"] == "succeeded"
    (point,) = service.client.result(job_id)["points"]
    assert codes(point) == ["search-overran"]
    assert point["cost"]["resources"] < point["baseline"]["cost"]["resources"]


def test_a_search_whose_process_keeps_dying_is_tried_again_and_fails_with_its_best(service):
    job = service.client.await_job(submit(service, DIES, 60))
    assert (job["status"], job["error"]["code"], job["attempts"]) == ("failed", "worker_lost", MAX_STALLS)
    assert_is_a_checked_gain(service, service.client.result(job["id"]))


def test_a_bound_above_a_schedule_is_withdrawn_and_logged(service):
    job = service.client.await_job(submit(service, BOASTS, 0.5))
    result = service.client.result(job["id"])
    assert (job["status"], result["status"], codes(result)) == ("succeeded", "feasible", ["bound-withdrawn"])
    assert_is_a_checked_gain(service, result)
    assert "bound-withdrawn" in errors_logged(service, job["id"])[0]
