"""Separate API and worker processes on PostgreSQL and Redis, as compose runs them, under each fault."""

import json
import signal
import threading

import pytest
from sqlalchemy import func, select

from lowpeak.service.store.endings import MAX_STALLS
from lowpeak.service.store.tables import costs, jobs, results
from tests.stack.client import example, network
from tests.stack.deployments import Cluster
from tests.stack.problems import problem
from tests.stack.processes import SABOTAGED, alive, eventually
from tests.stack.receiver import SECRET, Receiver
from tests.stack.sabotage.sitecustomize import DIES, RAISES

SETTINGS = {
    "LOWPEAK_STALL_SECONDS": "4",
    "LOWPEAK_SWEEP_SECONDS": "0.2",
    "LOWPEAK_WEBHOOK_TIMEOUT": "4",
    "LOWPEAK_WEBHOOK_RETRIES": "0.1,0.2,0.4,0.8" + ",1" * 60,
    **SABOTAGED,
}


@pytest.fixture(scope="module")
def cluster(postgres, tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster"), postgres.new_database(), SETTINGS) as running:
        yield running


@pytest.fixture
def client(cluster):
    return cluster.client


@pytest.fixture
def worker(cluster):
    """The one worker that is running, which is kept from test to test while it lives."""
    living = [process for process in cluster.processes[1:] if process.family()]
    for spare in living[1:]:
        spare.kill()
    return living[0] if living else cluster.add_worker()


@pytest.fixture
def settled(cluster, client, receiver):
    """Checks that a job ends with exactly one result, and is announced under one id."""

    def check(job_id, status="succeeded"):
        job = client.await_job(job_id, lambda job: job["webhook"]["status"] == "delivered")
        calls = receiver.calls[job_id]
        assert len({(call.headers["webhook-id"], call.body) for call in calls}) == 1
        event = calls[0].verified()
        assert (job["status"], event["type"]) == (status, f"job.{status}")
        assert event["data"]["cost"] == job["cost"]
        if status != "failed":
            assert client.result(job_id)["cost"] == job["cost"]
            with cluster.database.reading() as connection:
                for table in (results, costs):
                    assert connection.scalar(select(func.count()).where(table.c.job_id == job_id)) == 1
        return job

    return check


def shorten(cluster, job_id):
    """Leaves a long job's next attempt a moment to search, too little to find again what is stored."""
    options = {"algorithm": "mbs-maea", "time_limit": 0.01, "max_evaluations": 1}
    with cluster.database.writing() as connection:
        connection.execute(jobs.update().where(jobs.c.id == job_id).values(options=options))


def test_a_solver_crash_fails_the_job_with_its_reason(worker, client, receiver, settled):
    job_id = client.submit(webhook=receiver.webhook, seed=RAISES)
    job = settled(job_id, "failed")
    assert job["error"]["code"] == "solver_crashed"
    assert "ZeroDivisionError: as planned" in job["error"]["message"]
    entries = [json.loads(line) for line in worker.output().splitlines()]
    assert any(
        entry.get("job_id") == job_id and "as planned" in entry.get("exception", "") for entry in entries
    )


def test_a_job_that_kills_its_worker_every_time_fails_and_the_queue_moves_on(
    worker, client, receiver, settled
):
    poison, after = (client.submit(webhook=receiver.webhook, seed=seed) for seed in (DIES, 0))
    settled(after)
    job = settled(poison, "failed")
    assert (job["error"]["code"], job["attempts"]) == ("worker_lost", MAX_STALLS)


def test_a_message_delivered_twice_solves_its_job_once(cluster, worker, client, receiver, settled):
    blocker = client.submit_long()
    job_id = client.submit(webhook=receiver.webhook)
    queue = cluster.broker.redis
    queue.lpush("lowpeak.jobs", *eventually(lambda: queue.lrange("lowpeak.jobs", 0, 0)) * 2)
    client.delete(f"/v1/jobs/{blocker}")
    eventually(lambda: not queue.llen("lowpeak.jobs"))
    assert settled(job_id)["attempts"] == len(receiver.calls[job_id]) == 1


def test_a_pickled_message_is_never_loaded(cluster, worker, client, receiver, settled):
    from celery import Celery

    sender = Celery(broker=cluster.broker.url, set_as_current=False)
    sender.send_task("lowpeak.solve", queue="lowpeak.jobs", serializer="pickle")
    sender.close()
    worker.await_output("Refusing to deserialize")
    settled(client.submit(webhook=receiver.webhook))


def test_jobs_outlast_a_broker_that_is_down_and_comes_back_empty(cluster, worker, client, receiver, settled):
    running = client.submit_long(receiver.webhook)
    queued_before = client.submit(webhook=receiver.webhook)
    cluster.broker.process.kill()
    queued_during = client.submit(webhook=receiver.webhook)
    assert "broker" in problem(client.get("/readyz"), 503)["detail"]
    client.post(f"/v1/jobs/{running}/cancel")
    settled(running, "cancelled")
    cluster.broker.start()
    settled(queued_before)
    settled(queued_during)
    eventually(client.is_ready)


def test_while_the_database_is_away_the_api_says_503_and_the_search_goes_on(
    worker, client, postgres, receiver, settled
):
    job_id = client.submit_long(receiver.webhook)
    postgres.stop()
    try:
        refused = client.post("/v1/jobs", json={"project": example(), "tags": ["refused"]})
        problem(refused, 503)
        assert refused.headers["Retry-After"]
        problem(client.get("/readyz"), 503)
        assert client.get("/healthz").status_code == 200
        threading.Event().wait(float(SETTINGS["LOWPEAK_STALL_SECONDS"]))
    finally:
        postgres.start()
    seconds = client.job(job_id)["progress"]["seconds"]
    client.await_job(job_id, lambda job: job["progress"]["seconds"] > seconds + 1)
    client.post(f"/v1/jobs/{job_id}/cancel")
    assert settled(job_id, "cancelled")["attempts"] == 1
    assert client.get("/v1/jobs?tag=refused").json()["jobs"] == []


def test_a_receiver_that_is_down_or_failing_is_retried_and_can_be_called_again(worker, client):
    with Receiver() as gone:
        webhook = gone.webhook
    job_id = client.submit(webhook=webhook)
    client.await_job(job_id, lambda job: job["webhook"]["attempts"])
    receiver = Receiver(gone.server_port)
    receiver.answer = lambda call: 500 if len(receiver.calls[job_id]) < 3 else 200
    with receiver:
        job = client.await_job(job_id, lambda job: job["webhook"]["status"] == "delivered")
        attempts = job["webhook"]["attempts"]
        assert "refused" in attempts[0]["error"]
        assert [attempt["status_code"] for attempt in attempts[-3:]] == [500, 500, 200]
        assert client.post(f"/v1/jobs/{job_id}/webhook/resend").status_code == 202
        assert len({call.headers["webhook-id"] for call in receiver.await_calls(job_id, 4)}) == 1
    assert "lowpeak_webhook_failures_total 0" not in client.get("/metrics").text


def test_a_webhook_whose_sender_dies_is_sent_again(worker, client, receiver, settled):
    courier_is_dead = threading.Event()
    receiver.answer = lambda call: courier_is_dead.wait(60) and 204
    job_id = client.submit(webhook=receiver.webhook)
    receiver.await_calls(job_id)
    worker.children_running("lowpeak.worker.courier")[0].kill()
    courier_is_dead.set()
    settled(job_id)
    assert len(receiver.calls[job_id]) > 1


def test_after_a_worker_is_killed_another_goes_on_from_the_stored_best(
    cluster, worker, client, receiver, settled
):
    job_id = client.submit_long(receiver.webhook)
    family = worker.family()
    worker.popen.kill()
    eventually(lambda: not alive(family))
    stored = client.result(job_id)
    shorten(cluster, job_id)
    cluster.add_worker()
    assert settled(job_id)["attempts"] == 2
    result = client.result(job_id)
    assert result["cost"]["total"] <= stored["cost"]["total"] < stored["baseline"]["cost"]["total"]
    assert result["search"]["stage"] == "start" or result["cost"]["total"] < stored["cost"]["total"]


def test_a_frozen_worker_that_is_replaced_and_wakes_overwrites_nothing(
    cluster, worker, client, receiver, settled
):
    job_id = client.submit_long(receiver.webhook)
    with cluster.database.writing() as connection:
        # With its row locked, the worker does not freeze in the middle of a write...
        connection.execute(select(jobs.c.id).where(jobs.c.id == job_id).with_for_update())
        worker.signal_all(signal.SIGSTOP)
        # ...unless it was waiting for that lock, which the server would put right after half a minute.
        blocked = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE wait_event_type = 'Lock'"
        connection.exec_driver_sql(blocked)
    shorten(cluster, job_id)
    cluster.add_worker()
    before = settled(job_id), client.result(job_id)
    worker.signal_all(signal.SIGCONT)
    worker.await_output(f'no longer ours", "job_id": "{job_id}')
    assert (settled(job_id), client.result(job_id)) == before


@pytest.mark.parametrize("whom", ["every process", "the first process"])
def test_sigterm_hands_a_running_job_back_with_its_best(cluster, worker, client, receiver, settled, whom):
    job_id = client.submit_long(receiver.webhook)
    seen, family = client.job(job_id)["cost"]["total"], worker.family()
    worker.signal_all(signal.SIGTERM) if whom == "every process" else worker.popen.terminate()
    assert worker.popen.wait(60) == 0
    assert not alive(family)
    job = client.job(job_id)
    assert job["status"] == "queued"
    assert job["cost"]["total"] <= seen
    eventually(lambda: not client.is_ready())
    assert "No worker" in problem(client.get("/readyz"), 503)["detail"]
    client.post(f"/v1/jobs/{job_id}/cancel")
    cluster.add_worker()
    assert settled(job_id, "cancelled")["cost"] == job["cost"]


def test_no_log_holds_a_secret_or_anything_but_json(cluster, worker, client, receiver, settled):
    settled(client.submit(webhook={"url": f"{receiver.url}?token=hunter2", "secret": SECRET}))
    for process in cluster.processes:
        output = process.output()
        assert SECRET not in output
        assert "hunter2" not in output
        assert all(json.loads(line)["level"] for line in output.splitlines())


def test_a_batch_is_announced_under_one_id_though_its_worker_and_its_receiver_fail(
    cluster, client, worker, receiver
):
    scenarios = [{"name": str(seed), "options": {"seed": seed}} for seed in range(3)]
    options = {"algorithm": "mbs-maea", "time_limit": 1, "threads": 1}
    body = {"project": network(), "options": options, "scenarios": scenarios, "webhook": receiver.webhook}
    answers = iter([500])
    receiver.answer = lambda call: next(answers, 204)
    batch = client.post("/v1/batches", json=body).json()
    client.await_job(batch["jobs"][1]["id"], lambda job: job["status"] != "queued")
    worker.kill()
    cluster.add_worker()
    calls = receiver.await_calls(batch["id"], 2)
    assert len({(call.headers["webhook-id"], call.body) for call in calls}) == 1
    assert calls[0].verified()["data"]["counts"]["succeeded"] == 3 and set(receiver.calls) == {batch["id"]}
