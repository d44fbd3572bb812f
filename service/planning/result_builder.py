"""Turns the solver's solutions into results. Every figure in them is the checker's, not the solver's."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from service.planning.compilation import compile_project
from service.project.model import Project
from service.project.money import printed
from service.project.warnings import BOUND_WITHDRAWN, CAVEATS, ProjectWarning, project_warnings, warning
from service.results.broken_rules import broken_rules
from service.results.checker import Audit, audit
from service.results.dates import schedule_of, worded
from service.results.figures import figures_of, usage_of
from service.results.records import Caveats, Context, Curve, Result, Scheduled, Unscheduled
from solver.model.solution import Solution
from solver.model.timing import early_starts
from solver.searches.options import Options
from solver.searches.search import log

_DATES_OUT_OF_RANGE = warning(
    "dates-out-of-range",
    "The schedule runs past the year 9999, so its later dates are null. Check the durations.",
)


class WrongSolution(RuntimeError):
    """The checker disagrees with the solver, so there is no result to give."""


class ResultBuilder:
    """For the solutions of one project."""

    def __init__(self, project: Project, options: Options, warnings: Iterable[ProjectWarning]) -> None:
        self.project = project
        self.options = options
        self.compiled = compile_project(project)
        self.warnings = [*warnings, *project_warnings(project)]

    @cached_property
    def baseline(self) -> Audit:
        return audit(self.project, self.compiled.starts_by_id(early_starts(self.compiled.problem)))

    @cached_property
    def _caveats(self) -> Caveats:
        caveats = [found for found in self.warnings if found["code"] in CAVEATS]
        return {"caveats": caveats} if caveats else {}

    def result(self, solution: Solution) -> Result:
        counted = self._checked(solution, self.project)
        return self._unscheduled(solution) if counted is None else self._scheduled(solution, counted)

    def curve(self, solutions: Sequence[Solution]) -> Curve:
        """The solver prices a point's resources alone, and holds it to no deadline."""
        open_ended = replace(self.project, deadline=None)
        found = [(s, counted) for s in solutions if (counted := self._checked(s, open_ended, is_point=True))]
        if not found:
            return {"points": [self._unscheduled(solution) for solution in solutions]}
        points: list[tuple[Solution, Audit]] = []
        # The end of a summary may trail its work, so a point can finish sooner than the solver counted.
        for solution, counted in sorted(found, key=lambda point: (point[1].makespan, point[1].resource_cost)):
            if not points or counted.resource_cost < points[-1][1].resource_cost:
                points.append((solution, counted))
        return {"points": [self._scheduled(s, counted, counted.tardiness_cost) for s, counted in points]}

    def _checked(self, solution: Solution, rules: Project, *, is_point: bool = False) -> Audit | None:
        if solution.starts is None or solution.cost is None:
            return None
        counted = audit(rules, self.compiled.starts_by_id(solution.starts))
        if counted.breaches:
            raise WrongSolution(f"The schedule breaks a rule. {broken_rules(rules, counted)[0]['message']}")
        cost = counted.resource_cost if is_point else counted.cost
        if cost > (claimed := self.compiled.money(solution.cost)):
            raise WrongSolution(
                f"The schedule costs {printed(cost)}, but the search gave a cost of {printed(claimed)}."
            )
        return counted

    def _scheduled(self, solution: Solution, counted: Audit, unpriced: Fraction = Fraction(0)) -> Scheduled:
        bound = self.compiled.money(solution.lower_bound) + unpriced
        if bound > counted.cost:
            message = "a claim of the search was false: a bound of %s, where the checker counts %s"
            log.error(message, printed(bound), printed(counted.cost))
            # The solver's idea of the project is itself in doubt, so none of its bounds is safe.
            bound, solution = unpriced, replace(solution, is_disputed=True)
        result: Scheduled = {
            "status": "optimal" if counted.cost == bound else "feasible",
            **self._caveats,
            **figures_of(self.project, counted),
            "lower_bound": printed(bound),
            "gap": float(1 - bound / counted.cost) if counted.cost else 0.0,
            "schedule": schedule_of(self.project, counted.spans),
            "usage": usage_of(self.project, counted),
            **self._context(solution),
        }
        if result.get("finish_date", "") is None:
            result["warnings"].append(_DATES_OUT_OF_RANGE)
        return result

    def _unscheduled(self, solution: Solution) -> Unscheduled:
        is_proved = solution.status == "infeasible"
        return {
            "status": "infeasible" if is_proved else "unknown",
            "reason": self._reason(solution),
            "cost": None,
            "makespan": None,
            "capacities": {},
            "lower_bound": None if is_proved else printed(self.compiled.money(solution.lower_bound)),
            "gap": None,
            "schedule": [],
            "usage": {},
            **self._context(solution),
        }

    def _context(self, solution: Solution) -> Context:
        return {
            "baseline": figures_of(self.project, self.baseline),
            "search": {
                "algorithm": self.options.algorithm,
                "seed": self.options.seed,
                "evaluations": solution.evaluations,
                "seconds": round(solution.seconds, 4),
                "stage": solution.stage,
            },
            "warnings": [*self.warnings, *([BOUND_WITHDRAWN] if solution.is_disputed else [])],
        }

    def _reason(self, solution: Solution) -> str:
        if solution.reason is None:
            advice = "Allow more time" if self.options.algorithm == "auto" else "Try the algorithm auto"
            return (
                "The search found no schedule that keeps every hard date and max, and did not prove that "
                f"there is none. {advice}, or ease a date or a max."
            )
        return worded(self.project, solution.reason)
