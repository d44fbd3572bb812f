"""The resources of an imported plan, their prices, and the demands on them."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal

from service.formats.conversion.measurement import Draft, Measure
from service.formats.plan import Plan, PlanResource
from service.formats.refusal import refusal
from service.formats.warnings import ImportWarnings
from service.project.exact_json import Document
from service.project.money import Money, printed

AT_ONCE = PlanResource("activities", "Activities at once")
_HUNDREDTH = Decimal("0.01")


def demands_of(drafts: Sequence[Draft], warnings: ImportWarnings) -> dict[str, dict[str, Money]]:
    """By activity. Only work still to come sets a capacity."""
    to_come = [d.task for d in drafts if d.duration and not d.is_summary and d.task.progress != "finished"]
    if not any(units for task in to_come for units in task.demands.values()):
        message = "The work to come has no resources, so it is levelled by how many activities run at once"
        warnings.add("no-resources", message)
        return {task.id: {AT_ONCE.id: 1} for task in to_come}
    demands: dict[str, dict[str, Money]] = {}
    for task in to_come:
        for resource, units in task.demands.items():
            if units < 0:
                raise refusal(f"Activity {task.id} has a negative demand for {resource}.")
            if units:
                rounded = max(_HUNDREDTH, (units * 100).to_integral_value(ROUND_HALF_UP) / 100)
                demands.setdefault(task.id, {})[resource] = printed(rounded)
                if abs(rounded - units) > Decimal("1e-6"):
                    warnings.add("rounded", "Demands were rounded to two decimals", [task.id])
    return demands


def resources_of(
    plan: Plan,
    demands: dict[str, dict[str, Money]],
    hours: Decimal,
    measure: Measure,
    warnings: ImportWarnings,
) -> list[Document]:
    """A unit is kept for all the `hours` of the plan that are to come, so a rate is paid for all of them."""
    users: dict[str, list[str]] = {}
    for activity, amounts in demands.items():
        for name in amounts:
            users.setdefault(name, []).append(activity)
    used = [resource for resource in plan.resources if resource.id in users] or [AT_ONCE]
    documents = []
    for name, full_name, rate, calendar in used:
        price = (rate * hours * 100).to_integral_value(ROUND_HALF_UP) / 100
        if price > 0:
            message = (
                f"A unit costs its rate for the {printed(round(hours, 2)):,} working hours left in the plan"
            )
            warnings.add("rates-as-prices", message, item=name)
        else:
            warnings.add(
                "default-prices", "The file has no price for these resources, so a unit costs 1", item=name
            )
        if calendar is not None and not measure.is_main(calendar):
            message = "Resources follow the project's calendar, and not the hours or days off of their own"
            warnings.add("resource-calendar", message, users[name], item=name)
        named = {"name": full_name} if full_name and full_name != name else {}
        documents.append({"id": name, **named, "unit_cost": printed(price) if price > 0 else 1})
    return documents
