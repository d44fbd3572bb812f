"""The builder that suits a problem. A kernel that calls these is compiled only for the kind that it meets."""

import numpy as np

from lowpeak.solver.builders.anchors import LOOSE, Anchored, new_anchored
from lowpeak.solver.builders.serial import Profile, new_profile, read_peaks, serial_schedule
from lowpeak.solver.builders.uneven import serial as uneven
from lowpeak.solver.builders.uneven.links import Links, coded_links
from lowpeak.solver.builders.uneven.profile import UnevenProfile, clock_for, new_uneven_profile
from lowpeak.solver.kernels.jit import by_first_argument, inline_kernel
from lowpeak.solver.model.network import Flags, Ints, Network, ints, open_alternatives, row_of_each
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.model.recount import Recount
from lowpeak.solver.model.timing import Timing

AnyProfile = Profile | UnevenProfile


class Builder:
    """Of a plain problem, or of the likeness of an uneven one."""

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

    def new_anchored(self, *, mirrored: bool = False, pinned: Flags | None = None) -> Anchored:
        """No link binds an activity that is `pinned`, and the windows stand in for its links to others."""
        count = len(self.network.duration)
        is_free = np.ones(count, np.bool_) if pinned is None else ~pinned
        links, more = self.links(mirrored=mirrored), self.alternative_links(mirrored=mirrored)
        kept = is_free[links.before] & is_free[links.after]
        return new_anchored(
            count,
            np.append(links.before[kept], more.before),
            np.append(links.after[kept], more.after),
            np.append(links.value[kept], np.where(is_free[more.after], more.value, LOOSE)),
            len(more.value),
        )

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

    def latest_finishes(self) -> Ints:
        return self._recount.finishes(self.network.latest)

    def has_dates_before(self, deadline: int) -> bool:
        return bool((self._recount.finish_by < deadline).any())


def builder_for(network: Network, timing: Timing, recount: Recount) -> Builder:
    if recount.problem.is_uneven:
        return UnevenBuilder(network, timing, recount)
    return Builder(network, timing)


@inline_kernel
def _plain_lateness_cost(profile: Profile, network: Network) -> float:
    return float(network.tardiness_price * max(0, profile.extent.makespan - network.due))


build_schedule = by_first_argument({Profile: serial_schedule, UnevenProfile: uneven.uneven_schedule})
#: These two are of the schedule that was built last.
peaks_of = by_first_argument({Profile: read_peaks, UnevenProfile: uneven.uneven_peaks})
lateness_cost_of = by_first_argument(
    {Profile: _plain_lateness_cost, UnevenProfile: uneven.uneven_lateness_cost}
)
