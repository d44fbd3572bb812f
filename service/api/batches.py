"""The routes of batches."""

import io
from functools import partial
from typing import Any

from flask import Response, send_file
from flask_smorest import Blueprint
from marshmallow import RAISE

from lowpeak.service.api.access import admit, client_id
from lowpeak.service.api.bodies import MAX_PARTS, Body, read_body
from lowpeak.service.api.context import base_url, json_answer, service
from lowpeak.service.api.openapi import guarded, header, request_body
from lowpeak.service.api.owned import own_batch, own_batch_or_none
from lowpeak.service.api.problems import Problem
from lowpeak.service.api.request_schemas import (
    MAX_SCENARIOS,
    BatchRequestSchema,
    BatchUploadSchema,
    PageQuerySchema,
    TableQuerySchema,
)
from lowpeak.service.api.response_schemas import BatchListSchema, BatchSchema, TableSchema
from lowpeak.service.api.scenarios import batch_from
from lowpeak.service.api.submissions import idempotency_of, queue_full
from lowpeak.service.api.turns import end_turn
from lowpeak.service.api.waiting import PREFER, wait_if_preferred
from lowpeak.service.formats.sheets.tables import csv_of
from lowpeak.service.results.job_table import flattened, row_of
from lowpeak.service.settings.logs import log
from lowpeak.service.store import batches, deliveries, endings
from lowpeak.service.store.submission import QueueFull, add_batch, earlier_batch
from lowpeak.service.store.tables import OF_BATCHES

blueprint = Blueprint("batches", __name__, url_prefix="/v1/batches")
blueprint.before_request(admit)

_SCENARIOS = [{"name": "As planned"}, {"name": "Two days later", "adjustments": {"due": 14}}]
_TABLE = {
    "description": "A row for each job, in the order of the scenarios.",
    "content": {"application/json": {"schema": TableSchema}, "text/csv": {}},
}


@blueprint.post("")
@guarded(
    "submit_batch",
    *(400, 413, 415, 422, 429),
    requestBody=request_body(BatchRequestSchema, BatchUploadSchema, scenarios=_SCENARIOS),
    parameters=[
        header("Idempotency-Key", "Sent again with the same request, it returns the first batch."),
        PREFER,
    ],
)
@blueprint.response(202, BatchSchema, headers={"Location": {"schema": {"type": "string"}}})
def submit() -> Response:
    """Submit one project with many scenarios

    All are accepted, or none.
    """
    batch = _accept(read_body(MAX_PARTS + MAX_SCENARIOS))
    end_turn()
    broker = service().broker
    broker.soon(partial(broker.announce_jobs, batch["counts"]["queued"]))
    response = _after_waiting(batch, 202)
    response.location = f"{service().settings.prefix}/v1/batches/{batch['id']}"
    return response


def _accept(body: Body) -> batches.Batch:
    database, idempotency = service().database, idempotency_of(body)
    try:
        if not (batch := earlier_batch(database, client_id(), idempotency, base_url())):
            batch = add_batch(database, *batch_from(body, idempotency), service().settings.max_queued)
            log.info("batch %s accepted, with %d jobs", batch["id"], len(batch["jobs"]))
    except QueueFull:
        raise queue_full() from None
    return batch


def _after_waiting(batch: batches.Batch, status: int = 200) -> Response:
    if batch["status"] == "finished" or not (seconds := wait_if_preferred(batches.has_finished, batch["id"])):
        return json_answer(batch, status)
    # A submission was accepted, even if its batch has been deleted since.
    batch = (own_batch_or_none(batch["id"]) or batch) if status == 202 else own_batch(batch["id"])
    response = json_answer(batch, status)
    response.headers["Preference-Applied"] = f"wait={seconds}"
    return response


@blueprint.get("")
@guarded("list_batches", 422)
@blueprint.arguments(PageQuerySchema, location="query", unknown=RAISE)
@blueprint.response(200, BatchListSchema)
def list_batches(query: dict[str, Any]) -> Response:
    """List batches, newest first"""
    limit = query["limit"]
    found = batches.list_batches(service().database, client_id(), limit + 1, base_url(), query.get("cursor"))
    return json_answer(
        {"batches": found[:limit], "next": found[limit - 1]["id"] if len(found) > limit else None}
    )


@blueprint.get("/<batch_id>")
@guarded("get_batch", 404, parameters=[PREFER])
@blueprint.response(200, BatchSchema)
def show(batch_id: str) -> Response:
    """Get a batch, with its jobs"""
    return _after_waiting(own_batch(batch_id))


@blueprint.get("/<batch_id>/table")
@guarded("get_batch_table", 404, 422, responses={200: _TABLE})
@blueprint.arguments(TableQuerySchema, location="query", unknown=RAISE)
def table(query: dict[str, Any], batch_id: str) -> Response:
    """Get the results of a batch as one table, or their best so far"""
    rows = list(map(row_of, own_batch(batch_id)["jobs"]))
    if query["format"] == "json":
        return json_answer({"rows": rows})
    file = io.BytesIO(csv_of(flattened(rows)))
    return send_file(file, "text/csv", as_attachment=True, download_name="scenarios.csv")


@blueprint.delete("/<batch_id>")
@guarded("delete_batch", 404)
@blueprint.response(204)
def delete(batch_id: str) -> None:
    """Delete a batch and its jobs

    One that has not finished is stopped, and sends no webhook.
    """
    own_batch(batch_id)
    endings.delete_batch(service().database, batch_id)
    log.info("batch %s deleted", batch_id)


@blueprint.post("/<batch_id>/cancel")
@guarded("cancel_batch", 404, parameters=[PREFER])
@blueprint.response(200, BatchSchema)
def cancel(batch_id: str) -> Response:
    """Stop the jobs of a batch, and keep their best"""
    if own_batch(batch_id)["status"] != "finished":
        endings.cancel_batch(service().database, batch_id)
        log.info("batch %s: cancellation requested", batch_id)
        service().broker.soon(service().broker.announce_webhook)
    return _after_waiting(own_batch(batch_id))


@blueprint.post("/<batch_id>/webhook/resend")
@guarded("resend_batch_webhook", 404, 409)
@blueprint.response(202, BatchSchema)
def resend(batch_id: str) -> Response:
    """Send a batch's webhook again, under the same id"""
    batch = own_batch(batch_id)
    if not deliveries.send_again(service().database, batch_id, OF_BATCHES):
        if batch["webhook"]:
            raise Problem(409, "The batch has not finished yet.", code="not_ended")
        raise Problem(409, "The batch has no webhook.", code="no_webhook")
    response = json_answer(own_batch(batch_id), 202)
    service().broker.soon(service().broker.announce_webhook)
    return response
