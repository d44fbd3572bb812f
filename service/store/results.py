"""Storing a result: whole, summed up on its job, and spread over the analysts' tables."""

from sqlalchemy import Connection, delete, insert, select, update

from service.project.exact_json import Document
from service.results.points import cheapest_point, points_of, scheduled_points
from service.results.records import COST_PARTS, HIRE_PARTS, Answer
from service.store.tables import capacities, costs, hires, jobs, results, schedules


def save_result(connection: Connection, job_id: str, answer: Answer) -> None:
    connection.execute(delete(results).where(results.c.job_id == job_id))
    connection.execute(insert(results), {"job_id": job_id, "document": answer})
    connection.execute(update(jobs).where(jobs.c.id == job_id).values(summary=_summary(answer)))


def stored_result(connection: Connection, job_id: str) -> Answer | None:
    answer: Answer | None = connection.scalar(select(results.c.document).where(results.c.job_id == job_id))
    return answer


def tabulate(connection: Connection, job_id: str, answer: Answer | None) -> None:
    for number, point in enumerate(scheduled_points(answer)):
        key = {"job_id": job_id, "point": number}
        money: Document = {name: point["cost"][name] for name in COST_PARTS}
        money |= {name: point["cost"].get(name) for name in HIRE_PARTS}
        connection.execute(
            insert(costs), {**key, **money, "status": point["status"], "makespan": point["makespan"]}
        )
        if point["capacities"]:
            rows = [
                {**key, "position": position, "resource": resource, "capacity": capacity}
                for position, (resource, capacity) in enumerate(point["capacities"].items())
            ]
            connection.execute(insert(capacities), rows)
        times = ("start", "finish", "start_date", "finish_date")
        rows = [
            {
                **key,
                "position": position,
                "activity": entry["id"],
                **{name: entry.get(name) for name in times},
            }
            for position, entry in enumerate(point["schedule"])
        ]
        connection.execute(insert(schedules), rows)
        stays = [
            (name, stay) for name, usage in point.get("usage", {}).items() for stay in usage.get("hire", ())
        ]
        rows = [
            {
                **key,
                "position": position,
                "resource": name,
                **{part: stay.get(part) for part in (*times, "units")},
            }
            for position, (name, stay) in enumerate(stays)
        ]
        if rows:
            connection.execute(insert(hires), rows)


def _summary(answer: Answer) -> Document:
    """A curve is summed up by its cheapest point."""
    best = cheapest_point(answer) or points_of(answer)[0]
    summary: Document = {name: best.get(name) for name in ("status", "cost", "capacities", "lower_bound")}
    return summary | {"points": len(scheduled_points(answer)) if "points" in answer else None}
