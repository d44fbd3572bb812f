"""`lowpeak.Client`, against the real service."""

import _thread
import signal
import socket
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import lowpeak
from tests.library.plans import EARLY, XER, faults, three_jobs
from tests.stack.client import network
from tests.stack.processes import LOWPEAK, Process
from tests.stack.processes import lowpeak as command
from tests.stack.receiver import SECRET

SHEET = "Name,Duration,Resources,Fee\nDig,3,Gang,2\nPour é,2,Gang[2],1\n".encode()


@pytest.fixture
def client(served):
    return lowpeak.Client(served.url + "/")


def refusal(call, *arguments, **keywords):
    with pytest.raises(lowpeak.ServiceError) as raised:
        call(*arguments, **keywords)
    return raised.value


def timeless(answer):
    document = answer.to_dict()
    return [point | {"search": None} for point in document.get("points", [document])]


@pytest.mark.parametrize(
    ("question", "source", "keywords"),
    [
        ("solve", three_jobs(), {"prices": {"crew": 0.1}, "start_from": {"a": 2}, **EARLY}),
        ("solve", XER, {"pay": "stay", **EARLY}),
        ("solve", lowpeak.read(SHEET, columns={"Fee": "demand"}), EARLY),
        ("solve", three_jobs(), {"price_sheet": b"resource,unit_cost\ncrew,7\n", **EARLY}),
        ("level", three_jobs(), {"max": {"crew": 1}, "max_evaluations": 500}),
        ("curve", three_jobs(), {"max_evaluations": 500}),
        ("check", SHEET, {"columns": {"Fee": "ignore"}, "deadline": 9}),
        ("check", three_jobs(), {"schedule": {"a": 0, "b": 2, "c": 4}}),
    ],
)
def test_it_gives_what_this_machine_would(client, question, source, keywords):
    here, there = (getattr(asked, question)(source, **keywords) for asked in (lowpeak, client))
    assert (type(there), timeless(there)) == (type(here), timeless(here))
    assert there.project.to_dict() == here.project.to_dict()


@pytest.mark.parametrize(
    ("source", "keywords"),
    [
        (three_jobs(activities=[{"id": "a", "duration": -1}]), {}),
        ({}, {}),
        (b"PK\x03\x04 cut short", {}),
        (three_jobs(), {"prices": {"crow": 1}}),
        (three_jobs(), {"price_sheet": b"resource,unit_cost\ncrow,7\n"}),
        (three_jobs(), {"start_from": {"a": -1}}),
        (three_jobs(), {"timelimit": 1, "kind": "curve"}),
    ],
)
def test_it_raises_what_this_machine_would(client, source, keywords):
    assert faults(client.solve, source, **keywords) == faults(lowpeak.solve, source, **keywords)


def test_a_result_is_written_into_its_file_even_by_one_who_has_only_the_id(client, served, tmp_path):
    lowpeak.solve(XER, **EARLY).write(tmp_path / "here.xer")
    client.solve(lowpeak.read(XER), **EARLY).write(tmp_path / "read.xer")
    lowpeak.Client(served.url).wait(client.submit(XER, **EARLY).id).write(tmp_path / "by-id.xer")
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == 1


def test_a_job_is_waited_for_cancelled_built_upon_and_deleted(client):
    job = client.submit(network(), time_limit=600, tags="mine")
    with pytest.raises(TimeoutError, match=job.id):
        client.wait(job, timeout=0.1)
    best = client.wait(job, on_progress=lambda progress: progress.cost is not None)
    assert (best.stopped_early, client.job(job.id).status, job.tags) == (True, "cancelled", ["mine"])
    assert client.cancel(job).cost.total == best.cost.total
    assert client.solve(network(), start_from=job, **EARLY).cost.total <= best.cost.total
    client.delete(job)
    client.delete(job)
    assert (refusal(client.job, job).code, refusal(client.wait, job).status) == ("no_such_job", 404)


def test_ctrl_c_cancels_the_job_and_keeps_its_best(client):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = client.solve(
            network(), time_limit=600, on_progress=lambda progress: progress.cost and _thread.interrupt_main()
        )
    finally:
        signal.signal(signal.SIGINT, previous)
    assert (result.stopped_early, len(result.schedule)) == (True, 150)


def test_a_webhook_is_believed_only_as_it_was_signed(client, receiver):
    job = client.submit(XER, webhook=receiver.url, webhook_secret=SECRET, **EARLY)
    [call] = receiver.await_calls(job.id)
    event = client.verify_webhook(call.body, call.headers, SECRET)
    assert (event.type, event.data.id, type(event.data)) == ("job.succeeded", job.id, lowpeak.Job)
    for body, headers in [
        (call.body + b" ", call.headers),
        (call.body, {}),
        (call.body, call.headers | {"webhook-signature": "nonsense"}),
    ]:
        assert "cannot be trusted" in faults(client.verify_webhook, body, headers, SECRET)[""]
    assert "/secret" in faults(client.verify_webhook, call.body, call.headers, "whsec_")
    assert "/webhook" in faults(client.submit, XER, webhook="nowhere")


