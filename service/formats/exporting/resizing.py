"""How a task's assignments change when its activity has another mode than its file."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from lowpeak.service.formats.plans.plan import Assignment
from lowpeak.service.project.model import Activity, Demand, Part


class Scaling(NamedTuple):
    """What an assignment's units, its length and its delay are multiplied by."""

    units: Decimal
    length: Decimal
    delay: Decimal

    @property
    def work(self) -> Decimal:
        return self.units * self.length


class Reshaping(NamedTuple):
    """Of all of a task's work for one resource. Times are minutes from the task's start."""

    units: Decimal
    #: In rising order: the task's ends and those of its parts, and where each comes to lie.
    before: Sequence[Decimal]
    after: Sequence[Decimal]

    def moved(self, time: Decimal | int) -> Decimal:
        """A time within a part stays within it, so that no assignment reaches into a lower one."""
        before, after = self.before, self.after
        last = min(max(1, bisect_right(before, time)), len(before) - 1)
        share = (time - before[last - 1]) / (before[last] - before[last - 1])
        return after[last - 1] + share * (after[last] - after[last - 1])

    def scaling_of(self, pieces: Sequence[Assignment]) -> Scaling:
        """For the pieces of one of the file's assignments."""
        whole = self.before[-1]
        begin = min((piece.offset for piece in pieces), default=Decimal(0))
        end = max((whole if p.minutes is None else p.offset + p.minutes for p in pieces), default=whole)
        stretch = self.after[-1] / whole
        length = (self.moved(end) - self.moved(begin)) / (end - begin) if begin < end else stretch
        return Scaling(self.units, length, self.moved(begin) / begin if begin else stretch)


class Resizing(NamedTuple):
    """A task's duration in its file and in its new mode, in minutes."""

    former_minutes: Decimal
    minutes: Decimal
    by_resource: Mapping[str, Reshaping]

    def of(self, resource: str | None) -> Reshaping:
        """A material, or a resource that does not count, keeps its work."""
        ends = (Decimal(0), self.former_minutes), (Decimal(0), self.minutes)
        return self.by_resource.get(resource or "") or Reshaping(self.former_minutes / self.minutes, *ends)


def resizing_of(activity: Activity, former_minutes: Decimal, minutes: int) -> Resizing | None:
    """`activity` is in its new mode. None if that is its own."""
    if not (activity.modes and former_minutes and minutes) or activity.mode == activity.modes[0].id:
        return None
    own, by_resource = activity.modes[0], {}
    for name, demand in own.demands.items():
        was, now = _parts(demand, own.duration), _parts(activity.demands.get(name, ()), activity.duration)
        if not (pairs := [(old, new) for old, new in zip(was, now, strict=False) if old.units]):
            continue
        ends = {old.offset: new.offset for old, new in pairs}
        ends |= {old.offset + old.duration: new.offset + new.duration for old, new in pairs}
        ends |= {0: 0, own.duration: activity.duration}
        by_resource[name] = Reshaping(
            # Each part was rounded up by itself, and an assignment must stay within them all.
            min(new.units / old.units for old, new in pairs),
            [former_minutes * end / own.duration for end in sorted(ends)],
            [Decimal(minutes) * ends[end] / activity.duration for end in sorted(ends)],
        )
    return Resizing(former_minutes, Decimal(minutes), by_resource)


def _parts(demand: Demand, duration: int) -> Sequence[Part]:
    return demand if isinstance(demand, tuple) else [Part(demand, 0, duration, None)]


def plain_number(number: Decimal) -> str:
    return f"{round(number, 8).normalize():f}"
