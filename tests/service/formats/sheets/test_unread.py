"""The warning of a column that was left out, though it seems to matter."""

import pytest

from lowpeak.service.cli.messages import warning_text
from lowpeak.service.formats.options import ReadOptions
from lowpeak.service.formats.reading import read_plan


def unread(data, **options):
    found = read_plan(data.encode(), options=ReadOptions(**options)).warnings
    return [warning for warning in found if warning["code"] == "unread-column"]


def sheet(header, first, second):
    return (
        f"ID,Name,Duration,Start,Resources,{header}\n"
        f"K1,Dig,2,2027-04-05,Gang,{first}\nK2,Lay,2,2027-04-07,Gang,{second}\n"
    )


@pytest.mark.parametrize(
    ("header", "cells", "way_out"),
    [
        ("Access from", ("", "2027-04-20"), "=not_before"),
        ("Constraint Date", ("", "2027-04-20"), "Constraint Type"),
        ("Comes behind", ("", "K1"), "=predecessors"),
        ("Curing days", ("7", "0"), "=lag"),
        ("Calendar", ("5 day", "7 day"), "one calendar"),
        ("Days per week", ("5", "6"), "one calendar"),
        ("Locked", ("no", "yes"), "Constraint Type"),
        ("Site progress", ("40%", "0%"), "=complete"),
        ("Status", ("Signed off", "Drafted"), "=complete"),
        ("Section", ("Done", "To do"), "=complete"),
        ("Equipment", ("Crane", ""), "=resources"),
        ("Welders", ("2", "3"), "=demand"),
        ("Man hours", ("160", "16"), "Crew[3]"),
    ],
)
def test_it_is_loud_and_says_how_to_give_a_role(header, cells, way_out):
    data = sheet(header, *cells)
    (warning,) = unread(data)
    assert warning["weight"] == "high" and warning["message"].endswith(f": {header}.")
    assert way_out in warning_text(warning) and read_plan(data.encode()).columns[-1]["in_doubt"]
    assert not unread(data, columns={header: "ignore"})


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        *(
            (header, ("2027-01-11", "2027-01-12"))
            for header in (
                "Created At",
                "Last Modified",
                "Baseline Start",
                "Late Finish",
                "Planned Start",
                "BL1 Finish",
            )
        ),
        ("Kick-off", ("2027-04-05", "2027-04-07")),
        ("Notes", ("call on 3 May 2027", "")),
        ("Drawing", ("1.2.10", "1.2.11")),
        ("Calendar", ("Standard", "Standard")),
        ("Approval status", ("Approved", "Pending")),
        ("Site progress", ("0%", "0%")),
        ("At Completion Duration", ("2", "2")),
        ("Leveling Delay", ("0 edays", "2 edays")),
        ("Total Float", ("3", "0")),
        ("Labour cost", ("300", "200")),
        ("Work", ("16 hrs", "16 hrs")),
        ("Team", ("North", "South")),
        ("Primary Resource", ("Gang", "Gang")),
        ("Lead", ("Ann", "Bo")),
        ("Constraints", ("no noise", "")),
        ("Hours per day", ("8", "8")),
        ("Floor", ("1", "2")),
        ("Display ID", ("K1", "K2")),
        ("Task Mode", ("Auto Scheduled", "Auto Scheduled")),
    ],
)
def test_a_harmless_column_raises_none(header, cells):
    assert not unread(sheet(header, *cells))


def test_the_same_links_in_another_spelling_raise_none_and_other_links_do():
    data = "ID,Duration,Predecessors,{}\n1,1,,\n2,1,1,{}\n3,1,,{}\n"
    assert not unread(data.format("Unique ID Predecessors", "71", ""))
    assert unread(data.format("Depends on", "", "2"))


def test_dates_in_a_sheet_with_no_start_raise_it():
    assert "no start date" in unread("ID,Duration,Finish by\n1,2,2027-04-05\n")[0]["message"]
