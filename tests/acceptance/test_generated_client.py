"""A stock client of openapi-python-client does every route."""

import importlib
import io
import json
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.stack.client import example


@pytest.fixture
def generated(served, tmp_path, monkeypatch):
    (tmp_path / "config.yml").write_text("post_hooks: []\n")
    (tmp_path / "openapi.json").write_text(served.client.get("/openapi.json").text)
    command = [Path(sys.executable).with_name("openapi-python-client"), "generate", "--path", "openapi.json"]
    done = subprocess.run(
        [*command, "--config", "config.yml", "--meta", "none"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert (
        "will not be generated" not in done.stdout + done.stderr and "Unable" not in done.stdout + done.stderr
    ), done.stdout + done.stderr
    monkeypatch.syspath_prepend(tmp_path)
    package = importlib.import_module("lowpeak_client")
    modules = [
        importlib.import_module(found.name)
        for found in pkgutil.walk_packages(package.__path__, "lowpeak_client.")
    ]
    return package, {
        module.__name__.rpartition(".")[2]: module for module in modules if hasattr(module, "sync_detailed")
    }


def test_it_does_every_route(generated, served, receiver):
    package, routes = generated
    models, client = (
        package.models,
        package.Client(served.url, raise_on_unexpected_status=True, httpx_args={"trust_env": False}),
    )
    called = set()

    def call(name, *arguments, status=200, **options):
        called.add(name)
        answer = routes[name].sync_detailed(*arguments, client=client, **options)
        assert answer.status_code == status, answer.content
        return answer.parsed

    def file(name, data):
        return package.types.File(io.BytesIO(data), name, "application/octet-stream")

    early = {"options": {"algorithm": "early-start"}, "tags": ["generated"], "webhook": receiver.webhook}
    job = call(
        "submit_job",
        body=models.JobRequest.from_dict({"project": example(), **early}),
        prefer="wait=60",
        status=202,
    )
    assert (
        job.result.cost.total == call("get_job", job.id).cost.total == call("get_result", job.id).cost.total
    )
    assert [
        listed.id for listed in call("list_jobs", tag=["generated"], created_after="2020-01-01").jobs
    ] == [job.id]
    assert len(call("get_project", job.id).activities) == len(example()["activities"])
    for format, start in (
        ("csv", b"id,name"),
        ("xlsx", b"PK"),
        ("mspdi", b"<?xml"),
        ("html", b"<!doctype"),
        ("json", b"{"),
    ):
        assert (
            call("download_result", job.id, models.DownloadResultFormat(format))
            .payload.read()
            .startswith(start)
        )
    assert call("cancel_job", job.id).status == "succeeded"
    assert models.JobEvent.from_dict(receiver.await_calls(job.id)[0].verified()).data.id == job.id
    call("resend_webhook", job.id, status=202)

    sheet = b"Name,Duration,Fee\nDig,2,3\nPour,1,2\n"
    reading = models.ReadOptions.from_dict({"columns": {"Fee": "demand"}})
    checked = call(
        "check_project", body=models.CheckUpload(file=file("plan.csv", sheet), read_options=reading)
    )
    assert (checked.format_, checked.baseline.capacities["Fee"]) == ("sheet", 5)
    assert call("check_project", body=models.CheckRequest.from_dict({"project": example()})).critical_path > 0
    upload = models.JobUpload(
        file=file("plan.csv", sheet),
        kind=models.JobUploadKindType1.CURVE,
        options=models.Options(time_limit=0.3),
        tags=["a", "b"],
    )
    curve = call("submit_job", body=upload, prefer="wait=60", status=202)
    assert curve.tags == ["a", "b"] and call("get_result", curve.id).points[0].makespan == 2
    what_if = call(
        "submit_job", body=models.JobRequest.from_dict({"start_from": {"job": job.id}, **early}), status=202
    )
    assert what_if.parent == job.id
    prices = call("write_price_sheet", body=models.PriceSheetRequest.from_dict({"project": example()}))
    assert prices.payload.read().startswith(b"Resource,Price of a unit")

    scenarios = [{"name": "Owned", "adjustments": {"owned": {"crane": 1}}}, {"name": "As it is"}]
    request = models.BatchRequest.from_dict({"project": example(), **early, "scenarios": scenarios})
    batch = call("submit_batch", body=request, prefer="wait=60", status=202)
    assert call("get_batch", batch.id).status == call("cancel_batch", batch.id).status == "finished"
    assert [row.cost for row in call("get_batch_table", batch.id).rows] == [j.cost.total for j in batch.jobs]
    assert batch.id in [each.id for each in call("list_batches").batches]
    assert len(call("list_jobs", batch=batch.id).jobs) == 2
    assert models.BatchEvent.from_dict(receiver.await_calls(batch.id)[0].verified()).data.id == batch.id
    call("resend_batch_webhook", batch.id, status=202)
    call("delete_batch", batch.id, status=204)
    listed = [models.Scenario(name="One"), models.Scenario(name="Two")]
    upload = models.BatchUpload(scenarios=listed, file=file("plan.csv", sheet), name="Sheet", priority=3)
    assert [each.name for each in call("submit_batch", body=upload, status=202).jobs] == ["One", "Two"]

    call("delete_job", job.id, status=204)
    assert call("get_job", job.id, status=404).code == "no_such_job"
    assert call("get_health").status == call("get_readiness").status == "ok"
    assert "lowpeak_queue_depth" in call("get_metrics")
    assert called == set(routes) and len(routes) == sum(
        map(
            len,
            (
                {m for m in p if m != "parameters"}
                for p in json.loads(served.client.get("/openapi.json").text)["paths"].values()
            ),
        )
    )
