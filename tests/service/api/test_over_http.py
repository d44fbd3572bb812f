"""A real API process with no worker, so that no webhook is ever resolved or called."""

import json
import resource
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from lowpeak.service.api.bodies import MAX_JSON_BYTES, MAX_PARTS
from lowpeak.service.formats.decoding.sizes import MAX_FILE_BYTES
from lowpeak.service.project import limits
from tests.stack.client import example
from tests.stack.deployments import Cluster
from tests.stack.jobs import solve_all
from tests.stack.problems import problem
from tests.stack.processes import eventually

JSON = {"Content-Type": "application/json"}
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"

CONFIGURATION = """
[[operations]]  # With no worker, 503 is the right answer.
include-path = "/readyz"
checks.not_a_server_error.expected-statuses = [200, 405, 503]

[[operations]]  # Left to make up ids, it would see little but 404s.
exclude-method = "DELETE"
parameters = {{ job_id = "{job_id}", batch_id = "{batch_id}" }}
"""


@pytest.fixture(scope="module")
def cluster(postgres, tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("api"), postgres.new_database()) as running:
        yield running


@pytest.mark.sweep
def test_schemathesis_finds_no_500_and_no_answer_that_departs_from_the_document(cluster, tmp_path):
    client = cluster.client
    solved = client.submit(webhook={"url": "http://127.0.0.1/hook"})
    body = {"project": example(), "options": {"algorithm": "early-start"}, "scenarios": [{"name": "One"}]}
    batch = client.post("/v1/batches", json=body).json()
    solve_all(cluster.database)
    (tmp_path / "schemathesis.toml").write_text(CONFIGURATION.format(job_id=solved, batch_id=batch["id"]))
    options = f"--seed 1 --max-examples 25 --phases examples,fuzzing --checks {CHECKS} --no-color"
    command = [
        sys.executable,
        "-m",
        "schemathesis.cli",
        "run",
        f"{client.url}/openapi.json",
        *options.split(),
    ]
    run = subprocess.run(
        [*command, "--suppress-health-check", "all", "--request-timeout", "90"],
        cwd=tmp_path,
        env={},
        capture_output=True,
        text=True,
        timeout=900,
    )
    assert run.returncode == 0, run.stdout[-6000:] + run.stderr[-2000:]
    assert "Tested: 21" in run.stdout


def oversized_projects():
    one = {"id": "a", "duration": 1}
    long = [{"id": str(n), "duration": limits.MAX_PERIODS} for n in range(200)]
    yield {"activities": [one] * (limits.MAX_ACTIVITIES + 1)}, limits.MAX_ACTIVITIES
    yield {"activities": [one | {"predecessors": ["a"] * (limits.MAX_LINKS + 1)}]}, limits.MAX_LINKS
    yield {"activities": [one], "resources": [{}] * (limits.MAX_RESOURCES + 1)}, limits.MAX_RESOURCES
    yield {"activities": long}, limits.MAX_HORIZON


@pytest.mark.sweep
@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux can cap another process.")
def test_past_a_limit_the_refusal_names_it_within_a_cap_on_memory_and_cpu_time(cluster):
    client = cluster.client
    eventually(lambda: len(cluster.api.family()) > 2)
    family = cluster.api.family()
    for process in family:
        room = process.memory_info().data + 2**30
        resource.prlimit(process.pid, resource.RLIMIT_DATA, (room, room))
        seconds = int(sum(process.cpu_times()[:2])) + 60
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (seconds, seconds))

    def refusal(status, **request):
        return json.dumps(problem(client.post("/v1/jobs", **request), status))

    for project, limit in oversized_projects():
        assert f"{limit:,}" in refusal(422, json={"project": {"deadline": 1, **project}})
    for name, limit in (("time_limit", limits.MAX_TIME_LIMIT), ("threads", limits.MAX_THREADS)):
        assert f"{limit:,}" in refusal(422, json={"project": example(), "options": {name: limit + 1}})
    assert str(limits.MAX_NESTING) in refusal(422, data="[" * 10**6, headers=JSON)
    assert "32 MiB" in refusal(413, data=b" " * (MAX_JSON_BYTES + 1), headers=JSON)
    assert "32 MiB" in refusal(413, data=(b" " * 2**20 for _ in range(40)), headers=JSON)
    assert "128 MiB" in refusal(413, files={"file": b" " * (MAX_FILE_BYTES + 1)})
    assert f"{MAX_PARTS} parts" in refusal(413, files=[("tags", (None, "a"))] * (MAX_PARTS + 1))
    # Two of these at once in one process would pass the cap.
    crowded = '{"project":{"activities":[' + "{}," * (MAX_JSON_BYTES // 3 - 20) + "{}]}}"
    with ThreadPoolExecutor(3) as pool:
        answers = list(pool.map(lambda _: client.post("/v1/jobs", data=crowded, headers=JSON), range(3)))
    assert 422 in {answer.status_code for answer in answers} <= {422, 429}
    assert cluster.api.family() == family
