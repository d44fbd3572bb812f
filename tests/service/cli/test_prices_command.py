"""`lowpeak prices`."""

import json

from tests.stack.processes import lowpeak

PLAN = "Name,Duration,Start,Crane\nLift,2.5,2027-03-01,1\n"


def test_a_plan_s_price_sheet_is_written_filled_in_and_read_with_what_was_left_out_named(tmp_path):
    (plan := tmp_path / "plan.csv").write_text(PLAN)
    printed = lowpeak("prices", plan, "--max", "Crane=2").stdout
    filled = printed.replace("Crane,,,", "Crane,700,1000,").replace("Owned", "Fuel").replace(",,2", ",35,2")
    (sheet := tmp_path / "prices.csv").write_text(filled)
    assert "Fuel" in lowpeak("prices", plan, "--prices", sheet, "-o", tmp_path / "again.xlsx").stderr
    project = json.loads(lowpeak("convert", plan, "--prices", tmp_path / "again.xlsx").stdout)
    assert project["resources"] == [{"id": "Crane", "unit_cost": 700, "period_cost": 500, "max": 2}]
