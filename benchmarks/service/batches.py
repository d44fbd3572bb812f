"""Accepting a hundred scenarios of a large plan, and how a batch spreads over two workers."""

import argparse
import json
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from benchmarks.service.rig import cluster
from tests.stack.client import Client, network
from tests.stack.deployments import Cluster

SCENARIOS = 100


def accept(running: Cluster, plan: Path, scenario: Callable[[int], dict[str, Any]]) -> str:
    """Meanwhile another caller asks for its jobs, and the memory of the API's largest process is read."""
    scenarios = [{"name": str(number), "adjustments": scenario(number)} for number in range(SCENARIOS)]
    waits, memory, began = [], [], time.perf_counter()
    with ThreadPoolExecutor(1) as pool, Client(running.client.url) as other:
        parts: dict[str, Any] = {
            "files": {"file": (plan.name, plan.read_bytes())},
            "data": {"scenarios": json.dumps(scenarios)},
        }
        sent = pool.submit(running.client.post, "/v1/batches", timeout=600, **parts)
        while not sent.done():
            asked = time.perf_counter()
            other.get("/v1/jobs?limit=1").raise_for_status()
            waits.append(time.perf_counter() - asked)
            with suppress(psutil.NoSuchProcess):
                memory.append(max(each.memory_info().rss for each in running.api.family()))
            time.sleep(0.1)
    seconds = time.perf_counter() - began
    assert sent.result().status_code == 202, sent.result().text
    running.client.delete(f"/v1/batches/{sent.result().json()['id']}").raise_for_status()
    return f"{seconds:.1f} s and {max(memory) / 1e6:.0f} MB; another caller waited at most {max(waits):.2f} s"


def seconds_for_a_batch(running: Cluster, count: int) -> float:
    scenarios = [{"name": str(seed), "options": {"seed": seed}} for seed in range(count)]
    body = {"project": network(), "options": {"time_limit": 1, "threads": 1}, "scenarios": scenarios}
    began, batch = time.perf_counter(), running.client.post("/v1/batches", json=body).json()
    while batch["status"] != "finished":
        batch = running.client.get(f"/v1/batches/{batch['id']}", headers={"Prefer": "wait=30"}).json()
    assert batch["counts"]["succeeded"] == count
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plan", type=Path, help="such as p6_hotel.xer")
    parser.add_argument("--accept-only", action="store_true")
    given = parser.parse_args()
    with cluster() as running:
        files = {"file": (given.plan.name, given.plan.read_bytes())}
        project = running.client.post("/v1/checks", files=files).json()["project"]
        resource = project["resources"][0]["id"]
        work = [each for each in project["activities"] if each.get("duration") and "start" not in each]
        kinds: dict[str, Callable[[int], dict[str, Any]]] = {
            "prices": lambda number: {"prices": {resource: 1000 + number}},
            "due dates": lambda number: {"due_factor": 1 + number / 100},
            "durations": lambda n: {"activities": {work[n]["id"]: {"duration": 2 * work[n]["duration"]}}},
        }
        for name, scenario in kinds.items():
            print(
                f"{SCENARIOS} scenarios of other {name}: {accept(running, given.plan, scenario)}", flush=True
            )
        seconds = []
        for workers in () if given.accept_only else (1, 2):
            running.add_worker()
            seconds_for_a_batch(running, 2 * workers)
            seconds.append(seconds_for_a_batch(running, SCENARIOS))
            print(
                f"{workers} worker(s): {seconds[-1]:.0f} s, which is {seconds[-1] / seconds[0]:.2f} of one's"
            )


if __name__ == "__main__":
    main()
