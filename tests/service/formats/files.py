"""Small files in each format, and short ways to look at what is read from them."""

import io
from dataclasses import replace
from decimal import Decimal

import pytest
import xlsxwriter

from lowpeak.service.formats.options import ReadOptions
from lowpeak.service.formats.reading import read_plan
from lowpeak.service.formats.writing import write_result
from lowpeak.service.intake import File, accept
from lowpeak.service.planning.adjustments import Adjustments, adjust
from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.validation.loading import load_options, load_project
from lowpeak.service.validation.starts import load_starts
from lowpeak.solver.model.timing import relaxed_timing

MONDAY = "2027-03-01"


def early(data, **options):
    """The early-start result of a file."""
    plan = read_plan(_bytes(data), options=ReadOptions(**options))
    result = solve_project(
        load_project(plan.document), load_options({"algorithm": "early-start"}), warnings=plan.warnings
    )
    assert result["schedule"], result["reason"]
    return result


def column(result, key):
    return {entry["id"]: entry[key] for entry in result["schedule"]}


def document(data, **options):
    return read_plan(_bytes(data), options=ReadOptions(**options)).document


def activities(data, **options):
    return {activity["id"]: activity for activity in document(data, **options)["activities"]}


def warned(result, code):
    """The activities that the warnings of one code name. There must be such a warning."""
    found = [warning for warning in result["warnings"] if warning["code"] == code]
    assert found, result["warnings"]
    return [name for warning in found for name in warning["activities"]]


def codes(result):
    return {warning["code"] for warning in result["warnings"]}


def refused(data, **options):
    with pytest.raises(InvalidInput) as caught:
        accept(File("", _bytes(data)), options=ReadOptions(**options))
    return str(caught.value)


def _bytes(data):
    return data.encode() if isinstance(data, str) else data


def p6_calendar(key, days=(2, 3, 4, 5, 6), shifts=(("08:00", "12:00"), ("13:00", "17:00")), holidays=()):
    """Days count from Sunday as 1, and holidays are serial numbers."""
    worked = "".join(f"(0||{n}(s|{begin}|f|{end})())" for n, (begin, end) in enumerate(shifts))
    week = "\x7f\x7f  ".join(f"(0||{day}()({worked if day in days else ''}))" for day in range(1, 8))
    off = "".join(f"(0||{n}(d|{serial})())" for n, serial in enumerate(holidays))
    data = f"(0||CalendarData()((0||DaysOfWeek()({week}))(0||Exceptions()({off}))))"
    return {"clndr_id": key, "clndr_name": f"Calendar {key}", "clndr_type": "CA_Base", "clndr_data": data}


def p6_task(code, hours=8, **cells):
    return {
        "task_id": int.from_bytes(code.encode()) % 10**9,
        "proj_id": 1,
        "wbs_id": 1,
        "clndr_id": 1,
        "task_code": code,
        "task_name": f"Work {code}",
        "task_type": "TT_Task",
        "duration_type": "DT_FixedDUR2",
        "status_code": "TK_NotStart",
        "target_drtn_hr_cnt": hours,
        "remain_drtn_hr_cnt": hours,
        **cells,
    }


def p6_link(before, after, kind="FS", hours=0):
    keys = {"pred_task_id": p6_task(before)["task_id"], "task_id": p6_task(after)["task_id"]}
    return {**keys, "pred_type": f"PR_{kind}", "lag_hr_cnt": hours}


def p6_use(code, resource, per_hour=1, **cells):
    return {"task_id": p6_task(code)["task_id"], "rsrc_id": resource, "target_qty_per_hr": per_hour, **cells}


def p6_project(key=1, **cells):
    start = f"{MONDAY} 08:00"
    dates = {"plan_start_date": start, "last_recalc_date": start}
    return {"proj_id": key, "proj_short_name": f"P{key}", "clndr_id": 1, "export_flag": "Y", **dates, **cells}


