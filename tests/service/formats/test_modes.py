"""Modes in the files that are read and written."""

import io
from decimal import Decimal

import openpyxl
import pytest

from lowpeak.service.formats.reading import read_plan
from lowpeak.service.formats.writing import write_result
from lowpeak.service.intake import File, accept
from lowpeak.service.planning.adjustments import Adjustments
from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.validation.loading import load_project
from tests.service.formats.files import document, p6_task, p6_use, xer
from tests.service.planning.test_modes import HALF_TO_DOUBLE, adjusted, plastering, solved, walls

SHEET = """ID,Name,Mode,Duration,Predecessors,Gang,Crane,Cost
1,Walls,cast,4,,2,,
1,,precast,1,,1,1,300
,,bought,0.5,,,,"1,000"
2,Roof,,3,1,2,,
"""
MM = """jobs  (incl. supersource/sink ):	3
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
1	1	1		2
2	2	1		3
3	1	0
****
REQUESTS/DURATIONS
jobnr.	mode	dur	R1	N1
-----
1	1	0	0	0
2	1	5	3	7
	2	9	2	0
3	1	0	0	0
****
 RESOURCE AVAILABILITIES
	R 1	N 1
	4	6
****
"""
MPLIB = "2\n1\n5\n2 0\n1\n3 2 1 1:2\n1 4 0\n1 7\n1\n2 5 0\n"


def test_a_sheet_lists_modes_in_rows():
    first, second = document(SHEET)["activities"]
    assert first["modes"] == [
        {"id": "cast", "duration": 8, "demands": {"Gang": 2}},
        {"id": "precast", "duration": 2, "demands": {"Gang": 1, "Crane": 1}, "cost": 300},
        {"id": "bought", "duration": 1, "cost": 1000},
    ]
    assert (second["duration"], second["predecessors"]) == (6, ["1"])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("precast", "cast", "has a mode 'cast' already"),
        ("precast,1,,", "precast,1,2,", "A mode cannot change this"),
        ("precast,1,", "precast,,", "The mode has no duration"),
        ("Walls,cast", "Walls,", "needs a name too"),
        ("precast", "", "is also that of row 2"),
    ],
)
def test_a_faulty_row_of_a_mode_is_refused(old, new, message):
    with pytest.raises(InvalidInput, match=message):
        document(SHEET.replace(old, new))


def test_a_column_mode_with_no_further_rows_means_something_else():
    assert "modes" not in document("ID,Mode,Duration,Cost\n1,Auto,2,50\n2,Manual,3,60\n")["activities"][0]


def test_a_multi_mode_instance_is_read_and_levelled_within_its_availabilities():
    read = document(MM)
    assert [mode["demands"] for mode in read["activities"][1]["modes"]] == [{"R1": 3, "N1": 7}, {"R1": 2}]
    assert read["resources"][1] == {"id": "N1", "unit_cost": 1, "from_file": {"max": 6}, "renewable": False}
    assert (read["due"], solved(read, "level")["makespan"]) == (6, 9)


def test_the_projects_of_an_mplib_file_become_one():
    read = read_plan(MPLIB.encode())
    assert read.format == "mplib"
    found = [
        (a["id"], a["duration"], a["predecessors"], a.get("not_before")) for a in read.document["activities"]
    ]
    assert found == [("1:1", 3, [], None), ("1:2", 1, ["1:1"], None), ("2:1", 2, [], 7)]


@pytest.mark.parametrize(
    "text",
    [
        MM.replace("\t2\t9\t2\t0\n", ""),
        MM.replace("2\t9\t2\t0", "2\t9\t2"),
        MPLIB.replace("1:2", "1:9"),
        MPLIB.replace("1 1:2", "2 1:2"),
        MPLIB + "2 5 0\n",
    ],
)
def test_a_damaged_instance_is_refused(text):
    with pytest.raises(InvalidInput, match=r"PSPLIB|MPLIB"):
        document(text)


def test_a_price_sheet_gives_ranges_and_is_written_with_them():
    sheet = b'Resource,Crew range\nplasterers,50% to 100%\nActivity dry,1:1\nCrew range,"0,5-2"\n'
    plan = File("plan.json", str(plastering()).replace("'", '"').encode())
    accepted = accept(plan, sheet)
    assert accepted.document["modes_from"] == HALF_TO_DOUBLE | {
        "resources": {"gang": {"min": Decimal("0.5"), "max": 1}},
        "activities": {"dry": {"min": 1, "max": 1}},
    }
    assert (
        accept(plan, accepted.as_price_sheet("xlsx")).document["activities"]
        == accepted.document["activities"]
    )
    with pytest.raises(InvalidInput, match="does not hold the planned crew"):
        accept(plan, b"Resource,Crew range\nplasterers,4 to 8\n")


@pytest.mark.parametrize(
    ("kind", "keeps"), [("CS_MSOA", False), ("CS_MEOB", False), ("CS_MSOB", True), ("CS_MEOA", True)]
)
def test_a_date_that_was_worked_out_from_the_duration_keeps_the_crew(kind, keeps):
    task = p6_task("A", 16, cstr_type=kind, cstr_date="2027-03-10 08:00")
    staffed = {
        "RSRC": [{"rsrc_id": 1, "rsrc_short_name": "G"}],
        "TASKRSRC": [p6_use("A", 1, 4)],
    }
    assert document(xer([task], [], **staffed))["activities"][0].get("keeps_crew", False) is keeps


def test_written_assignments_stay_within_parts_that_were_rounded_apart():
    """Three for four days, and a fourth for the last two. In six days that is two, and then three."""
    uses = [p6_use("A", 1, 3), p6_use("A", 1, 1, target_lag_drtn_hr_cnt=16, target_qty=16)]
    source = File("plan.xer", xer([p6_task("A", 32)], TASKRSRC=uses).encode())
    accepted = accept(source, adjustments=Adjustments(crew=HALF_TO_DOUBLE, due_factor=Decimal(2)))
    fixed = adjusted(accepted.document, modes={"A": "lasts-6"}).document
    project, result = load_project(fixed), solved(fixed)
    (written,) = load_project(document(write_result("xer", project, result, accepted.source).data)).activities
    (chosen,) = project.as_in(result["schedule"]).activities
    assert written.duration == 6
    for part, room in zip(written.demands["CREW"], chosen.demands["CREW"], strict=True):
        assert (part.offset, part.duration) == (room.offset, room.duration)
        assert part.units <= room.units


@pytest.mark.parametrize("format", ["csv", "mspdi"])
def test_a_new_file_has_the_chosen_durations_and_units(format):
    sized = adjusted(plastering(), crew=HALF_TO_DOUBLE).document
    written = document(write_result(format, load_project(sized), solved(sized)).data)["activities"][0]
    assert (written["duration"], *written["demands"].values()) == (6, 4)


def test_the_workbook_has_the_modes_their_cost_and_what_changed():
    project, result = load_project(walls(max=7)), solved(walls(max=7))
    book = openpyxl.load_workbook(io.BytesIO(write_result("xlsx", project, result).data))
    assert [row[-1] for row in book["Schedule"].values] == ["mode", *(e["mode"] for e in result["schedule"])]
    assert ("cost: modes", 30, 0) in list(book["Summary"].values)
    assert [row[-1] for row in book["Crews and modes"].values][1:] == [result["mode_changes"][0]["message"]]
    assert "steel" not in next(book["Usage"].values)
