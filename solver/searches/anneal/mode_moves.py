"""What a trial does with modes. Where there are none, each of these is compiled to nothing."""

import math

from lowpeak.solver.builders.modal.serial import AIM_BITS, CHEAPEST, SOONEST, ModalProfile
from lowpeak.solver.builders.modal.table import choose, fits, make_room_for, other_row, switch
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel, only_for
from lowpeak.solver.kernels.random import Random, below, uniform
from lowpeak.solver.model.network import Ints, Network
from lowpeak.solver.searches.anneal.archive import Archive
from lowpeak.solver.searches.anneal.chain import Chain
from lowpeak.solver.searches.anneal.moves import REDRAWS

#: The parts of the trials that leave the list as it is, and that draw one activity another mode.
STILL_SHARE, SWITCH_SHARE = 0.5, 0.7
#: The part of those that may raise capacities for it.
RAISING_SHARE = 0.3
#: The parts of the trials in which some activities aim for their soonest finish, and the most that do.
#: Haste costs money where modes have prices, so there it is the second pair.
HASTE, PRICED_HASTE = (0.9, 8), (0.3, 3)
#: The same for their cheapest mode.
THRIFT_SHARE, MOST_THRIFTY = 0.3, 12
#: Where modes have no prices, the part of the trials in which the users of a changed capacity choose again.
REFIT_SHARE = 0.5
CRITICAL_SHARE = 0.85
#: A unit of excess deters a mode as much as this many periods past a date.
EXCESS_WEIGHT = 2.0
#: An excess is cut in up to so many steps, each the best of so many drawn.
MOST_CUTS, CUTS_DRAWN = 6, 20


@only_for(ModalProfile)
def take_modes(profile: ModalProfile, archive: Archive, parent: int) -> None:
    choose(profile.table, profile.choice, archive.rows[parent])
    for activity in range(len(profile.aims)):
        profile.aims[activity] = 0


@only_for(ModalProfile)
def inherit_modes(profile: ModalProfile, archive: Archive, mate: int, activities: Ints) -> None:
    for activity in activities:
        if archive.rows[mate, activity] != profile.choice.rows[activity]:
            switch(profile.table, profile.choice, activity, archive.rows[mate, activity])


@only_for(ModalProfile, otherwise=False)
def keeps_list(profile: ModalProfile, random: Random) -> bool:
    return len(profile.table.flexible) > 0 and uniform(random) < STILL_SHARE


@only_for(ModalProfile)
def vary_modes(profile: ModalProfile, network: Network, chain: Chain, parent: int, passes: int) -> None:
    """Changes a mode, and gives some activities an aim for one of the trial's passes."""
    table, random, trial, aims = profile.table, chain.random, chain.trial, profile.aims
    if not len(table.flexible):
        return
    if uniform(random) < SWITCH_SHARE:
        activity = _draw_critical(profile, chain, parent)
        row = other_row(table, activity, profile.choice.rows[activity], random)
        _fill_room(network, chain)
        if fits(table, row, trial.room) or uniform(random) < RAISING_SHARE:
            make_room_for(table, row, network.unit, trial.room)
            switch(table, profile.choice, activity, row)
            _take_room(network, chain)
    share, most = PRICED_HASTE if table.is_priced else HASTE
    for _ in range(1 + below(random, most) if uniform(random) < share else 0):
        aims[_draw_critical(profile, chain, parent)] = SOONEST << AIM_BITS * below(random, passes)
    for _ in range(1 + below(random, MOST_THRIFTY) if uniform(random) < THRIFT_SHARE else 0):
        # Only after the first pass has it a place to keep.
        activity = table.flexible[below(random, len(table.flexible))]
        aims[activity] = aims[activity] or CHEAPEST << AIM_BITS * (1 + below(random, passes - 1))
    if len(chain.ranges.adjustable) and not table.is_priced and uniform(random) < REFIT_SHARE:
        before, needs = chain.archive.capacities[parent], table.needs
        for activity in table.flexible:
            row = profile.choice.rows[activity]
            for resource in needs.index[needs.begin[row] : needs.begin[row + 1]]:
                if trial.capacities[resource] != before[resource]:
                    aims[activity] = SOONEST


