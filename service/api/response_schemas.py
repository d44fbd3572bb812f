"""The shapes of answers, for the OpenAPI document. Nothing is loaded or dumped through them."""

from typing import Any

from marshmallow import Schema, fields, validate

from lowpeak.service.api.request_schemas import FORMATS
from lowpeak.service.planning.solving import KINDS
from lowpeak.service.results.schemas import CostSchema, ResultSchema
from lowpeak.service.store.batches import BATCH_STATUSES
from lowpeak.service.store.lookup import ENDED, STATUSES
from lowpeak.service.store.submission import MOST_CHANGES_LISTED
from lowpeak.service.validation.fields import about
from lowpeak.service.validation.options_schema import OptionsSchema

_NULLABLE: dict[str, Any] = {"required": True, "allow_none": True}


def _one_of(*choices: str, **kwargs: Any) -> fields.String:
    return fields.String(validate=validate.OneOf(choices), **{"required": True, **kwargs})


class FaultSchema(Schema):
    pointer = fields.String(required=True, metadata=about("A JSON pointer into the body, or /query/NAME."))
    detail = fields.String(required=True)
    place = fields.String(metadata=about("What the pointer stands for, as a planner calls it."))
    read_options = fields.Dict(
        metadata=about("An example of reading the file differently, if that may help.")
    )


class ProblemSchema(Schema):
    type = fields.String(required=True)
    title = fields.String(required=True)
    status = fields.Integer(required=True)
    code = fields.String(required=True, metadata=about("Names the kind of problem, and never changes."))
    detail = fields.String(required=True)
    errors = fields.List(fields.Nested(FaultSchema), metadata=about("Every fault, on a 422."))


class ProgressSchema(Schema):
    cost = fields.Decimal(
        **_NULLABLE, metadata=about("Of the best schedule that the result route can serve.")
    )
    lower_bound = fields.Decimal(**_NULLABLE)
    points = fields.Integer(**_NULLABLE, metadata=about("How many points a curve has so far."))
    evaluations = fields.Integer(required=True)
    seconds = fields.Float(required=True)
    compiling = fields.Boolean(
        required=True, metadata=about("Whether the search is waiting for the solver to be compiled.")
    )


class JobErrorSchema(Schema):
    code = _one_of("solver_crashed", "worker_lost")
    message = fields.String(required=True)


class WebhookAttemptSchema(Schema):
    at = fields.DateTime(required=True)
    status_code = fields.Integer(**_NULLABLE)
    error = fields.String(**_NULLABLE)


class WebhookSchema(Schema):
    url = fields.String(required=True)
    status = _one_of("waiting", "pending", "delivered", "failed")
    next_attempt_at = fields.DateTime(**_NULLABLE)
    attempts = fields.List(fields.Nested(WebhookAttemptSchema), required=True)


class ChangeSchema(Schema):
    field = fields.String(required=True, metadata=about("What changed. More may be added."))
    id = fields.String(metadata=about("Of the resource or the activity."))
    name = fields.String(metadata=about("Its name, or else its id."))
    was = fields.Raw(**_NULLABLE)
    now = fields.Raw(**_NULLABLE)
    periods_a_day = fields.Float(metadata=about("Beside a price for each period, if days are known."))


