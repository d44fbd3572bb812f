"""A price sheet's units of time, and what it holds that is not used."""

import json
from decimal import Decimal

import pytest

from lowpeak.service.intake import File, InvalidPart, accept
from tests.service.formats.files import workbook


def yard(**calendar):
    """By default its periods are two hours, of a day of eight and a week of forty."""
    return {
        "calendar": {"start": "2027-03-01", "period": 120, **calendar},
        "deadline": "2027-03-12",
        "resources": [{"id": "c1", "name": "Crane", "unit_cost": 9}],
        "activities": [{"id": "lift", "duration": 4, "demands": {"c1": 1}}],
    }


def priced(sheet, project=None):
    data = sheet if isinstance(sheet, bytes) else sheet.encode()
    return accept(File("", json.dumps(project or yard()).encode()), data)


def notes(accepted):
    return {found["code"]: found["message"] for found in accepted.warnings}


@pytest.mark.parametrize(
    ("header", "cell", "for_a_period"),
    [
        ("A day on site", "1000", 250),
        ("An hour on site", "90", 180),
        ("Hire per week", "4000", 200),
        ("Period cost (per day)", "1000", 250),
        ("Hire (£/h)", "90", 180),
        ("A period on site", "70", 70),
        ("Hire per period", "70", 70),
        ("Hire", "1000 a day", 250),
        ("Hire", "$1,000/day", 250),
        ("Hire", "90 EUR per hour", 180),
        ("A day on site", "4000 a week", 200),
        ("A day on site", "70 a period", 70),
    ],
)
def test_a_header_or_a_cell_names_the_time_that_hire_is_for(header, cell, for_a_period):
    accepted = priced(f"Resource;{header}\nCrane;{cell}\n")
    assert (accepted.project.resources[0].period_cost, accepted.warnings) == (for_a_period, [])


@pytest.mark.parametrize(
    "row",
    ["Cost of a late day,1500", "Late cost per day,1500", "Late cost (per day),1500", "Late cost,1500 a day"],
)
def test_a_row_or_its_cell_names_the_time_that_a_late_cost_is_for(row):
    accepted = priced(f"Resource,Price\nDue,2027-03-02\n{row}\n")
    assert (accepted.project.tardiness_cost, accepted.warnings) == (375, [])


@pytest.mark.parametrize(
    ("calendar", "cell", "for_a_period"),
    [
        ({"period": "day"}, "100/h", 800),
        ({"period": "day", "week": ["mon", "tue", "wed", "thu"]}, "4000 a week", 1000),
        ({"period": "hour", "hours": ["07:00-17:00"]}, "1000 a day", 100),
        ({"period": "minute"}, "1000 a day", Decimal("2.083333333")),
    ],
)
def test_a_day_and_a_week_are_those_of_the_plan_s_calendar(calendar, cell, for_a_period):
    accepted = priced(f"Resource,Hire\nCrane,{cell}\n", yard(**calendar))
    assert accepted.project.resources[0].period_cost == for_a_period


def test_a_sheet_with_no_dates_has_days_of_eight_hours():
    plan = File("", b"Name,Duration,Crane\nLift,2.5,1\n")
    assert accept(plan, b"Resource,A day on site\nCrane,1000\n").project.resources[0].period_cost == 500


def test_a_bare_rate_is_for_a_period_as_it_was_released_and_the_warning_says_what_that_makes_a_day():
    sheet = "Resource,Price\nDue,2027-03-02\nLate cost,1500\n"
    accepted = priced(sheet)
    assert accepted.project.tardiness_cost == 1500
    assert "for 2 working hours, which comes to 6,000 a day" in notes(accepted)["assumed-unit"]
    assert "280 a day" in notes(priced("Resource,Period cost\nCrane,70\n"))["assumed-unit"]
    assert priced(sheet, yard(period="day")).warnings == []


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("Resource,Hire (per month)\nCrane,9000\n", "One 'month' has no known length"),
        ("Resource,Hire\nCrane,900 a shift\n", "One 'shift' has no known length"),
        ("Resource,Price\nCrane,900 a day\n", "paid once"),
        ("Resource,Price\nCrane,900\nc1,800\n", "Row 3.*differs from what row 2 says"),
        ("Resource,Price\nDue,2027-03-02\nDue date,2027-03-03\n", "Row 3.*differs from what row 2 says"),
    ],
)
def test_what_cannot_be_read_one_way_is_refused(sheet, cause):
    with pytest.raises(InvalidPart, match=cause):
        priced(sheet)


@pytest.mark.parametrize(
    ("sheet", "code", "named"),
    [
        ("Resource,Price,Day rate\nCrane,700,90\n", "unread-column", "Day rate"),
        ("Resource,Price,Cost\nCrane,700,£90\n", "unread-column", "Cost."),
        ("Resource,Price,\nCrane,700,90\n", "unread-column", "column C"),
        ("Resource,Price,Supplier\nCrane,700,Lift Ltd\n", "ignored-columns", "Supplier"),
        ("Resource,Price (per day)\nCrane,700\n", "assumed-unit", "paid once"),
        ("Resource,Price,A day on site\nCrane,700,\nLate cost,,1500\n", "ignored-rows", "C3"),
        (
            workbook(A=[["Resource", "Price"], ["Crane", 700]], Rates=[["Crane", 90]]),
            "ignored-sheets",
            "Rates",
        ),
    ],
    ids=["numbers", "second price", "no header", "text", "timed price", "stray cell", "other sheet"],
)
def test_nothing_is_left_out_in_silence(sheet, code, named):
    accepted = priced(sheet)
    assert accepted.project.resources[0].unit_cost == 700
    assert list(notes(accepted)) == [code]
    assert named in notes(accepted)[code]
