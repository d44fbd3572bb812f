"""How sure a schedule is, against cases whose chances can be worked out by hand."""

import json
import math
import tracemalloc
from decimal import Decimal
from statistics import mean

import pytest

from benchmarks.uncertainty.calibration import ends_by
from benchmarks.uncertainty.peer import plain_finishes
from lowpeak.service.formats.reading import Imported
from lowpeak.service.intake import accept
from lowpeak.service.planning.adjustments import Adjustments
from lowpeak.service.planning.checks import check_project
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.project.uncertainty import TYPICAL
from lowpeak.service.project.warnings import warning
from lowpeak.service.validation.loading import load_options, load_project
from tests.claims.projects import crowded_project
from tests.service.builders import early, faults, link, plan, solved, task
from tests.service.planning.test_modes import adjusted

HALF_EITHER_WAY = {"min": 0.5, "max": 1.5}


def risk(document, **options):
    return solved(document, **{"algorithm": "early-start", "runs": 20_000} | options)["risk"]


def triangular(value, low, mode, high):
    if value <= mode:
        return (value - low) ** 2 / ((high - low) * (mode - low))
    return 1 - (high - value) ** 2 / ((high - low) * (high - mode))


def delay(probability, duration, *activities):
    return {"probability": probability, "delay": {"activities": list(activities), "duration": duration}}


def percentiles(outlook):
    return [outlook["finish"][name] for name in ("p10", "p50", "p80", "p90")]


def test_one_activity_has_its_own_triangle_rounded_to_the_nearest_period():
    found = risk(plan(task("a", 100, estimate={"min": 80, "max": 160}), deadline=110))
    assert found["on_time"] == pytest.approx(triangular(110.5, 80, 100, 160), abs=0.01)
    expected = [
        next(t for t in range(80, 161) if triangular(t + 0.5, 80, 100, 160) >= p)
        for p in (0.1, 0.5, 0.8, 0.9)
    ]
    assert percentiles(found) == pytest.approx(expected, abs=1)
    assert found["on_time_error"] == pytest.approx(1.96 * math.sqrt(0.25 / 20_000), abs=0.0002)


def test_no_duration_is_rounded_to_none():
    assert percentiles(risk(plan(task("a", 1), uncertainty={"min": 0, "max": 1}))) == [1] * 4


@pytest.mark.parametrize("correlation", [0, 0.5, 1])
def test_two_activities_side_by_side_are_both_short_as_a_gaussian_copula_has_it(correlation):
    spread = HALF_EITHER_WAY | {"correlation": correlation}
    found = risk(plan(task("a", 10**5), task("b", 10**5), deadline=10**5, uncertainty=spread))
    assert found["on_time"] == pytest.approx(1 / 4 + math.asin(correlation) / (2 * math.pi), abs=0.01)


def test_a_crew_does_not_fill_a_gap_that_it_could_not_have_foreseen():
    work = task("late", 2), task("first", 2, "late", crew=1), task("second", 2, crew=1)
    project = load_project(plan(*work, deadline=7, risks=[delay(1, 5, "late")]))
    found = check_project(project, {"late": 0, "first": 2, "second": 4})
    assert percentiles(found["risk"]) == [11] * 4
    assert found["schedule"]["risk"] == found["risk"]
    assert percentiles(found["comparison"]["risk"]) == [9] * 4


def test_risks_happen_independently_and_say_what_sets_the_finish():
    found = risk(plan(task("a", 5), task("b", 4), deadline=5, risks=[delay(0.2, 3, "a"), delay(0.5, 2, "b")]))
    assert found["on_time"] == pytest.approx(0.8 * 0.5, abs=0.01)
    assert {e["id"]: e["chance"] for e in found["critical"]} == pytest.approx({"a": 0.6, "b": 0.4}, abs=0.01)
    assert [(e["finish"], round(e["chance"], 1)) for e in found["distribution"]] == [
        (5, 0.4),
        (6, 0.8),
        (8, 1),
    ]


