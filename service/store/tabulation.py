"""Spreads a result over the analysts' tables, in batches that hold up no other writer for long."""

from collections import defaultdict
from collections.abc import Iterator

from sqlalchemy import Connection, Table, delete, exists, func, insert, select, tuple_

from lowpeak.service.project.exact_json import Document
from lowpeak.service.results.points import scheduled_points
from lowpeak.service.results.records import COST_PARTS, HIRE_PARTS, Answer, Scheduled
from lowpeak.service.store.tables import capacities, costs, hires, schedules
from lowpeak.solver.garbage import collection_paused

BATCH_ROWS = 10_000
_TIMES = ("start", "finish", "start_date", "finish_date")

Batch = dict[Table, list[Document]]


def batches(job_id: str, answer: Answer | None) -> Iterator[tuple[Batch, bool]]:
    """Each with whether it is the last. There is always one."""
    batch: Batch = defaultdict(list)
    size = 0
    for number, point in enumerate(scheduled_points(answer)):
        for table, row in _rows(point):
            if size == BATCH_ROWS:
                yield batch, False
                batch, size = defaultdict(list), 0
            batch[table].append({"job_id": job_id, "point": number, **row})
            size += 1
    yield batch, True


@collection_paused()  # Others wait for this transaction.
def write(connection: Connection, batch: Batch) -> None:
    for table, rows in batch.items():
        connection.execute(insert(table), rows)


def has_rows(connection: Connection, job_id: str) -> bool:
    """A point's cost is the first of its rows to be written, and the last to be erased."""
    return bool(connection.scalar(select(exists().where(costs.c.job_id == job_id))))


def finish_of_cheapest(connection: Connection, job_id: str) -> Document:
    """The `makespan` of a job's cheapest point, and its schedule's last date. Empty if it has no rows."""
    points = select(costs.c.point, costs.c.makespan).where(costs.c.job_id == job_id)
    cheapest = connection.execute(points.order_by(costs.c.total, costs.c.point).limit(1)).first()
    if cheapest is None:
        return {}
    last_date = select(func.max(schedules.c.finish_date)).where(
        schedules.c.job_id == job_id, schedules.c.point == cheapest.point
    )
    return {"makespan": cheapest.makespan, "finish_date": connection.scalar(last_date)}


def erase_some(connection: Connection, job_id: str) -> bool:
    """At most a batch of a job's rows. True once none is left."""
    room = BATCH_ROWS
    for table in (schedules, hires, capacities):
        own = table.c.job_id == job_id
        some = select(table.c.point, table.c.position).where(own).order_by(table.c.point, table.c.position)
        last = connection.execute(some.offset(room).limit(1)).first()
        within = [] if last is None else [tuple_(table.c.point, table.c.position) < tuple_(*last)]
        room -= connection.execute(delete(table).where(own, *within)).rowcount
        if last is not None:
            return False
    connection.execute(delete(costs).where(costs.c.job_id == job_id))
    return True


def _rows(point: Scheduled) -> Iterator[tuple[Table, Document]]:
    money: Document = {name: point["cost"].get(name) for name in (*COST_PARTS, *HIRE_PARTS, "modes")}
    yield costs, money | {"status": point["status"], "makespan": point["makespan"]}
    for position, (resource, capacity) in enumerate(point["capacities"].items()):
        yield capacities, {"position": position, "resource": resource, "capacity": capacity}
    for position, entry in enumerate(point["schedule"]):
        yield (
            schedules,
            {
                "position": position,
                "activity": entry["id"],
                **{name: entry.get(name) for name in (*_TIMES, "mode")},
            },
        )
    stays = ((name, stay) for name, usage in point.get("usage", {}).items() for stay in usage.get("hire", ()))
    for position, (name, stay) in enumerate(stays):
        yield (
            hires,
            {"position": position, "resource": name, **{part: stay.get(part) for part in (*_TIMES, "units")}},
        )
