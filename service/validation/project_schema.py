"""The shape of a project. `loading` adds the checks that need more than one field."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from marshmallow import ValidationError, fields, post_load, validate

from lowpeak.service.project import limits
from lowpeak.service.project.budget import Budget
from lowpeak.service.project.model import LINK_TYPES, Link
from lowpeak.service.validation.bulk_fields import Records, RecordSchema
from lowpeak.service.validation.calendar_schema import CalendarSchema, WorkingTimeSchema
from lowpeak.service.validation.crew_schema import CrewSchema
from lowpeak.service.validation.demands import DemandField
from lowpeak.service.validation.fields import ById, Exact, Flag, Many, StrictSchema, Text, Time, Whole, about
from lowpeak.service.validation.pins import PinSchema
from lowpeak.service.validation.scalars import kind_of
from lowpeak.service.validation.uncertainty_schema import Chance, EstimateSchema, RiskEventSchema, SpreadField


def _name() -> Text:
    return Text(limits.MAX_NAME_LENGTH, may_be_empty=True, allow_none=True)


def _time(description: str) -> Time:
    return Time(
        allow_none=True, metadata=about(f"{description} A period, or an ISO date if there is a calendar.")
    )


def _calendar(description: str) -> Text:
    return Text(allow_none=True, metadata=about(f"{description} An id of `calendars`; else the default."))


class AvailabilitySchema(StrictSchema):
    begin = Time(required=True, data_key="from", metadata=about("A period, or an ISO date."))
    end = Time(
        allow_none=True,
        data_key="to",
        metadata=about("The period at which it is over, or its last ISO date. Without it, for ever."),
    )
    units = Exact(limits.MAX_CAPACITY, limits.DEMAND_DECIMALS, required=True)


class FileTermsSchema(StrictSchema):
    unit_cost = Exact()
    period_cost = Exact()
    mobilisation_cost = Exact()
    max = Whole(0, limits.MAX_CAPACITY)
    available = Many(fields.Nested(AvailabilitySchema))


class ResourceSchema(RecordSchema):
    id = Text(required=True)
    name = _name()
    unit_cost = Exact(
        metadata=about("The price of each unit of capacity above `owned`. Required, unless it is hired.")
    )
    period_cost = Exact(
        allow_none=True, metadata=about("The price of one unit for each period that it is on site.")
    )
    mobilisation_cost = Exact(allow_none=True, metadata=about("The price of each arrival of one unit."))
    from_file = fields.Nested(
        FileTermsSchema,
        allow_none=True,
        metadata=about("What `adjustments.pay` and `adjustments.limits` put into force."),
    )
    renewable = Flag(
        allow_none=True,
        metadata=about("If false it is used up: a demand is a total, and its capacity their sum."),
    )
    owned = Whole(0, limits.MAX_CAPACITY, allow_none=True, metadata=about("Units that cost nothing."))
    max = Whole(0, limits.MAX_CAPACITY, allow_none=True, metadata=about("The capacity may not pass this."))
    available = Many(
        fields.Nested(AvailabilitySchema),
        allow_none=True,
        metadata=about("The most that may be in use between two dates. At other times only `max` limits it."),
    )


class LinkSchema(RecordSchema):
    id = Text(required=True)
    type = fields.String(validate=validate.OneOf(LINK_TYPES))
    lag = Whole(-limits.MAX_PERIODS, limits.MAX_PERIODS)
    max_lag = Whole(
        -limits.MAX_PERIODS,
        limits.MAX_PERIODS,
        allow_none=True,
        metadata=about("The most by which its ends may be apart."),
    )
    calendar = _calendar("What the lags run on.")
    may_idle = Flag(
        metadata=about("For FF and SF: the finish counts as lasting until its calendar next works.")
    )


class _LinkField(fields.Field[Link]):
    _schema = LinkSchema()

    def __init__(self) -> None:
        parts = {name: field.metadata for name, field in self._schema.fields.items()}
        super().__init__(
            metadata=about(
                "A predecessor's id (finish-to-start, no lag), or an object.",
                type=["string", "object"],
                required=["id"],
                additionalProperties=False,
                properties={
                    "id": {"type": "string", **parts["id"]},
                    "type": {"type": "string", "enum": list(LINK_TYPES)},
                    "lag": {"type": "integer", **parts["lag"]},
                    "max_lag": {"type": ["integer", "null"], **parts["max_lag"]},
                    "calendar": {"type": ["string", "null"], **parts["calendar"]},
                    "may_idle": {"type": "boolean", **parts["may_idle"]},
                },
            )
        )

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Link:
        if isinstance(value, str):
            return Link(value)
        if not isinstance(value, Mapping):
            raise ValidationError(f"Must be an activity's id as text, or an object, not {kind_of(value)}.")
        link = Link(**self._schema.load_record(value))
        if link.max_lag is not None and link.max_lag < link.lag:
            raise ValidationError({"max_lag": [f"Must be at least the link's lag, which is {link.lag:,}."]})
        return link


class ModeSchema(RecordSchema):
    id = Text(required=True)
    duration = Whole(0, limits.MAX_PERIODS, required=True)
    demands = ById(DemandField(), allow_none=True, metadata=about("By resource id."))
    cost = Exact(allow_none=True, metadata=about("What it costs besides its resources."))


class ActivitySchema(RecordSchema):
    id = Text(required=True)
    name = _name()
    duration = Whole(
        0,
        limits.MAX_PERIODS,
        allow_none=True,
        metadata=about("In periods; 0 is a milestone. Only a summary needs none."),
    )
    demands = ById(
        DemandField(),
        allow_none=True,
        metadata=about("By resource id."),
    )
    modes = Records(
        ModeSchema,
        allow_none=True,
        validate=[
            validate.Length(min=1, error="Needs at least one mode. For none, give `duration` instead."),
            validate.Length(max=limits.MAX_MODES_EACH, error="An activity may have at most {max} modes."),
        ],
        metadata=about(
            "In place of `duration` and `demands`. One is chosen. The first is the planner's own."
        ),
    )
    mode = Text(allow_none=True, metadata=about("The id of the one of its `modes` that it must have."))
    keeps_crew = Flag(allow_none=True, metadata=about("If true, `adjustments.crew` gives it no modes."))
    may_wait = Flag(
        allow_none=True,
        metadata=about(
            "Marks started work that follows work to come. `adjustments.crew` makes `start` its earliest."
        ),
    )
    estimate = fields.Nested(
        EstimateSchema,
        allow_none=True,
        metadata=about("Around its duration, in place of the project's `uncertainty`."),
    )
    started = Flag(
        allow_none=True, metadata=about("If true, its `start` and its duration are those of what remains.")
    )
    finished = Flag(allow_none=True, metadata=about("If true, its duration is a fact, and does not vary."))
    calendar = _calendar("The working time that its duration is counted in.")
    predecessors = Many(_LinkField(), allow_none=True)
    not_before = _time("The earliest start.")
    finish_by = _time("The latest finish.")
    start = _time("A fixed start.")
    pin = fields.Nested(
        PinSchema, allow_none=True, metadata=about("Marks `start` as set by `adjustments.pins`.")
    )
    planned_start = _time("Where the planner has it now. It binds nothing.")
    parent = Text(allow_none=True, metadata=about("The id of the summary that this activity belongs to."))
    wbs = Text(
        allow_none=True, metadata=about("The id of the element of the project's `wbs` that groups it.")
    )
    milestone = fields.String(
        validate=validate.OneOf(("start", "finish")),
        error_messages={"invalid": "Must be 'start' or 'finish'. A duration of 0 is what makes a milestone."},
        metadata=about("Whether a milestone is dated with the work after it or the work before it."),
    )


class WbsElementSchema(RecordSchema):
    id = Text(required=True)
    name = _name()
    parent = Text(allow_none=True, metadata=about("The id of an earlier element."))


class FileBudgetSchema(StrictSchema):
    total = Exact(required=True)
    materials = Exact()
    expenses = Exact()
    unscheduled = Exact(metadata=about("For work that is done, summaries and level of effort."))
    unrated = Exact(metadata=about("Sums for labour and plant that no rate explains."))

    @post_load
    def _as_record(self, amounts: dict[str, Decimal], **_: Any) -> Budget:
        return Budget(**amounts)


class ProjectSchema(StrictSchema):
    name = _name()
    due = _time("Each period later than this costs `tardiness_cost`.")
    tardiness_cost = Exact(
        allow_none=True, metadata=about("The price of a late period. Required with `due`.")
    )
    deadline = _time("No schedule may end later. A project has `due`, `deadline` or both.")
    freeze = _time("Work that was to start before this stays, or slips only as far as it must.")
    uncertainty = SpreadField()
    risks = Many(fields.Nested(RiskEventSchema), allow_none=True, metadata={"maxItems": limits.MAX_RISKS})
    confidence = Chance(
        allow_none=True, metadata=about("The least chance of meeting the deadline, or else the due date.")
    )
    calendar = fields.Nested(CalendarSchema, allow_none=True)
    calendars = ById(
        fields.Nested(WorkingTimeSchema), allow_none=True, metadata=about("More calendars, by id.")
    )
    period_minutes = Whole(
        1,
        366 * 24 * 60,
        allow_none=True,
        metadata=about("With no calendar: a period's working minutes, so that messages can count in days."),
    )
    file_budget = fields.Nested(
        FileBudgetSchema,
        allow_none=True,
        metadata=about("What its file says that it costs. It binds nothing."),
    )
    modes_from = fields.Nested(
        CrewSchema,
        allow_none=True,
        metadata=about("The `adjustments.crew` that made its modes. It binds nothing."),
    )
    wbs = Records(
        WbsElementSchema,
        metadata=about(
            "Groups activities in results and exports, and binds nothing.", maxItems=limits.MAX_ACTIVITIES
        ),
    )
    resources = Records(ResourceSchema, metadata={"maxItems": limits.MAX_RESOURCES})
    activities = Records(
        ActivitySchema,
        required=True,
        validate=validate.Length(min=1, error="A project needs at least one activity."),
        metadata={"maxItems": limits.MAX_ACTIVITIES},
    )
