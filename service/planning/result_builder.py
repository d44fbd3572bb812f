"""Turns the solver's solutions into results. Every figure in them is the checker's, not the solver's."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from lowpeak.service.planning.appraisal import Appraiser
from lowpeak.service.planning.compilation import Compiled, compile_project
from lowpeak.service.planning.file_terms import above_the_files_units
from lowpeak.service.planning.fixed_work import fixed_overloads, only_fixed_work_overloads
from lowpeak.service.planning.reasons import Explanation, Reasons
from lowpeak.service.planning.references import References
from lowpeak.service.planning.refusals import refusal_of
from lowpeak.service.planning.warm_start import aimed_at, first_schedule
from lowpeak.service.project.former import Former
from lowpeak.service.project.model import Project
from lowpeak.service.project.money import Money, printed
from lowpeak.service.project.names import activity_names
from lowpeak.service.project.phrases import listed
from lowpeak.service.project.warnings import (
    BOUND_WITHDRAWN,
    CAVEATS,
    ProjectWarning,
    dearest_first,
    project_warnings,
    warning,
)
from lowpeak.service.results.broken_rules import broken_rules
from lowpeak.service.results.checker import Audit, audit
from lowpeak.service.results.dates import schedule_of, spelt
from lowpeak.service.results.figures import figures_of, planned_of, usage_of
from lowpeak.service.results.overloads import Overload, overloads_of
from lowpeak.service.results.records import (
    Caveats,
    Context,
    Curve,
    Found,
    PlanAndBound,
    Result,
    Scheduled,
    SearchSummary,
    Unscheduled,
    WithOutlook,
    WithRisk,
    WithSince,
    WithWbs,
)
from lowpeak.service.results.since import Replanning
from lowpeak.service.results.tally import money_text, unpriced_resources
from lowpeak.service.results.wbs import wbs_of
from lowpeak.solver.bounds.evident import evident_bound
from lowpeak.solver.garbage import collection_paused
from lowpeak.solver.model.fixed_work import with_fixed_work_capped
from lowpeak.solver.model.network import build_network
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.solution import Solution
from lowpeak.solver.model.timing import Timing, relaxed_timing
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import log

if TYPE_CHECKING:
    from lowpeak.service.planning.risk.assessment import Assessor

_DATES_OUT_OF_RANGE = warning(
    "dates-out-of-range",
    "The schedule runs past the year 9999, so its later dates are left out. Check the durations.",
)


class WrongSolution(RuntimeError):
    """The checker disagrees with the solver, so there is no result to give."""


class _Checked(NamedTuple):
    solution: Solution
    #: In the solution's modes.
    project: Project
    audit: Audit
    overloads: list[Overload]


class ResultBuilder:
    """For the solutions of one project."""

    @collection_paused()
    def __init__(
        self,
        project: Project,
        options: Options,
        warnings: Iterable[ProjectWarning],
        *,
        kind: str = "solve",
        former: Former | None = None,
    ) -> None:
        """For the `kind` level, the costs and bounds of solutions are makespans."""
        self.project, self._is_level, self._is_curve = project, kind == "level", kind == "curve"
        self.options, self._former = options, former
        self.compiled = self._compile(project, with_choices=True)
        self.warnings = [*warnings, *project_warnings(project)]
        self._references = References(project, None if project.has_modes else self.compiled)

    @cached_property
    def timing(self) -> Timing:
        return relaxed_timing(self.compiled.problem) if self.project.has_modes else self._references.relaxed

    def schedule_from(self, former: Former) -> Schedule:
        """For a search to begin from."""
        return first_schedule(self.compiled, former, None if self.project.has_modes else self.timing)

    @cached_property
    def kept(self) -> Schedule | None:
        """The former schedule, moved only as far as links and dates require."""
        return self.schedule_from(self._former) if self._former else None

    @cached_property
    def _since(self) -> Replanning | None:
        if self._former is None or self.kept is None:
            return None
        project = self.project.in_modes(self.compiled.modes_by_id(self.kept.modes))
        kept = audit(project, self.compiled.starts_by_id(self.kept.starts.tolist()))
        return Replanning(project, self._former, kept)

    @cached_property
    def _planned(self) -> PlanAndBound:
        return (
            {"planned": planned_of(self.project, self._references.planned)} if self.project.has_plan else {}
        )

    @cached_property
    def _appraiser(self) -> Appraiser:
        return Appraiser(self.project, self._references.chosen)

    @cached_property
    def _assessor(self) -> "Assessor":
        # Imported late, as a certain project has no use for numba here.
        from lowpeak.service.planning.risk.assessment import Assessor

        return Assessor(self._references, self.options, self.warnings, is_curve=self._is_curve)

    @cached_property
    def _reasons(self) -> Reasons:
        return Reasons(self.project, self.compiled, self.timing)

    def _explained(self, project: Project, starts: Sequence[int], audited: Audit) -> Explanation:
        if not project.has_modes:
            return self._reasons.of(starts, audited)
        compiled = self._compile(project, with_choices=False)
        reasons = Reasons(project, compiled, relaxed_timing(compiled.problem))
        return reasons.of(starts[: len(compiled.owner_ids)], audited)

    def _compile(self, project: Project, *, with_choices: bool) -> Compiled:
        compiled = compile_project(project, with_choices=with_choices)
        if self._former:
            compiled = aimed_at(compiled, self._former)
        return (
            replace(compiled, problem=with_fixed_work_capped(compiled.problem))
            if self._is_level
            else compiled
        )

    def money(self, amount: int) -> Fraction:
        """A solution's cost or bound."""
        return Fraction(amount) if self._is_level else self.compiled.money(amount)

    @cached_property
    def _caveats(self) -> Caveats:
        caveats = [found for found in self.warnings if found["code"] in CAVEATS]
        return {"caveats": caveats} if caveats else {}

    @collection_paused()
    def result(self, solution: Solution) -> Result:
        checked = self._checked(solution, self.project)
        return self._unscheduled(solution) if checked is None else self._scheduled(checked)

    def curve(self, solutions: Sequence[Solution]) -> Curve:
        """The solver prices a point's resources alone, and holds it to no deadline."""
        open_ended = replace(self.project, deadline=None)
        found = [checked for s in solutions if (checked := self._checked(s, open_ended, is_point=True))]
        if not found:
            return {"points": [self._unscheduled(solution) for solution in solutions]}
        points: list[_Checked] = []
        # The end of a summary may trail its work, so a point can finish sooner than the solver counted.
        for point in sorted(found, key=lambda point: (point.audit.makespan, point.audit.resource_cost)):
            if not points or point.audit.resource_cost < points[-1].audit.resource_cost:
                points.append(point)
        return {"points": [self._scheduled(point, is_point=True) for point in points]}

    def _checked(self, solution: Solution, rules: Project, *, is_point: bool = False) -> _Checked | None:
        if solution.schedule is None or solution.cost is None:
            return None
        modes = self.compiled.modes_by_id(solution.schedule.modes)
        rules = rules.in_modes(modes)
        audited = audit(rules, self.compiled.starts_by_id(solution.schedule.starts.tolist()))
        overloads = list(overloads_of(rules, audited))
        if audited.breaches and not (self._is_level and only_fixed_work_overloads(rules, audited, overloads)):
            raise WrongSolution(f"The schedule breaks a rule. {broken_rules(rules, audited)[0]['message']}")
        cost = audited.resource_cost if is_point else self._aim(audited)
        if cost > (claimed := self.money(solution.cost)):
            raise WrongSolution(
                f"The schedule costs {printed(cost)}, but the search gave a cost of {printed(claimed)}."
            )
        return _Checked(solution, self.project.in_modes(modes), audited, overloads)

    def _scheduled(self, checked: _Checked, *, is_point: bool = False) -> Scheduled:
        solution, project, audited, overloads = checked
        unpriced = audited.tardiness_cost if is_point else Fraction(0)
        bound, aim = self.money(solution.lower_bound) + unpriced, self._aim(audited)
        if bound > aim:
            message = "a claim of the search was false: a bound of %s, where the checker counts %s"
            log.error(message, printed(bound), printed(aim))
            # The solver's idea of the project is itself in doubt, so none of its bounds is safe.
            bound, solution = unpriced, replace(solution, is_disputed=True)
        with_wbs: WithWbs = {"wbs": wbs_of(self.project, audited.spans)} if self.project.wbs else {}
        result: Found = {
            "status": "optimal" if aim == bound else "feasible",
            **self._caveats,
            **figures_of(project, audited),
            "lower_bound": printed(self._least_cost if self._is_level else bound),
            "gap": float(1 - bound / aim) if aim else 0.0,
            "schedule": schedule_of(project, audited.spans),
            "usage": usage_of(project, audited),
            **with_wbs,
            **self._context(solution),
        }
        if self._is_level:
            result["makespan_bound"] = int(bound)
        reasons, result["finish_chain"] = self._explained(project, solution.starts or (), audited)
        for entry in result["schedule"]:
            why = reasons[entry["id"]]
            entry["delay"], entry["held_by"], entry["float"] = why["delay"], why["held_by"], why["float"]
        result["warnings"] += [
            *above_the_files_units(self.project, audited),
            *fixed_overloads(self.project, overloads),
            *self._costly_dates(solution, is_point=is_point),
        ]
        if result.get("finish_date", "") is None:
            result["warnings"].append(_DATES_OUT_OF_RANGE)
        result["warnings"] = dearest_first(result["warnings"])
        since: WithSince = {"since": self._since.of(result, audited)} if self._since else {}
        with_risk, outlook = WithRisk(), WithOutlook()
        if project.is_uncertain and solution.schedule is not None:
            with_risk["risk"] = self._assessor.of(project, self.compiled, solution.schedule, result)
            outlook["risk"] = self._assessor.compared
        appraisal = self._appraiser.of(result, audited, outlook, is_point=is_point)
        return {**result, **appraisal, **since, **with_risk}

    def _aim(self, audited: Audit) -> Fraction:
        return Fraction(audited.makespan) if self._is_level else audited.cost

    @cached_property
    def _least_cost(self) -> Fraction:
        problem = self.timing.rules.problem
        return self.compiled.money(evident_bound(problem, build_network(problem, self.timing)))

    def _costly_dates(self, solution: Solution, *, is_point: bool) -> Iterator[ProjectWarning]:
        if not solution.costly_dates:
            return
        amount, nodes = solution.costly_dates
        ids = dict.fromkeys(self.compiled.owner_ids[node] for node in nodes)
        names, cost = activity_names(self.project), money_text(printed(self.money(amount)))
        if self._is_level:
            timeline = self.project.timeline
            end = timeline.reaches(None, amount * timeline.ticks_a_period)
            harm, gain = "keep the finish back", f"finish by {spelt(self.project, end, is_finish=True)}"
        elif unpriced_resources(self.project, self.warnings):
            # That cost counts a unit with no price as 1, so it is no sum to quote.
            harm, gain = "cut the curve short" if is_point else "keep the need up", "do with less"
        elif is_point:
            harm, gain = "cut the curve short", f"finish later, for {cost} in resources"
        else:
            harm, gain = "keep the cost up", f"cost {cost}"
        message = f"Their latest dates {harm}: {listed(names[each] for each in ids)}."
        yield warning("costly-dates", f"{message} With those eased, the project can {gain}.", ids)

    def _unscheduled(self, solution: Solution) -> Unscheduled:
        is_proved = solution.status == "infeasible"
        return {
            "status": "infeasible" if is_proved else "unknown",
            **refusal_of(self.project, self.compiled, self.timing, solution, self.options.algorithm),
            "cost": None,
            "makespan": None,
            "capacities": {},
            "lower_bound": None
            if is_proved
            else printed(self._least_cost if self._is_level else self.money(solution.lower_bound)),
            "gap": None,
            "schedule": [],
            "usage": {},
            **self._context(solution),
        }

    def _context(self, solution: Solution) -> Context:
        return {
            "baseline": figures_of(self.project, self._references.baseline),
            **self._planned,
            "search": self._search(solution),
            "warnings": dearest_first(
                [*self.warnings, BOUND_WITHDRAWN] if solution.is_disputed else self.warnings
            ),
        }

    def _search(self, solution: Solution) -> SearchSummary:
        def money(amount: int) -> Money:
            return printed(self.money(amount))

        def time(seconds: float) -> float | None:
            """A repeatable result differs from the next only in the search's own `seconds`."""
            return round(seconds, 4) if self.options.max_evaluations is None else None

        summary: SearchSummary = {
            "algorithm": self.options.algorithm,
            "seed": self.options.seed,
            "evaluations": solution.evaluations,
            "seconds": round(solution.seconds, 4),
            "stage": solution.stage,
        }
        if solution.stages:
            summary["stages"] = [
                {
                    "name": name,
                    "seconds": time(seconds),
                    "improvements": improvements,
                    "saving": money(saving),
                    "bound_rise": money(rise),
                }
                for name, seconds, improvements, saving, rise in solution.stages
            ]
            summary["history"] = [
                {"seconds": time(seconds), "evaluations": evaluations, "cost": money(cost), "stage": stage}
                for seconds, evaluations, cost, stage in solution.history
            ]
        return summary
