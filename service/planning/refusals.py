"""What a result or a check says where there is no schedule."""

from collections.abc import Iterator, Sequence

from lowpeak.service.planning.cause_words import CauseWords
from lowpeak.service.planning.compilation import Compiled, compile_project
from lowpeak.service.project.model import Project
from lowpeak.service.project.phrases import counted
from lowpeak.service.project.warnings import ProjectWarning, warning
from lowpeak.service.results.causes import Cause, Refusal
from lowpeak.solver.bounds.infeasibility import evident_reason, overruns
from lowpeak.solver.model.reason import SoonestFinish, SoonestSure
from lowpeak.solver.model.solution import Solution
from lowpeak.solver.model.timing import Timing, relaxed_timing

#: How many causes one text spells out. The list of causes has them all.
_MOST_IN_A_REASON, _MOST_IN_A_WARNING = 50, 3


def refusal_of(
    project: Project, compiled: Compiled, timing: Timing, solution: Solution, algorithm: str
) -> Refusal:
    words = CauseWords(project, compiled, timing)
    causes = [words.nothing_found(algorithm)] if solution.reason is None else words.causes(solution.reason)
    refusal: Refusal = {"reason": _joined(causes, _MOST_IN_A_REASON), "causes": causes}
    for fact in solution.advice:
        if isinstance(fact, SoonestFinish | SoonestSure):
            refusal["soonest"] = (
                words.soonest(fact) if isinstance(fact, SoonestFinish) else words.soonest_sure(fact)
            )
            refusal["reason"] += f" {refusal['soonest']['message']}"
    if smaller := words.smaller_crews(solution.reason or ()):
        refusal["smaller_crews"] = smaller
        refusal["reason"] += f" {smaller['message']}"
    return refusal


def evident_causes(project: Project, compiled: Compiled, timing: Timing) -> list[Cause]:
    """Those that need no search."""
    reason = evident_reason(timing)
    return [] if reason is None else CauseWords(project, compiled, timing).causes(reason)


def missed_dates(project: Project) -> list[Cause]:
    """The dates that cannot be kept whatever the crews."""
    compiled = compile_project(project, with_choices=True)
    timing = relaxed_timing(compiled.problem)
    return CauseWords(project, compiled, timing).causes(tuple(overruns(compiled.problem, timing)))


def infeasible_warning(causes: Sequence[Cause]) -> Iterator[ProjectWarning]:
    if causes:
        activities = dict.fromkeys(name for cause in causes for name in cause["activities"])
        resources = dict.fromkeys(name for cause in causes for name in cause["resources"])
        message = f"No schedule is possible. {_joined(causes, _MOST_IN_A_WARNING)}"
        yield warning("infeasible", message, activities, resources)


def _joined(causes: Sequence[Cause], most: int) -> str:
    sentences = [cause["message"] for cause in causes[:most]]
    if len(causes) > most:
        sentences.append(f"It has {counted(len(causes) - most, 'more cause')}.")
    return " ".join(sentences)
