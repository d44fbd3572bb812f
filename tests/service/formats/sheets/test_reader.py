import csv
import io
from datetime import date
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

from lowpeak.service.formats.reading import read_plan
from lowpeak.service.formats.sheets.price_sheet import read_price_sheet
from lowpeak.service.planning.adjustments import adjust
from lowpeak.service.validation.loading import load_project
from tests.service.formats.files import (
    MONDAY,
    activities,
    codes,
    column,
    document,
    early,
    refused,
    warned,
    workbook,
)

CLEAN = [
    ["ID", "Name", "Duration", "Predecessors", "Resources", "Start"],
    ["1", "Dig", "2.5", "", "Crew[2]", "2027-03-15"],
    ["2", "Pour", "3", "1SS+2d", "Crew; Crane[0.5]", ""],
    ["3", "Roof", "1", "1; 2FS-1.5d", "Crane", ""],
]


def text_of(rows, separator=","):
    output = io.StringIO()
    csv.writer(output, delimiter=separator).writerows(rows)
    return output.getvalue()


def changed(row, column, value):
    rows = [list(cells) for cells in CLEAN]
    rows[row][column] = value
    return text_of(rows)


def test_two_three_day_tasks_with_a_day_of_lead_take_five_days():
    assert early("ID,Name,Duration,Predecessors\n1,A,3,\n2,B,3,1FS-1d\n")["makespan"] == 5


def test_a_clean_sheet_is_read_in_full():
    result = early(text_of(CLEAN))
    assert column(result, "start_date") == {
        "1": "2027-03-15T08:00:00",
        "2": "2027-03-17T08:00:00",
        "3": "2027-03-18T13:00:00",
    }
    assert result["capacities"] == {"Crew": 3, "Crane": 2}


@pytest.mark.parametrize(
    "data",
    [
        text_of(CLEAN, "\t"),
        text_of(CLEAN, "|"),
        text_of(CLEAN, ";").replace(".5", ",5"),
        "sep=;\n" + text_of(CLEAN, ";"),
        text_of(
            [["Site plan, rev. 3"], [], CLEAN[0], CLEAN[1], [""] * 6, *CLEAN[2:], [], ["Total", "", "6.5"]]
        ),
        text_of([[cell.upper() for cell in CLEAN[0]], *CLEAN[1:]]),
        text_of([["", *reversed(row), ""] for row in CLEAN]),
        text_of([[f" {cell} " for cell in row] for row in CLEAN]),
        text_of([*CLEAN[:2], CLEAN[0], *CLEAN[2:]]),
        text_of([CLEAN[0], *([f"{row[0]}.0", *row[1:]] for row in CLEAN[1:])]),
        text_of([row[1:] for row in CLEAN]).replace("Dig", "Dig up"),
        text_of(
            [
                ["Id", "Nombre de tarea", "Duración", "Predecesoras", "Nombres de los recursos", "Comienzo"],
                *CLEAN[1:],
            ]
        )
        .replace("1SS+2d", "1CC+2 días")
        .replace("2FS", "2FC"),
        *(
            changed(1, 2, value)
            for value in ["2.5d", "2,5 días", "20h", "20 hrs?", "0.5w", "1200 min", "20:00"]
        ),
        *(
            changed(2, 3, value)
            for value in ["1ss + 2 days", "1 SS 16h", "1: SS 2d", "1-SS=P2D", "DigSS+2", "1SS+80%"]
        ),
        *(changed(3, 3, value) for value in ["1,2FS-1.5d", "1,2FS-1,5d", "1\n2\u22121.5d", "[1, 2FS-12h]"]),
        *(
            changed(2, 4, value)
            for value in ["crew,Crane[50%]", "Crew x1, 0.5 x Crane", "Crew:1;Crane (0,5);Sand[3 t]"]
        ),
        *(
            changed(1, 5, value)
            for value in [
                "15/03/2027",
                "3/15/27",
                "Mon 15.03.27",
                "15-Mar-27*",
                "March 15, 2027",
                "46461",
                "2027년 3월 15일",
            ]
        ),
        changed(1, 5, "15 de marzo de 2027 8:00 a. m."),
        workbook(
            Notes=[["Read me"]],
            Plan=[["Site plan"], CLEAN[0], [1, "Dig", 2.5, None, "Crew[2]", date(2027, 3, 15)], *CLEAN[2:]],
        ),
    ],
    ids=lambda _: "",
)
def test_a_sheet_as_people_save_it_gives_the_same_project(data):
    found = document(data)
    found["activities"][0]["name"] = found["activities"][0]["name"].removesuffix(" up")
    assert found == document(text_of(CLEAN))


