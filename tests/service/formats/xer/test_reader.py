import re
from decimal import Decimal

import pytest

from tests.service.formats.files import (
    MONDAY,
    activities,
    codes,
    column,
    document,
    early,
    p6_calendar,
    p6_link,
    p6_project,
    p6_task,
    p6_use,
    refused,
    warned,
    xer,
)


def test_a_decimal_comma_in_a_duration_is_a_decimal_mark():
    plan = document(xer([p6_task("A", "7,5")]))
    assert plan["activities"][0]["duration"] * plan["calendar"]["period"] == 450


def test_an_arabic_name_is_read_by_the_given_code_page_and_a_guess_is_said():
    data = xer([p6_task("A", task_name="حفر الأساسات")]).encode("cp1256")
    assert activities(data, encoding="cp1256")["A"]["name"] == "حفر الأساسات"
    assert "guessed-encoding" not in codes(early(data, encoding="cp1256"))
    assert warned(early(data), "guessed-encoding") == ["A"]


def test_currency_signs_say_nothing_of_the_encoding():
    text = xer([p6_task("A", task_name="Béton")]).replace(
        "%T", "%T\tCURRTYPE\r\n%F\tcurr_symbol\r\n%R\t@\r\n%T", 1
    )
    data = text.encode().replace(b"@", b"\xa3")
    assert activities(data)["A"]["name"] == "Béton"
    assert "guessed-encoding" not in codes(early(data))


def test_a_lead_of_part_of_an_hour_is_kept_exactly():
    result = early(xer([p6_task("A"), p6_task("B")], [p6_link("A", "B", hours="-0.8")]))
    assert column(result, "start_date")["B"] == f"{MONDAY}T16:12:00"
    assert "rounded" not in codes(result)


def test_a_lag_finer_than_a_minute_is_rounded_and_said():
    assert warned(early(xer([p6_task("A"), p6_task("B")], [p6_link("A", "B", hours="0.33")])), "rounded") == [
        "B"
    ]


def test_a_link_to_a_missing_task_is_named_and_the_rest_is_solved():
    result = early(
        xer([p6_task("A"), p6_task("B")], [p6_link("A", "B"), {**p6_link("A", "B"), "pred_task_id": 777}])
    )
    assert warned(result, "missing-task") == ["B"]
    assert "777 -> Work B" in str(result["warnings"])
    assert result["makespan"] == 2


@pytest.mark.parametrize(("kind", "start"), [("FS", 7), ("SS", 4), ("FF", 5), ("SF", 2)])
def test_each_link_type_binds_its_own_ends(kind, start):
    result = early(xer([p6_task("A", 24), p6_task("B", 16)], [p6_link("A", "B", kind, 32)]))
    assert column(result, "start")["B"] == start


@pytest.mark.parametrize(("hours", "period"), [(16, "day"), (12, 240), (3, "hour"), (0.25, 15)])
def test_the_period_is_the_coarsest_that_is_exact(hours, period):
    assert document(xer([p6_task("A", 40), p6_task("B", hours)]))["calendar"]["period"] == period


def test_a_day_is_as_long_as_the_calendar_says_and_holidays_are_skipped():
    calendar = p6_calendar(1, days=(1, 2, 3, 4, 7), shifts=[("07:00", "17:00")], holidays=[46448])
    result = early(
        xer(
            [p6_task("A", 40)],
            CALENDAR=[calendar],
            PROJECT=[p6_project(plan_start_date=MONDAY, last_recalc_date=MONDAY)],
        )
    )
    assert (result["makespan"], result["finish_date"]) == (4, "2027-03-07")


def test_calendars_are_compared_by_content_and_another_keeps_its_dates():
    tasks = [p6_task("A"), p6_task("B", clndr_id=2), p6_task("Cure", 56, clndr_id=3), p6_task("D")]
    calendars = [p6_calendar(1), p6_calendar(2), p6_calendar(3, days=range(1, 8))]
    result = early(xer(tasks, [p6_link("Cure", "D")], CALENDAR=calendars))
    assert list(document(xer(tasks, CALENDAR=calendars))["calendars"]) == ["Calendar 3"]
    assert column(result, "start_date")["D"] == "2027-03-08"


def test_a_missing_calendar_is_replaced_and_said():
    assert warned(early(xer([p6_task("A", clndr_id=-1)])), "missing-calendar") == ["A"]


