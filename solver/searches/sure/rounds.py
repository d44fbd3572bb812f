"""Rounds that each take a schedule of the pool, perhaps change its capacities, and improve its order."""

import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lowpeak.solver.kernels.random import new_random
from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.sure.pool import Candidate, Pool
from lowpeak.solver.simulation.reordering import reorder

STAGE = "reordering"
#: A round tries as many orders as play this many activities once, within these counts.
_ROUND_SIZE, _FEWEST_MOVES, _MOST_MOVES = 20_000, 4, 200
#: Each round that is spent on a rival in vain makes it seem this much further from sure.
_STALL = 0.002
#: With no cost to lower, the search ends after so many rounds in vain.
_PATIENCE = 100


class _Round(NamedTuple):
    parent: Candidate
    capacities: Ints
    seed: int


def run_rounds(pool: Pool) -> None:
    """The threads keep step, so that a run with `max_evaluations` repeats."""
    draw, threads = random.Random(pool.options.seed), pool.options.useful_threads
    moves = max(_FEWEST_MOVES, min(_MOST_MOVES, _ROUND_SIZE // len(pool.problem.activities)))
    with ThreadPoolExecutor(min(threads, pool.options.cores)) as workers, pool.ledger.timing(STAGE):
        while pool.soonest and not pool.finished and (pool.best or pool.soonest.stalls < _PATIENCE):
            rounds = [_next_round(pool, pool.soonest, draw) for _ in range(threads)]
            found = list(workers.map(lambda each: _play(pool, each, moves), rounds))
            for (parent, _, _), candidate in zip(rounds, found, strict=True):
                pool.count(min(moves, pool.evaluations_left))
                if candidate is None or not pool.keep(candidate, STAGE) or candidate.key == parent.key:
                    parent.stalls += 1


def _play(pool: Pool, given: _Round, moves: int) -> Candidate | None:
    parent, capacities, seed = given
    simulator, drawn = parent.ground
    play, planned = (
        simulator.play_of(replace(parent.policy, capacities=capacities)),
        simulator.draws.as_planned(),
    )
    telling = np.random.default_rng(seed).permutation(parent.telling_runs)
    reorder(play, planned, drawn.only(telling), moves, new_random(seed))
    if simulator.finishes(play, planned)[0] == NEVER:
        return None
    schedule = Schedule(play.nodes["start"].copy(), parent.schedule.modes)
    return None if schedule == parent.schedule else pool.appraised(schedule, parent.ground)


def _next_round(pool: Pool, soonest: Candidate, draw: random.Random) -> _Round:
    seed, best = draw.getrandbits(32), pool.best
    if best is None:
        is_raised = draw.random() < 0.5
        return _Round(soonest, _most(soonest) if is_raised else soonest.policy.capacities, seed)
    hopeful = sorted(pool.rivals.values(), key=lambda each: pool.distance(each) + _STALL * each.stalls)
    rival = hopeful[int(draw.random() ** 3 * min(len(hopeful), 8))] if hopeful else best
    choice = draw.random()
    if choice < 0.4:
        return _Round(rival, rival.policy.capacities, seed)
    if choice < 0.5:
        return _Round(best, best.policy.capacities, seed)
    parent = rival if choice < 0.75 else best
    return _Round(parent, _exchanged(parent, best.score.cost, draw), seed)


def _most(candidate: Candidate) -> Ints:
    return ints(NEVER if r.max is None else r.max for r in candidate.ground.simulator.problem.resources)


def _least(candidate: Candidate) -> Ints:
    """What one activity needs, or what is owned. What is used up cannot change."""
    simulator = candidate.ground.simulator
    parts, resources = simulator.recount.parts, simulator.problem.resources
    needs = np.zeros(len(resources), np.int64)
    np.maximum.at(needs, parts.resource, parts.amount)
    least = np.maximum(ceil_div(needs, ints(r.unit for r in resources)), ints(r.owned for r in resources))
    return np.where(needs > 0, least, candidate.policy.capacities)


def _exchanged(parent: Candidate, ceiling: int, draw: random.Random) -> Ints:
    """Gives up some units, and spends what then lies below the ceiling on those that late runs wait for."""
    resources, capacities = parent.ground.simulator.problem.resources, parent.policy.capacities.copy()
    spare, least, most = ceiling - parent.score.cost, _least(parent), _most(parent)
    lowered: set[int] = set()
    while spare <= 0 or draw.random() < 0.4:
        choices = [
            index for index, r in enumerate(resources) if r.unit_cost and capacities[index] > least[index]
        ]
        if not choices:
            break
        index = draw.choice(choices)
        units = 1 + int(draw.random() ** 3 * (capacities[index] - least[index]) / 4)
        capacities[index] -= units
        spare += units * resources[index].unit_cost
        lowered.add(index)

    def price(index: int) -> int:
        return 0 if capacities[index] < resources[index].owned else resources[index].unit_cost

    wanted = [index for index in parent.waits.nonzero()[0].tolist() if index not in lowered]
    for index in sorted(wanted, key=lambda index: draw.random() * price(index) / parent.waits[index]):
        while price(index) < spare and capacities[index] < most[index]:
            spare -= price(index)
            capacities[index] += 1
            if draw.random() < 0.5:
                break
    return capacities
