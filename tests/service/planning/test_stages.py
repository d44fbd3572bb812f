"""What a result says of each stage of its search, and of its cost over time."""

from itertools import pairwise

import pytest

from lowpeak.solver.searches.common.ledger import MOST_IMPROVEMENTS, Ledger
from tests.claims.projects import crowded_project, with_hire
from tests.service.builders import solved


@pytest.mark.parametrize(
    ("project", "kind", "options", "working"),
    [
        (crowded_project(1, limited=False), "solve", {}, {"bounds", "annealing", "learning"}),
        (crowded_project(1, limited=False), "solve", {"algorithm": "ga"}, {"ga", "tidying"}),
        (with_hire(crowded_project(1, limited=False), 1), "solve", {}, {"placing", "tidying"}),
        (crowded_project(1, 60), "level", {}, {"annealing"}),
    ],
    ids=["auto", "ga", "hire", "level"],
)
def test_the_stages_account_for_the_whole_fall_in_cost_and_rise_in_the_bound(project, kind, options, working):
    result = solved(project, kind, threads=2, max_evaluations=5000, **options)
    stages, history = result["search"]["stages"], result["search"]["history"]
    cost, bound = result["cost"]["total"], result["lower_bound"]
    if kind == "level":
        cost, bound = result["makespan"], result["makespan_bound"]
    assert working <= {stage["name"] for stage in stages}
    assert {entry["seconds"] for entry in (*stages, *history)} == {None}
    assert sum(stage["saving"] for stage in stages) == history[0]["cost"] - cost > 0
    assert sum(stage["bound_rise"] for stage in stages) == bound
    assert history[-1]["cost"] == cost
    assert all(a["cost"] > b["cost"] and a["evaluations"] <= b["evaluations"] for a, b in pairwise(history))


def test_a_run_that_need_not_repeat_gives_the_times():
    search = solved(crowded_project(1, limited=False), threads=2, time_limit=0.3, max_evaluations=None)[
        "search"
    ]
    assert 0 < sum(stage["seconds"] for stage in search["stages"]) <= 2 * search["seconds"]
    times = [step["seconds"] for step in search["history"]]
    assert times == sorted(times) and times[-1] <= search["seconds"]


def test_a_long_history_is_thinned_and_keeps_both_its_ends():
    ledger = Ledger()
    for step in range(1000):
        ledger.book_cost("annealing", 5000 - step, step, step)
    history, (stage,) = ledger.history(), ledger.stages()
    assert len(history) <= MOST_IMPROVEMENTS and (history[0].cost, history[-1].cost) == (5000, 4001)
    assert (stage.improvements, stage.saving) == (1000, 999)
