import random
from decimal import Decimal
from fractions import Fraction

import pytest

import lowpeak
from lowpeak.service.planning.adjustments import Adjustments, adjust
from lowpeak.service.planning.checks import check_project
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.results.checker import audit
from lowpeak.service.validation.loading import load_options, load_project
from lowpeak.solver.searches.common.options import ALGORITHMS
from lowpeak.solver.searches.placing import settling
from tests.service.builders import early, faults, plan, solved, spans, task
from tests.service.planning.tiny_projects import Enumeration, hired_project


def crane(*activities, deadline=14, **prices):
    return plan(*activities, resources=[{"id": "crew", "period_cost": 100, **prices}], deadline=deadline)


def stays(result):
    return [(stay["start"], stay["finish"], stay["units"]) for stay in result["usage"]["crew"]["hire"]]


@pytest.mark.parametrize(
    ("prices", "split", "on_site"),
    [
        ({}, (1400, 400, 1000, 0), [(0, 14, 1)]),
        ({"mobilisation_cost": 300}, (1000, 400, 0, 600), [(0, 2, 1), (12, 14, 1)]),
        ({"mobilisation_cost": 1000}, (2400, 400, 1000, 1000), [(0, 14, 1)]),
        ({"mobilisation_cost": 2000}, (3400, 400, 1000, 2000), [(0, 14, 1)]),
        ({"mobilisation_cost": 0, "unit_cost": 7}, (407, 400, 0, 0), [(0, 2, 1), (12, 14, 1)]),
        ({"owned": 1, "unit_cost": 7}, (0, 0, 0, 0), []),
    ],
)
def test_a_crane_waits_through_a_gap_unless_coming_back_is_cheaper(prices, split, on_site):
    result = early(crane(task("a", 2, crew=1), task("b", 2, crew=1, start=12), **prices))
    assert tuple(result["cost"][part] for part in ("resources", "work", "idle", "mobilisation")) == split
    assert (result["cost"]["total"], stays(result)) == (split[0], on_site)


def test_half_a_crew_is_paid_in_full_and_is_half_idle():
    cost = early(crane(task("a", 2, crew=Decimal("1.5"))))["cost"]
    assert (cost["total"], cost["work"], cost["idle"]) == (400, 300, 100)


def test_work_is_put_off_to_spare_idle_hire_and_says_so():
    result = solved(crane(task("a", 2, crew=1), task("b", 2, crew=1, start=12)))
    assert (result["status"], result["cost"]["total"], spans(result)["a"]) == ("optimal", 400, (10, 12))
    first = result["schedule"][0]
    assert (first["delay"], first["held_by"]) == (
        10,
        [{"kind": "hire", "resource": "crew", "activities": []}],
    )


def test_hire_is_not_paid_on_days_off():
    document = crane(task("a", 7, crew=1)) | {"calendar": {"start": "2027-03-01"}}
    (stay,) = early(document)["usage"]["crew"]["hire"]
    assert (stay["start_date"], stay["finish_date"], stay["finish"]) == ("2027-03-01", "2027-03-09", 7)


def test_a_project_without_hire_says_nothing_of_it():
    result = early(plan(task("a", 2, crew=1)))
    assert set(result["cost"]) == {"total", "resources", "tardiness"}
    assert "hire" not in result["usage"]["crew"]


@pytest.mark.parametrize("field", ["period_cost", "mobilisation_cost"])
@pytest.mark.parametrize("price", [-1, 10**16, "12", True])
def test_a_price_that_cannot_be_meant_is_refused(field, price):
    assert list(faults(crane(task("a"), **{field: price}))) == [f"/resources/0/{field}"]


def test_a_resource_needs_some_price():
    assert list(faults(plan(task("a"), resources=[{"id": "crew"}]))) == ["/resources/0/unit_cost"]


def test_the_checker_agrees_with_enumeration():
    for seed in range(100):
        document, project = hired_project(seed)
        every = Enumeration(document)
        for column in (*every.sample(seed, 6, valid=True), *every.sample(seed, 6, valid=False)):
            assert audit(project, every.schedule(column)).cost == Fraction(int(every.cents[column]), 100), (
                seed
            )


def test_auto_finds_what_enumeration_finds_and_claims_no_more():
    statuses = []
    for seed in range(120):
        document, _ = hired_project(seed)
        optimum, result = Enumeration(document).optimum, solved(document, seed=seed)
        statuses.append(result["status"])
        if optimum is None:
            assert result["status"] == "infeasible", seed
        else:
            assert result["lower_bound"] <= optimum == result["cost"]["total"], seed
    assert statuses.count("optimal") > 30 and "infeasible" in statuses


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_prices_hire_and_bounds_it_truly(algorithm):
    priced = 0
    for seed in range(200, 215):
        document, _ = hired_project(seed)
        every, result = Enumeration(document), solved(document, algorithm=algorithm, max_evaluations=300)
        if result["schedule"]:
            column = every.column_of({name: span[0] for name, span in spans(result).items()})
            assert result["lower_bound"] <= every.optimum, seed
            assert result["cost"]["total"] == Fraction(int(every.cents[column]), 100), seed
            priced += result["cost"].get("idle", 0) > 0
    assert priced


def test_the_bound_counts_a_wait_that_links_force():
    chain = task("a", 2, crew=1), task("cure", 8, "a"), task("b", 2, "cure", crew=1)
    result = solved(crane(*chain, deadline=40))
    assert (result["status"], result["cost"]["work"], result["lower_bound"]) == ("optimal", 400, 1200)


def test_a_curve_trades_time_for_hire():
    work = [task("a", 4, crew=1), task("b", 4, crew=1)]
    project = load_project(crane(*work, mobilisation_cost=50))
    points = solve_project(project, load_options({"max_evaluations": 20_000}), kind="curve")["points"]
    assert [(point["makespan"], point["cost"]["total"]) for point in points] == [(4, 900), (8, 850)]


def test_a_check_prices_a_given_schedule():
    project = load_project(crane(task("a", 2, crew=1), task("b", 2, crew=1), mobilisation_cost=300))
    priced = check_project(project, {"a": 0, "b": 12})["schedule"]
    assert (priced["cost"]["total"], stays(priced)) == (1000, [(0, 2, 1), (12, 14, 1)])


def test_the_same_seed_gives_the_same_schedule_on_two_threads():
    draw = random.Random(0)
    work = [task(f"t{n}", draw.randint(1, 9), crew=draw.randint(1, 4), not_before=n) for n in range(40)]
    first, second = (solved(crane(*work, deadline=70), threads=2, max_evaluations=9000) for _ in range(2))
    assert first["schedule"] == second["schedule"]
    assert first["cost"]["total"] < first["baseline"]["cost"]["total"]


def test_no_activity_of_a_large_plan_is_left_late_for_nothing(public_data, monkeypatch):
    # Too little for a second pass, if the events on a grid were counted.
    monkeypatch.setattr(settling, "PASSING_EFFORT", settling.PASSING_EFFORT // 10)
    document = lowpeak.read(public_data / "plans/more/p6_hotel.xer").to_dict()
    hired = adjust(document, Adjustments(pay="stay", due_factor=Decimal("1.1")))
    result = solved(hired, threads=2, max_evaluations=300)
    kinds = {holder["kind"] for row in result["schedule"] for holder in row["held_by"]}
    assert "hire" in kinds and "start" not in kinds
