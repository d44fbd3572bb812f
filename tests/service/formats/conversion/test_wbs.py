import csv
import io

import pytest

from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.validation.loading import load_project
from tests.service.formats.files import (
    activities,
    column,
    document,
    early,
    exported,
    p6_link,
    p6_task,
    unmarked,
    xer,
)


def element(key, parent, code, name, order=1):
    return {
        "wbs_id": key,
        "proj_id": 1,
        "seq_num": order,
        "parent_wbs_id": parent,
        "wbs_short_name": code,
        "wbs_name": name,
    }


WBS = [
    element(1, 99, "P1", "All"),
    element(3, 1, "2", "First floor", 20),
    element(2, 1, "1", "Ground floor", 10),
    element(4, 3, "1", "Kitchen"),
    element(5, 1, "3", "Nothing yet"),
]
TASKS = [
    p6_task("A", wbs_id=4, task_name="Plaster"),
    p6_task("B", wbs_id=2, task_name="Plaster"),
    p6_task("C", wbs_id=3),
    p6_task("D"),
]
PLAN = xer(TASKS, [p6_link("A", "C")], PROJWBS=WBS)


def test_a_result_groups_its_activities_in_p6s_order_and_its_schedule_has_no_more_rows():
    result = early(PLAN)
    assert [
        (e["id"], e["name"], e["parent"], e["start"], e["finish"], e["activities"]) for e in result["wbs"]
    ] == [
        ("P1.1", "Ground floor", None, 0, 1, ["B"]),
        ("P1.2", "First floor", None, 0, 2, ["C"]),
        ("P1.2.1", "Kitchen", "P1.2", 0, 1, ["A"]),
    ]
    assert result["schedule"] == early(xer(TASKS, [p6_link("A", "C")]))["schedule"]


def test_a_written_sheet_tells_namesakes_apart_and_is_read_back_with_its_groups():
    data, _ = exported("csv", PLAN)
    paths = [row["wbs path"] for row in csv.DictReader(io.StringIO(data.decode()))]
    assert paths == ["First floor > Kitchen", "Ground floor", "First floor", ""]
    assert [e["name"] for e in document(data)["wbs"]] == ["First floor", "Kitchen", "Ground floor"]
    assert not any("parent" in activity for activity in activities(data).values())


def test_ms_project_gets_it_as_summaries_and_the_activities_keep_their_uids():
    data, result = exported("mspdi", PLAN)
    read = activities(data)
    assert [read[read[uid]["parent"]]["name"] for uid in "123"] == ["Kitchen", "Ground floor", "First floor"]
    assert [column(early(unmarked(data)), "start")[uid] for uid in "1234"] == list(
        column(result, "start").values()
    )


def test_elements_that_are_their_own_parents_lose_nothing_but_the_grouping():
    looped = xer(TASKS, PROJWBS=[element(2, 3, "1", "One"), element(3, 2, "2", "Other")])
    assert list(activities(looped)) == list("ABCD") and "wbs" not in document(looped)


@pytest.mark.parametrize(
    ("wbs", "pointer"),
    [
        ([{"id": "a", "parent": "b"}, {"id": "b"}], "/wbs/0/parent"),
        ([{"id": "a"}, {"id": "a"}], "/wbs/1/id"),
        ([{"id": "b"}], "/activities/0/wbs"),
        ([{"id": "a"}, *({"id": "a" * (n + 1), "parent": "a" * n} for n in range(1, 102))], "/wbs/100"),
    ],
)
def test_a_projects_own_wbs_is_checked(wbs, pointer):
    with pytest.raises(InvalidInput) as caught:
        load_project({"deadline": 3, "wbs": wbs, "activities": [{"id": "A", "duration": 1, "wbs": "a"}]})
    assert [fault.pointer for fault in caught.value.faults] == [pointer]
