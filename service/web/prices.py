"""Makes what a report embeds fit for a client: no price, and none of the planner's notes.

A cost becomes a count of the units that are not owned.
"""

from collections.abc import Mapping
from typing import Any, cast

from lowpeak.service.planning.completion import appraised
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.model import Project
from lowpeak.service.results.points import points_of
from lowpeak.service.results.records import Answer
from lowpeak.service.results.risk_words import UNPRICED_REMARKS


def project_without_prices(project: Mapping[str, Any]) -> Document:
    def plain(resource: Document) -> Document:
        kept = {
            key: resource[key]
            for key in ("id", "name", "owned", "max", "available", "renewable")
            if key in resource
        }
        units = (resource.get("from_file") or {}).get("max")
        return kept | {"unit_cost": 1} | ({} if units is None else {"from_file": {"max": units}})

    resources = list(map(plain, project.get("resources", ())))
    activities = [
        {**activity, "modes": [{**mode, "cost": None} for mode in modes]}
        if (modes := activity.get("modes"))
        else activity
        for activity in project["activities"]
    ]
    return {
        **project,
        "tardiness_cost": 0,
        "file_budget": None,
        "risks": [_without(risk, "id", "name") for risk in project.get("risks") or ()],
        "resources": resources,
        "activities": activities,
    }


def answer_without_prices(answer: Answer, project: Project) -> Document:
    """`project` is without prices already."""
    points = [_in_units(point, project) for point in points_of(answer)]
    counted = appraised(project, cast(Answer, {"points": points} if "points" in answer else points[0]))
    points = list(map(_without_claims, points_of(counted)))
    return {"points": points} if "points" in answer else points[0]


def _in_units(result: Mapping[str, Any], project: Project) -> Document:
    units = sum(max(0, result["capacities"].get(r.id, 0) - r.owned) for r in project.resources)
    return {
        **_without(result, "baseline", "planned", "caveats", "since"),
        **_risk_without_prices(result),
        "cost": result["cost"] and {"total": units, "resources": units, "tardiness": 0},
        "lower_bound": 0,
        "search": _without(result["search"], "stages", "history"),
        "warnings": [],
    }


def _without_claims(result: Mapping[str, Any]) -> Document:
    """What was proved of money says nothing of a count. A proof of the finish stands."""
    proof = result.get("proof") if "makespan_bound" in result else None
    return {**result, "lower_bound": None, "gap": None, "proof": proof, "remarks": []}


def _risk_without_prices(result: Mapping[str, Any]) -> Document:
    if "risk" not in result:
        return {}
    risk, former = result["risk"], result["comparison"]["risk"]
    remarks = [remark for remark in risk["remarks"] if remark["code"] in UNPRICED_REMARKS]
    return {
        "risk": _without(risk, "cost", "as_dated", "extra_units") | {"remarks": remarks},
        "comparison": {"risk": _without(former, "cost")},
    }


def _without(record: Mapping[str, Any], *keys: str) -> Document:
    return {key: value for key, value in record.items() if key not in keys}
