"""Rows that the sheet itself calls summaries, milestones or level of effort."""

from collections.abc import Mapping, Sequence

from lowpeak.service.formats.plans.plan import Task
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.sheets.cell_words import ROW_KINDS, yes_or_no
from lowpeak.service.formats.sheets.primavera import bands
from lowpeak.service.formats.sheets.table import Table
from lowpeak.service.formats.sheets.words import folded
from lowpeak.service.project import limits


def kinds_of_rows(table: Table, tasks: Sequence[Task]) -> dict[str, str]:
    """By id, one of the meanings of `ROW_KINDS`."""
    kinds, of_wbs = {}, bands(table)
    # If a column Type calls no row a task, its Phase or Group is only a label and makes no summary.
    is_outline = any(ROW_KINDS.get(folded(cell)) == "work" for cell in table.filled("kind"))
    for row, task in zip(table.rows, tasks, strict=True):
        kind = ROW_KINDS.get(folded(table.cell(row, "kind")), "work")
        if kind in ("summary", "group") and not is_outline:
            kind = "work"
        kind = next((flag for flag in ("summary", "milestone") if yes_or_no(table.cell(row, flag))), kind)
        if kind == "milestone" and task.start and task.finish and task.start.date() != task.finish.date():
            kind = "work"  # MS Project lets any task be drawn as one.
        kinds[task.id] = "group" if kind == "work" and row.number in of_wbs else kind
    return kinds


def nest_under_summaries(tasks: Sequence[Task], kinds: Mapping[str, str], warnings: ImportWarnings) -> None:
    """In a sheet with no outline, a summary has the rows after it that lie within its dates."""
    if any(task.parent for task in tasks):
        return
    above: list[Task] = []
    follows_work = False
    for task in tasks:
        is_summary = kinds.get(task.id) in ("summary", "group")
        if is_summary and follows_work and above and not _has_dates(above[-1]):
            above.pop()
        linked = {link.predecessor for link in task.links}
        # No row follows or precedes its own summary.
        ended = (n for n, summary in enumerate(above) if summary.id in linked or not _may_hold(summary, task))
        del above[next(ended, len(above)) :]
        if above:
            task.parent = above[-1].id
            message = "The sheet has no outline, so the rows after these summaries were put under them"
            warnings.add("assumed-outline", message, [task.parent])
        if is_summary and len(above) < limits.MAX_OUTLINE_DEPTH:
            above.append(task)
        follows_work = not is_summary


def _has_dates(task: Task) -> bool:
    return bool(task.start and task.finish)


def _may_hold(summary: Task, task: Task) -> bool:
    if any(link.predecessor == task.id for link in summary.links):
        return False
    if not (summary.start and summary.finish):
        return True
    return all(
        summary.start.date() <= day.date() <= summary.finish.date()
        for day in (task.start, task.finish)
        if day
    )


def without_work(tasks: Sequence[Task], kinds: Mapping[str, str], warnings: ImportWarnings) -> set[str]:
    """The rows that only span others, and have none under them."""
    parents = {task.parent for task in tasks}
    names = [
        name for name, kind in kinds.items() if kind in ("summary", "level_of_effort") and name not in parents
    ]
    if names:
        message = "Level of effort, and summaries with no rows under them, were left out with their links"
        warnings.learn_names(tasks)
        warnings.add("left-out", message, names)
    return set(names)