def test_materials_level_of_effort_and_milestones_set_no_capacity():
    tasks = [p6_task("A"), p6_task("Watch", 80, task_type="TT_LOE"), p6_task("M", 0, task_type="TT_Mile")]
    uses = [p6_use("A", 1), p6_use("A", 2, 480), p6_use("Watch", 1, 3), p6_use("M", 1, 5)]
    result = early(xer(tasks, [p6_link("A", "Watch", "SS")], TASKRSRC=uses))
    assert result["capacities"] == {"CREW": 1}
    assert warned(result, "left-out") == ["Watch"]
    assert "missing-task" not in codes(result)


def test_a_role_is_a_resource_and_a_rate_is_paid_for_the_whole_plan():
    text = xer(
        [p6_task("A", 80)],
        TASKRSRC=[p6_use("A", 1, "2.3434"), p6_use("A", "", 1, role_id=9)],
        ROLES=[{"role_id": 9, "role_short_name": "ENG"}],
        RSRCRATE=[
            {"rsrc_id": 1, "cost_per_qty": rate, "start_date": f"{year}-01-01 00:00"}
            for year, rate in ((2020, 5), (2027, "12.5"), (2030, 99))
        ],
    )
    assert {r["id"]: r["unit_cost"] for r in document(text)["resources"]} == {"CREW": 1000, "ENG": 1}
    assert activities(text)["A"]["demands"] == {"CREW": Decimal("2.3434"), "ENG": 1}
    assert warned(early(text), "changing-rate") == ["A"]


def test_a_plan_without_resources_is_levelled_by_activities_at_once():
    assert early(xer([p6_task("A"), p6_task("B"), p6_task("C")]))["capacities"] == {"activities": 3}


def progressed(*links, **tables):
    done = {
        "status_code": "TK_Complete",
        "act_start_date": "2027-02-15 08:00",
        "act_end_date": "2027-02-17 15:37",
    }
    going = {"status_code": "TK_Active", "act_start_date": "2027-02-24 08:00", "remain_drtn_hr_cnt": 16}
    tasks = [p6_task("Done", 24, **done), p6_task("Going", 40, **going), p6_task("Next")]
    return xer(tasks, links, TASKRSRC=[p6_use("Done", 1, 9), p6_use("Going", 1, 2)], **tables)


def test_finished_work_stays_put_and_started_work_goes_on_from_the_status_date():
    text = progressed(p6_link("Done", "Next"))
    result = early(text)
    assert column(result, "start_date") == {"Done": "2027-02-15", "Going": MONDAY, "Next": MONDAY}
    assert column(result, "finish_date") == {"Done": "2027-02-17", "Going": "2027-03-02", "Next": MONDAY}
    assert result["capacities"] == {"CREW": 2}
    assert [name for name, activity in activities(text).items() if "start" in activity] == ["Done", "Going"]


def test_a_lag_from_started_work_counts_from_its_actual_start():
    assert column(early(progressed(p6_link("Going", "Next", "SS", 32))), "start_date")["Next"] == "2027-03-02"


def test_work_out_of_sequence_is_eased_as_the_schedule_options_say():
    links = p6_link("Next", "Done"), p6_link("Next", "Going")
    retained = early(progressed(*links))
    assert sorted(warned(retained, "out-of-sequence")) == ["Done", "Going"]
    assert column(retained, "start_date")["Going"] == "2027-03-02"
    overridden = early(progressed(*links, SCHEDOPTIONS=[{"proj_id": 1, "sched_progress_override": "Y"}]))
    assert column(overridden, "start_date")["Going"] == MONDAY


@pytest.mark.parametrize(
    ("kind", "when", "dates", "eased"),
    [
        ("CS_MSOA", "10 08:00", {"not_before": "10"}, None),
        ("CS_MEOA", "10 17:00", {"not_before": "09"}, None),
        ("CS_MSOB", "10 08:00", {"finish_by": "11"}, None),
        ("CS_MEO", "10 17:00", {"not_before": "09", "finish_by": "10"}, None),
        ("CS_MANDSTART", "10 08:00", {"start": "10"}, None),
        ("CS_MEOB", "03 17:00", {"finish_by": "05"}, "eased-constraint"),
        ("CS_MANDFIN", "03 17:00", {"start": "02"}, "eased-link"),
        ("CS_ALAP", "03 17:00", {}, "ignored-constraint"),
    ],
)
def test_constraints_are_kept_or_eased_by_name(kind, when, dates, eased):
    text = xer(
        [p6_task("A", 24), p6_task("B", 16, cstr_type=kind, cstr_date=f"2027-03-{when}")], [p6_link("A", "B")]
    )
    found = {
        key: day for key, day in activities(text)["B"].items() if key in ("not_before", "finish_by", "start")
    }
    assert found == {key: f"2027-03-{day}" for key, day in dates.items()}
    assert eased is None or warned(early(text), eased) == ["B"]


