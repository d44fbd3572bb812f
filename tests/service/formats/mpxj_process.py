"""Run as a script: prints what MPXJ finds in each file, before and after its scheduler has run.

A Java machine takes over signals and does not survive a fork, so it stays out of the test process.
"""

import json
import sys


def starts(project, is_xer, date_of):
    return {
        str(task.getActivityID() if is_xer else task.getUniqueID()): str(date_of(task))
        for task in project.getTasks()
        if not task.getSummary() and not task.getNull() and (task.getActivityID() or not is_xer)
    }


def main(paths):
    import jpype
    import mpxj  # noqa: F401  Puts the library on the class path.

    jpype.startJVM("-XX:TieredStopAtLevel=1", "-Xmx1g", "-Dlog4j2.statusLoggerLevel=OFF")
    found = {}
    for path in paths:
        is_xer = path.endswith(".xer")
        project = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().read(path)
        stored = starts(project, is_xer, lambda task: task.getStart())
        # The scheduler wants a value where a file may leave out a zero.
        nothing = jpype.JClass("org.mpxj.Duration").getInstance(0, jpype.JClass("org.mpxj.TimeUnit").HOURS)
        for task in project.getTasks():
            if task.getActualDuration() is None:
                task.setActualDuration(nothing)
            if task.getRemainingDuration() is None:
                task.setRemainingDuration(task.getDuration())
        for assignment in project.getResourceAssignments():
            if assignment.getWork() is None:
                assignment.setWork(nothing)
            if assignment.getActualWork() is None:
                assignment.setActualWork(nothing)
            if assignment.getRemainingWork() is None:
                assignment.setRemainingWork(assignment.getWork())
        scheduler = jpype.JClass(f"org.mpxj.cpm.{'Primavera' if is_xer else 'Microsoft'}Scheduler")()
        about = project.getProjectProperties()
        scheduler.schedule(project, about.getStartDate() or about.getStatusDate())
        found[path] = {
            "stored": stored,
            "rescheduled": starts(project, is_xer, lambda task: task.getStart()),
        }
    print("\n" + json.dumps(found))


if __name__ == "__main__":
    main(sys.argv[1:])
