"""P6's columns of predecessors and successors give no type or lag, so its dates have to show them."""

import re
from collections.abc import Sequence
from decimal import Decimal

from lowpeak.service.formats.plans.plan import Plan, Task, TaskLink
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import WorkTime
from lowpeak.service.formats.sheets.link_columns import link_columns
from lowpeak.service.formats.sheets.primavera import is_from_p6
from lowpeak.service.formats.sheets.table import Table
from lowpeak.service.formats.sheets.words import DAY, HOUR
from lowpeak.service.results.loads import Span


def hides_link_types(table: Table, tasks: Sequence[Task]) -> bool:
    """In any other sheet a bare id is finish-to-start, as MS Project and Smartsheet write it."""
    cells = table.filled("successors", *link_columns(table))
    return (
        is_from_p6(table)
        and not any(table.filled("link_type", "lag", "max_lag"))
        and all(link.is_bare for task in tasks for link in task.links)
        and not any(re.search(r"(?<![A-Za-z])FS\b", cell) for cell in cells)
    )


def keep_overlaps(plan: Plan, warnings: ImportWarnings) -> None:
    """Each link that the dates break is given the type and lag that keep its activities as they stand."""
    summaries = {task.parent for task in plan.tasks}
    leaves = {task.id: task for task in plan.tasks if task.id not in summaries}
    for task in leaves.values():
        for place, link in enumerate(task.links if task.progress == "unstarted" else ()):
            before = leaves.get(link.predecessor)
            if before and (shown := _link_shown(before, task, plan.calendar)):
                task.links[place] = shown
                message = (
                    "The sheet gives no types or lags, and its dates overlap across these links. Each was "
                    "given a lag that keeps its overlap. To be exact, export Predecessor Details too"
                )
                item = f"{before.name or before.id} -> {task.name or task.id}"
                warnings.add("assumed-link", message, [task.id], item=item)


def _span(task: Task, calendar: WorkTime) -> Span | None:
    """In working minutes. P6 gives a milestone only one of its dates."""
    if task.start is None:
        if task.finish is None or task.minutes:
            return None
        return Span(calendar.position(task.finish), calendar.position(task.finish))
    start = calendar.position(task.start)
    finish = start + int(task.minutes)
    if task.finish:
        # Work to come takes its duration, though holidays may have stretched its dates.
        shown = calendar.position(task.finish)
        finish = min(finish, shown) if task.progress == "unstarted" else shown
    return Span(start, finish)


def _link_shown(before: Task, task: Task, calendar: WorkTime) -> TaskLink | None:
    first, second = _span(before, calendar), _span(task, calendar)
    if not (first and second):
        return None
    # Dates without times cannot show that one ends at noon and the other then begins.
    shares_a_day = before.minutes % DAY or task.minutes % DAY or not task.minutes
    overlap = first.finish - second.start
    is_in_order = second.start >= first.start and second.finish >= first.finish
    if overlap <= 0 or (shares_a_day and overlap <= DAY and is_in_order):
        return None
    between_starts = second.start - first.start
    between_finishes = second.start + int(task.minutes) - first.finish
    is_by_finishes = between_starts < 0 <= between_finishes
    kind, lag = ("FF", between_finishes) if is_by_finishes else ("SS", between_starts)
    # An odd minute would make the whole plan count in minutes.
    return TaskLink(before.id, kind, Decimal(lag - lag % HOUR))
