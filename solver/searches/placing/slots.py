"""An activity has a slot for each part that any of its modes has. Its mode fills them."""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.model.mode_rows import ModeRows
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.parts import Parts
from lowpeak.solver.model.tables import Table, fields, new_table

_FILLING = fields("duration amount offset")


class Fillings(NamedTuple):
    """What each row of the mode table puts in its activity's slots, from `first[row]` on."""

    first: Ints
    table: Table


class Slots(NamedTuple):
    #: By slot, in order of activity: its activity, and a part that may fill it.
    activity: Ints
    part: Ints
    #: By part.
    slot: Ints


def slots_of(parts: Parts, modes: ModeRows | None) -> Slots:
    """With modes, the parts are those of the rows."""
    order = np.argsort(parts.activity, kind="stable")
    if modes is None:
        return Slots(parts.activity[order], order, np.argsort(order))
    # Parts stand by resource and then by row, so those of one demand are together.
    demand = parts.resource * len(modes.activity) + parts.activity
    rank = np.arange(len(demand)) - np.searchsorted(demand, demand)
    keys = np.stack((modes.activity[parts.activity], parts.resource, parts.calendar, rank), axis=1)
    distinct, part, slot = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return Slots(distinct[:, 0].copy(), part, slot.ravel())


def fillings_of(parts: Parts, slots: Slots, modes: ModeRows | None) -> Fillings:
    if modes is None:
        return Fillings(np.zeros(1, np.int64), new_table(_FILLING, 0))
    begin = np.searchsorted(slots.activity, np.arange(len(modes.first)))
    first = np.append(0, np.cumsum(np.diff(begin)[modes.activity]))
    # An empty slot has a duration, or it would count as an overhang.
    table = new_table(_FILLING, first[-1], duration=1)
    place = first[parts.activity] + slots.slot - begin[modes.activity[parts.activity]]
    for name in ("duration", "amount", "offset"):
        table[name][place] = getattr(parts, name)
    return Fillings(first, table)
