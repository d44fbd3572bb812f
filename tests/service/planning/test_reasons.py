"""`delay`, `held_by` and `float` are claims, so the checker judges each by moving the activity."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from lowpeak.service.results.checker import audit
from lowpeak.service.validation.loading import load_project
from lowpeak.service.validation.starts import load_starts
from tests.claims.projects import (
    limited_project,
    uneven_project,
    with_hire,
    with_lingering_parts,
    with_max_lags,
)
from tests.service.builders import early, plan, solved, task


class Moves:
    """A result's schedule, with its capacities as limits and its finish as the deadline."""

    def __init__(self, document, result):
        project = load_project(document)
        self.starts = load_starts(result["schedule"], project)
        self.counted = audit(project, self.starts)
        limited = tuple(replace(r, max=result["capacities"][r.id]) for r in project.resources)
        self.project = replace(project, resources=limited, deadline=self.counted.end)

    def by(self, activity, ticks):
        """The checker's count with one activity moved in its own working time."""
        timeline, start = self.project.timeline, self.starts[activity.id]
        if activity.opens_work:
            moved = timeline.resumes(activity.calendar, timeline.worked(activity.calendar, start) + ticks)
        else:
            moved = (
                start + ticks if ticks < 0 else timeline.reaches(None, timeline.worked(None, start) + ticks)
            )
        return audit(self.project, self.starts | {activity.id: max(start, moved) if ticks >= 0 else moved})


def kinds_of_true_reasons(document, result):
    moves, entries, kinds = Moves(document, result), {e["id"]: e for e in result["schedule"]}, Counter()
    period = moves.project.timeline.ticks_a_period
    for activity in moves.project.work:
        entry = entries[activity.id]
        slips = [moves.by(activity, period * slip).breaches for slip in range(entry["float"] + 1)]
        assert not any(slips), entry
        beyond = range(period * entry["float"] + 1, period * (entry["float"] + 1) + 1)
        assert any(moves.by(activity, ticks).breaches for ticks in beyond), entry
        assert bool(entry["delay"]) == bool(entry["held_by"]), entry
        for holder in entry["held_by"]:
            kinds[holder["kind"]] += 1
            assert_holds(holder, activity, moves, entries)
    return kinds


def assert_holds(holder, activity, moves, entries):
    sooner = moves.by(activity, -1)
    if rule := {"predecessor": "link", "successor": "max_lag"}.get(holder["kind"]):
        assert any(breach.rule == rule for breach in sooner.breaches)
        assert all(entries[name]["delay"] or moves.project.timeline.is_mixed for name in holder["activities"])
        linked = {name for breach in sooner.breaches if breach.rule == rule for name in breach.activities}
        parents = {a.id: a.parent for a in moves.project.activities}
        assert all({name, parents[name]} & linked for name in holder["activities"])
    elif holder["kind"] == "resource":
        # The named activities alone are enough to leave it no room.
        named = {activity.id, *holder["activities"]}
        alone = tuple(a if a.id in named else replace(a, demands={}) for a in moves.project.activities)
        starts = {name: span.start for name, span in sooner.spans.items()}
        breaches = audit(replace(moves.project, activities=alone), starts).breaches
        assert any(b.rule in ("max", "available") and b.subject == holder["resource"] for b in breaches)
    elif holder["kind"] == "hire":
        assert not sooner.breaches
        stays = moves.counted.hire[holder["resource"]].stays
        earlier = (moves.by(activity, -ticks) for ticks in range(1, moves.starts[activity.id] + 1))
        assert any(e.hire[holder["resource"]].stays != stays and e.cost > moves.counted.cost for e in earlier)
    else:
        assert not sooner.breaches
        assert holder["kind"] == "plan" and activity.planned_start >= moves.starts[activity.id]


def with_plan(document, seed):
    draw = random.Random(seed)
    for activity in document["activities"]:
        activity |= {"planned_start": draw.randint(0, 15)} if "duration" in activity else {}
    return document


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda seed: limited_project(seed, summaries=seed % 2), {"resource", "predecessor"}),
        (lambda seed: uneven_project(seed, (8, 14), in_hours=seed % 2), {"resource", "predecessor"}),
        (lambda seed: with_hire(limited_project(seed), seed), {"resource", "predecessor", "hire"}),
        (lambda seed: with_hire(uneven_project(seed, (8, 14), in_hours=seed % 2), seed), {"hire"}),
        (lambda seed: with_lingering_parts(uneven_project(seed, (8, 14), in_hours=seed % 2)), {"resource"}),
        (lambda seed: with_plan(limited_project(seed), seed), {"resource", "plan"}),
        (lambda seed: with_max_lags(uneven_project(seed, (8, 14), calendars=False), seed), {"successor"}),
        (lambda seed: with_max_lags(limited_project(seed, summaries=True), seed, 0.1), {"predecessor"}),
        (lambda seed: with_max_lags(uneven_project(seed, (8, 14), in_hours=seed % 2), seed), {"successor"}),
    ],
    ids=[
        "plain",
        "uneven",
        "hire",
        "uneven hire",
        "lingering parts",
        "planned",
        "lags",
        "lags and summaries",
        "uneven lags",
    ],
)
def test_a_slip_by_the_float_is_valid_and_no_more_and_the_holders_block_an_earlier_start(make, expected):
    kinds = Counter()
    for seed in range(12):
        print("project", seed)  # Shown on a failure.
        document = make(seed)
        if (result := solved(document, max_evaluations=1500))["schedule"]:
            kinds += kinds_of_true_reasons(document, result)
    assert expected <= kinds.keys()


def test_a_delay_is_passed_down_a_chain():
    work = task("a", 3, crew=1, start=0), task("b", 2, crew=1), task("c", 1, "b"), task("d", 2)
    found = {e["id"]: (e["delay"], e["held_by"], e["float"]) for e in solved(plan(*work))["schedule"]}
    assert found == {
        "a": (0, [], 0),
        "b": (3, [{"kind": "resource", "resource": "crew", "activities": ["a"]}], 0),
        "c": (3, [{"kind": "predecessor", "activities": ["b"]}], 0),
        "d": (0, [], 4),
    }


def test_the_chain_that_sets_the_finish_runs_through_links_and_crews():
    work = task("a", 3, crew=1, start=0), task("b", 2, crew=1), task("c", 1, "b"), task("d", 2)
    assert solved(plan(*work))["finish_chain"] == ["a", "b", "c"]


def test_hire_holds_work_that_could_start_a_little_sooner_but_not_at_its_first_chance():
    work = task("a", 2, crew=1, start=6), task("b", 1, crew=1), task("c", 1, crew=1, start=11)
    document = plan(*work) | {"resources": [{"id": "crew", "period_cost": 1}], "deadline": 12}
    held = early(document, starts={"a": 6, "b": 10, "c": 11})["schedule"][1]["held_by"]
    assert held == [{"kind": "hire", "resource": "crew", "activities": []}]


def test_a_summary_has_the_least_float_of_its_work():
    work = task("a", 2, parent="s"), task("b", 5, parent="s"), task("c", 6), {"id": "s"}
    assert [entry["float"] for entry in early(plan(*work))["schedule"]] == [4, 1, 0, 1]


def test_a_given_start_that_nothing_holds_says_so():
    result = early(plan(task("a", 2, crew=1), task("b", 2, crew=1)), starts={"a": 0, "b": 5})
    assert result["schedule"][1]["held_by"] == [{"kind": "start", "activities": []}]