@pytest.mark.parametrize(
    ("must_finish", "stored", "deadline"),
    [
        ("", "2027-03-10 17:00", "10"),
        ("2027-03-19 17:00", "2027-03-10 17:00", "19"),
        ("2027-03-01 17:00", "", "03"),
    ],
)
def test_the_deadline_is_the_plans_own_unless_that_cannot_be_kept(must_finish, stored, deadline):
    text = xer([p6_task("A", 24, early_end_date=stored)], PROJECT=[p6_project(plan_end_date=must_finish)])
    assert document(text)["deadline"] == f"2027-03-{deadline}"


def test_milestones_stand_in_the_morning_or_the_evening_by_their_type():
    tasks = [p6_task("A", 40), p6_task("S", 0, task_type="TT_Mile"), p6_task("F", 0, task_type="TT_FinMile")]
    dates = column(early(xer(tasks, [p6_link("A", "S"), p6_link("A", "F")])), "start_date")
    assert (dates["S"], dates["F"]) == ("2027-03-08", "2027-03-05")


def test_several_projects_are_read_together_or_one_is_picked():
    tasks = [
        p6_task("A"),
        p6_task("B"),
        p6_task("A", task_id=5, proj_id=2),
        p6_task("B", task_id=6, proj_id=3),
    ]
    projects = [
        p6_project(),
        p6_project(2, last_recalc_date="2027-03-08 08:00"),
        p6_project(3, orig_proj_id=1),
    ]
    text = xer(tasks, PROJECT=projects)
    assert column(early(text), "start") == {"P1/A": 0, "B": 0, "P2/A": 5}
    assert column(early(text, project_id="p2"), "start_date") == {"A": "2027-03-08"}
    assert "It has P1, P2, P3" in refused(text, project_id="P4")


def test_a_cycle_names_all_of_its_activities():
    links = [p6_link("A", "B"), p6_link("B", "C"), p6_link("C", "A")]
    assert "Work A -> Work B -> Work C -> Work A" in refused(xer([p6_task(code) for code in "ABC"], links))


def test_damage_is_refused_by_its_line_and_a_missing_end_is_said():
    assert re.search(r"line \d+, target_drtn_hr_cnt is 'lots'", refused(xer([p6_task("A", "lots")])))
    assert "more values" in refused(xer([p6_task("A", task_name="a\tb")]))
    assert "no row of the table TASK" in refused(xer([p6_task("A", task_name="a\nb")]))
    assert "cut-short" in codes(early(xer([p6_task("A")]).replace("%E", "")))


def test_a_date_in_other_digits_is_refused_since_it_could_not_be_written_back():
    assert "cstr_date" in refused(xer([p6_task("A", cstr_type="CS_MEOB", cstr_date="2027-\u0663-31 17:00")]))


@pytest.mark.parametrize(
    ("damage", "lack"),
    [
        (lambda text: text + ")", None),
        (lambda text: text[:-2], None),
        (lambda text: text.replace("(0||Exceptions", ")(0||Exceptions"), None),
        (lambda text: text[: text.index("(0||1(d|")], "holidays has no end"),
        (lambda text: text[: text.index("(0||6()")], "5 days of the week"),
        (lambda text: text.replace("(s|13:00", "s|13:00", 1), "shift or a date is not whole"),
    ],
)
def test_a_damaged_calendar_is_refused_only_if_it_lacks_something(damage, lack):
    whole = p6_calendar(1, holidays=[46448, 46449])
    plan = xer([p6_task("A", 16)], CALENDAR=[whole | {"clndr_data": damage(whole["clndr_data"])}])
    assert lack in refused(plan) if lack else early(plan)["finish_date"] == "2027-03-04"
