"""Applies adjustments to a project's JSON."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import chain
from math import floor
from typing import Any

from lowpeak.service.planning import file_terms
from lowpeak.service.planning.adjustments.activities import with_work
from lowpeak.service.planning.adjustments.crew import with_crew_sizes, with_fixed_modes
from lowpeak.service.planning.adjustments.max_lags import with_max_lags
from lowpeak.service.planning.adjustments.record import RESOURCE_FIELDS, Adjustments
from lowpeak.service.planning.adjustments.uncertainty import with_estimates
from lowpeak.service.planning.checks import critical_path_of
from lowpeak.service.planning.file_terms import AT_HAND
from lowpeak.service.planning.pins import unpinned, with_dates
from lowpeak.service.planning.resource_names import resource_ids
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.money import Money, printed
from lowpeak.service.validation.known import note
from lowpeak.service.validation.loading import load_project


def adjust(document: Any, adjustments: Adjustments) -> Any:
    """A changed copy of a project, which may still lack prices and dates. It is left for the caller to load.

    Raises `InvalidInput` for a resource that the project does not have.
    """
    if not _has_its_shape(document):
        return document
    adjusted = {key: value for key, value in document.items() if key not in adjustments.removed}
    # Set last, as a confidence is a fault for as long as nothing is uncertain.
    confidence = adjusted.pop("confidence", None)
    adjusted |= {
        key: given
        for key in ("uncertainty", "risks", "freeze")
        if (given := getattr(adjustments, key)) is not None
    }
    if (
        any(getattr(adjustments, key) for key in (*RESOURCE_FIELDS, "available", "pay", "limits"))
        or adjustments.resources is not None
    ):
        _adjust_resources(adjusted, adjustments)
    if adjustments.activities:
        adjusted = with_work(adjusted, adjustments.activities)
    if adjustments.estimates:
        adjusted["activities"] = with_estimates(adjusted, adjustments.estimates)
    if adjustments.crew is not None or "crew" in adjustments.removed:
        adjusted = with_crew_sizes(adjusted, adjustments.crew)
    if adjustments.modes:
        adjusted["activities"] = with_fixed_modes(adjusted["activities"], adjustments.modes)
    if adjustments.max_lags:
        adjusted["activities"] = with_max_lags(adjusted, adjustments.max_lags)
    if adjustments.remove_pins:
        adjusted["activities"] = unpinned(adjusted["activities"], adjustments.remove_pins)
    if adjustments.pins or adjustments.constraints:
        adjusted["activities"] = with_dates(adjusted["activities"], adjustments.pins, adjustments.constraints)
    _adjust_dates(adjusted, adjustments)
    if (confidence := confidence if adjustments.confidence is None else adjustments.confidence) is not None:
        adjusted["confidence"] = confidence
    if adjustments.is_level and adjusted.get("due") is None and adjusted.get("deadline") is None:
        # A project must have a date, though levelling sets it aside.
        adjusted |= {"due": 0, "tardiness_cost": 0}
    return adjusted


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
        key: getattr(adjustments, name) for name, key in RESOURCE_FIELDS.items()
    }
    included = list(resources if adjustments.resources is None else adjustments.resources)
    ids = resource_ids(chain(*changes.values(), adjustments.available, included), resources.values())
    paid_by_period = {ids[label] for label, price in adjustments.period_costs.items() if price is not None}
    limited_by_name = {ids[label] for label in adjustments.max}
    for name, resource in resources.items():
        if adjustments.pay == "stay":
            file_terms.pay_by_the_stay(resource)
        elif adjustments.pay:
            file_terms.pay_for_the_project(resource)
        if name in paid_by_period:
            file_terms.drop_rate_as_price(resource)
        wants_file = adjustments.limits == "file" or (
            adjustments.limits == AT_HAND and resource.get("max") is None
        )
        if wants_file and name not in limited_by_name:
            file_terms.limit_as_in_the_file(resource)
    for key, values in changes.items():
        for label, value in values.items():
            resources[ids[label]][key] = None if value is None else printed(value)
    for label, ranges in adjustments.available.items():
        resources[ids[label]]["available"] = list(ranges)

    kept = {ids[label] for label in included}
    document["resources"] = [resource for resource_id, resource in resources.items() if resource_id in kept]
    if len(kept) < len(resources):
        document["activities"] = [_with_only(activity, kept) for activity in document["activities"]]
        if isinstance(risks := document.get("risks"), list):
            document["risks"] = [risk for risk in risks if not _is_loss_of(risk, resources.keys() - kept)]


def _is_loss_of(risk: Any, resources: set[str]) -> bool:
    loss = risk.get("loss") if isinstance(risk, dict) else None
    return isinstance(loss, dict) and str(loss.get("resource")) in resources


def _with_only(way: Any, resources: set[str]) -> Any:
    """Of an activity, or one of its modes."""
    if not isinstance(way, dict):
        return way
    if isinstance(demands := way.get("demands"), dict):
        way = {**way, "demands": {key: amount for key, amount in demands.items() if key in resources}}
    if isinstance(modes := way.get("modes"), list):
        way = {**way, "modes": [_with_only(mode, resources) for mode in modes]}
    return way


def _adjust_dates(document: Document, adjustments: Adjustments) -> None:
    due = adjustments.due
    if due is None and adjustments.due_factor is not None:
        undated = {**document, "due": None, "deadline": 0}
        project = load_project(undated)
        note(undated, project)
        due = floor(Fraction(adjustments.due_factor) * critical_path_of(project))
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
        raise InvalidInput([Fault("", "A due date beside a deadline needs a cost for being late.")])
    elif due is not None:
        document["deadline"] = due
    if adjustments.deadline is not None:
        document["deadline"] = adjustments.deadline


def _due_is_moot(document: Document) -> bool:
    """Whether the deadline comes no later than the due date, which could then never be missed."""
    dates = load_project(
        {**document, "resources": [], "risks": None, "wbs": [], "activities": [{"id": "any", "duration": 0}]}
    )
    return dates.due is not None and dates.deadline is not None and dates.deadline <= dates.due
