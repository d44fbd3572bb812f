"""From assignments, in minutes, to demands in periods."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import floor
from typing import NamedTuple

from lowpeak.service.formats.conversion.calendars import PlanCalendars
from lowpeak.service.formats.conversion.measurement import Draft
from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.plans.assignments import warn_of_uncounted
from lowpeak.service.formats.plans.plan import Assignment, PlanResource
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.project import model
from lowpeak.service.project.arithmetic import ceil_div
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.limits import DEMAND_DECIMALS
from lowpeak.service.project.model import Part
from lowpeak.service.project.money import Money, printed

AT_ONCE = PlanResource(*model.AT_ONCE)
#: A tool writes two thirds as 0.6667 or 0.666667. A number this near a fraction this simple is that fraction.
_SIMPLE_FRACTIONS = ((60, Fraction(1, 20_000)), (1000, Fraction(1, 10**6)))


class _Step(NamedTuple):
    begin: int
    end: int
    units: Fraction


def set_demands(
    drafts: Sequence[Draft], period: int, calendars: PlanCalendars, warnings: ImportWarnings
) -> None:
    """Only work still to come sets a capacity."""
    to_come = [d for d in drafts if d.duration and not d.is_summary and d.task.progress != "finished"]
    for draft in to_come:
        by_resource: dict[str, list[Assignment]] = defaultdict(list)
        for assignment in draft.task.assignments:
            if assignment.units < 0:
                name, resource = warnings.activity_name(draft.task.id), assignment.resource
                raise refusal(
                    f"Activity {name} has a negative demand for {warnings.resource_name(resource)}."
                )
            if assignment.units:
                by_resource[assignment.resource].append(assignment)
        for resource, assignments in by_resource.items():
            own = assignments[0].calendar
            calendar = (
                calendars.name_of(calendars.kept(own)) if own and calendars.is_dated else draft.calendar
            )
            steps = list(_in_minutes(assignments, draft.duration * period))
            if any(step.begin % period or step.end % period for step in steps):
                message = f"Assignments were rounded outwards to periods of {period} minutes"
                warnings.add("rounded", message, [draft.task.id])
            draft.parts[resource] = [
                Part(_decimal(units), begin, end - begin, calendar)
                for begin, end, units in _in_periods(steps, period)
            ]
    used = {resource for draft in to_come for resource in draft.parts}
    for draft in drafts:
        shares = draft.is_summary and any(a.units and a.resource in used for a in draft.task.assignments)
        if shares and draft.task.progress != "finished":
            warn_of_uncounted(draft.task.id, warnings)
    if not used:
        message = "The work to come has no resources, so it is levelled by how many activities run at once"
        warnings.add("no-resources", message)
        for draft in to_come:
            draft.parts[AT_ONCE.id] = [Part(Decimal(1), 0, draft.duration, draft.calendar)]


def written_demands(draft: Draft) -> dict[str, Money | Document | list[Document]]:
    def written(part: Part) -> Document:
        members = {"units": printed(part.units), "offset": part.offset, "duration": part.duration}
        calendar = {} if part.calendar == draft.calendar else {"calendar": part.calendar}
        return {key: value for key, value in members.items() if value} | calendar

    def demand(parts: list[Part]) -> Money | Document | list[Document]:
        if len(parts) > 1:
            return [*map(written, parts)]
        (part,) = parts
        lasts_throughout = part == Part(part.units, 0, draft.duration, draft.calendar)
        return printed(part.units) if lasts_throughout else written(part)

    return {resource: demand(parts) for resource, parts in draft.parts.items()}


def _in_minutes(assignments: Sequence[Assignment], length: int) -> Iterator[_Step]:
    """Their sum. None is lost for lying outside the activity."""
    changes: dict[int, Fraction] = defaultdict(Fraction)
    for assignment in assignments:
        begin = min(max(0, round(assignment.offset)), length - 1)
        end = length if assignment.minutes is None else round(assignment.offset + assignment.minutes)
        changes[begin] += _fraction(assignment.units)
        changes[min(max(end, begin + 1), length)] -= _fraction(assignment.units)
    level = Fraction(0)
    for begin, end in pairwise(sorted(time for time, change in changes.items() if change)):
        if level := level + changes[begin]:
            yield _Step(begin, end, level)


def _in_periods(steps: Sequence[_Step], period: int) -> list[_Step]:
    """A period holds the most that any of its minutes does."""
    pieces: list[_Step] = []
    for begin, end, units in steps:
        first, last = begin // period, ceil_div(end, period)
        if pieces and pieces[-1].end > first:
            if units > pieces[-1].units:
                shared = pieces.pop()
                if shared.begin < first:
                    pieces.append(shared._replace(end=first))
            else:
                first += 1
        if pieces and pieces[-1].end == first and pieces[-1].units == units:
            first = pieces.pop().begin
        if first < last:
            pieces.append(_Step(first, last, units))
    return pieces


@lru_cache(maxsize=4096)
def _fraction(units: Decimal) -> Fraction:
    exact = Fraction(units)
    nearby = ((exact.limit_denominator(largest), error) for largest, error in _SIMPLE_FRACTIONS)
    return next((near for near, error in nearby if near and abs(near - exact) <= error), exact)


def _decimal(units: Fraction) -> Decimal:
    """Rounded down, so that three thirds are one unit. It would take a million such demands to hide one."""
    return Decimal(max(1, floor(units * 10**DEMAND_DECIMALS))).scaleb(-DEMAND_DECIMALS)
