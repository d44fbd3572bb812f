"""Reads a progress report's times against a project, and refuses those that contradict each other."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from marshmallow import ValidationError

from lowpeak.service.planning.adjustments.lengths import Refused, whole_periods
from lowpeak.service.project.arithmetic import ceil_div
from lowpeak.service.project.faults import Fault, InvalidInput, pointer_to
from lowpeak.service.project.model import Activity, Project
from lowpeak.service.project.phrases import listed, quoted, suggestion
from lowpeak.service.validation.messages import faults_of
from lowpeak.service.validation.scalars import time_or_moment
from lowpeak.service.validation.times import ends_before_it_begins, tick_of

_MOST_SUGGESTIONS = 10


class Actuals(NamedTuple):
    start: int
    is_finished: bool
    #: In periods: all that it took, or else what is left.
    duration: int
    mode: str | None


class _Contradiction(Exception):
    """Its arguments are the member at fault, and why."""


class Report:
    """`progress` is as the adjustments have it. Faults point into that."""

    def __init__(self, project: Project, progress: Mapping[str, Any]) -> None:
        self._project, self._date = project, time_or_moment(progress["date"])
        self._former_modes: Mapping[str, str] = progress.get("modes", {})
        try:
            self.status = tick_of(self._date, "start", project.timeline)
        except ValidationError as error:
            raise InvalidInput(faults_of(error.messages, "/date")) from None
        self.actuals: dict[str, Actuals] = {}
        known, faults = {activity.id: activity for activity in project.activities}, list[Fault]()
        for name, given in progress.get("activities", {}).items():
            where = pointer_to("", "activities", name)
            if name not in known:
                hint = suggestion(name, known) if len(faults) < _MOST_SUGGESTIONS else ""
                faults.append(Fault(where, f"There is no activity {quoted(name)}.{hint}"))
            elif name in project.summaries:
                faults.append(
                    Fault(where, "This is a summary. Give the progress of the activities under it.")
                )
            else:
                try:
                    self.actuals[name] = self._read(known[name], given)
                except _Contradiction as error:
                    member, detail = error.args
                    faults.append(Fault(pointer_to(where, member), detail))
        if faults:
            raise InvalidInput(faults)

    def _read(self, activity: Activity, given: Mapping[str, Any]) -> Actuals:
        timeline, mode = self._project.timeline, self._mode(activity, given.get("mode"))
        activity = activity if mode is None else activity.in_mode(mode)
        start, remaining = self._tick(given, "start"), self._remaining(activity, given.get("remaining"))
        if activity.opens_work:
            start = timeline.next_work(activity.calendar, start)
        if given.get("finish") is not None:
            finish = self._tick(given, "finish")
            if ends_before_it_begins(
                time_or_moment(given["start"]), time_or_moment(given["finish"]), timeline
            ):
                raise _Contradiction("finish", "It cannot finish before it starts.")
            if remaining:
                raise _Contradiction("remaining", "Nothing remains of work that has a finish.")
            if not activity.duration:
                return Actuals(start if activity.opens_work else finish, True, 0, mode)
            return Actuals(start, True, max(1, self._periods(activity, start, finish)), mode)
        if not activity.duration and not remaining:
            return Actuals(self._tick(given, "start", closes=activity.milestone == "finish"), True, 0, mode)
        if activity.finished:
            raise _Contradiction(
                "finish", "Missing: the project has it as finished, and no longer has its demands."
            )
        if remaining == 0:
            raise _Contradiction("remaining", "If nothing remains of it, give its finish.")
        # The duration of work that was under way already is what remained at its `start`.
        since = max(start, activity.own_start or 0) if activity.started else start
        expected = activity.duration - max(0, self._periods(activity, since, self.status))
        return Actuals(start, False, max(1, expected) if remaining is None else remaining, mode)

    def _mode(self, activity: Activity, given: str | None) -> str | None:
        known = [mode.id for mode in activity.modes]
        if given is not None and given not in known:
            choice = f"It has {listed(map(quoted, known))}." if known else "It has none."
            raise _Contradiction("mode", f"It has no such mode. {choice}")
        wishes = (given, activity.fixed_mode, self._former_modes.get(activity.id), activity.mode)
        return next((mode for mode in wishes if mode in known), None)

    def _tick(self, given: Mapping[str, Any], member: str, *, closes: bool = False) -> int:
        """Work covers every tick that it touches. What happens on the status date's own day has happened."""
        timeline, time = self._project.timeline, time_or_moment(given[member])
        try:
            tick = tick_of(time, "to" if closes or member == "finish" else "from", timeline)
        except ValidationError as error:
            raise _Contradiction(member, faults_of(error.messages)[0].detail) from None
        if ends_before_it_begins(time, self._date, timeline):
            raise _Contradiction(member, "It is after the status date, so it cannot have happened yet.")
        return tick

    def _remaining(self, activity: Activity, given: int | str | None) -> int | None:
        try:
            return whole_periods(self._project, given, activity.calendar) if isinstance(given, str) else given
        except Refused as error:
            raise _Contradiction("remaining", f"It {error}") from None

    def _periods(self, activity: Activity, begin: int, end: int) -> int:
        timeline = self._project.timeline
        ticks = timeline.worked(activity.calendar, end) - timeline.worked(activity.calendar, begin)
        return ceil_div(ticks, timeline.ticks_a_period)
