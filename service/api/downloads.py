"""A job's result, in the format that was asked for."""

import io
import re
from typing import Any

from flask import Response, send_file

from lowpeak.service.api.context import json_answer, service
from lowpeak.service.api.openapi import BYTES
from lowpeak.service.api.owned import no_such_job
from lowpeak.service.api.problems import Problem
from lowpeak.service.api.results import result_text
from lowpeak.service.api.turns import take_turn_for
from lowpeak.service.formats.options import Order, ReadOptionsSchema
from lowpeak.service.formats.writing import write_result
from lowpeak.service.project import exact_json
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.results.records import Answer, Result
from lowpeak.service.results.schemas import CurveSchema, ResultSchema
from lowpeak.service.store import lookup, plans
from lowpeak.service.validation.loading import load_project
from lowpeak.service.web.report import render_report

RESULT_RESPONSE = {
    "description": "The result, a curve, or a file.",
    "content": {
        "application/json": {"schema": {"anyOf": [ResultSchema, CurveSchema]}},
        "text/csv": {},
        "text/html": {},
        "application/xml": {},
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": {},
        "application/octet-stream": {},
    },
}
FILE_RESPONSE = {
    "description": "The bytes of a file, under its own media type.",
    "content": {"application/octet-stream": BYTES, "*/*": {}},
}


def result_answer(
    job: lookup.Job, format: str, order: Order, point: int | None = None, prices: bool = True
) -> Response:
    if not prices and format != "html":
        raise InvalidInput([Fault("/query/prices", "Only the html report can be had without prices.")])
    if format != "json" or point is not None:
        take_turn_for(job["id"])
    text = result_text(job["id"])
    if text is None:
        if job["status"] in lookup.ENDED:
            raise Problem(
                409,
                f"The job has no result: it ended as {job['status']} before it had one.",
                code="no_result",
            )
        raise Problem(
            409,
            f"The job is {job['status']} and has no result yet.",
            {"Retry-After": "1"},
            code="no_result_yet",
        )
    if format == "json" and point is None:
        return Response(text + "\n", mimetype="application/json")
    result: Answer = exact_json.loads(text)
    if point is not None or format != "html":
        result = chosen_point(result, point, "/query/point")
    return json_answer(result) if format == "json" else _file(job, format, result, order, prices=prices)


def chosen_point(answer: Answer, point: int | None, pointer: str) -> Result:
    if "points" not in answer:
        if point is None:
            return answer
        raise InvalidInput([Fault(pointer, "Only a curve has points.")])
    points = answer["points"]
    if point is None or point >= len(points):
        raise InvalidInput([Fault(pointer, f"Choose a point of the curve, from 0 to {len(points) - 1}.")])
    return points[point]


def _file(job: lookup.Job, format: str, result: Answer, order: Order, *, prices: bool) -> Response:
    database = service().database
    if not (stored := plans.project_of(database, job["id"])):
        raise no_such_job()
    if format == "html":
        report = render_report(stored.document, result, prices=prices)
        data, media_type, extension = report.encode(), "text/html", "html"
    elif "points" not in result and not result["schedule"]:
        raise Problem(
            409, f"The result is {result['status']}, so there is no schedule to write.", code="no_schedule"
        )
    else:
        source: dict[str, Any] = {}
        if upload := plans.upload_of(database, job["id"]):
            source = {"source": upload.data, "options": ReadOptionsSchema().load(upload.read_options)}
        try:
            data, media_type, extension, _ = write_result(
                format, load_project(stored.document), result, order=order, **source
            )
        except InvalidInput as error:
            raise InvalidInput(Fault("/query/format", fault.detail) for fault in error.faults) from None
    stem = "-".join(re.findall(r"\w+", job["name"] or ""))[:80] or "schedule"
    response = send_file(
        io.BytesIO(data), as_attachment=True, download_name=f"{stem}.{extension.lstrip('.')}"
    )
    response.content_type = "text/html; charset=utf-8" if format == "html" else media_type
    return response
