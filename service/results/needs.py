"""What single activities need of each resource, wherever they stand."""

from decimal import Decimal
from heapq import nlargest
from itertools import accumulate
from math import ceil
from typing import NamedTuple

from lowpeak.service.project.model import Demand, Project


class Need(NamedTuple):
    units: Decimal
    activity: str


def greatest_units(demand: Demand) -> Decimal:
    """Parts add up where they overlap."""
    if not isinstance(demand, tuple):
        return demand
    changes = sorted(
        pair for p in demand for pair in ((p.offset, p.units), (p.offset + p.duration, -p.units))
    )
    return max(accumulate(change for _, change in changes))


def greatest_needs(project: Project) -> dict[str, list[Need]]:
    """By resource, those of the two activities that need the most of it, the greater first."""
    needs: dict[str, list[Need]] = {resource.id: [] for resource in project.resources}
    for activity in project.work:
        for resource, demand in activity.demands.items():
            if activity.duration and demand:
                needs[resource].append(Need(greatest_units(demand), activity.id))
    return {resource: nlargest(2, found) for resource, found in needs.items()}


def lone_setter(needs: list[Need], capacity: int) -> str | None:
    """The one activity that needs a whole capacity. Any work at all needs a capacity of 1."""
    setters = [need.activity for need in needs if ceil(need.units) == capacity]
    return setters[0] if len(setters) == 1 and capacity > 1 else None
