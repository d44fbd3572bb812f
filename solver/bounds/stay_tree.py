"""Branch and bound on the stays of one resource's units, with the other resources set aside."""

import numpy as np

from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.network import Ints

#: It stops growing once its open nodes, times its parts, come to this.
MOST_CELLS = 500_000
#: A step splits this part of the open nodes, and at least so many.
SHARE_SPLIT, FEWEST_SPLIT = 0.25, 32
#: In units. A part of next to no amount still keeps the first unit on site.
LEAST_WEIGHT = 0.05


class StayTree:
    """A node is a window for each part. Times count from the first part to begin, as only distances matter.

    Units must never leave and come back, and none may be owned. All lengths are in ticks of one calendar.
    """

    def __init__(self, distances: Ints, duration: Ints, amount: Ints, unit: int, enough: int) -> None:
        """`distances` are between the parts' begins. It does not look for a bound above `enough`."""
        self._distances, self._duration, self._amount, self._unit = distances, duration, amount, unit
        self._enough = enough
        self._earliest = self._latest = np.zeros((0, len(duration)), np.int64)
        self._stays = np.zeros(0, np.int64)
        # A root for each part that could be the first.
        earliest = (distances.clip(0)[:, :, None] + distances).max(axis=1)
        latest = (np.minimum(-distances.T, enough - duration)[:, None, :] - distances).min(axis=2)
        self._add(earliest, latest)

    @property
    def bound(self) -> int:
        """On the sum of the units' stays."""
        return int(self._stays.min(initial=self._enough))

    @property
    def can_grow(self) -> bool:
        return 0 < self._earliest.size < MOST_CELLS

    def grow(self) -> int:
        """Halves a window in each of the nodes of least bound. Returns how many windows it made."""
        count = min(len(self._stays), max(FEWEST_SPLIT, int(SHARE_SPLIT * len(self._stays))))
        chosen, others = np.split(np.argpartition(self._stays, count - 1), [count])
        earliest, latest = self._earliest[chosen], self._latest[chosen]
        self._keep(others)
        part = ((latest - earliest) * (self._amount / self._unit + LEAST_WEIGHT)).argmax(axis=1)
        middle = np.take_along_axis(earliest + latest, part[:, None], axis=1) // 2
        sooner = np.minimum(latest, middle - self._distances.T[part])
        later = np.maximum(earliest, middle + 1 + self._distances[part])
        self._add(np.concatenate((earliest, later)), np.concatenate((sooner, latest)))
        return 2 * earliest.size

    def _add(self, earliest: Ints, latest: Ints) -> None:
        is_open = (earliest <= latest).all(axis=1)
        earliest, latest = earliest[is_open], latest[is_open]
        stays = self._least_stays(earliest, latest)
        # Where every part is fixed, the bound is a schedule's own.
        self._enough = int(stays[(earliest == latest).all(axis=1)].min(initial=self._enough))
        self._earliest, self._latest = (
            np.concatenate((self._earliest, earliest)),
            np.concatenate((self._latest, latest)),
        )
        self._stays = np.append(self._stays, stays)
        if (self._stays >= self._enough).any():
            self._keep(np.flatnonzero(self._stays < self._enough))

    def _keep(self, nodes: Ints) -> None:
        self._earliest, self._latest, self._stays = (
            self._earliest[nodes],
            self._latest[nodes],
            self._stays[nodes],
        )

    def _least_stays(self, earliest: Ints, latest: Ints) -> Ints:
        """A unit is on site from when it must have come until it can first go."""
        ends = earliest + self._duration
        forced = np.where(latest < ends, self._amount, 0)
        # Twice a time, and 1 more for a begin, which then sorts after an end.
        keys = np.concatenate((2 * ends, 2 * latest + 1), axis=1)
        order = np.argsort(keys, axis=1)
        keys, changes = (np.take_along_axis(each, order, 1) for each in (keys, np.hstack((-forced, forced))))
        needed = ceil_div(changes.cumsum(axis=1), self._unit)[:, :-1]
        # A part needs its own units by its latest begin and until its earliest end, even if that is sooner.
        own, is_begin = np.tile(ceil_div(self._amount, self._unit), 2)[order], keys & 1
        come = np.maximum.accumulate(np.maximum(needed, (own * is_begin)[:, :-1]), axis=1)
        staying = np.maximum(needed, (own * (1 - is_begin))[:, 1:])
        not_gone = np.maximum.accumulate(staying[:, ::-1], axis=1)[:, ::-1]
        stays: Ints = (np.minimum(come, not_gone) * np.diff(keys >> 1, axis=1)).sum(axis=1)
        return stays
