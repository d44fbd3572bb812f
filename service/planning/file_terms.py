"""Puts what a planner's file says of its resources into force, where that is asked for."""

from collections.abc import Iterator, Sequence

from lowpeak.service.planning.resource_names import name_of
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.model import Project
from lowpeak.service.project.names import resource_names
from lowpeak.service.project.phrases import listed
from lowpeak.service.project.warnings import ProjectWarning, warning
from lowpeak.service.results.checker import Audit

#: As the adjustment `limits`: a resource's max, or else the file's units.
AT_HAND = "at hand"
#: Likewise: a resource's max, and nothing of the file.
GIVEN = "given"


def pay_by_the_stay(resource: Document) -> None:
    """A resource with neither a rate nor a cost per use keeps its price."""
    if prices := {
        key: price for key, price in _terms(resource).items() if key in ("period_cost", "mobilisation_cost")
    }:
        resource.update(prices, unit_cost=0)


def pay_for_the_project(resource: Document) -> None:
    if "unit_cost" in (terms := _terms(resource)) and (
        "period_cost" in resource or "mobilisation_cost" in resource
    ):
        resource["unit_cost"] = terms["unit_cost"]
        resource.pop("period_cost", None)
        resource.pop("mobilisation_cost", None)


def drop_rate_as_price(resource: Document) -> None:
    """A period cost that the user gives takes the place of the price that an import made of the same rate."""
    if "unit_cost" in resource and resource["unit_cost"] == _terms(resource).get("unit_cost"):
        resource["unit_cost"] = 0


def limit_as_in_the_file(resource: Document) -> None:
    terms = _terms(resource)
    if "max" in terms:
        resource["max"] = terms["max"]
    given, more = resource.get("available") or [], terms.get("available") or []
    if more and isinstance(given, list) and isinstance(more, list):
        resource["available"] = [*given, *(limit for limit in more if limit not in given)]


def asked_in_vain(
    resources: Sequence[Document], pay: str | None, *, wants_limits: bool
) -> Iterator[ProjectWarning]:
    if pay == "stay" and all(
        r.get("period_cost") is None and r.get("mobilisation_cost") is None for r in resources
    ):
        yield warning("no-rates", "No resource has a rate from a file, so none is paid by the stay.")
    free = {r["id"]: name_of(r) for r in resources if r.get("max") is None and "max" not in _terms(r)}
    if free and wants_limits:
        message = "These have no limit of their own and no units from a file, so nothing limits them"
        yield warning("no-limit", f"{message}: {listed(free.values())}.", resources=free)


def above_the_files_units(project: Project, audit: Audit) -> Iterator[ProjectWarning]:
    short = [
        (resource, audit.usage[resource.id])
        for resource in project.resources
        if resource.in_file is not None
        and resource.max is None
        and audit.usage[resource.id].capacity > resource.in_file
    ]
    if short:
        names = resource_names(project)
        needs = (f"{names[r.id]} ({load.capacity}, against {r.in_file})" for r, load in short)
        activities = dict.fromkeys(name for _, load in short for name in load.peak_activities)
        yield warning(
            "above-file-units",
            f"This needs more units than the file has of: {listed(needs)}.",
            activities,
            (r.id for r, _ in short),
        )


def _terms(resource: Document) -> Document:
    terms = resource.get("from_file")
    return terms if isinstance(terms, dict) else {}
