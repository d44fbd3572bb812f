"""One schedule, played out: the simulation's counts as an answer gives them."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, cast

from lowpeak.service.planning.compilation import Compiled
from lowpeak.service.planning.risk.compilation import compile_uncertainty
from lowpeak.service.project.model import Project
from lowpeak.service.project.money import printed
from lowpeak.service.project.names import activity_names
from lowpeak.service.project.phrases import chance_text
from lowpeak.service.results.dates import date_of, promised_time, spelt
from lowpeak.service.results.lengths import max_lag_text
from lowpeak.service.results.risk_records import (
    Critical,
    ExtraUnit,
    FinishBy,
    FurtherRisk,
    LikelyCosts,
    LikelyFinishes,
    Missed,
    Outlook,
    Risk,
)
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.simulation.extra_units import extra_units
from lowpeak.solver.simulation.simulator import Finishes, Policy, Simulator, held_to_starts
from lowpeak.solver.simulation.sizes import Sample, runs_within, sampling_error

_PERCENTILES = {"p10": 0.1, "p50": 0.5, "p80": 0.8, "p90": 0.9}
_STEPS, _MOST_MISSED, _DECIMALS = 50, 50, 4


class Played:
    def __init__(
        self, project: Project, compiled: Compiled, schedule: Schedule, sample: Sample, threads: int
    ) -> None:
        self._project, self._compiled, self._starts = project, compiled, schedule.starts
        self._sample, self._threads, self._date = sample, threads, promised_time(project)
        problem = compiled.problem.in_modes(schedule.modes)
        uncertainty = compile_uncertainty(project, problem.calendars)
        self._simulator = Simulator(problem, uncertainty, int(schedule.starts.max()))
        self._policy = self._simulator.policy_of(schedule.starts)
        # With no date, every run counts as late.
        self._outcomes = self._simulator.simulate(
            self._policy, sample, -1 if self._date is None else self._date, threads
        )

    @cached_property
    def outlook(self) -> Outlook:
        return self._outlook(self._policy, self._outcomes.finishes)

    def risk(self, *, with_extra_units: bool) -> Risk:
        """Without its words."""
        return {
            "headline": "",
            "remarks": [],
            **self.outlook,
            "critical": sorted(self._critical(), key=lambda each: -each["chance"]),
            "missed": sorted(self._missed(), key=lambda each: -each["chance"])[:_MOST_MISSED],
            "extra_units": self._extra_units() if with_extra_units else [],
            **self._where_they_apply(),
        }

    def _where_they_apply(self) -> FurtherRisk:
        further: FurtherRisk = {}
        finishes, confidence = self._outcomes.finishes, self._project.confidence
        if confidence is not None and (time := finishes.quantile(float(confidence))) < NEVER:
            further["sure_by"] = self._finish_by(finishes, time)
        if self._simulator.problem.has_hire:
            held = held_to_starts(self._policy, self._starts)
            outcomes = self._simulator.simulate(held, self._sample, threads=self._threads)
            further["as_dated"] = self._outlook(held, outcomes.finishes)
        return further

    def _outlook(self, policy: Policy, finishes: Finishes) -> Outlook:
        on_time = None if self._date is None else finishes.chance_by(self._date)
        times = sorted({finishes.quantile((step + 0.5) / _STEPS) for step in range(_STEPS)} - {NEVER})
        return {
            "runs": self._sample.runs,
            "finish": self._likely_finishes(finishes),
            "on_time": None if on_time is None else round(on_time, _DECIMALS),
            "on_time_error": None if on_time is None else _error(on_time, self._sample.runs),
            "cost": self._likely_costs(policy, finishes),
            "distribution": [self._finish_by(finishes, time) for time in times],
        }

    def _likely_finishes(self, finishes: Finishes) -> LikelyFinishes:
        times = {name: finishes.quantile(chance) for name, chance in _PERCENTILES.items()}
        likely: dict[str, Any] = {
            n: self._project.timeline.period_of(t) if t < NEVER else None for n, t in times.items()
        }
        if self._project.calendar is not None:
            likely |= {f"{name}_date": self._date_of(time) for name, time in times.items()}
        return cast(LikelyFinishes, likely)

    def _likely_costs(self, policy: Policy, finishes: Finishes) -> LikelyCosts:
        simulator, sample = self._simulator, self._sample
        if simulator.problem.has_hire:
            sample = sample.cut_to(runs_within(100_000, len(self._starts), 20, 500))
            counted = sorted(simulator.costs(policy, sample))
            places = {name: max(0, round(chance * sample.runs) - 1) for name, chance in _PERCENTILES.items()}
            costs = {name: counted[place] if place < len(counted) else None for name, place in places.items()}
        else:
            times = {name: finishes.quantile(chance) for name, chance in _PERCENTILES.items()}
            costs = {name: simulator.cost_at(policy, t) if t < NEVER else None for name, t in times.items()}
        money = {name: cost and printed(self._compiled.money(cost)) for name, cost in costs.items()}
        return cast(LikelyCosts, {"runs": sample.runs, **money})

    def _date_of(self, time: int) -> str | None:
        return date_of(self._project, time, is_finish=True) if time < NEVER else None

    def _finish_by(self, finishes: Finishes, time: int) -> FinishBy:
        chance, error = self._chance(finishes.runs_by(time))
        step: FinishBy = {"finish": self._project.timeline.period_of(time), "chance": chance, "error": error}
        if self._project.calendar is not None:
            step["finish_date"] = self._date_of(time)
        return step

    def _chance(self, runs: int) -> tuple[float, float]:
        """And its error."""
        chance = runs / self._sample.runs
        return round(chance, _DECIMALS), _error(chance, self._sample.runs)

    def _critical(self) -> Iterator[Critical]:
        for name, runs in zip(self._compiled.leaf_ids, self._outcomes.critical.tolist(), strict=False):
            if runs:
                chance, error = self._chance(runs)
                yield {"id": name, "chance": chance, "error": error}

    def _missed(self) -> Iterator[Missed]:
        project, names = self._project, activity_names(self._project)
        by_id = {activity.id: activity for activity in project.activities}
        counts = sorted(zip(self._outcomes.missed_dates.tolist(), self._compiled.owner_ids, strict=True))
        # Several nodes may stand for one activity, and the last has the greatest count.
        for name, runs in {name: runs for runs, name in counts if runs}.items():
            if by_id[name].may_wait or by_id[name].finished:
                continue
            (chance, error), start, finish_by = self._chance(runs), by_id[name].start, by_id[name].finish_by
            date = (
                f"start on {spelt(project, start, is_finish=False)}"
                if start is not None
                else f"finish by {spelt(project, finish_by or 0, is_finish=True)}"
            )
            message = _missed_text(f"{names[name]} must {date}", chance)
            rule = "finish_by" if start is None else "start"
            yield {"rule": rule, "id": name, "chance": chance, "error": error, "message": message}
        for (name, link), runs in zip(
            self._compiled.lagged_links, self._outcomes.missed_lags.tolist(), strict=True
        ):
            if runs:
                chance, error = self._chance(runs)
                message = _missed_text(max_lag_text(project, names, name, link), chance)
                yield {
                    "rule": "max_lag",
                    "id": name,
                    "predecessor": link.id,
                    "chance": chance,
                    "error": error,
                    "message": message,
                }

    def _extra_units(self) -> list[ExtraUnit]:
        units: list[ExtraUnit] = []
        period_of = self._project.timeline.period_of
        for index, price, without, finishes in extra_units(
            self._simulator, self._policy, self._starts, self._outcomes.waits, self._sample, self._threads
        ):
            resource, before, after = (
                self._project.resources[index],
                without.quantile(0.8),
                finishes.quantile(0.8),
            )
            gain = (
                None
                if self._date is None
                else max(0, finishes.chance_by(self._date) - without.chance_by(self._date))
            )
            gain = gain and round(gain, 3)
            units.append(
                {
                    "resource": resource.id,
                    "price": printed(self._compiled.money(price)),
                    "gain": gain,
                    "error": None if gain is None else _error(gain, finishes.total()),
                    "sooner": max(0, period_of(before) - period_of(after))
                    if max(before, after) < NEVER
                    else 0,
                    "over_limit": resource.max is not None
                    and int(self._policy.capacities[index]) >= resource.max,
                }
            )
        return sorted((unit for unit in units if unit["gain"] or unit["sooner"]), key=_worth, reverse=True)


def _missed_text(rule: str, chance: float) -> str:
    return f"{rule}. The chance that it does not is {chance_text(chance)}."


def _worth(unit: ExtraUnit) -> tuple[float, float]:
    price = float(unit["price"]) or 1e-30
    return (unit["gain"] or 0) / price, unit["sooner"] / price


def _error(chance: float, runs: int) -> float:
    return round(sampling_error(chance, runs), _DECIMALS)