def test_a_lost_unit_holds_up_only_the_work_that_it_meets():
    loss = {"resource": "crew", "units": 1, "from": 0, "to": 12, "duration": 3}
    found = risk(plan(task("a", 4, crew=1), deadline=4, risks=[{"probability": 0.5, "loss": loss}]))
    assert found["on_time"] == pytest.approx(1 - 0.5 * 4 / 10, abs=0.01)


@pytest.mark.parametrize(("ends", "crew"), [("ab", None), ("ba", None), ("ba", 1)])
def test_one_more_link_holds_whichever_of_its_ends_stands_first(ends, crew):
    extra = {"probability": 0.3, "link": {"predecessor": ends[0], "successor": ends[1], "lag": 1}}
    found = risk(plan(task("a", 3, crew=crew), task("b", 4, crew=crew), deadline=4, risks=[extra]))
    assert (found["on_time"], found["finish"]["p90"]) == (pytest.approx(0.7, abs=0.01), 8)


def test_a_delayed_milestone_waits_in_working_days_of_the_default_calendar():
    every_day = {"all": {"week": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]}}
    work = task("cure", 4, calendar="all"), task("permit", 0, "cure")
    project = plan(
        *work, calendar={"start": "2027-03-01"}, calendars=every_day, risks=[delay(1, 2, "permit")]
    )
    assert risk(project)["finish"]["p50_date"] == "2027-03-08"


def test_lateness_and_hire_make_the_cost_vary():
    late = risk(plan(task("a", 4, crew=2), due=4, tardiness_cost=7, risks=[delay(0.3, 3, "a")]))
    assert (late["cost"]["p50"], late["cost"]["p80"]) == (20, 41)
    hired = plan(
        task("a", 4, crew=2), risks=[delay(0.3, 3, "a")], resources=[{"id": "crew", "period_cost": 5}]
    )
    assert [risk(hired)["cost"][name] for name in ("p50", "p90")] == [40, 70]


def test_under_hire_it_also_says_what_holds_if_work_waits_for_its_dates():
    work = task("free", 2, crew=1), task("bound", 2, crew=1, not_before=8)
    project = plan(*work, deadline=10, resources=[{"id": "crew", "period_cost": 5}], uncertainty={})
    result = solved(project)
    assert (result["cost"]["total"], result["risk"]["as_dated"]["cost"]["p90"]) == (20, 20)
    assert result["risk"]["cost"]["p10"] == 50


def test_an_estimate_is_in_proportion_to_the_chosen_mode():
    modes = [
        {"id": "own", "duration": 10, "demands": {"crew": 4}},
        {"id": "slow", "duration": 40, "demands": {"crew": 1}},
    ]
    result = solved(plan({"id": "a", "modes": modes, "estimate": {"min": 10, "max": 20}}))
    assert result["risk"]["finish"]["p50"] == pytest.approx(40 * (2 - math.sqrt(0.5)), abs=1)
    assert result["comparison"]["risk"]["finish"]["p50"] == 13


def test_finished_work_does_not_vary_even_in_a_plan_that_an_earlier_release_imported():
    work = task("done", 50, start=0), task("next", 1, "done")
    told = [warning("progress", "Finished work stays where it is, and sets no capacity: done.", ["done"])]
    accepted = accept(
        Imported(plan(*work), told), adjustments=Adjustments(uncertainty={"min": 1, "max": 1.4})
    )
    assert percentiles(risk(accepted.document)) == [51] * 4


def test_dates_of_activities_and_maximum_lags_have_their_chances_of_breaking():
    work = (
        task("pour", 2),
        task("forms", 6, finish_by=6),
        task("cure", 2, link("pour") | {"max_lag": 0}, "forms"),
        task("visit", 1, "cure", start=9),
    )
    found = risk(plan(*work, risks=[delay(0.3, 1, "forms"), delay(0.1, 2, "cure"), delay(1, 5, "visit")]))
    missed = {(each["rule"], each["id"]): each["chance"] for each in found["missed"]}
    expected = {("finish_by", "forms"): 0.3, ("max_lag", "cure"): 0.3, ("start", "visit"): 0.1}
    assert missed == pytest.approx(expected, abs=0.01)