def xer(tasks, links=(), **tables):
    project_of = {task["task_id"]: task["proj_id"] for task in tasks}
    # MPXJ passes over a link that names no project.
    links = [
        {f"{end}proj_id": project_of.get(link[f"{end}task_id"], 1) for end in ("", "pred_")} | link
        for link in links
    ]
    tables = {
        "PROJECT": [p6_project()],
        "CALENDAR": [p6_calendar(1)],
        "PROJWBS": [{"wbs_id": 1, "proj_id": 1, "seq_num": 1, "wbs_short_name": "P1", "wbs_name": "All"}],
        "RSRC": [
            {"rsrc_id": 1, "rsrc_short_name": "CREW", "rsrc_name": "Crew", "rsrc_type": "RT_Labor"},
            {"rsrc_id": 2, "rsrc_short_name": "SAND", "rsrc_name": "Sand", "rsrc_type": "RT_Mat"},
        ],
        "TASK": tasks,
        "TASKPRED": [{"task_pred_id": key, **link} for key, link in enumerate(links, 1)],
        **tables,
    }
    lines = ["ERMHDR\t19.12\t2027-01-04\tProject\tadmin\tadmin\tdb\tProject Management\tUSD"]
    for name, rows in tables.items():
        columns = list(dict.fromkeys(key for row in rows for key in row))
        lines += [f"%T\t{name}", "\t".join(["%F", *columns])]
        lines += ["\t".join(["%R", *(str(row.get(key, "")) for key in columns)]) for row in rows]
    return "\r\n".join([*lines, "%E", ""])


def tag(name, *children, **fields):
    inner = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())
    return f"<{name}>{inner}{''.join(children)}</{name}>\n"


def xml_activity(key, hours=8, **fields):
    fields = {"CalendarObjectId": 1, "Id": f"A{key}", "Name": f"Work {key}", "ObjectId": key, **fields}
    fields = {"PlannedDuration": hours, "RemainingDuration": hours, "Type": "Task Dependent"} | fields
    return tag("Activity", **dict(sorted(fields.items())))


def xml_link(before, after, kind="Finish to Start", hours=0):
    ends = {"PredecessorActivityObjectId": before, "SuccessorActivityObjectId": after}
    return tag("Relationship", Lag=hours, ObjectId=100 * before + after, **ends, Type=kind)


def xml_use(activity, per_hour=1, **fields):
    return tag(
        "ResourceAssignment",
        ActivityObjectId=activity,
        PlannedUnitsPerTime=per_hour,
        ResourceObjectId=1,
        **fields,
    )


def pmxml(*members, outside="", holidays=()):
    shifts = tag("WorkTime", Start="08:00:00", Finish="11:59:00") + tag(
        "WorkTime", Start="13:00:00", Finish="16:59:00"
    )
    days = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")
    week = tag("StandardWorkWeek", *(tag("StandardWorkHours", shifts, DayOfWeek=day) for day in days))
    off = tag(
        "HolidayOrExceptions",
        *(tag("HolidayOrException", "<WorkTime/>", Date=f"{day}T00:00:00") for day in holidays),
    )
    start = f"{MONDAY}T08:00:00"
    project = {"ActivityDefaultCalendarObjectId": 1, "DataDate": start, "Id": "P1", "ObjectId": 1}
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<APIBusinessObjects xmlns="http://xmlns.oracle.com/Primavera/P6/V19.12/API/BusinessObjects">'
        + tag("Calendar", week, off, Name="Calendar 1", ObjectId=1)
        + tag("Resource", Id="CREW", Name="Crew", ObjectId=1, ResourceType="Labor")
        + tag("Project", *members, **project, PlannedStartDate=start)
        + f"{outside}</APIBusinessObjects>"
    )


def ms_task(uid, days=1, *links, **fields):
    fields = {"Name": f"Task {uid}", "OutlineLevel": 1, "Duration": f"PT{days * 8}H0M0S", **fields}
    return tag("Task", *links, UID=uid, ID=uid, **fields)


