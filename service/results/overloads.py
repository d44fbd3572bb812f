"""Where a schedule passes a max or an availability, and who is at work there. Part of the checker."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf
from typing import NamedTuple

from lowpeak.service.project.model import Project, Resource
from lowpeak.service.results.checker import Audit, available_at, uses_of
from lowpeak.service.results.loads import GRAIN, users_at


class Overload(NamedTuple):
    resource: Resource
    time: int
    activities: list[str]
    load: Fraction
    limit: Fraction


def overloads_of(project: Project, audit: Audit) -> Iterator[Overload]:
    """By resource, and then by time."""
    short = {breach.subject for breach in audit.breaches if breach.rule in ("max", "available")}
    if not short:
        return
    uses = uses_of(project, {name: span.start for name, span in audit.spans.items()})
    for resource in (resource for resource in project.resources if resource.id in short):
        for start, _, grains in audit.usage[resource.id].pieces:
            load, limit = Fraction(grains, GRAIN), _limit_at(resource, start)
            if load > limit:
                users = users_at(project.timeline, uses[resource.id], start)
                yield Overload(resource, start, users, load, Fraction(limit))


def _limit_at(resource: Resource, time: int) -> Fraction | float:
    limits = (resource.max, available_at(resource, time))
    return min((limit for limit in limits if limit is not None), default=inf)
