"""What can be said of a project without a search."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from lowpeak.service.planning.compilation import Compiled, compile_project
from lowpeak.service.planning.references import References
from lowpeak.service.planning.refusals import evident_causes, infeasible_warning
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.project.model import Project
from lowpeak.service.project.warnings import ProjectWarning, dearest_first, project_warnings
from lowpeak.service.results.checker import audit
from lowpeak.service.results.comparison import Reference
from lowpeak.service.results.dates import date_of, due_time, schedule_of
from lowpeak.service.results.figures import figures_of, planned_of, usage_of
from lowpeak.service.results.records import Check, ComparedSchedule, Loads, WithOutlook, WithRisk
from lowpeak.service.validation.known import of_its_activities
from lowpeak.service.validation.loading import load_project
from lowpeak.service.validation.starts import load_modes, load_starts
from lowpeak.solver.model.timing import Timing, relaxed_timing
from lowpeak.solver.searches.common.options import Options

if TYPE_CHECKING:
    from lowpeak.service.planning.risk.assessment import Assessor


def check_project(
    project: Project, schedule: Any = None, warnings: Iterable[ProjectWarning] = (), *, with_risk: bool = True
) -> Check:
    """`schedule` is a document of starts. Its faults are raised as `InvalidInput`, under /schedule."""
    starts = None if schedule is None else load_starts(schedule, project, "/schedule", complete=True)
    references = References(project)
    compiled, baseline = references.compiled, references.baseline
    all_warnings = [*warnings, *project_warnings(project)]
    assessor = _assessor(references, all_warnings) if project.is_uncertain and with_risk else None
    answer: Check = {
        "critical_path": baseline.makespan,
        "critical_activities": _critical_chain(compiled, references.anchored),
        "due": project.due,
        "deadline": None if project.deadline is None else project.timeline.period_of(project.deadline),
        "baseline": figures_of(project, baseline),
        "comparison": _compared_schedule(references.chosen, {"risk": assessor.compared} if assessor else {}),
        "baseline_schedule": schedule_of(project, baseline.spans),
        "warnings": all_warnings,
    }
    if project.calendar is not None:
        answer["due_date"] = _finish_date(project, due_time(project))
        answer["deadline_date"] = _finish_date(project, project.deadline)
    if project.has_plan:
        planned = references.planned
        answer["planned"], answer["planned_schedule"] = (
            planned_of(project, planned),
            schedule_of(project, planned.spans),
        )
        if not project.has_even_loads:
            answer["planned_usage"] = usage_of(project, planned)
    if not project.has_even_loads:
        answer["baseline_usage"] = usage_of(project, baseline)
    choosing = compile_project(project, with_choices=True) if project.has_modes else compiled
    timing = relaxed_timing(choosing.problem) if project.has_modes else references.relaxed
    if causes := evident_causes(project, choosing, timing):
        answer["causes"] = causes
        answer["warnings"] += infeasible_warning(causes)
    if starts is not None:
        fixed = {activity.id: activity.fixed_mode for activity in project.work if activity.fixed_mode}
        chosen = project.in_modes(fixed | load_modes(schedule, project, "/schedule", complete=True))
        audited = audit(chosen, starts)
        figures, its_risk = planned_of(chosen, audited), WithRisk()
        if assessor:
            answer["risk"] = its_risk["risk"] = assessor.of_starts(chosen, starts, figures)
        answer["schedule"] = {**figures, "usage": usage_of(chosen, audited), **its_risk}
    elif assessor:
        answer["risk"] = assessor.of_the_comparison(answer["comparison"])
    answer["warnings"] = dearest_first(answer["warnings"])
    return answer


def critical_path_of(project: Project) -> int:
    """The makespan with everything at its earliest start."""
    key = ("critical path", *(resource.available for resource in project.resources))
    end = of_its_activities(project, key, lambda: References(project).anchored.critical_path)
    return project.timeline.period_of(end)


def earliest_finish(document: Document) -> int:
    """As a time of its own timeline. 0 for a faulty one, which is left for whoever loads it to refuse."""
    try:
        return References(load_project({**document, "deadline": 0})).anchored.critical_path
    except InvalidInput:
        return 0


def _assessor(references: References, warnings: Iterable[ProjectWarning]) -> "Assessor":
    # Imported late, as a certain project has no use for numba.
    from lowpeak.service.planning.risk.assessment import Assessor

    return Assessor(references, Options(), warnings)


def _compared_schedule(reference: Reference, outlook: WithOutlook) -> ComparedSchedule:
    project, audited = reference.project, reference.audit
    compared, schedule = reference.compared(), schedule_of(project, audited.spans)
    loads: Loads = {} if project.has_even_loads else {"usage": usage_of(project, audited)}
    return {**compared, "schedule": schedule, **loads, **outlook}


def _finish_date(project: Project, time: int | None) -> str | None:
    return None if time is None else date_of(project, time, is_finish=True)


def _critical_chain(compiled: Compiled, timing: Timing) -> list[str]:
    """One chain of activities, each held back by the one before, that ends the project."""
    leaves = [node for node in reversed(timing.order) if node < len(compiled.leaf_ids)]
    last = max(leaves, key=lambda node: timing.rules.finish(node, timing.earliest[node]))
    return [compiled.leaf_ids[node] for node in timing.chain_to(last) if node < len(compiled.leaf_ids)]