def test_work_that_a_resource_has_left_for_good_never_finishes():
    crew = {"id": "crew", "unit_cost": 1, "available": [{"from": 5, "units": 0}]}
    found = risk(plan(task("a", 5, crew=1), resources=[crew], risks=[delay(0.3, 1, "a")]))
    assert (percentiles(found), found["on_time"]) == ([5, 5, None, None], pytest.approx(0.7, abs=0.01))
    assert "gone for good" in found["remarks"][1]["message"]


def two_queues(**more):
    """On each resource, an overrun of one job holds up the next."""
    work = [task(f"{name}{n}", 5, demands={name: 1}, not_before=5 * n) for name in "xy" for n in (0, 1)]
    resources = [{"id": "x", "unit_cost": 10}, {"id": "y", "unit_cost": 100}]
    return plan(
        *work, resources=resources, deadline=10, risks=[delay(0.2, 2, "x0"), delay(0.5, 2, "y0")], **more
    )


def test_the_extra_unit_that_buys_most_for_its_price_comes_first():
    units = risk(two_queues())["extra_units"]
    assert [(each["resource"], each["price"]) for each in units] == [("x", 10), ("y", 100)]
    assert [each["gain"] for each in units] == pytest.approx([0.5 - 0.4, 0.8 - 0.4], abs=0.01)


def test_a_seed_gives_the_same_figures_on_any_number_of_threads():
    project = crowded_project(1) | {"uncertainty": "typical"}
    project["resources"] = [resource | {"max": None} for resource in project["resources"]]
    first = risk(project, seed=5, runs=900)
    assert first == risk(project, seed=5, runs=900, threads=2) != risk(project, seed=6, runs=900)


def test_the_chances_are_those_of_a_plain_simulator_with_draws_of_its_own():
    document = crowded_project(2) | {"uncertainty": "typical"}
    result = solved(document)
    starts = {entry["id"]: entry["start"] for entry in result["schedule"]}
    finishes = plain_finishes(load_project(document), starts, result["capacities"], 2000)
    for step in result["risk"]["distribution"]:
        assert mean(each <= step["finish"] for each in finishes) == pytest.approx(step["chance"], abs=0.04)


def test_memory_does_not_grow_with_the_runs():
    def peak(runs):
        tracemalloc.start()
        risk(plan(task("a", 50), uncertainty="typical"), runs=runs)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1)
    assert peak(100_000) < peak(1000) + 100_000


def test_each_point_of_a_curve_has_its_p80():
    project = plan(*(task(name, 10, crew=1) for name in "ab"), uncertainty=HALF_EITHER_WAY, confidence=0.99)
    points = solved(project, "curve")["points"]
    assert [(point["makespan"], point["risk"]["finish"]["p80"]) for point in points] == [(10, 13), (20, 22)]


def test_a_certain_project_has_no_risk():
    project = plan(task("a"), risks=[], uncertainty=None)
    assert "risk" not in early(project) | early(project)["comparison"] | check_project(load_project(project))


@pytest.mark.sweep
def test_most_finished_projects_ended_by_their_typical_p80(public_data):
    lines = (public_data / "projects/tracked.jsonl").read_text().splitlines()
    by_p10, _, by_p80, _ = sum(ends_by(json.loads(line), [TYPICAL])[0] for line in lines) / len(lines)
    assert by_p10 <= 0.2 and 0.73 <= by_p80 <= 0.87


LOSS = {"resource": "crew", "units": 1, "from": 2, "to": 4}


