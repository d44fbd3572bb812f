"""Turns a project's demands into whole numbers, in a unit of each resource's own."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import floor, lcm
from typing import NamedTuple

from lowpeak.service.project.limits import DEMAND_DECIMALS
from lowpeak.service.project.model import Activity, Project, Resource
from lowpeak.service.project.timeline import Name
from lowpeak.solver.model import problem as model

_GRAIN = Fraction(1, 10**DEMAND_DECIMALS)
_SIMPLE_DENOMINATOR = 1000


class Scale(NamedTuple):
    #: How much demand one unit of capacity covers.
    unit: int
    amounts: Mapping[Decimal, int]


class Demands:
    def __init__(
        self, project: Project, work: Iterable[Activity], calendar_of: Callable[[Name], int]
    ) -> None:
        self._calendar_of, self._ticks = calendar_of, project.timeline.ticks_a_period
        self._position = {resource.id: index for index, resource in enumerate(project.resources)}
        counts: dict[str, Counter[Decimal]] = defaultdict(Counter)
        for activity in work:
            for name, part in activity.parts():
                counts[name][part.units] += 1
            for name, total in activity.uses.items():
                counts[name][total] += 1
        self.scales = {resource.id: _scale(counts[resource.id], resource) for resource in project.resources}

    def mode_of(self, activity: Activity, money_scale: int) -> model.Mode:
        uses = {
            self._position[name]: self.scales[name].amounts[total] for name, total in activity.uses.items()
        }
        cost = int(Fraction(activity.cost) * money_scale) if activity.cost else 0
        return model.Mode(activity.duration * self._ticks, *self._of(activity), uses, cost)

    def _of(self, activity: Activity) -> tuple[dict[int, int], tuple[model.Part, ...]]:
        """Those that last as long as it does, and the parts of the others."""
        whole: dict[int, int] = {}
        parts: list[model.Part] = []
        for name, demand in activity.demands.items() if activity.duration else ():
            resource, amounts = self._position[name], self.scales[name].amounts
            if not isinstance(demand, tuple):
                whole.update({resource: amounts[demand]} if demand else {})
                continue
            calendar = self._calendar_of(demand[0].calendar)
            steps = _steps((p.offset, p.offset + p.duration, amounts[p.units]) for p in demand if p.units)
            is_own_calendar = calendar == self._calendar_of(activity.calendar)
            if is_own_calendar and [step[:2] for step in steps] == [(0, activity.duration)]:
                whole[resource] = steps[0][2]
                continue
            parts += (
                model.Part(resource, amount, begin * self._ticks, (end - begin) * self._ticks, calendar)
                for begin, end, amount in steps
            )
            lingering = sum(amounts[part.units] for part in demand if part.units and part.lasts_to_finish)
            if lingering and not is_own_calendar:
                parts.append(
                    model.Part(resource, lingering, activity.duration * self._ticks, model.OVERHANG, calendar)
                )
        return whole, tuple(parts)

    def limits_of(self, resource: Resource) -> tuple[model.Limit, ...]:
        unit, amounts = self.scales[resource.id]
        return tuple(
            model.Limit(begin, model.NEVER if end is None else end, floor(Fraction(units) * unit))
            for begin, end, units in resource.available
            if amounts
        )


def _scale(counts: Mapping[Decimal, int], resource: Resource) -> Scale:
    """The coarsest unit that gives every set of these demands its true capacity.

    0.333333 counts as a third where all such additions together stay below one step of the unit.
    """
    exact = {units: Fraction(units) for units in counts}
    simple = {units: _simplest(value) for units, value in exact.items()}
    unit, coarse = (lcm(*(value.denominator for value in each.values())) for each in (exact, simple))
    added = sum((simple[units] - exact[units]) * count for units, count in counts.items())
    if (
        coarse < unit
        and added * coarse < 1
        and not any(limit.units * coarse % 1 for limit in resource.available)
    ):
        exact, unit = simple, coarse
    return Scale(unit, {units: int(value * unit) for units, value in exact.items()})


def _simplest(value: Fraction) -> Fraction:
    near = (value + _GRAIN / 2).limit_denominator(_SIMPLE_DENOMINATOR)
    return near if value <= near < value + _GRAIN else value


def _steps(pieces: Iterable[tuple[int, int, int]]) -> list[tuple[int, int, int]]:
    """Adds up pieces of (begin, end, amount) into ones that do not overlap."""
    changes: Counter[int] = Counter()
    for begin, end, amount in pieces:
        changes[begin] += amount
        changes[end] -= amount
    steps, level = [], 0
    for begin, end in pairwise(sorted(time for time, change in changes.items() if change)):
        if level := level + changes[begin]:
            steps.append((begin, end, level))
    return steps
