"""The costs of an MS Project file's assignments, and its tasks' fixed costs."""

from collections.abc import Iterator

from lowpeak.service.formats.decoding.markup import Record
from lowpeak.service.formats.mspdi.elements import money_in
from lowpeak.service.formats.mspdi.resources import is_work
from lowpeak.service.formats.plans.budget import Item, labour_and_plant


def budget_items(project: Record) -> Iterator[Item]:
    """Those of the projects that are inserted in it too."""
    tasks = {task["UID"]: task for task in project.each("Tasks/Task") if task.flag("Active", default=True)}
    resources = {resource["UID"]: resource for resource in project.each("Resources/Resource")}
    for task in tasks.values():
        yield "expenses", money_in(task, "FixedCost")
        for inserted in task.each("Project"):
            yield from budget_items(inserted)
    for assignment in project.each("Assignments/Assignment"):
        owner, resource = tasks.get(assignment["TaskUID"]), resources.get(assignment["ResourceUID"])
        if owner is None or resource is None:
            continue
        cost = money_in(assignment, "Cost")
        if resource["Type"] == "2" or resource.flag("IsCostResource"):
            yield "expenses", cost
        elif not is_work(resource):
            yield "materials", cost
        elif owner.flag("Summary") or owner.moment("ActualFinish"):
            yield "unscheduled", cost
        elif project.moment("StatusDate") and owner.moment("ActualStart") and assignment["RemainingCost"]:
            yield from labour_and_plant(cost, money_in(assignment, "RemainingCost"))
        else:
            yield "work", cost
