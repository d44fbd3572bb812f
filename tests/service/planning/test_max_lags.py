"""Maximum lags, from a document to its result."""

import pytest

from lowpeak.service.planning.checks import check_project
from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.validation.loading import load_project
from tests.service.builders import early, faults, link, plan, spans, task
from tests.service.planning.test_modes import adjusted, solved


def within(name, max_lag, kind="FS", lag=0):
    return link(name, kind, lag) | {"max_lag": max_lag}


def pouring(cure_link="pour"):
    """One crew is enough only if the curing waits for the other job."""
    activities = (
        task("pour", 2, name="Pour", finish_by="2027-03-02"),
        task("other", 4, crew=1, name="Other", finish_by="2027-03-04"),
        task("cure", 2, cure_link, crew=1, name="Cure"),
    )
    return plan(*activities, calendar={"start": "2027-03-01"}, deadline=8)


def closed(max_lag=0, **more):
    return [{"predecessor": "pour", "successor": "cure", "max_lag": max_lag, **more}]


def contradiction():
    work = (
        task("a", 2, name="Pour"),
        task("b", 3, "a", name="Strip"),
        task("c", 1, "b", within("a", 1), name="Cure"),
    )
    return plan(*work, calendar={"start": "2027-03-01"})


@pytest.mark.parametrize(("kind", "start"), [("FS", 7), ("SS", 9), ("FF", 10), ("SF", 12)])
def test_a_late_successor_holds_its_predecessor_back(kind, start):
    assert (
        spans(early(plan(task("a", 2), task("b", 3, within("a", 1, kind), not_before=10))))["a"][0] == start
    )


def test_a_maximum_lag_counts_the_working_time_of_its_link_s_calendar():
    def start_of_a(calendar):
        work = task("a"), task("b", 1, within("a", 2) | calendar, not_before="2027-03-08")
        every_day = {"all": {"week": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]}}
        return early(plan(*work, calendar={"start": "2027-03-01"}, calendars=every_day))["schedule"][0][
            "start_date"
        ]

    assert (start_of_a({}), start_of_a({"calendar": "all"})) == ("2027-03-03", "2027-03-05")


def test_a_maximum_below_its_lag_is_refused():
    assert list(faults(plan(task("a"), task("b", 1, within("a", 1, lag=2))))) == [
        "/activities/1/predecessors/0/max_lag"
    ]


def test_a_result_lists_a_link_that_opened_and_its_old_gap_closes_it():
    result = solved(pouring())
    assert result["opened_links"] == [
        {
            "predecessor": "pour",
            "successor": "cure",
            "type": "FS",
            "was": 0,
            "now": 2,
            "message": "Cure starts 2 working days after Pour finishes, not straight after.",
        }
    ]
    again = solved(pouring(), max_lags=closed())
    assert (again["opened_links"], spans(again)["cure"], again["capacities"]) == ([], (2, 4), {"crew": 2})


@pytest.mark.parametrize("kind", ["level", "curve"])
def test_every_kind_of_job_keeps_a_maximum_lag(kind):
    document = plan(
        task("pour", 2), task("other", 4, crew=1, start=0), task("cure", 2, within("pour", 0), crew=1)
    )
    result = solved(document, kind, max={"crew": 1})
    assert spans(result.get("points", [result])[-1])["pour"] == (2, 4)


def test_an_activity_may_be_held_by_its_successor():
    document = plan(
        task("pour", 2), task("other", 4, crew=1, start=0), task("cure", 2, within("pour", 0), crew=1)
    )
    pour, _, cure = solved(document)["schedule"]
    assert (pour["delay"], pour["float"]) == (2, 0)
    assert pour["held_by"] == [{"kind": "successor", "activities": ["cure"]}]
    assert cure["held_by"] == [{"kind": "resource", "resource": "crew", "activities": ["other"]}]


def test_lags_that_contradict_name_their_cycle_and_the_lag_that_would_do():
    result = solved(contradiction())
    (cause,) = result["causes"]
    assert (result["status"], cause["kind"], set(cause["activities"])) == ("infeasible", "max_lag", {*"abc"})
    assert (
        "2 working days too tight: Cure must start at most 1 working day after Pour finishes"
        in cause["message"]
    )
    assert cause["remedies"] == [{"field": "max_lag", "id": "c", "predecessor": "a", "type": "FS", "to": 3}]
    assert solved(contradiction(), max_lags=[{"predecessor": "a", "successor": "c", "max_lag": 3}])[
        "schedule"
    ]


def test_a_lag_that_a_limit_makes_impossible_is_named_with_that_limit():
    document = plan(task("a", 3, crew=1), task("b", 3, within("a", 2, "SS"), crew=1), task("c", crew=1))
    (cause,) = solved(document, max={"crew": 1})["causes"]
    assert (cause["kind"], cause["activities"], cause["resources"]) == ("max_lag", ["a", "b"], ["crew"])
    assert [remedy["field"] for remedy in cause["remedies"]] == ["max_lag", "max"]


def test_a_date_that_a_lag_makes_too_soon_offers_to_ease_that_lag():
    (cause,) = solved(plan(task("a", finish_by=3), task("b", 1, within("a", 1), not_before=9)))["causes"]
    assert {remedy["field"] for remedy in cause["remedies"]} >= {"max_lag", "finish_by"}


def test_a_check_names_a_broken_maximum_lag():
    checked = check_project(load_project(pouring(within("pour", 1))), {"pour": 0, "other": 0, "cure": 4})
    (broken,) = checked["schedule"]["broken_rules"]
    assert (broken["rule"], broken["activities"]) == ("max_lag", ["pour", "cure"])
    assert "allows 4 Mar 2027 at the latest" in broken["message"]


@pytest.mark.parametrize(("given", "periods"), [(3, 3), ("2d", 16), ("4h", 4), ("1.5h", 1), (None, None)])
def test_an_adjustment_takes_periods_days_or_hours_and_null(given, periods):
    hourly = pouring(within("pour", 9)) | {"calendar": {"start": "2027-03-01", "period": 60}}
    assert adjusted(hourly, max_lags=closed(given)).project.activities[2].predecessors[0].max_lag == periods


@pytest.mark.parametrize(
    ("max_lags", "message"),
    [
        (closed(successor="pour", predecessor="cure"), "linked the other way round"),
        (closed(predecessor="other"), "there is none"),
        (closed(predecessor="poor"), "poor"),
        (closed(type="SS"), "they have only FS"),
        (closed(-1), "below the link's own lag"),
        (closed("soon"), "such as 2d or 4h"),
    ],
)
def test_a_faulty_adjustment_is_refused_with_its_cause(max_lags, message):
    with pytest.raises(InvalidInput, match=message):
        adjusted(pouring(), max_lags=max_lags)
