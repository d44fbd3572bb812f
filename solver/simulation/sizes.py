"""How many runs each purpose gets, and from which draws. No two purposes share any."""

from math import sqrt
from typing import NamedTuple

#: For 95%.
_DEVIATIONS = 1.96


class Sample(NamedTuple):
    """Which runs to make. Of two samples with one seed, the smaller is the beginning of the larger."""

    seed: tuple[int, ...]
    runs: int

    def cut_to(self, runs: int) -> "Sample":
        return self._replace(runs=min(self.runs, runs))


def runs_within(cells: int, activities: int, least: int, most: int) -> int:
    """As many as draw that many durations."""
    return max(least, min(most, cells // max(1, activities)))


def reported_sample(seed: int, activities: int, runs: int | None = None) -> Sample:
    """The search never sees it, or the chance that a result states would be too high."""
    affordable = runs_within(5_000_000, activities, 200, 4000)
    return Sample(
        (seed, 0), runs or next(runs for runs in (4000, 2000, 1000, 500, 200) if runs <= affordable)
    )


def steering_sample(seed: int, activities: int) -> Sample:
    """The search compares its schedules on it, and so fits them to it."""
    return Sample((seed, 1), runs_within(200_000, activities, 50, 1000))


def judging_sample(seed: int, activities: int) -> Sample:
    """It decides whether a schedule is sure enough."""
    return Sample((seed, 2), runs_within(2_000_000, activities, 200, 10_000))


def sampling_error(chance: float, runs: int) -> float:
    """The longer side of Wilson's interval, which unlike the usual one does not vanish at 0 and 1."""
    weight = _DEVIATIONS**2 / runs
    half = sqrt(weight * chance * (1 - chance) + weight**2 / 4)
    return (half + weight * abs(chance - 0.5)) / (1 + weight)
