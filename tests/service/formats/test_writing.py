import csv
import io
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from lxml import etree

from lowpeak.service.formats.writing import write_result
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.validation.loading import load_options, load_project
from tests.service.formats.files import (
    MONDAY,
    SAMPLES,
    activities,
    column,
    document,
    early,
    exported,
    ms_link,
    ms_task,
    mspdi,
    p6_link,
    p6_task,
    tag,
    unmarked,
    xer,
)

NAMES = ["=1+1", "+SUM(A1)", "@cmd", "-2", "<b>R&D</b>", "<r><t>x</t></r>", "{=A1}", "Béton 混凝土"]


def result_of(plan):
    project = load_project(plan)
    return project, solve_project(project, load_options({"algorithm": "early-start"}))


def named(names):
    work = [
        {"id": f"a{n}", "name": name, "duration": 1, "demands": {"=crew": 1}} for n, name in enumerate(names)
    ]
    return result_of({"deadline": 5, "resources": [{"id": "=crew", "unit_cost": 1}], "activities": work})


@pytest.mark.parametrize(
    ("format", "name"),
    [
        ("xer", "plan.xer"),
        ("mspdi", "plan.xml"),
        ("mspdi", "plan.csv"),
        ("csv", "plan.csv"),
        ("xlsx", "plan.csv"),
    ],
)
def test_what_is_written_is_read_back_with_the_new_starts(format, name):
    data, result = exported(format, SAMPLES[name])
    assert column(early(unmarked(data)), "start_date") == column(result, "start_date")


@pytest.mark.parametrize("format", ["csv", "xlsx", "mspdi"])
def test_an_export_keeps_links_summaries_and_demands(format):
    source = (Path(__file__).parents[3] / "examples/template.csv").read_bytes()
    keys = ("name", "duration", "parent", "predecessors", "demands")
    before, after = (
        {name: [activity.get(key) for key in keys] for name, activity in activities(data).items()}
        for data in (source, exported(format, source)[0])
    )
    assert after == before


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_an_xer_file_changes_only_in_its_activities_and_their_notes(encoding):
    source = SAMPLES["plan.xer"].encode(encoding)
    before, after = (data.decode(encoding).split("\r\n") for data in (source, exported("xer", source)[0]))
    for table, following in (("MEMOTYPE", "PROJECT"), ("TASKMEMO", "TASKPRED")):
        del after[after.index(f"%T\t{table}") : after.index(f"%T\t{following}")]
    first, last = before.index("%T\tTASK") + 1, before.index("%T\tTASKPRED")
    assert (after[:first], after[last:]) == (before[:first], before[last:])
    rows = {row["task_code"]: row for row in csv.DictReader(after[first:last], delimiter="\t")}
    assert (rows["A"]["task_name"], rows["A"]["cstr_type"]) == ("Béton armé", "")
    assert [rows["B"][key] for key in ("cstr_type", "cstr_type2", "cstr_date2")] == [
        "CS_MSOA",
        "CS_MEOB",
        "2027-03-31 17:00",
    ]
    assert rows["D"]["cstr_type"] == ""


def test_a_delayed_finish_milestone_is_held_by_its_finish():
    source = xer(
        [p6_task("A"), p6_task("M", 0, task_type="TT_FinMile"), p6_task("Z", 40)], [p6_link("A", "M")]
    )
    assert b"\tCS_MEOA\t" in exported("xer", source)[0]


