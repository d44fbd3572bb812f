"""Spells the times of a result as dates."""

from collections.abc import Mapping

from service.project.model import Activity, Project
from service.results.checker import Span
from service.results.records import Dates, ScheduledActivity
from solver.model.solution import Reason


def date_of(project: Project, time: int, *, is_finish: bool) -> str | None:
    """None without a calendar, and past the year 9999."""
    try:
        return None if project.calendar is None else project.calendar.iso(time, is_finish=is_finish)
    except OverflowError:
        return None


def spelt(project: Project, time: int, *, is_finish: bool) -> str:
    """A time within a sentence."""
    day = date_of(project, time, is_finish=is_finish)
    return f"period {time}" if day is None else f"{day} (period {time})"


def worded(project: Project, reason: Reason) -> str:
    return "".join(
        piece if isinstance(piece, str) else spelt(project, piece.time, is_finish=piece.is_finish)
        for piece in reason
    )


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
    for activity in project.activities:
        span = spans[activity.id]
        dates = dates_of(project, span)
        if dates and span.start == span.finish:
            day = dates["start_date"] if _opens_work(activity, spans) else dates["finish_date"]
            dates = {"start_date": day, "finish_date": day}
        schedule.append({"id": activity.id, "start": span.start, "finish": span.finish, **dates})
    return schedule


def _opens_work(milestone: Activity, spans: Mapping[str, Span]) -> bool:
    """Friday evening and Monday morning are one time. A milestone takes the one that its rules speak of."""
    if milestone.milestone is not None:
        return milestone.milestone == "start"
    time = spans[milestone.id].start
    if milestone.finish_by == time:
        return False
    return time in (milestone.not_before, milestone.start) or any(
        link.type[0] == "S" and spans[link.id].start + link.lag == time for link in milestone.predecessors
    )
