"""A plan that stays still, a freeze, and what a result says of its changes."""

import json
import random

import pytest

import lowpeak
from benchmarks.search.still import plain_shift, slipped
from tests.library.plans import faults
from tests.service.builders import plan, task
from tests.stack.client import network

BRIEF = {"max_evaluations": 3000, "threads": 1, "time_limit": 60}


def starts(result):
    return {entry.id: entry.start for entry in result.schedule}


def one_crew(**more):
    """Three jobs share a crew, and a long one that needs none sets the finish."""
    return plan(*(task(name, 4, crew=1) for name in "abc"), task("cure", 30), **more)


FORMER = [
    {"id": name, "start": start, "finish": start + length}
    for name, start, length in (("a", 10, 4), ("b", 6, 4), ("c", 2, 4), ("cure", 0, 30))
]
C_SLIPS = {"date": 3, "activities": {"c": {"start": 2, "remaining": 5}, "cure": {"start": 0}}}


@pytest.mark.parametrize("algorithm", ["auto", "ga", "mbs-maea", "cp-sat"])
def test_a_slip_pushes_the_work_behind_it_and_keeps_its_order(algorithm):
    result = lowpeak.solve(one_crew(), start_from=FORMER, progress=C_SLIPS, algorithm=algorithm, **BRIEF)
    assert starts(result) == {"a": 12, "b": 8, "c": 3, "cure": 3}
    assert [(move.id, move.was, move.later) for move in result.since.moves] == [("a", 10, 2), ("b", 6, 2)]
    assert (result.since.mean_move, result.since.later, result.since.saving) == (2, 0, 10)
    assert result.since.kept["capacities"] == {"crew": 2}
    assert result.since.message == (
        "2 activities have moved since the earlier schedule, by up to 2 periods. The finish is the same. "
        "That saves 10, against moving only what links and dates force."
    )


def test_the_least_distance_counts_and_not_the_fewest_activities():
    chain = (task(name, 4, crew=1, planned_start=start) for name, start in (("a", 3), ("b", 7), ("c", 11)))
    document = plan(task("fixed", 4, crew=1, start=0), *chain, task("cure", 30))
    assert starts(lowpeak.solve(document, **BRIEF)) == {"fixed": 0, "a": 4, "b": 8, "c": 12, "cure": 0}


def test_work_goes_sooner_where_a_deadline_leaves_no_room_behind_it():
    former = {"a": 4, "b": 8, "c": 12}
    document = plan(
        task("a", 4, crew=1), task("b", 6, crew=1), task("c", 4, crew=1), task("x", 16), deadline=16
    )
    assert starts(lowpeak.solve(document, start_from=former, **BRIEF)) == {"a": 2, "b": 6, "c": 12, "x": 0}


@pytest.mark.parametrize("terms", [{}, {"period_costs": {"r0": 2}}, {"crew": {"min": 0.5, "max": 2}}])
@pytest.mark.parametrize("seed", range(3))
def test_nothing_moves_for_no_gain(seed, terms):
    first = lowpeak.solve(network(12, seed), **terms, **BRIEF)
    for other_seed in range(1, 9):
        again = lowpeak.solve(network(12, seed), start_from=first, seed=other_seed, **terms, **BRIEF)
        if (again.cost.total, again.makespan) == (first.cost.total, first.makespan):
            break
        first = again
    assert starts(again) == starts(first) and not again.since.moves and not again.since.changed_modes


@pytest.mark.parametrize("seed", range(6))
def test_no_result_is_worse_than_a_plain_shift_by_cost_then_finish_then_distance(seed):
    first = lowpeak.solve(network(25, seed), **BRIEF)
    updated = lowpeak.check(network(25, seed), progress=slipped(first, random.Random(seed))).project.to_dict()
    shift = plain_shift(updated, starts(first), first.capacities)
    priced, ours = lowpeak.check(updated, shift).schedule, lowpeak.solve(updated, start_from=first, **BRIEF)
    free = [each["id"] for each in updated["activities"] if "start" not in each]
    moved = (sum(abs(new[name] - starts(first)[name]) for name in free) for new in (starts(ours), shift))
    assert priced.valid
    assert (ours.cost.total, ours.makespan, next(moved)) <= (priced.cost.total, priced.makespan, next(moved))


def test_a_freeze_keeps_promised_work_though_moving_it_would_pay():
    former = {"a": 0, "b": 2, "c": 10, "cure": 0}
    assert lowpeak.solve(one_crew(), start_from=former, **BRIEF).capacities == {"crew": 1}
    frozen = lowpeak.solve(one_crew(), start_from=former, freeze=3, **BRIEF)
    assert (starts(frozen), frozen.capacities, frozen.status) == (former, {"crew": 2}, "optimal")
    assert lowpeak.solve(one_crew(), start_from=former, freeze=2, **BRIEF).capacities == {"crew": 1}
    assert lowpeak.solve(frozen.project, start_from=frozen, freeze=None, **BRIEF).capacities == {"crew": 1}


def test_frozen_work_slips_as_far_as_its_crew_forces_it_and_no_further():
    free_crew = {"prices": {"crew": 0}, "start_from": FORMER, "progress": C_SLIPS, **BRIEF}
    assert starts(lowpeak.solve(one_crew(), **free_crew))["b"] == 6
    assert starts(lowpeak.solve(one_crew(), freeze=7, **free_crew)) == {"a": 10, "b": 8, "c": 3, "cure": 3}


def test_a_freeze_that_cannot_be_kept_or_has_no_dates_says_so():
    late = lowpeak.solve(
        one_crew(), start_from=FORMER, freeze=11, constraints={"a": {"finish_by": 13}}, **BRIEF
    )
    assert late.status == "infeasible" and "a" in late.causes[0]["activities"]
    assert "Start from an earlier result" in faults(lowpeak.solve, one_crew(), freeze=3)["/freeze"]


def test_a_result_of_an_export_with_other_periods_is_read_by_its_dates():
    steps = [task("a", 2, crew=1), task("b", 2, crew=1), task("gate", 0, "b"), task("cure", 20)]
    dated = {"deadline": "2027-06-30", "calendar": {"start": "2027-03-01"}}
    old = lowpeak.solve(plan(*steps, **dated), start_from={"a": 10, "b": 3, "gate": 5}, **BRIEF)
    in_hours = [{**each, "duration": 8 * each["duration"]} for each in steps]
    in_hours[-1]["not_before"] = "2027-03-01"
    newer = plan(*in_hours, deadline="2027-06-30", calendar={"start": "2027-02-22", "period": "hour"})
    new = lowpeak.solve(newer, start_from=old, **BRIEF)
    assert [e.start_date[:10] for e in new.schedule] == [e.start_date for e in old.schedule]
    assert (new.since.moves, new.since.later) == ([], 0)


def test_the_real_update_moves_no_more_than_its_plain_shift(public_data):
    folder = public_data / "cases/update"
    former, shift = (
        json.loads((folder / f"{name}.json").read_text()) for name in ("last_month", "plain_shift")
    )
    result = lowpeak.solve(folder / "project.json", start_from=former, **BRIEF)
    priced = lowpeak.check(folder / "project.json", shift).schedule
    assert (result.cost.total, result.makespan) == (priced.cost.total, priced.makespan)
    assert max(abs(move.later) for move in result.since.moves) <= 3
