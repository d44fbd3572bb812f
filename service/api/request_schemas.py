"""What a request may hold."""

import re
import socket
from contextlib import suppress
from datetime import UTC, datetime
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

from flask_smorest.fields import Upload
from marshmallow import ValidationError, fields, validate

from lowpeak.service.api.context import service
from lowpeak.service.formats.options import ORDERS, ReadOptionsSchema
from lowpeak.service.planning.adjustments import AdjustmentsSchema
from lowpeak.service.planning.solving import KINDS
from lowpeak.service.project import exact_json
from lowpeak.service.project.limits import MAX_CURVE_POINTS, MAX_NAME_LENGTH
from lowpeak.service.settings.addresses import may_call, refusal
from lowpeak.service.settings.signing import signing_key
from lowpeak.service.store.lookup import STATUSES
from lowpeak.service.validation.fields import Many, StrictSchema, Text, Whole, about
from lowpeak.service.validation.options_schema import OptionsSchema
from lowpeak.service.validation.project_schema import ProjectSchema
from lowpeak.service.validation.scalars import kind_of
from lowpeak.service.validation.starts import STARTS_METADATA

JOB_ID = r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"
FORMATS = ("json", "csv", "xlsx", "mspdi", "xer", "pmxml", "html")
_MAX_TAGS = 50
MAX_SCENARIOS = 1000
_MOST_PRIORITY = 1_000_000
#: A job is read at every poll.
_METADATA_BYTES = 4096


class _Deferred(fields.Nested):
    """Documented by its schema, but read later, with the checks that need more than the schema."""

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        return value


class _Tags(fields.List[str]):
    def __init__(self, description: str) -> None:
        super().__init__(Text(), metadata=about(description, maxItems=_MAX_TAGS))

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if not isinstance(value, list) or len(value) > _MAX_TAGS:
            raise ValidationError(f"Must be a list of at most {_MAX_TAGS} texts.")
        return list(dict.fromkeys(super()._deserialize(value, *args, **kwargs)))


class _Metadata(fields.Raw):
    def __init__(self) -> None:
        description = f"Any JSON object of up to {_METADATA_BYTES:,} bytes. It is given back untouched."
        super().__init__(allow_none=True, metadata=about(description, type=["object", "null"]))

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if not isinstance(value, dict):
            raise ValidationError(f"Must be an object, not {kind_of(value)}.")
        try:
            size = len(exact_json.dumps(value).encode())
        except ValueError:
            raise ValidationError("Must hold only what JSON allows.") from None
        if size > _METADATA_BYTES:
            raise ValidationError(f"May have at most {_METADATA_BYTES:,} bytes as JSON, and has {size:,}.")
        return value


def _check_url(url: str) -> None:
    """No message quotes the URL, which may hold a token."""
    try:
        parts = urlsplit(url)
        host = parts.hostname or ""
        well_formed = parts.port != 0 and host.encode("idna") and url.isprintable() and " " not in url
    except ValueError:
        well_formed = False
    if not well_formed or parts.scheme not in ("http", "https"):
        raise ValidationError("Must be an http or https URL, such as https://example.com/hooks.")
    if parts.username is not None:
        raise ValidationError("Must hold no user name or password. The signature shows who is calling.")
    # Names are judged when they are called. An address, however it is spelt, can be refused now.
    with suppress(ValueError, OSError):
        if not may_call(ip_address(host if ":" in host else socket.inet_aton(host)), service().settings):
            raise ValidationError(refusal(host))


def _check_secret(secret: str) -> None:
    with suppress(ValueError):
        if len(signing_key(secret)) >= 16:
            return
    raise ValidationError(
        "Must be whsec_ and then at least 16 bytes in base64, as from: echo whsec_$(openssl rand -base64 32)"
    )


class WebhookRequestSchema(StrictSchema):
    url = Text(2000, required=True, validate=_check_url, metadata=about("Called when it ends."))
    secret = Text(
        validate=_check_secret,
        metadata=about("`whsec_` and base64. By default, the one that `lowpeak keys secret` prints."),
    )


class WhatIfSchema(StrictSchema):
    job = Text(required=True, metadata=about("An earlier job of the same key."))
    point = Whole(0, MAX_CURVE_POINTS, metadata=about("Which point of that job's curve, counting from 0."))


class StartFromSchema(WhatIfSchema):
    job = Text(metadata=about("An earlier job of the same key."))
    starts = fields.Raw(metadata=STARTS_METADATA)


class _EarlierJob(fields.Nested):
    """An object, or the job's id alone."""

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        return super()._deserialize({"job": value} if isinstance(value, str) else value, *args, **kwargs)


class _StartFrom(_EarlierJob):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        loaded = super()._deserialize(value, *args, **kwargs)
        if ("job" in loaded) == ("starts" in loaded) or ("point" in loaded and "job" not in loaded):
            raise ValidationError("Must have either `job`, with a `point` for a curve, or `starts`.")
        return loaded


class _PlanSchema(StrictSchema):
    project = _Deferred(ProjectSchema)
    adjustments = fields.Nested(AdjustmentsSchema, allow_none=True)


