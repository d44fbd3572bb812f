"""Any activity of a summary may open or close it, whatever the algorithm, the size and the order of rows."""

import random
from datetime import date, timedelta

import pytest

from lowpeak.service.planning.checks import critical_path_of
from lowpeak.service.validation.loading import load_project
from tests.service.builders import early, link, plan, solved, spans, task
from tests.service.planning.tiny_projects import Enumeration, hired_project, tiny_project

ALGORITHMS = ["auto", "mbs-maea", "ga", "cp-sat"]


def opened_by_the_free_one(n, lift):
    """The fence is critical, so the phase starts at once. Only pegging out can do that without the crew."""
    return [
        {"id": f"phase{n}"},
        task(f"trench{n}", 3, parent=f"phase{n}", demands={f"crew{n}": 1}),
        task(f"peg{n}", 3, parent=f"phase{n}"),
        task(f"fence{n}", 12, link(f"phase{n}", "SS")),
        task(f"lift{n}", 3, demands={f"crew{n}": 1}, **lift),
    ]


def closed_by_the_free_one(n, lift):
    """The phase ends with the fence. Only tidying can do that without the crew."""
    return [
        {"id": f"phase{n}", "predecessors": [link(f"fence{n}", "FF")]},
        task(f"trench{n}", 4, parent=f"phase{n}", demands={f"crew{n}": 1}),
        task(f"tidy{n}", 3, parent=f"phase{n}"),
        task(f"fence{n}", 12),
        task(f"lift{n}", 3, demands={f"crew{n}": 1}, **lift),
    ]


FIRST, LAST = {"finish_by": 3}, {"not_before": 9}
#: The lift takes the crew just when the trench would open or close the phase.
CLASHES = [(opened_by_the_free_one, FIRST), (closed_by_the_free_one, LAST)]
#: The crew would wait from the trench to the lift.
WAITS = [(opened_by_the_free_one, LAST), (closed_by_the_free_one, FIRST)]


def site(phases, price, others=0, weekends=False):
    activities = [a for n, (phase, lift) in enumerate(phases) for a in phase(n, lift)]
    activities += [task(f"other{n}") for n in range(others)]
    resources = [{"id": f"crew{n}", **price} for n in range(len(phases))]
    if not weekends:
        return plan(*activities, resources=resources, deadline=12)
    return plan(
        *activities,
        task("cure", calendar="always"),
        resources=resources,
        deadline=str(date(2027, 3, 1) + timedelta(15)),
        calendar={"start": "2027-03-01"},
        calendars={"always": {"week": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]}},
    )


def in_both_orders(document):
    return [document, document | {"activities": document["activities"][::-1]}]


@pytest.mark.parametrize("weekends", [False, True], ids=["plain", "uneven"])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_lets_another_activity_open_or_close_a_summary(algorithm, weekends):
    for document in in_both_orders(site(CLASHES, {"unit_cost": 10, "max": 1}, weekends=weekends)):
        assert solved(document, algorithm=algorithm)["cost"]["total"] == 20


@pytest.mark.parametrize("weekends", [False, True], ids=["plain", "uneven"])
def test_so_does_a_plan_too_large_for_cp_sat_with_many_summaries(weekends):
    for document in in_both_orders(site(CLASHES * 12, {"unit_cost": 10, "max": 1}, 400, weekends)):
        assert solved(document, max_evaluations=6000)["cost"]["total"] == 240
        assert solved(document, "level", max_evaluations=6000)["makespan"] == 12


@pytest.mark.parametrize("weekends", [False, True], ids=["plain", "uneven"])
@pytest.mark.parametrize(("copies", "others"), [(1, 0), (12, 400)])
def test_under_hire_a_crew_does_not_come_only_to_open_or_close_a_summary(copies, others, weekends):
    for document in in_both_orders(site(WAITS * copies, {"period_cost": 10}, others, weekends)):
        cost = solved(document, max_evaluations=10_000)["cost"]
        assert (cost["total"], cost["idle"]) == (130 * copies, 0)


def test_the_learner_proves_a_large_plan_with_summaries():
    # Both would open the phase with the crew, so no bound sees that the lift needs a second one.
    document = site(CLASHES[:1], {"unit_cost": 10}, 400)
    document["activities"][2]["demands"] = {"crew0": 1}
    document["deadline"] = 12
    result = solved(document, threads=2)
    assert (result["status"], result["cost"]["total"]) == ("optimal", 20)


@pytest.mark.parametrize("seed", range(6))
def test_work_that_follows_a_summary_is_not_left_late(seed):
    document = plan(
        {"id": "phase"},
        task("long", 4, crew=1, parent="phase"),
        task("short", 1, crew=2, parent="phase", planned_start=9),
        task("sign", 1, link("phase", "SS")),
        deadline=8,
    )
    assert spans(solved(document, seed=seed, threads=2, max_evaluations=2000))["sign"] == (0, 1)


def test_an_activity_that_waits_to_close_its_summary_names_what_it_waits_for():
    result = solved(site(CLASHES[1:], {"unit_cost": 10}))
    tidy = next(entry for entry in result["schedule"] if entry["id"] == "tidy0")
    assert (tidy["start"], tidy["held_by"]) == (9, [{"kind": "predecessor", "activities": ["fence0"]}])


def with_alternatives(make, count):
    """The first so many tiny projects in which a link or a date needs a first start or a last finish."""
    for seed in range(10_000):
        document, _ = make(seed)
        summaries = {a["id"] for a in document["activities"] if "duration" not in a}
        if count and any(
            ("start" in a and a["id"] in summaries)
            or (k["type"][0] == "S" and k["id"] in summaries)
            or (k["type"][1] == "F" and a["id"] in summaries)
            for a in document["activities"]
            for k in a.get("predecessors", [])
        ):
            count -= 1
            yield seed, document
        elif not count:
            return


@pytest.mark.parametrize("make", [tiny_project, hired_project])
def test_the_order_of_rows_changes_no_cost_of_a_tiny_project(make):
    for seed, document in with_alternatives(make, 80):
        least, draw, baselines = Enumeration(document).optimum, random.Random(seed), set()
        for _ in range(3):
            draw.shuffle(document["activities"])
            result = solved(document, threads=2, max_evaluations=6000)
            assert (result["cost"] and result["cost"]["total"]) == least, seed
            baselines.add(
                (early(document)["baseline"]["cost"]["total"], critical_path_of(load_project(document)))
            )
        assert len(baselines) == 1, seed
