"""A result as flat rows, with the project's names beside its ids."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any

from lowpeak.library.values import plain, usual_decimals
from lowpeak.service.project.model import Activity, Project, Resource
from lowpeak.service.results.checker import Audit, audit
from lowpeak.service.results.dates import dates_of
from lowpeak.service.results.loads import GRAIN, Span, Step
from lowpeak.service.validation.starts import load_starts

Row = dict[str, Any]


def name_of(part: Activity | Resource) -> str:
    return part.name or part.id


def schedule_rows(project: Project, result: Mapping[str, Any]) -> list[Row]:
    activities = {activity.id: activity for activity in project.as_in(result["schedule"]).activities}
    resources = {resource.id: resource for resource in project.resources}
    critical = {each["id"]: plain(each["chance"]) for each in result.get("risk", {}).get("critical", ())}

    def holder(found: Mapping[str, Any]) -> str:
        if "resource" in found:
            return name_of(resources[found["resource"]])
        return "; ".join(name_of(activities[each]) for each in found["activities"]) or found["kind"]

    def row(entry: Mapping[str, Any]) -> Row:
        activity, is_summary = activities[entry["id"]], entry["id"] in project.summaries
        return {
            "id": activity.id,
            "name": name_of(activity),
            "duration": entry["finish"] - entry["start"] if is_summary else activity.duration,
            **_cells(entry),
            "held_by": "; ".join(map(holder, entry.get("held_by", ()))),
            **({"critical": critical.get(activity.id, 0.0)} if "risk" in result else {}),
            **({"summary": is_summary, "parent": activity.parent} if project.summaries else {}),
            **({"wbs": " / ".join(project.wbs_paths[activity.wbs])} if project.wbs else {}),
        }

    return list(map(row, result["schedule"]))


def resource_rows(project: Project, result: Mapping[str, Any]) -> list[Row]:
    before = {name: result[name]["capacities"] for name in ("planned", "baseline") if name in result}
    prices = ["unit_cost"]
    if any(resource.is_hired for resource in project.resources):
        prices += ["period_cost", "mobilisation_cost"]
    return [
        {
            "resource": resource.id,
            "name": name_of(resource),
            "capacity": result["capacities"][resource.id],
            **{f"{name}_capacity": capacities[resource.id] for name, capacities in before.items()},
            **{name: plain(getattr(resource, name)) for name in ("owned", *prices)},
            **_cells(result["usage"][resource.id]),
        }
        for resource in project.resources
        if result["schedule"]
    ]


def load_rows(project: Project, result: Mapping[str, Any]) -> list[Row]:
    if not result["schedule"]:
        return []
    counted, period_of = recount(project, result["schedule"]), project.timeline.period_of
    return [
        {
            "resource": resource.id,
            "name": name_of(resource),
            "start": period_of(start),
            "finish": period_of(finish),
            **_cells(dates_of(project, Span(start, finish))),
            "units": grains / GRAIN,
        }
        for resource in project.resources
        if resource.renewable
        for start, finish, grains in unbroken(counted.usage[resource.id].pieces, counted.end)
    ]


def curve_rows(project: Project, points: Iterable[Mapping[str, Any]]) -> list[Row]:
    def row(point: Mapping[str, Any]) -> Row:
        figures = ("makespan", "finish_date", "status", "lower_bound", "gap")
        cells = _cells({name: point[name] for name in figures if name in point})
        cells |= {f"{part}_cost": amount for part, amount in _cells(point["cost"]).items()}
        if risk := point.get("risk"):
            cells |= _cells(
                {"on_time": risk["on_time"]} | {k: v for k, v in risk["finish"].items() if "p80" in k}
            )
        names = Counter([*cells, *map(name_of, project.resources)])
        for resource in project.resources:
            name = name_of(resource)
            cells[name if names[name] == 1 else f"{name} ({resource.id})"] = point["capacities"][resource.id]
        return cells

    return list(map(row, points))


@usual_decimals()
def recount(project: Project, schedule: Any) -> Audit:
    return audit(project.as_in(schedule), load_starts(schedule, project))


def unbroken(pieces: Iterable[Step], end: int) -> Iterator[Step]:
    """One step for each change of a load, from time 0 to the `end`."""
    held = Step(0, 0, 0)
    for piece in (*pieces, Step(end, end, 0)):
        for step in (Step(held.finish, piece.start, 0), piece):
            if step.start >= step.finish:
                continue
            if step.grains != held.grains and held.start < held.finish:
                yield held
            held = step._replace(start=held.start) if step.grains == held.grains else step
    if held.start < held.finish:
        yield held


def _cells(record: Mapping[str, Any]) -> Row:
    """Its single values. pandas makes a column of dates only out of datetimes."""
    return {
        name: datetime.fromisoformat(value) if name.endswith("_date") and value else plain(value)
        for name, value in record.items()
        if not isinstance(value, list | dict)
    }
