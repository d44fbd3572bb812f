"""Files that contradict themselves, lean on other projects, or come from other programs than their own."""

import pytest

from tests.service.formats.files import (
    MONDAY,
    activities,
    codes,
    column,
    document,
    early,
    exported,
    ms_link,
    ms_task,
    mspdi,
    p6_link,
    p6_project,
    p6_task,
    pmxml,
    tag,
    unmarked,
    warned,
    xer,
    xml_activity,
    xml_link,
    xml_use,
)
from tests.service.formats.uneven_plans import ms_dates, ms_plan, ms_spread, ms_work, p6_plan, p6_work


def starts(plan, **options):
    return column(early(plan, **options), "start_date")


def outside_link(uid):
    return ms_link(uid, CrossProject=1, CrossProjectName="C:\\Roads.mpp\\4")


@pytest.mark.parametrize("uid", [90, 1, 7], ids=["absent", "another task's", "a blank row's"])
def test_an_ms_project_link_from_another_project_keeps_the_start_that_it_gave(uid):
    waiting = ms_task(2, 2, outside_link(uid), **ms_dates(10, 11))
    plan = mspdi(ms_task(1, 20), waiting, ms_task(3, 1, ms_link(2)), tag("Task", UID=7, IsNull=1))
    assert starts(plan) == {"1": MONDAY, "2": "2027-03-10", "3": "2027-03-12"}
    assert warned(early(plan), "missing-task") == ["2"]


def test_on_a_summary_it_holds_what_is_under_it():
    plan = mspdi(ms_task(1, 2, outside_link(90), **ms_dates(10, 11)), ms_task(2, 2, OutlineLevel=2))
    assert starts(plan)["2"] == "2027-03-10"


def test_a_row_that_stands_in_for_the_other_projects_task_keeps_the_link():
    plan = mspdi(ms_task(1, 2, ExternalTask=1, **ms_dates(8, 9)), ms_task(2, 1, outside_link(1)))
    assert (starts(plan)["2"], activities(plan)["2"]["predecessors"]) == ("2027-03-10", ["1"])


def test_a_written_file_holds_that_start_without_the_other_project():
    plan = mspdi(ms_task(1, 2, outside_link(90), **ms_dates(10, 11)), ms_task(2, 2, **ms_dates(1, 2)))
    assert b"<ConstraintDate>2027-03-10T08:00:00" in exported("mspdi", plan)[0]


@pytest.mark.parametrize(("setting", "start"), [("SD_Both", "2027-03-08"), ("SD_None", MONDAY)])
def test_so_does_a_p6_link_from_a_project_that_is_not_read_unless_p6_ignores_those(setting, start):
    plan = xer(
        [p6_task("X", 40, proj_id=2), p6_task("A", early_start_date="2027-03-08 08:00")],
        [p6_link("X", "A")],
        PROJECT=[p6_project(1), p6_project(2)],
        SCHEDOPTIONS=[{"proj_id": 1, "sched_outer_depend_type": setting}],
    )
    assert starts(plan, project_id="P1") == {"A": start}


@pytest.mark.parametrize("mark", ["true", "1"])
def test_an_outside_project_in_p6s_xml_is_left_out(mark):
    outside = tag("Project", tag("Activity", Id="X", ObjectId=9), Id="ROADS", ObjectId=2)
    plan = pmxml(
        xml_activity(1, StartDate="2027-03-03T08:00:00"),
        xml_link(9, 1),
        outside=outside.replace("<Project>", f'<Project external="{mark}">'),
    )
    assert starts(plan) == {"A1": "2027-03-03"}
    assert "left out: ROADS" in str(early(plan)["warnings"])


@pytest.mark.parametrize("manual", [0, 1])
def test_a_cleared_row_sets_no_deadline(manual):
    plan = mspdi(ms_task(1, 2, **ms_dates(1, 2)), ms_task(2, 0, Name="", Manual=manual, **ms_dates(30, 30)))
    assert (document(plan)["deadline"], warned(early(plan), "left-out")) == ("2027-03-02", ["2"])


def test_a_nameless_milestone_that_is_linked_stays():
    plan = mspdi(ms_task(1, 0, Name=""), ms_task(2, 1, ms_link(1)), ms_task(3, 0, ms_link(2), Name=""))
    assert list(activities(plan)) == ["1", "2", "3"]


@pytest.mark.parametrize(("stated", "deadline"), [("02", "2027-03-02"), ("30", "2027-03-30")])
def test_nor_does_a_loose_milestone_after_the_plans_own_finish(stated, deadline):
    in_ms_project = mspdi(
        ms_task(1, 2, **ms_dates(1, 2)),
        ms_task(2, 0, **ms_dates(30, 30)),
        FinishDate=f"2027-03-{stated}T17:00:00",
    )
    stale = dict.fromkeys(("target_start_date", "target_end_date"), "2027-03-30 17:00")
    in_p6 = xer(
        [p6_task("A", 16), p6_task("M", 0, task_type="TT_FinMile", **stale)],
        PROJECT=[p6_project(scd_end_date=f"2027-03-{stated} 17:00")],
    )
    assert [document(plan)["deadline"] for plan in (in_ms_project, in_p6)] == [deadline, deadline]


