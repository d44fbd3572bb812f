"""The rows of a sheet that are no activities: a chart's ruler, headings, and work that is switched off."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise

from lowpeak.service.formats.plans.plan import Task
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.sheets.cell_words import CANCELLED
from lowpeak.service.formats.sheets.dates import is_date
from lowpeak.service.formats.sheets.table import Row, Table
from lowpeak.service.formats.sheets.words import MONTHS, YES_OR_NO, folded

_WEEKDAY = re.compile(r"[mtwfs]|mo|tu|we|th|fr|sa|su|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}")
_PERIOD = re.compile(r"(?:w|wk|week|d|day|m|month|q)?([0-9]{1,4})")


def drop_rulers(table: Table, warnings: ImportWarnings) -> bool:
    """A Gantt chart drawn in the cells has its days or weeks under the header. True if this one does."""
    count = 0
    while count < len(table.rows) and _is_ruler(table, table.rows[count]):
        item = f"row {table.rows[count].number}"
        warnings.add("ignored-rows", "These were taken for the time scale of a chart", item=item)
        count += 1
    del table.rows[:count]
    return count > 0


def _is_ruler(table: Table, row: Row) -> bool:
    marks = {column: folded(cell) for column, cell in enumerate(row.cells) if cell}
    if any(table.text(row, role) for role in ("id", "name")) or len(marks) < 2:
        return False
    # The header above its first mark may span the chart. No other mark stands in a column that is read.
    if any(column in table.columns.values() for column in marks.keys() - {min(marks)}):
        return False
    if all(_WEEKDAY.fullmatch(mark) or mark in MONTHS or is_date(row.cells[c]) for c, mark in marks.items()):
        return True
    numbers = [int(match[1]) for mark in marks.values() if (match := _PERIOD.fullmatch(mark))]
    steps = {later - earlier for earlier, later in pairwise(numbers) if later > earlier}
    spans_headers = not all("".join(table.headers[column : column + 1]) for column in marks)
    return len(numbers) == len(marks) and len(steps) == 1 and (spans_headers or len(numbers) > 4)


def totals(table: Table, tasks: Sequence[Task], warnings: ImportWarnings) -> set[str]:
    """The rows that add up a section. They keep their places until the links are read, which count them."""
    needed = {name for task in tasks for link in task.links for name in (task.id, link.predecessor)}
    needed.update(task.parent for task in tasks if task.parent)
    found = set()
    for row, task in zip(table.rows, tasks, strict=True):
        if row.is_total and task.id not in needed:
            warnings.add("ignored-rows", "These rows were taken for totals", item=f"row {row.number}")
            found.add(task.id)
    return found


def inactive(table: Table, tasks: Sequence[Task], warnings: ImportWarnings) -> set[str]:
    """The rows that are switched off, and all under them. A column of flags must hold nothing else."""
    names = {
        task.id
        for row, task in zip(table.rows, tasks, strict=True)
        if any(folded(table.cell(row, role)) in CANCELLED for role in ("status", "complete"))
    }
    for role, is_off in (("active", False), ("inactive", True)):
        # P6 marks a row that is to be deleted with a d.
        meanings = YES_OR_NO | {"d": True, "active": role == "active", "inactive": role != "active"}
        if not all(folded(text) in meanings for text in table.filled(role)):
            del table.columns[role]
        for row, task in zip(table.rows, tasks, strict=True) if role in table.columns else ():
            if meanings.get(folded(table.cell(row, role))) is is_off:
                names.add(task.id)
    children: dict[str | None, list[str]] = defaultdict(list)
    for task in tasks if names else ():
        children[task.parent].append(task.id)
    unvisited = list(names)
    while unvisited:
        under = children.pop(unvisited.pop(), [])
        names.update(under)
        unvisited += under
    if names:
        left_out = [task.id for task in tasks if task.id in names]
        warnings.learn_names(tasks)
        warnings.add("left-out", "Inactive or cancelled rows were left out, with their links", left_out)
    return names


def headings(
    table: Table, tasks: Sequence[Task], settled: Collection[str], warnings: ImportWarnings
) -> set[str]:
    """The rows to leave out, as they have no length and no rows under them.

    One that looks like an activity and not like a heading is a fault. The `settled` rows need no length.
    """
    summaries = {task.parent for task in tasks}
    linked = {link.predecessor for task in tasks for link in task.links}
    labels = {
        table.columns.get(role) for role in ("id", "name", "outline", "level", "active")
    } | table.adopted
    ids = [table.text(row, "id") for row in table.rows]
    has_ids, has_small_letters = any(ids), not all(task.name.isupper() for task in tasks)
    top_levels = {
        table.cell(row, "level") for row, task in zip(table.rows, tasks, strict=True) if task.id in summaries
    }
    work_levels = {table.cell(row, "level") for row in table.rows if table.cell(row, "duration")}
    found = set()
    for row, task, own_id in zip(table.rows, tasks, ids, strict=True):
        if (
            task.id in summaries
            or task.id in settled
            or table.cell(row, "duration")
            or (task.start and task.finish)
        ):
            continue
        is_bare = task.id not in linked and not any(
            table.cell(row, c) for c in table.columns.values() if c not in labels
        )
        stands_out = (
            sum(map(bool, row.cells)) == 1
            or (has_ids and not own_id)
            or (task.name.isupper() and has_small_letters and len(task.name) > 4)
            or table.cell(row, "level") in top_levels - work_levels
        )
        if is_bare and stands_out:
            message = "Rows with no duration, links or resources were taken as headings or notes"
            warnings.add("ignored-rows", message, item=f"row {row.number}")
        elif table.is_tracker:
            message = "Tasks with no dates were left out, with their links"
            warnings.add("left-out", message, [task.id], item=task.name or task.id)
        else:
            table.fault(row, "duration", "The activity has no duration. Write 0 for a milestone.")
        found.add(task.id)
    return found


def leave_out(tasks: Sequence[Task], names: set[str]) -> list[Task]:
    """A summary goes too, once nothing is left under it."""
    by_id, needed = {task.id: task for task in tasks}, set[str]()
    summaries = {task.parent for task in tasks}
    for task in tasks if names else ():
        name: str | None = task.id if task.id not in summaries or task.minutes or task.finish else None
        while name is not None and name not in needed and name not in names:
            needed.add(name)
            name = by_id[name].parent
    gone = by_id.keys() - needed if names else set()
    kept = [task for task in tasks if task.id not in gone]
    for task in kept if gone else ():
        task.links = [link for link in task.links if link.predecessor not in gone]
        task.parent = None if task.parent in gone else task.parent
    return kept
