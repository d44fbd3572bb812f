"""The rates and costs of planners' files."""

import pytest

from tests.service.formats.files import (
    codes,
    document,
    early,
    gan,
    gan_task,
    ms_task,
    mspdi,
    p6_calendar,
    p6_task,
    pmxml,
    tag,
    xml_activity,
    xml_use,
)
from tests.service.formats.uneven_plans import ms_work, p6_plan, p6_work

SHIFTS = [
    {"shift_period_id": key, "shift_id": 1, "shift_start_hr_num": hour} for key, hour in ((1, 6), (2, 18))
]


def terms(plan):
    return document(plan)["resources"][0]["from_file"]


def said(plan, code):
    (message,) = (warning["message"] for warning in early(plan)["warnings"] if warning["code"] == code)
    return message


def ms_crane(*rates, table=0, **fields):
    crane = tag("Resource", tag("Rates", *rates), UID=1, Name="Crane", **fields)
    return mspdi(ms_task(1), resources=[crane], assignments=[ms_work(1, 1, 8, CostRateTable=table)])


def test_ms_project_writes_a_cost_per_use_in_hundredths_and_a_rate_in_full():
    found = terms(ms_crane(StandardRate=30, CostPerUse=12550))
    assert (found["period_cost"], found["mobilisation_cost"]) == (240, 125.5)


def test_both_come_from_the_assignments_table_as_it_stands_at_the_start():
    rates = [
        tag(
            "Rate",
            RateTable=table,
            RatesTo=f"{year}-01-01T00:00:00",
            StandardRate=rate,
            CostPerUse=rate * 100,
        )
        for table, year, rate in [(0, 2049, 1), (1, 2049, 4), (1, 2026, 2), (1, 2028, 3)]
    ]
    found = terms(ms_crane(*rates, table=1, StandardRate=1, CostPerUse=100))
    assert (found["period_cost"], found["mobilisation_cost"]) == (24, 3)


def shift_rate(shift, price, since="2026-01-01 00:00"):
    return {"rsrc_id": 1, "shift_period_id": shift, "cost_per_qty": price, "start_date": since}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("hours", "a_day"), [(("08:00", "16:00"), 160), (("22:00", "06:00"), 400), (("12:00", "20:00"), 220)]
)
def test_p6s_rates_by_shift_count_by_the_time_worked_in_each(hours, a_day, order):
    plan = p6_plan(
        [p6_task("A")],
        uses=[p6_work("A", 8)],
        CALENDAR=[p6_calendar(1, shifts=[hours])],
        SHIFTPER=SHIFTS,
        RSRCRATE=[shift_rate(1, 20), shift_rate(2, 50)][::order],
    )
    assert document(plan)["resources"][0]["unit_cost"] == a_day


@pytest.mark.parametrize(("shift", "is_said"), [(1, True), (2, False)])
def test_only_a_rise_in_a_shift_that_is_worked_is_a_changing_rate(shift, is_said):
    rates = [shift_rate(1, 20), shift_rate(2, 50), shift_rate(shift, 60, "2027-06-01 00:00")]
    plan = p6_plan([p6_task("A")], uses=[p6_work("A", 8)], SHIFTPER=SHIFTS, RSRCRATE=rates)
    assert ("changing-rate" in codes(early(plan))) == is_said


def test_shifts_are_read_from_p6s_xml_too():
    periods = (tag("ShiftPeriod", ObjectId=key, StartHour=hour) for key, hour in ((1, 6), (2, 18)))
    rates = (
        tag("ResourceRate", PricePerUnit=price, ResourceObjectId=1, ShiftPeriodObjectId=key)
        for key, price in ((1, 20), (2, 50))
    )
    plan = pmxml(xml_activity(1), xml_use(1), outside=tag("Shift", *periods, ObjectId=9) + "".join(rates))
    assert terms(plan)["period_cost"] == 160


