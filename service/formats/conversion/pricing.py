"""The resources of an imported plan, and their prices."""

from collections.abc import Collection
from decimal import ROUND_HALF_UP, Decimal

from service.formats.conversion.demands import AT_ONCE
from service.formats.plan import Plan
from service.formats.warnings import ImportWarnings
from service.project.exact_json import Document
from service.project.money import printed


def resources_of(
    plan: Plan, used: Collection[str], hours: Decimal, warnings: ImportWarnings
) -> list[Document]:
    """A unit is kept for all the `hours` of the plan that are to come, so a rate is paid for all of them."""
    documents = []
    for resource in [resource for resource in plan.resources if resource.id in used] or [AT_ONCE]:
        price = (resource.hourly_rate * hours * 100).to_integral_value(ROUND_HALF_UP) / 100
        if price > 0:
            message = (
                f"A unit costs its rate for the {printed(round(hours, 2)):,} working hours left in the plan"
            )
            warnings.add("rates-as-prices", message, item=resource.id)
        else:
            message = "The file has no price for these resources, so a unit costs 1"
            warnings.add("default-prices", message, item=resource.id)
        named = {"name": resource.name} if resource.name and resource.name != resource.id else {}
        documents.append({"id": resource.id, **named, "unit_cost": printed(price) if price > 0 else 1})
    return documents
