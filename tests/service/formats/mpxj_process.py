"""Run as a script: prints what MPXJ finds in each file, before and after its scheduler has run.

Beside each file lies one of its name and `.json`, with the starts that it should keep.
With `--write FORMAT` first, it writes each file in that format instead.
A Java machine takes over signals and does not survive a fork, so it stays out of the test process.
"""

import json
import sys
from collections import Counter, defaultdict
from datetime import datetime, timedelta
from functools import cache
from itertools import accumulate
from pathlib import Path

# MPXJ puts this public project's started work later than P6 did, even in the file as it came.
TAKEN_AS_STORED = {"OZB-14 2nd Update"}


def java(name):
    import jpype

    return jpype.JClass(name if name.startswith(("java.", "org.")) else f"org.mpxj.{name}")


def moment(value):
    return datetime.fromisoformat(str(value))


@cache
def shifts_on(calendar, day):
    dawn = datetime.fromordinal(day)
    hours = calendar.getHours(java("java.time.LocalDate").parse(dawn.date().isoformat())) or ()
    minutes = [(r.getStart().toSecondOfDay() // 60, r.getEnd().toSecondOfDay() // 60 or 1440) for r in hours]
    return [(dawn + timedelta(minutes=begin), dawn + timedelta(minutes=end)) for begin, end in minutes]


def work_between(calendar, begin, end):
    """A calendar of None always works."""
    if calendar is None:
        return [(begin, end)] if begin < end else []
    shifts = (s for day in range(begin.toordinal(), end.toordinal() + 1) for s in shifts_on(calendar, day))
    return [(max(a, begin), min(b, end)) for a, b in shifts if max(a, begin) < min(b, end)]


def hours_in(stretches):
    return sum((end - begin) / timedelta(hours=1) for begin, end in stretches)


class Project:
    def __init__(self, project, is_primavera):
        self.project, self.is_primavera = project, is_primavera
        self.about = self.project.getProjectProperties()
        self.tasks = {
            task: str(task.getActivityID() if self.is_primavera else task.getUniqueID())
            for task in self.project.getTasks()
            if not task.getSummary()
            and not task.getNull()
            and (task.getActivityID() or not self.is_primavera)
            if task.getActive() and str(task.getActivityType()) not in ("LEVEL_OF_EFFORT", "WBS_SUMMARY")
        }

    def starts(self):
        return {name: str(task.getStart()) for task, name in self.tasks.items()}

    def moved(self, wanted):
        """Takes its tasks out of `wanted`. Friday evening and Monday morning are the same start."""
        for task, name in self.tasks.items():
            if start := wanted.pop(f"{self.about.getProjectID()}/{name}", None) or wanted.pop(name, None):
                ends = sorted((moment(start), moment(task.getStart())))
                if work_between(task.getEffectiveCalendar(), *ends):
                    yield f"{self.about.getProjectID()}/{name}: {task.getStart()} for {start}"

    def hours(self, duration):
        return duration.convertUnits(java("TimeUnit").HOURS, self.about).getDuration() if duration else 0

    def reschedule(self):
        # The scheduler wants a value where a file may leave out a zero.
        nothing = java("Duration").getInstance(0, java("TimeUnit").HOURS)
        for task in self.project.getTasks():
            if task.getActualDuration() is None:
                task.setActualDuration(nothing)
            if task.getRemainingDuration() is None:
                task.setRemainingDuration(task.getDuration())
        for assignment in self.project.getResourceAssignments():
            if assignment.getWork() is None:
                assignment.setWork(nothing)
            if self.is_primavera and assignment.getPlannedWork() is None:
                assignment.setPlannedWork(nothing)
            if assignment.getActualWork() is None:
                assignment.setActualWork(nothing)
            if assignment.getRemainingWork() is None:
                assignment.setRemainingWork(assignment.getWork())
        scheduler = java(f"org.mpxj.cpm.{'Primavera' if self.is_primavera else 'Microsoft'}Scheduler")()
        scheduler.schedule(self.project, self.about.getStartDate() or self.about.getStatusDate())

    def broken_links(self):
        """Into unstarted work. The scheduler lets a constraint beat a link, so starts do not show these."""
        for task, name in self.tasks.items():
            is_mandatory = str(task.getConstraintType()) in ("MUST_START_ON", "MUST_FINISH_ON")
            for link in () if task.getActualStart() or is_mandatory else task.getPredecessors():
                before, kind, lag = link.getPredecessorTask(), str(link.getType()), link.getLag()
                if before not in self.tasks and not before.getSummary():
                    continue
                if "PERCENT" in lag.getUnits().name():
                    lag = java("Duration").getInstance(
                        self.hours(before.getDuration()) * lag.getDuration() / 100, java("TimeUnit").HOURS
                    )
                ready = before.getFinish() if kind[0] == "F" else before.getStart()
                ready = self._lag_calendar(link).getDate(ready, lag) if lag.getDuration() else ready
                reached = task.getFinish() if kind[1] == "F" else task.getStart()
                if hours_in(work_between(task.getEffectiveCalendar(), moment(reached), moment(ready))) > 0.02:
                    yield f"{self.tasks.get(before)} {kind} {name}: {reached} is before {ready}"

    def _lag_calendar(self, link):
        on_predecessor = self.is_primavera and str(self.about.getRelationshipLagCalendar()) == "PREDECESSOR"
        return (
            link.getPredecessorTask() if on_predecessor else link.getSuccessorTask()
        ).getEffectiveCalendar()

    def add_loads(self, changes):
        for task in self.tasks:
            for assignment in () if task.getActualFinish() else task.getResourceAssignments():
                resource = assignment.getResource()
                if resource is None or resource.getType().name() not in ("WORK", "NON_LABOR"):
                    continue
                name = str(resource.getResourceID() if self.is_primavera else resource.getName())
                for stretches, hours in self._work(task, assignment):
                    units = hours / (hours_in(stretches) or 1)
                    for begin, end in stretches:
                        changes[name][begin] += units
                        changes[name][end] -= units

    def _work(self, task, assignment):
        """Stretches of time, each list with the hours of work that are spread over it."""
        calendar, hours = assignment.getEffectiveCalendar(), self.hours(assignment.getRemainingWork())
        if self.is_primavera:
            is_dependent = str(task.getActivityType()) == "RESOURCE_DEPENDENT"
            calendar = assignment.getResource().getCalendar() if is_dependent else task.getEffectiveCalendar()
            dates = assignment.getRemainingEarlyStart(), assignment.getRemainingEarlyFinish()
            # Unlike P6, the scheduler lets the resource's calendar carry these past the activity.
            if hours and not is_dependent:
                resumes = task.getRemainingEarlyStart() if task.getActualStart() else task.getStart()
                finish = calendar.getDate(resumes, task.getRemainingDuration())
                dates = dates[0], min(dates[1], finish, key=moment)
        elif (
            str(assignment.getWorkContour()).startswith("[WorkContour name=CONTOURED")
            or task.getActualStart()
        ):
            spread = assignment.getRawTimephasedRemainingRegularWork()
            return [
                (
                    work_between(calendar, moment(p.getStart()), moment(p.getFinish())),
                    self.hours(p.getTotalAmount()),
                )
                for p in spread
            ]
        else:
            # The scheduler leaves these as the file has them. They count only if it left the task there too.
            dates = assignment.getStart(), assignment.getFinish()
            if str(task.getType()) != "FIXED_DURATION" and dates[0] == task.getStart():
                length = java("Duration").getInstance(
                    100 * hours / float(assignment.getUnits()), java("TimeUnit").HOURS
                )
                dates = task.getStart(), calendar.getDate(task.getStart(), length)
            calendar = None if "ELAPSED" in task.getDuration().getUnits().name() else calendar
        return [(work_between(calendar, *map(moment, dates)), hours)] if hours else []


def rescheduled(path):
    projects = [
        Project(each, path.endswith((".xer", ".pmxml")))
        for each in java("reader.UniversalProjectReader")().readAll(path)
    ]
    found = {"stored": {}, "rescheduled": {}, "moved": [], "broken": [], "notes": []}
    changes, wanted = defaultdict(Counter), json.loads(Path(f"{path}.json").read_text())
    for project in projects:
        found["stored"] |= project.starts()
        if str(project.about.getProjectID()) not in TAKEN_AS_STORED:
            project.reschedule()
        found["rescheduled"] |= project.starts()
        found["moved"] += project.moved(wanted)
        found["broken"] += project.broken_links()
        found["notes"] += [str(task.getNotes()) for task in project.tasks if task.getNotes()]
        project.add_loads(changes)
    peaks = {
        name: max(accumulate(by_time[time] for time in sorted(by_time))) for name, by_time in changes.items()
    }
    return found | {"peaks": peaks, "unseen": [*wanted]}


def start_java():
    import jpype
    import mpxj  # noqa: F401  Puts the library on the class path.

    jpype.startJVM("-XX:TieredStopAtLevel=1", "-Xmx1g", "-Dlog4j2.statusLoggerLevel=OFF")


def main(paths):
    import jpype

    start_java()
    if paths[0] == "--write":
        writer = java("writer.UniversalProjectWriter")(java("writer.FileFormat").valueOf(paths[1]))
        for path in paths[2:]:
            writer.write(java("reader.UniversalProjectReader")().read(path), f"{path}.written")
        return
    found = {}
    for path in paths:
        try:
            found[path] = rescheduled(path)
        except jpype.JException as error:
            found[path] = {"refused": str(error)}
    print("\n" + json.dumps(found))


if __name__ == "__main__":
    main(sys.argv[1:])
