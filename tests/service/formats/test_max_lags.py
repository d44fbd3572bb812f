"""Maximum lags in the files that are read and written."""

import io

import openpyxl
import psplib
import pytest

from lowpeak.service.formats.reading import read_plan
from lowpeak.service.formats.writing import write_result
from lowpeak.service.intake import File, accept
from lowpeak.service.planning.adjustments import Adjustments
from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.validation.loading import load_project
from tests.service.builders import solved
from tests.service.formats.files import (
    document,
    ms_link,
    ms_task,
    mspdi,
    p6_link,
    p6_task,
    pmxml,
    xer,
    xml_activity,
    xml_link,
)
from tests.service.planning.test_max_lags import pouring, within

SHEET = 'ID,Name,Duration,Predecessors,Max lag\n1,Pour,2,,\n2,Strip,1,1,\n3,Cure,1,"2,1SS+1",{}\n'
#: Activity 2 starts from 1 to 4 periods after activity 1.
PROGEN = """2 1 0 0
0 1 1 1 [0]
1 1 2 2 3 [1] [3]
2 1 2 1 3 [-4] [2]
3 1 0
0 1 0 0
1 1 3 2
2 1 2 2
3 1 0 0
3
"""


def max_lags(data):
    return {(link.id, name): link.max_lag for name, link in load_project(document(data)).lagged_links}


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("", {}),
        ("4", {("2", "3"): 4, ("1", "3"): 4}),
        ("0; 5d", {("2", "3"): 0, ("1", "3"): 5}),
        ("none; 1w", {("1", "3"): 5}),
    ],
)
def test_a_sheet_gives_one_maximum_lag_for_a_row_s_links_or_one_for_each(cell, expected):
    assert max_lags(SHEET.format(cell)) == expected


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        (SHEET.format("0"), "less than the link's own lag"),
        (SHEET.format("soon"), "soon"),
        (SHEET.format("1; 2; 3"), "1; 2; 3"),
        (SHEET.format("").replace("Pour,2,,", "Pour,2,,1"), "has no predecessor"),
    ],
)
def test_a_faulty_maximum_lag_in_a_sheet_is_refused(sheet, message):
    with pytest.raises(InvalidInput, match=message):
        document(sheet)


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_a_written_sheet_reads_back_with_its_maximum_lags(format):
    read = document(SHEET.format("none; 5"))
    assert max_lags(write_result(format, load_project(read), solved(read)).data) == {("1", "3"): 5}


def test_a_progen_file_s_arcs_become_links_with_maximum_lags():
    read = read_plan(PROGEN.encode())
    assert read.format == "progen"
    assert read.document["activities"][2]["predecessors"] == [
        {"id": "1", "type": "SS", "lag": 1, "max_lag": 4}
    ]


@pytest.mark.parametrize(
    ("old", "new"),
    [("2 1 2 2\n", ""), (" [-4]", ""), ("1 3 [-4]", "9 3 [-4]"), ("[-4]", "[0]"), ("1 3 2\n", "1 3\n")],
)
def test_a_damaged_progen_file_is_refused(old, new):
    with pytest.raises(InvalidInput, match=r"ProGen/max|contradict"):
        document(PROGEN.replace(old, new))


def test_the_public_progen_files_keep_every_arc_and_gain_none_that_binds(public_data):
    paths = sorted((public_data / "records").glob("*/*.sch"))[::9]
    for path in paths:
        theirs = psplib.parse(path, "rcpsp_max").activities
        arcs = {
            (n, after): lag
            for n, a in enumerate(theirs)
            for after, lag in zip(a.successors, a.delays, strict=True)
        }
        ours = {}
        for activity in read_plan(path.read_bytes()).document["activities"]:
            for link in activity["predecessors"]:
                ends = int(link["id"]), int(activity["id"])
                ours |= {ends: link["lag"]} | ({ends[::-1]: -link["max_lag"]} if "max_lag" in link else {})
        assert arcs.items() <= ours.items(), path
        assert all(
            ours[pair] <= -sum(a.modes[0].duration for a in theirs) for pair in ours.keys() - arcs.keys()
        )
    assert len(paths) > 10


@pytest.mark.parametrize(
    ("format", "source", "ids"),
    [
        ("xer", xer([p6_task("A"), p6_task("B")], [p6_link("A", "B")]), "AB"),
        ("pmxml", pmxml(xml_activity(1), xml_activity(2), xml_link(1, 2)), ("A1", "A2")),
        ("mspdi", mspdi(ms_task(1), ms_task(2, 1, ms_link(1))), "12"),
        ("mspdi", SHEET.format(""), "12"),
    ],
    ids=["xer", "p6 xml", "ms project", "new file"],
)
def test_a_written_plan_says_once_that_its_tool_will_not_keep_the_lag(format, source, ids):
    def written(data):
        closing = Adjustments(max_lags=[{"predecessor": ids[0], "successor": ids[1], "max_lag": 0}])
        accepted = accept(File("plan", data), adjustments=closing)
        return write_result(format, accepted.project, solved(accepted.document), accepted.source)

    first = written(source.encode())
    assert "your tool has no such rule" in first.notes[-1]
    assert first.data.count(b"must start no later than") == 1
    if source != SHEET.format(""):
        assert written(first.data).data.count(b"must start no later than") == 1


def test_the_workbook_lists_the_links_that_opened():
    def sheets(project):
        return openpyxl.load_workbook(
            io.BytesIO(write_result("xlsx", load_project(project), solved(project)).data)
        )

    assert list(sheets(pouring())["Opened links"].values)[1][:3] == ("pour", "cure", "FS")
    assert "Opened links" not in sheets(pouring(within("pour", 0)))
