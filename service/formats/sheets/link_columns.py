"""Reads links from the columns that hold them, or from a sheet of their own."""

import re
from collections import defaultdict
from collections.abc import Sequence

from lowpeak.service.formats.plans.plan import Task, TaskLink
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.sheets.header_units import lag_unit, length_unit
from lowpeak.service.formats.sheets.links import Links, link_type_in
from lowpeak.service.formats.sheets.table import BadCell, Table
from lowpeak.service.project.phrases import quoted


def link_columns(table: Table) -> dict[int, str]:
    before = dict.fromkeys((*_predecessor_columns(table), *table.roles.get("blocked_by", ())), "predecessors")
    return before | dict.fromkeys(table.roles.get("blocking", ()), "successors")


def _predecessor_columns(table: Table) -> list[int]:
    """The best spelt one, and any that are numbered: Predecessor 1, Predecessor 2."""
    found = table.roles.get("predecessors", [])
    return sorted({*found[:1], *(column for column in found if table.headers[column][-1:].isdigit())})


def read_links(table: Table, tasks: Sequence[Task], links: Links, warnings: ImportWarnings) -> None:
    _read_written_links(table, tasks, links, warnings)
    _read_blockers(table, tasks, links, warnings)


def read_max_lags(table: Table, tasks: Sequence[Task], links: Links) -> None:
    """Once every link has been read. Several values go by the order of the row's own predecessors."""
    columns, unit = _predecessor_columns(table), length_unit(table, "max_lag")
    for row, task in zip(table.rows, tasks, strict=True):
        if not table.cell(row, "max_lag"):
            continue
        with table.reading(row, "max_lag") as text:
            if not task.links:
                raise BadCell("is a maximum lag, but the row has no predecessor.")
            named = [link.predecessor for column in columns for link in links.read(table.cell(row, column))]
            if named != [link.predecessor for link in task.links]:
                task.links.sort(key=lambda link: [*named, link.predecessor].index(link.predecessor))
            lags = _one_for_each_link(text, task)
            task.links = [links.limited(*pair, unit) for pair in zip(task.links, lags, strict=True)]


def _read_blockers(table: Table, tasks: Sequence[Task], links: Links, warnings: ImportWarnings) -> None:
    """A tracker's link has no type or lag, and may lead to a task of another project."""
    written = {(link.predecessor, task.id) for task in tasks for link in task.links}
    columns = [(role, column) for role in ("blocked_by", "blocking") for column in table.roles.get(role, ())]
    for role, column in columns:
        for row, task in zip(table.rows, tasks, strict=True):
            for other in links.named(table.cell(row, column)):
                if isinstance(other, str):
                    message = "Links to tasks that are not in the sheet, or that share a name, were dropped"
                    warnings.add(
                        "missing-task", message, [task.id], item=f"{quoted(other)} in row {row.number}"
                    )
                    continue
                before, after = (other, task) if role == "blocked_by" else (task, other)
                if (before.id, after.id) not in written:
                    written.add((before.id, after.id))
                    after.links.append(TaskLink(before.id))


def _read_written_links(table: Table, tasks: Sequence[Task], links: Links, warnings: ImportWarnings) -> None:
    by_id, columns = {task.id: task for task in tasks}, _predecessor_columns(table)
    unit = lag_unit(table, warnings)
    for row, task in zip(table.rows, tasks, strict=True):
        for column in columns:
            with table.reading(row, column) as text:
                task.links += links.read(text) if text else ()
        if table.cell(row, "link_type"):
            with table.reading(row, "link_type") as text:
                for place, word in enumerate(_one_for_each_link(text, task)):
                    task.links[place] = task.links[place]._replace(type=link_type_in(word))
        if table.cell(row, "lag") not in ("", "0"):
            with table.reading(row, "lag") as text:
                for place, lag in enumerate(_one_for_each_link(text, task)):
                    link = task.links[place]
                    task.links[place] = links.lagged(link, lag, by_id[link.predecessor], unit)
    if "successors" not in table.columns:
        return
    # An export may list each link at both of its ends, and in full at only one.
    written = {(link.predecessor, task.id) for task in tasks for link in task.links}
    in_full = {(link.predecessor, task.id) for task in tasks for link in task.links if not link.is_bare}
    overruled: set[tuple[str, str]] = set()
    from_successors: list[tuple[Task, TaskLink]] = []
    for row, task in zip(table.rows, tasks, strict=True):
        with table.reading(row, "successors") as text:
            for link in links.read(text, task) if text else ():
                pair = task.id, link.predecessor
                if pair not in written or not (pair in in_full or link.is_bare):
                    overruled.add(pair)
                    from_successors.append((by_id[link.predecessor], link._replace(predecessor=task.id)))
    for task in tasks:
        task.links = [link for link in task.links if (link.predecessor, task.id) not in overruled]
    for task, link in from_successors:
        task.links.append(link)


def _one_for_each_link(cell: str, task: Task) -> list[str]:
    parts = re.split(";" if ";" in cell else ",", cell)
    if len(task.links) <= 1 or len(parts) == 1:
        return [cell] * len(task.links)
    if len(parts) != len(task.links):
        raise BadCell(f"has {len(parts)} values for {len(task.links)} predecessors.")
    return parts


def read_link_sheet(table: Table, links: Links, warnings: ImportWarnings) -> None:
    """It overrules a column of the activities' sheet, where P6 lists the same links without type or lag."""
    read: dict[str, list[TaskLink]] = defaultdict(list)
    tasks: dict[str, Task] = {}
    unit = lag_unit(table, warnings)
    for row in table.rows:
        labels = [table.text(row, role) for role in ("predecessor", "successor")]
        before, task = map(links.task, labels)
        if before is None or task is None:
            known = [each.id for each in (before, task) if each]
            names = [each.name if each else None for each in (before, task)]
            warnings.add(
                "missing-task",
                "Links to tasks that are not in the plan were dropped",
                known,
                item=" -> ".join(name or label for name, label in zip(names, labels, strict=True)),
            )
            continue
        link = TaskLink(before.id)
        with table.reading(row, "type") as text:
            link = link._replace(type=link_type_in((text or "FS").removeprefix("PR_")))
        with table.reading(row, "lag") as text:
            link = links.lagged(link, text or "0", before, unit)
        with table.reading(row, "max_lag") as text:
            link = links.limited(link, text, length_unit(table, "max_lag"))
        tasks[task.id] = task
        read[task.id].append(link)
    for name, own in read.items():
        covered = {link.predecessor for link in own}
        tasks[name].links = [link for link in tasks[name].links if link.predecessor not in covered] + own
    table.raise_faults()
