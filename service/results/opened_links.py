"""Links that were tight in the plan, and that a schedule has opened: a wall cured days after its pour."""

from collections.abc import Iterator
from functools import cached_property
from heapq import nlargest
from typing import NamedTuple

from lowpeak.service.project.arithmetic import ceil_div
from lowpeak.service.project.links import ready_time
from lowpeak.service.project.model import Activity, Link, Project, is_from_finish, is_to_finish
from lowpeak.service.project.names import activity_names
from lowpeak.service.results.checker import Audit, linked_ends
from lowpeak.service.results.lengths import length_text
from lowpeak.service.results.records import OpenedLink

MOST_LISTED = 50


class _Opening(NamedTuple):
    successor: Activity
    link: Link
    #: How far apart its ends are, in periods of its calendar.
    was: int
    now: int


class OpenedLinks:
    """`before` is the schedule that results are set against."""

    def __init__(self, project: Project, before: Audit) -> None:
        self._project, self._before = project, before

    @cached_property
    def _candidates(self) -> list[tuple[Activity, Activity, Link]]:
        """Between two pieces of work that can both move, and with no maximum lag yet."""
        project = self._project
        work = {
            a.id: a
            for a in project.activities
            if (a.duration or a.id in project.summaries) and a.own_start is None
        }
        return [
            (work[link.id], activity, link)
            for activity in work.values()
            for link in activity.predecessors
            if link.id in work and link.max_lag is None
        ]

    def of(self, audit: Audit) -> list[OpenedLink]:
        """Those that have opened the most, in that order."""
        widest = nlargest(MOST_LISTED, self._openings(audit), key=lambda each: each.now - each.was)
        names = activity_names(self._project) if widest else {}
        return [
            {
                "predecessor": link.id,
                "successor": successor.id,
                "type": link.type,
                "was": was,
                "now": now,
                "message": f"{names[successor.id]} {self._distance(link, now)} {names[link.id]} "
                f"{'finishes' if is_from_finish(link.type) else 'starts'}, {self._formerly(link, was)}.",
            }
            for successor, link, was, now in widest
        ]

    def _openings(self, audit: Audit) -> Iterator[_Opening]:
        timeline = self._project.timeline
        for predecessor, successor, link in self._candidates:
            (tail, head), (new_tail, new_head) = (
                linked_ends(link, successor, a.spans) for a in (self._before, audit)
            )
            if new_head - new_tail <= head - tail:
                continue
            ready = ready_time(timeline, link, tail, (predecessor.calendar, successor.calendar))
            if timeline.worked(successor.calendar, head) > timeline.worked(successor.calendar, ready):
                continue
            was, now = max(link.lag, self._apart(link, tail, head)), self._apart(link, new_tail, new_head)
            if now > was:
                yield _Opening(successor, link, was, now)

    def _apart(self, link: Link, tail: int, head: int) -> int:
        timeline = self._project.timeline
        ticks = timeline.worked(link.calendar, head) - timeline.worked(link.calendar, tail)
        return ceil_div(ticks, timeline.ticks_a_period)

    def _distance(self, link: Link, periods: int) -> str:
        return f"{'finishes' if is_to_finish(link.type) else 'starts'} {self._offset(link, periods) or 'as'}"

    def _formerly(self, link: Link, periods: int) -> str:
        return f"not {self._offset(link, periods) or 'straight after'}"

    def _offset(self, link: Link, periods: int) -> str:
        length = length_text(self._project, abs(periods), link.calendar)
        return f"{length} {'after' if periods > 0 else 'before'}" if periods else ""
