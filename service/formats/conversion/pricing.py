"""The resources of an imported plan, their prices, and what else their file says of them."""

from collections.abc import Callable, Collection, Sequence
from decimal import ROUND_HALF_UP, Decimal
from math import ceil

from lowpeak.service.formats.conversion.demands import AT_ONCE
from lowpeak.service.formats.plans.plan import Plan, PlanResource
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.limits import MAX_CAPACITY
from lowpeak.service.project.money import Money, printed


def resources_of(
    plan: Plan,
    used: Collection[str],
    periods: int,
    period_minutes: int,
    limits_of: Callable[[PlanResource, int], list[Document]],
    warnings: ImportWarnings,
) -> list[Document]:
    """A unit is kept for all the `periods` of the plan that are to come, so a rate is paid for each."""
    documents, hours = [], Decimal(periods * period_minutes) / 60
    lacking = "rate" if any(resource.typed_cost for resource in plan.resources) else "price"
    resources = [resource for resource in plan.resources if resource.id in used] or [AT_ONCE]
    warnings.learn_names((), resources)
    for resource in resources:
        price = _rounded(resource.hourly_rate * hours, 2)
        if price > 0:
            message = (
                f"A unit costs its rate for the {printed(round(hours, 2)):,} working hours left in the plan"
            )
            warnings.add("rates-as-prices", message, resource=resource.id)
        else:
            message = f"The file has no {lacking} for these resources, so a unit costs 1"
            warnings.add("default-prices", message, resource=resource.id)
        named = {"name": resource.name} if resource.name and resource.name != resource.id else {}
        document: Document = {"id": resource.id, **named, "unit_cost": price if price > 0 else 1}
        prices = {
            "period_cost": _rounded(resource.hourly_rate * period_minutes / 60, 6),
            "mobilisation_cost": _rounded(resource.cost_per_use, 6),
        }
        terms: Document = {key: amount for key, amount in prices.items() if amount > 0}
        terms |= {"unit_cost": document["unit_cost"]} if terms else {}
        if 0 < (most := ceil(max((each.units for each in resource.available), default=0))) <= MAX_CAPACITY:
            terms["max"] = most
            terms |= {"available": limits} if (limits := limits_of(resource, most)) else {}
        documents.append(document | ({"from_file": terms} if terms else {}))
    _warn_of_typed_costs(plan.resources, warnings)
    return documents


def _warn_of_typed_costs(resources: Sequence[PlanResource], warnings: ImportWarnings) -> None:
    """A sum for a piece of work does not say what it costs to keep a unit."""
    typed = sum((resource.typed_cost for resource in resources), Decimal(0))
    whole = typed + sum(resource.rated_cost for resource in resources)
    for resource in sorted(resources, key=lambda resource: -resource.typed_cost):
        if resource.typed_cost:
            message = (
                f"The prices leave out {_rounded(typed, 2):,} of costs that were typed as sums and not as "
                f"rates, which is {typed / whole:.0%} of what labour and plant cost in the work to come"
            )
            item = f"{warnings.resource_name(resource.id)} ({_rounded(resource.typed_cost, 2):,})"
            warnings.add("typed-costs", message, resource=resource.id, item=item)


def _rounded(amount: Decimal, decimals: int) -> Money:
    return printed(amount.scaleb(decimals).to_integral_value(ROUND_HALF_UP).scaleb(-decimals))
