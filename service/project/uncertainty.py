"""What may turn out otherwise than a project says."""

from decimal import Decimal
from typing import NamedTuple


class Spread(NamedTuple):
    """Each duration is a triangular multiple of the planned one, most likely 1."""

    min: Decimal = Decimal(1)
    max: Decimal = Decimal(1)
    #: Of a Gaussian copula, between any two activities.
    correlation: Decimal = Decimal(0)


#: `benchmarks/uncertainty/calibration.py` fits it to finished projects.
TYPICAL = Spread(Decimal("0.5"), Decimal("1.6"), Decimal("0.6"))


class Estimate(NamedTuple):
    """In periods, around the duration of the activity's own mode. Its other modes vary in proportion."""

    min: Decimal
    max: Decimal


class Delay(NamedTuple):
    activities: tuple[str, ...]
    duration: int


class Loss(NamedTuple):
    resource: str
    units: int
    begin: int
    end: int
    #: With one, the units are lost for only so many periods, anywhere between those two times.
    duration: int | None = None


class ExtraLink(NamedTuple):
    predecessor: str
    successor: str
    type: str = "FS"
    lag: int = 0


class Risk(NamedTuple):
    probability: Decimal
    effect: Delay | Loss | ExtraLink
