"""The simulation's runs, one by one, against a plain simulator that is given the same durations."""

import random
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import pytest

from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.planning.risk.compilation import compile_uncertainty
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.simulation.simulator import Simulator
from lowpeak.solver.solve import solve
from tests.claims import plain_simulator
from tests.claims.calendar_judge import Slots
from tests.claims.projects import (
    limited_project,
    uneven_project,
    with_lingering_parts,
    with_max_lags,
    with_modes,
    with_phases,
)

WIDE = {"min": 0.3, "max": 2.5, "correlation": 0.2}


class Playing:
    def __init__(self, document, **more):
        self.project = load_project(document | {"uncertainty": WIDE, **more})
        self.compiled = compile_project(self.project, with_choices=True)
        self.schedule = solve(self.compiled.problem, Options(max_evaluations=300, threads=1)).schedule
        if self.schedule is not None:
            problem = self.compiled.problem.in_modes(self.schedule.modes)
            self.simulator = Simulator(problem, compile_uncertainty(self.project, problem.calendars), 50)
            self.policy = self.simulator.policy_of(self.schedule.starts)

    def runs(self, drawn):
        """Each one's play, or None if it never ends."""
        play = self.simulator.play_of(self.policy)
        for run in range(len(drawn.durations)):
            yield (
                play if self.simulator.finishes(play, drawn.only(slice(run, run + 1)))[0] < NEVER else None
            )


def plain_order(document, starts):
    """None where a link and the order of a resource's users go round in a circle."""
    activities = document["activities"]
    before = {a["id"]: {k if isinstance(k, str) else k["id"] for k in a["predecessors"]} for a in activities}
    for resource in document["resources"]:
        users = [a["id"] for a in activities if a["duration"] and a["demands"].get(resource["id"])]
        for first, second in pairwise(sorted(users, key=starts.get)):
            before[second].add(first)
    try:
        return list(TopologicalSorter(before).static_order())
    except CycleError:
        return None


def without_leads_on_other_calendars(document):
    """The calendar judge has no time before 0, and no rule for a start-to-finish link on one calendar."""
    for link in (link for activity in document["activities"] for link in activity["predecessors"]):
        link |= {"lag": abs(link.get("lag", 0)) or int(link.get("type") == "SF")}
    return document


def with_a_loss(document, seed):
    draw = random.Random(seed)
    loss = {
        "resource": draw.choice(document["resources"])["id"],
        "units": 2,
        "from": 1,
        "to": 30,
        "duration": 6,
    }
    return document | {"risks": [{"probability": 0.7, "loss": loss}]}


@pytest.mark.parametrize(
    "make",
    [
        limited_project,
        lambda seed: with_a_loss(limited_project(seed), seed),
        lambda seed: uneven_project(seed, calendars=False),
        uneven_project,
        lambda seed: uneven_project(seed, in_hours=True),
        lambda seed: with_lingering_parts(uneven_project(seed)),
    ],
    ids=["plain", "losses", "parts", "calendars", "hours", "lingering"],
)
def test_each_run_is_as_the_plain_simulator_has_it(make):
    compared = 0
    for seed in range(30):
        document = make(seed)
        if "calendar" in document:
            document = without_leads_on_other_calendars(document)
        playing = Playing(document)
        if playing.schedule is None:
            continue
        ids, policy, period = (
            playing.compiled.leaf_ids,
            playing.policy,
            playing.project.timeline.ticks_a_period,
        )
        order = plain_order(document, playing.compiled.starts_by_id(playing.schedule.starts))
        held = {ids[node]: int(time) for node, time in enumerate(policy.release)}
        if order is None or any(
            held[a.id] > max(a.not_before or 0, a.start or 0) for a in playing.project.work
        ):
            continue
        slots = Slots(document, 250) if "calendar" in document else plain_simulator.OneCalendar()
        dated = document | {
            "activities": [{"not_before": a.get("start", 0)} | a for a in document["activities"]]
        }
        capacities = dict(
            zip((r["id"] for r in document["resources"]), policy.capacities.tolist(), strict=True)
        )
        drawn = playing.simulator.draws.drawn([seed], 4)
        for play, durations, onsets in zip(playing.runs(drawn), *drawn, strict=True):
            lost = [
                (risk["loss"]["resource"], 2, t, t + 6)
                for risk, t in zip(document.get("risks", ()), onsets, strict=True)
                if t >= 0
            ]
            periods = dict(zip(ids, (durations // period).tolist(), strict=True))
            expected = plain_simulator.play_out(dated, slots, order, capacities, periods, lost)
            scale = period / slots.length
            found = play and {
                name: (node["start"] / scale, node["finish"] / scale)
                for name, node in zip(ids, play.nodes, strict=True)
            }
            assert found == expected, (seed, periods)
            compared += 1
    assert compared >= 20


def test_links_and_capacities_hold_even_where_a_successor_stands_before_its_predecessor():
    counts = Counter()
    for seed in range(40):
        draw, document = random.Random(seed), limited_project(seed)
        for activity in document["activities"]:
            activity["predecessors"] = [
                link | {"type": draw.choice(["FF", "FF", "SF", "SS"]), "lag": draw.randint(-2, 1)}
                for link in activity["predecessors"]
            ]
        playing = Playing(document)
        if playing.schedule is None:
            continue
        counts["circles"] += (
            plain_order(document, playing.compiled.starts_by_id(playing.schedule.starts)) is None
        )
        for play in playing.runs(playing.simulator.draws.drawn([seed], 20)):
            spans = {
                name: (node["start"], node["finish"])
                for name, node in zip(playing.compiled.leaf_ids, play.nodes, strict=True)
            }
            loads = Counter()
            for activity in document["activities"]:
                span = spans[activity["id"]]
                for link in activity["predecessors"]:
                    assert (
                        span[link["type"][1] == "F"]
                        >= spans[link["id"]][link["type"][0] == "F"] + link["lag"]
                    )
                for time in range(*span):
                    loads.update({(name, time): units for name, units in activity["demands"].items()})
            capacities = dict(
                zip((r["id"] for r in document["resources"]), playing.policy.capacities.tolist(), strict=True)
            )
            assert all(units <= capacities[name] for (name, _), units in loads.items())
    assert counts["circles"] >= 10


@pytest.mark.parametrize(
    "make",
    [
        lambda seed: with_phases(limited_project(seed), seed),
        lambda seed: with_max_lags(limited_project(seed), seed, 0.2),
        lambda seed: with_modes(uneven_project(seed), seed),
        lambda seed: with_lingering_parts(uneven_project(seed, (9, 16))),
    ],
    ids=["summaries", "maximum lags", "modes", "parts"],
)
def test_with_no_uncertainty_a_play_out_keeps_every_rule_and_ends_no_later(make):
    played = 0
    for playing in (Playing(make(seed)) for seed in range(25)):
        if playing.schedule is not None:
            (play,) = playing.runs(playing.simulator.draws.as_planned())
            assert play.nodes["finish"].max() <= playing.simulator.recount.makespan(playing.schedule.starts)
            assert not play.nodes["missed"].any() and not play.max_lags["missed"].any()
            played += 1
    assert played >= 5
