"""The ways to do one activity's work with larger or smaller crews."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from lowpeak.service.project.arithmetic import ceil_div
from lowpeak.service.project.limits import DEMAND_DECIMALS, MAX_DEMAND, MAX_PERIODS
from lowpeak.service.project.model import Activity, Demand, Part
from lowpeak.service.results.needs import greatest_units

MOST_SIZES = 8
#: Of a crew with more whole sizes than this, only so many are looked at.
_MOST_TRIED = 500
#: Parts begin and end on whole periods, which may take a little longer than their work alone.
_MOST_LENGTHENINGS = 20


class Range(NamedTuple):
    """Multiples of a crew's planned size."""

    min: Decimal
    max: Decimal


class Sized(NamedTuple):
    duration: int
    demands: dict[str, Demand]


def other_sizes(
    activity: Activity, ranges: Mapping[str, Range], binding: Mapping[str, Range], day: int
) -> list[Sized]:
    """From the shortest to the longest. With its own there are at most `MOST_SIZES`.

    The demands in `ranges` each give sizes, and the others follow. Those in `binding` never leave that range.
    """
    step = day if activity.duration % day == 0 else 1
    found = {d for name, r in ranges.items() for d in _durations(activity, activity.demands[name], r, step)}
    shortest = max(
        (_least_duration(activity, activity.demands[name], Fraction(r.max)) for name, r in binding.items()),
        default=0,
    )
    durations = sorted({activity.duration, *(d for d in found if shortest <= d <= MAX_PERIODS)})
    sizes = (_sized(activity, duration, binding) for duration in _spread(durations, activity.duration))
    return [size for size in sizes if max(map(greatest_units, size.demands.values())) <= MAX_DEMAND]


def _least_duration(activity: Activity, demand: Demand, multiple: Fraction) -> int:
    """In which no more than that multiple of the crew does the work."""
    units = Fraction(greatest_units(demand))
    most = floor(units * multiple) if units.denominator == 1 else units * multiple
    return ceil(units * activity.duration / most) if units else 0


def _durations(activity: Activity, demand: Demand, allowed: Range, step: int) -> Iterator[int]:
    """For each whole number of units in the range, the least multiple of `step` in which they do the work."""
    planned = Fraction(greatest_units(demand))
    fewest, most = max(1, ceil(planned * Fraction(allowed.min))), floor(planned * Fraction(allowed.max))
    for units in (
        {*range(fewest, most + 1, 1 + (most - fewest) // _MOST_TRIED), most} if fewest <= most else ()
    ):
        duration = step * ceil(planned * activity.duration / units / step)
        for _ in range(_MOST_LENGTHENINGS if isinstance(demand, tuple) and units < planned else 0):
            if greatest_units(_stretched(demand, activity.duration, duration)) <= units:
                break
            duration += step
        yield duration


def _spread(durations: list[int], own: int) -> list[int]:
    """Evenly, with both ends. Its own takes the nearest place, and is left out."""
    last, place = len(durations) - 1, durations.index(own)
    places = [round(last * n / (MOST_SIZES - 1)) for n in range(MOST_SIZES)]
    if last >= MOST_SIZES and place not in places:
        places.remove(min(places[1:-1], key=lambda other: abs(other - place)))
    return [durations[other] for other in sorted(set(places)) if other != place]


def _sized(activity: Activity, duration: int, binding: Mapping[str, Range]) -> Sized:
    return Sized(
        duration,
        {
            name: _stretched(demand, activity.duration, duration, binding[name].min if name in binding else 0)
            for name, demand in activity.demands.items()
        },
    )


def _stretched(demand: Demand, before: int, after: int, least: Decimal | int = 0) -> Demand:
    """The same work in another time, by no less than that multiple of its units. Parts keep their places."""

    def units_for(units: Decimal, was: int, now: int) -> Decimal:
        exact = Fraction(units) * max(Fraction(was, now), Fraction(least))
        decimals = 0 if units == int(units) else DEMAND_DECIMALS
        return Decimal(ceil(exact * 10**decimals)).scaleb(-decimals)

    def moved(part: Part, is_alone: bool) -> Part:
        begin, end = (ceil_div(time * after, before) for time in (part.offset, part.offset + part.duration))
        length = ceil_div(part.duration * after, before) if is_alone else max(1, end - begin)
        units = units_for(part.units, part.duration, length)
        return part._replace(units=units, offset=min(begin, after - length), duration=length)

    if isinstance(demand, tuple):
        return tuple(moved(part, len(demand) == 1) for part in demand)
    return units_for(demand, before, after)
