"""Every amount, unit and flag that the readers take, held against MPXJ's reading of the same file."""

import json
import re
from collections import Counter
from datetime import date
from itertools import permutations
from typing import Any, NamedTuple

import pytest

from lowpeak.service.formats.decoding.detection import recognise
from lowpeak.service.formats.decoding.markup import parse_xml
from lowpeak.service.formats.gan.reader import read_gan
from lowpeak.service.formats.mpxj.converter import as_mspdi
from lowpeak.service.formats.mspdi.reader import FIELDS_READ, MspdiFile
from lowpeak.service.formats.plans.assignments import work_of
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.pmxml.reader import read_pmxml
from lowpeak.service.formats.xer.reader import read_xer
from tests.service.formats import uneven_plans
from tests.service.formats.files import ms_calendar, ms_exception, ms_link, ms_task, mspdi, tag
from tests.service.formats.java import run_mpxj
from tests.service.formats.plans import test_working_time as calendars


class Compared(NamedTuple):
    file: str
    #: A task, a resource or a calendar's day.
    of: str
    what: str
    ours: Any
    theirs: Any


def our_plan(path, project):
    data, warnings = path.read_bytes(), ImportWarnings()
    found = recognise(as_mspdi(data, "mpp") if path.suffix == ".mpp" else data, None)
    if found.kind != "xml":
        return {"xer": read_xer, "pmxml": read_pmxml}[found.kind](found.decoded.text, project, warnings).plan
    root = parse_xml(found.decoded.text, only=FIELDS_READ)
    return read_gan(root, warnings) if path.suffix == ".gan" else MspdiFile(root, warnings).plan


def spelt(moment):
    return moment and moment.isoformat(timespec="minutes")


def near(amount):
    """Tools round work and units, each in its own way."""
    return pytest.approx(amount, rel=0.005, abs=0.01)


def progress_of(other):
    if other["actual_finish"] or other["percent"] >= 100:
        return "finished"
    return "started" if other["actual_start"] or other["percent"] else "unstarted"


class Comparison:
    """Of one project. Its methods yield what is compared, our value, and MPXJ's."""

    def __init__(self, plan, theirs):
        self.plan, self.theirs = plan, theirs
        self.is_primavera, self.is_gan = (theirs["program"] == name for name in ("Primavera", "GanttProject"))
        self.tasks = {key: task for key, task in theirs["tasks"].items() if not task["is_left_out"]}
        #: Ours that are in use, each with the key of MPXJ's.
        self.calendars = set()

    def everything(self):
        ours = {task.id: task for task in self.plan.tasks}
        yield "", "tasks", sorted(ours), sorted(self.tasks)
        yield "", "must finish by", spelt(self.plan.must_finish_by), self.theirs["must_finish_by"]
        if not self.is_gan:
            yield (
                "",
                "budget",
                float(self.plan.budget.total if self.plan.budget else 0),
                near(self.theirs["budget"]),
            )
        for key in ours.keys() & self.tasks.keys():
            other = self.tasks[key]
            parts = [self.links] if other["is_summary"] else [self.links, self.flags, self.times, self.work]
            yield from ((key, *found) for part in parts for found in part(ours[key], other))
        for resource in self.plan.resources:
            yield from ((resource.id, *found) for found in self.resource(resource))
        for calendar, key in self.calendars:
            for day, shifts in self.theirs["calendars"][key].items():
                hours = [*map(list, calendar.hours_on(date.fromisoformat(day)))]
                yield f"{calendar.name} {day}", "working time", hours, sorted(shifts)

    def links(self, task, other):
        yield "parent", str(task.parent), other["parent"]
        if self.theirs["overrides_links"] and task.progress == "started":
            return
        # Of a lag that has begun to run, the reader keeps only the rest.
        running = {(link.predecessor, link.type) for link in task.links if link.is_remainder}
        ours = [
            (k.predecessor, k.type, round(k.lag), bool(k.lag and k.calendar and k.calendar.is_elapsed))
            for k in task.links
            if not k.is_passed_on and not k.is_remainder
            # Of GanttProject's links, MPXJ reads only those from the top of the outline.
            if not self.is_gan or self.tasks[k.predecessor]["parent"] == "None"
        ]
        theirs = [
            (k["from"], k["type"], round(k["lag"]), bool(k["lag"] and k["is_elapsed"]))
            for k in other["links"]
            if k["from"] in self.tasks and (k["from"], k["type"]) not in running
        ]
        yield "links", sorted(ours), sorted(theirs)

    def flags(self, task, other):
        yield "progress", task.progress, progress_of(other)
        yield "placed by hand", task.placed_by_hand, other["is_manual"] or self.is_gan
        yield "elapsed", bool(task.calendar and task.calendar.is_elapsed), other["is_elapsed"]
        if self.is_primavera:
            yield "milestone", task.milestone, other["milestone"]
        if task.progress == "unstarted":
            yield "as late as possible", task.is_late_as_possible, other["is_late_as_possible"]
            yield "held", task.is_held, other["priority"] == 1000

    def times(self, task, other):
        yield "status date", spelt(task.status_date), self.theirs["status_date"]
        yield "start", spelt(task.start), other["start"]
        yield "finish", spelt(task.finish), other["finish"]
        if task.progress == "unstarted":
            yield "duration", float(task.minutes), pytest.approx(other["duration"], abs=0.1)
        elif task.remaining is not None:
            yield "remaining duration", float(task.remaining), pytest.approx(other["remaining"], abs=0.1)
        # MPXJ takes GanttProject's earliest start even where it is switched off.
        is_unused = other["is_manual"] or (self.is_gan and not task.constraints)
        dates = [] if is_unused else other["constraints"]
        early, late = other["outside_dates"]
        dates += [
            ["start", "after", early],
            ["finish", "before", late],
            ["finish", "before", other["deadline"]],
        ]
        ours = [[end, rule, spelt(moment)] for end, rule, moment in task.constraints]
        yield "constraints", sorted(ours), sorted(each for each in dates if each[2])
        if not other["is_elapsed"]:
            follows_resources = any(assignment.calendar for assignment in task.assignments)
            named = task.named_calendar if follows_resources else task.calendar
            self.calendars.add((named or self.plan.calendar, other["calendar"]))

    def to_come(self, other):
        """MPXJ's assignments of labour and plant, each with the work that is scheduled of it."""
        for each in other["assignments"] if progress_of(other) != "finished" else ():
            is_whole = each["remaining_work"] is None or not self.theirs["status_date"]
            work = each["work" if is_whole else "remaining_work"] or 0
            if self.theirs["resources"][each["resource"]]["is_work"]:
                # GanttProject has a load and no work, and MPXJ leaves the load out of the work.
                yield each, other["duration"] * each["units"] if self.is_gan else work

    def work(self, task, other):
        if task.progress == "finished" or not task.minutes_left:
            return
        ours, theirs = Counter(), Counter()
        for each in task.assignments:
            ours[each.resource] += float(work_of([each], task))
            key = self.theirs["resources"][each.resource]["calendar"]
            if each.calendar and key and not task.named_calendar:
                self.calendars.add((each.calendar, key))
        for each, work in self.to_come(other):
            theirs[each["resource"]] += work
        for name in ours.keys() | theirs.keys():
            yield "work", ours[name], near(theirs[name])

    def resource(self, resource):
        other = self.theirs["resources"][resource.id]
        to_come = (pair for task in self.tasks.values() for pair in self.to_come(task))
        uses = [(each, work) for each, work in to_come if each["resource"] == resource.id]
        if whole := sum(work for _, work in uses):
            yield "rate", float(resource.hourly_rate), near(sum(e["rate"] * work for e, work in uses) / whole)
            yield "cost per use", float(resource.cost_per_use), near(other["cost_per_use"])
        if cost := sum(each["remaining_cost"] or 0 for each, _ in uses):
            yield "cost", float(resource.rated_cost + resource.typed_cost), near(cost)
        ours = [float(each.units) for each in resource.available if each.units]
        yield "units", ours, near([units for _, units in other["units"] if units])