@pytest.mark.parametrize(
    ("in_xer", "in_xml", "own_price", "a_day"),
    [
        ("ST_Rsrc", "Resource", "", 160),
        ("ST_Role", "Role", "", 560),
        ("ST_Role", "Role", 65, 520),
        ("ST_Custom", "Override", 5, 40),
        ("ST_Custom", "Override", 0, 1),
    ],
)
def test_a_p6_assignment_takes_its_rate_from_the_source_that_it_names(in_xer, in_xml, own_price, a_day):
    as_xer = p6_plan(
        [p6_task("A")],
        uses=[p6_work("A", 8, role_id=4, cost_per_qty_source_type=in_xer, cost_per_qty=own_price)],
        RSRCRATE=[{"rsrc_id": 1, "cost_per_qty": 20}],
        ROLERATE=[{"role_id": 4, "cost_per_qty": 70}],
    )
    as_xml = pmxml(
        xml_activity(1),
        xml_use(1, RoleObjectId=4, RateSource=in_xml, PricePerUnit=own_price),
        outside=tag("ResourceRate", PricePerUnit=20, ResourceObjectId=1)
        + tag("RoleRate", PricePerUnit=70, RoleObjectId=4),
    )
    assert [document(plan)["resources"][0]["unit_cost"] for plan in (as_xer, as_xml)] == [a_day, a_day]


def test_an_assignment_that_begins_late_weighs_in_the_mean_rate_by_its_own_work():
    uses = [p6_work("A", 8, cost_per_qty=10), p6_work("B", 8, cost_per_qty=30, relag_drtn_hr_cnt=32)]
    assert terms(p6_plan([p6_task("A"), p6_task("B", 40)], uses=uses))["period_cost"] == 160


#: In each, CREW has no rate and 3,000 typed, and the rest of the work costs 1,000 by its rate.
TYPED = {
    "xer": p6_plan(
        [p6_task("A"), p6_task("B"), p6_task("done", status_code="TK_Complete")],
        uses=[
            p6_work("A", 8, remain_cost=3000, cost_qty_link_flag="N"),
            p6_work("B", 8, resource=2, cost_per_qty=125, remain_cost=1000),
            p6_work("done", 8, target_cost=700),
        ],
        RSRC=[{"rsrc_id": 1, "rsrc_short_name": "CREW"}, {"rsrc_id": 2, "rsrc_short_name": "HOIST"}],
    ),
    "pmxml": pmxml(
        xml_activity(1),
        xml_use(1, RemainingCost=3000, IsCostUnitsLinked=0),
        tag("ResourceAssignment", ActivityObjectId=1, PlannedUnits=8, PricePerUnit=125, ResourceObjectId=2),
    ),
    "mspdi": mspdi(
        ms_task(1),
        resources=[
            tag("Resource", UID=1, Name="CREW"),
            tag("Resource", UID=2, Name="Hoist", StandardRate=125),
        ],
        assignments=[ms_work(1, 1, 8, Cost=300000), ms_work(1, 2, 8, Cost=100000)],
    ),
    "gan": gan(
        gan_task(1, more='cost-manual-value="3000" cost-calculated="false"'),
        gan_task(2, more='cost-manual-value="50" cost-calculated="true"'),
        rest='<resources><resource id="1" name="CREW"/><resource id="2" name="Hoist">'
        '<rate name="standard" value="1000"/></resource></resources><allocations>'
        '<allocation task-id="1" resource-id="1"/><allocation task-id="2" resource-id="2"/></allocations>',
    ),
}


@pytest.mark.parametrize("plan", TYPED.values(), ids=TYPED)
def test_typed_costs_set_no_price_and_their_sum_and_share_are_said(plan):
    message = said(plan, "typed-costs")
    assert "leave out 3,000 " in message and "75%" in message and message.lower().endswith("crew (3,000).")
    assert said(plan, "default-prices").startswith("The file has no rate")
    assert document(plan)["resources"][0]["unit_cost"] == 1


@pytest.mark.parametrize(("cost", "is_said"), [(80, False), (500, True)])
def test_a_cost_that_is_unlinked_from_its_rate_is_typed_unless_they_agree(cost, is_said):
    use = p6_work("A", 8, cost_per_qty=10, remain_cost=cost, cost_qty_link_flag="N")
    assert ("typed-costs" in codes(early(p6_plan([p6_task("A")], uses=[use])))) == is_said


def test_a_public_plans_typed_costs_are_most_of_its_labour_and_plant(public_data):
    assert "57%" in said((public_data / "plans/p6_wk2.xer").read_bytes(), "typed-costs")


@pytest.mark.parametrize(("stored_cost", "a_day"), [(160, 160), (200, 200), ("", 200)])
def test_a_price_on_an_assignment_gives_way_if_its_cost_was_worked_out_at_the_resources(stored_cost, a_day):
    use = p6_work("A", 8, cost_per_qty_source_type="ST_Rsrc", cost_per_qty=25, remain_cost=stored_cost)
    plan = p6_plan([p6_task("A")], uses=[use], RSRCRATE=[{"rsrc_id": 1, "cost_per_qty": 20}])
    assert document(plan)["resources"][0]["unit_cost"] == a_day
