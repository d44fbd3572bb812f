"""What lowpeak writes to hold a schedule does not bind its next run."""

import re

import pytest

import lowpeak
from tests.library.plans import EARLY
from tests.service.builders import plan, task
from tests.service.formats.files import (
    ms_link,
    ms_task,
    mspdi,
    p6_link,
    p6_task,
    p6_use,
    pmxml,
    tag,
    xer,
    xml_activity,
    xml_link,
    xml_use,
)

LATEST = "2027-03-26"
#: In each, two days' work share a crew, and the second has a latest finish.
FILES = {
    "xer": xer(
        [p6_task("1"), p6_task("2", cstr_type="CS_MEOB", cstr_date=f"{LATEST} 17:00"), p6_task("3")],
        [p6_link("2", "3")],
        TASKRSRC=[p6_use("1", 1), p6_use("2", 1)],
    ),
    "pmxml": pmxml(
        xml_activity(1, Id="1"),
        xml_activity(
            2, Id="2", PrimaryConstraintType="Finish On or Before", PrimaryConstraintDate=f"{LATEST}T17:00:00"
        ),
        xml_activity(3, Id="3"),
        xml_use(1),
        xml_use(2),
        xml_link(2, 3),
    ),
    "mspdi": mspdi(
        ms_task(1),
        ms_task(2, ConstraintType=7, ConstraintDate=f"{LATEST}T17:00:00", Notes="Ring the yard."),
        ms_task(3, 1, ms_link(2)),
        resources=[tag("Resource", UID=1, Name="Crew", Type=1)],
        assignments=[
            tag("Assignment", UID=n, TaskUID=n, ResourceUID=1, Units=1, Work="PT8H0M0S") for n in (1, 2)
        ],
    ),
}
EACH = pytest.mark.parametrize("format", FILES)


@pytest.fixture
def written(tmp_path):
    def write(source, starts=None, order="constraints", **keywords):
        source = source.encode() if isinstance(source, str) else source
        path = tmp_path / (
            "plan.xer" if isinstance(source, bytes) and source[:6] == b"ERMHDR" else "plan.xml"
        )
        lowpeak.solve(source, start_from=starts, deadline="2027-04-30", **EARLY, **keywords).write(
            path, order=order
        )
        return path.read_bytes().decode()

    return write


def rules(text, **options):
    activities = lowpeak.read(text.encode(), **options).to_dict()["activities"]
    return [{key: value for key, value in each.items() if key != "planned_start"} for each in activities]


@EACH
@pytest.mark.parametrize(
    ("order", "mark"), [("constraints", "set the constraint"), ("links", "added the link")]
)
def test_a_hold_is_read_back_as_a_planned_start_with_what_it_replaced(written, format, order, mark):
    levelled = written(FILES[format], {"1": 0, "2": 1}, order)
    assert f"lowpeak {mark}" in levelled and rules(levelled) == rules(FILES[format])
    again = lowpeak.read(levelled.encode())
    assert again.activities[1].planned_start == "2027-03-02"
    assert [found.activities for found in again.warnings if found.code == "own-holds"] == [["2"]]

    # Back at its earliest start it needs no hold, so the old one and its mark go.
    freed = written(levelled, prices={"Crew": 0})
    assert "lowpeak" not in freed and rules(freed) == rules(FILES[format])
    assert ("Ring the yard." in freed) == (format == "mspdi")


@EACH
def test_a_hold_whose_date_the_planner_has_changed_is_the_planners(written, format):
    levelled = written(FILES[format], {"1": 0, "2": 1})
    constraint = r"(CS_MSOA\t|ConstraintDate>)2027-03-02"
    changed, count = re.subn(constraint, r"\g<1>2027-03-04", levelled)
    assert count == 1 and (rules(changed)[1]["not_before"], rules(changed)[1]["finish_by"]) == (
        "2027-03-04",
        LATEST,
    )
    assert rules(written(changed, {"1": 3, "2": 4}, pins={"1": 3}))[1] == rules(changed)[1]


def test_a_latest_date_that_the_planner_has_changed_stands_in_place_of_the_old(written):
    levelled = written(FILES["mspdi"], {"1": 0, "2": 1})
    changed = levelled.replace(f"<Deadline>{LATEST}", "<Deadline>2027-04-02")
    assert rules(changed)[1] == rules(FILES["mspdi"])[1] | {"finish_by": "2027-04-02"}


def test_a_mark_outlasts_the_markup_that_p6_gives_a_note(written):
    levelled = written(FILES["xer"], {"1": 0, "2": 1})
    wrapped = levelled.replace("<html><body>", "<HTML><HEAD></HEAD>\x7f\x7f<BODY><P>").replace(
        "to [", "to&nbsp;\x7f\x7f["
    )
    assert rules(wrapped) == rules(FILES["xer"])


def test_a_manual_task_that_was_moved_may_go_back_to_where_it_was_placed(written):
    dates = {"Start": "2027-03-03T08:00:00", "Finish": "2027-03-03T17:00:00"}
    file = mspdi(ms_task(1, Manual=1, **dates))
    once = written(file, pins={"1": "2027-03-10"})
    assert rules(once) == rules(written(once, pins={"1": "2027-03-12"})) == rules(file)


def test_a_new_file_marks_its_holds_and_not_the_projects_own_dates(written):
    work = (task("1", 1, crew=1), task("2", 1, crew=1, not_before=2), task("3", 1, not_before=4))
    levelled = written(plan(*work, calendar={"start": "2027-03-01"}), pins={"1": 6, "2": 8})
    assert [each.get("not_before") for each in rules(levelled)] == [None, "2027-03-03", "2027-03-05"]


@EACH
def test_a_file_with_no_marks_can_lose_all_its_start_constraints(written, format):
    unmarked = written(FILES[format], {"1": 0, "2": 1}).replace("lowpeak", "someone")
    assert rules(unmarked)[1]["not_before"] == "2027-03-02"
    assert rules(unmarked, start_constraints="drop") == rules(FILES[format])


@pytest.mark.parametrize("name", ["conv_commercial_construction.xml", "p6_harbour_pointe.xer"])
def test_a_levelled_real_plan_can_still_meet_its_first_finish(public_data, tmp_path, name):
    path = next(public_data.rglob(name))
    levelled = lowpeak.solve(path, due_factor=1.15, max_evaluations=2000, time_limit=60)
    levelled.write(tmp_path / name)
    first, again = lowpeak.check(path), lowpeak.check(tmp_path / name)
    assert (
        again.planned.finish_date
        == levelled.finish_date
        > first.baseline.finish_date
        == again.baseline.finish_date
    )
