"""A trial: change a kept list or its capacities, build the schedule, justify it, and perhaps keep it."""

import math

from lowpeak.solver.builders.anchors import choose_anchors, list_anchors_first, tighten
from lowpeak.solver.builders.appraisal import peaks_to_capacities, resource_cost
from lowpeak.solver.builders.choice import build_schedule, lateness_cost_of, peaks_of
from lowpeak.solver.builders.modal.serial import appraise_modes, broken_lags
from lowpeak.solver.builders.penalty import breaches
from lowpeak.solver.builders.uneven.clock import FORWARDS
from lowpeak.solver.kernels.jit import lean_kernel, pasted_kernel
from lowpeak.solver.kernels.random import below, uniform
from lowpeak.solver.model.network import Network
from lowpeak.solver.searches.anneal.archive import (
    NO_CELL,
    Climate,
    digest_of,
    draw_cell,
    lateness_cost,
    make_room,
    rival_energy,
    weigh,
)
from lowpeak.solver.searches.anneal.chain import Chain, Direction
from lowpeak.solver.searches.anneal.mirror import copy, mirror
from lowpeak.solver.searches.anneal.mode_moves import (
    admit_modes,
    inherit_modes,
    keeps_list,
    take_modes,
    vary_modes,
)
from lowpeak.solver.searches.anneal.moves import (
    cross,
    denser_stretch,
    move_anchor,
    move_capacities,
    shift_activity,
)

#: What a trial may hope for: temperatures saved by peaks below its capacities, and makespan by justifying.
SHRINKAGE, JUSTIFICATION_GAIN = 4.0, 0.025
#: Nothing is kept that lies more breadths than this above the lowest cell.
REACH = 6.0
TRIALS_PER_WEIGHING = 64
#: The part of the trials that move an anchor, where there is any.
ANCHOR_SHARE = 0.3
#: For a number of trials: one, of the list and capacities that the chain's trial holds.
AS_GIVEN = -1


@lean_kernel
def anneal(network: Network, chain: Chain, trials: int, climate: Climate) -> tuple[int, int, float]:
    """Returns the lowest cell, how many trials began from one that a higher penalty would deter, and the
    energy of the last schedule. It is the only way in from Python, as each takes seconds to compile."""
    archive, energies, trial, random = chain.archive, chain.energies, chain.trial, chain.random
    leader = late = unweighed = backwards = makespan = 0
    threshold = allowance = reached = math.inf
    leeway, left = 0.0, abs(trials)
    while True:
        if unweighed <= 0 or not left:
            leader, unweighed = weigh(network, archive, energies, climate), TRIALS_PER_WEIGHING
        if not left:
            return leader, late, reached
        left, unweighed, lowest, parent = left - 1, unweighed - 1, energies[leader], leader
        if trials != AS_GIVEN:
            parent = draw_cell(archive.chances, climate.cells, random)
            if energies[parent] == math.inf:
                # It was emptied since the last weighing.
                continue
            makespan = archive.makespan[parent]
            late += archive.overrun[parent] > 0 or (
                makespan > max(network.due, network.critical_path)
                and climate.penalty < network.tardiness_price
            )
            donor = draw_cell(archive.chances, climate.cells, random) if uniform(random) < 0.1 else parent
            copy(archive.capacities[donor], trial.capacities)
            if len(chain.ranges.adjustable) and uniform(random) < climate.capacity_share:
                move_capacities(network, chain.ranges, trial.capacities, random)

            # Drawing the threshold first lets a trial be dropped as soon as it is out of reach.
            leeway = -climate.temperature * math.log(1 - uniform(random))
            rival = rival_energy(archive.digest, energies, climate.cells, parent, digest_of(trial.capacities))
            threshold = min(rival + leeway, lowest + REACH * climate.breadth)
            allowance = threshold + SHRINKAGE * climate.temperature - resource_cost(network, trial.capacities)
            if allowance < 0:
                continue
            backwards = below(random, 2)
            take_modes(chain.profile, archive, parent)
            _vary_list(chain, climate, parent, backwards)
            if len(trial.anchors):
                _vary_anchors(network, chain, parent)
            vary_modes(chain.profile, network, chain, parent, 3 - backwards)
        allowance -= admit_modes(chain.profile, network, chain, parent, climate.penalty)
        if allowance < 0:
            continue
        if _build(network, chain, backwards == 1, makespan, allowance, climate.penalty):
            reached = _keep(network, chain, climate, threshold, leeway)
            if reached < lowest:
                unweighed = 0


