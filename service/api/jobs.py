"""The routes of jobs."""

import re
from typing import Any

from flask import Response, request
from flask_smorest import Blueprint
from marshmallow import RAISE

from service.api.access import admit, client_id
from service.api.bodies import Body, read_body
from service.api.context import json_answer, service
from service.api.downloads import RESULT_RESPONSE, result_answer
from service.api.openapi import guarded, header, request_body
from service.api.owned import no_such_job, own_job
from service.api.problems import Problem
from service.api.request_schemas import JobRequestSchema, JobUploadSchema, ListQuerySchema, ResultQuerySchema
from service.api.response_schemas import JobListSchema, JobSchema
from service.api.submissions import submission_from
from service.api.waiting import MAX_WAIT_SECONDS, wait_if_preferred
from service.project.faults import Fault, InvalidInput
from service.settings.logs import job_log
from service.store import deliveries, endings, lookup
from service.store.submission import Idempotency, IdempotencyKeyReused, QueueFull, add_job, earlier_job
from service.validation.project_schema import ProjectSchema

blueprint = Blueprint("jobs", __name__, url_prefix="/v1/jobs")
blueprint.before_request(admit)

_PREFER = header(
    "Prefer", f"`wait=N` answers when the job ends, or after N seconds, at most {MAX_WAIT_SECONDS}."
)


@blueprint.post("")
@guarded(
    *(400, 413, 415, 422, 429),
    requestBody=request_body(JobRequestSchema, JobUploadSchema),
    parameters=[header("Idempotency-Key", "Sent again with the same request, it returns the first job.")],
)
@blueprint.response(202, JobSchema, headers={"Location": {"schema": {"type": "string"}}})
def submit() -> Response:
    """Submit a job"""
    with read_body() as body:
        job_id = _accept(body)
    response = json_answer(own_job(job_id), 202)
    response.location = f"/v1/jobs/{job_id}"
    # Only now, so that the answer shows the job as queued however quick a worker is.
    service().broker.announce_jobs()
    return response


def _accept(body: Body) -> str:
    database, limit, idempotency = service().database, service().settings.max_queued, _idempotency(body)
    try:
        if not (job_id := earlier_job(database, client_id(), idempotency)):
            job_id = add_job(database, submission_from(body, idempotency), limit)
            job_log(job_id).info("job accepted")
    except IdempotencyKeyReused:
        detail = "This Idempotency-Key came with a different request before. Use a new one for a new job."
        raise InvalidInput([Fault("", detail)]) from None
    except QueueFull:
        detail = f"A key may have at most {limit:,} queued jobs. Wait for some to start, or cancel some."
        raise Problem(429, detail, {"Retry-After": "10"}) from None
    return job_id


@blueprint.get("")
@guarded(422)
@blueprint.arguments(ListQuerySchema, location="query", unknown=RAISE)
@blueprint.response(200, JobListSchema)
def list_jobs(query: dict[str, Any]) -> Response:
    """List jobs, newest first"""
    limit = query["limit"]
    filters = (query.get("cursor"), query.get("status", ()), query.get("tag", ()))
    jobs = lookup.list_jobs(service().database, client_id(), limit + 1, *filters)
    return json_answer({"jobs": jobs[:limit], "next": jobs[limit - 1]["id"] if jobs[limit:] else None})


@blueprint.get("/<job_id>")
@guarded(404, parameters=[_PREFER])
@blueprint.response(200, JobSchema)
def show(job_id: str) -> Response:
    """Get a job, without its schedule"""
    return _job_answer(job_id)


def _job_answer(job_id: str) -> Response:
    job = own_job(job_id)
    if job["status"] not in lookup.ENDED and (seconds := wait_if_preferred(job_id)):
        response = json_answer(own_job(job_id))
        response.headers["Preference-Applied"] = f"wait={seconds}"
        return response
    return json_answer(job)


@blueprint.delete("/<job_id>")
@guarded(404)
@blueprint.response(204)
def delete(job_id: str) -> None:
    """Delete a job

    One that has not ended is stopped, and sends no webhook.
    """
    own_job(job_id)
    endings.delete_job(service().database, job_id)
    job_log(job_id).info("job deleted")


@blueprint.get("/<job_id>/result")
@guarded(404, 409, 422, responses={200: RESULT_RESPONSE})
@blueprint.arguments(ResultQuerySchema, location="query", unknown=RAISE)
def result(query: dict[str, Any], job_id: str) -> Response:
    """Get a job's result, or its best so far"""
    return result_answer(own_job(job_id), query["format"], query.get("point"), query["order"])


@blueprint.get("/<job_id>/project")
@guarded(404)
@blueprint.response(200, ProjectSchema)
def project(job_id: str) -> Response:
    """Get the project that was submitted

    It has its adjustments, and if it came as a file it is converted.
    """
    own_job(job_id)
    if stored := lookup.project_of(service().database, job_id):
        return json_answer(stored.document)
    raise no_such_job()


@blueprint.post("/<job_id>/cancel")
@guarded(404, parameters=[_PREFER])
@blueprint.response(200, JobSchema)
def cancel(job_id: str) -> Response:
    """Stop a job and keep its best

    A running job ends within two seconds. One that has ended stays as it is.
    """
    if own_job(job_id)["status"] not in lookup.ENDED:
        endings.cancel_job(service().database, job_id)
        job_log(job_id).info("cancellation requested")
        service().broker.announce_webhook()
    return _job_answer(job_id)


@blueprint.post("/<job_id>/webhook/resend")
@guarded(404, 409)
@blueprint.response(202, JobSchema)
def resend(job_id: str) -> Response:
    """Send a job's webhook again, under the same id"""
    job = own_job(job_id)
    if not deliveries.send_again(service().database, job_id):
        raise Problem(409, "The job has not ended yet." if job["webhook"] else "The job has no webhook.")
    response = json_answer(own_job(job_id), 202)
    service().broker.announce_webhook()
    return response


def _idempotency(body: Body) -> Idempotency | None:
    key = request.headers.get("Idempotency-Key")
    if key is None:
        return None
    if not re.fullmatch(r"[ -~]{1,255}", key):
        raise Problem(400, "An Idempotency-Key is 1 to 255 printable ASCII characters.")
    return Idempotency(key, body.digest())
