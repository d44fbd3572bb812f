"""Which activities have another mode than their own, and what each change is for."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from math import ceil

from lowpeak.service.project.model import Activity, Mode, Project
from lowpeak.service.project.names import activity_names, resource_names
from lowpeak.service.project.phrases import listed, units_text
from lowpeak.service.results.checker import Audit, uses_by, uses_of
from lowpeak.service.results.lengths import length_text
from lowpeak.service.results.loads import Use, load_of
from lowpeak.service.results.needs import greatest_units
from lowpeak.service.results.records import ModeChange
from lowpeak.service.results.tally import money_text

_MOST_NAMED = 4


def mode_changes(project: Project, audit: Audit) -> list[ModeChange]:
    """`project` is in the schedule's modes. Those that spare the dearest units come first."""
    if not (changed := [a for a in project.work if a.modes and a.mode != a.modes[0].id]):
        return []
    words, prices = (
        _Words(project, audit),
        {r.id: r.unit_cost + (r.period_cost or 0) for r in project.resources},
    )
    return sorted(
        map(words.of, changed),
        key=lambda change: (-sum(prices[r] * n for r, n in change["spares"].items()), -len(change["spares"])),
    )


class _Words:
    def __init__(self, project: Project, audit: Audit) -> None:
        self._project, self._audit = project, audit
        self._names, self._resource_names = activity_names(project), resource_names(project)
        self._resources = {resource.id: resource for resource in project.resources}
        self._uses = uses_of(project, {name: span.start for name, span in audit.spans.items()})

    def of(self, activity: Activity) -> ModeChange:
        own, now = activity.modes[0], next(mode for mode in activity.modes if mode.id == activity.mode)
        spares, (before, after) = dict(self._spared(activity)), map(_crews, (own, now))
        named = [name for name in {**before, **after} if before.get(name) != after.get(name)]
        # A foreman's share of a unit follows the crew, and says nothing more.
        named = [name for name in named if ceil(before.get(name, 0)) != ceil(after.get(name, 0))] or named
        is_plain = len({*before, *after}) == 1

        def way(mode: Mode, crews: Mapping[str, Decimal]) -> str:
            units = [
                units_text(crews.get(name, 0)) + ("" if is_plain else f" {self._resource_names[name]}")
                for name in named
            ]
            length = length_text(self._project, mode.duration, activity.calendar)
            return f"{length} with {listed(units, most=_MOST_NAMED)}" if units else length

        change = f"takes {way(now, after)}, not {way(own, before)}"
        if not named and now.duration == own.duration:
            change = f"is done as {now.id}, not as {own.id}"
        return {
            "id": activity.id,
            "was": own.id,
            "now": now.id,
            "spares": spares,
            "message": f"{self._names[activity.id]} {change}, {self._purpose(activity, own, now, spares)}.",
        }

    def _spared(self, activity: Activity) -> Iterator[tuple[str, int]]:
        """By how much each capacity would rise if it alone went back to its own mode, at the same start."""
        timeline, own = self._project.timeline, activity.in_mode(activity.modes[0].id)
        restored: dict[str, list[Use]] = {}
        for name, use in uses_by(timeline, own, self._audit.spans[activity.id].start):
            restored.setdefault(name, []).append(use)
        for name, uses in restored.items():
            begin, end = min(use.start for use in uses), max(use.finish for use in uses)
            beside = [
                u for u in self._uses[name] if u.start < end and begin < u.finish and u.activity != own.id
            ]
            if (rise := load_of(timeline, [*beside, *uses]).capacity - self._audit.usage[name].capacity) > 0:
                yield name, rise
        for name, total in own.uses.items():
            usage = self._audit.usage[name]
            more = total - activity.uses.get(name, 0)
            if (rise := ceil(usage.peak + Fraction(more)) - usage.capacity) > 0:
                yield name, rise

    def _purpose(self, activity: Activity, own: Mode, now: Mode, spares: Mapping[str, int]) -> str:
        if activity.fixed_mode is not None:
            return "as you asked"
        over, saved = [], []
        for name, units in spares.items():
            resource, needed = self._resources[name], self._audit.usage[name].capacity + units
            if resource.max is not None and needed > resource.max:
                over.append(self._resource_names[name])
            elif needed > resource.owned:
                saved.append(f"{units:,} {self._resource_names[name]}")
        gains = [f"keeps within the limit of {listed(over, most=_MOST_NAMED)}"] if over else []
        gains += [f"saves {listed(saved, most=_MOST_NAMED)}"] if saved else []
        gains += [f"costs {money_text(own.cost - now.cost)} less"] if now.cost < own.cost else []
        if now.duration < own.duration:
            gains.append(
                f"gains {length_text(self._project, own.duration - now.duration, activity.calendar)}"
            )
        return f"which {' and '.join(gains)}" if gains else "to fit in with the work around it"


def _crews(mode: Mode) -> dict[str, Decimal]:
    return {name: greatest_units(demand) for name, demand in mode.demands.items() if demand and mode.duration}