def compared(folder, files):
    for name, data in files.items():
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    printed = run_mpxj(*(folder / name for name in files), script="mpxj_readings.py")
    readings = json.loads(printed.splitlines()[-1])
    return [
        Compared(name, *found)
        for name in files
        for theirs in readings[str(folder / name)]
        if theirs["tasks"]
        for found in Comparison(our_plan(folder / name, theirs["name"]), theirs).everything()
    ]


def test_the_public_plans(tmp_path, public_data):
    paths = (
        path for path in (public_data / "plans").rglob("*") if path.suffix in (".xer", ".xml", ".gan", ".mpp")
    )
    files = {path.name: path.read_bytes() for path in paths}
    # MPXJ cannot get past this file's table of currencies.
    files["p6_groupdocs.xer"] = re.sub(rb"(?s)%T\tCURRTYPE.*?(?=%T)", b"", files["p6_groupdocs.xer"])
    found = compared(tmp_path, files)
    assert {each.file for each in found} == files.keys()
    assert [each for each in found if each.ours != each.theirs] == []


def rare_plans():
    """What none of the public plans has."""
    week = uneven_plans.ms_week(2, 3, 4, 5, 6)
    pairs = [pair for pair in permutations(calendars.RULES, 2) if 14 not in pair]
    ranked = [
        ms_calendar(uid, week, tag("Exceptions", *map(calendars.RULES.get, pair)))
        for uid, pair in enumerate(pairs, 1)
    ]
    derived = [
        ms_calendar(1, week, ms_exception("2027-03-03", "2027-03-06", Type=1)),
        ms_calendar(2, calendars.work_week(2, 3, 4, 7), BaseCalendarUID=1),
        ms_calendar(3, uneven_plans.ms_week(3, 4, 5, 6, 7), BaseCalendarUID=1),
        ms_calendar(4, week, ms_exception("2027-03-03", "2027-04-06", Type=1, Period=4)),
    ]
    dates = uneven_plans.ms_dates(1, 1)
    lags = [
        ms_task(
            unit,
            1,
            ms_link(1, Type=unit % 4, LinkLag=150, LagFormat=unit),
            DurationFormat=unit % 16 or 7,
            **dates,
        )
        for unit in (3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 19, 20, 35, 36, 39, 40, 51)
    ]
    crane = tag(
        "Resource", UID=1, Name="Crane", MaxUnits=2.5, StandardRate=30, StandardRateFormat=3, CostPerUse=12550
    )
    return {
        "ranked.xml": mspdi(
            *(ms_task(n + 1, CalendarUID=n + 1, **dates) for n in range(len(pairs))), calendars=ranked
        ),
        "derived.xml": mspdi(*(ms_task(n, CalendarUID=n, **dates) for n in range(1, 5)), calendars=derived),
        "lags.xml": mspdi(
            ms_task(1, Duration="P2D", **dates), *lags, calendars=derived[:1], MinutesPerDay=600
        ),
        "per_use.xml": mspdi(
            ms_task(1, **dates),
            calendars=derived[:1],
            resources=[crane],
            assignments=[uneven_plans.ms_work(1, 1, 8)],
        ),
        "leave.xml": uneven_plans.leave_and_delay(),
    }


def test_plans_with_what_is_rare(tmp_path):
    found = compared(tmp_path, rare_plans())
    assert found and [each for each in found if each.ours != each.theirs] == []
