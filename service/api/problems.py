"""Every error as an RFC 9457 problem."""

import errno
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from lowpeak.service.api.context import json_answer
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.ways_out import in_json
from lowpeak.service.settings.logs import log
from lowpeak.service.store.database import DatabaseUnavailable
from lowpeak.service.store.submission import IdempotencyKeyReused
from lowpeak.service.validation.messages import faults_of

MEDIA_TYPE = "application/problem+json"
#: Of a problem that names none of its own. Codes are public: add to them, and never rename one.
_CODES = {
    401: "unauthorized",
    403: "forbidden",
    404: "no_such_route",
    405: "method_not_allowed",
    413: "too_large",
    415: "unsupported_media_type",
    422: "invalid_request",
}
_KEY_REUSED = Fault(
    "", "This Idempotency-Key came with a different request before. Use a new one for a new request."
)


class Problem(Exception):
    def __init__(
        self, status: int, detail: str, headers: Mapping[str, str] | None = None, *, code: str = ""
    ) -> None:
        super().__init__(detail)
        self.code = code
        self.status = status
        self.detail = detail
        self.headers = headers or {}


def problem_document(status: int, detail: str, code: str = "") -> dict[str, Any]:
    code = code or _CODES.get(status, "malformed_request" if status < 500 else "internal_error")
    return {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "code": code,
        "detail": detail,
    }


def answer_errors_as_problems(app: Flask) -> None:
    app.register_error_handler(Problem, _stated)
    app.register_error_handler(InvalidInput, lambda error: invalid(error.faults))
    app.register_error_handler(
        IdempotencyKeyReused, lambda _: invalid([_KEY_REUSED], "idempotency_key_reused")
    )
    app.register_error_handler(HTTPException, _from_framework)
    app.register_error_handler(DatabaseUnavailable, _unavailable)
    app.register_error_handler(Exception, _unexpected)


def _stated(problem: Problem) -> Response:
    response = json_answer(
        problem_document(problem.status, problem.detail, problem.code), problem.status, MEDIA_TYPE
    )
    response.headers.update(problem.headers)
    return response


def invalid(faults: Sequence[Fault], code: str = "") -> Response:
    detail = f"The request has {len(faults):,} faults, listed in `errors`."
    if len(faults) == 1:
        detail = str(faults[0])
    detail += in_json(next((fault.read_options for fault in faults if fault.read_options), None))
    errors = [_error(fault) for fault in faults]
    return json_answer(problem_document(422, detail, code) | {"errors": errors}, 422, MEDIA_TYPE)


def _error(fault: Fault) -> dict[str, Any]:
    error: dict[str, Any] = {"pointer": fault.pointer, "detail": fault.detail}
    if fault.place:
        error["place"] = fault.place
    if fault.read_options:
        error["read_options"] = fault.read_options
    return error


def _from_framework(error: HTTPException) -> Response:
    if messages := getattr(error, "data", {}).get("messages"):
        return invalid(faults_of(messages))
    if isinstance(error, MethodNotAllowed):
        allowed = ", ".join(sorted(error.valid_methods or ()))
        return _stated(Problem(405, f"This route takes {allowed}.", {"Allow": allowed}))
    detail = "There is no such route. /docs lists them." if error.code == 404 else error.description
    return _stated(Problem(error.code or 500, detail or error.name))


def _unavailable(error: DatabaseUnavailable) -> Response:
    log.warning("the database is away: %s", error)
    return _stated(
        Problem(
            503,
            "The database is unavailable. Try again shortly.",
            {"Retry-After": "5"},
            code="database_unavailable",
        )
    )


def _unexpected(error: Exception) -> Response:
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        log.error("the disk is full: %s", error)
        return _stated(Problem(503, "The service's disk is full.", {"Retry-After": "60"}, code="disk_full"))
    job_id = (request.view_args or {}).get("job_id")
    log.error("%s %s failed", request.method, request.url_rule, exc_info=error, extra={"job_id": job_id})
    return _stated(Problem(500, "The service met an error of its own. Its log has the cause."))
