"""The checker's count of who is on site when, under hire."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import floor

from lowpeak.service.project.arithmetic import ceil_div
from lowpeak.service.project.limits import MONEY_DECIMALS
from lowpeak.service.project.model import Resource
from lowpeak.service.project.timeline import Name, Timeline
from lowpeak.service.results.loads import GRAIN, Load


@dataclass(frozen=True, slots=True)
class Stay:
    """So many hired units are on site between two times."""

    start: int
    finish: int
    units: int
    #: Those that are paid.
    periods: int


@dataclass(frozen=True, slots=True)
class Hire:
    stays: list[Stay]
    work: Fraction
    idle: Fraction
    mobilisation: Fraction

    @property
    def cost(self) -> Fraction:
        return self.work + self.idle + self.mobilisation


def hire_of(timeline: Timeline, resource: Resource, calendar: Name, load: Load) -> Hire:
    """Its periods are those of `calendar`, which works whenever any demand on the resource does."""
    ticks, rate = timeline.ticks_a_period, Fraction(resource.period_cost or 0)
    fare = None if resource.mobilisation_cost is None else Fraction(resource.mobilisation_cost)
    #: A unit leaves during a gap of more periods than this.
    patience = None if fare is None or not rate else floor(fare / rate)
    changes: Counter[int] = Counter()
    #: A stack of pairs: some units, and when they were last needed. The latest is on top.
    last_needed: list[tuple[int, int]] = []
    arrivals = grains_worked = 0

    def stay(units: int, begin: int, end: int) -> None:
        changes[begin] += units
        changes[end] -= units

    for start, finish, grains in load.pieces:
        first, last = timeline.worked(calendar, start), timeline.worked(calendar, finish)
        begin, end = first // ticks, ceil_div(last, ticks)
        hired = max(0, grains - resource.owned * GRAIN)
        grains_worked += hired * (last - first)
        needed = wanted = ceil_div(hired, GRAIN)
        while wanted:
            band, since = last_needed.pop() if last_needed else (wanted, None)
            units = min(band, wanted)
            if band > units and since is not None:
                last_needed.append((band - units, since))
            has_left = since is None or (patience is not None and begin - since > patience)
            if has_left:
                arrivals += units
            stay(units, begin if since is None or has_left else since, end)
            wanted -= units
        if needed:
            last_needed.append((needed, end))

    stays: list[Stay] = []
    on_site = paid = 0
    times = sorted(time for time, change in changes.items() if change)
    for begin, end in pairwise(times):
        if on_site := on_site + changes[begin]:
            paid += on_site * (end - begin)
            stays.append(
                Stay(
                    timeline.resumes(calendar, begin * ticks),
                    timeline.reaches(calendar, end * ticks),
                    on_site,
                    end - begin,
                )
            )
    work = Fraction(floor(rate * grains_worked * 10**MONEY_DECIMALS / (GRAIN * ticks)), 10**MONEY_DECIMALS)
    return Hire(stays, work, rate * paid - work, (fare or Fraction(0)) * arrivals)
