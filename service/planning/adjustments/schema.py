"""The adjustments as JSON."""

from datetime import date
from typing import Any

from marshmallow import ValidationError, fields, post_load, validate, validates_schema

from lowpeak.service.planning.adjustments.activities import WorkSchema
from lowpeak.service.planning.adjustments.lengths import Duration
from lowpeak.service.planning.adjustments.max_lags import MaxLagSchema
from lowpeak.service.planning.adjustments.record import Adjustments
from lowpeak.service.planning.adjustments.uncertainty import GivenEstimateSchema
from lowpeak.service.planning.file_terms import GIVEN
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.limits import MAX_CAPACITY, MAX_NAME_LENGTH
from lowpeak.service.validation.crew_schema import CrewSchema
from lowpeak.service.validation.fields import ById, Exact, Many, StrictSchema, Text, Time, Whole, about
from lowpeak.service.validation.project_schema import AvailabilitySchema
from lowpeak.service.validation.uncertainty_schema import Chance, RiskEventSchema, SpreadField


class _ConstraintsSchema(StrictSchema):
    not_before = Time(allow_none=True)
    finish_by = Time(allow_none=True)
    start = Time(allow_none=True)


class ActualsSchema(StrictSchema):
    start = Time(required=True, metadata=about("When it began."))
    finish = Time(allow_none=True, metadata=about("When it ended, if it has."))
    remaining = Duration("What is left of it. By default, its duration less the time since it began.")
    mode = Text(metadata=about("The one of its modes that it is done in. By default, the one that it had."))


class ProgressReportSchema(StrictSchema):
    date = Time(required=True, metadata=about("The status date. What is left goes on from there."))
    activities = ById(fields.Nested(ActualsSchema), metadata=about("By id, those that have begun."))


class _Pins(ById):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        if isinstance(value, list):
            return dict.fromkeys(map(str, Many(Text()).deserialize(value) or ()))
        return super()._deserialize(value, *args, **kwargs)


class _AsGiven(fields.Field[Any]):
    """Checked, and kept in the form that a project has."""

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        super()._deserialize(value, *args, **kwargs)
        return value


class _NestedAsGiven(_AsGiven, fields.Nested):
    pass


class _SpreadAsGiven(_AsGiven, SpreadField):
    pass


def _spelt(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _spelt(inner) for key, inner in value.items()}
    return value.isoformat() if isinstance(value, date) else value


class AdjustmentsSchema(StrictSchema):
    prices = ById(Exact(), metadata=about("Unit costs, by a resource's id or name."))
    period_costs = ById(Exact(allow_none=True), metadata=about("Likewise. Null removes one."))
    mobilisation_costs = ById(Exact(allow_none=True), metadata=about("Likewise. Null removes one."))
    pay = fields.String(
        validate=validate.OneOf(("project", "stay")),
        metadata=about("How a file's rates become prices: for the whole project, or as `period_cost`."),
    )
    limits = fields.String(
        validate=validate.OneOf(("file", GIVEN)),
        metadata=about("`file` takes the file's units as each max. With `given`, `level` takes none."),
    )
    pins = _Pins(
        Time(allow_none=True),
        metadata=about(
            "Holds activities still: by id, at a time or, with null, at the planned start. Or a list of ids.",
            type=["object", "array"],
            items={"type": "string"},
        ),
    )
    remove_pins = Many(
        Text(), metadata=about("Ids to unpin. Each has again any fixed start that its pin replaced.")
    )
    constraints = ById(
        fields.Nested(_ConstraintsSchema), metadata=about("New dates, by activity. Null drops one.")
    )
    activities = ById(fields.Nested(WorkSchema), metadata=about("A new duration or demands, by activity."))
    progress = fields.Nested(ProgressReportSchema)
    freeze = Time(
        allow_none=True,
        metadata=about(
            "Work that was to start before this stays, or slips only as far as it must. Null lifts it."
        ),
    )
    crew = fields.Nested(
        CrewSchema,
        allow_none=True,
        metadata=about(
            "Lets crews be larger or smaller at the same work, by making modes. Null undoes that."
        ),
    )
    modes = ById(
        Text(allow_none=True), metadata=about("By activity, the mode that it must have. Null frees it.")
    )
    max_lags = Many(fields.Nested(MaxLagSchema), metadata=about("Links whose ends must stay close."))
    owned = ById(Whole(0, MAX_CAPACITY))
    max = ById(Whole(0, MAX_CAPACITY, allow_none=True), metadata=about("Null lifts a max."))
    available = ById(
        Many(_NestedAsGiven(AvailabilitySchema)),
        metadata=about("By resource, in place of its own. An empty list lifts it."),
    )
    resources = Many(
        Text(MAX_NAME_LENGTH), metadata=about("The resources that count. The others are left out.")
    )
    due = Time(
        allow_none=True,
        metadata=about("A period or an ISO date. Where lateness has no price, it becomes the deadline."),
    )
    deadline = Time(allow_none=True, metadata=about("Null removes it, as for `due` and `tardiness_cost`."))
    due_factor = Exact(
        1000,
        validate=validate.Range(min=0, min_inclusive=False, error="Must be more than 0."),
        metadata=about("Sets `due` to this many times the critical path."),
    )
    tardiness_cost = Exact(allow_none=True)
    uncertainty = _SpreadAsGiven()
    estimates = ById(
        fields.Nested(GivenEstimateSchema, allow_none=True), metadata=about("By activity. Null drops one.")
    )
    risks = Many(
        _NestedAsGiven(RiskEventSchema), allow_none=True, metadata=about("In place of the project's own.")
    )
    confidence = Chance(
        allow_none=True, metadata=about("The least chance of meeting the date. Null removes it.")
    )

    @validates_schema
    def _one_due_date(self, data: Document, **kwargs: Any) -> None:
        if data.get("due") is not None and "due_factor" in data:
            raise ValidationError("Give a due date or a due factor, not both.", "due_factor")

    @post_load
    def _adjustments(self, data: Document, **kwargs: Any) -> Adjustments:
        data = _spelt(data)
        return Adjustments(**data, removed=frozenset(key for key, value in data.items() if value is None))