def ms_link(uid, **fields):
    return tag("PredecessorLink", PredecessorUID=uid, **{"Type": 1, **fields})


def ms_calendar(uid, *children, **fields):
    return tag("Calendar", *children, UID=uid, Name=f"Calendar {uid}", **fields)


def ms_exception(first, last, **fields):
    period = tag("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")
    return tag("Exceptions", tag("Exception", period, DayWorking=0, **fields))


def mspdi(*tasks, calendars=None, resources=(), assignments=(), **fields):
    project = tag(
        "Project",
        tag("Calendars", *(calendars or [ms_calendar(1, IsBaseCalendar=1)])),
        tag("Tasks", *tasks),
        tag("Resources", *resources),
        tag("Assignments", *assignments),
        **{"StartDate": f"{MONDAY}T08:00:00", "CalendarUID": 1, **fields},
    )
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + project.replace(
        "<Project>", '<Project xmlns="http://schemas.microsoft.com/project">'
    )


def gan_task(key, days=1, *children, start=MONDAY, more=""):
    inner = "".join(children)
    return f'<task id="{key}" name="Task {key}" start="{start}" duration="{days}" {more}>{inner}</task>\n'


def gan(*tasks, calendar="", rest=""):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<project name="Shed"><calendars>{calendar}</calendars>'
        f"<tasks>{''.join(tasks)}</tasks>{rest}</project>"
    )


def workbook(**sheets):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"default_date_format": "dd/mm/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return output.getvalue()


