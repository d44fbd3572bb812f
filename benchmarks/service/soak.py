"""2,000 jobs on PostgreSQL, while a worker, one of its processes or the broker is killed every three seconds.

Half as many again come in batches. One search in a hundred gets stuck. Exits with 1 if a job is lost, or if a
job or a batch is unannounced.
One worker is spared, so that its memory has time to grow.
"""

import argparse
import itertools
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import psutil
from sqlalchemy import select

from benchmarks.service.rig import cluster
from lowpeak.service.store.statistics import read_statistics
from lowpeak.service.store.tables import costs, jobs
from tests.stack.client import network
from tests.stack.deployments import Cluster
from tests.stack.processes import SABOTAGED, Process, eventually
from tests.stack.receiver import Receiver
from tests.stack.sabotage.sitecustomize import SPINS_IN_A_KERNEL, SPINS_WITH_THE_GIL

JOBS = 2000
#: A batch of so many follows every twice as many jobs.
SCENARIOS = 10
KILL_SECONDS = 3
BACKLOG = 100
MOST_SECONDS = 1200
OPTIONS: dict[str, Any] = {"algorithm": "mbs-maea", "time_limit": 0.05, "threads": 1}


def killings(running: Cluster) -> Iterator[str]:
    """Each step kills something, and starts again whatever has no supervisor."""
    worker = running.add_worker(SABOTAGED)
    for victim in itertools.cycle(("solver", "broker", "courier", "worker", "broker")):
        if victim == "broker":
            running.broker.process.kill()
            running.broker.start()
        elif victim == "worker":
            worker.kill()
            worker = running.run("worker", "--workers", 1, settings=SABOTAGED)
        else:
            with suppress(psutil.NoSuchProcess, IndexError):
                worker.children_running(f"lowpeak.worker.{victim}")[-1].kill()
        yield victim


def megabytes(process: Process) -> int:
    resident = 0
    for member in process.family():
        with suppress(psutil.NoSuchProcess):  # A search's process ends with its job.
            resident += member.memory_info().rss
    return round(resident / 1e6)


def submit_batch(running: Cluster, receiver: Receiver, seed: int) -> dict[str, Any]:
    scenarios = [{"name": str(days), "adjustments": {"due": 60 + days}} for days in range(SCENARIOS)]
    body = {
        "project": network(60, seed),
        "options": OPTIONS,
        "scenarios": scenarios,
        "webhook": receiver.webhook,
    }
    response = running.client.post("/v1/batches", json=body)
    response.raise_for_status()
    return dict(response.json())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=JOBS, help="those that come singly")
    count = parser.parse_args().jobs
    with cluster() as running, Receiver() as receiver:
        spared, killer = running.add_worker(SABOTAGED), killings(running)
        killed, memory = Counter([next(killer)]), []
        accepted: list[str] = []
        batches: list[dict[str, Any]] = []
        began = last_kill = time.monotonic()
        while (
            len(receiver.calls) < count + count // (2 * SCENARIOS) and time.monotonic() < began + MOST_SECONDS
        ):
            if time.monotonic() > last_kill + KILL_SECONDS:
                killed[next(killer)] += 1
                last_kill = time.monotonic()
            if len(accepted) == count or len(accepted) + len(batches) > len(receiver.calls) + BACKLOG:
                time.sleep(0.02)
                continue
            stuck = {49: SPINS_IN_A_KERNEL, 149: SPINS_WITH_THE_GIL}.get(len(accepted) % 200)
            options: dict[str, Any] = OPTIONS | ({"seed": stuck, "time_limit": 0.5} if stuck else {})
            accepted.append(
                running.client.submit(network(60, len(accepted)), webhook=receiver.webhook, **options)
            )
            if len(accepted) % (2 * SCENARIOS) == 0:
                batches.append(submit_batch(running, receiver, len(accepted)))
            if len(accepted) % (count // 4) == 0:
                memory.append(f"{megabytes(running.api)}+{megabytes(spared)}")
        seconds = time.monotonic() - began
        eventually(lambda: not read_statistics(running.database).pending_webhooks)
        with running.database.reading() as connection:
            solved = set(
                connection.scalars(select(costs.c.job_id).join(jobs).where(jobs.c.status == "succeeded"))
            )
            by_attempts = Counter(connection.scalars(select(jobs.c.attempt)))
        overran = sum(
            "search-overran" in str(running.client.result(job_id)["warnings"]) for job_id in accepted[49::100]
        )
        in_batches = [job["id"] for batch in batches for job in batch["jobs"]]
        lost = len(unsolved := {*accepted, *in_batches} - solved)
        for job_id in unsolved:
            print("Not solved:", running.client.get(f"/v1/jobs/{job_id}").text)
        subjects = [*accepted, *(batch["id"] for batch in batches)]
        ids = [{call.headers["webhook-id"] for call in receiver.calls[each]} for each in subjects]
        firsts = (call.verified()["data"] for batch in batches for call in receiver.calls[batch["id"]][:1])
        early = sum(batch["counts"]["succeeded"] != SCENARIOS for batch in firsts)
        unannounced = sum(len(found) != 1 for found in ids)
        repeated = sum(len(calls) > 1 for calls in receiver.calls.values())
    print(f"{count} jobs and {len(batches)} batches of {SCENARIOS} in {seconds:.0f} s")
    print(f"{overran} stuck; {killed.total()} kills: {dict(killed)}; {early} batches announced too soon")
    print(f"Lost {lost}, unannounced {unannounced}, announced more than once {repeated}")
    print(f"Jobs by their number of attempts: {dict(sorted(by_attempts.items()))}")
    print(f"Resident MB of the API + the spared worker, after each quarter: {', '.join(memory)}")
    sys.exit(bool(lost or unannounced or early))


if __name__ == "__main__":
    main()
