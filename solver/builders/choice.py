"""The builder that suits a problem. A kernel that calls these is compiled only for the kind that it meets."""

from functools import cached_property

import numpy as np

from lowpeak.solver.builders.anchors import LOOSE, Anchored, new_anchored
from lowpeak.solver.builders.modal.lags import new_lags
from lowpeak.solver.builders.modal.serial import ModalProfile, modal_schedule, new_modal_profile
from lowpeak.solver.builders.modal.table import ModeTable, new_mode_table
from lowpeak.solver.builders.serial import Profile, new_profile, read_peaks, serial_schedule
from lowpeak.solver.builders.uneven import serial as uneven
from lowpeak.solver.builders.uneven.links import Links, coded_links, joined
from lowpeak.solver.builders.uneven.profile import UnevenProfile, clock_for, new_uneven_profile
from lowpeak.solver.kernels.jit import by_first_argument, inline_kernel
from lowpeak.solver.model.mode_rows import ModeRows
from lowpeak.solver.model.network import (
    Flags,
    Ints,
    Network,
    ints,
    open_alternatives,
    row_of_each,
    sparse_rows,
)
from lowpeak.solver.model.problem import NEVER, Link
from lowpeak.solver.model.recount import Recount
from lowpeak.solver.model.timing import Timing

AnyProfile = Profile | UnevenProfile | ModalProfile


