"""Keeps a plan in days where its only elapsed time is whole days."""

from decimal import Decimal

from lowpeak.service.formats.plans.plan import Plan
from lowpeak.service.formats.plans.worktime import ROUND_THE_CLOCK, WorkTime, length_of
from lowpeak.service.project.calendar import MINUTES_A_DAY


def count_elapsed_days(plan: Plan) -> None:
    """Where every working day has the same hours, an elapsed day is a working day of a seven-day week."""
    tasks = [task for task in plan.tasks if task.calendar is ROUND_THE_CLOCK]
    links = [link for task in plan.tasks for link in task.links]
    lengths = [
        lag for k in links if k.calendar is ROUND_THE_CLOCK for lag in (k.lag, k.max_lag or Decimal(0))
    ]
    lengths += [minutes for task in tasks for minutes in (task.minutes, task.remaining or task.minutes)]
    if not any(lengths) or any(minutes % MINUTES_A_DAY for minutes in lengths):
        return
    calendars = {plan.calendar, *(task.calendar for task in plan.tasks), *(link.calendar for link in links)}
    calendars |= {assignment.calendar for task in plan.tasks for assignment in task.assignments}
    others = [calendar for calendar in calendars if calendar and calendar is not ROUND_THE_CLOCK]
    days = {
        hours for calendar in others for hours in (*calendar.week, *calendar.exceptions.values()) if hours
    }
    # A resource on an elapsed task is held through the night too.
    if len(days) > 1 or any(task.assignments for task in tasks):
        return
    (hours,) = days
    every_day, minutes = WorkTime("elapsed days", (hours,) * 7, is_elapsed=True), length_of(hours)
    for task in tasks:
        task.calendar, task.minutes = every_day, task.minutes / MINUTES_A_DAY * minutes
        task.remaining = task.remaining and task.remaining / MINUTES_A_DAY * minutes
    for task in plan.tasks:
        task.links = [
            link._replace(
                lag=link.lag / MINUTES_A_DAY * minutes,
                max_lag=link.max_lag and link.max_lag / MINUTES_A_DAY * minutes,
                calendar=every_day,
            )
            if link.calendar is ROUND_THE_CLOCK
            else link
            for link in task.links
        ]