class _FilesSchema(StrictSchema):
    file = Upload(metadata=about("A plan in any format that is read, in place of `project`."))
    prices = Upload(metadata=about("A price sheet. `adjustments` override it."))
    read_options = _Deferred(ReadOptionsSchema)

    def on_bind_field(self, field_name: str, field_obj: fields.Field[Any]) -> None:
        """The form at /docs then starts blank, and not with a made-up value in every part."""
        blank: Any = [] if field_name in ("tags", "scenarios") else ""
        field_obj.metadata = {**field_obj.metadata, "example": blank}


class JobRequestSchema(_PlanSchema):
    """`project` may be left out when `start_from` names a job, and must be with `what_if`."""

    kind = fields.String(validate=validate.OneOf(KINDS), allow_none=True)
    options = _Deferred(OptionsSchema, allow_none=True)
    webhook = fields.Nested(WebhookRequestSchema, allow_none=True)
    tags = _Tags("To find the job by.")
    start_from = _StartFrom(StartFromSchema, allow_none=True)
    what_if = _EarlierJob(WhatIfSchema, allow_none=True)
    name = Text(MAX_NAME_LENGTH, allow_none=True, metadata=about("A label. By default, the project's name."))
    metadata = _Metadata()
    priority = Whole(
        -_MOST_PRIORITY,
        _MOST_PRIORITY,
        allow_none=True,
        metadata=about("Among the queued jobs of its key, higher goes first."),
    )


class ScenarioSchema(StrictSchema):
    name = Text(MAX_NAME_LENGTH, required=True, metadata=about("Of its job."))
    kind = fields.String(validate=validate.OneOf(KINDS), allow_none=True)
    adjustments = fields.Nested(AdjustmentsSchema, allow_none=True)
    options = _Deferred(OptionsSchema, allow_none=True)
    metadata = _Metadata()


class _Scenarios(Many):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if isinstance(value, list) and not 1 <= len(value) <= MAX_SCENARIOS:
            raise ValidationError(f"Must be a list of 1 to {MAX_SCENARIOS:,} scenarios, not {len(value):,}.")
        return super()._deserialize(value, *args, **kwargs)


class BatchRequestSchema(JobRequestSchema):
    """The members of a job, which all the scenarios share."""

    scenarios = _Scenarios(
        fields.Nested(ScenarioSchema),
        required=True,
        metadata=about(
            "Each becomes a job. Its members come on top of the batch's.", minItems=1, maxItems=MAX_SCENARIOS
        ),
    )


class CheckRequestSchema(_PlanSchema):
    schedule = fields.Raw(allow_none=True, metadata=STARTS_METADATA)


class JobUploadSchema(_FilesSchema, JobRequestSchema):
    pass


class BatchUploadSchema(_FilesSchema, BatchRequestSchema):
    pass


class CheckUploadSchema(_FilesSchema, CheckRequestSchema):
    pass


class _Moment(fields.String):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        try:
            # An address that was not escaped has a space for the plus of its zone.
            moment = datetime.fromisoformat(re.sub(r"(:[0-9.]+) (?=\d\d:?\d\d$)", r"\1+", str(value)))
            return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
        except (ValueError, OverflowError):
            raise ValidationError(
                "Must be an ISO date or time, such as 2027-03-01 or 2027-03-01T08:00Z."
            ) from None


def _id(of: str, description: str) -> fields.String:
    return fields.String(
        validate=validate.Regexp(f"^{JOB_ID}$", error=f"Must be the id of a {of}."),
        metadata=about(description),
    )


class PageQuerySchema(StrictSchema):
    limit = fields.Integer(load_default=50, validate=validate.Range(1, 200))
    cursor = fields.String(
        validate=validate.Regexp(f"^{JOB_ID}$", error="Must be the `next` of an earlier page."),
        metadata=about("The `next` of the page before."),
    )


class ListQuerySchema(PageQuerySchema):
    status = fields.List(fields.String(validate=validate.OneOf(STATUSES)), metadata=about("Any of these."))
    tag = _Tags("All of these.")
    created_after = _Moment(
        metadata=about("At or after this ISO date or time, which is in UTC unless it says.")
    )
    created_before = _Moment(metadata=about("Before this one."))
    parent = _id("job", "Only those that started from this job.")
    batch = _id("batch", "Only those of this batch.")


class TableQuerySchema(StrictSchema):
    format = fields.String(load_default="json", validate=validate.OneOf(("json", "csv")))


class ProjectQuerySchema(StrictSchema):
    point = fields.Integer(
        validate=validate.Range(min=0),
        metadata=about("A point of a curve, whose finish is then the deadline."),
    )


class FileQuerySchema(StrictSchema):
    order = fields.String(
        load_default="constraints",
        validate=validate.OneOf(ORDERS),
        metadata=about(
            "How a planner's file holds a delayed activity: by a constraint, or where it can by a link."
        ),
    )
    point = fields.Integer(validate=validate.Range(min=0), metadata=about("One point of a curve, from 0."))
    prices = fields.Boolean(metadata=about("False leaves every price and cost out of the `html` report."))


class ResultQuerySchema(FileQuerySchema):
    format = fields.String(
        load_default="json",
        validate=validate.OneOf(FORMATS),
        metadata=about("A generated client expects JSON here. It gets the others from `download_result`."),
    )
