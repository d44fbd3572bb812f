"""Puts the solver's facts of why there is no schedule into a planner's words, each with what may be eased."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import ceil, floor

from lowpeak.service.planning.compilation import Compiled
from lowpeak.service.planning.lag_words import LagWords
from lowpeak.service.project.limits import DEMAND_DECIMALS
from lowpeak.service.project.model import Activity, Project
from lowpeak.service.project.money import printed
from lowpeak.service.project.names import activity_names, resource_names
from lowpeak.service.project.phrases import chance_text, confidence_text, listed, units_text
from lowpeak.service.results.causes import Cause, Remedy, SmallerCrews, Soonest
from lowpeak.service.results.dates import date_of, promise_text, spelt
from lowpeak.service.results.needs import greatest_units
from lowpeak.solver.bounds.infeasibility import limited_resources
from lowpeak.solver.model.reason import (
    Clash,
    Crowded,
    Exhausted,
    NoOrder,
    Overrun,
    Oversized,
    Reason,
    SoonestFinish,
    SoonestSure,
    TooTight,
    Unavailable,
    Unsure,
)
from lowpeak.solver.model.rules import UnevenRules
from lowpeak.solver.model.timing import Timing

#: Tracing a chain takes a pass over every link.
_MOST_CHAINS = 10
_LONGEST_CHAIN_SHOWN = 3
#: Of the activities whose dates one cause offers to ease.
_MOST_DATED = 20


class CauseWords:
    def __init__(self, project: Project, compiled: Compiled, timing: Timing) -> None:
        self._project, self._problem, self._timing = project, compiled.problem, timing
        self._names, self._resource_names = activity_names(project), resource_names(project)
        by_id = {activity.id: activity for activity in project.activities}
        #: By node of the problem.
        self._owners = [by_id[name] for name in compiled.owner_ids]
        self._lags = LagWords(project, compiled)

    def causes(self, reason: Reason) -> list[Cause]:
        """One for each resource and kind of fact, and one for each date that is missed."""
        oversized: dict[int, list[Oversized]] = {}
        unavailable: dict[int, list[Unavailable]] = {}
        for fact in reason:
            if isinstance(fact, Oversized):
                oversized.setdefault(fact.resource, []).append(fact)
            elif isinstance(fact, Unavailable):
                unavailable.setdefault(fact.resource, []).append(fact)
        overruns = [fact for fact in reason if isinstance(fact, Overrun)]
        return [
            *(self._demand(facts) for _, facts in sorted(oversized.items())),
            *(self._total(fact) for fact in reason if isinstance(fact, Exhausted)),
            *(self._availability(facts) for _, facts in sorted(unavailable.items())),
            *(self._lags.too_tight(fact) for fact in reason if isinstance(fact, TooTight)),
            *(self._overrun(fact, is_traced=place < _MOST_CHAINS) for place, fact in enumerate(overruns)),
            *(
                self._clash(fact)
                for fact in reason
                if isinstance(fact, Clash) and self._needs_more(fact, oversized.get(fact.resource, ()))
            ),
            *(self._crowded(fact) for fact in reason if isinstance(fact, Crowded)),
            *(self._no_order(fact) for fact in reason if isinstance(fact, NoOrder)),
            *(self._unsure(fact) for fact in reason if isinstance(fact, Unsure)),
        ]

    def nothing_found(self, algorithm: str) -> Cause:
        advice = "Allow more time" if algorithm == "auto" else "Try the algorithm auto"
        message = (
            "The search found no schedule that keeps every date and limit, and did not prove that there is "
            f"none. {advice}, or ease a date or a limit."
        )
        return self._of_all_limits("search", message, limited_resources(self._problem))

    def soonest(self, fact: SoonestFinish) -> Soonest:
        late = {self._owners[node].id: finish for node, finish in fact.late}
        remedies = [self._moved("finish_by", name, finish) for name, finish in late.items()]
        if self._project.deadline is not None and fact.finish > self._project.deadline:
            remedies.insert(0, self._moved("deadline", None, fact.finish))
        claim = "The soonest finish" if fact.is_proved else "The soonest finish found"
        condition = f", if the dates of {self._listed(late)} are eased" if late else ""
        message = f"{claim} within the limits is {self._finish(fact.finish)}{condition}."
        return self._soonest(message, fact.finish, list(late), remedies, is_proved=fact.is_proved)

    def soonest_sure(self, fact: SoonestSure) -> Soonest:
        message = f"The soonest date found that is {self._confidence} sure is {self._finish(fact.finish)}."
        remedy = self._moved("due" if self._project.deadline is None else "deadline", None, fact.finish)
        return self._soonest(message, fact.finish, [], [remedy], is_proved=False)

    def _soonest(
        self, message: str, finish: int, late: list[str], remedies: list[Remedy], *, is_proved: bool
    ) -> Soonest:
        soonest: Soonest = {
            "message": message,
            "makespan": self._project.timeline.period_of(finish),
            "is_proved": is_proved,
            "activities": late,
            "remedies": remedies,
        }
        if day := date_of(self._project, finish, is_finish=True):
            soonest["finish_date"] = day
        return soonest

    @property
    def _confidence(self) -> str:
        assert self._project.confidence is not None
        return confidence_text(self._project.confidence)

    def _unsure(self, fact: Unsure) -> Cause:
        wish, chance = f"{promise_text(self._project)} {self._confidence} sure", chance_text(fact.chance)
        if fact.is_of_any_crews:
            message = f"No crews can make {wish}: with as many as the work can use, the chance is {chance}."
            return _cause("confidence", message, [], [], [])
        limited = limited_resources(self._problem)
        message = f"No schedule was found that makes {wish}. The greatest chance found is {chance}."
        resources = [self._project.resources[index].id for index in limited]
        return _cause("confidence", message, [], resources, list(self._limits_of(limited)))

    def _demand(self, facts: Sequence[Oversized]) -> Cause:
        greatest_first = sorted(facts, key=lambda fact: -fact.amount)
        ids = self._ids(fact.activity for fact in greatest_first)
        resource, units = self._project.resources[facts[0].resource], self._units(greatest_first[0])
        name, has_choice = (
            self._names[ids[0]],
            self._problem.activities[greatest_first[0].activity].other_modes,
        )
        subject = f"No mode of {name} fits. The nearest" if has_choice else name
        message = (
            f"{subject} needs {units_text(units)} of {self._resource_names[resource.id]}, "
            f"but the limit is {resource.max:,}.{_others(ids, 'passes it', 'pass it')}"
        )
        remedy: Remedy = {"field": "max", "id": resource.id, "to": ceil(units)}
        return _cause("demand", message, ids, [resource.id], [remedy])

    def _total(self, fact: Exhausted) -> Cause:
        resource, units = self._project.resources[fact.resource], self._units(fact)
        least = "at least " if self._problem.has_choices else ""
        message = (
            f"The activities use up {least}{units_text(units)} of {self._resource_names[resource.id]}, "
            f"but the limit is {resource.max:,}."
        )
        return _cause(
            "total", message, [], [resource.id], [{"field": "max", "id": resource.id, "to": ceil(units)}]
        )

    def smaller_crews(self, reason: Reason) -> SmallerCrews | None:
        """Only if they would bring every activity that passes a limit by itself within it."""
        oversized = {
            self._owners[fact.activity].id: self._owners[fact.activity]
            for fact in reason
            if isinstance(fact, Oversized)
        }
        limits = {r.id: r.max for r in self._project.resources if r.max is not None}
        shares = []
        for activity in oversized.values():
            if (
                not activity.may_change_crew
                or activity.fixed_mode
                or any(n > limits.get(r, n) for r, n in activity.uses.items())
            ):
                return None
            needs = {
                name: Fraction(greatest_units(d)) for name, d in activity.demands.items() if name in limits
            }
            shares += [limits[name] / units for name, units in needs.items() if units > limits[name]]
        for grain in (10**decimals for decimals in range(1, DEMAND_DECIMALS + 1) if shares):
            if least := Fraction(floor(min(shares) * grain), grain):
                return {
                    "message": "Smaller crews, working for longer, would fit the limits.",
                    "min": printed(least),
                }
        return None

    def _availability(self, facts: Sequence[Unavailable]) -> Cause:
        first, ids = facts[0], self._ids(fact.activity for fact in facts)
        resource = self._project.resources[first.resource]
        message = (
            f"Activity {self._names[ids[0]]} needs {units_text(self._units(first))} of "
            f"{self._resource_names[resource.id]}. Less than that is available from "
            f"{self._start(first.time)} on, and it cannot be done before."
            f"{_others(ids, 'lacks it', 'lack it')}"
        )
        return _cause(
            "availability", message, ids, [resource.id], [{"field": "available", "id": resource.id}]
        )

    def _overrun(self, fact: Overrun, *, is_traced: bool) -> Cause:
        activity, finish = self._owners[fact.activity], self._finish(fact.finish)
        name, date = self._names[activity.id], self._problem.activities[fact.activity].finish_by
        if fact.is_of_deadline:
            assert self._problem.deadline is not None
            deadline = self._finish(self._problem.deadline)
            message = f"The project cannot finish before {finish}, but the deadline is {deadline}."
            remedy = self._moved("deadline", None, fact.finish)
        elif date is not None and date == activity.finish_by:
            message = f"{name} cannot finish before {finish}, but must finish by {self._finish(date)}."
            remedy = self._moved("finish_by", activity.id, fact.finish)
        else:
            start = self._timing.earliest[fact.activity]
            message = f"{name} {self._fixed(activity)}, but cannot start before {self._start(start)}."
            remedy = self._moved("start", activity.id, start)
        cause = _cause(remedy["field"], message, [activity.id], [], [remedy])
        if is_traced:
            self._add_chain(cause, fact)
        return cause

    def _add_chain(self, cause: Cause, fact: Overrun) -> None:
        """Says what holds the activity back, and which date holds back the first of those."""
        nodes = self._timing.chain_to(fact.activity)
        cause["activities"] = self._ids(nodes)
        first = self._owners[nodes[0]]
        if fact.is_of_deadline:
            cause["message"] += f" That is set by {self._chain(cause['activities'])}."
        elif before := [name for name in cause["activities"] if name != self._owners[fact.activity].id]:
            cause["message"] += f" It waits for {self._chain(before)}."
        pushes = (
            self._timing.trace.pushers[node][0] for node in nodes[1:] if node in self._timing.trace.pushers
        )
        if lags := [link for link in pushes if link.is_maximum]:
            cause["message"] += f" On the way, {self._lags.rules(lags)}."
            cause["remedies"] += self._lags.remedies(lags)
        name, is_its_own = self._names[first.id], cause["kind"] == "start" and len(cause["activities"]) == 1
        if first.start is not None and not is_its_own:
            cause["message"] += f" {name} {self._fixed(first)}."
            cause["remedies"].append({"field": "start", "id": first.id})
        elif first.not_before:
            cause["message"] += f" {name} may not start before {self._start(first.not_before)}."
            cause["remedies"].append({"field": "not_before", "id": first.id})
        if resource := self._lacking_at_first(nodes[0]):
            cause["message"] += (
                f" {name} must wait until enough of {self._resource_names[resource]} is available."
            )
            cause["resources"].append(resource)
            cause["remedies"].append({"field": "available", "id": resource})

    def _lacking_at_first(self, node: int) -> str | None:
        """A resource that is not available when that activity's own dates would let it start."""
        rules, start = self._timing.rules, self._problem.activities[node].not_before
        closed = rules.closure_met(node, start) if isinstance(rules, UnevenRules) else None
        return None if closed is None else self._project.resources[closed.part.resource].id

    def _chain(self, ids: Sequence[str]) -> str:
        names = [self._names[name] for name in ids]
        if len(names) <= _LONGEST_CHAIN_SHOWN:
            return ", then ".join(names)
        return f"a chain of {len(names):,} activities, from {names[0]} to {names[-1]}"

    def _needs_more(self, clash: Clash, alone: Iterable[Oversized]) -> bool:
        """Whether it would remain once the limit suits each activity by itself."""
        return all(self._units(clash) > ceil(self._units(fact)) for fact in alone)

    def _clash(self, fact: Clash) -> Cause:
        resource, units = self._project.resources[fact.resource], self._units(fact)
        ids = self._ids(fact.activities)
        message = (
            f"Their dates force {self._listed(ids)} to run together at {self._start(fact.time)}. They need "
            f"{units_text(units)} of {self._resource_names[resource.id]}, but the limit is {resource.max:,}."
        )
        raised: Remedy = {"field": "max", "id": resource.id, "to": ceil(units)}
        remedies = [raised, *self._dates_of([self._owners[node] for node in fact.activities])]
        return _cause("clash", message, ids, [resource.id], remedies)

    def _limits(self, limited: Iterable[int]) -> str:
        limits = []
        for resource in (self._project.resources[index] for index in limited):
            name = self._resource_names[resource.id]
            if resource.max is not None:
                limits.append(f"{resource.max:,} of {name}")
            if resource.available:
                limits.append(f"what is available of {name}")
        return listed(limits)

    def _crowded(self, fact: Crowded) -> Cause:
        ids, lags = self._ids(fact.activities), self._lags.among(set(fact.activities))
        condition = (
            f"with at most {self._limits(fact.resources)}" if fact.resources else "in any of their modes"
        )
        message = f"Even by themselves, {self._listed(ids)} cannot keep their maximum lags {condition}"
        message += f": {self._lags.rules(lags)}."
        remedies = [*self._lags.remedies(lags), *self._limits_of(fact.resources)]
        return _cause(
            "max_lag", message, ids, [self._project.resources[r].id for r in fact.resources], remedies
        )

    def _no_order(self, fact: NoOrder) -> Cause:
        rules = "every date and maximum lag" if self._problem.max_lags else "every date"
        message = "No schedule keeps both the dates and the links of the summaries."
        if fact.resources:
            message = f"No order of the activities keeps {rules} with at most {self._limits(fact.resources)}."
        elif self._problem.max_lags:
            message = f"No schedule keeps {rules}."
        return self._of_all_limits("limits", message, fact.resources)

    def _limits_of(self, limited: Sequence[int]) -> Iterator[Remedy]:
        resources = [self._project.resources[index] for index in limited]
        yield from (Remedy(field="max", id=r.id) for r in resources if r.max is not None)
        yield from (Remedy(field="available", id=r.id) for r in resources if r.available)

    def _of_all_limits(self, kind: str, message: str, limited: Sequence[int]) -> Cause:
        """Where no one limit or date is to blame, any of them may be eased."""
        resources = [self._project.resources[index] for index in limited]
        remedies = [*self._limits_of(limited), *self._lags.remedies(self._lags.among())]
        # Finished work has a fixed start too, but no demands.
        dated = [a for a in self._project.activities if a.own_start is None or a.demands or not resources]
        return _cause(kind, message, [], [r.id for r in resources], [*remedies, *self._dates_of(dated)])

    def _dates_of(self, activities: Iterable[Activity]) -> Iterator[Remedy]:
        """The deadline, and the dates that keep these from moving later. Pins come first."""
        if self._problem.deadline is not None:
            yield {"field": "deadline", "id": None}
        dated = [a for a in activities if a.start is not None or a.finish_by is not None]
        for activity in sorted(dated, key=lambda each: each.pin is None)[:_MOST_DATED]:
            yield {"field": "finish_by" if activity.start is None else "start", "id": activity.id}

    def _moved(self, field: str, owner: str | None, time: int) -> Remedy:
        remedy: Remedy = {"field": field, "id": owner, "to": self._project.timeline.period_of(time)}
        if day := date_of(self._project, time, is_finish=field != "start"):
            remedy["to_date"] = day
        return remedy

    def _fixed(self, activity: Activity) -> str:
        assert activity.start is not None
        verb = "has its start fixed" if activity.pin is None else "is pinned"
        closes_work = activity.pin is not None and activity.pin.side == "finish" and not activity.duration
        return f"{verb} at {spelt(self._project, activity.start, is_finish=closes_work)}"

    def _units(self, fact: Oversized | Exhausted | Unavailable | Clash) -> Fraction:
        return Fraction(fact.amount, self._problem.resources[fact.resource].unit)

    def _ids(self, nodes: Iterable[int]) -> list[str]:
        return list(dict.fromkeys(self._owners[node].id for node in nodes))

    def _listed(self, ids: Iterable[str]) -> str:
        return listed(self._names[name] for name in ids)

    def _start(self, time: int) -> str:
        return spelt(self._project, time, is_finish=False)

    def _finish(self, time: int) -> str:
        return spelt(self._project, time, is_finish=True)


def _cause(
    kind: str, text: str, activities: list[str], resources: list[str], remedies: list[Remedy]
) -> Cause:
    return {
        "kind": kind,
        "message": text,
        "activities": activities,
        "resources": resources,
        "remedies": remedies,
    }


def _others(ids: Sequence[str], does: str, do: str) -> str:
    """A sentence on the activities after the first, if there are any."""
    if len(ids) == 1:
        return ""
    return f" Another activity {does}." if len(ids) == 2 else f" Another {len(ids) - 1:,} activities {do}."
