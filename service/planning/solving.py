"""From a project to its checked result."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from lowpeak.service.planning.completion import without_dates
from lowpeak.service.planning.freezing import with_frozen_work
from lowpeak.service.planning.result_builder import ResultBuilder
from lowpeak.service.planning.risk.compilation import wish_of
from lowpeak.service.planning.search_child import SearchRequest, Solutions
from lowpeak.service.planning.search_process import SearchProcess
from lowpeak.service.planning.warm_start import former_crews, planned_starts
from lowpeak.service.project.former import Former
from lowpeak.service.project.model import Project
from lowpeak.service.project.money import Money, printed
from lowpeak.service.project.warnings import SEARCH_DIED, SEARCH_OVERRAN, ProjectWarning
from lowpeak.service.results.records import Answer
from lowpeak.service.validation.loading import refuse_oversized_search
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.side_searches import soonest_finish

KINDS = ("solve", "curve", "level")


@dataclass(frozen=True, slots=True)
class Progress:
    """The cost and the bound are, for a curve, of its cheapest point's resources; for `level`, makespans."""

    cost: Money | None
    lower_bound: Money | None
    evaluations: int
    seconds: float
    #: Builds and checks the best result so far, which takes longer than the rest.
    result: Callable[[], Answer]


def solve_project(
    project: Project,
    options: Options,
    *,
    kind: str = "solve",
    former: Former | None = None,
    resumed: Former | None = None,
    warnings: Iterable[ProjectWarning] = (),
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] = lambda: False,
    process: SearchProcess | None = None,
) -> Answer:
    """The result stays near `former`, and the search begins there unless it has `resumed` from a better one.

    Both callbacks may be called often and from any thread. Raises `WrongSolution` rather than return a
    schedule that the checker disputes. Only with a `process` is a search sure to end.
    """
    refuse_oversized_search(project, options)
    is_level = kind == "level"
    if is_level:
        project = without_dates(project)
        warnings = [found for found in warnings if found["code"] != "default-deadline"]
    project = with_frozen_work(project, former)
    if kind == "curve":
        former = resumed = None
    builder = ResultBuilder(project, options, warnings, kind=kind, former=former)
    compiled = builder.compiled

    def answer(solutions: Solutions) -> Answer:
        return builder.curve(solutions) if kind == "curve" else builder.result(solutions[0])

    def report(solutions: Solutions) -> None:
        if on_progress is None or not solutions:
            return
        best = solutions[-1]
        on_progress(
            Progress(
                cost=None if best.cost is None else printed(builder.money(best.cost)),
                lower_bound=printed(builder.money(best.lower_bound)),
                evaluations=max(solution.evaluations for solution in solutions),
                seconds=max(solution.seconds for solution in solutions),
                result=lambda: answer(solutions),
            )
        )

    planned = planned_starts(project) if options.algorithm != "early-start" and kind != "curve" else None
    plan = builder.schedule_from(Former(planned)) if planned else None
    initial, crews = builder.schedule_from(resumed) if resumed else builder.kept, None
    if former and initial and not resumed:
        crews = former_crews(compiled, former, initial)
    problem = soonest_finish(compiled.problem) if is_level else compiled.problem
    wish = None if kind == "curve" else wish_of(project, problem.calendars)
    request = SearchRequest(kind, problem, options, initial, plan, wish, crews)
    if process is None:
        return answer(request.run(report, should_stop))
    solutions, ending = process.search(request, report, should_stop)
    if ending != "returned":
        builder.warnings.append(SEARCH_OVERRAN if ending == "overran" else SEARCH_DIED)
    return answer(solutions)
