"""`serve` on a read-only root with a small data volume, in a mount namespace of its own."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.stack.client import Client, example
from tests.stack.problems import problem
from tests.stack.processes import LOWPEAK, Process, eventually


@pytest.fixture
def confined(tmp_path):
    if (
        sys.platform != "linux"
        or subprocess.run("unshare -m true", shell=True, capture_output=True).returncode
    ):
        pytest.skip("This user may not make a mount namespace")
    (data := tmp_path / "data").mkdir()
    every_mount = (
        "for m in $(findmnt -rno TARGET | grep -v '^/\\(proc\\|sys\\|dev\\)'); do "
        "mount -o remount,bind,ro $m; done"
    )
    serve = shlex.join([*LOWPEAK, "serve", "--port", "0", "--workers", "1", "--data-dir", str(data)])
    volumes = f"mount -t tmpfs none /dev/shm; mount -t tmpfs -o size=16m none {data}"
    script = f"{every_mount}; {volumes}; ! touch {tmp_path}/writable && exec {serve}"
    process = Process(["unshare", "-m", "--propagation", "private", "sh", "-c", script], tmp_path / "log")
    try:
        client = Client(process.await_output(r"listening on (\S+)")[1])
        process.await_output("Ready")
        yield client, Path(f"/proc/{process.popen.pid}/root{data}")
    finally:
        process.kill()


def test_a_read_only_root_solves_and_a_full_disk_is_not_ready(confined):
    client, data = confined
    job = client.await_job(client.submit(algorithm="auto", time_limit=0.5))
    assert job["status"] == "succeeded" and client.is_ready()
    with pytest.raises(OSError, match="No space"):
        (data / "filler").write_bytes(os.urandom(16 << 20))
    refused = eventually(
        lambda: (
            [r] if (r := client.post("/v1/jobs", json={"project": example()})).status_code != 202 else None
        )
    )
    assert problem(refused[0], 503) and not client.is_ready()
    (data / "filler").unlink()
    eventually(client.is_ready)
    assert client.await_job(client.submit())["status"] == "succeeded"