class AnnouncedJobSchema(Schema):
    id = fields.String(required=True)
    kind = _one_of(*KINDS)
    name = fields.String(**_NULLABLE, metadata=about("As it was given, or else the project's."))
    tags = fields.List(fields.String(), required=True)
    metadata = fields.Dict(**_NULLABLE, metadata=about("As it was sent."))
    priority = fields.Integer(required=True)
    batch = fields.String(**_NULLABLE, metadata=about("The batch that it is a scenario of."))
    parent = fields.String(**_NULLABLE, metadata=about("The job that a what-if started from."))
    parent_point = fields.Integer(**_NULLABLE, metadata=about("The point of its curve, if one was chosen."))
    file = fields.String(**_NULLABLE, metadata=about("The name of the file that the project was read from."))
    period_minutes = fields.Integer(**_NULLABLE, metadata=about("The project's, if it has no calendar."))
    adjustments = fields.Dict(
        **_NULLABLE, metadata=about("As they were sent. Null if an earlier version took it.")
    )
    changes = fields.List(
        fields.Nested(ChangeSchema),
        **_NULLABLE,
        metadata=about(
            f"The first {MOST_CHANGES_LISTED} ways in which it differs from its parent or its file."
        ),
    )
    change_count = fields.Integer(**_NULLABLE, metadata=about("How many there are in all."))
    status = _one_of(*STATUSES)
    queue_position = fields.Integer(**_NULLABLE, metadata=about("From 1, among the queued jobs of its key."))
    created_at = fields.DateTime(required=True)
    started_at = fields.DateTime(**_NULLABLE)
    finished_at = fields.DateTime(**_NULLABLE)
    attempts = fields.Integer(required=True, metadata=about("How many times a worker has taken it."))
    options = fields.Nested(OptionsSchema, required=True)
    progress = fields.Nested(ProgressSchema, required=True)
    result_status = _one_of("optimal", "feasible", "infeasible", "unknown", allow_none=True)
    cost = fields.Nested(
        CostSchema, **_NULLABLE, metadata=about("The best so far; a curve's cheapest point.")
    )
    capacities = fields.Dict(values=fields.Integer(), **_NULLABLE)
    tally = fields.Dict(
        **_NULLABLE, metadata=about("As in the result. Null if an earlier version solved it.")
    )
    makespan = fields.Integer(**_NULLABLE)
    finish_date = fields.String(**_NULLABLE, metadata=about("Null without a calendar."))
    result_url = fields.String(required=True)
    formats = fields.List(
        _one_of(*FORMATS), required=True, metadata=about("Those that the result can be had in now.")
    )
    error = fields.Nested(JobErrorSchema, **_NULLABLE)


class JobSchema(AnnouncedJobSchema):
    webhook = fields.Nested(WebhookSchema, **_NULLABLE)
    result = fields.Nested(
        ResultSchema, metadata=about("Only from a submission that waited for it, and not of a curve.")
    )


class JobEventSchema(Schema):
    type = _one_of(*(f"job.{status}" for status in ENDED))
    timestamp = fields.DateTime(required=True)
    data = fields.Nested(AnnouncedJobSchema, required=True)


class JobListSchema(Schema):
    jobs = fields.List(fields.Nested(JobSchema), required=True)
    next = fields.String(**_NULLABLE, metadata=about("The `cursor` of the next page."))


class _BatchFieldsSchema(Schema):
    id = fields.String(required=True)
    name = fields.String(**_NULLABLE, metadata=about("As it was given, or else the project's."))
    metadata = fields.Dict(**_NULLABLE, metadata=about("As it was sent."))
    adjustments = fields.Dict(
        required=True, metadata=about("Those that all its jobs have, as they were sent.")
    )
    status = _one_of(*BATCH_STATUSES)
    counts = fields.Dict(values=fields.Integer(), required=True, metadata=about("Its jobs, by status."))
    created_at = fields.DateTime(required=True)
    finished_at = fields.DateTime(**_NULLABLE)
    table_url = fields.String(required=True)


class ListedBatchSchema(_BatchFieldsSchema):
    webhook = fields.Nested(WebhookSchema, **_NULLABLE)


class AnnouncedBatchSchema(_BatchFieldsSchema):
    jobs = fields.List(
        fields.Nested(JobSchema), required=True, metadata=about("In the order of the scenarios.")
    )


class BatchSchema(AnnouncedBatchSchema, ListedBatchSchema):
    pass


class BatchEventSchema(Schema):
    type = _one_of("batch.finished")
    timestamp = fields.DateTime(required=True)
    data = fields.Nested(AnnouncedBatchSchema, required=True)


class BatchListSchema(Schema):
    batches = fields.List(fields.Nested(ListedBatchSchema), required=True)
    next = fields.String(**_NULLABLE, metadata=about("The `cursor` of the next page."))


class TableRowSchema(Schema):
    name = fields.String(required=True)
    job = fields.String(required=True)
    kind = _one_of(*KINDS)
    status = _one_of(*STATUSES)
    result_status = _one_of("optimal", "feasible", "infeasible", "unknown", allow_none=True)
    cost = fields.Decimal(**_NULLABLE, metadata=about("The total. Of a curve, that of its cheapest point."))
    resource_cost = fields.Decimal(**_NULLABLE)
    tardiness_cost = fields.Decimal(**_NULLABLE)
    lower_bound = fields.Decimal(**_NULLABLE)
    makespan = fields.Integer(**_NULLABLE)
    finish_date = fields.String(**_NULLABLE)
    capacities = fields.Dict(values=fields.Integer(), required=True)


class TableSchema(Schema):
    rows = fields.List(fields.Nested(TableRowSchema), required=True, metadata=about("One for each job."))


class HealthSchema(Schema):
    status = _one_of("ok")
