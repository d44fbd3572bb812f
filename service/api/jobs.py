"""The routes of jobs."""

from typing import Any

from flask import Response
from flask_smorest import Blueprint
from marshmallow import EXCLUDE, RAISE
from simplejson import RawJSON

from lowpeak.service.api.access import admit, client_id
from lowpeak.service.api.bodies import Body, read_body
from lowpeak.service.api.context import base_url, json_answer, service
from lowpeak.service.api.downloads import FILE_RESPONSE, RESULT_RESPONSE, result_answer
from lowpeak.service.api.openapi import guarded, header, request_body
from lowpeak.service.api.owned import no_such_job, own_job, own_job_or_none
from lowpeak.service.api.parents import load_question
from lowpeak.service.api.problems import Problem
from lowpeak.service.api.request_schemas import (
    FORMATS,
    FileQuerySchema,
    JobRequestSchema,
    JobUploadSchema,
    ListQuerySchema,
    ProjectQuerySchema,
    ResultQuerySchema,
)
from lowpeak.service.api.response_schemas import JobListSchema, JobSchema
from lowpeak.service.api.results import result_text
from lowpeak.service.api.submissions import idempotency_of, queue_full, submission_from
from lowpeak.service.api.turns import end_turn, take_turn_for
from lowpeak.service.api.waiting import PREFER, wait_if_preferred
from lowpeak.service.settings.logs import job_log
from lowpeak.service.store import deliveries, endings, lookup, plans
from lowpeak.service.store.submission import QueueFull, add_job, earlier_job
from lowpeak.service.validation.project_schema import ProjectSchema

blueprint = Blueprint("jobs", __name__, url_prefix="/v1/jobs")
blueprint.before_request(admit)

_FORMAT = {
    "name": "format",
    "in": "path",
    "required": True,
    "schema": {"type": "string", "enum": list(FORMATS)},
}


@blueprint.post("")
@guarded(
    "submit_job",
    *(400, 413, 415, 422, 429),
    requestBody=request_body(JobRequestSchema, JobUploadSchema),
    parameters=[
        header("Idempotency-Key", "Sent again with the same request, it returns the first job."),
        PREFER,
    ],
)
@blueprint.response(202, JobSchema, headers={"Location": {"schema": {"type": "string"}}})
def submit() -> Response:
    """Submit a job"""
    job = _accept(read_body())
    end_turn()
    service().broker.soon(service().broker.announce_jobs)
    response = _after_waiting(job, is_submission=True)
    response.location = f"{service().settings.prefix}/v1/jobs/{job['id']}"
    return response


def _accept(body: Body) -> lookup.Job:
    database, limit, idempotency = service().database, service().settings.max_queued, idempotency_of(body)
    try:
        if not (job := earlier_job(database, client_id(), idempotency, base_url())):
            job = add_job(database, submission_from(body, idempotency), limit)
            job_log(job["id"]).info("job accepted")
    except QueueFull:
        raise queue_full() from None
    return job


@blueprint.get("")
@guarded("list_jobs", 422)
@blueprint.arguments(ListQuerySchema, location="query", unknown=RAISE)
@blueprint.response(200, JobListSchema)
def list_jobs(query: dict[str, Any]) -> Response:
    """List jobs, newest first"""
    limit = query.pop("limit")
    jobs = lookup.list_jobs(service().database, client_id(), limit + 1, base_url(), **query)
    return json_answer({"jobs": jobs[:limit], "next": jobs[limit - 1]["id"] if len(jobs) > limit else None})


@blueprint.get("/<job_id>")
@guarded("get_job", 404, parameters=[PREFER])
@blueprint.response(200, JobSchema)
def show(job_id: str) -> Response:
    """Get a job, without its schedule"""
    return _after_waiting(own_job(job_id))


def _after_waiting(job: lookup.Job, *, is_submission: bool = False) -> Response:
    status = 202 if is_submission else 200
    with_result = is_submission and job["kind"] != "curve"
    is_worth_it = with_result or job["status"] not in lookup.ENDED
    if not (is_worth_it and (seconds := wait_if_preferred(lookup.has_ended, job["id"]))):
        return json_answer(job, status)
    # A submission was accepted, even if its job has been deleted since.
    job = (own_job_or_none(job["id"]) or job) if is_submission else own_job(job["id"])
    if with_result and job["status"] in lookup.ENDED and (text := result_text(job["id"])):
        job["result"] = RawJSON(text)
    response = json_answer(job, status)
    response.headers["Preference-Applied"] = f"wait={seconds}"
    return response


@blueprint.delete("/<job_id>")
@guarded("delete_job", 404)
@blueprint.response(204)
def delete(job_id: str) -> None:
    """Delete a job

    One that has not ended is stopped, and sends no webhook.
    """
    own_job(job_id)
    endings.delete_job(service().database, job_id)
    job_log(job_id).info("job deleted")


@blueprint.get("/<job_id>/result")
@guarded("get_result", 404, 409, 422, 429, responses={200: RESULT_RESPONSE})
@blueprint.arguments(ResultQuerySchema, location="query", unknown=RAISE)
def result(query: dict[str, Any], job_id: str) -> Response:
    """Get a job's result, or its best so far"""
    return result_answer(own_job(job_id), **query)


@blueprint.get("/<job_id>/result/<format>")
@guarded("download_result", 404, 409, 422, 429, responses={200: FILE_RESPONSE}, parameters=[_FORMAT])
@blueprint.arguments(FileQuerySchema, location="query", unknown=RAISE)
def download(query: dict[str, Any], job_id: str, format: str) -> Response:
    """Get a job's result as a file"""
    job = own_job(job_id)
    if format not in FORMATS:
        raise Problem(
            404, f"There is no such format. This job has {', '.join(job['formats']) or 'no result'}."
        )
    return result_answer(job, format, **query)


@blueprint.get("/<job_id>/project")
@guarded("get_project", 404, 422, 429)
@blueprint.arguments(ProjectQuerySchema, location="query", unknown=EXCLUDE)
@blueprint.response(200, ProjectSchema)
def project(query: dict[str, Any], job_id: str) -> Response:
    """Get the project that was submitted

    It has its adjustments, and if it came as a file it is converted.
    """
    if own_job(job_id)["batch"]:
        take_turn_for(job_id)
    if "point" in query:
        return json_answer(load_question(job_id, query["point"], "/query").earlier.imported.document)
    if text := plans.project_text(service().database, job_id):
        return Response(text + "\n", mimetype="application/json")
    raise no_such_job()


@blueprint.post("/<job_id>/cancel")
@guarded("cancel_job", 404, parameters=[PREFER])
@blueprint.response(200, JobSchema)
def cancel(job_id: str) -> Response:
    """Stop a job and keep its best

    A running job ends within two seconds. One that has ended stays as it is.
    """
    if own_job(job_id)["status"] not in lookup.ENDED:
        endings.cancel_job(service().database, job_id)
        job_log(job_id).info("cancellation requested")
        service().broker.soon(service().broker.announce_webhook)
    return _after_waiting(own_job(job_id))


@blueprint.post("/<job_id>/webhook/resend")
@guarded("resend_webhook", 404, 409)
@blueprint.response(202, JobSchema)
def resend(job_id: str) -> Response:
    """Send a job's webhook again, under the same id"""
    job = own_job(job_id)
    if not deliveries.send_again(service().database, job_id):
        if job["webhook"]:
            raise Problem(409, "The job has not ended yet.", code="not_ended")
        raise Problem(409, "The job has no webhook.", code="no_webhook")
    response = json_answer(own_job(job_id), 202)
    service().broker.soon(service().broker.announce_webhook)
    return response
