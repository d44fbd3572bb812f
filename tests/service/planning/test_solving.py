from dataclasses import replace
from decimal import Decimal

import pytest

from lowpeak.service.planning.result_builder import ResultBuilder, WrongSolution
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.project import exact_json
from lowpeak.service.results.schemas import CurveSchema, ResultSchema
from lowpeak.service.validation.loading import load_options, load_project
from lowpeak.solver.model.network import ints
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.solution import Solution
from tests.service.builders import EXAMPLE, early, link, plan, solved, spans, task


@pytest.mark.parametrize(
    ("kind", "lag", "start"),
    [("FS", 0, 7), ("FS", -1, 6), ("SS", 1, 3), ("FF", 2, 6), ("SF", 4, 3), ("SF", 0, 0)],
)
def test_each_link_type_holds_the_right_ends(kind, lag, start):
    result = early(plan(task("a", 5, not_before=2), task("b", 3, link("a", kind, lag))))
    assert spans(result)["b"] == (start, start + 3)


def test_links_to_and_from_a_summary_bind_everything_under_it():
    result = early(
        plan(
            task("y", 1, "S"),
            {"id": "S", "predecessors": ["x"]},
            task("a", 2, parent="S"),
            {"id": "T", "parent": "S"},
            task("b", 4, parent="T"),
            task("x", 3),
        )
    )
    expected = {"y": (7, 8), "S": (3, 7), "a": (3, 5), "T": (3, 7), "b": (3, 7), "x": (0, 3)}
    assert list(spans(result).items()) == list(expected.items())


def test_a_summary_starts_with_its_first_activity_and_one_finish_is_enough_for_a_link_to_it():
    summary = {"id": "S", "predecessors": [link("x", "FF")]}
    children = task("a", 1, parent="S", not_before=2), task("b", 2, parent="S", not_before=5)
    found = spans(early(plan(summary, *children, task("x", 9), task("y", 1, link("S", "SS", 1)))))
    assert (found["a"], found["b"], found["y"]) == ((2, 3), (7, 9), (3, 4))


def test_what_a_summary_says_to_no_effect_is_warned_of_after_the_import_s_warnings():
    imported = {"code": "guess", "message": "A guess.", "activities": []}
    result = early(plan(task("S", 9, crew=5), task("a", 2, crew=1, parent="S")), warnings=[imported])
    assert (result["makespan"], result["capacities"]) == (2, {"crew": 1})
    assert [(warning["code"], warning["activities"]) for warning in result["warnings"]] == [
        ("guess", []),
        ("summary-duration", ["S"]),
        ("summary-demands", ["S"]),
    ]


def test_a_capacity_is_the_peak_rounded_up_and_milestones_do_not_count():
    result = early(plan(task("a", 4, crew=0.7), task("b", 2, crew=0.4, start=1), task("m", 0, crew=5)))
    assert result["capacities"] == {"crew": 2}
    assert result["usage"]["crew"] == {
        "peak": Decimal("1.1"),
        "peak_start": 1,
        "peak_finish": 3,
        "peak_activities": ["a", "b"],
        "periods_at_peak": 2,
        "utilisation": 0.45,
        "cost": 20,
    }


@pytest.mark.parametrize(
    ("price", "printed"),
    [
        (0.1, "0.3"),
        (Decimal("100.00"), "300"),
        (33.5 / 480, "0.20937500000000001"),
        (Decimal("999999999999999.000000000000000000000001"), "2999999999999997.000000000000000000000003"),
    ],
)
def test_money_is_exact_and_whole_money_prints_as_an_integer(price, printed):
    resources = [{"id": "crew", "unit_cost": price, "owned": 2}]
    result = early(plan(task("a", 4, crew=5), resources=resources, due=1, tardiness_cost=price))
    assert [exact_json.dumps(result["cost"][part]) for part in ("resources", "tardiness")] == [printed] * 2
    assert (result["status"], result["gap"]) == ("optimal", 0)


def test_an_impossible_project_gives_its_chain_and_dates_and_still_a_baseline():
    result = early(
        plan(task("a", 3), task("b", 4, "a"), deadline="2027-03-05", calendar={"start": "2027-03-01"})
    )
    assert (result["status"], result["cost"], result["schedule"]) == ("infeasible", None, [])
    for part in ("a, then b", "9 Mar 2027", "5 Mar 2027"):
        assert part in result["reason"]
    assert result["baseline"]["makespan"] == 7
    assert not ResultSchema().validate(result)


