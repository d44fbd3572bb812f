"""Spells the times of a result as dates."""

from collections.abc import Mapping

from lowpeak.service.project.links import ready_time
from lowpeak.service.project.model import Activity, Project, is_from_finish
from lowpeak.service.project.phrases import time_text
from lowpeak.service.project.timeline import Name, Timeline
from lowpeak.service.results.loads import Span
from lowpeak.service.results.records import Dates, Figures, ScheduledActivity


def date_of(project: Project, time: int, *, is_finish: bool) -> str | None:
    """None without a calendar, and past the year 9999."""
    axis = project.timeline.axis
    try:
        return None if axis is None else axis.iso(time, is_finish=is_finish)
    except OverflowError:
        return None


def spelt(project: Project, time: int, *, is_finish: bool) -> str:
    """A time within a sentence."""
    day = date_of(project, time, is_finish=is_finish)
    return time_text(day or project.timeline.period_of(time), project.period_minutes)


def finish_text(project: Project, figures: Figures) -> str:
    return time_text(figures.get("finish_date") or figures["makespan"], project.period_minutes)


def due_time(project: Project) -> int | None:
    """The end of the last period that is not late."""
    timeline = project.timeline
    return None if project.due is None else timeline.reaches(None, project.due * timeline.ticks_a_period)


def promised_time(project: Project) -> int | None:
    """The last finish that is on time: by the deadline, or else by the due date."""
    if project.deadline is not None or project.due is None:
        return project.deadline
    return project.timeline.time_of(project.due)


def promise_text(project: Project) -> str:
    time = due_time(project) if project.deadline is None else project.deadline
    return spelt(project, time or 0, is_finish=True)


def dates_of(project: Project, span: Span) -> Dates:
    """The members to add beside a start and a finish: none without a calendar."""
    if project.calendar is None:
        return {}
    return {
        "start_date": date_of(project, span.start, is_finish=False),
        "finish_date": date_of(project, span.finish, is_finish=True),
    }


def schedule_of(project: Project, spans: Mapping[str, Span]) -> list[ScheduledActivity]:
    schedule: list[ScheduledActivity] = []
    timeline, calendars = (
        project.timeline,
        {activity.id: activity.calendar for activity in project.activities},
    )
    for activity in project.activities:
        span = spans[activity.id]
        dates = dates_of(project, span)
        start, finish = map(timeline.period_of, span)
        entry: ScheduledActivity = {"id": activity.id, "start": start, "finish": finish}
        if activity.mode is not None:
            entry["mode"] = activity.mode
        if dates:
            entry["start_date"], entry["finish_date"] = dates["start_date"], dates["finish_date"]
        if dates and span.start == span.finish:
            opens = _opens_work(timeline, activity, spans, calendars)
            entry["start_date"] = entry["finish_date"] = (
                dates["start_date"] if opens else dates["finish_date"]
            )
            if timeline.is_mixed:
                entry["milestone"] = "start" if opens or not span.start else "finish"
        schedule.append(entry)
    return schedule


def _opens_work(
    timeline: Timeline, milestone: Activity, spans: Mapping[str, Span], calendars: Mapping[str, Name]
) -> bool:
    """Friday evening and Monday morning are one time. A milestone takes the one that its rules speak of."""
    if milestone.milestone is not None or milestone.opens_work:
        return milestone.opens_work
    if milestone.pin is not None and milestone.pin.side is not None:
        return milestone.pin.side == "start"
    time = spans[milestone.id].start
    if milestone.finish_by == time:
        return False
    return time in (milestone.not_before, milestone.own_start) or any(
        ready_time(timeline, link, spans[link.id].start, (calendars[link.id], milestone.calendar)) == time
        for link in milestone.predecessors
        if not is_from_finish(link.type)
    )
