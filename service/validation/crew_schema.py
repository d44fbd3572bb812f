"""The ranges within which crews may change, as the adjustments give them and a project records them."""

from typing import Any

from marshmallow import ValidationError, fields, post_load, validate, validates_schema

from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.limits import DEMAND_DECIMALS, MAX_CREW_MULTIPLE, MAX_NAME_LENGTH
from lowpeak.service.project.money import printed
from lowpeak.service.validation.fields import ById, Exact, Many, StrictSchema, Text, about

_HAS_PLANNED = "the range must hold the planned crew, which is 1."


def _least(**kwargs: Any) -> Exact:
    rule = validate.Range(0, 1, min_inclusive=False, error=f"Must be above 0 and at most 1: {_HAS_PLANNED}")
    return Exact(MAX_CREW_MULTIPLE, DEMAND_DECIMALS, validate=rule, **kwargs)


def _most(**kwargs: Any) -> Exact:
    rule = validate.Range(1, error=f"Must be at least 1: {_HAS_PLANNED}")
    return Exact(MAX_CREW_MULTIPLE, DEMAND_DECIMALS, validate=rule, **kwargs)


class CrewRangeSchema(StrictSchema):
    min = _least(required=True)
    max = _most(required=True)

    @post_load
    def _printed(self, data: Document, **kwargs: Any) -> Document:
        return {key: printed(value) for key, value in data.items()}


class _Ranges(ById):
    def __init__(self, description: str) -> None:
        super().__init__(
            fields.Nested(CrewRangeSchema, allow_none=True),
            metadata=about(description, type=["object", "array"], items={"type": "string"}),
        )

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if isinstance(value, list):
            return Many(Text(MAX_NAME_LENGTH)).deserialize(value)
        return super()._deserialize(value, *args, **kwargs)


class CrewSchema(StrictSchema):
    min = _least(metadata=about("The least multiple of a crew's planned size."))
    max = _most(metadata=about("The greatest."))
    activities = _Ranges(
        "By id, a range of its own; null drops one. Or a list of the only ones that may change."
    )
    resources = _Ranges("Likewise, by id or name. An activity's own range comes first.")

    @validates_schema
    def _is_whole(self, data: Document, **kwargs: Any) -> None:
        needs_range = not data or any(not isinstance(value, dict) for value in data.values())
        if missing := [key for key in ("min", "max") if needs_range and key not in data]:
            raise ValidationError({key: ["Missing: a range needs both `min` and `max`."] for key in missing})
        if all(isinstance(data.get(key), list) for key in ("activities", "resources")):
            raise ValidationError(
                "Confine it to a list of activities or of resources, not both.", "resources"
            )

    @post_load
    def _spelt_out(self, data: Document, **kwargs: Any) -> Document:
        """A list takes the range for itself."""
        usual = {key: printed(data.pop(key)) for key in ("min", "max") if key in data}
        lists = {key: dict.fromkeys(names, usual) for key, names in data.items() if isinstance(names, list)}
        return data | (lists or usual)
