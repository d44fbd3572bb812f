"""A result as tables for programs. The schedule is what CSV holds, and can be read again as a plan."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal

from lowpeak.service.formats.sheets.words import WBS_SEPARATOR
from lowpeak.service.project.model import Activity, Link, Project
from lowpeak.service.project.money import printed
from lowpeak.service.results.checker import spans_of, uses_of
from lowpeak.service.results.loads import GRAIN, Use
from lowpeak.service.results.needs import greatest_units
from lowpeak.service.results.records import COST_PARTS, HIRE_PARTS, Scheduled
from lowpeak.service.validation.starts import load_starts

Cell = str | int | float | Decimal | date | None
Rows = list[list[Cell]]

#: Past this many cells, usage has a row for each change and not for each period.
_MOST_USAGE_CELLS = 250_000
_MOST_USAGE_CHANGE_CELLS = 2_000_000
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def write_csv(project: Project, result: Scheduled) -> bytes:
    return csv_of(schedule(project, result))


def csv_of(rows: Rows) -> bytes:
    def spelt(cell: Cell) -> object:
        if isinstance(cell, str):
            return f"'{cell}" if cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell
        return cell.isoformat() if isinstance(cell, date) else cell

    output = io.StringIO()
    csv.writer(output).writerows(map(spelt, row) for row in rows)
    text = output.getvalue()
    # Without the mark, Excel takes UTF-8 for the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def date_in(text: str | None) -> date | None:
    if text is None:
        return None
    return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)


def schedule(project: Project, result: Scheduled) -> Rows:
    period = project.calendar.period_minutes if project.calendar else None
    if period is None:
        header, scale = "duration", 1
    else:
        header, scale = ("duration (minutes)", period) if period % 60 else ("duration (hours)", period // 60)
    dates = ["start_date", "finish_date"] if project.calendar else []

    def spelt(link: Link) -> str:
        lag = f"{link.lag * scale:+}" if link.lag else ""
        return link.id if link.type == "FS" and not lag else f"{link.id} {link.type}{lag}"

    def max_lags(links: Sequence[Link]) -> str | None:
        lags = ["none" if link.max_lag is None else str(link.max_lag * scale) for link in links]
        return "; ".join(lags) if set(lags) - {"none"} else None

    max_lag = [header.replace("duration", "max lag")] if project.lagged_links else []
    has_estimates = any(activity.estimate for activity in project.activities)
    estimates = [header.replace("duration", end) for end in ("optimistic", "pessimistic") if has_estimates]
    wbs = ["wbs path"] if project.wbs else []
    mode = ["mode"] if project.has_modes else []
    rows: Rows = [
        [
            "id",
            "name",
            "start",
            "finish",
            *dates,
            header,
            "parent",
            "predecessors",
            "resources",
            *wbs,
            *mode,
            *max_lag,
            *estimates,
        ]
    ]
    for activity, entry in zip(project.activities, result["schedule"], strict=True):
        greatest = {name: greatest_units(demand) for name, demand in activity.demands.items()}
        demands = (f"{name}[{printed(units)}]" for name, units in greatest.items() if units)
        is_summary = activity.id in project.summaries
        rows.append(
            [
                *(activity.id, activity.name, entry["start"], entry["finish"]),
                *((date_in(entry["start_date"]), date_in(entry["finish_date"])) if dates else ()),
                (entry["finish"] - entry["start"] if is_summary else activity.duration) * scale,
                activity.parent,
                "; ".join(map(spelt, activity.predecessors)) or None,
                "; ".join(demands) or None,
                *([WBS_SEPARATOR.join(project.wbs_paths[activity.wbs]) or None] if wbs else []),
                *([activity.mode] if mode else []),
                *([max_lags(activity.predecessors)] if max_lag else []),
                *(_estimate_cells(project, activity, scale) if estimates else []),
            ]
        )
    return rows


def _estimate_cells(project: Project, activity: Activity, scale: int) -> list[Cell]:
    if activity.estimate is None:
        return [None, None]
    return [
        printed(round(Decimal(each) * activity.duration * scale, 4)) for each in project.spread_of(activity)
    ]


def capacities(project: Project, result: Scheduled) -> Rows:
    rows: Rows = [
        ["resource", "name", "capacity", "baseline capacity", "peak", "owned", "max", "unit cost", "cost"]
    ]
    for resource in project.resources:
        capacity = result["capacities"][resource.id]
        rows.append(
            [
                *(resource.id, resource.name, capacity, result["baseline"]["capacities"][resource.id]),
                *(result["usage"][resource.id]["peak"], resource.owned, resource.max, resource.unit_cost),
                result["usage"][resource.id]["cost"],
            ]
        )
    return rows


def load_changes(project: Project, uses: list[Use], *, is_cut: bool) -> Counter[int]:
    """By time, in grains. If it `is_cut`, a use stops whenever its calendar does."""
    timeline, changes = project.timeline, Counter[int]()
    for _, calendar, start, finish, grains in uses:
        for begin, end in timeline.stretches(calendar, start, finish) if is_cut else [(start, finish)]:
            changes[begin] += grains
            changes[end] -= grains
    return changes


def usage(project: Project, result: Scheduled) -> Rows:
    timeline, starts = project.timeline, load_starts(result["schedule"], project)
    names = [resource.id for resource in project.resources if resource.renewable]
    makespan = max(span.finish for span in spans_of(project, starts).values())
    changes: dict[int, Counter[str]] = defaultdict(Counter, {0: Counter()})
    for name, uses in uses_of(project, starts).items():
        for time, grains in load_changes(project, uses, is_cut=makespan <= _MOST_USAGE_CELLS).items():
            changes[time][name] += grains
    times = sorted(time for time in changes if time < makespan)
    if makespan * (len(names) + 2) <= _MOST_USAGE_CELLS:
        times = list(range(makespan))

    def when(time: int) -> list[Cell]:
        axis = timeline.axis
        return [timeline.period_of(time), date_in(axis.iso(time, is_finish=False))] if axis else [time]

    def levels() -> Iterator[tuple[int, Counter[str]]]:
        level: Counter[str] = Counter()
        for time in times:
            level.update(changes.get(time, {}))
            yield time, level

    heading: list[Cell] = ["period" if len(times) == makespan else "from period"]
    if project.calendar:
        heading.append("date")
    if len(times) * len(names) <= _MOST_USAGE_CHANGE_CELLS:
        return [
            [*heading, *names],
            *([*when(t), *(level[name] / GRAIN for name in names)] for t, level in levels()),
        ]
    listing: Rows = [
        [*when(t), name, level[name] / GRAIN] for t, level in levels() for name in changes.get(t, ())
    ]
    return [[*heading, "resource", "usage"], *listing]


def summary(result: Scheduled) -> Rows:
    baseline = result["baseline"]
    rows: Rows = [["figure", "this schedule", "baseline"], ["status", result["status"]]]
    rows += [["caveat", caveat["message"]] for caveat in result.get("caveats", ())]
    rows += [[f"cost: {part}", result["cost"][part], baseline["cost"][part]] for part in COST_PARTS]
    rows += [
        [f"hire: {p}", result["cost"][p], baseline["cost"][p]] for p in HIRE_PARTS if p in result["cost"]
    ]
    if "modes" in result["cost"]:
        rows.append(["cost: modes", result["cost"]["modes"], baseline["cost"].get("modes")])
    rows += [["lower bound", result["lower_bound"]], ["makespan", result["makespan"], baseline["makespan"]]]
    if "finish_date" in result:
        rows.append(["finish date", date_in(result["finish_date"]), date_in(baseline["finish_date"])])
    return rows + [["warning", warning["message"]] for warning in result["warnings"]]
