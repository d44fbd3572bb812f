"""Builds the schedule of an activity list and its modes. It may give an activity a better mode on the way."""

import inspect
import math
from typing import Any, NamedTuple

import numpy as np

from lowpeak.solver.builders.modal import plain
from lowpeak.solver.builders.modal.table import Choice, ModeTable, fits, new_choice, switch
from lowpeak.solver.builders.serial import Profile
from lowpeak.solver.builders.uneven import serial as uneven
from lowpeak.solver.builders.uneven.profile import UnevenProfile
from lowpeak.solver.kernels.jit import by_first_argument, inner_kernel, only_for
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


def new_modal_profile(loads: Profile | UnevenProfile, table: ModeTable) -> ModalProfile:
    duration, aims = np.zeros((2, len(table.first) - 1), np.int64)
    return ModalProfile(loads, table, new_choice(table), duration, loads.extent, aims, new_record(_WORTH))


def _step(name: str) -> Any:
    """The uneven steps are too large to copy into two callers: that would double the time to compile."""
    called = inner_kernel(inspect.unwrap(getattr(uneven, name)))
    return by_first_argument({Profile: getattr(plain, name), UnevenProfile: called})


begin_pass, end_pass, ready_time, first_fit, book = map(
    _step, ("begin_pass", "end_pass", "ready_time", "first_fit", "book")
)


@inner_kernel
def modal_schedule(
    profile: ModalProfile, links: Rows, release: Ints, order: Ints, room: Ints, starts: Ints, mirror: int
) -> int:
    """As `serial_schedule`, with coded links. An activity whose mode lacks room needs an aim, and another."""
    loads, is_retry = profile.loads, False
    while True:
        bits, makespan = begin_pass(loads, room, mirror, is_retry), 0
        for activity in order:
            index = np.uint64(activity)
            if profile.aims[index]:
                _follow_aim(profile, links, release[index], room, starts, activity, bits, mirror)
            row = profile.choice.rows[index]
            ready = ready_time(loads, links, starts, profile.duration, activity, row, mirror)
            own, start, finish = first_fit(loads, bits, mirror, row, room, max(ready, release[index]))
            makespan = max(makespan, finish)
            if finish >= NEVER:
                break
            book(loads, bits, mirror, row, own, start, finish)
            starts[index], profile.duration[index] = start, finish - start
        end_pass(loads, bits, makespan)
        if makespan < NEVER:
            return makespan
        is_retry = True


@only_for(ModalProfile, otherwise=(0.0, 0.0, 0, 0))
def appraise_modes(profile: ModalProfile, starts: Ints) -> tuple[float, float, int, int]:
    """Their outlay and excess; and how far starts are past their modes' latest, at worst and in all."""
    worst, total, sums = 0, 0, profile.choice.sums
    for activity in range(len(starts)):
        late = max(0, starts[activity] - profile.table.rows[profile.choice.rows[activity]].latest)
        worst, total = max(worst, late), total + late
    return sums.outlay, sums.excess, worst, total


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
