"""A trial: change a kept list or its capacities, build the schedule, justify it, and perhaps keep it."""

import math
from typing import NamedTuple

from solver.builders.choice import build_schedule, lateness_cost_of, peaks_of
from solver.builders.uneven.clock import FORWARDS
from solver.kernels.jit import inline_kernel, lean_kernel, pasted_kernel
from solver.kernels.random import below, uniform
from solver.model.network import Ints, Network
from solver.searches.anneal.archive import cell_for, draw_cell, energy, lateness_cost, weigh
from solver.searches.anneal.chain import Chain
from solver.searches.anneal.mirror import copy, mirror
from solver.searches.anneal.moves import cross, move_capacities, shift_activity

#: What a trial may hope for: temperatures saved by peaks below its capacities, and makespan by justifying.
SHRINKAGE, JUSTIFICATION_GAIN = 4.0, 0.025
#: Nothing is kept that lies more breadths than this above the lowest cell.
REACH = 6.0
TRIALS_PER_WEIGHING = 64
#: The parts of the trials that change the capacities, and that cross two lists.
CAPACITY_SHARE, CROSSOVER_SHARE = 0.45, 0.4
#: In one trial, and one more for every 200 activities.
MOST_SHIFTS = 6


class Climate(NamedTuple):
    #: How much worse than the schedule in its cell a trial may be, on average, and still replace it.
    temperature: float
    #: How far above the lowest cell, on average, the cells lie that trials start from.
    breadth: float
    #: The price of a period past a hard date.
    penalty: float


@lean_kernel
def anneal(network: Network, chain: Chain, trials: int, climate: Climate) -> tuple[int, int]:
    """Returns the lowest cell, and how many trials began from one that a higher penalty would deter."""
    archive, trial, random, penalty = chain.archive, chain.trial, chain.random, climate.penalty
    leader = late = unweighed = 0
    for _ in range(trials):
        if unweighed <= 0:
            leader, unweighed = weigh(network, archive, penalty, climate.breadth), TRIALS_PER_WEIGHING
        unweighed -= 1
        lowest, parent = energy(network, archive, leader, penalty), draw_cell(archive, random)
        late += archive.overrun[parent] > 0 or (
            archive.makespan[parent] > max(network.due, network.critical_path)
            and penalty < network.tardiness_price
        )
        copy(
            archive.capacities[draw_cell(archive, random) if uniform(random) < 0.1 else parent],
            trial.capacities,
        )
        if len(chain.ranges.adjustable) and uniform(random) < CAPACITY_SHARE:
            move_capacities(network, chain.ranges, trial.capacities, random)

        # Drawing the threshold first lets a trial be dropped as soon as it is out of reach.
        leeway = -climate.temperature * math.log(1 - uniform(random))
        rival = energy(network, archive, cell_for(archive, trial.capacities), penalty)
        threshold = min(rival + leeway, lowest + REACH * climate.breadth)
        allowance = threshold + SHRINKAGE * climate.temperature - _resource_cost(network, trial.capacities)
        if allowance < 0:
            continue
        backwards = below(random, 2)
        _vary_list(chain, parent, backwards)
        if build(network, chain, backwards == 1, archive.makespan[parent], allowance, penalty):
            reached = keep(network, chain, threshold, leeway, penalty)
            if reached < lowest:
                unweighed = 0
    return weigh(network, archive, penalty, climate.breadth), late


