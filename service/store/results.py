"""Storing a result, whole and summed up on its job. All that takes time is done outside a transaction."""

import zlib
from typing import NamedTuple

from sqlalchemy import Connection, Text, delete, insert, select, type_coerce, update

from lowpeak.service.project import exact_json
from lowpeak.service.project.exact_json import Document
from lowpeak.service.results.points import cheapest_point, points_of, scheduled_points
from lowpeak.service.results.records import Answer
from lowpeak.service.store.columns import Json
from lowpeak.service.store.tables import jobs, results

#: A longer text is compressed, to about a tenth. A curve's may have hundreds of megabytes.
_LONGEST_PLAIN = 8 << 20
_SUMMED_UP = ("status", "cost", "capacities", "lower_bound", "tally", "makespan", "finish_date")


class Packed(NamedTuple):
    """A result as its row has it."""

    document: str
    deflated: bytes | None

    def text(self) -> str:
        return self.document if self.deflated is None else zlib.decompress(self.deflated).decode()

    def answer(self) -> Answer:
        answer: Answer = exact_json.loads(self.text())
        return answer


class Prepared(NamedTuple):
    packed: Packed
    summary: Document


def prepare(answer: Answer) -> Prepared:
    """A curve is summed up by its cheapest point."""
    best = cheapest_point(answer) or points_of(answer)[0]
    summary: Document = {name: best.get(name) for name in _SUMMED_UP}
    summary["points"] = len(scheduled_points(answer)) if "points" in answer else None
    return Prepared(pack(answer), summary)


def pack(answer: Answer) -> Packed:
    # Point by point, as the encoder keeps other threads waiting until it is done.
    points = ",".join(map(exact_json.dumps, answer["points"])) if "points" in answer else None
    text = exact_json.dumps(answer) if points is None else f'{{"points":[{points}]}}'
    return (
        Packed(text, None) if len(text) <= _LONGEST_PLAIN else Packed("null", zlib.compress(text.encode(), 1))
    )


def save_result(connection: Connection, job_id: str, result: Prepared) -> None:
    document, deflated = result.packed
    connection.execute(delete(results).where(results.c.job_id == job_id))
    connection.execute(insert(results), {"job_id": job_id, "document": Json(document), "deflated": deflated})
    connection.execute(update(jobs).where(jobs.c.id == job_id).values(summary=result.summary))


def stored_result(connection: Connection, job_id: str) -> Packed | None:
    query = select(type_coerce(results.c.document, Text), results.c.deflated).where(
        results.c.job_id == job_id
    )
    row = connection.execute(query).first()
    return Packed(*row) if row else None
