"""The adjustments as a record, and how one set overrides another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from lowpeak.service.planning.adjustments.crew import merged_crew
from lowpeak.service.planning.file_terms import AT_HAND
from lowpeak.service.planning.pins import When
from lowpeak.service.project.exact_json import Document

#: The adjustments by resource, and the field that each sets.
RESOURCE_FIELDS = {
    "prices": "unit_cost",
    "period_costs": "period_cost",
    "mobilisation_costs": "mobilisation_cost",
    "owned": "owned",
    "max": "max",
}


@dataclass(frozen=True)
class Adjustments:
    """A resource is named by its id, or else by its name or id in any letter case."""

    prices: Mapping[str, Decimal] = field(default_factory=dict)
    owned: Mapping[str, int] = field(default_factory=dict)
    #: In these two, None removes the price.
    period_costs: Mapping[str, Decimal | None] = field(default_factory=dict)
    mobilisation_costs: Mapping[str, Decimal | None] = field(default_factory=dict)
    #: `project` or `stay`: how a file's rates become prices.
    pay: str | None = None
    #: `file` takes the file's units as each resource's max. `at hand` does so only where there is none.
    #: `given` takes none.
    limits: str | None = None
    #: Whether the project is to be levelled, for which it needs no date.
    is_level: bool = False
    #: By activity: where it is held. None is its planned start.
    pins: Mapping[str, When | None] = field(default_factory=dict)
    #: The activities whose pins come off, before any new pin is set.
    remove_pins: Sequence[str] = ()
    #: By activity, its new `not_before`, `finish_by` and `start`. None drops one.
    constraints: Mapping[str, Mapping[str, When | None]] = field(default_factory=dict)
    #: The ranges within which crews may change, as `CrewSchema` loads them.
    crew: Mapping[str, Any] | None = None
    #: By activity, the mode that it must have. None frees it.
    modes: Mapping[str, str | None] = field(default_factory=dict)
    #: As `MaxLagSchema` loads them. Of two for one link, the later holds.
    max_lags: Sequence[Mapping[str, Any]] = ()
    #: None lifts a resource's max.
    max: Mapping[str, int | None] = field(default_factory=dict)
    #: By resource, ranges as a project has them, in place of its own.
    available: Mapping[str, Sequence[Document]] = field(default_factory=dict)
    #: The resources that count. The others are dropped, with the demands on them.
    resources: Sequence[str] | None = None
    #: A period or an ISO date. Where lateness has no price, it becomes the deadline.
    due: int | str | None = None
    deadline: int | str | None = None
    #: Sets `due` to this many times the critical path, rounded down.
    due_factor: Decimal | None = None
    tardiness_cost: Decimal | None = None
    #: These three are as a project has them, in place of its own.
    uncertainty: str | Mapping[str, Any] | None = None
    risks: Sequence[Document] | None = None
    confidence: Decimal | None = None
    #: By activity, as `GivenEstimateSchema` loads them. None drops one.
    estimates: Mapping[str, Mapping[str, Decimal | str] | None] = field(default_factory=dict)
    #: By activity, its new `duration` and `demands`.
    activities: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    #: As `ProgressReportSchema` loads it. `intake` applies it, by the code that reads a file's progress.
    progress: Mapping[str, Any] | None = None
    freeze: When | None = None
    #: The members that the project is to lose, such as its `deadline`; and `crew`.
    removed: frozenset[str] = frozenset()

    def overridden_by(self, other: "Adjustments") -> "Adjustments":
        changes = {key: value for key, value in vars(other).items() if value is not None}
        changes |= {
            key: {**getattr(self, key), **getattr(other, key)}
            for key in (
                *RESOURCE_FIELDS,
                "available",
                "pins",
                "constraints",
                "modes",
                "estimates",
                "activities",
            )
        }
        changes["max_lags"] = (*self.max_lags, *other.max_lags)
        if self.crew and other.crew:
            changes["crew"] = merged_crew(self.crew, other.crew)
        if other.due is not None or other.due_factor is not None:
            changes |= {"due": other.due, "due_factor": other.due_factor}
        changes |= dict.fromkeys(other.removed)
        changes["removed"] = other.removed | {key for key in self.removed if key not in changes}
        return replace(self, **changes)

    def around_progress(self) -> tuple["Adjustments", "Adjustments"]:
        """Those that say what the work is, to come before its progress; and those that date what is left."""
        dating = ("due", "deadline", "due_factor", "tardiness_cost", "pins", "constraints", "is_level")
        before = replace(self, **{key: getattr(Adjustments(), key) for key in dating})
        after = Adjustments(removed=self.removed & set(dating), **{key: getattr(self, key) for key in dating})
        return replace(before, removed=self.removed - set(dating)), after

    @property
    def changes_work(self) -> bool:
        """If so, the result's dates would not hold in the file that the plan came from."""
        return bool(self.activities or self.progress)

    def in_former_modes(self, schedule: Any) -> "Adjustments":
        """Work that has begun is in the mode that the schedule gave it, unless the progress says another."""
        if self.progress is None or not isinstance(schedule, list):
            return self
        entries = (each for each in schedule if isinstance(each, dict) and isinstance(each.get("mode"), str))
        return replace(
            self, progress={**self.progress, "modes": {str(e.get("id")): e["mode"] for e in entries}}
        )


def for_levelling(adjustments: Adjustments | None) -> Adjustments:
    """`level` works with the crews at hand: each resource's max, or else the units that its file has."""
    given = adjustments or Adjustments()
    return replace(given, limits=given.limits or AT_HAND, is_level=True)
