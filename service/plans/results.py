"""Builds result documents. Every figure in them is the checker's, not the solver's."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from service.plans.breaches import broken_rules
from service.plans.cautions import BOUND_WITHDRAWN, project_warnings, warning
from service.plans.checker import Audit, Span, Usage, audit
from service.plans.compiling import compile_project
from service.plans.dating import dates_of, schedule_of, worded
from service.plans.money import printed
from service.plans.project import Project
from solver.options import Options
from solver.search import log
from solver.solution import Solution
from solver.timing import early_starts

Document = dict[str, Any]


class WrongSolution(RuntimeError):
    """The checker disagrees with the solver, so there is no result to give."""


def figures_of(project: Project, counted: Audit) -> Document:
    """What a result, its baseline and a supplied schedule all have."""
    return {
        "cost": {
            "total": printed(counted.cost),
            "resources": printed(counted.resource_cost),
            "tardiness": printed(counted.tardiness_cost),
        },
        "makespan": counted.makespan,
        **dates_of(project, Span(min(span.start for span in counted.spans.values()), counted.makespan)),
        "capacities": {resource_id: usage.capacity for resource_id, usage in counted.usage.items()},
    }


def usage_of(project: Project, counted: Audit) -> Document:
    def described(usage: Usage) -> Document:
        span, available = usage.peak_span, usage.capacity * counted.makespan
        return {
            "peak": printed(usage.peak),
            "peak_start": span.start if span else None,
            "peak_finish": span.finish if span else None,
            **(dates_of(project, span, "peak_") if span else {}),
            "peak_activities": usage.peak_activities,
            "periods_at_peak": usage.periods_at_peak,
            "utilisation": round(float(usage.work / available), 4) if available else 0.0,
        }

    return {resource_id: described(usage) for resource_id, usage in counted.usage.items()}


class Results:
    """Turns the solutions of one project into documents."""

    def __init__(self, project: Project, options: Options, warnings: Iterable[Mapping[str, Any]]) -> None:
        self.project = project
        self.options = options
        self.compiled = compile_project(project)
        self.warnings = [*map(dict, warnings), *project_warnings(project)]

    @cached_property
    def baseline(self) -> Audit:
        return audit(self.project, self.compiled.starts_by_id(early_starts(self.compiled.problem)))

    def result(self, solution: Solution) -> Document:
        return self._document(solution, self._checked(solution, self.project))

    def curve(self, solutions: Sequence[Solution]) -> Document:
        """The solver prices a point's resources alone, and holds it to no deadline."""
        open_ended = replace(self.project, deadline=None)
        found = [(s, counted) for s in solutions if (counted := self._checked(s, open_ended, is_point=True))]
        points: list[tuple[Solution, Audit]] = []
        # The end of a summary may trail its work, so a point can finish sooner than the solver counted.
        for solution, counted in sorted(found, key=lambda point: (point[1].makespan, point[1].resource_cost)):
            if not points or counted.resource_cost < points[-1][1].resource_cost:
                points.append((solution, counted))
        documents = [
            self._document(solution, counted, counted.tardiness_cost) for solution, counted in points
        ]
        return {"points": documents or [self._document(solution, None) for solution in solutions]}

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

    def _document(
        self, solution: Solution, counted: Audit | None, unpriced: Fraction = Fraction(0)
    ) -> Document:
        project = self.project
        bound = self.compiled.money(solution.lower_bound) + unpriced
        is_disputed = solution.is_disputed
        if counted is not None and bound > counted.cost:
            log.error(
                "a claim of the search was false: a bound of %s, where the checker counts %s",
                printed(bound),
                printed(counted.cost),
            )
            # The solver's idea of the project is itself in doubt, so none of its bounds is safe.
            bound, is_disputed = unpriced, True
        document: Document = {"status": solution.status}
        if counted is None:
            document |= {"reason": self._reason(solution), "cost": None, "makespan": None, "capacities": {}}
            document["lower_bound"] = None if solution.status == "infeasible" else printed(bound)
            document |= {"gap": None, "schedule": [], "usage": {}}
        else:
            document["status"] = "optimal" if counted.cost == bound else "feasible"
            document |= figures_of(project, counted)
            document["lower_bound"] = printed(bound)
            document["gap"] = float(1 - bound / counted.cost) if counted.cost else 0.0
            document |= {"schedule": schedule_of(project, counted.spans), "usage": usage_of(project, counted)}
        document["baseline"] = figures_of(project, self.baseline)
        document["search"] = {
            "algorithm": self.options.algorithm,
            "seed": self.options.seed,
            "evaluations": solution.evaluations,
            "seconds": round(solution.seconds, 4),
            "stage": solution.stage,
        }
        document["warnings"] = [*self.warnings, *([BOUND_WITHDRAWN] if is_disputed else [])]
        if document.get("finish_date", "") is None:
            message = (
                "The schedule runs past the year 9999, so its later dates are null. Check the durations."
            )
            document["warnings"].append(warning("dates-out-of-range", message))
        return document

    def _reason(self, solution: Solution) -> str:
        if solution.reason is None:
            advice = "Allow more time" if self.options.algorithm == "auto" else "Try the algorithm auto"
            return (
                "The search found no schedule that keeps every hard date and max, and did not prove that "
                f"there is none. {advice}, or ease a date or a max."
            )
        return worded(self.project, solution.reason)
