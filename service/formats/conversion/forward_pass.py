"""One forward pass that finds the early starts, and eases whatever contradicts them.

The early starts then keep every rule that is left, so an imported plan always has a schedule.
"""

from collections.abc import Callable, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import cast

from lowpeak.service.formats.conversion.closures import Closures
from lowpeak.service.formats.conversion.measurement import Arc, Draft
from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.plans.warnings import DateMoved, ImportWarnings
from lowpeak.service.project.cycles import cycle_fault
from lowpeak.service.project.links import ready_time
from lowpeak.service.project.model import Link, LinkType, is_from_finish, is_to_finish
from lowpeak.service.project.names import distinct_names
from lowpeak.service.project.timeline import Timeline
from lowpeak.service.project.warnings import WarningCode

#: An activity's id, and whether this is a summary's start, which the activities under it wait for.
_Node = tuple[str, bool]


class ForwardPass:
    def __init__(
        self,
        drafts: Sequence[Draft],
        timeline: Timeline,
        closures: Closures,
        warnings: ImportWarnings,
        spelt: Callable[[int, bool], int | str],
    ) -> None:
        self._spelt = spelt
        self._drafts = {draft.task.id: draft for draft in drafts}
        self._timeline, self._closures, self._warnings = timeline, closures, warnings

    def settle(self) -> None:
        members: dict[str | None, list[Draft]] = {}
        for draft in self._drafts.values():
            members.setdefault(draft.task.parent, []).append(draft)
        gates: dict[str | None, int] = {None: 0}
        for name, is_gate in _in_order(list(self._drafts.values()), members):
            draft = self._drafts[name]
            if draft.is_summary and not is_gate:
                draft.early = min(member.early for member in members[name])
                draft.finish = max(member.finish for member in members[name])
                continue
            for arc in draft.arcs:
                self._count_from_actual_start(arc)
            if draft.pin:
                self._ease_links(draft)
            ready = max([gates[draft.task.parent], *(self._ready(arc, draft) for arc in draft.arcs)])
            if is_gate:
                gates[name] = ready
            else:
                self._place(draft, max(ready, draft.not_before or 0))

    def _count_from_actual_start(self, arc: Arc) -> None:
        """Only the rest of started work is an activity, yet a lag from its start has run all along."""
        if arc.running_since is not None:
            resumed = self._drafts[arc.predecessor].early
            passed = self._timeline.worked(arc.calendar, resumed) - arc.running_since
            arc.lag, arc.max_lag = arc.lag - passed, None if arc.max_lag is None else arc.max_lag - passed

    def _ready(self, arc: Arc, draft: Draft, *, may_idle: bool = True) -> int:
        """The least start that a link allows. The tools let a finish wait through time that is not worked."""
        timeline, before = self._timeline, self._drafts[arc.predecessor]
        link = Link(arc.predecessor, cast(LinkType, arc.type), arc.lag, arc.calendar)
        end = before.finish if is_from_finish(arc.type) else before.early
        time = ready_time(timeline, link, end, (before.calendar, draft.calendar))
        if not is_to_finish(arc.type) or not draft.duration:
            return time
        finish = (
            timeline.worked(draft.calendar, time)
            if may_idle
            else timeline.worked(draft.calendar, time - 1) + 1
        )
        return timeline.resumes(draft.calendar, finish - draft.duration)

    def _ease_links(self, draft: Draft) -> None:
        if draft.pin == "held" or (draft.pin == "past" and draft.stored_start is None):
            return
        kept = []
        for arc in draft.arcs:
            overruns = self._ready(arc, draft) > draft.floor
            names = [draft.task.id]
            item = " -> ".join(map(self._warnings.activity_name, (arc.predecessor, draft.task.id)))
            if overruns and draft.pin == "past":
                message = "Work began out of sequence, so these links were dropped"
                self._warnings.add("out-of-sequence", message, names, item=item)
                continue
            if overruns and draft.pin == "mandatory":
                self._cut_lag(arc, draft)
                message = "A mandatory date overrules these links, so their lags were cut to meet it"
                self._warnings.add("eased-link", message, names, item=item)
            elif overruns:
                message = "Started work has to wait for a predecessor, and goes on as soon as that allows"
                self._warnings.add("out-of-sequence", message, names, item=item)
            kept.append(arc)
        draft.arcs = kept

    def _cut_lag(self, arc: Arc, draft: Draft) -> None:
        step, lag = 1, arc.lag
        while self._ready(arc, draft) > draft.floor:
            arc.lag, step = lag - step, 2 * step
        holds, fails = arc.lag, lag
        while fails - holds > 1:
            arc.lag = (holds + fails) // 2
            holds, fails = (holds, arc.lag) if self._ready(arc, draft) > draft.floor else (arc.lag, fails)
        arc.lag = holds

    def _place(self, draft: Draft, ready: int) -> None:
        task, timeline = draft.task, self._timeline
        if draft.opens_work:
            ready = timeline.next_work(draft.calendar, ready)
        draft.early, draft.rests_on_floor = max(ready, draft.floor), draft.floor > ready
        if draft.pin is None:
            draft.early = self._closures.first_start(draft, draft.early)
        self._closures.open_for(draft, self._warnings)
        draft.finish = (
            timeline.span(draft.calendar, draft.early, 0, draft.duration)[1]
            if draft.duration
            else draft.early
        )
        # Only where the plan's own dates need it: a tool may show such a finish late, and move what follows.
        for arc in draft.arcs if timeline.is_mixed else ():
            arc.may_idle = self._ready(arc, draft, may_idle=False) > draft.early
        if draft.finish_by is not None and draft.finish_by < draft.finish:
            self._note_move("eased-constraint", draft, draft.finish_by, draft.finish, is_finish=True)
            draft.finish_by = draft.finish
            message = "Date constraints that the plan cannot meet were moved to the earliest date that it can"
            self._warnings.add("eased-constraint", message, [task.id])
        if draft.pin not in (None, "held") or draft.stored_start is None:
            return
        if draft.early > draft.stored_start:
            message = (
                "Their links, dates, resources or the status date make these start later than the file says"
            )
            self._warnings.add("later-than-stored", message, [task.id])
            self._note_move("later-than-stored", draft, draft.stored_start, draft.early, is_finish=False)
        elif task.placed_by_hand and draft.rests_on_floor and not draft.pin:
            message = "Activities placed by hand may be delayed, but start no earlier than where they stand"
            self._warnings.add("placed-by-hand", message, [task.id])

    def _note_move(self, code: WarningCode, draft: Draft, was: int, now: int, *, is_finish: bool) -> None:
        first_datable = 1 if is_finish else 0  # Anything earlier is before the calendar begins.
        if was >= first_datable:
            old, new = (self._spelt(time, is_finish) for time in (was, now))
            self._warnings.add_move(code, DateMoved(draft.task.id, old, new), now - was)


def _in_order(drafts: Sequence[Draft], members: dict[str | None, list[Draft]]) -> list[_Node]:
    waits: dict[_Node, list[_Node]] = {}
    for draft in drafts:
        name, parent = draft.task.id, draft.task.parent
        waits[name, draft.is_summary] = [(arc.predecessor, False) for arc in draft.arcs]
        if parent is not None:
            waits[name, draft.is_summary].append((parent, True))
        if draft.is_summary:
            waits[name, False] = [(member.task.id, False) for member in members[name]]
    try:
        return list(TopologicalSorter(waits).static_order())
    except CycleError as error:
        ids = [name for name, _ in error.args[1]]
        names = distinct_names((draft.task.id, draft.task.name) for draft in drafts)
        detail = cycle_fault((names[each] for each in ids), has_summary=any(each in members for each in ids))
        raise refusal(detail) from None
