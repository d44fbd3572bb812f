"""The tables of a workbook that are for people: activities, the hire plan and usage by week."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime, time, timedelta
from itertools import accumulate, pairwise

from lowpeak.service.formats.sheets.tables import Cell, Rows, date_in, load_changes
from lowpeak.service.formats.sheets.words import WBS_SEPARATOR
from lowpeak.service.formats.workbook.comparison import Comparison
from lowpeak.service.project.arithmetic import ceil_div
from lowpeak.service.project.model import Activity
from lowpeak.service.project.phrases import listed
from lowpeak.service.results.checker import uses_of
from lowpeak.service.results.loads import GRAIN
from lowpeak.service.results.records import Holder, ScheduledActivity
from lowpeak.service.validation.starts import load_starts

#: A longer project, or one with no dates, has rows of several periods.
_MOST_WEEKS, _MOST_ROWS = 1000, 100


def activities(both: Comparison) -> Rows:
    project, unit = both.project, both.unit
    names, was = both.activity_names, "Your" if project.has_plan else "Earliest"
    head: list[Cell] = ["ID", "Activity", "Under", f"{was} start", f"{was} finish", "New start", "New finish"]
    rows: Rows = [
        [*head, f"Moved ({unit})", f"Delay ({unit})", f"Float ({unit})", "Sets the finish", "Reason"]
    ]
    chain = set(both.result.get("finish_chain", ()))
    for activity, old, new in zip(
        project.activities, both.before_schedule, both.result["schedule"], strict=True
    ):
        if activity.id in project.summaries:
            continue
        group = WBS_SEPARATOR.join(project.wbs_paths[activity.wbs]) or names.get(activity.parent or "")
        rows.append(
            [
                *(activity.id, activity.name or activity.id, group, *both.ends(old), *both.ends(new)),
                both.days(new["start"] - old["start"]),
                *(both.days(periods, activity.calendar) for periods in (new.get("delay"), new.get("float"))),
                *("yes" if activity.id in chain else None, _reason(both, activity, old, new)),
            ]
        )
    return rows


def _reason(
    both: Comparison, activity: Activity, old: ScheduledActivity, new: ScheduledActivity
) -> str | None:
    if activity.pin is not None:
        return "You pinned it here"
    if activity.start is not None:
        return "Its start is fixed"
    if holders := new.get("held_by"):
        return "; ".join(_held(both, holder) for holder in holders)
    return (
        "As early as its links and dates allow" if "held_by" in new and new["start"] != old["start"] else None
    )


def _held(both: Comparison, holder: Holder) -> str:
    others = listed((both.activity_names[name] for name in holder["activities"]), most=4)
    resource = both.resource_names.get(holder.get("resource", ""))
    return {
        "predecessor": f"Follows {others}",
        "successor": f"Must stay close to {others}",
        "resource": f"Waits for {resource}, busy on {others}"
        if others
        else f"{resource} is not available sooner",
        "hire": f"Sooner, it would keep {resource} on site for longer",
        "plan": "Stays as near as it can to where you had it",
        "start": "Nothing holds it here. It stays near an earlier schedule, or more time may move it back",
    }[holder["kind"]]


def mode_changes(both: Comparison) -> Rows:
    by_id = {activity.id: activity for activity in both.project.activities}
    rows: Rows = [
        ["ID", "Activity", f"Your length ({both.unit})", f"New length ({both.unit})", "Mode", "Change"]
    ]
    for change in both.result.get("mode_changes", ()):
        activity = by_id[change["id"]]
        lengths = (both.days(each.duration, activity.calendar) for each in (activity.modes[0], activity))
        rows.append([activity.id, activity.name or activity.id, *lengths, change["now"], change["message"]])
    return rows


def moves_since(both: Comparison) -> Rows:
    """From the schedule that the result started from."""
    starts = {entry["id"]: both.ends(entry)[0] for entry in both.result["schedule"]}
    rows: Rows = [["Activity", "Was to start", "Starts", f"Later by, in {both.unit}"]]
    for move in both.result["since"]["moves"] if "since" in both.result else ():
        was = date_in(move.get("was_date")) or move["was"]
        rows.append([both.activity_names[move["id"]], was, starts[move["id"]], both.days(move["later"])])
    return rows


def opened_links(both: Comparison) -> Rows:
    rows: Rows = [["From ID", "To ID", "Type", "What changed"]]
    return rows + [
        [k["predecessor"], k["successor"], k["type"], k["message"]] for k in both.result["opened_links"]
    ]


def hire_plan(both: Comparison) -> Rows:
    rows: Rows = [["Resource", "Hired units on site", "From", "Until", f"Stay ({both.unit})"]]
    for resource, name in both.resource_names.items():
        usage = both.result["usage"][resource]
        for step in usage.get("hire", ()):
            ends: list[Cell] = [
                date_in(step.get("start_date")) or step["start"],
                date_in(step.get("finish_date")) or step["finish"],
            ]
            rows.append([name, step["units"], *ends, both.days(step["periods"], usage.get("calendar"))])
    return rows


def usage_by_week(both: Comparison, order: Sequence[str]) -> Rows:
    """The most of each resource that works at once in each week: now, and then as it was before."""
    now, before = (_changes(both, schedule) for schedule in (both.result["schedule"], both.before_schedule))
    times = [moment for changes in (*now.values(), *before.values()) for moment in changes]
    heading, labels, edges = _weeks(both, min(times, default=0), max(times, default=1))
    columns = [_peaks(changes[resource], edges) for changes in (now, before) for resource in order]
    names = [both.resource_names[resource] for resource in order]
    head: list[Cell] = [heading, *names, *(f"{name} ({both.label.lower()})" for name in names)]
    return [head, *([label, *(column[row] for column in columns)] for row, label in enumerate(labels))]


def _changes(both: Comparison, schedule: list[ScheduledActivity]) -> Mapping[str, Counter[int]]:
    project, changes = both.project.as_in(schedule), defaultdict[str, Counter[int]](Counter)
    for name, uses in uses_of(project, load_starts(schedule, project)).items():
        is_mixed = len({use.calendar for use in uses}) > 1
        changes[name] = load_changes(project, uses, is_cut=is_mixed)
    return changes


def _weeks(both: Comparison, first: int, last: int) -> tuple[str, Sequence[Cell], list[int]]:
    """The heading, each row's label, and the times between the rows."""
    timeline = both.project.timeline
    if timeline.axis and both.result.get("finish_date") and both.before.get("finish_date"):
        begin, end = timeline.axis.start_of(first).date(), timeline.axis.finish_of(last).date()
        monday = begin - timedelta(begin.weekday())
        if (count := (end - monday).days // 7 + 1) <= _MOST_WEEKS:
            mondays = [monday + timedelta(7 * week) for week in range(count)]
            inner = (timeline.axis.start_period(datetime.combine(day, time())) for day in mondays[1:])
            return "Week of", mondays, [first, *inner, last]
    edges = [*range(first, last, ceil_div(last - first, _MOST_ROWS)), last]
    return "From period", [timeline.period_of(edge) for edge in edges[:-1]], edges


def _peaks(changes: Counter[int], edges: Sequence[int]) -> list[float]:
    times = sorted({*changes, *edges})
    levels, peaks, row = accumulate(changes[moment] for moment in times), [0.0] * (len(edges) - 1), 0
    for (moment, _), level in zip(pairwise(times), levels, strict=False):
        while row + 1 < len(peaks) and edges[row + 1] <= moment:
            row += 1
        peaks[row] = max(peaks[row], level / GRAIN)
    return peaks
