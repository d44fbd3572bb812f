"""Adds up what a file says that its project costs."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

from lowpeak.service.formats.plans.plan import PlanResource
from lowpeak.service.project.budget import Budget
from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.project.limits import MAX_MONEY

#: What an amount is for, and the amount. `work` is labour and plant on the activities to come.
Item = tuple[Literal["work", "unscheduled", "materials", "expenses"], Decimal]


def budget_of(items: Iterable[Item], resources: Iterable[PlanResource]) -> Budget | None:
    """None if the file has no costs. A budget is only shown, so one that cannot be read refuses no plan."""
    sums = dict.fromkeys(("work", "unscheduled", "materials", "expenses"), Decimal(0))
    try:
        for kind, amount in items:
            sums[kind] += amount
    except InvalidInput:
        return None
    total = sum(sums.values(), Decimal(0))
    if not Decimal("0.01") <= total <= MAX_MONEY:
        return None
    unrated = min(sums["work"], sum((resource.typed_cost for resource in resources), Decimal(0)))
    parts = (total, sums["materials"], sums["expenses"], sums["unscheduled"], unrated)
    # Credits may take a part below nothing, or above the whole.
    return Budget(*(round(min(max(part, Decimal(0)), total), 2) for part in parts))


def labour_and_plant(budgeted: Decimal, to_come: Decimal) -> list[Item]:
    to_come = min(budgeted, to_come)
    return [("work", to_come), ("unscheduled", budgeted - to_come)]
