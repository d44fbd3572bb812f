"""The sequence in which a run works out its times: each activity after all that it may have to wait for.

A successor may start before its predecessor, as by a finish-to-finish link. If a resource then takes it
first, the two wait for each other, and the link is left to be checked once its predecessor has started.
"""

from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.simulation.state import NONE, Play


@inner_kernel
def line_up(play: Play) -> None:
    """From the play's `order`, which it keeps wherever the links allow."""
    nodes, order, count = play.nodes, play.order, len(play.order)
    _count_waits(play)
    first_open = rank = 0
    for place in range(count):
        while rank < count and (nodes[order[rank]].waiting or nodes[order[rank]].place != NONE):
            rank += 1
        if rank == count:
            # All that is left waits in a circle. The first that has a resource waits only for links.
            while nodes[order[first_open]].place != NONE or not _has_parts(play, order[first_open]):
                first_open += 1
            rank = first_open
        activity = order[rank]
        play.lined_up[place] = play.sequence[place] = activity
        nodes[activity].place = place
        rank = min(rank, _release_those_after(play, activity))


@inline_kernel
def _has_parts(play: Play, activity: int) -> bool:
    return bool(play.nodes[activity].first_part < play.nodes[activity].stop_part)


@inline_kernel
def _count_waits(play: Play) -> None:
    for crew in play.crews:
        crew.last_part = NONE
    for rank in range(len(play.order)):
        activity = play.order[rank]
        node = play.nodes[activity]
        node.rank, node.place, node.waiting, node.looks_back, node.held = rank, NONE, 0, 0, 0
        for row in range(node.first_link, node.stop_link):
            node.waiting += play.links[row].is_on or play.links[row].risk != NONE
        for row in range(node.first_part, node.stop_part):
            part = play.parts[row]
            crew, part.follower = play.crews[part.resource], NONE
            if part.opens:
                if crew.last_part != NONE:
                    play.parts[crew.last_part].follower = activity
                    node.waiting += 1
                crew.last_part = row


@inline_kernel
def _release_those_after(play: Play, activity: int) -> int:
    """Returns the least rank of those that then wait no more."""
    node, least = play.nodes[activity], len(play.order)
    for row in range(node.first_out, node.stop_out):
        link = play.links[play.outgoing[row]]
        if link.is_on or link.risk != NONE:
            after = play.nodes[link.successor]
            after.waiting -= 1
            if after.place != NONE:
                node.looks_back = 1
            elif not after.waiting:
                least = min(least, after.rank)
    for row in range(node.first_part, node.stop_part):
        follower = play.parts[row].follower
        if follower != NONE:
            after = play.nodes[follower]
            after.waiting -= 1
    return least


@inline_kernel
def give_up_turn(play: Play, first: int, last: int) -> None:
    """The activity at the one place goes behind that at the other, with all between that must follow it."""
    nodes, sequence = play.nodes, play.sequence
    for place in range(first, last + 1):
        node = nodes[sequence[place]]
        node.is_moved = place == first
        for row in range(node.first_link, node.stop_link):
            link = play.links[row]
            before = nodes[link.predecessor]
            if link.is_on and first <= before.place < place and before.is_moved:
                node.is_moved = 1
    front = first
    for place in range(first, last + 1):
        activity = sequence[place]
        if not nodes[activity].is_moved:
            for behind in range(place, front, -1):
                sequence[behind] = sequence[behind - 1]
            sequence[front] = activity
            front += 1
    for place in range(first, last + 1):
        nodes[sequence[place]].place = place


@inline_kernel
def restore_sequence(play: Play) -> None:
    for place in range(len(play.sequence)):
        play.sequence[place] = activity = play.lined_up[place]
        play.nodes[activity].place, play.nodes[activity].held = place, 0
    for link in play.links:
        link.tries = 0
