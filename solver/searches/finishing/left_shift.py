"""The last step of a search: nothing stays later than it needs to be."""

import numpy as np

from lowpeak.solver.bounds.evident import free_capacities
from lowpeak.solver.builders.anchors import choose_anchors, first_anchors, tighten
from lowpeak.solver.builders.choice import ordinary_builder
from lowpeak.solver.builders.serial import Profile, serial_schedule
from lowpeak.solver.builders.uneven.clock import FORWARDS
from lowpeak.solver.builders.uneven.profile import UnevenProfile
from lowpeak.solver.builders.uneven.serial import shift_once
from lowpeak.solver.model.network import Alternatives, Ints
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.evolution.decoder import decode, new_decoder


def shift_left(search: Search) -> None:
    """Moves the best schedule's activities earlier until none can move alone at no cost. It has no modes."""
    if search.starts is None:
        return
    if search.problem.max_lags:
        _shift_together(search, search.starts)
    starts, network = search.starts.copy(), search.network
    builder = (
        ordinary_builder(network, search.timing, search.recount)
        if search.problem.max_lags
        else search.builder
    )
    room = np.maximum(search.recount.capacities(starts), free_capacities(network)) * network.unit
    profile, anchored = builder.new_profile(), builder.new_anchored(with_lags=True)
    anchors = first_anchors(builder.alternatives)

    def moves_any() -> bool:
        tighten(anchored, anchors)
        before, order = starts.copy(), network.order[np.argsort(starts[network.order], kind="stable")]
        # In order of start, each plain activity's old place is still free when its turn comes.
        if isinstance(profile, Profile):
            serial_schedule(profile, anchored.predecessors, network.earliest, order, room, starts, FORWARDS)
        elif isinstance(profile, UnevenProfile):
            shift_once(profile, anchored.predecessors, network.earliest, order, room, starts)
        return not np.array_equal(starts, before)

    while True:
        finishes = search.recount.finishes(starts)
        choose_anchors(builder.alternatives, anchors, starts, finishes - starts, False)
        if moves_any():
            continue
        if not (_hand_over(builder.alternatives, anchors, starts, finishes) and moves_any()):
            break
    search.settle_on(starts)


def _shift_together(search: Search, starts: Ints) -> None:
    """Activities that maximum lags tie together cannot move alone."""
    network, decoder = search.network, new_decoder(search.builder)
    capacities = np.maximum(search.recount.capacities(starts), free_capacities(network))
    # An activity that is listed before its predecessor goes by where that one stood.
    decoder.starts[:], decoder.profile.duration[:] = starts, search.recount.finishes(starts) - starts
    order = network.order[np.argsort(starts[network.order], kind="stable")].astype(np.int32)
    decode(decoder, order, capacities, decoder.rows)
    search.settle_on(decoder.starts)


def _hand_over(alternatives: Alternatives, anchors: Ints, starts: Ints, finishes: Ints) -> bool:
    """Frees the anchor of a finish where another activity, which cannot move, closes the summary too."""
    group = np.repeat(np.arange(len(anchors)), np.diff(alternatives.begin))
    closes = alternatives.is_finish[group] & (
        finishes[alternatives.activity] >= starts[alternatives.node[group]]
    )
    closes[anchors] = False
    anchors[group[closes]] = np.flatnonzero(closes)
    return bool(closes.any())