@pytest.mark.parametrize(
    ("data", "where", "cause"),
    [
        (changed(1, 2, "about 2"), "Row 2, column C (Duration)", "not a length of time"),
        (changed(1, 2, "-2"), "Row 2, column C", "negative"),
        (changed(2, 2, ""), "Row 3, column C", "no duration"),
        (changed(1, 2, "3m"), "Row 2, column C", "minutes or months"),
        (changed(1, 2, "1,250"), "Row 2, column C", "decimal mark"),
        (changed(2, 3, "7"), "Row 3, column D (Predecessors)", "no activity"),
        (changed(3, 3, "1-2"), "Row 4, column D", "no activity"),
        (changed(3, 3, "1.2"), "Row 4, column D", "made a number of a list"),
        (changed(2, 0, "1"), "Row 3, column A", "also that of row 2"),
        (changed(1, 5, "01/03/2027"), "Row 2, column F (Start)", "which order"),
        (changed(1, 5, "2027-02-30"), "Row 2, column F", "not a date"),
        (changed(0, 1, "Duration"), "Row 1, column C", "this header too"),
        (changed(1, 1, "Dig").replace("Pour", '"Pour'), "Row 3", "never closed"),
        ("ID,Duration,Predecessors,Crew\n1,1,,1\n2,1,,1\n3,1,1,2,\n", "Row 4", "quotation marks"),
        ("ID,Predecessors,Days,Crew\nA,,1,1\nB,,1,1\nC,A,B,2\n", "Row 4, column C", '"A,B"'),
        ("ID,Duration,Crew\n1,1,1\n2,1,2\n3,1,two\n", "Row 4, column C (Crew)", "not a number"),
        (
            workbook(Plan=[[], ["", "ID", "Duration"], ["", 1, "soon"]]),
            "Sheet 'Plan', row 3, column C",
            "soon",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_is_wrong_or_ambiguous_is_refused_by_row_and_column(data, where, cause):
    message = refused(data)
    assert message.startswith(where) and cause in message


def test_an_ambiguous_cell_is_settled_by_an_option_or_by_the_other_cells():
    assert document(changed(1, 5, "01/03/2027"), date_order="dmy")["calendar"]["start"] == MONDAY
    assert column(early("ID,Duration,Start\n1,1,03/01/2027\n2,1,03/15/2027\n"), "start_date")["1"] == MONDAY
    assert activities("ID;Duration\n1;1.250\n", decimal_mark="comma")["1"]["duration"] == 1250
    assert activities("ID;Duration\n1;1,250\n2;0,25\n")["1"]["duration"] == 5


def test_a_cycle_names_all_of_its_activities():
    assert "A -> B -> C -> A" in refused("Task,Duration,Depends on\nA,1,C\nB,1,A\nC,1,B\n")


def test_columns_of_numbers_are_resources_but_costs_are_not():
    result = early(
        "Activity,Description,Days,Successors,Crew,Cost,Float\nA,Dig,2,B,2,900,0\nB,Pour,1,-,3,50,0\n"
    )
    assert (result["capacities"], result["makespan"]) == ({"Crew": 3}, 3)
    assert "are no resources: Cost, Float" in str(result["warnings"])


def test_a_milestone_raises_no_capacity():
    assert early("ID,Duration,Crew\n1,2,1\n2,0,5\n")["capacities"] == {"Crew": 1}


@pytest.mark.parametrize(
    ("header", "minutes"), [("Duration (weeks)", 2400), ("expectedHours", 60), ("Days", 480)]
)
def test_a_sheet_without_dates_counts_in_its_own_unit(header, minutes):
    plan = read_plan(f"ID,{header}\n1,20\n2,30\n".encode())
    assert (plan.document["deadline"], plan.document["period_minutes"]) == (30, minutes)


@pytest.mark.parametrize(
    "rows",
    [
        "ID,Name,Duration,Predecessors\nX,X,2,\nS,S,,X\nA,  A,3,\nB,  B,4,\nY,Y,1,S",
        "ID,Outline Level,Duration,Predecessors\nX,1,2,\nS,1,4,X\nA,2,3,\nB,2,4,\nY,1,1,S",
        "ID,WBS,Duration,Predecessors\nX,1,2,\nS,2,4,X\nA,2.1,3,\nB,2.2,4,\nY,3,1,S",
        "ID,Parent,Duration,Predecessors\nX,,2,\nS,,,X\nA,S,3,\nB,S,4,\nY,,1,S",
    ],
)
def test_an_outline_makes_summaries(rows):
    assert column(early(rows), "start") == {"X": 0, "S": 2, "A": 2, "B": 2, "Y": 6}


def test_stray_spaces_make_no_summary():
    assert early("ID,Name,Duration,Predecessors\n1,Dig,5,\n2,  Pour,2,1\n")["makespan"] == 7


def test_a_heading_is_passed_over_and_said():
    result = early("ID,Name,Duration\n,Phase one,\n1,Dig,2\n")
    assert list(column(result, "start")) == ["1"]
    assert "ignored-rows" in codes(result)


@pytest.mark.parametrize(("finish", "days_a_week"), [("2027-03-09", 5), ("2027-03-08", 6), ("2027-03-07", 7)])
def test_the_working_week_is_the_one_that_the_dates_show(finish, days_a_week):
    plan = document(f"ID,Duration,Start,Finish\n1,7,{MONDAY},{finish}\n")
    assert (len(plan["calendar"]["week"]), plan["deadline"]) == (days_a_week, finish)


def test_dates_alone_give_a_duration():
    assert activities(f"Task,Start,End\nDig,{MONDAY},2027-03-09\n")["Dig"]["duration"] == 7


@pytest.mark.parametrize("done", [["100%", "50%"], ["100", "50"], [1, 0.5]])
def test_finished_rows_set_no_capacity(done):
    rows = [["ID", "Duration", "Crew", "% Complete"], [1, 2, 9, done[0]], [2, 2, 1, done[1]]]
    assert early(workbook(Plan=rows))["capacities"] == {"Crew": 1}


def test_a_ganttproject_export_has_its_loads_apart_and_a_second_table():
    text = "ID,Name,Duration,Resources,Assignments\n0,Dig,2,Ann;Bo,0:100.00;1:50.00\n"
    text += "\n\nID,Name,e-mail\n0,Ann,a\n"
    assert activities(text)["0"]["demands"] == {"Ann": 1, "Bo": Decimal("0.5")}


def test_the_templates_work_together():
    examples = Path(__file__).parents[4] / "examples"
    prices = read_price_sheet((examples / "template-prices.csv").read_bytes())
    project = load_project(adjust(document((examples / "template.csv").read_bytes()), prices))
    assert (project.due, project.tardiness_cost) == (31, 1500)
    assert [resource.id for resource in project.resources if resource.unit_cost > 1] == [
        *("Excavator", "Labourer", "Bricklayer", "Carpenter", "Crane")
    ]


@pytest.mark.parametrize(
    "rows",
    [
        "ID,Days,Preceding tasks,Link type,Lag\n1,4,,,\n2,2,,,0\n3,1,1;2,SS;Finish to Start,3;-1",
        "ID,Days,Predecessor 1,Predecessor 2\n1,4,,\n2,2,,\n3,1,1SS+3,2FS-1",
    ],
)
def test_links_may_be_spread_over_several_columns(rows):
    assert activities(rows)["3"]["predecessors"] == [
        {"id": "1", "type": "SS", "lag": 3},
        {"id": "2", "type": "FS", "lag": -1},
    ]


def test_a_sheet_whose_links_were_not_found_says_so():
    assert {"no-links", "ignored-columns"} <= codes(early("ID,Days,Comes behind\nA,1,\nB,1,A"))


def test_dotted_ids_make_a_summary_only_of_a_row_that_can_be_one():
    assert warned(early("ID,Days\n1,5\n1.1,2\n1.2,3"), "assumed-outline") == ["1"]
    assert early("ID,Days,Predecessors\n1,5,\n1.1,2,1")["makespan"] == 7


def test_a_very_wide_header_over_many_short_rows_is_refused():
    header = ",".join(["ID", "Days", *(f"c{n}" for n in range(5000))])
    assert "cells, and the limit" in refused(header + "\n1,1" * 2000)


@pytest.mark.parametrize(("value", "shown"), [("#REF!", "#REF!"), ("=A2", "#UNCALCULATED!")])
def test_a_workbook_cell_without_a_value_does_not_pass_for_an_empty_one(value, shown):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for row in (["ID", "Days", "Predecessors"], [1, 2], [2, 2, value]):
        book.active.append(row)
    book.save(output)
    assert f"row 3, column C (Predecessors): '{shown}'" in refused(output.getvalue())
