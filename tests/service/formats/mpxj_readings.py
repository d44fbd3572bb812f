"""Run as a script: prints the amounts and flags that MPXJ reads in each file, in minutes and whole units."""

import json
import sys
from datetime import timedelta

from mpxj_process import java, moment, shifts_on, start_java

_CONSTRAINTS = {
    "START_NO_EARLIER_THAN": ["start", "after"],
    "START_NO_LATER_THAN": ["start", "before"],
    "START_ON": ["start", "on"],
    "MUST_START_ON": ["start", "mandatory"],
    "FINISH_NO_EARLIER_THAN": ["finish", "after"],
    "FINISH_NO_LATER_THAN": ["finish", "before"],
    "FINISH_ON": ["finish", "on"],
    "MUST_FINISH_ON": ["finish", "mandatory"],
}
_MILESTONES = {"START_MILESTONE": "start", "FINISH_MILESTONE": "finish"}
#: Calendars are compared from a project's start until this long after its finish.
_DAYS_BEYOND = 100


def spelt(value):
    return None if value is None else moment(value).isoformat(timespec="minutes")


def number(value):
    return None if value is None else float(value)


def name_of(value):
    return None if value is None else str(value.name())


class Reading:
    def __init__(self, project):
        self.project, self.about = project, project.getProjectProperties()
        self.program = str(self.about.getFileApplication())
        self.is_primavera = self.program == "Primavera"
        self.now = self.about.getStatusDate() or self.about.getStartDate()
        self.calendars = {}

    def whole(self):
        tasks = [task for task in self.project.getTasks() if not task.getNull() and self.key(task) != "None"]
        return {
            "name": str(self.about.getProjectID()),
            "program": self.program,
            "overrides_links": name_of(self.about.getSchedulingProgressedActivities()) == "PROGRESS_OVERRIDE",
            "status_date": spelt(self.about.getStatusDate()),
            "must_finish_by": spelt(self.about.getMustFinishBy()),
            "budget": self.budget(),
            "tasks": {self.key(task): self.task(task) for task in tasks},
            "resources": {self.label(each): self.resource(each) for each in self.project.getResources()},
            "calendars": self.calendars,
        }

    def budget(self):
        assignments = self.project.getResourceAssignments()
        if self.is_primavera:
            sums = [each.getPlannedCost() for each in assignments]
            sums += [
                item.getPlannedCost() for task in self.project.getTasks() for item in task.getExpenseItems()
            ]
        else:
            sums = [each.getCost() for each in assignments if each.getResource()]
            sums += [task.getFixedCost() for task in self.project.getTasks()]
        return sum(number(each) or 0 for each in sums)

    def key(self, task):
        if self.is_primavera:
            return str(task.getActivityID() if task.getActivityType() else None)
        if not task.getUniqueID():
            return "None"
        # It counts GanttProject's tasks from 1, where the file does from 0.
        return str(int(task.getUniqueID()) - (1 if self.program == "GanttProject" else 0))

    def label(self, resource):
        return str(resource.getResourceID() if self.is_primavera else resource.getName())

    def minutes(self, duration):
        if duration is None:
            return None
        unit = "ELAPSED_MINUTES" if "ELAPSED" in name_of(duration.getUnits()) else "MINUTES"
        return duration.convertUnits(java("TimeUnit").valueOf(unit), self.about).getDuration()

    def hourly(self, rate):
        if rate is None:
            return 0
        return 60 * rate.getAmount() / self.minutes(java("Duration").getInstance(1, rate.getUnits()))

    def calendar(self, calendar):
        """Its key in `calendars`, which has the shifts of each day."""
        if calendar is None:
            return None
        if (key := str(calendar.getUniqueID())) not in self.calendars:
            first = moment(self.about.getStartDate() or self.now).replace(hour=0, minute=0)
            days = (moment(self.about.getFinishDate() or self.now) - first).days + _DAYS_BEYOND
            self.calendars[key] = {
                day.date().isoformat(): [
                    [(end - day) // timedelta(minutes=1) for end in shift]
                    for shift in shifts_on(calendar, day.toordinal())
                ]
                for day in (first + timedelta(offset) for offset in range(days))
            }
        return key

    def task(self, task):
        kind, parent = name_of(task.getActivityType()), task.getParentTask()
        constraints = [
            (task.getConstraintType(), task.getConstraintDate()),
            (task.getSecondaryConstraintType(), task.getSecondaryConstraintDate()),
        ]
        start, finish = task.getStart(), task.getFinish()
        if self.is_primavera:
            start = task.getActualStart() or task.getEarlyStart() or start
            finish = task.getActualFinish() or task.getEarlyFinish() or finish
        return {
            "is_left_out": not task.getActive() or kind in ("LEVEL_OF_EFFORT", "WBS_SUMMARY"),
            "is_summary": bool(task.hasChildTasks()),
            "parent": self.key(parent) if parent and not self.is_primavera else "None",
            "is_milestone": bool(task.getMilestone()),
            "milestone": _MILESTONES.get(kind),
            "is_manual": name_of(task.getTaskMode()) == "MANUALLY_SCHEDULED",
            "is_elapsed": bool(task.getDuration()) and "ELAPSED" in name_of(task.getDuration().getUnits()),
            "is_late_as_possible": name_of(task.getConstraintType()) == "AS_LATE_AS_POSSIBLE",
            "priority": task.getPriority() and task.getPriority().getValue(),
            "duration": self.minutes(task.getDuration()),
            "remaining": self.minutes(task.getRemainingDuration()),
            "percent": number(task.getPercentageComplete()) or 0,
            "start": spelt(start),
            "finish": spelt(finish),
            "actual_start": spelt(task.getActualStart()),
            "actual_finish": spelt(task.getActualFinish()),
            "constraints": [
                [*_CONSTRAINTS[name_of(rule)], spelt(when)]
                for rule, when in constraints
                if name_of(rule) in _CONSTRAINTS and when
            ],
            "deadline": spelt(task.getDeadline()),
            "outside_dates": [spelt(task.getExternalEarlyStart()), spelt(task.getExternalLateFinish())],
            "calendar": self.calendar(task.getEffectiveCalendar()),
            "links": [self.link(link) for link in task.getPredecessors()],
            "assignments": [
                self.assignment(each) for each in task.getResourceAssignments() if each.getResource()
            ],
        }

    def link(self, link):
        before, lag = link.getPredecessorTask(), link.getLag()
        unit = name_of(lag.getUnits())
        minutes = (
            self.minutes(before.getDuration()) * lag.getDuration() / 100
            if "PERCENT" in unit
            else self.minutes(lag)
        )
        return {
            "from": self.key(before),
            "type": str(link.getType()),
            "lag": minutes,
            "is_elapsed": "ELAPSED" in unit,
        }

    def assignment(self, assignment):
        return {
            "resource": self.label(assignment.getResource()),
            "units": (number(assignment.getUnits()) or 0) / 100,
            "work": self.minutes(assignment.getWork()),
            "remaining_work": self.minutes(assignment.getRemainingWork()),
            "remaining_cost": number(assignment.getRemainingCost()),
            "rate": self.hourly(assignment.getEffectiveRate(self.now)),
        }

    def resource(self, resource):
        prices = resource.getCostRateTable(0).getEntryByDate(self.now)
        periods = list(resource.getAvailability())
        return {
            "is_work": name_of(resource.getType()) in ("WORK", "NON_LABOR"),
            "cost_per_use": (prices and number(prices.getCostPerUse())) or 0,
            "units": [
                [spelt(each.getRange().getStart()), (number(each.getUnits()) or 0) / 100] for each in periods
            ],
            "calendar": self.calendar(resource.getCalendar()) if resource.getTaskAssignments() else None,
        }


def main(paths):
    start_java()
    found = {
        path: [Reading(project).whole() for project in java("reader.UniversalProjectReader")().readAll(path)]
        for path in paths
    }
    print("\n" + json.dumps(found))


if __name__ == "__main__":
    main(sys.argv[1:])
