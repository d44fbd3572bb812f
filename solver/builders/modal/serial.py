"""Builds the schedule of an activity list and its modes. It may give an activity a better mode on the way.

It alone can take a booking back, so it also serves maximum lags, where each activity may have just one mode.
"""

import math
from typing import NamedTuple

import numpy as np

from lowpeak.solver.builders.modal.lags import Lags, begin_lags, lags_ready, place_to_go_on_from
from lowpeak.solver.builders.modal.steps import begin_pass, book, end_pass, first_fit, ready_time
from lowpeak.solver.builders.modal.table import Choice, ModeTable, fits, new_choice, switch
from lowpeak.solver.builders.serial import Profile
from lowpeak.solver.builders.uneven.profile import UnevenProfile
from lowpeak.solver.kernels.jit import inner_kernel, only_for
from lowpeak.solver.model.network import Ints, Rows
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.model.tables import Record, fields, new_record

#: What an activity's mode is chosen for, when its turn comes. `SOONEST` weighs its finish against its price.
#: `CHEAPEST` takes the least price that finishes no later than it stands in `starts`.
KEPT, SOONEST, CHEAPEST = range(3)
AIM_BITS = 2
#: In money: a tick of an activity's finish, and one of `excess`.
_WORTH = fields("", "tick excess")


class ModalProfile(NamedTuple):
    """One thread's scratch space."""

    #: It has an activity for each row.
    loads: Profile | UnevenProfile
    table: ModeTable
    choice: Choice
    #: By activity, in the schedule that it holds.
    duration: Ints
    extent: Record
    #: By activity: a pass spends the lowest `AIM_BITS`, and leaves the rest to the next.
    aims: Ints
    worth: Record
    lags: Lags


def new_modal_profile(loads: Profile | UnevenProfile, table: ModeTable, lags: Lags) -> ModalProfile:
    duration, aims = np.zeros((2, len(table.first) - 1), np.int64)
    return ModalProfile(
        loads, table, new_choice(table), duration, loads.extent, aims, new_record(_WORTH), lags
    )


@inner_kernel
def modal_schedule(
    profile: ModalProfile, links: Rows, release: Ints, order: Ints, room: Ints, starts: Ints, mirror: int
) -> int:
    """As `serial_schedule`, with coded links. An activity whose mode lacks room needs an aim, and another."""
    loads, lags, is_retry = profile.loads, profile.lags, False
    has_lags = len(lags.pushed.index) > 0
    while True:
        bits, makespan, place, reached = begin_pass(loads, room, mirror, is_retry), 0, 0, 0
        if has_lags:
            begin_lags(lags, order, release)
        while place < len(order):
            activity = order[np.uint64(place)]
            index, is_new, reached = np.uint64(activity), place == reached, max(reached, place + 1)
            if is_new and profile.aims[index]:
                _follow_aim(profile, links, release[index], room, starts, activity, bits, mirror)
            least = lags_ready(profile, starts, activity, mirror) if has_lags else release[index]
            row = profile.choice.rows[index]
            ready = ready_time(loads, links, starts, profile.duration, activity, row, mirror)
            own, start, finish = first_fit(loads, bits, mirror, row, room, max(ready, least))
            makespan = max(makespan, finish)
            if finish >= NEVER:
                break
            starts[index], profile.duration[index] = start, finish - start
            following = place_to_go_on_from(profile, starts, activity, mirror) if has_lags else place + 1
            if following > place:
                book(loads, bits, mirror, row, own, start, finish, 1)
                lags.activities[index].own = own
            else:
                _take_back(profile, order[following:place], starts, bits, mirror)
                makespan = lags.places[following].makespan
            place = following
        end_pass(loads, bits, makespan)
        if makespan < NEVER:
            return makespan
        is_retry = True


@inner_kernel
def _take_back(profile: ModalProfile, activities: Ints, starts: Ints, bits: int, mirror: int) -> None:
    for activity in activities[::-1]:
        row, own, start = (
            profile.choice.rows[activity],
            profile.lags.activities[activity].own,
            starts[activity],
        )
        book(profile.loads, bits, mirror, row, own, start, start + profile.duration[activity], -1)


@only_for(ModalProfile, otherwise=0)
def broken_lags(profile: ModalProfile) -> int:
    """By how many ticks in all, in the schedule that was built last."""
    return int(profile.lags.counts.breach)


@only_for(ModalProfile, otherwise=(0.0, 0.0, 0, 0))
def appraise_modes(profile: ModalProfile, starts: Ints) -> tuple[float, float, int, int]:
    """Their outlay; their excess with any broken lags; the worst and total time past their latest starts."""
    worst, total, sums = 0, 0, profile.choice.sums
    for activity in range(len(starts)):
        late = max(0, starts[activity] - profile.table.rows[profile.choice.rows[activity]].latest)
        worst, total = max(worst, late), total + late
    return sums.outlay, sums.excess + broken_lags(profile), worst, total


@inner_kernel
def _follow_aim(
    profile: ModalProfile,
    links: Rows,
    release: int,
    room: Ints,
    starts: Ints,
    activity: int,
    bits: int,
    mirror: int,
) -> None:
    loads, table, choice, worth = profile.loads, profile.table, profile.choice, profile.worth
    aim = profile.aims[activity] % (1 << AIM_BITS)
    profile.aims[activity] >>= AIM_BITS
    if aim == KEPT:
        return
    best, least = choice.rows[activity], math.inf
    former, former_finish = best, starts[activity] + profile.duration[activity]
    for row in range(table.first[activity], table.first[activity + 1]):
        if not fits(table, row, room):
            continue
        switch(table, choice, activity, row)
        score = choice.sums.outlay + worth.excess * choice.sums.excess
        if aim == CHEAPEST and score > least:
            continue
        if aim == SOONEST or row != former:
            ready = ready_time(loads, links, starts, profile.duration, activity, row, mirror)
            _, _, finish = first_fit(loads, bits, mirror, row, room, max(ready, release))
            if aim == SOONEST:
                score += worth.tick * finish
            elif finish > former_finish:
                continue
        if score < least or (score == least and row == former):
            best, least = row, score
    switch(table, choice, activity, best)