@contextmanager
def unreliable(served, mishaps):
    """Passes each POST on to the service. Each mishap replaces one answer: by a status, or by none."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            answer = served.client.post(self.path, data=body, headers=dict(self.headers))
            if status := mishaps.pop(0) if mishaps else answer.status_code:
                self.send_response_only(status)
                self.send_header("Location", f"{served.url}/v1/jobs")
                self.end_headers()
                self.wfile.write(answer.content if status == answer.status_code else b"<h1>Sorry</h1>")

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def test_a_submission_whose_answer_is_lost_is_repeated_and_makes_one_job(served):
    with unreliable(served, [None, 503, 429]) as url:
        job = lowpeak.Client(url, retry_seconds=60).submit(XER, tags=["lost"], **EARLY)
    assert [found["id"] for found in served.client.get("/v1/jobs?tag=lost").json()["jobs"]] == [job.id]


def test_a_key_of_the_callers_own_finds_the_first_job(client):
    first, second = (client.submit(three_jobs(), idempotency_key="monday", **EARLY) for _ in range(2))
    assert first.id == second.id
    assert refusal(client.submit, XER, idempotency_key="monday").code == "idempotency_key_reused"


@pytest.mark.parametrize("status", [200, 302, 404])
def test_what_is_not_lowpeak_is_named_and_no_redirect_is_followed(served, status):
    with unreliable(served, [status]) as url:
        assert refusal(lowpeak.Client(url).submit, three_jobs(), **EARLY).code == "unexpected_answer"


def test_a_wrong_address_is_named():
    assert "/url" in faults(lowpeak.Client, "localhost:8000")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        client = lowpeak.Client(f"http://127.0.0.1:{deaf.getsockname()[1]}", retry_seconds=0.2)
        assert refusal(client.check, three_jobs()).code == "unreachable"


def test_a_service_with_keys_needs_one(tmp_path):
    key = command("keys", "create", "acme", "--data-dir", tmp_path / "data").stdout
    service = Process([*LOWPEAK, "serve", "--port", 0, "--data-dir", tmp_path / "data"], tmp_path / "log")
    try:
        url = service.await_output(r"listening on (\S+)")[1]
        assert lowpeak.Client(url, key, retry_seconds=60).check(three_jobs()).critical_path == 2
        error = refusal(lowpeak.Client(url).check, three_jobs())
        assert (error.status, error.code) == (401, "unauthorized") and "key=" in str(error)
    finally:
        service.stop()


def test_a_batch_is_submitted_waited_for_tabled_and_deleted(client, receiver, tmp_path):
    scenarios = [{"name": "Dear", "prices": {"crew": 50}}, {"name": "Level", "kind": "level", "seed": 4}]
    hook = {"webhook": receiver.url, "webhook_secret": SECRET}
    batch = client.wait(client.submit_batch(three_jobs(), scenarios, metadata={"run": 1}, **hook, **EARLY))
    assert [(row["name"], row["kind"]) for row in batch.table()] == [("Dear", "solve"), ("Level", "level")]
    assert (
        client.wait(batch.jobs[0]).cost.total
        == batch.table()[0]["cost"]
        == 50 * batch.table()[0]["capacity:crew"]
    )
    (call,) = receiver.await_calls(batch.id)
    event = client.verify_webhook(call.body, call.headers, SECRET)
    assert (event.type, event.data.table(), event.data.metadata) == (
        "batch.finished",
        batch.table(),
        {"run": 1},
    )
    assert [job.name for job in client.jobs(batch=batch.id)] == ["Level", "Dear"]
    batch.write(tmp_path / "all.csv")
    assert (tmp_path / "all.csv").read_text().splitlines()[1].startswith("Dear,")
    client.delete(batch)
    assert refusal(client.batch, batch.id).code == "no_such_batch"
    for wrong in ({"deadline": "soon"}, {"progress": {"date": 1, "activities": {"z": {"start": 0}}}}):
        (pointer,) = faults(client.submit_batch, three_jobs(), [{"name": "A"}, {"name": "B", **wrong}])
        assert pointer.startswith(f"/scenarios/1/{next(iter(wrong))}")


def test_a_batch_is_cancelled(client):
    batch = client.submit_batch(network(), [{"name": str(n)} for n in range(4)], time_limit=600, threads=1)
    with pytest.raises(TimeoutError):
        client.wait(batch, timeout=0.1)
    assert client.cancel(batch).counts["cancelled"] == 4
    assert "Give a project" in faults(client.submit)[""]
