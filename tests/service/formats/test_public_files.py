import csv
import re
from decimal import Decimal

import pytest
from lxml import etree

from tests.service.formats.files import column, early, refused


def xer_rows(path, name):
    table = path.read_text("latin-1").split(f"%T\t{name}\n")[1].split("%T")[0]
    return list(csv.DictReader(table.split("\n"), delimiter="\t", quoting=csv.QUOTE_NONE))


def stored_early_starts(path):
    """Read here without the product's readers."""
    if path.suffix == ".xml":
        tasks = etree.parse(path).iterfind("{*}Tasks/{*}Task")
        return {
            t.findtext("{*}UID"): t.findtext("{*}EarlyStart")[:10]
            for t in tasks
            if t.findtext("{*}UID") != "0"
        }
    rows = xer_rows(path, "TASK")
    return {
        row["task_code"]: row["early_start_date"][:10] for row in rows if row["status_code"] == "TK_NotStart"
    }


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("p6_wk2.xer", 197),
        ("p6_airport.xer", 66),
        ("msp_projterm.xml", 86),
        ("conv_commercial_construction.xml", 145),
        ("conv_office_deployment.xml", 322),
        ("conv_residential.xml", 108),
    ],
)
def test_early_starts_fall_on_the_days_that_the_planners_tool_stored(public_data, name, count):
    path = public_data / "plans" / name
    stored, found = stored_early_starts(path), column(early(path.read_bytes()), "start_date")
    assert len(stored) == count
    assert {key: found[key][:10] for key in stored} == stored


def test_the_hotels_early_starts_are_p6s_to_the_minute_but_after_work_that_is_as_late_as_possible(
    public_data,
):
    path = public_data / "plans/more/p6_hotel.xer"
    tasks, links = (xer_rows(path, table) for table in ("TASK", "TASKPRED"))
    late = {task["task_id"] for task in tasks if task["cstr_type"] == "CS_ALAP"}
    while more := {link["task_id"] for link in links if link["pred_task_id"] in late} - late:
        late |= more
    stored = {
        t["task_code"]: t["early_start_date"]
        for t in tasks
        if t["early_start_date"] and t["task_id"] not in late
    }
    found = column(early(path.read_bytes()), "start_date")
    assert len(stored) > 2000
    assert {key: found[key][:16].replace("T", " ") for key in stored} == stored


def test_every_plan_solves_but_the_one_with_shifted_rows(public_data):
    suffixes = (".xer", ".xml", ".gan", ".csv", ".xlsx")
    paths = [path for path in (public_data / "plans").rglob("*") if path.suffix in suffixes]
    assert paths
    for path in paths:
        if path.name == "handmade_msds.csv":
            assert re.findall(r"Row (\d+).*quotation marks", refused(path.read_bytes())) == [
                "12",
                "13",
                "14",
                "15",
                "16",
            ]
        else:
            assert early(path.read_bytes())["status"] in ("feasible", "optimal")


def test_instances_have_the_reference_cost_at_their_early_starts(public_data):
    with (public_data / "instances/reference.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if not row["file"].startswith("programmes")]
    assert rows
    for row in rows:
        factor = Decimal(row["due_factor"]) if row["due_factor"] else None
        result = early((public_data / "instances" / row["file"]).read_bytes(), due_factor=factor)
        assert (len(result["schedule"]), result["cost"]["total"]) == (
            int(row["activities"]),
            Decimal(row["early_start"]),
        )