@pasted_kernel
def _vary_list(chain: Chain, climate: Climate, parent: int, backwards: int) -> None:
    archive, trial, random = chain.archive, chain.trial, chain.random
    order, movable, shifts = archive.orders[parent, backwards], trial.order[chain.pinned :], 1
    if uniform(random) < climate.crossover_share:
        mate = draw_cell(archive.chances, climate.cells, random)
        first, last = denser_stretch(archive.leads[parent, backwards], archive.leads[mate, backwards], random)
        cross(order, archive.orders[mate, backwards], first, last, trial.order, trial.key, random)
        inherit_modes(chain.profile, archive, mate, trial.order[first:last])
        shifts = below(random, 2)
    else:
        copy(order, trial.order)
        shifts = int(not keeps_list(chain.profile, random))
    direction = _direction(chain, backwards)
    for _ in range(
        1 + below(random, climate.most_shifts + len(movable) // 200) if shifts and len(movable) else 0
    ):
        shift_activity(
            direction, movable, archive.starts[parent], archive.late_starts[parent], trial.key, random
        )


@pasted_kernel
def _vary_anchors(network: Network, chain: Chain, parent: int) -> None:
    starts, late_starts = chain.archive.starts[parent], chain.archive.late_starts[parent]
    choose_anchors(chain.alternatives, chain.trial.anchors, starts, network.duration, False)
    if uniform(chain.random) < ANCHOR_SHARE:
        move_anchor(chain.alternatives, chain.trial.anchors, starts, late_starts, chain.random)


@pasted_kernel
def _build(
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
        has_new_anchors = len(trial.anchors) > 0 and choose_anchors(
            chain.alternatives, trial.anchors, trial.starts, chain.profile.duration, backwards
        )
        # Dates hold a mirrored schedule in place, and new anchors may free much: the makespan tells nothing.
        is_telling = not (has_new_anchors or (backwards and chain.is_dated))
        overrun = max(0.0, hoped - chain.deadline) + broken_lags(chain.profile)
        if is_telling and lateness_cost(network, hoped, overrun, penalty) > allowance:
            return False
        backwards = not backwards
        mirror(trial, chain.pinned, chain.profile.duration, _direction(chain, backwards), makespan)
    copy(trial.starts, trial.late_starts)
    _schedule(chain, False, makespan)
    return True


@pasted_kernel
def _keep(network: Network, chain: Chain, climate: Climate, threshold: float, leeway: float) -> float:
    """Files the schedule just built under its true peaks, if it is good enough. Returns its energy."""
    trial, archive, makespan = chain.trial, chain.archive, chain.profile.extent.makespan
    peaks_of(chain.profile, trial.room)
    peaks_to_capacities(network, trial.room)
    for resource in range(len(trial.room)):
        trial.capacities[resource] = max(trial.room[resource], chain.ranges.least[resource])
    worst, total = breaches(network, trial.starts, trial.capacities)
    outlay, excess, modal_worst, modal_total = appraise_modes(chain.profile, trial.starts)
    # With the mean too, mending any date counts.
    overrun = max(worst, modal_worst) + max(total, modal_total) / len(trial.starts) + excess
    cost = resource_cost(network, trial.capacities) + outlay
    true_cost = cost + lateness_cost_of(chain.profile, network)
    if not overrun and true_cost < chain.best_cost[0]:
        chain.best_cost[0] = true_cost
        copy(trial.starts, chain.best)
        copy(trial.rows, chain.best_rows)

    reached = cost + lateness_cost(network, float(makespan), overrun, climate.penalty)
    if reached > threshold:
        return reached
    digest = digest_of(trial.capacities)
    cell = make_room(archive, chain.energies, climate, trial.starts, digest, reached - leeway)
    if cell == NO_CELL:
        return reached
    archive.resource_cost[cell], archive.makespan[cell], archive.overrun[cell] = cost, makespan, overrun
    archive.digest[cell], chain.energies[cell] = digest, reached
    copy(trial.capacities, archive.capacities[cell])
    copy(trial.rows, archive.rows[cell])
    copy(trial.starts, archive.starts[cell])
    copy(trial.late_starts, archive.late_starts[cell])
    # Mirroring twice leaves the trial's starts as they were.
    for backwards in range(1, -1, -1):
        mirror(trial, chain.pinned, chain.profile.duration, _direction(chain, backwards), makespan)
        order, leads, done = archive.orders[cell, backwards], archive.leads[cell, backwards], 0.0
        for place in range(len(order)):
            activity = order[place] = trial.order[place]
            leads[place] = done * makespan - trial.starts[activity]
            done += chain.weights[activity]
    return reached


@pasted_kernel
def _schedule(chain: Chain, backwards: bool, makespan: int) -> int:
    direction, trial = _direction(chain, backwards), chain.trial
    end = min(makespan, chain.deadline) if backwards else FORWARDS
    if backwards and chain.is_dated:
        for activity in range(len(trial.starts)):
            direction.release[activity] = max(0, end - chain.latest_finish[activity])
    anchored, order = direction.anchored, trial.order
    if len(trial.anchors):
        tighten(anchored, trial.anchors)
        list_anchors_first(anchored, order)
        order = anchored.order
    links = anchored.predecessors
    return int(build_schedule(chain.profile, links, direction.release, order, trial.room, trial.starts, end))


@pasted_kernel
def _direction(chain: Chain, backwards: int) -> Direction:
    return chain.backwards if backwards else chain.forwards
