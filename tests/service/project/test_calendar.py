import random
from datetime import date, datetime, timedelta

import pytest

from lowpeak.service.project.calendar import Calendar
from lowpeak.service.validation.loading import load_project
from tests.service.builders import early, faults, link, plan, task

MONDAY = "2027-03-01"


def dated(*activities, **calendar):
    result = early(plan(*activities, calendar={"start": MONDAY, **calendar}, deadline=10**8))
    return {entry["id"]: (entry["start_date"], entry["finish_date"]) for entry in result["schedule"]}


def test_seven_days_from_a_monday_end_on_the_second_tuesday():
    assert dated(task("a", 7))["a"] == (MONDAY, "2027-03-09")


def test_holidays_are_passed_over_and_extra_days_are_worked():
    dates = dated(
        task("a", 2), task("b", 2, "a"), holidays=["2027-03-02/2027-03-05"], extra_days=["2027-03-06"]
    )
    assert dates == {"a": (MONDAY, "2027-03-06"), "b": ("2027-03-08", "2027-03-09")}


def test_hours_follow_each_day_s_own_stretches():
    week = {"Monday": ["08:00-12:00", "13:00-17:00"], "sat": ["22:00-24:00"]}
    dates = dated(task("a", 4), task("b", 6, "a"), period="hour", week=week)
    assert dates["a"] == ("2027-03-01T08:00:00", "2027-03-01T12:00:00")
    assert dates["b"] == ("2027-03-01T13:00:00", "2027-03-07T00:00:00")


@pytest.mark.parametrize(
    ("period", "key", "moment", "expected"),
    [
        ("day", "finish_by", "2027-03-05", 5),
        ("day", "finish_by", "2027-03-07", 5),
        ("day", "finish_by", "2027-03-05T16:00", 4),
        ("day", "not_before", "2027-03-05", 4),
        ("day", "not_before", "2027-03-05T08:00", 4),
        ("day", "start", "2027-03-06", 5),
        ("day", "not_before", "2020-01-01", 0),
        ("hour", "finish_by", "2027-03-02", 16),
        ("hour", "finish_by", "2027-03-01T14:30", 5),
        ("hour", "not_before", "2027-03-01 14:30", 6),
        ("minute", "not_before", "2027-03-01T08:00:01", 1),
    ],
)
def test_a_date_becomes_the_period_that_keeps_its_rule(period, key, moment, expected):
    project = load_project(plan(task("a", **{key: moment}), calendar={"start": MONDAY, "period": period}))
    assert getattr(project.activities[0], key) == expected


def test_a_milestone_is_dated_with_the_work_that_its_rules_speak_of():
    dates = dated(
        task("week", 5),
        task("next", 1, "week"),
        task("after", 0, "week"),
        task("held", 0, not_before="2027-03-08"),
        task("beside", 0, link("next", "SS")),
        task("told", 0, "week", milestone="start"),
        task("first", 0),
    )
    friday, monday = ("2027-03-05",) * 2, ("2027-03-08",) * 2
    assert [dates[name] for name in ("after", "held", "beside", "told")] == [friday, monday, monday, monday]
    assert dates["first"] == (MONDAY, MONDAY)


def test_dates_past_the_year_9999_are_null_and_warned_of():
    result = early(plan(task("a", 10**7), calendar={"start": MONDAY}, deadline=10**8))
    assert (result["start_date"], result["finish_date"]) == (MONDAY, None)
    assert [warning["code"] for warning in result["warnings"]] == ["dates-out-of-range"]


@pytest.mark.parametrize(
    ("calendar", "deadline", "pointer", "cause"),
    [
        ({}, "2027-02-01", "/deadline", "before the calendar's start"),
        ({}, "2027-02-30", "/deadline", "does not exist"),
        ({}, "2027-04-01T00:00Z", "/deadline", "no time zone"),
        ({}, "01/04/2027", "/deadline", "ISO date"),
        ({"period": 1}, "9999-12-31", "/deadline", "over 100,000,000 periods"),
        ({"week": []}, 9, "/calendar/week", "at least one working day"),
        ({"week": ["mon", "Monday"]}, 9, "/calendar/week", "more than once"),
        ({"week": {"mon": ["22:00-06:00"]}}, 9, "/calendar/week/mon", "night shift"),
        ({"hours": ["08:00-12:00", "11:00-13:00"]}, 9, "/calendar/hours", "overlap"),
        ({"period": "week"}, 9, "/calendar/period", "'day', 'hour'"),
        ({"holidays": [MONDAY, "2027-05-02/2027-05-01"]}, 9, "/calendar/holidays/1", "ends before"),
        ({"holidays": ["0001-01-01/9999-12-31"]}, 9, "/calendar", "at most 50,000"),
        ({"extra_days": [{"date": MONDAY, "hour": []}]}, 9, "/calendar/extra_days/0/hour", "mean 'hours'"),
    ],
)
def test_a_bad_calendar_or_date_is_refused_with_its_cause(calendar, deadline, pointer, cause):
    found = faults(plan(task("a"), calendar={"start": MONDAY, **calendar}, deadline=deadline))
    assert list(found) == [pointer]
    assert cause in found[pointer]


@pytest.mark.parametrize("seed", range(30))
def test_conversions_agree_with_a_walk_through_the_days(seed):
    draw = random.Random(seed)
    shifts = [(), (), ((480, 540),), ((0, 30), (1410, 1440)), ((480, 500), (510, 600))]
    week = [shifts[2], *(draw.choice(shifts) for _ in range(6))]
    start = date(2027, 3, 1) + timedelta(draw.randrange(7))
    odd_days = {start + timedelta(draw.randint(-10, 40)): draw.choice(shifts) for _ in range(15)}
    minutes = draw.choice([None, 1, 7, 60])
    calendar = Calendar(start, week, odd_days, minutes)

    worked = [
        [
            datetime(day.year, day.month, day.day) + timedelta(minutes=minute)
            for begin, end in odd_days.get(day, week[day.weekday()])
            for minute in range(begin, end)
        ]
        for day in (start + timedelta(offset) for offset in range(60))
    ]
    flat = [minute for day in worked for minute in day]
    periods = [flat[i : i + minutes] for i in range(0, len(flat) - minutes, minutes)] if minutes else worked
    for time, period in enumerate(filter(None, periods)):
        begins, ends = period[0], period[-1] + timedelta(minutes=1)
        assert (calendar.start_of(time), calendar.finish_of(time + 1)) == (begins, ends)
        assert (calendar.start_period(begins), calendar.finish_period(ends)) == (time, time + 1)
        assert calendar.start_period(begins + timedelta(seconds=30)) == time + 1
        assert calendar.finish_period(ends - timedelta(seconds=30)) == time
