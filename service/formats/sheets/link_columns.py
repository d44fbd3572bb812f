"""The columns in which a sheet keeps its links."""

import re
from collections.abc import Sequence

from service.formats.plan import Task
from service.formats.sheets.links import Links
from service.formats.sheets.table import BadCell, Table, roles_in
from service.formats.sheets.words import LINK_CODES, PLAN_COLUMNS, folded


def predecessor_columns(table: Table) -> list[int]:
    """The best spelt one, and any that are numbered: Predecessor 1, Predecessor 2."""
    found = roles_in(table.headers, PLAN_COLUMNS).get("predecessors", [])
    return sorted({*found[:1], *(column for column in found if table.headers[column][-1].isdigit())})


def read_links(table: Table, tasks: Sequence[Task], links: Links) -> None:
    by_id, columns = {task.id: task for task in tasks}, predecessor_columns(table)
    for row, task in zip(table.rows, tasks, strict=True):
        for column in columns:
            with table.reading(row, column) as text:
                task.links += links.read(text) if text else ()
        if table.cell(row, "link_type"):
            with table.reading(row, "link_type") as text:
                for place, word in enumerate(_one_for_each_link(text, task)):
                    if folded(word) not in LINK_CODES:
                        raise BadCell("is not FS, SS, FF or SF.")
                    task.links[place] = task.links[place]._replace(type=LINK_CODES[folded(word)])
        if table.cell(row, "lag") not in ("", "0"):
            with table.reading(row, "lag") as text:
                for place, lag in enumerate(_one_for_each_link(text, task)):
                    link = task.links[place]
                    task.links[place] = links.lagged(link, lag, by_id[link.predecessor])
    if "successors" not in table.columns:
        return
    # An export may list each link at both of its ends, and in full at only one.
    written = {(link.predecessor, task.id) for task in tasks for link in task.links}
    for row, task in zip(table.rows, tasks, strict=True):
        with table.reading(row, "successors") as text:
            for link in links.read(text, task) if text else ():
                if (task.id, link.predecessor) not in written:
                    by_id[link.predecessor].links.append(link._replace(predecessor=task.id))


def _one_for_each_link(cell: str, task: Task) -> list[str]:
    parts = re.split(";" if ";" in cell else ",", cell)
    if len(task.links) <= 1 or len(parts) == 1:
        return [cell] * len(task.links)
    if len(parts) != len(task.links):
        raise BadCell(f"has {len(parts)} values for {len(task.links)} predecessors.")
    return parts
