"""The routes that look at a project and queue nothing."""

import io
from typing import Any

from flask import Response, request, send_file
from flask_smorest import Blueprint
from marshmallow import RAISE, Schema

from lowpeak.service.api.access import admit
from lowpeak.service.api.bodies import Body, read_body
from lowpeak.service.api.check_schemas import (
    CheckAnswerSchema,
    PriceSheetQuerySchema,
    PriceSheetRequestSchema,
    PriceSheetUploadSchema,
)
from lowpeak.service.api.context import json_answer
from lowpeak.service.api.downloads import FILE_RESPONSE
from lowpeak.service.api.openapi import guarded, header, request_body
from lowpeak.service.api.projects import Faults, load_members, project_from
from lowpeak.service.api.request_schemas import CheckRequestSchema, CheckUploadSchema
from lowpeak.service.intake import Accepted
from lowpeak.service.planning.adjustments import Adjustments
from lowpeak.service.planning.checks import check_project
from lowpeak.service.project.exact_json import Document

blueprint = Blueprint("checks", __name__, url_prefix="/v1/checks")
blueprint.before_request(admit)
_REFUSALS = (400, 413, 415, 422, 429)
_MEDIA_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@blueprint.post("")
@guarded(
    "check_project",
    *_REFUSALS,
    requestBody=request_body(CheckRequestSchema, CheckUploadSchema),
    parameters=[header("Prefer", "`return=minimal` leaves out `project`.")],
)
@blueprint.response(200, CheckAnswerSchema)
def check() -> Response:
    """Validate a project, convert a file, or price a schedule"""
    body = read_body()
    members, accepted = _accepted(body, CheckRequestSchema, CheckUploadSchema)
    answer: Document = {**check_project(accepted.project, members.get("schedule"), accepted.warnings)}
    is_minimal = "return=minimal" in request.headers.get("Prefer", "")
    if (body.files or members.get("adjustments")) and not is_minimal:
        answer["project"] = accepted.document
    if "file" in body.files:
        answer["format"] = accepted.format
    if accepted.columns:
        answer["columns"] = accepted.columns
    if accepted.projects:
        answer["projects"] = accepted.projects
    if sheet := accepted.price_sheet:
        answer["price_sheet"] = {"adjustments": _as_json(sheet.adjustments), "warnings": sheet.warnings}
    return json_answer(answer)


@blueprint.post("/price-sheet")
@guarded(
    "write_price_sheet",
    *_REFUSALS,
    requestBody=request_body(PriceSheetRequestSchema, PriceSheetUploadSchema),
    responses={200: FILE_RESPONSE},
)
@blueprint.arguments(PriceSheetQuerySchema, location="query", unknown=RAISE)
def price_sheet(query: dict[str, Any]) -> Response:
    """Get a project's own price sheet, to fill in and send back as `prices`"""
    _, accepted = _accepted(read_body(), PriceSheetRequestSchema, PriceSheetUploadSchema)
    format = query["format"]
    return send_file(
        io.BytesIO(accepted.as_price_sheet(format)),
        _MEDIA_TYPES[format],
        as_attachment=True,
        download_name=f"prices.{format}",
    )


def _accepted(body: Body, as_json: type[Schema], as_upload: type[Schema]) -> tuple[Document, Accepted]:
    faults = Faults()
    members = load_members(body, as_json, as_upload, faults)
    with faults.gathered():
        accepted, _ = project_from(body, members)
    faults.refuse_if_any()
    return members, accepted


def _as_json(adjustments: Adjustments) -> Document:
    """Only what they say."""
    unsaid = Adjustments()
    said = {key: value for key, value in vars(adjustments).items() if value != getattr(unsaid, key)}
    removed = said.pop("removed", ())
    return said | dict.fromkeys(sorted(removed))
