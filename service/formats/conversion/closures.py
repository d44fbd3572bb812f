"""The times at which a plan's resources have no units."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence

from lowpeak.service.formats.conversion.calendars import PlanCalendars
from lowpeak.service.formats.conversion.measurement import Draft
from lowpeak.service.formats.plans.plan import PlanResource, Units
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.project.arithmetic import ceil_div
from lowpeak.service.project.calendar import merged
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.limits import DEMAND_DECIMALS
from lowpeak.service.project.model import Part, Project
from lowpeak.service.project.money import Money, printed
from lowpeak.service.project.timeline import Stretch, Timeline

_FOR_EVER = 1 << 62


class Closures:
    def __init__(self, timeline: Timeline, closed: dict[str, list[Stretch]]) -> None:
        """By resource, in rising order."""
        self._timeline, self._closed = timeline, closed

    @classmethod
    def of_project(cls, project: Project) -> "Closures":
        closed = {
            r.id: [
                (begin, _FOR_EVER if end is None else end) for begin, end, units in r.available if not units
            ]
            for r in project.resources
        }
        return cls(project.timeline, closed)

    def first_start(self, draft: Draft, start: int) -> int:
        """The first time from `start` on at which it has its resources. If it never has them, `start`."""
        time = start
        while met := next(self._met(draft, time), None):
            _, part, (_, end) = met
            if end == _FOR_EVER:
                return start
            own = self._timeline.worked(part.calendar, end) - part.offset
            time = self._timeline.next_work(draft.calendar, self._timeline.reaches(part.calendar, own))
        return time

    def open_for(self, draft: Draft, warnings: ImportWarnings) -> None:
        """Gives it its resources at its early start."""
        for resource, part, _ in list(self._met(draft, draft.early)):
            first, last = self._timeline.span(part.calendar, draft.early, part.offset, part.duration)
            before = [(begin, min(end, first)) for begin, end in self._closed[resource] if begin < first]
            after = [(max(begin, last), end) for begin, end in self._closed[resource] if end > last]
            self._closed[resource] = before + after
            message = (
                "These must work on dates when the file gives their resource no units, so it counts as there"
            )
            item = f"{warnings.activity_name(draft.task.id)} ({warnings.resource_name(resource)})"
            warnings.add("eased-availability", message, [draft.task.id], resource=resource, item=item)

    def written(self, resource: str, since: int, spelt: Callable[[int, bool], int | str]) -> list[Document]:
        return [
            _written(begin, end, 0, spelt) for begin, end in self._closed.get(resource, ()) if end > since
        ]

    def _met(self, draft: Draft, start: int) -> Iterator[tuple[str, Part, Stretch]]:
        timeline = self._timeline
        for resource, parts in draft.parts.items():
            closed = self._closed.get(resource)
            for part in parts if closed else ():
                assert closed
                first, last = timeline.span(part.calendar, start, part.offset, part.duration)
                for index in range(bisect_right(closed, first, key=lambda each: each[1]), len(closed)):
                    begin, end = closed[index]
                    if begin >= last:
                        break
                    if timeline.next_work(part.calendar, max(begin, first)) < end:
                        yield resource, part, closed[index]
                        break


class PlanClosures(Closures):
    def __init__(
        self, resources: Sequence[PlanResource], calendars: PlanCalendars, period: int, timeline: Timeline
    ) -> None:
        super().__init__(timeline, {})
        self._calendars, self._period = calendars, period
        for resource in resources if calendars.is_dated else ():
            ranges = [self._ticks(each) for each in resource.available if not each.units]
            if closed := merged((begin, end) for begin, end in ranges if begin < end):
                self._closed[resource.id] = list(closed)

    def _ticks(self, units: Units) -> Stretch:
        begin, end = (
            self._calendars.position(self._calendars.axis, moment) if moment else None
            for moment in (units.begin, units.end)
        )
        first = max(0, (begin or 0) // self._period)
        return first, _FOR_EVER if end is None else ceil_div(end, self._period)

    def limits_below(
        self, resource: PlanResource, most: int, spelt: Callable[[int, bool], int | str]
    ) -> list[Document]:
        """The times at which it has some units, but fewer than its most."""
        fewer = [(*self._ticks(each), each.units) for each in resource.available if 0 < each.units < most]
        return [
            _written(begin, end, printed(round(units, DEMAND_DECIMALS)), spelt)
            for begin, end, units in fewer
            if begin < end
        ]


def _written(begin: int, end: int, units: Money, spelt: Callable[[int, bool], int | str]) -> Document:
    return {
        "from": spelt(begin, False),
        **({} if end == _FOR_EVER else {"to": spelt(end, True)}),
        "units": units,
    }
