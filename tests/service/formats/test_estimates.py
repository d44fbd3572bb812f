"""Estimates in the sheets that are read, and risk in those that are written."""

import io
from decimal import Decimal

import openpyxl
import pytest

from lowpeak.service.formats.options import ReadOptions
from lowpeak.service.formats.reading import read_plan
from lowpeak.service.formats.writing import write_result
from lowpeak.service.validation.loading import load_project
from tests.service.builders import solved
from tests.service.planning.test_risk import two_queues


def read(text, **columns):
    imported = read_plan(text.encode(), options=ReadOptions(columns=columns))
    return imported, {a.id: a.estimate for a in load_project(imported.document).activities}


@pytest.mark.parametrize(
    ("head", "cells"),
    [
        ("Optimistic,Most likely,Pessimistic", "3,4,7.5"),
        ("Best case,Duration,Worst case", "3d,4d,1.5w"),
        ("Min duration (hours),Duration (days),Max duration (hours)", "24,4,60"),
        ("Optimistic Time,Duration,Pessimistic Time", "3,4,7.5"),
        ("Min,Duration,Max", "3,4,7.5"),
        ("Optimista,Duración,Pesimista", "3,4,7.5"),
    ],
)
def test_a_sheet_s_columns_give_estimates_and_no_resources(head, cells):
    imported, estimates = read(f"ID,Name,{head},Crew\n1,Dig,{cells},2\n2,Fill,,1,,1\n")
    assert estimates == {"1": (3, Decimal("7.5")), "2": None}
    assert [resource["id"] for resource in imported.document["resources"]] == ["Crew"]


def test_any_column_can_be_said_to_hold_one_end():
    assert read("ID,Name,Duration,Slow\n1,Dig,4,9\n", Slow="pessimistic")[1] == {"1": (4, 9)}


def test_min_and_max_that_do_not_lie_around_the_durations_are_something_else():
    assert read("ID,Name,Duration,Min,Max\n1,Dig,4,10,20\n2,Fill,9,1,2\n")[1] == {"1": None, "2": None}


@pytest.mark.parametrize("cells", ["5,4,6", "3,4,3", "3,4,soon", "-1,4,5"])
def test_an_estimate_that_does_not_fit_is_left_out_by_name(cells):
    imported, estimates = read(f"ID,Name,Optimistic,Duration,Pessimistic\n1,Dig,{cells}\n2,Fill,1,2,3\n")
    assert estimates == {"1": None, "2": (1, 3)}
    assert [found["activities"] for found in imported.warnings if "no estimate" in found["message"]] == [
        ["1"]
    ]


def test_finished_work_is_marked_and_has_no_estimate():
    imported, estimates = read("ID,Name,Duration,Pessimistic,% Complete\n1,Dig,4,9,100%\n2,Fill,2,3,0%\n")
    assert estimates == {"1": None, "2": (2, 3)}
    assert [activity.get("finished") for activity in imported.document["activities"]] == [True, None]


def test_a_written_sheet_reads_back_with_its_estimates():
    imported, estimates = read("ID,Name,Optimistic,Duration,Pessimistic\n1,Dig,2.5,3,7\n2,Fill,,2,\n")
    written = write_result("csv", load_project(imported.document), solved(imported.document))
    assert read(written.data.decode())[1] == estimates


def test_the_workbook_shows_the_result_s_own_risk():
    result = solved(two_queues())
    book = openpyxl.load_workbook(io.BytesIO(write_result("xlsx", load_project(two_queues()), result).data))
    overview, risk = {row[0]: row[1:3] for row in book["Overview"].values}, result["risk"]
    assert overview["Chance of being on time (%)"][1] == round(100 * risk["on_time"], 1)
    assert overview["80% sure by"][1] == risk["finish"]["p80"] == 12
    assert {f"{risk['headline']}.", *(remark["message"] for remark in risk["remarks"])} <= overview.keys()
    assert [row[:2] for row in book["Likely finishes"].values][1:] == [(10, 10), (50, 12), (80, 12), (90, 12)]
    assert list(book["What drives the risk"].values)[1][:2] == ("One more unit adds", "x")