def test_an_ms_project_file_keeps_the_rest_and_its_order_of_fields():
    latest = {
        "ConstraintType": 7,
        "CalendarUID": -1,
        "ConstraintDate": "2027-03-31T17:00:00",
        "LevelingDelay": 4800,
    }
    spreads = [tag("TimephasedData", Type=kind) for kind in (1, 4)]
    source = mspdi(
        ms_task(1, Notes="a &lt; b"),
        ms_task(2, 1, ms_link(1), **latest),
        assignments=[tag("Assignment", *spreads, TaskUID=2, ResourceUID=-65535)],
        Author="Ann",
    )
    root = etree.fromstring(exported("mspdi", source)[0])
    first, second = (
        [(etree.QName(field).localname, field.text) for field in task] for task in root.iter("{*}Task")
    )
    assert (root.findtext("{*}Author"), first[-1]) == ("Ann", ("Notes", "a < b"))
    assert second[4:-2] == [
        ("Start", "2027-03-03T08:00:00"),
        ("Finish", "2027-03-03T17:00:00"),
        ("Duration", "PT8H0M0S"),
        ("ConstraintType", "4"),
        ("CalendarUID", "-1"),
        ("ConstraintDate", "2027-03-03T08:00:00"),
        ("Deadline", "2027-03-31T17:00:00"),
        ("LevelingDelay", "0"),
    ]
    assert [spread.findtext("{*}Type") for spread in root.iter("{*}TimephasedData")] == ["4"]


def test_a_manual_task_is_moved_too():
    source = mspdi(
        ms_task(1), ms_task(2, Manual=1, Start="2027-03-03T08:00:00", Finish="2027-03-03T17:00:00")
    )
    assert column(early(unmarked(exported("mspdi", source)[0])), "start_date")["2"] == "2027-03-04"


def test_a_plan_without_dates_starts_on_a_monday_and_keeps_its_hours():
    result = early(unmarked(exported("mspdi", "ID,Hours,Predecessors\n1,3,\n2,2,1\n")[0]))
    start = datetime.fromisoformat(column(result, "start_date")["2"])
    assert (start.weekday(), start.hour) == (0, 13)


def test_a_workbook_has_the_schedule_the_capacities_and_usage_by_period():
    project, result = result_of(document(f"ID,Duration,Crew,Start\nA,2,1.5,{MONDAY}\nB,1,2,\n"))
    book = openpyxl.load_workbook(io.BytesIO(write_result("xlsx", project, result).data))
    assert book.sheetnames[:4] == ["Schedule", "Capacities", "Usage", "Summary"]
    assert list(book["Capacities"].values)[1][:5] == ("Crew", None, 4, 4, 3.5)
    assert list(book["Usage"].values)[1:] == [(0, datetime(2027, 3, 1), 3.5), (1, datetime(2027, 3, 2), 1.5)]


def test_usage_over_very_many_periods_has_a_row_for_each_change():
    project, result = result_of(
        document("ID,Duration,Crew\nA,200000,1\nB,7,2\n".replace("Duration", "Minutes"))
    )
    book = openpyxl.load_workbook(io.BytesIO(write_result("xlsx", project, result).data))
    assert list(book["Usage"].values) == [("from period", "Crew"), (0, 3), (7, 1)]


def test_no_name_becomes_a_formula_or_markup():
    project, result = named(NAMES)
    book = openpyxl.load_workbook(io.BytesIO(write_result("xlsx", project, result).data))
    assert [cell.value.strip() for cell in book["Schedule"]["B"][1:]] == NAMES
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    text = write_result("csv", project, result).data.decode("utf-8-sig")
    assert not any(cell[:1] in tuple("=+-@") for row in csv.reader(io.StringIO(text)) for cell in row)
    for format in ("csv", "xlsx", "mspdi"):
        assert [a["name"] for a in activities(write_result(format, project, result).data).values()] == NAMES


def test_control_characters_do_not_break_xml():
    assert activities(write_result("mspdi", *named(["a\x07b"])).data)["1"]["name"] == "a b"


def test_what_cannot_be_written_is_refused():
    project, result = named(["Dig"])
    for format, given_result, cause in [
        ("xer", result, "came as XER"),
        ("pdf", result, "no format"),
        ("csv", {"points": [result]}, "curve"),
        ("csv", {**result, "schedule": [], "status": "infeasible"}, "no schedule"),
    ]:
        with pytest.raises(InvalidInput, match=cause):
            write_result(format, project, given_result)
