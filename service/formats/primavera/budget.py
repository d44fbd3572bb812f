"""The budgeted costs of a Primavera file's assignments and expenses."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from lowpeak.service.formats.plans.budget import Item, labour_and_plant
from lowpeak.service.formats.plans.plan import Task
from lowpeak.service.formats.primavera.rows import Row


def budget_items(
    tables: Mapping[str, Sequence[Row]], tasks: Mapping[str, Task], left_out: Collection[str]
) -> Iterator[Item]:
    """`tasks` and `left_out` go by `task_id`. Rows of any other activity are of another project."""
    ours = {*tasks, *left_out}
    materials = {row["rsrc_id"] for row in tables["RSRC"] if row["rsrc_type"] == "RT_Mat"}
    for row in tables["PROJCOST"]:
        if row["task_id"] in ours:
            yield "expenses", row.number("target_cost")
    for row in (row for row in tables["TASKRSRC"] if row["task_id"] in ours):
        cost, task = row.number("target_cost"), tasks.get(row["task_id"])
        if row["rsrc_id"] in materials or row["rsrc_type"] == "RT_Mat":
            yield "materials", cost
        elif task is None or task.progress == "finished":
            yield "unscheduled", cost
        elif task.is_resumed and row["remain_cost"]:
            yield from labour_and_plant(cost, row.number("remain_cost"))
        else:
            yield "work", cost
