"""What the readers of several formats do alike with assignments."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from lowpeak.service.formats.decoding.sizes import MAX_CALENDAR_WORK, check_size
from lowpeak.service.formats.plans.plan import Assignment, PlanResource, Task, Units
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import WorkTime, all_of
from lowpeak.service.project.model import is_to_finish

#: Tools round work, units and lengths, so that the three agree only to about this part.
_ROUNDING = Decimal("0.005")


def agree(one: Decimal, other: Decimal) -> bool:
    return abs(one - other) <= _ROUNDING * max(abs(one), abs(other))


def mean_rate(rated_work: Iterable[tuple[Decimal, Decimal]]) -> Decimal:
    """Of pairs of a rate and the work done at it."""
    pairs = list(rated_work)
    rates, work = {rate for rate, _ in pairs}, sum(work for _, work in pairs)
    return (
        sum(rate * work for rate, work in pairs) / work
        if work and len(rates) > 1
        else max(rates, default=Decimal(0))
    )


@dataclass
class Costs:
    """Gathers what the assignments of one resource cost."""

    #: Pairs of an hourly rate, or of a cost per use, and the minutes of work that it is paid for.
    rates: list[tuple[Decimal, Decimal]] = field(default_factory=list)
    costs_per_use: list[tuple[Decimal, Decimal]] = field(default_factory=list)
    rated: Decimal = Decimal(0)
    typed: Decimal = Decimal(0)

    def resource(self, id: str, name: str, available: Iterable[Units]) -> PlanResource:
        hourly_rate, cost_per_use = mean_rate(self.rates), mean_rate(self.costs_per_use)
        return PlanResource(id, name, hourly_rate, tuple(available), cost_per_use, self.rated, self.typed)


def work_of(pieces: Iterable[Assignment], task: Task) -> Decimal:
    """In minutes."""
    return sum(
        (piece.units * (piece.minutes or task.minutes_left - piece.offset) for piece in pieces), Decimal(0)
    )


def warn_of_material(resource: str, warnings: ImportWarnings) -> None:
    warnings.add("materials", "Materials and costs set no capacity", item=resource)


def warn_of_uncounted(activity: str, warnings: ImportWarnings) -> None:
    message = "The capacities leave out what summaries and level of effort use of the same resources"
    warnings.add("uncounted-demand", message, [activity])


def warn_of_changing_rate(activity: str, resource: str, warnings: ImportWarnings) -> None:
    message = "Rates that change after the status date are taken as they stand on it"
    warnings.add("changing-rate", message, [activity], resource=resource)


class ResourceCalendars:
    """For tasks whose tool has each resource work on its own calendar."""

    def __init__(self, warnings: ImportWarnings) -> None:
        self._warnings = warnings
        self._joined: dict[frozenset[Hashable], WorkTime | None] = {}
        self._days_seen = 0

    def joined(self, calendars: Iterable[WorkTime]) -> WorkTime | None:
        distinct = {calendar.content: calendar for calendar in calendars}
        if (key := frozenset(distinct)) not in self._joined:
            if len(distinct) > 1:
                self._days_seen += sum(len(calendar.exceptions) for calendar in distinct.values())
            check_size(
                self._days_seen,
                MAX_CALENDAR_WORK,
                "days under the exceptions of resources that work together",
            )
            self._joined[key] = all_of(list(distinct.values()))
        return self._joined[key]

    def apply(self, task: Task) -> None:
        """Puts the task on the time that its assignments' calendars share, so that it outlasts each."""
        calendars = [assignment.calendar for assignment in task.assignments if assignment.calendar]
        if not calendars:
            return
        if (joint := self.joined(calendars)) is None:
            task.assignments = [assignment._replace(calendar=None) for assignment in task.assignments]
            message = "Their resources have no working time in common, so these follow their own calendar"
            self._warnings.add("resource-calendars-differ", message, [task.id])
            return
        task.named_calendar, task.calendar = task.calendar, joint
        ends = [
            a.offset + a.minutes if a.minutes is not None else task.minutes_left for a in task.assignments
        ]
        if any(calendar.content != joint.content for calendar in calendars):
            task.minutes_left = Decimal(round(max(ends)))
        on_joint = [(a.calendar or joint).content == joint.content for a in task.assignments]
        if any(is_on and agree(end, max(ends)) for is_on, end in zip(on_joint, ends, strict=True)):
            return
        message = (
            "These are counted as going on only while all their resources work, and may really end sooner"
        )
        if any(is_to_finish(link.type) for link in task.links):
            self._warnings.add("resource-calendars-differ", f"{message}, so a link may move them", [task.id])
        else:
            self._warnings.add("resource-calendar", message, [task.id])