class Builder:
    """Of a plain problem, or of the likeness of an uneven one."""

    #: With modes, no window says when a pinned activity lets its successors start.
    _has_modes = False

    def __init__(self, network: Network, timing: Timing) -> None:
        self.network = network
        self.alternatives, self._alternative_links = open_alternatives(timing)

    def new_profile(self) -> AnyProfile:
        return new_profile(self.network)

    def links(self, *, mirrored: bool) -> Links:
        rows = self.network.successors
        return self._by_gaps(row_of_each(rows), rows.index, rows.value, mirrored)

    def alternative_links(self, *, mirrored: bool) -> Links:
        before = ints(link.predecessor for link in self._alternative_links)
        after = ints(link.successor for link in self._alternative_links)
        # Of a start, `after` is the node, which has no duration.
        return self._by_gaps(before, after, -self.network.duration[after], mirrored)

    @cached_property
    def mode_table(self) -> ModeTable:
        return new_mode_table(None)

    @cached_property
    def rows(self) -> Network:
        """With the durations and demands of every mode's row."""
        return self.network

    def pinned(self) -> Flags:
        """The activities that have one start, and can be placed before their predecessors."""
        is_pinned = self.network.earliest >= self.network.latest
        # No window keeps an alternative, so its successor must wait for it in the list.
        is_pinned[self.alternative_links(mirrored=False).after] = False
        return is_pinned

    def new_anchored(
        self, *, mirrored: bool = False, pinned: Flags | None = None, with_lags: bool = False
    ) -> Anchored:
        """No link binds an activity that is `pinned`, and the windows stand in for its links to others.

        Maximum lags can stand among the links only for a forward pass that moves a valid schedule earlier.
        """
        count = len(self.network.duration)
        is_free = np.ones(count, np.bool_) if pinned is None else ~pinned
        links, more = self.links(mirrored=mirrored), self.alternative_links(mirrored=mirrored)
        if with_lags:
            links = joined(links, self.max_lags())
        kept = is_free[links.after] & (is_free[links.before] | self._has_modes)
        return new_anchored(
            count,
            np.append(links.before[kept], more.before),
            np.append(links.after[kept], more.after),
            np.append(links.value[kept], np.where(is_free[more.after], more.value, LOOSE)),
            len(more.value),
        )

    def max_lags(self) -> Links:
        return self._by_gaps(row_of_each(self.network.max_lags), *self.network.max_lags[1:], False)

    def latest_finishes(self) -> Ints:
        return self.network.latest + self.network.duration

    def has_dates_before(self, deadline: int) -> bool:
        return bool((self.network.latest < min(deadline, NEVER // 2) - self.network.tail).any())

    def _by_gaps(self, before: Ints, after: Ints, gap: Ints, mirrored: bool) -> Links:
        duration = self.network.duration
        if mirrored:
            before, after, gap = after, before, gap + duration[after] - duration[before]
        return Links(before, after, gap, gap < 0)


class UnevenBuilder(Builder):
    def __init__(self, network: Network, timing: Timing, recount: Recount) -> None:
        super().__init__(network, timing)
        self._recount, self._clock = recount, clock_for(recount.problem.calendars, network.critical_path)
        self._links = timing.links

    def new_profile(self) -> UnevenProfile:
        return new_uneven_profile(self._recount, self.network, self._clock)

    def links(self, *, mirrored: bool) -> Links:
        return coded_links(self._links, mirrored=mirrored)

    def alternative_links(self, *, mirrored: bool) -> Links:
        return coded_links(self._alternative_links, mirrored=mirrored)

    def max_lags(self) -> Links:
        return coded_links(self._recount.problem.max_lags, mirrored=False)

    def latest_finishes(self) -> Ints:
        return self._recount.finishes(self.network.latest)

    def has_dates_before(self, deadline: int) -> bool:
        return bool((self._recount.finish_by < deadline).any())


class ModalBuilder(Builder):
    """`network` is that of the relaxation."""

    _has_modes = True

    def __init__(self, network: Network, modes: ModeRows) -> None:
        super().__init__(network, modes.timing)
        self._modes, self._links, self._lags = modes, modes.timing.links, list[Link]()
        if max_lags := modes.timing.rules.problem.max_lags:
            # A lead is kept as well that way, and then leaves the list free.
            self._lags = [*max_lags, *(link for link in self._links if link.lag < 0)]
            self._links = [link for link in self._links if link.lag >= 0]

    @cached_property
    def mode_table(self) -> ModeTable:
        return new_mode_table(self._modes)

    @cached_property
    def rows(self) -> Network:
        needs, resources = self.mode_table.needs, len(self.network.unit)
        users = sparse_rows(resources, needs.index, row_of_each(needs), needs.value)
        return self.network._replace(duration=self._modes.recount.duration, demands=needs, users=users)

    def new_profile(self) -> ModalProfile:
        modes, loads = self._modes, None
        if modes.flat.is_uneven:
            # Slower modes make a schedule longer than the least critical path suggests.
            clock = clock_for(modes.flat.calendars, self.network.critical_path * 2)
            loads = new_uneven_profile(modes.recount, self.rows, clock)
        # A pass may go on from a release that lags raised, and a mirrored one from where a forward one ended.
        horizon = NEVER // 2 if loads else modes.longest_makespan
        profile = loads or new_profile(self.rows, (3 if self._lags else 2) * horizon)
        forwards, backwards = (coded_links(self._lags, mirrored=mirrored) for mirrored in (False, True))
        return new_modal_profile(
            profile, self.mode_table, new_lags(forwards, backwards, self.pinned(), horizon)
        )

    def links(self, *, mirrored: bool) -> Links:
        return coded_links(self._links, mirrored=mirrored)

    def alternative_links(self, *, mirrored: bool) -> Links:
        return coded_links(self._alternative_links, mirrored=mirrored)

    def pinned(self) -> Flags:
        """A link to a finish binds by the mode, which its predecessor's latest start knows nothing of."""
        is_pinned, counts = super().pinned(), np.diff(self._modes.first)
        for link in self._modes.timing.links:
            is_pinned[link.successor] &= not (link.to_finish and counts[link.successor] > 1)
        return is_pinned

    def latest_finishes(self) -> Ints:
        modes = self._modes
        return np.maximum.reduceat(modes.recount.finishes(modes.latest), modes.first[:-1])

    def has_dates_before(self, deadline: int) -> bool:
        return bool((self._modes.recount.finish_by < deadline).any())


def builder_for(network: Network, timing: Timing, recount: Recount, modes: ModeRows | None) -> Builder:
    if modes is not None or recount.problem.max_lags:
        return ModalBuilder(network, modes or ModeRows(recount.problem, timing))
    return ordinary_builder(network, timing, recount)


def ordinary_builder(network: Network, timing: Timing, recount: Recount) -> Builder:
    if recount.problem.is_uneven:
        return UnevenBuilder(network, timing, recount)
    return Builder(network, timing)


def rows_in(profile: AnyProfile) -> Ints:
    """The array that holds its modes. Empty if it has none."""
    return profile.choice.rows if isinstance(profile, ModalProfile) else ints([])


@inline_kernel
def _plain_lateness_cost(profile: Profile, network: Network) -> float:
    return float(network.tardiness_price * max(0, profile.extent.makespan - network.due))


@inline_kernel
def _modal_peaks(profile: ModalProfile, peaks: Ints) -> None:
    peaks_of(profile.loads, peaks)


@inline_kernel
def _modal_lateness_cost(profile: ModalProfile, network: Network) -> float:
    return float(lateness_cost_of(profile.loads, network))


build_schedule = by_first_argument(
    {Profile: serial_schedule, UnevenProfile: uneven.uneven_schedule, ModalProfile: modal_schedule}
)
#: These two are of the schedule that was built last.
peaks_of = by_first_argument(
    {Profile: read_peaks, UnevenProfile: uneven.uneven_peaks, ModalProfile: _modal_peaks}
)
lateness_cost_of = by_first_argument(
    {
        Profile: _plain_lateness_cost,
        UnevenProfile: uneven.uneven_lateness_cost,
        ModalProfile: _modal_lateness_cost,
    }
)