@inline_kernel
def _draw_critical(profile: ModalProfile, chain: Chain, parent: int) -> int:
    """A flexible activity, which is most often one that cannot start later."""
    flexible, random = profile.table.flexible, chain.random
    activity = flexible[below(random, len(flexible))]
    for _ in range(REDRAWS if uniform(random) < CRITICAL_SHARE else 0):
        if _slack(chain, parent, activity) <= 0:
            break
        activity = flexible[below(random, len(flexible))]
    return int(activity)


@inline_kernel
def _slack(chain: Chain, parent: int, activity: int) -> int:
    return int(chain.archive.late_starts[parent, activity] - chain.archive.starts[parent, activity])


@only_for(ModalProfile, otherwise=0.0)
def admit_modes(profile: ModalProfile, network: Network, chain: Chain, parent: int, penalty: float) -> float:
    """Makes the trial one that can be built. Returns what its modes add to the price of its capacities."""
    table, choice = profile.table, profile.choice
    _fill_room(network, chain)
    for _ in range(MOST_CUTS):
        if choice.sums.over and len(table.flexible):
            _cut_excess(profile, chain, parent)
    for activity in range(len(choice.rows) if len(chain.ranges.adjustable) else 0):
        if not fits(table, choice.rows[activity], chain.trial.room):
            _refit(profile, network, chain.trial.room, activity)
    profile.worth.excess = EXCESS_WEIGHT * penalty
    return float(_take_room(network, chain) + choice.sums.outlay)


@inline_kernel
def _fill_room(network: Network, chain: Chain) -> None:
    for resource in range(len(network.unit)):
        chain.trial.room[resource] = chain.trial.capacities[resource] * network.unit[resource]


@inline_kernel
def _take_room(network: Network, chain: Chain) -> float:
    """Raises the trial's capacities to its room. Returns the price of that."""
    trial, price = chain.trial, 0.0
    for resource in range(len(network.unit)):
        capacity = trial.room[resource] // network.unit[resource]
        price += network.price[resource] * (capacity - trial.capacities[resource])
        trial.capacities[resource] = capacity
    return price


@inner_kernel
def _refit(profile: ModalProfile, network: Network, room: Ints, activity: int) -> None:
    """Leaves its mode to the builder, with room for the one that needs the least more."""
    table, needs, best, least = profile.table, profile.table.needs, 0, math.inf
    for row in range(table.first[activity], table.first[activity + 1]):
        price = 0.0
        for entry in range(needs.begin[row], needs.begin[row + 1]):
            resource = needs.index[entry]
            lacking = max(0, needs.value[entry] - room[resource]) / network.unit[resource]
            price += (1 + network.price[resource]) * lacking
        if price < least:
            best, least = row, price
    make_room_for(table, best, network.unit, room)
    profile.aims[activity] = profile.aims[activity] >> AIM_BITS << AIM_BITS | SOONEST


@inner_kernel
def _cut_excess(profile: ModalProfile, chain: Chain, parent: int) -> None:
    """Makes the change of mode, of some drawn, that uses up less for the least delay."""
    table, choice, random = profile.table, profile.choice, chain.random
    chosen, chosen_row, least, excess = -1, 0, math.inf, choice.sums.excess
    for _ in range(CUTS_DRAWN):
        activity = table.flexible[below(random, len(table.flexible))]
        former = choice.rows[activity]
        # Most often the trial's own change stands, or it would merely be undone.
        if former != chain.archive.rows[parent, activity] and below(random, 3):
            continue
        row = other_row(table, activity, former, random)
        switch(table, choice, activity, row)
        gain = excess - choice.sums.excess
        switch(table, choice, activity, former)
        if gain > 1e-9 and fits(table, row, chain.trial.room):
            longer = table.rows[row].duration - table.rows[former].duration
            # Using up slack is a small harm too, and so is any change at all.
            harm = max(0, longer - max(0, _slack(chain, parent, activity))) + 0.1 * longer + 0.3
            harm = harm / gain if harm > 0 else harm * gain
            if harm < least:
                chosen, chosen_row, least = activity, row, harm
    if chosen >= 0:
        switch(table, choice, chosen, chosen_row)
