"""Evolutionary operators on activity lists. Each keeps every activity after its predecessors."""

import numpy as np
from numpy.typing import NDArray

from lowpeak.solver.kernels.jit import inner_kernel
from lowpeak.solver.kernels.random import Random, below
from lowpeak.solver.model.network import Ints, Network

#: Narrow, as a population holds hundreds of them.
ActivityList = NDArray[np.int32]


@inner_kernel
def draw_list(network: Network, random: Random, order: ActivityList, waiting: Ints) -> None:
    """Fills each place with a random one of the activities whose predecessors are all listed."""
    predecessors, successors = network.predecessors, network.successors
    # The eligible activities stand in `order` itself, from `place` up to `end`.
    end = 0
    for activity in range(len(order)):
        waiting[activity] = predecessors.begin[activity + 1] - predecessors.begin[activity]
        if waiting[activity] == 0:
            order[end] = activity
            end += 1
    for place in range(len(order)):
        drawn = place + below(random, end - place)
        activity = order[drawn]
        order[drawn] = order[place]
        order[place] = activity
        for link in range(successors.begin[activity], successors.begin[activity + 1]):
            successor = successors.index[link]
            waiting[successor] -= 1
            if waiting[successor] == 0:
                order[end] = successor
                end += 1


@inner_kernel
def cross_lists(
    random: Random, mother: ActivityList, father: ActivityList, child: ActivityList, taken: Ints
) -> tuple[int, int]:
    """Two-point crossover. Returns the range of places that the father filled."""
    count = len(child)
    one, other = below(random, count + 1), below(random, count + 1)
    first_cut, second_cut = min(one, other), max(one, other)
    for activity in range(count):
        taken[activity] = 0
    in_mother = in_father = 0
    for place in range(count):
        if first_cut <= place < second_cut:
            while taken[father[in_father]]:
                in_father += 1
            child[place] = father[in_father]
        else:
            while taken[mother[in_mother]]:
                in_mother += 1
            child[place] = mother[in_mother]
        taken[child[place]] = 1
    return first_cut, second_cut


@inner_kernel
def mutate_list(network: Network, random: Random, order: ActivityList, place_of: Ints) -> None:
    """Moves a random activity to a random place between its last predecessor and its first successor."""
    predecessors, successors = network.predecessors, network.successors
    for place in range(len(order)):
        place_of[order[place]] = place
    activity = below(random, len(order))
    first, last = 0, len(order) - 1
    for link in range(predecessors.begin[activity], predecessors.begin[activity + 1]):
        first = max(first, place_of[predecessors.index[link]] + 1)
    for link in range(successors.begin[activity], successors.begin[activity + 1]):
        last = min(last, place_of[successors.index[link]] - 1)
    target = first + below(random, last - first + 1)
    step = 1 if target > place_of[activity] else -1
    for place in range(place_of[activity], target, step):
        order[place] = order[place + step]
    order[target] = activity


def list_by(network: Network, starts: Ints) -> ActivityList:
    """In order of start, as far as link order allows."""
    key, (begin, others, _) = starts.tolist(), (column.tolist() for column in network.predecessors)
    for activity in network.order.tolist():
        key[activity] = max(
            [key[activity], *(key[other] for other in others[begin[activity] : begin[activity + 1]])]
        )
    return network.order[np.argsort(np.array(key)[network.order], kind="stable")].astype(np.int32)
