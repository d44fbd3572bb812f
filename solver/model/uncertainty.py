"""What may turn out otherwise than a problem says, in its numbers."""

from dataclasses import dataclass
from typing import NamedTuple

from lowpeak.solver.model.problem import Link


class Spread(NamedTuple):
    """A triangular multiple of a duration, most likely 1."""

    low: float = 1.0
    high: float = 1.0


class Delay(NamedTuple):
    activities: tuple[int, ...]
    #: In each one's own time. A milestone's runs on the calendar of the periods.
    length: int


class Loss(NamedTuple):
    """Units that are out of use for `length`, somewhere between two times."""

    resource: int
    units: int
    begin: int
    end: int
    #: In the own time of the calendar of the periods. None is all the way from `begin` to `end`.
    length: int | None = None


class Risk(NamedTuple):
    probability: float
    #: All such links, with the problem's own, must form no cycle.
    effect: Delay | Loss | Link


@dataclass(frozen=True, slots=True)
class Uncertainty:
    #: Of the first activities, whichever modes they have. Any others are certain.
    spreads: tuple[Spread, ...]
    #: Of a Gaussian copula, between any two durations.
    correlation: float = 0.0
    risks: tuple[Risk, ...] = ()


class Wish(NamedTuple):
    """That a schedule meets a date with a chance."""

    uncertainty: Uncertainty
    confidence: float
    #: With None, the soonest date that is that sure is wanted, whatever the cost.
    date: int | None
