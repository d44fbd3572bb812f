from decimal import Decimal

import pytest

from lowpeak.service.formats.reading import read_plan
from tests.service.formats.files import DZN, PATTERSON, PSPLIB, XCSP, activities, document, early, refused


@pytest.mark.parametrize(
    "text", [PSPLIB, PATTERSON, PATTERSON.replace("\n", " "), PSPLIB.replace("\n", "\r")]
)
def test_a_makespan_instance_is_priced_by_the_recipe(text):
    plan = read_plan(text.encode())
    assert plan.document == {
        "due": 60,
        "tardiness_cost": Decimal("2.25"),
        "resources": [
            {"id": "R1", "unit_cost": 6, "from_file": {"max": 6}},
            {"id": "R2", "unit_cost": 3, "from_file": {"max": 3}},
        ],
        "activities": [
            {"id": "1", "duration": 0, "demands": {}, "predecessors": []},
            {"id": "2", "duration": 50, "demands": {"R1": 4}, "predecessors": ["1"]},
            {"id": "3", "duration": 7, "demands": {"R1": 1, "R2": 2}, "predecessors": ["1"]},
            {"id": "4", "duration": 0, "demands": {}, "predecessors": ["2", "3"]},
        ],
    }
    assert "1.2 times the critical path of 50" in plan.warnings[0]["message"]


@pytest.mark.parametrize(("factor", "due"), [("1.1", 55), ("1.14", 57), ("1.15", 57)])
def test_the_due_date_is_rounded_down_in_exact_arithmetic(factor, due):
    assert document(PSPLIB, due_factor=Decimal(factor))["due"] == due


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_minizinc_data_has_a_row_for_each_resource_and_counts_from_one(ending):
    text = DZN.replace("\n", ending)
    assert document(text)["deadline"] == 9
    assert activities(text)["2"] == {
        "id": "2",
        "duration": 3,
        "demands": {"R1": 2, "R2": 5},
        "predecessors": ["1"],
    }


def test_an_xcsp_instance_counts_from_zero():
    assert activities(XCSP)["1"]["predecessors"] == ["0"]
    assert early(XCSP)["cost"]["total"] == 2 * 4 + 5 * 10


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PSPLIB.replace("  3      1     7       1    2", "  3      1     7       1"), "job 3"),
        (PSPLIB.replace("2           2   3", "2           2"), "job 1"),
        (f"- doubly constrained : 1 D\n{PSPLIB}", "doubly constrained"),
        (PSPLIB[:400], "damaged"),
        (PATTERSON[:-8], "ends before"),
        (PATTERSON + "1 1 1 0", "4 more numbers"),
        (PATTERSON.replace("1 4\n7", "1 9\n7"), "successor 9"),
        (PATTERSON.replace("0 0 0 0\n", "0 0 0 1 2\n"), "cycle"),
        (DZN.replace("5, 6", "5"), "`rr` has 5 entries, not 6"),
        (DZN.replace("2, 3, 4", "2, 3.5, 4"), "'3.5'"),
        (DZN.replace("2, 3, 4", "2, -3, 4"), "Activity '2', duration"),
        (XCSP.replace("[1],", "[NaN],"), "whole numbers"),
        (XCSP.replace("[2, 5]", "[2]"), "1 demands for 2 resources"),
    ],
)
def test_a_damaged_instance_is_refused_with_its_cause(text, cause):
    assert cause in refused(text)
