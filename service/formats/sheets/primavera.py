"""P6 heads each sheet twice: by its database's names, and by labels in the user's language and units."""

import re
from itertools import pairwise

from service.formats.sheets.grids import HEADER_DEPTH, Grid
from service.formats.sheets.numbers import is_numeric

_COMMON = {"delete_record_flag": "Delete This Row"}
#: By the columns that tell a table, what its names mean.
_TABLES = {
    ("pred_task_id", "task_id"): {
        "pred_task_id": "Predecessor",
        "task_id": "Successor",
        "pred_type": "Relationship Type",
        "lag_hr_cnt": "Lag",
    },
    ("rsrc_id", "task_id"): {
        "task_id": "Activity ID",
        "rsrc_id": "Resource ID",
        "role_id": "Role ID",
        "rsrc_type": "Resource Type",
        "target_qty_per_hr": "Budgeted Units / Time",
        "remain_qty_per_hr": "Remaining Units / Time",
        "target_qty": "Budgeted Units",
        "remain_qty": "Remaining Units",
    },
    ("rsrc_short_name",): {
        "rsrc_short_name": "Resource ID",
        "rsrc_name": "Resource Name",
        "rsrc_type": "Resource Type",
    },
    ("task_code",): {
        "task_code": "Activity ID",
        "task_name": "Activity Name",
        "status_code": "Activity Status",
        "wbs_id": "WBS Path",
        "target_drtn_hr_cnt": "Original Duration",
        "start_date": "Start",
        "end_date": "Finish",
        "resource_list": "Resources",
        "pred_list": "Predecessors",
        "succ_list": "Successors",
    },
}


def with_one_header(grid: Grid) -> Grid:
    """In English, with the labels' units. Any other sheet comes back as it is."""
    for number, (names, labels) in enumerate(pairwise(grid.rows[:HEADER_DEPTH])):
        if header := _joined([name.strip().lower() for name in names], labels):
            return grid._replace(rows=[*grid.rows[:number], [], header, *grid.rows[number + 2 :]])
    return grid


def _joined(names: list[str], labels: list[str]) -> list[str] | None:
    meanings = next((_COMMON | table for keys, table in _TABLES.items() if set(keys) <= set(names)), None)
    if meanings is None:
        return None
    pairs = list(zip(names, labels, strict=False))
    is_labelled = "delete_record_flag" in names or any(re.search(r"\(\*\)|\bID$", label) for label in labels)
    if not (is_labelled and all(label and not is_numeric(label) for name, label in pairs if name)):
        return None
    return [
        meanings[name] + "".join(re.findall(r"\([^()*]*\)$", label)) if name in meanings else label
        for name, label in pairs
    ]