@inline_kernel
def _vary_list(chain: Chain, parent: int, backwards: int) -> None:
    orders, trial, random = chain.archive.orders, chain.trial, chain.random
    if uniform(random) < CROSSOVER_SHARE:
        other = orders[draw_cell(chain.archive, random), backwards]
        cross(orders[parent, backwards], other, trial.order, trial.key, random)
        if below(random, 2):
            return
    else:
        copy(orders[parent, backwards], trial.order)
    movable = trial.order[chain.pinned :]
    direction = chain.backwards if backwards else chain.forwards
    for _ in range(1 + below(random, MOST_SHIFTS + len(movable) // 200) if len(movable) else 0):
        shift_activity(direction, movable, chain.archive.is_critical[parent], trial.key, random)


@lean_kernel
def build(
    network: Network, chain: Chain, backwards: bool, makespan: int, allowance: float, penalty: float
) -> bool:
    """Schedules the trial's list and justifies it, ending forwards. A backward list ends at `makespan`.

    Gives up where its lateness looks set to cost more than `allowance`.
    """
    trial = chain.trial
    for resource in range(len(trial.room)):
        trial.room[resource] = trial.capacities[resource] * network.unit[resource]
    for done in range(1 if backwards else 2):
        makespan = _schedule(chain, backwards, makespan)
        hoped = makespan * (1 - JUSTIFICATION_GAIN / (1 + done))
        # Dates hold a mirrored schedule in place, so its makespan tells nothing.
        if not (backwards and chain.is_dated) and (
            lateness_cost(network, hoped, hoped - chain.deadline, penalty) > allowance
        ):
            return False
        backwards = not backwards
        mirror(chain, chain.backwards if backwards else chain.forwards, makespan)
    copy(trial.starts, trial.late_starts)
    _schedule(chain, False, makespan)
    return True


@lean_kernel
def keep(network: Network, chain: Chain, threshold: float, leeway: float, penalty: float) -> float:
    """Files the schedule just built under its true peaks, if it is good enough. Returns its energy."""
    trial, archive, makespan = chain.trial, chain.archive, chain.profile.extent[0]
    peaks_of(chain.profile, trial.room)
    for resource in range(len(trial.room)):
        needed = -(-trial.room[resource] // network.unit[resource])
        trial.capacities[resource] = max(needed, chain.ranges.least[resource])
    cost, overrun = _resource_cost(network, trial.capacities), _overrun(network, chain)
    true_cost = cost + lateness_cost_of(chain.profile, network)
    if not overrun and true_cost < chain.best_cost[0]:
        chain.best_cost[0] = true_cost
        copy(trial.starts, chain.best)

    reached, cell = (
        cost + lateness_cost(network, float(makespan), overrun, penalty),
        cell_for(archive, trial.capacities),
    )
    if reached <= min(threshold, energy(network, archive, cell, penalty) + leeway):
        archive.resource_cost[cell], archive.makespan[cell], archive.overrun[cell] = cost, makespan, overrun
        copy(trial.capacities, archive.capacities[cell])
        for activity in range(len(trial.starts)):
            archive.is_critical[cell, activity] = trial.starts[activity] >= trial.late_starts[activity]
        mirror(chain, chain.backwards, makespan)
        copy(trial.order, archive.orders[cell, 1])
        mirror(chain, chain.forwards, makespan)
        copy(trial.order, archive.orders[cell, 0])
    return reached


@pasted_kernel
def _schedule(chain: Chain, backwards: bool, makespan: int) -> int:
    direction, trial = chain.backwards if backwards else chain.forwards, chain.trial
    end = min(makespan, chain.deadline) if backwards else FORWARDS
    if backwards and chain.is_dated:
        for activity in range(len(trial.starts)):
            direction.release[activity] = max(0, end - chain.latest_finish[activity])
    return int(
        build_schedule(
            chain.profile, direction.before, direction.release, trial.order, trial.room, trial.starts, end
        )
    )


@inline_kernel
def _overrun(network: Network, chain: Chain) -> float:
    """How far the worst activity is past its latest start, plus the mean, so that mending any date counts."""
    starts, worst, total = chain.trial.starts, 0, 0
    for activity in range(len(starts)):
        excess = max(0, starts[activity] - network.latest[activity])
        worst, total = max(worst, excess), total + excess
    return worst + total / len(starts)


@inline_kernel
def _resource_cost(network: Network, capacities: Ints) -> float:
    cost = 0.0
    for resource in range(len(capacities)):
        cost += network.price[resource] * max(0, capacities[resource] - network.owned[resource])
    return cost
