"""Adjusts an imported plan. Where the user replaces one of the import's defaults, its warning goes too."""

from collections.abc import Iterable
from typing import Any

from lowpeak.service.planning import file_terms
from lowpeak.service.planning.adjustments.crew import has_crew_sizes
from lowpeak.service.planning.adjustments.editing import adjust
from lowpeak.service.planning.adjustments.record import Adjustments
from lowpeak.service.planning.file_terms import AT_HAND
from lowpeak.service.planning.resource_names import name_of, resource_ids
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.phrases import listed, time_text
from lowpeak.service.project.warnings import ProjectWarning, WarningCode, warning

_NO_PRICE = "These have no price, so a unit costs 1"
_RATE_AS_PRICE = "Unless given a price, a unit of these costs its rate for the working hours left in the plan"
_NO_CREW_SIZES = (
    "No crew can change: no range holds another whole number of units for work that has resources, has not "
    "started and has no modes of its own."
)
_PARTLY_BY_RECIPE = "The file has no prices or dates, so those not given follow the price recipe."

#: By code, what is left to say of a default: None if nothing.
_Revised = dict[WarningCode, ProjectWarning | None]


def adjust_plan(
    document: Any, warnings: Iterable[ProjectWarning], adjustments: Adjustments
) -> tuple[Any, list[ProjectWarning]]:
    """The adjusted document, and the warnings that are true of it."""
    adjusted, earlier = adjust(document, adjustments), list(warnings)
    if adjusted is document:
        return document, earlier
    if adjustments.uncertainty is not None or adjustments.risks or adjustments.progress:
        adjusted["activities"] = _with_progress_marked(adjusted["activities"], earlier)
    by_code = {found["code"]: found for found in earlier}
    # An earlier list of the resources that nothing limits is drawn up afresh.
    wants_limits = adjustments.limits in ("file", AT_HAND) or "no-limit" in by_code
    earlier = [found for found in earlier if found["code"] != "no-limit"]
    resources = adjusted.get("resources", ())
    in_vain = file_terms.asked_in_vain(resources, adjustments.pay, wants_limits=wants_limits)
    earlier += [found for found in in_vain if found not in earlier]
    if adjustments.crew is not None or "crew" in adjustments.removed:
        earlier = [found for found in earlier if found["code"] != "no-crew-sizes"]
    if adjustments.crew is not None and not any(map(has_crew_sizes, adjusted["activities"])):
        earlier.append(warning("no-crew-sizes", _NO_CREW_SIZES))
    revised: _Revised = {}
    dates = (adjustments.due, adjustments.deadline, adjustments.due_factor, adjustments.tardiness_cost)
    if "default-deadline" in by_code and set(dates) != {None}:
        revised["default-deadline"] = None
        if adjusted.get("due") is not None and adjustments.deadline is None:
            adjusted.pop("deadline", None)
    elif document.get("deadline") is not None and "deadline" not in {*adjusted, *adjustments.removed}:
        deadline = time_text(document["deadline"], document.get("period_minutes"))
        message = f"The deadline, {deadline}, was dropped: it came no later than the due date."
        earlier.append(warning("deadline-dropped", message))
    if adjustments.prices or any(adjusted.get(key) != document.get(key) for key in ("due", "tardiness_cost")):
        revised["price-recipe"] = warning("price-recipe", _PARTLY_BY_RECIPE)
    if adjustments.prices or adjustments.period_costs or adjustments.pay or adjustments.resources is not None:
        if "default-prices" in by_code:
            _drop_placeholders_under_hire(document, adjusted, adjustments, by_code["default-prices"])
        revised |= _default_prices_left(document, adjusted, adjustments, by_code)
    return adjusted, [current for found in earlier if (current := revised.get(found["code"], found))]


def _with_progress_marked(activities: list[Document], warnings: Iterable[ProjectWarning]) -> list[Document]:
    """In a plan that an earlier release imported, only a warning says which work is done or under way."""
    marks = {
        name: "finished" if found["message"].startswith("Finished work") else "started"
        for found in warnings
        if found["code"] == "progress"
        for name in found["activities"]
    }

    def marked(activity: Document) -> Document:
        mark = marks.get(str(activity.get("id")))
        return activity if mark is None or activity.get(mark) else {**activity, mark: True}

    return list(map(marked, activities))


def _drop_placeholders_under_hire(
    document: Document, adjusted: Document, adjustments: Adjustments, placeholders: ProjectWarning
) -> None:
    """The 1 that stands in for a missing price is not paid on top of a real rate."""
    rated = [label for label, rate in adjustments.period_costs.items() if rate is not None]
    hired = _ids(rated, document) - _ids(adjustments.prices, document)
    for resource in adjusted["resources"]:
        if resource["id"] in hired and resource.get("unit_cost") == 1 and _covers(placeholders, resource):
            resource["unit_cost"] = 0


def _default_prices_left(
    document: Document,
    adjusted: Document,
    adjustments: Adjustments,
    by_code: dict[WarningCode, ProjectWarning],
) -> _Revised:
    """The warnings of default prices, for only the resources that still have one."""
    priced = _ids((*adjustments.prices, *adjustments.period_costs), document)
    unpriced = [r for r in adjusted["resources"] if r["id"] not in priced and r.get("unit_cost")]

    def left(code: WarningCode, message: str, candidates: Iterable[Document]) -> ProjectWarning | None:
        names = {r["id"]: name_of(r) for r in candidates if code in by_code and _covers(by_code[code], r)}
        return warning(code, f"{message}: {listed(names.values())}.", resources=names) if names else None

    return {
        "default-prices": left("default-prices", _NO_PRICE, (r for r in unpriced if r["unit_cost"] == 1)),
        "rates-as-prices": left(
            "rates-as-prices", _RATE_AS_PRICE, (r for r in unpriced if r["unit_cost"] != 1)
        ),
    }


def _covers(found: ProjectWarning, resource: Document) -> bool:
    """A warning that an earlier release stored lists no resources, and may be of any."""
    return not found.get("resources") or resource["id"] in found["resources"]


def _ids(labels: Iterable[str], document: Document) -> set[str]:
    return set(resource_ids(labels, document.get("resources", ())).values())