PSPLIB = """\
************************************************************************
jobs (incl. supersource/sink ):  4
************************************************************************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          1           4
   3        1          1           4
   4        1          0
************************************************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  R 2
------------------------------------------------------------------------
  1      1     0       0    0
  2      1    50       4    0
  3      1     7       1    2
  4      1     0       0    0
************************************************************************
RESOURCEAVAILABILITIES:
  R 1  R 2
    6    3
************************************************************************
"""
PATTERSON = "4 2\n6 3\n0 0 0 2 2 3\n50 4 0 1 4\n7 1 2 1 4\n0 0 0 0\n"
DZN = """% three tasks
t_max = 9;
n_res = 2;
cost = [4, 10];
n_tasks = 3;
dur = [2, 3, 4];
succ = [{2, 3}, {}, {}];
rr = [| 1, 2, 0
      | 0, 5, 6 |];
"""
XCSP = (
    '{"horizon": 9, "costs": [4, 10], "jobs": [{"duration": 2, "successors": [1], "requirements": [1, 0]},'
    ' {"duration": 3, "successors": [], "requirements": [2, 5]}]}'
)
#: One plan with a little of everything in each format.
SAMPLES = {
    "plan.sm": PSPLIB,
    "plan.rcp": PATTERSON,
    "plan.dzn": DZN,
    "plan.json": XCSP,
    "plan.xer": xer(
        [
            p6_task(
                "A", 16, status_code="TK_Active", act_start_date="2027-02-26 08:00", task_name="Béton armé"
            ),
            p6_task("B", 20, cstr_type="CS_MEOB", cstr_date="2027-03-31 17:00"),
            p6_task("C", 24, clndr_id=2),
            p6_task("D", 0, task_type="TT_FinMile"),
        ],
        [p6_link("A", "B", hours=4), p6_link("A", "C", "SS", 8), p6_link("B", "D"), p6_link("C", "D", "FF")],
        CALENDAR=[p6_calendar(1, holidays=[46449]), p6_calendar(2, days=range(1, 8))],
        TASKRSRC=[p6_use("A", 1, 2), p6_use("B", 1, 0.5, cost_per_qty=40), p6_use("C", 2, 480)],
    ),
    "plan.xml": mspdi(
        ms_task(1, 0),
        ms_task(
            2, 2, OutlineLevel=2, Name="Béton armé", PercentComplete=50, ActualStart=f"{MONDAY}T08:00:00"
        ),
        ms_task(3, 3, ms_link(2, LinkLag=50, LagFormat=19), OutlineLevel=2),
        ms_task(4, 1, ms_link(1), ConstraintType=4, ConstraintDate="2027-03-15T08:00:00"),
        calendars=[ms_calendar(1, ms_exception("2027-03-05", "2027-04-30", Type=6, Period=2, DaysOfWeek=32))],
        resources=[tag("Resource", UID=1, Name="Crew", Type=1, StandardRate=40)],
        assignments=[tag("Assignment", UID=1, TaskUID=3, ResourceUID=1, Units=1.5)],
        StatusDate="2027-03-02T17:00:00",
    ),
    "plan.gan": gan(
        gan_task(0, 5, gan_task(1, 2, '<depend id="2" type="2" difference="1"/>', more='complete="50"')),
        gan_task(2, 3, start="2027-03-08").replace("Task 2", "Béton armé"),
        calendar='<date year="" month="3" date="9" type="HOLIDAY"/>',
        rest='<resources><resource id="0" name="Crew"><rate name="standard" value="320"/>'
        "</resource></resources>"
        '<allocations><allocation task-id="2" resource-id="0" load="50.0"/></allocations>',
    ),
    "plan.csv": "ID,Name,Duration,Predecessors,Resources,Start,% Complete\n"
    "1,Béton armé,2.5,,Crew[2],2027-03-01,0\n"
    '2,"Walls, north",3,1SS+2d,Crew; Crane[50%],2027-03-15,0\n'
    '3,Roof,1.25,"1,2FS-1d",Crane,2027-03-22,0\n'
    "4,Done,0,3,,2027-03-29,0\n",
    "primavera.xml": pmxml(
        tag("WBS", Code="N", Name="North", ObjectId=7),
        xml_activity(1, 16, ActualStartDate="2027-02-26T08:00:00", Name="Béton armé", Status="In Progress"),
        xml_activity(
            2, 20, PrimaryConstraintDate="2027-03-31T17:00:00", PrimaryConstraintType="Finish On or Before"
        ),
        xml_activity(3, 24, WBSObjectId=7),
        xml_activity(4, 0, Type="Finish Milestone"),
        xml_use(1, 2),
        xml_use(2, 0.5),
        xml_use(3, 1, PlannedUnits=16),
        xml_link(1, 2, hours=4),
        xml_link(1, 3, "Start to Start", 8),
        xml_link(2, 4),
        outside=tag("ResourceRate", MaxUnitsPerTime=3, PricePerUnit=40, ResourceObjectId=1),
        holidays=["2027-03-03"],
    ),
}


def levelled(data, **options):
    """A file's project with time to spare, and a result that delays some of its work."""
    plan = read_plan(_bytes(data), options=ReadOptions(**options))
    project = load_project(adjust(plan.document, Adjustments(due_factor=Decimal(2))))
    # Any delay serves, and this one needs no search.
    compiled = compile_project(project)
    latest = compiled.starts_by_id(relaxed_timing(compiled.problem).latest)
    starts = load_starts(early(data, **options)["schedule"], project)
    free = [a.id for a in project.activities if a.start is None and a.id not in project.summaries]
    delays = {name: min(starts[name] + 1, latest[name]) for name in free[1::3]}
    held = tuple(replace(a, not_before=delays.get(a.id, a.not_before)) for a in project.activities)
    result = solve_project(replace(project, activities=held), load_options({"algorithm": "early-start"}))
    assert result["schedule"] and load_starts(result["schedule"], project) != starts
    return project, result


def exported(format, data, **options):
    project, result = levelled(data, **options)
    return write_result(format, project, result, _bytes(data), options=ReadOptions(**options)).data, result


def unmarked(data):
    """A written file as a planner's tool reads it, to which lowpeak's holds are like any others."""
    return data.replace(b"lowpeak set", b"someone set").replace(b"lowpeak added", b"someone added")