@pytest.mark.parametrize(
    ("task", "project", "is_fixed", "is_to_come"),
    [
        ({"PercentComplete": 0}, {}, False, True),
        ({"PercentComplete": 50}, {}, True, True),
        ({"PercentComplete": 100}, {}, True, False),
        ({}, {}, True, False),
        ({"PercentComplete": 0, "RemainingDuration": "PT0H0M0S"}, {}, True, False),
        ({"PercentComplete": 0}, {"StatusDate": "2027-03-08T08:00:00"}, True, False),
    ],
)
def test_an_actual_finish_alone_does_not_overrule_a_tasks_progress(task, project, is_fixed, is_to_come):
    actual = {f"Actual{end}": moment for end, moment in ms_dates(1, 4).items()}
    work = ms_work(1, 2, 32, ActualFinish=actual["ActualFinish"])
    read = activities(ms_plan(ms_task(1, Duration="", **actual, **task), assignments=[work], **project))["1"]
    assert (read["duration"], "start" in read, "Gang" in read.get("demands", ())) == (4, is_fixed, is_to_come)


def test_such_a_task_loses_its_actual_dates_when_it_is_written_at_a_new_start():
    actual = {f"Actual{end}": moment for end, moment in ms_dates(1, 4).items()}
    plan = ms_plan(ms_task(1, 2), ms_task(2, 4, ms_link(1), PercentComplete=0, **actual))
    written, result = exported("mspdi", plan)
    assert column(result, "start_date")["2"] == "2027-03-04"
    assert b"<Actual" not in written


def test_nor_a_p6_activitys():
    task = p6_task("A", 16, act_start_date="2027-03-03 08:00", act_end_date="2027-03-04 17:00")
    result = early(p6_plan([task], uses=[p6_work("A", 16)]))
    assert (result["capacities"], warned(result, "progress")) == ({"CREW": 1}, ["A"])


@pytest.mark.parametrize(("resource", "work"), [(-65535, {}), (0, {"Work": "PT0H0M0S"}), (2, {})])
def test_a_split_is_kept_though_its_assignment_states_no_work(resource, work):
    spreads = ms_spread(1, 1, 8), ms_spread(4, 4, 8)
    placeholder = tag("Assignment", *spreads, TaskUID=1, ResourceUID=resource, **work)
    plan = ms_plan(ms_task(1, 2, **ms_dates(1, 4)), ms_task(2, 1, ms_link(1)), assignments=[placeholder])
    assert starts(plan)["2"] == "2027-03-05"


def test_a_mandatory_date_that_has_passed_moves_to_the_status_date_and_still_overrules_links():
    in_p6 = xer(
        [
            p6_task("1", 40),
            p6_task("2", cstr_type="CS_MANDSTART", cstr_date="2027-03-03 08:00"),
            p6_task("3"),
        ],
        [p6_link("1", "2"), p6_link("2", "3")],
        PROJECT=[p6_project(last_recalc_date="2027-03-08 08:00")],
    )
    in_ms_project = mspdi(
        ms_task(1, 5),
        ms_task(2, 1, ms_link(1), ConstraintType=3, ConstraintDate="2027-03-03T17:00:00"),
        ms_task(3, 1, ms_link(2)),
        StatusDate="2027-03-08T08:00:00",
    )
    for plan in (in_p6, in_ms_project):
        assert starts(plan) == {"1": "2027-03-08", "2": "2027-03-08", "3": "2027-03-09"}
        assert warned(early(plan), "eased-constraint") == warned(early(plan), "eased-link") == ["2"]
    for format, plan in (("xer", in_p6), ("mspdi", in_ms_project)):
        written, result = exported(format, plan)
        assert starts(unmarked(written)) == column(result, "start_date")
        assert "eased-constraint" not in codes(early(unmarked(written)))


@pytest.mark.parametrize("duration", ["0", "PT-8H0M0S", "PT0H-30M0S", "-PT8H"])
def test_ms_projects_odd_durations_are_no_length(duration):
    plan = ms_plan(
        ms_task(1, Duration=duration, RemainingDuration=duration),
        ms_task(2, 2, ms_link(1)),
        assignments=[ms_work(2, 2, 16, OvertimeWork=duration)],
    )
    read = activities(plan)
    assert (read["1"]["duration"], read["2"]["demands"]) == (0, {"Gang": 1})
    assert ("duration-and-dates" in codes(early(plan))) == (duration != "0")


def test_so_is_a_negative_duration_in_p6():
    assert warned(early(xer([p6_task("A", -8), p6_task("B")])), "duration-and-dates") == ["A"]


def test_a_day_in_a_duration_is_the_projects_own():
    assert early(mspdi(ms_task(1, Duration="P4D"), MinutesPerDay=600))["finish_date"] == "2027-03-05"


@pytest.mark.parametrize("fields", [{"ConstraintType": 4}, {"ConstraintType": 9, "ConstraintDate": MONDAY}])
def test_a_constraint_that_cannot_be_kept_is_said(fields):
    assert warned(early(mspdi(ms_task(1, **fields))), "ignored-constraint") == ["1"]


def test_the_numbers_of_p6s_old_xml_are_read():
    plan = pmxml(xml_activity(1, 48, Type=0), xml_use(1))
    for number, day in enumerate(("Monday", "Tuesday", "Wednesday", "Thursday", "Friday"), 2):
        plan = plan.replace(day, str(number))
    assert early(plan)["finish_date"] == "2027-03-08"


def test_a_word_of_p6s_xml_may_have_any_spaces():
    plan = pmxml(xml_activity(1), xml_activity(2), xml_link(1, 2, "Finish\xa0to  Start"))
    assert activities(plan)["A2"]["predecessors"] == ["A1"]


def test_its_scheduling_options_may_stand_on_the_project():
    option = "<RelationshipLagCalendar>24 Hour Calendar</RelationshipLagCalendar>"
    plan = pmxml(option, xml_activity(1, 40), xml_activity(2), xml_link(1, 2, hours=48))
    assert starts(plan)["A2"].startswith("2027-03-08")