def test_an_algorithm_that_cannot_keep_a_max_says_unknown():
    resources = [{"id": "crew", "unit_cost": 10, "max": 1}]
    result = early(plan(task("a", crew=1), task("b", crew=1), resources=resources))
    assert (result["status"], result["schedule"], result["lower_bound"]) == ("unknown", [], 10)
    assert not ResultSchema().validate(result)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"schedule": Schedule(ints([0, 1]))}, "breaks a rule"),
        ({"cost": 9}, "a cost of 9"),
    ],
)
def test_a_solution_that_the_checker_disputes_is_never_a_result(change, complaint):
    results = ResultBuilder(load_project(plan(task("a", 2, crew=1), task("b", 1, "a"))), load_options({}), ())
    sound = Solution("optimal", Schedule(ints([0, 2])), 10, 10, "test", 1, 0.0)
    assert results.result(sound)["cost"]["total"] == 10
    with pytest.raises(WrongSolution, match=complaint):
        results.result(replace(sound, **change))


def test_a_bound_above_the_checker_s_cost_gives_the_schedule_with_a_safe_bound(false_claims):
    results = ResultBuilder(load_project(plan(task("a", 2, crew=1), task("b", 1, "a"))), load_options({}), ())
    result = results.result(Solution("optimal", Schedule(ints([0, 2])), 11, 11, "test", 1, 0.0))
    assert (result["status"], result["cost"]["total"], result["lower_bound"]) == ("feasible", 10, 0)
    assert [warning["code"] for warning in result["warnings"]] == ["bound-withdrawn"]
    assert "a bound of 11" in false_claims()[0]


def test_stale_and_partial_starts_move_only_as_far_as_they_must():
    document = plan(
        task("a", 4, crew=1), task("b", 2, "a", crew=1), task("c", 2, crew=1), task("new", 1, "c")
    )
    result = early(document, starts={"a": 0, "b": 3, "c": 7, "gone": 1})
    assert spans(result) == {"a": (0, 4), "b": (4, 6), "c": (7, 9), "new": (9, 10)}
    assert (result["cost"]["total"], result["baseline"]["cost"]["total"]) == (10, 20)


def test_the_example_is_levelled_to_a_large_saving_that_a_restart_keeps():
    document, reports = exact_json.loads(EXAMPLE.read_bytes()), []
    options = load_options({"max_evaluations": 20_000, "time_limit": 60})
    result = solve_project(load_project(document), options, on_progress=reports.append)
    assert not ResultSchema().validate(result)
    assert result["cost"]["total"] < 0.7 * result["baseline"]["cost"]["total"]
    assert (
        reports[0].result()["cost"]["total"] == reports[0].cost > reports[-1].cost == result["cost"]["total"]
    )
    again = early(document, starts={entry["id"]: entry["start"] for entry in result["schedule"]})
    assert again["cost"] == result["cost"]


def test_a_curve_passes_the_deadline_and_prices_lateness_into_cost_and_bound():
    document = plan(*(task(name, 2, crew=1) for name in "abc"), due=3, tardiness_cost=4, deadline=3)
    reports = []
    options = load_options({"time_limit": 60})
    curve = solve_project(load_project(document), options, kind="curve", on_progress=reports.append)
    assert not CurveSchema().validate(curve)
    figures = [(point["makespan"], point["cost"]["total"], point["lower_bound"]) for point in curve["points"]]
    assert figures == [(2, 30, 30), (4, 24, 24), (6, 22, 22)]
    assert reports[-1].result()["points"][-1]["cost"]["resources"] == reports[-1].cost == 10


def test_a_reason_gives_names_beside_ids():
    resources = [{"id": "7", "name": "Tower crane", "unit_cost": 1, "max": 1}]
    lift = {"id": "12", "name": "Lift the truss", "duration": 1, "demands": {"7": 2}}
    assert "Lift the truss needs 2 of Tower crane" in early(plan(lift, resources=resources))["reason"]


@pytest.mark.parametrize(
    ("most", "status", "capacities"), [(2, "optimal", {"crew": 2}), (1, "infeasible", {})]
)
def test_a_part_on_its_own_calendar_with_no_duration_lasts_until_its_activity_finishes(
    most, status, capacities
):
    """From Thursday, three days on every day end on Saturday, and three working days on Monday."""
    watched = task("pump", 3, start="2027-03-04", demands={"crew": {"units": 1, "calendar": "daily"}})
    document = plan(
        watched,
        task("test", 1, crew=1, start="2027-03-08"),
        resources=[{"id": "crew", "unit_cost": 10, "max": most}],
        calendar={"start": "2027-03-01"},
        calendars={"daily": {"week": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]}},
    )
    result = solved(document)
    assert (result["status"], result["capacities"]) == (status, capacities)
    watched["demands"]["crew"]["duration"] = 3
    assert solved(document)["capacities"] == {"crew": 1}
