"""A plan's own price sheet reads back exactly."""

import csv
import json
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import lowpeak
from lowpeak.service.intake import File, accept
from lowpeak.service.planning.adjustments import AdjustmentsSchema
from lowpeak.service.project import exact_json

AWKWARD_NAMES = [
    "Crane",
    "Crane",
    "crane ",
    "Due",
    "Late cost per day",
    "Total",
    "-",
    "=1+1",
    'a,b;\n"c"',
    "Кран",
]
AMOUNTS = st.one_of(
    st.sampled_from([0, 1, Decimal("1.125"), Decimal("40.500"), Decimal("123456789012.123456789")]),
    st.decimals(0, 10**6, places=6),
)


def site(calendar=None, **changes):
    resources = [{"id": f"r{n}", "name": name, "unit_cost": 5} for n, name in enumerate(AWKWARD_NAMES)]
    resources[0] |= {
        "from_file": {"unit_cost": 5, "period_cost": Decimal("1.666667"), "mobilisation_cost": 2}
    }
    resources[1] |= {"period_cost": 3, "mobilisation_cost": 0, "max": 4, "owned": 1}
    activities = [{"id": "lift", "duration": 4, "demands": {"r0": 1, "r1": 1}}]
    dated = {"calendar": {"start": "2027-03-01", **calendar}} if calendar else {}
    return {**dated, "deadline": 30_000, "resources": resources, "activities": activities, **changes}


def assert_reads_back(project, adjustments, format):
    file = File("", exact_json.dumps(project).encode())
    adjusted = accept(file, None, AdjustmentsSchema().load(adjustments))
    again = accept(file, adjusted.as_price_sheet(format))
    assert replace(again.project, calendar=None) == replace(adjusted.project, calendar=None)
    assert again.price_sheet.warnings == []


@st.composite
def plans_and_adjustments(draw):
    period = draw(st.sampled_from([None, "day", "minute", 90, 120]))
    times = [
        7,
        25_000,
        *(["2027-03-09", "2027-03-09T10:30", "2027-03-10T00:00", "2600-01-01"] if period else []),
    ]
    ids = st.sampled_from([f"r{n}" for n in range(len(AWKWARD_NAMES))])
    by_id = {
        "prices": AMOUNTS,
        "period_costs": st.none() | AMOUNTS,
        "mobilisation_costs": st.none() | AMOUNTS,
        "owned": st.integers(0, 3),
        "max": st.none() | st.integers(3, 5),
    }
    members = {member: st.dictionaries(ids, values, max_size=3) for member, values in by_id.items()}
    members |= {
        "pay": st.sampled_from(["stay", "project"]),
        "resources": st.lists(ids, min_size=1, unique=True),
    }
    when = st.sampled_from(times)
    dates = st.one_of(
        st.just({}),
        st.fixed_dictionaries({"due": when, "tardiness_cost": AMOUNTS, "deadline": st.none() | when}),
        st.fixed_dictionaries({"due": st.none(), "tardiness_cost": st.none() | AMOUNTS, "deadline": when}),
    )
    own_dates = draw(st.sampled_from([{}, {"due": 5, "tardiness_cost": Decimal("2.125")}]))
    adjustments = draw(st.fixed_dictionaries({}, optional=members)) | draw(dates)
    return site(period and {"period": period}, **own_dates), adjustments


@settings(max_examples=100, deadline=None, derandomize=True, database=None, phases=[Phase.generate])
@given(plans_and_adjustments())
def test_any_prices_limits_and_dates_come_back_from_csv(case):
    assert_reads_back(*case, "csv")


def test_they_come_back_from_a_workbook():
    adjustments = {
        "pay": "stay",
        "prices": {"r2": Decimal("123456789012.123456789"), "r3": Decimal("1.125")},
        "period_costs": {"r1": None, "r4": Decimal("0.1")},
        "max": {"r1": None},
        "due": "2027-03-09T10:30",
        "tardiness_cost": Decimal("62.5"),
        "deadline": "2027-04-01",
    }
    assert_reads_back(site({"period": 90}), adjustments, "xlsx")


def test_it_is_in_a_planner_s_words_with_missing_prices_left_blank(tmp_path):
    plan = b"Name,Duration,Start,Crane,Gang\nLift,2.5,2027-03-01,1,2\n"
    lowpeak.write_price_sheet(
        plan, path := tmp_path / "prices.csv", period_costs={"Crane": 500}, prices={"Crane": 0}
    )
    assert list(csv.reader(path.read_text().splitlines())) == [
        ["Resource", "Price of a unit", "A day on site", "Each arrival", "Owned", "At most"],
        ["Crane", "0", "1000", "", "", ""],
        ["Gang", "", "", "", "", ""],
        ["Deadline", "2027-03-03T12:00:00", "", "", "", ""],
        ["Due date", "", "", "", "", ""],
        ["Cost of a late day", "", "", "", "", ""],
    ]
    with pytest.raises(lowpeak.InvalidInput, match=r"\.csv or \.xlsx"):
        lowpeak.write_price_sheet(plan, tmp_path / "prices.txt")


def test_the_service_writes_it_and_says_what_it_read_of_it(served):
    project = json.loads(exact_json.dumps(site({"period": 120})))
    body = {"project": project, "adjustments": {"max": {"r1": None}, "period_costs": {"r2": 25}}}
    written = served.client.post("/v1/checks/price-sheet?format=xlsx", json=body)
    assert written.headers["Content-Disposition"] == "attachment; filename=prices.xlsx"
    files = {"file": ("site.json", json.dumps(project)), "prices": ("prices.xlsx", written.content)}
    read = served.client.post("/v1/checks", files=files).json()["price_sheet"]["adjustments"]
    assert (read["max"], read["period_costs"]["r2"]) == ({"r1": None}, 25)
    assert served.client.post("/v1/checks/price-sheet?format=xer", json=body).status_code == 422
