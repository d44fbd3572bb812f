"""The shape of what may turn out otherwise: a spread, an estimate, a risk and a confidence."""

from collections.abc import Mapping
from typing import Any

from marshmallow import ValidationError, fields, validate, validates_schema

from lowpeak.service.project import limits
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.model import LINK_TYPES
from lowpeak.service.project.phrases import quoted
from lowpeak.service.project.uncertainty import TYPICAL, Spread
from lowpeak.service.validation.fields import Exact, Many, StrictSchema, Text, Time, Whole, about
from lowpeak.service.validation.scalars import kind_of

EFFECTS = ("delay", "loss", "link")
_HOLDS_PLANNED = "the range must hold the planned duration, which is 1."


class Chance(Exact):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(1, **kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        try:
            return super()._deserialize(value, *args, **kwargs)
        except ValidationError:
            raise ValidationError("Must be a number from 0 to 1, such as 0.8 for 80%.") from None


class _SpreadSchema(StrictSchema):
    min = Exact(
        limits.MAX_SPREAD, validate=validate.Range(max=1, error=f"Must be at most 1: {_HOLDS_PLANNED}")
    )
    max = Exact(limits.MAX_SPREAD, validate=validate.Range(1, error=f"Must be at least 1: {_HOLDS_PLANNED}"))
    correlation = Chance()


class SpreadField(fields.Field[Spread]):
    _schema = _SpreadSchema()

    def __init__(self) -> None:
        properties = {
            name: {"type": "number", **field.metadata} for name, field in self._schema.fields.items()
        }
        description = "`typical`, or the least and greatest multiple of each duration, and their correlation."
        metadata = about(
            description, type=["string", "object"], additionalProperties=False, properties=properties
        )
        super().__init__(allow_none=True, metadata=metadata)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Spread:
        if value == "typical":
            return TYPICAL
        if not isinstance(value, Mapping):
            given = quoted(value) if isinstance(value, str) else kind_of(value)
            raise ValidationError(f"Must be 'typical', or an object with `min` and `max`, not {given}.")
        return Spread(**self._schema.load(value))


class EstimateSchema(StrictSchema):
    min = Exact(limits.MAX_PERIODS, required=True, metadata=about("The shortest duration, in periods."))
    max = Exact(limits.MAX_PERIODS, required=True, metadata=about("The longest."))

    @validates_schema
    def _is_in_order(self, data: Document, **kwargs: Any) -> None:
        if data["min"] > data["max"]:
            raise ValidationError(f"Must be at most `max`, which is {data['max']:,f}.", "min")


class DelaySchema(StrictSchema):
    activities = Many(
        Text(), required=True, validate=validate.Length(min=1, error="Needs at least one activity.")
    )
    duration = Whole(
        1, limits.MAX_PERIODS, required=True, metadata=about("The periods more that each takes.")
    )


class LossSchema(StrictSchema):
    resource = Text(required=True)
    units = Whole(1, limits.MAX_CAPACITY, required=True)
    begin = Time(required=True, data_key="from", metadata=about("A period, or an ISO date."))
    end = Time(
        required=True, data_key="to", metadata=about("The period at which it is over, or its last ISO date.")
    )
    duration = Whole(
        1,
        limits.MAX_PERIODS,
        allow_none=True,
        metadata=about("With it, for only so long, anywhere in that range."),
    )


class ExtraLinkSchema(StrictSchema):
    predecessor = Text(required=True)
    successor = Text(required=True)
    type = fields.String(validate=validate.OneOf(LINK_TYPES))
    lag = Whole(-limits.MAX_PERIODS, limits.MAX_PERIODS)


class RiskEventSchema(StrictSchema):
    id = Text(allow_none=True)
    name = Text(limits.MAX_NAME_LENGTH, may_be_empty=True, allow_none=True)
    probability = Chance(required=True)
    delay = fields.Nested(DelaySchema, metadata=about("Some activities take longer."))
    loss = fields.Nested(LossSchema, metadata=about("Units of a resource are lost for a while."))
    link = fields.Nested(ExtraLinkSchema, metadata=about("There is one more link."))

    @validates_schema
    def _has_one_effect(self, data: Document, **kwargs: Any) -> None:
        if sum(effect in data for effect in EFFECTS) != 1:
            raise ValidationError("A risk has exactly one effect: a `delay`, a `loss` or a `link`.")
