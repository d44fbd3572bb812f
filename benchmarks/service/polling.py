"""Getting and listing jobs with 100,000 stored. Target: a poll takes under 20 ms at the median."""

import random
import time
import uuid

from sqlalchemy import insert, select

from benchmarks.service.rig import cluster, spread
from lowpeak.service.store.clients import create_key
from lowpeak.service.store.database import Database
from lowpeak.service.store.tables import costs, jobs, projects, results, tags, webhooks
from tests.stack.client import Client, network
from tests.stack.jobs import solve_all

STORED = 100_000
CALLS = 200


def copy_the_job(database: Database) -> list[str]:
    """Fills the store with copies of its one job."""
    ids = [str(uuid.UUID(int=number)) for number in range(STORED)]
    for table in (jobs, projects, results, costs, tags, webhooks):
        key = "id" if table is jobs else "job_id"
        with database.writing() as connection:
            row = connection.execute(select(table)).one()._asdict()
        for first in range(0, STORED, 5000):
            with database.writing() as connection:
                connection.execute(
                    insert(table), [row | {key: job_id} for job_id in ids[first : first + 5000]]
                )
    return ids


def main() -> None:
    chance = random.Random(0)
    for database in ("sqlite", "postgresql"):
        with cluster(database) as running:
            client = Client(running.client.url, create_key(running.database, "poller"))
            body = {"project": network(3), "options": {"algorithm": "early-start"}, "tags": ["common"]}
            client.post("/v1/jobs", json=body | {"webhook": {"url": "http://127.0.0.1/never-called"}})
            solve_all(running.database)
            ids = copy_the_job(running.database)
            with running.database.writing() as connection:
                if database == "postgresql":
                    connection.exec_driver_sql(
                        "ANALYZE"
                    )  # Autovacuum would have, in the time that real jobs take.
            for route in (
                "/{id}",
                "?cursor={id}",
                "?status=succeeded",
                "?status=failed",
                "?tag=common",
                "?tag=rare",
                "?parent={id}",
            ):
                seconds = []
                for job_id in chance.sample(ids, CALLS):
                    began = time.perf_counter()
                    client.get("/v1/jobs" + route.format(id=job_id)).raise_for_status()
                    seconds.append(time.perf_counter() - began)
                print(f"{database:<11} GET /v1/jobs{route:<18} {spread(seconds)}", flush=True)


if __name__ == "__main__":
    main()
