"""What a user adds to a plan that came without prices or dates, or changes to ask "what if"."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from math import floor
from typing import Any

from marshmallow import ValidationError, post_load, validate, validates_schema

from service.planning.checks import critical_path_of
from service.planning.resource_names import name_of, resource_ids
from service.project import limits
from service.project.exact_json import Document
from service.project.faults import Fault, InvalidInput
from service.project.money import Money, printed
from service.project.phrases import listed
from service.project.warnings import ProjectWarning, WarningCode, warning
from service.validation.fields import ById, Exact, Many, StrictSchema, Text, Time, Whole, about
from service.validation.loading import load_project

#: An import's warnings of prices, whether each is of the resources that cost 1, and what it goes on to say.
_DEFAULT_PRICES: tuple[tuple[WarningCode, bool, str], ...] = (
    ("default-prices", True, "These have no price, so a unit costs 1"),
    (
        "rates-as-prices",
        False,
        "Unless given a price, a unit of these costs its rate for the working hours left in the plan",
    ),
)


@dataclass(frozen=True)
class Adjustments:
    """A resource is named by its id, or else by its name or id in any letter case."""

    prices: Mapping[str, Decimal] = field(default_factory=dict)
    owned: Mapping[str, int] = field(default_factory=dict)
    #: None lifts a resource's max.
    max: Mapping[str, int | None] = field(default_factory=dict)
    #: The resources that count. The others are dropped, with the demands on them.
    resources: Sequence[str] | None = None
    #: A period or an ISO date. Where lateness has no price, it becomes the deadline.
    due: int | str | None = None
    deadline: int | str | None = None
    #: Sets `due` to this many times the critical path, rounded down.
    due_factor: Decimal | None = None
    tardiness_cost: Decimal | None = None
    #: Those of `due`, `deadline` and `tardiness_cost` that the project is to lose.
    removed: frozenset[str] = frozenset()

    def overridden_by(self, other: "Adjustments") -> "Adjustments":
        changes = {key: value for key, value in vars(other).items() if value is not None}
        changes |= {key: {**getattr(self, key), **getattr(other, key)} for key in ("prices", "owned", "max")}
        if other.due is not None or other.due_factor is not None:
            changes |= {"due": other.due, "due_factor": other.due_factor}
        changes |= dict.fromkeys(other.removed)
        return replace(self, **changes)


class AdjustmentsSchema(StrictSchema):
    prices = ById(Exact(), metadata=about("Unit costs, by a resource's id or name."))
    owned = ById(Whole(0, limits.MAX_CAPACITY))
    max = ById(Whole(0, limits.MAX_CAPACITY, allow_none=True), metadata=about("Null lifts a max."))
    resources = Many(
        Text(limits.MAX_NAME_LENGTH), metadata=about("The resources that count. The others are left out.")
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

    @validates_schema
    def _one_due_date(self, data: Document, **kwargs: Any) -> None:
        if data.get("due") is not None and "due_factor" in data:
            raise ValidationError("Give a due date or a due factor, not both.", "due_factor")

    @post_load
    def _adjustments(self, data: Document, **kwargs: Any) -> Adjustments:
        data |= {key: value.isoformat() for key, value in data.items() if isinstance(value, date)}
        return Adjustments(**data, removed=frozenset(key for key, value in data.items() if value is None))


def adjust(document: Any, adjustments: Adjustments) -> Any:
    """A changed copy of a project, which may still lack prices and dates. It is left for the caller to load.

    Raises `InvalidInput` for a resource that the project does not have.
    """
    if not _has_its_shape(document):
        return document
    adjusted = {key: value for key, value in document.items() if key not in adjustments.removed}
    if adjustments.prices or adjustments.owned or adjustments.max or adjustments.resources is not None:
        _adjust_resources(adjusted, adjustments)
    _adjust_dates(adjusted, adjustments)
    return adjusted


def adjust_plan(
    document: Any, warnings: Iterable[ProjectWarning], adjustments: Adjustments
) -> tuple[Any, list[ProjectWarning]]:
    """Adjusts an imported plan. A default that the user has replaced goes, and its warning follows suit."""
    adjusted, earlier = adjust(document, adjustments), list(warnings)
    if adjusted is document:
        return document, earlier
    #: By code, what is left to say of a default: None if nothing.
    revised: dict[WarningCode, str | None] = {}
    dates = (adjustments.due, adjustments.deadline, adjustments.due_factor, adjustments.tardiness_cost)
    if any(found["code"] == "default-deadline" for found in earlier) and set(dates) != {None}:
        revised["default-deadline"] = None
        if adjusted.get("due") is not None and adjustments.deadline is None:
            adjusted.pop("deadline", None)
    elif document.get("deadline") is not None and "deadline" not in {*adjusted, *adjustments.removed}:
        message = f"The deadline, {document['deadline']}, was dropped: it came no later than the due date."
        earlier.append(warning("deadline-dropped", message))
    if adjustments.prices or any(adjusted.get(key) != document.get(key) for key in ("due", "tardiness_cost")):
        revised["price-recipe"] = (
            "The file has no prices or dates, so those not given follow the price recipe."
        )
    if adjustments.prices or adjustments.resources is not None:
        priced = set(resource_ids(adjustments.prices, document.get("resources", ())).values())
        unpriced = [resource for resource in adjusted["resources"] if resource["id"] not in priced]
        for code, is_one, cause in _DEFAULT_PRICES:
            names = [name_of(resource) for resource in unpriced if (resource.get("unit_cost") == 1) == is_one]
            revised[code] = f"{cause}: {listed(names)}." if names else None
    return adjusted, [
        warning(found["code"], current, found["activities"])
        for found in earlier
        if (current := revised.get(found["code"], found["message"]))
    ]


def _has_its_shape(document: Any) -> bool:
    """Whether there is enough to adjust. If not, loading the project will say what is wrong."""
    if not isinstance(document, dict):
        return False
    resources, activities = document.get("resources", []), document.get("activities")
    return (
        isinstance(resources, list)
        and isinstance(activities, list)
        and all(isinstance(member, dict) for member in (*resources, *activities))
        and all(isinstance(r.get("id"), str) and isinstance(r.get("name") or "", str) for r in resources)
        and len({resource["id"] for resource in resources}) == len(resources)
        and all(isinstance(activity.get("demands") or {}, dict) for activity in activities)
    )


def _adjust_resources(document: Document, adjustments: Adjustments) -> None:
    resources = {resource["id"]: dict(resource) for resource in document.get("resources", ())}
    changes: dict[str, Mapping[str, Money | None]] = {
        "unit_cost": adjustments.prices,
        "owned": adjustments.owned,
        "max": adjustments.max,
    }
    counted = list(resources if adjustments.resources is None else adjustments.resources)
    ids = resource_ids(chain(*changes.values(), counted), resources.values())
    for key, values in changes.items():
        for label, value in values.items():
            resources[ids[label]][key] = None if value is None else printed(value)

    kept = {ids[label] for label in counted}
    document["resources"] = [resource for resource_id, resource in resources.items() if resource_id in kept]
    if len(kept) < len(resources):
        document["activities"] = [
            {**activity, "demands": {key: amount for key, amount in demands.items() if key in kept}}
            if (demands := activity.get("demands"))
            else activity
            for activity in document["activities"]
        ]


def _adjust_dates(document: Document, adjustments: Adjustments) -> None:
    due = adjustments.due
    if due is None and adjustments.due_factor is not None:
        undated = {**document, "due": None, "deadline": 0}
        due = floor(Fraction(adjustments.due_factor) * critical_path_of(load_project(undated)))
    if adjustments.tardiness_cost is not None:
        document["tardiness_cost"] = printed(adjustments.tardiness_cost)
        if due is None and document.get("due") is None and "due" not in adjustments.removed:
            # A price for lateness makes the plan's one date a soft one.
            due = document.get("deadline")
    if due is not None and document.get("tardiness_cost") is not None:
        document["due"] = due
        if adjustments.deadline is None and document.get("deadline") is not None and _due_is_moot(document):
            del document["deadline"]
    elif due is not None and adjustments.deadline is not None:
        raise InvalidInput([Fault("", "A due date beside a deadline needs a tardiness cost.")])
    elif due is not None:
        document["deadline"] = due
    if adjustments.deadline is not None:
        document["deadline"] = adjustments.deadline


def _due_is_moot(document: Document) -> bool:
    """Whether the deadline comes no later than the due date, which could then never be missed."""
    dates = load_project({**document, "resources": [], "activities": [{"id": "any", "duration": 0}]})
    return dates.due is not None and dates.deadline is not None and dates.deadline <= dates.due
