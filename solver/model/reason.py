"""Why a problem has no schedule, as facts. Amounts are in units of demand, and times are ticks."""

from typing import NamedTuple

from lowpeak.solver.model.problem import Link


class Oversized(NamedTuple):
    """One activity needs more than a resource's `max`."""

    resource: int
    activity: int
    amount: int


class Unavailable(NamedTuple):
    """From `time` on a resource has less than an activity needs, and that cannot be done before."""

    resource: int
    activity: int
    amount: int
    time: int


class Exhausted(NamedTuple):
    """The activities use up more than a resource's `max`, whichever modes they have."""

    resource: int
    amount: int


class Overrun(NamedTuple):
    """At its earliest, an activity finishes after the deadline, or else after its own `finish_by`."""

    activity: int
    finish: int
    is_of_deadline: bool


class Clash(NamedTuple):
    """Their dates force activities to run at once, and together they pass a `max`."""

    resource: int
    activities: tuple[int, ...]
    amount: int
    time: int


class TooTight(NamedTuple):
    """Links and maximum lags that no starts keep. The last is a maximum lag, which is `excess` too short."""

    cycle: tuple[Link, ...]
    #: In its own time. With several calendars it is that of the earliest starts, and may be 0 or less.
    excess: int


class Crowded(NamedTuple):
    """Even by themselves, these activities cannot keep their maximum lags within those resources' limits."""

    activities: tuple[int, ...]
    resources: tuple[int, ...]


class NoOrder(NamedTuple):
    """A complete search found nothing within the limits of these resources."""

    resources: tuple[int, ...]


class SoonestFinish(NamedTuple):
    """What the limits allow, with the activity and the finish of each `finish_by` that it misses."""

    finish: int
    is_proved: bool
    late: tuple[tuple[int, int], ...]


class Unsure(NamedTuple):
    """No schedule was found that meets its date with the confidence. This is the greatest chance."""

    chance: float
    #: Whether it is that of unlimited crews, and falls short by more than luck can explain.
    is_of_any_crews: bool


class SoonestSure(NamedTuple):
    """A date that a schedule within the limits meets with the confidence."""

    finish: int


Fact = (
    Oversized
    | Exhausted
    | Unavailable
    | Overrun
    | Clash
    | TooTight
    | Crowded
    | NoOrder
    | SoonestFinish
    | Unsure
    | SoonestSure
)
Reason = tuple[Fact, ...]
