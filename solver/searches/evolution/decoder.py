"""The serial scheme, as the evolutionary algorithms use it."""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.builders.appraisal import fitness
from lowpeak.solver.builders.choice import (
    AnyProfile,
    Builder,
    build_schedule,
    lateness_cost_of,
    peaks_of,
    rows_in,
)
from lowpeak.solver.builders.modal.serial import ModalProfile, appraise_modes
from lowpeak.solver.builders.modal.table import choose, dearest_outlay, make_room_for
from lowpeak.solver.builders.penalty import deterrent_price
from lowpeak.solver.builders.uneven.clock import FORWARDS
from lowpeak.solver.kernels.jit import lean_kernel, only_for
from lowpeak.solver.model.network import Ints, Network
from lowpeak.solver.searches.evolution.activity_lists import ActivityList
from lowpeak.solver.searches.evolution.listing import Listing, new_listing, read_list


class Decoder(NamedTuple):
    network: Network
    profile: AnyProfile
    listing: Listing
    release: Ints
    starts: Ints
    #: Of the modes: the profile's own array.
    rows: Ints
    #: By resource, in units of demand.
    room: Ints
    peaks: Ints
    penalty: float


def new_decoder(builder: Builder) -> Decoder:
    network = builder.network
    release, starts = network.earliest.copy(), np.zeros(len(network.duration), np.int64)
    room, peaks = np.zeros((2, len(network.unit)), np.int64)
    profile, listing = builder.new_profile(), new_listing(builder)
    penalty = deterrent_price(builder.rows) + dearest_outlay(builder.mode_table)
    return Decoder(network, profile, listing, release, starts, rows_in(profile), room, peaks, penalty)


@lean_kernel
def decode(decoder: Decoder, activities: ActivityList, capacities: Ints, gene: Ints) -> float:
    """Leaves the schedule in the decoder, and returns its fitness. Capacities rise to what the modes need."""
    network, profile, room = decoder.network, decoder.profile, decoder.room
    read_list(decoder.listing, activities)
    links, order = decoder.listing.anchored.predecessors, decoder.listing.anchored.order
    for resource in range(len(room)):
        room[resource] = capacities[resource] * network.unit[resource]
    _take_modes(profile, network, gene, room)
    build_schedule(profile, links, decoder.release, order, room, decoder.starts, FORWARDS)
    peaks_of(profile, decoder.peaks)
    cost = fitness(
        network, decoder.starts, decoder.peaks, lateness_cost_of(profile, network), decoder.penalty
    )
    outlay, excess, _, late = appraise_modes(profile, decoder.starts)
    return cost + outlay + decoder.penalty * (late + excess + (excess > 0))


@only_for(ModalProfile)
def _take_modes(profile: ModalProfile, network: Network, gene: Ints, room: Ints) -> None:
    choose(profile.table, profile.choice, gene)
    for row in gene:
        make_room_for(profile.table, row, network.unit, room)