@pytest.mark.parametrize(
    ("members", "pointer", "words"),
    [
        ({"uncertainty": {"min": 1.2, "max": 0.8}}, "/uncertainty/min", "at most 1"),
        ({"uncertainty": {"max": 2, "correlation": -0.1}}, "/uncertainty/correlation", "from 0 to 1"),
        ({"uncertainty": "usual"}, "/uncertainty", "'typical'"),
        ({"uncertainty": "typical", "confidence": 80}, "/confidence", "0.8 for 80%"),
        ({"confidence": 0.8}, "/confidence", "Nothing in the project is uncertain"),
        ({"risks": [delay(1.5, 1, "a")]}, "/risks/0/probability", "from 0 to 1"),
        ({"risks": [delay(1, 1, "a", "bb")]}, "/risks/0/delay/activities/1", "no activity 'bb'"),
        ({"risks": [delay(1, 1, "a", "a")]}, "/risks/0/delay/activities/1", "repeated"),
        ({"risks": [delay(1, 1, "all")]}, "/risks/0/delay/activities/0", "is a summary"),
        ({"risks": [{"probability": 1}]}, "/risks/0", "exactly one effect"),
        ({"risks": [delay(1, 1, "a") | {"loss": LOSS}]}, "/risks/0", "exactly one effect"),
        (
            {"risks": [{"probability": 1, "loss": LOSS | {"resource": "crow"}}]},
            "/risks/0/loss/resource",
            "'crew'?",
        ),
        (
            {"risks": [{"probability": 1, "loss": LOSS | {"duration": 3}}]},
            "/risks/0/loss/duration",
            "at most 2",
        ),
        ({"risks": [{"probability": 1, "loss": LOSS | {"to": 1}}]}, "/risks/0/loss/to", "before it begins"),
        (
            {"risks": [{"probability": 1, "link": {"predecessor": "b", "successor": "a"}}]},
            "/risks/0/link",
            "cycle",
        ),
        (
            {"risks": [{"probability": 1, "link": {"predecessor": "z", "successor": "a"}}]},
            "/risks/0/link/predecessor",
            "'z'",
        ),
    ],
)
def test_a_fault_has_its_pointer(members, pointer, words):
    work = task("a", parent="all"), task("b", 1, "a"), {"id": "all"}
    assert words in faults(plan(*work, **members))[pointer]


@pytest.mark.parametrize(
    ("duration", "least", "most", "keys"),
    [(5, 6, 4, "/min"), (5, 6, 7, "/min"), (5, 3, 4, "/max"), (0, 0, 2, "")],
)
def test_an_estimate_must_hold_its_duration(duration, least, most, keys):
    project = plan(task("a", duration, estimate={"min": least, "max": most}))
    assert list(faults(project)) == [f"/activities/0/estimate{keys}"]


def test_too_many_runs_for_the_size_are_refused():
    project = load_project(plan(*(task(str(n)) for n in range(300)), uncertainty="typical"))
    with pytest.raises(InvalidInput, match="at most 666,666 runs"):
        solve_project(project, load_options({"runs": 10**6}))


def test_adjustments_set_and_drop_each_member():
    hours = plan(task("a", 16, crew=1), calendar={"start": "2027-03-01", "period": "hour"})
    risks = [{"probability": 1, "loss": LOSS}]
    given = adjusted(
        hours,
        estimates={"a": {"min": "1.5d", "max": 40}},
        risks=risks,
        confidence=0.8,
        due=20,
        tardiness_cost=1,
    )
    assert (given.project.activities[0].estimate, given.project.confidence) == ((12, 40), Decimal("0.8"))
    assert adjusted(given.document, resources=[]).project.risks == ()
    assert not adjusted(
        given.document, estimates={"a": None}, risks=None, confidence=None
    ).project.is_uncertain
    with pytest.raises(InvalidInput, match="which is 2 working days"):
        adjusted(hours, estimates={"a": {"min": "3d", "max": "4d"}})
